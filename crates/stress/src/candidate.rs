use bettinet_emulator::{
    Firmware,
    settings::{EventRegions, ProtocolName, ProtocolSettings},
};

/// The weights of all forms of one protocol add up to this.
const PROTOCOL_WEIGHT: u32 = 14;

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
        let mut plain = ProtocolSettings::default();
        plain.name = name;
        let mut others = Vec::new();
        if name == ProtocolName::Central {
            let mut settings = plain.clone();
            settings.every_reading = true;
            others.push(Self { weight: 4, ..Self::built_in(settings) });
        }
        if name == ProtocolName::Paper {
            for options in 1..8 {
                let mut settings = plain.clone();
                settings.event_regions =
                    if options & 1 == 0 { EventRegions::Settle } else { EventRegions::Defer };
                settings.notify = options & 2 != 0;
                settings.ring_only = options & 4 != 0;
                others.push(Self::built_in(settings));
            }
        }
        let weight = PROTOCOL_WEIGHT - others.iter().map(|other| other.weight).sum::<u32>();
        let mut variants = vec![Self { weight, ..Self::built_in(plain) }];
        variants.extend(others);
        variants
    }

    /// The protocol's name without its options.
    pub fn family(&self) -> &str {
        self.built_in.as_ref().map_or(self.firmware.name(), |settings| settings.name.word())
    }
}
