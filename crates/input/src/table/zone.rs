//! Time zones, by name or by offset.

/// Hours ahead of UTC.
const ZONES: [(&str, f64); 32] = [
    ("z", 0.0),
    ("utc", 0.0),
    ("gmt", 0.0),
    ("cet", 1.0),
    ("mez", 1.0),
    ("cest", 2.0),
    ("mesz", 2.0),
    ("est", -5.0),
    ("edt", -4.0),
    ("cst", -6.0),
    ("cdt", -5.0),
    ("mst", -7.0),
    ("mdt", -6.0),
    ("pst", -8.0),
    ("pdt", -7.0),
    ("akst", -9.0),
    ("akdt", -8.0),
    ("hst", -10.0),
    ("wet", 0.0),
    ("west", 1.0),
    ("eet", 2.0),
    ("eest", 3.0),
    ("msk", 3.0),
    ("jst", 9.0),
    ("kst", 9.0),
    ("awst", 8.0),
    ("acst", 9.5),
    ("acdt", 10.5),
    ("aest", 10.0),
    ("aedt", 11.0),
    ("nzst", 12.0),
    ("nzdt", 13.0),
];

/// The seconds ahead of UTC of a cell such as `PDT`, `-08:00` or `5.5`.
pub fn offset_of_cell(cell: &str) -> Option<f64> {
    let hours = cell
        .parse::<f64>()
        .ok()
        .filter(|hours| hours.abs() <= 14.0 && cell.len() <= 5 && !cell.contains("00"));
    hours.map(|hours| hours * 3600.0).or_else(|| offset(&cell.to_lowercase().replace(' ', "")))
}

/// `z`, `cet`, `+02`, `-0800` or `utc+5:30`, in seconds.
pub(super) fn offset(zone: &str) -> Option<f64> {
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == zone) {
        return Some(hours * 3600.0);
    }
    let signed = zone.trim_start_matches("utc").trim_start_matches("gmt");
    let digits = signed.strip_prefix(['+', '-'])?.replace(':', "");
    let number: u16 = digits.parse().ok()?;
    let (hours, minutes) = if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
    let size = f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0;
    (hours <= 14 && minutes < 60).then_some(if signed.starts_with('-') { -size } else { size })
}

/// The seconds ahead of UTC that a title names, as `Date Time, GMT-08:00` and `time (PST)` do.
pub(super) fn offset_in_title(title: &str) -> Option<f64> {
    let joined = title.replace("GMT ", "GMT").replace("UTC ", "UTC");
    let mut words = joined.split(|letter: char| !letter.is_alphanumeric() && !"+-:".contains(letter));
    // `west` and `wet` are zones too, but seldom in lower case.
    words.find_map(|word| {
        let lower = word.to_lowercase();
        let is_zone = word == word.to_uppercase() && word.len() > 2
            || lower.starts_with("utc")
            || lower.starts_with("gmt");
        offset(&lower).filter(|_| is_zone)
    })
}
