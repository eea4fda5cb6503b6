use bettinet_emulator::settings::{EventRegions, ProtocolName, ProtocolSettings};
use clap::ValueEnum;

/// Reads a name such as `paper+defer+notify`.
pub fn parse(name: &str) -> Result<ProtocolSettings, String> {
    let mut words = name.split('+').map(str::trim);
    let mut settings = ProtocolSettings::default();
    settings.name = ProtocolName::from_str(words.next().unwrap_or_default(), false)
        .map_err(|_| "give `census`, `contour`, `central` or `paper`, with any options after `+`")?;
    for option in words {
        match (settings.name, option) {
            (ProtocolName::Paper, "settle") => settings.event_regions = EventRegions::Settle,
            (ProtocolName::Paper, "defer") => settings.event_regions = EventRegions::Defer,
            (ProtocolName::Paper, "ignore") => settings.event_regions = EventRegions::Ignore,
            (ProtocolName::Paper, "notify") => settings.notify = true,
            (ProtocolName::Paper, "ring-only") => settings.ring_only = true,
            (ProtocolName::Central, "every-reading") => settings.every_reading = true,
            _ => {
                return Err(format!(
                    "`{option}` is not an option of `{}`; `paper` has settle, defer, ignore, notify and \
                     ring-only, and `central` has every-reading",
                    settings.name.word()
                ));
            }
        }
    }
    Ok(settings)
}
