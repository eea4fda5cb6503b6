use bettinet_radio::{Chip, Profile, RadioSettings};

fn parse(text: &str) -> RadioSettings {
    toml::from_str(text).unwrap()
}

/// The currents for sending and receiving.
fn currents(settings: &RadioSettings) -> [f64; 2] {
    let energy = Profile::new(settings, 0).unwrap().energy;
    [energy.send_ma, energy.receive_ma]
}

#[test]
fn a_written_current_overrides_the_chip_and_survives_saving() {
    for (keys, expected) in [
        ("", [6.40, 6.53]),
        ("send_ma = 17.4", [17.4, 6.53]),
        ("receive_ma = 9", [6.40, 9.0]),
        ("send_ma = 17.4\nreceive_ma = 18.8", [17.4, 18.8]),
    ] {
        let settings = parse(&format!("chip = 'nrf52840'\n{keys}"));
        let from_toml = parse(&toml::to_string(&settings).unwrap());
        let from_json = serde_json::from_str(&serde_json::to_string(&settings).unwrap()).unwrap();
        for copy in [&settings, &from_toml, &from_json] {
            assert_eq!(currents(copy), expected);
            assert_eq!(copy, &settings);
        }
    }
}

#[test]
fn a_chip_that_is_chosen_later_replaces_only_the_defaults_that_saving_spelled_out() {
    let saved = toml::to_string(&RadioSettings::default()).unwrap();
    assert!(saved.contains("send_ma = 17.4\nreceive_ma = 18.8\n"));
    for (text, expected) in [(saved.as_str(), [6.40, 6.53]), ("send_ma = 17.4", [17.4, 6.53])] {
        let mut settings = parse(text);
        settings.chip = Some(Chip::Nrf52840);
        assert_eq!(currents(&settings), expected);
    }
}

#[test]
fn a_program_can_override_the_currents() {
    let mut settings = parse("chip = 'nrf52840'");
    settings.send_ma = 5.0;
    assert_eq!(currents(&settings), [5.0, 6.53]);
    settings.set_currents(17.4, 18.8);
    assert_eq!(currents(&settings), [17.4, 18.8]);
}

#[test]
fn the_bit_rate_follows_the_chip_also_after_saving() {
    let bit = |settings: &RadioSettings| Profile::new(settings, 0).unwrap().timing.bit;
    let mut settings = parse(&toml::to_string(&parse("chip = 'cc1350'")).unwrap());
    assert_eq!(bit(&settings), 20_000);
    settings.chip = Some(Chip::Cc2420);
    assert_eq!(bit(&settings), 4000);
    assert_eq!(bit(&parse("chip = 'cc1350'\nbit_rate = 100000")), 10_000);
}

#[test]
fn each_modulation_has_the_times_of_its_standard() {
    let micros = |chip| {
        let timing = Profile::new(&parse(&format!("chip = '{chip}'")), 0).unwrap().timing;
        [timing.cca(), timing.turnaround(), timing.backoff_period(), timing.ack_frame(), timing.ack_wait()]
            .map(|time| time / 1000)
    };
    assert_eq!(micros("cc2420"), [128, 192, 320, 352, 864]);
    assert_eq!(micros("cc1350"), [160, 1000, 1160, 2400, 4560]);
}

#[test]
fn a_value_out_of_range_is_named() {
    assert_eq!(parse("chip = 'cc2420'").check_ranges(), Ok(()));
    assert_eq!(parse("bit_rate = 1200").check_ranges(), Ok(()));
    assert_eq!(parse("volts = 0").check_ranges().unwrap_err().0, "radio.volts");
    for line in
        ["bit_rate = 1200", "shadowing_db = -1", "power_dbm = nan", "check_rate_hz = 0", "period_s = inf"]
    {
        let (key, _) = parse(&format!("chip = 'cc2420'\n{line}")).check_ranges().unwrap_err();
        assert!(line.starts_with(key.strip_prefix("radio.").unwrap()), "{key} for {line}");
    }
}

#[test]
fn an_unknown_key_is_refused() {
    assert!(toml::from_str::<RadioSettings>("send_ma_is_set = true").is_err());
}
