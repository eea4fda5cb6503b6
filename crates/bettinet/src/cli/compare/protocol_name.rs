use bettinet_emulator::settings::{EventRegions, ProtocolName, ProtocolSettings};

/// Reads a name such as `paper+defer+notify`.
pub fn parse(name: &str) -> Result<ProtocolSettings, String> {
    let mut words = name.split('+').map(str::trim);
    let mut settings = ProtocolSettings::default();
    settings.name = match words.next() {
        Some("census") if !name.contains('+') => ProtocolName::Census,
        Some("paper") => ProtocolName::Paper,
        _ => return Err("give `census`, or `paper` with options such as `paper+defer+notify`".into()),
    };
    for option in words {
        match option {
            "settle" => settings.event_regions = EventRegions::Settle,
            "defer" => settings.event_regions = EventRegions::Defer,
            "ignore" => settings.event_regions = EventRegions::Ignore,
            "notify" => settings.notify = true,
            "ring-only" => settings.ring_only = true,
            _ => {
                return Err(format!(
                    "`{option}` is not an option; choose from settle, defer, ignore, notify and ring-only"
                ));
            }
        }
    }
    Ok(settings)
}
