//! The built-in protocols by name, with their options. No other code tells them apart.

use crate::{Census, Central, Contour, Paper, central::FieldMap, contour::RunningSum, paper};
use alloc::{format, string::String, vec, vec::Vec};
use bettinet_node::{BaseStation, Claims, Protocol, SensorId};
use core::hash::Hash;
use serde::{Deserialize, Serialize};

/// `[protocol]`: which built-in protocol runs, and how.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ProtocolSettings {
    /// The protocol.
    pub name: ProtocolName,
    /// For `paper`: what adjacent event sensors do.
    pub event_regions: EventRegions,
    /// For `paper`: event sensors tell their neighbours, which saves queries and updates.
    pub notify: bool,
    /// For `paper`: spread region ids but no numbers.
    pub ring_only: bool,
    /// For `central`: send every reading in every tick, changed or not.
    #[serde(skip_serializing_if = "core::ops::Not::not")]
    pub every_reading: bool,
}

/// The built-in protocols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ProtocolName {
    /// Exact at every tick, linear in cost
    #[default]
    Census,
    /// Knapps and Zimmermann's protocol
    Paper,
    /// Send changed readings to a base station, which works out the rest
    Central,
    /// Settle events in the field, and send only those to a base station
    Contour,
}

/// What `paper` does when neighbours flip in the same tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum EventRegions {
    /// Repeat rounds on one sample until no sensor is blocked
    #[default]
    Settle,
    /// A blocked sensor waits for the next tick, as the paper has it
    Defer,
    /// Never block: the older incremental model, expected to fail
    Ignore,
}

/// State that the exhaustive search can copy and compare.
pub trait Searchable: Clone + Hash + Eq {}
impl<T: Clone + Hash + Eq> Searchable for T {}

/// Takes a built-in protocol in the two forms in which `Firmware` takes a user's.
pub trait Visitor {
    type Output;

    fn in_field<P: Protocol + Searchable>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self::Output;

    fn with_base_station<P: Protocol + Searchable, B: BaseStation<Report: Hash> + Searchable>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
        new_base_station: fn(SensorId, u32) -> B,
    ) -> Self::Output;
}

/// One option of one protocol.
struct ProtocolOption {
    owner: ProtocolName,
    /// After a `+` in a label.
    word: &'static str,
    key: &'static str,
    set: fn(&mut ProtocolSettings),
    /// With it the protocol is still meant to be right.
    is_sound: bool,
}

const OPTIONS: [ProtocolOption; 5] = {
    use ProtocolName::{Central, Paper};
    const fn option(
        owner: ProtocolName,
        word: &'static str,
        key: &'static str,
        set: fn(&mut ProtocolSettings),
    ) -> ProtocolOption {
        ProtocolOption { owner, word, key, set, is_sound: true }
    }
    [
        option(Paper, "defer", "protocol.event_regions", |it| it.event_regions = EventRegions::Defer),
        ProtocolOption {
            is_sound: false,
            ..option(Paper, "ignore", "protocol.event_regions", |it| it.event_regions = EventRegions::Ignore)
        },
        option(Paper, "notify", "protocol.notify", |it| it.notify = true),
        option(Paper, "ring-only", "protocol.ring_only", |it| it.ring_only = true),
        option(Central, "every-reading", "protocol.every_reading", |it| it.every_reading = true),
    ]
};

#[doc(hidden)]
impl ProtocolName {
    pub const ALL: [Self; 4] = [Self::Census, Self::Paper, Self::Central, Self::Contour];

    /// As written in scenarios and records.
    pub fn word(self) -> &'static str {
        match self {
            Self::Census => "census",
            Self::Paper => "paper",
            Self::Central => "central",
            Self::Contour => "contour",
        }
    }

    /// The protocol in each of its forms that is meant to be right, the plain one first.
    pub fn variants(self) -> Vec<ProtocolSettings> {
        let mut variants = vec![ProtocolSettings { name: self, ..ProtocolSettings::default() }];
        for option in OPTIONS.iter().filter(|option| option.owner == self && option.is_sound) {
            let with_option: Vec<_> = variants.iter().map(|settings| settings.with(option)).collect();
            variants.extend(with_option);
        }
        variants
    }
}

#[doc(hidden)]
impl ProtocolSettings {
    pub fn visit<V: Visitor>(&self, visitor: V) -> V::Output {
        match self.name {
            ProtocolName::Census => visitor.in_field(Census::claims(), Census::default),
            ProtocolName::Paper => {
                let options = self.paper_options();
                visitor.in_field(options.claims(), move || Paper::new(options))
            }
            ProtocolName::Central => {
                let every_reading = self.every_reading;
                let new_protocol = move || Central::new(every_reading);
                visitor.with_base_station(Central::claims(every_reading), new_protocol, FieldMap::new)
            }
            ProtocolName::Contour => {
                visitor.with_base_station(Contour::claims(), Contour::default, |_, _| RunningSum::default())
            }
        }
    }

    fn paper_options(&self) -> paper::Options {
        let mode = match self.event_regions {
            EventRegions::Settle => paper::Mode::Settle,
            EventRegions::Defer => paper::Mode::Defer,
            EventRegions::Ignore => paper::Mode::Ignore,
        };
        paper::Options { mode, notify: self.notify, ring_only: self.ring_only }
    }

    fn with(&self, option: &ProtocolOption) -> Self {
        let mut settings = self.clone();
        (option.set)(&mut settings);
        settings
    }

    fn options(&self) -> impl Iterator<Item = &'static ProtocolOption> {
        OPTIONS.iter().filter(|option| self.with(option) == *self)
    }

    /// The scenario key of an option that is set though it belongs to another protocol, and that protocol.
    pub fn foreign_option(&self) -> Option<(&'static str, ProtocolName)> {
        self.options().find(|option| option.owner != self.name).map(|option| (option.key, option.owner))
    }

    /// The name with its options, such as `paper+defer+notify`.
    pub fn label(&self) -> String {
        let words: Vec<_> =
            [self.name.word()].into_iter().chain(self.options().map(|option| option.word)).collect();
        words.join("+")
    }

    /// The reverse of [`Self::label`].
    pub fn from_label(label: &str) -> Result<Self, String> {
        let mut words = label.split('+').map(str::trim);
        let first = words.next().unwrap_or_default();
        let names = ProtocolName::ALL;
        let name = names.into_iter().find(|name| name.word() == first);
        let name = name.ok_or_else(|| {
            format!("give one of {}, with any options after `+`", names.map(ProtocolName::word).join(", "))
        })?;
        let mut settings = Self { name, ..Self::default() };
        let own_options = || OPTIONS.iter().filter(|option| option.owner == name);
        for word in words {
            if let Some(option) = own_options().find(|option| option.word == word) {
                (option.set)(&mut settings);
            } else if (name, word) == (ProtocolName::Paper, "settle") {
                settings.event_regions = EventRegions::Settle;
            } else {
                let known: Vec<_> = own_options().map(|option| option.word).collect();
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                return Err(format!("`{word}` is not an option of `{first}`, which has {known}"));
            }
        }
        Ok(settings)
    }
}
