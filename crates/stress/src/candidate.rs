use bettinet_emulator::{
    Firmware,
    settings::{ProtocolName, ProtocolSettings},
};

/// The weights of all forms of one protocol add up to this.
const PROTOCOL_WEIGHT: u32 = 14;
const MOST_VARIANT_WEIGHT: u32 = 4;

/// A protocol under test.
#[derive(Clone)]
pub struct Candidate {
    pub firmware: Firmware,
    /// `None` for a user's own.
    pub built_in: Option<ProtocolSettings>,
    /// Its share of the random cases.
    pub(crate) weight: u32,
}

impl Candidate {
    pub fn own(firmware: Firmware) -> Self {
        Self { firmware, built_in: None, weight: 1 }
    }

    pub fn built_in(settings: ProtocolSettings) -> Self {
        Self { firmware: Firmware::built_in(&settings), built_in: Some(settings), weight: 1 }
    }

    /// The protocol in each of its forms that is meant to be right, the plain one first.
    pub fn variants_of(name: ProtocolName) -> Vec<Self> {
        let mut variants: Vec<_> = name.variants().into_iter().map(Self::built_in).collect();
        // The plain form gets at least half, since it has the most to get wrong.
        let others = variants.len() as u32 - 1;
        let weight = (PROTOCOL_WEIGHT / 2 / others.max(1)).clamp(1, MOST_VARIANT_WEIGHT);
        for variant in &mut variants {
            variant.weight = weight;
        }
        variants[0].weight = PROTOCOL_WEIGHT - others * weight;
        variants
    }

    /// The protocol's name without its options.
    pub fn family(&self) -> &str {
        self.built_in.as_ref().map_or(self.firmware.name(), |settings| settings.name.word())
    }
}
