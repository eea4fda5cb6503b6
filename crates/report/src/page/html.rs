//! Puts the page together. Nothing from the record is ever written as markup.

use super::Tiles;
use base64::{Engine, prelude::BASE64_STANDARD};
use flate2::{Compression, write::ZlibEncoder};
use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

const PAGE: &str = include_str!("../../assets/page.html");
/// It ends with the sources of images, so that a server of tiles can follow.
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
const STYLE: &str = include_str!("../../assets/style.css");
/// Joined into one module, so their top-level names must differ.
const SCRIPTS: &[&str] = &[
    include_str!("../../assets/dom.js"),
    include_str!("../../assets/table.js"),
    include_str!("../../assets/address.js"),
    include_str!("../../assets/data.js"),
    include_str!("../../assets/time.js"),
    include_str!("../../assets/time-axis.js"),
    include_str!("../../assets/measures.js"),
    include_str!("../../assets/colours.js"),
    include_str!("../../assets/kinds.js"),
    include_str!("../../assets/trace-gaps.js"),
    include_str!("../../assets/flow.js"),
    include_str!("../../assets/camera.js"),
    include_str!("../../assets/cells.js"),
    include_str!("../../assets/marks.js"),
    include_str!("../../assets/labels.js"),
    include_str!("../../assets/earth.js"),
    include_str!("../../assets/graticule.js"),
    include_str!("../../assets/overlay.js"),
    include_str!("../../assets/tiles.js"),
    include_str!("../../assets/outages.js"),
    include_str!("../../assets/base-station.js"),
    include_str!("../../assets/flow-marks.js"),
    include_str!("../../assets/flow-key.js"),
    include_str!("../../assets/flow-controls.js"),
    include_str!("../../assets/map-key.js"),
    include_str!("../../assets/map.js"),
    include_str!("../../assets/chart.js"),
    include_str!("../../assets/charts.js"),
    include_str!("../../assets/lineage.js"),
    include_str!("../../assets/load.js"),
    include_str!("../../assets/battery.js"),
    include_str!("../../assets/events.js"),
    include_str!("../../assets/changes.js"),
    include_str!("../../assets/list.js"),
    include_str!("../../assets/find.js"),
    include_str!("../../assets/sensor.js"),
    include_str!("../../assets/sequence-rows.js"),
    include_str!("../../assets/sequence.js"),
    include_str!("../../assets/air.js"),
    include_str!("../../assets/timeline-picture.js"),
    include_str!("../../assets/timeline.js"),
    include_str!("../../assets/summary.js"),
    include_str!("../../assets/player.js"),
    include_str!("../../assets/tick-controls.js"),
    include_str!("../../assets/main.js"),
];

/// Bytes, compressed and spelled in Base64.
pub struct Block(String);

impl Block {
    pub fn of(bytes: &[u8]) -> Self {
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(4));
        let packed = packer.write_all(bytes).and_then(|()| packer.finish());
        Self(BASE64_STANDARD.encode(packed.expect("writing to memory cannot fail")))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// Whether the file starts as the report of any release does.
pub fn is_report(path: &Path) -> bool {
    has_title(path, "<title>bettinet report</title>")
}

/// Whether this is a plain file with that tag near its start.
pub fn has_title(path: &Path, tag: &str) -> bool {
    let mut start = Vec::new();
    let is_read =
        path.is_file() && File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok();
    is_read && String::from_utf8_lossy(&start).contains(tag)
}

pub fn write(out: &mut impl Write, blocks: &[(String, Block)], tiles: Option<&Tiles>) -> io::Result<()> {
    for line in PAGE.lines() {
        match line.trim() {
            "<!-- policy -->" => {
                let server = tiles.map_or("", |tiles| &tiles.origin);
                writeln!(
                    out,
                    r#"<meta http-equiv="Content-Security-Policy" content="{POLICY} {server}" />"#
                )?;
            }
            "<!-- style -->" => write!(out, "<style>\n{STYLE}</style>\n")?,
            "<!-- data -->" => {
                for (name, Block(text)) in blocks {
                    writeln!(out, r#"<script type="text/plain" id="data-{name}">{text}</script>"#)?;
                }
            }
            "<!-- script -->" => {
                writeln!(out, r#"<script type="module">"#)?;
                for script in SCRIPTS {
                    out.write_all(without_imports(script).as_bytes())?;
                }
                writeln!(out, "</script>")?;
            }
            _ => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// What follows the last import, which stands before all code.
fn without_imports(script: &str) -> &str {
    let last = script.rfind("\nimport ").map(|start| &script[start..]);
    last.and_then(|import| import.split_once(';')).map_or(script, |(_, rest)| rest)
}
