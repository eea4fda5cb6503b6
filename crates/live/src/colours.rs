//! The view paints its own dark background, so that it reads the same in any theme.

use bettinet_node::RegionId;
use bettinet_record::{Lineage, LineageId, RegionRecord, Verdict};
use ratatui::{buffer::Buffer, style::Color};
use rustc_hash::FxHashMap;

pub const BACKGROUND: Color = Color::from_u32(0x121417);
pub const PANEL: Color = Color::from_u32(0x262a31);
pub const RULE: Color = Color::from_u32(0x4a505a);
pub const FAINT: Color = Color::from_u32(0x8f97a3);
pub const TEXT: Color = Color::from_u32(0xe6e8eb);
pub const ACCENT: Color = Color::from_u32(0x56b4e9);
pub const GOOD: Color = Color::from_u32(0x3fcf9f);
pub const DOUBTFUL: Color = Color::from_u32(0xf0c53c);
pub const BAD: Color = Color::from_u32(0xff6b57);
pub const LOSS: Color = Color::from_u32(0xd02c2c);
/// Under messages the map is grey, so that every colour is a kind.
pub const UNLIT: Color = Color::from_u32(0x20242c);
pub const LIT: Color = Color::from_u32(0x3b414c);

/// Okabe and Ito's colours for colour-blind readers, the darker ones lightened.
const REGIONS: [u32; 7] = [0x56b4e9, 0xe69f00, 0x1fc398, 0xf0e442, 0xdb8ab8, 0x5a86f2, 0xf0702a];
/// This many of the largest regions never share a colour.
const DISTINCT: usize = 4;
const HEAT: [u32; 6] = [0x20242c, 0x3b1f54, 0x8a2a62, 0xd4493f, 0xf8951d, 0xfbeb8c];

pub fn verdict(verdict: Verdict) -> Color {
    match verdict {
        Verdict::Ok => GOOD,
        Verdict::Mismatch => BAD,
        _ => DOUBTFUL,
    }
}

/// Of the message kind that was seen after `index` others.
pub fn kind(index: usize) -> Color {
    // Without the red one, which would read as a loss.
    const KINDS: [u32; 7] = [0x56b4e9, 0xf0e442, 0x1fc398, 0xdb8ab8, 0xe69f00, 0xa593ff, 0xb5e08c];
    Color::from_u32(KINDS[index % KINDS.len()])
}

/// `heat` is from 0 to 1.
pub fn heat(heat: f32) -> Color {
    let along = heat.clamp(0.0, 1.0) * (HEAT.len() - 1) as f32;
    let step = (along as usize).min(HEAT.len() - 2);
    mix(Color::from_u32(HEAT[step]), Color::from_u32(HEAT[step + 1]), along - step as f32)
}

/// The heat map, kept dark so that regions stand out from it.
pub fn dim_heat(share: f32) -> Color {
    mix(heat(0.62 * share), heat(0.0), 0.35)
}

/// A region's colour, brighter where it is hotter.
pub fn tint(region: Color, share: f32) -> Color {
    mix(heat(0.0), region, 0.15 + 0.85 * share)
}

pub fn mix(from: Color, to: Color, share: f32) -> Color {
    let Color::Rgb(r, g, b) = from else { return from };
    let Color::Rgb(to_r, to_g, to_b) = to else { return from };
    let between = |from: u8, to: u8| (f32::from(from) + (f32::from(to) - f32::from(from)) * share) as u8;
    Color::Rgb(between(r, to_r), between(g, to_g), between(b, to_b))
}

/// A colour for each living region, which follows its lineage even where the protocol renames it.
#[derive(Default)]
pub struct RegionColours {
    lineage: Lineage,
    /// Places in [`REGIONS`].
    by_line: FxHashMap<LineageId, usize>,
    by_id: FxHashMap<RegionId, usize>,
}

impl RegionColours {
    pub fn follow(&mut self, regions: &[RegionRecord]) {
        self.lineage.advance(regions);
        let inherited = std::mem::take(&mut self.by_line);
        self.by_id.clear();
        let mut by_size: Vec<_> = regions.iter().zip(&self.lineage.lines).collect();
        by_size.sort_by_key(|(region, _)| std::cmp::Reverse(region.n));
        let mut area = [0; REGIONS.len()];
        for (region, line) in &by_size {
            if let Some(&colour) = inherited.get(line) {
                area[colour] += i64::from(region.n);
            }
        }
        let mut reserved = Vec::new();
        for (rank, (region, line)) in by_size.into_iter().enumerate() {
            let is_free = |colour: &usize| rank >= DISTINCT || !reserved.contains(colour);
            let colour = inherited.get(line).copied().filter(is_free).unwrap_or_else(|| {
                let rarest = (0..area.len()).filter(is_free).min_by_key(|&colour| area[colour]).unwrap_or(0);
                area[rarest] += i64::from(region.n);
                rarest
            });
            if rank < DISTINCT {
                reserved.push(colour);
            }
            self.by_line.insert(*line, colour);
            self.by_id.entry(region.id).or_insert(colour);
        }
    }

    pub fn of(&self, region: RegionId) -> Color {
        self.by_id.get(&region).map_or(TEXT, |&colour| Color::from_u32(REGIONS[colour]))
    }
}

/// For terminals without true colour: the nearest of xterm's colour cube and its greys.
pub fn reduce_to_256(buffer: &mut Buffer) {
    let reduce = |colour| {
        let Color::Rgb(r, g, b) = colour else { return colour };
        let low = r.min(g).min(b);
        let high = r.max(g).max(b);
        // The cube has no dark colours.
        if high - low < 24 || high < 72 {
            return Color::Indexed(232 + (low.midpoint(high).saturating_sub(3) / 10).min(23));
        }
        let level = |channel: u8| if channel < 48 { 0 } else { (channel.max(75) - 35) / 40 };
        Color::Indexed(16 + 36 * level(r) + 6 * level(g) + level(b))
    };
    for cell in &mut buffer.content {
        cell.fg = reduce(cell.fg);
        cell.bg = reduce(cell.bg);
    }
}
