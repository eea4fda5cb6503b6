//! The words by which headers say what their columns hold.

pub(crate) const LONGITUDE: &[&str] =
    &["longitude", "lon", "long", "lng", "laenge", "länge", "längengrad", "geolaenge", "longitud"];
pub(crate) const LATITUDE: &[&str] = &["latitude", "lat", "breite", "breitengrad", "geobreite", "latitud"];
pub(crate) const X: &[&str] = &["x", "easting", "east", "rechtswert"];
pub(crate) const Y: &[&str] = &["y", "northing", "north", "hochwert"];
pub(crate) const SENSOR: &[&str] = &[
    "sensor", "station", "stations", "site", "node", "mote", "device", "monitor", "gauge", "location", "stn",
];
pub(crate) const ID: &[&str] = &["id", "code", "no", "nr", "number", "identifier"];
pub(crate) const TIME: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "date",
    "tick",
    "step",
    "epoch",
    "datum",
    "zeit",
    "uhrzeit",
    "fecha",
    "heure",
    "hora",
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "hours",
    "minutes",
    "seconds",
];
pub(crate) const YEAR: &[&str] = &["year", "yr", "yy", "yyyy", "jahr"];
pub(crate) const MONTH: &[&str] = &["month", "mo", "mon", "mm", "monat"];
pub(crate) const DAY_OF_MONTH: &[&str] = &["day", "dy", "dd", "da", "tag"];
pub(crate) const DAY_OF_YEAR: &[&str] =
    &["doy", "dayofyear", "yday", "jday", "julianday", "julian", "yearday"];
pub(crate) const HOUR: &[&str] = &["hour", "hr", "hh", "stunde", "heure", "hora"];
pub(crate) const MINUTE: &[&str] = &["minute", "min", "mn", "mm"];
pub(crate) const SECOND: &[&str] = &["second", "sec", "ss"];
/// Titles that can only mean a part of a time.
pub(crate) const TIME_PARTS: [&[&str]; 5] = [TIME, YEAR, DAY_OF_YEAR, HOUR, SECOND];
pub(crate) const ZONE: &[&str] =
    &["tz", "tzcd", "timezone", "utcoffset", "gmtoffset", "tzoffset", "zeitzone"];
pub(crate) const VALUE: &[&str] = &["value", "reading", "measurement", "wert", "valeur", "valor"];

/// A title's words in lower case: `deviceID`, `Device Id` and `device_id` are alike.
pub(crate) fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in title.chars() {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    spaced
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

pub(super) fn is_place_title(title: &str) -> bool {
    [LONGITUDE, LATITUDE, X, Y].concat().contains(&words(title).concat().as_str())
}

pub(super) fn is_known_title(title: &str) -> bool {
    let known = [LONGITUDE, LATITUDE, X, Y, SENSOR, ID, TIME, YEAR, VALUE, &["name"]];
    let words = words(title);
    words.first().is_some_and(|first| first == "t")
        || words.iter().any(|word| known.iter().any(|list| list.contains(&word.as_str())))
}

/// Whether a cell is a unit alone, such as `m/s`, `degC` or `[hPa]`.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &[&str] = &[
        "m", "mm", "cm", "km", "ft", "in", "hpa", "kpa", "mb", "mbar", "ppm", "ppb", "sec", "mph", "kt",
        "knots",
    ];
    let text = cell.trim_matches(['[', ']', '(', ')']).to_lowercase();
    let is_sign = text.starts_with(['%', '°'])
        || text.starts_with("deg")
        || text.contains('/')
        || UNITS.contains(&text.as_str());
    is_sign && text.chars().count() <= 8 && !text.contains(' ')
}
