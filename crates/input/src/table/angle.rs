//! Latitudes and longitudes: `-33.86`, `33,86 S`, `S33°51'36"`.

use super::number::Number;

/// Signed degrees, and the axis that a hemisphere's letter names: 0 for longitude, 1 for latitude.
pub(crate) fn parse(cell: &str) -> Option<(f64, Option<usize>)> {
    if let Some(degrees) = Number::small(cell) {
        return Some((degrees, None));
    }
    let letters = ['N', 'S', 'E', 'W', 'n', 's', 'e', 'w'];
    let body = cell.strip_suffix(letters).or_else(|| cell.strip_prefix(letters)).unwrap_or(cell);
    let letter =
        cell.chars().find(|letter| letters.contains(letter)).map(|letter| letter.to_ascii_uppercase());
    // `S1` is far more often a sensor's name than a latitude.
    let is_marked =
        body.contains(['°', 'º']) || letter.is_some() && body.trim().contains(['.', ',', ' ', ':']);
    let parts =
        body.split(['°', 'º', '\'', '"', '′', '″', '’', '”', ':', ' ']).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(Number::small).collect::<Option<_>>().filter(|_| is_marked)?;
    let (degrees, rest) = parts.split_first()?;
    if rest.len() > 2 || rest.iter().any(|part| !(0.0..=60.0).contains(part)) {
        return None;
    }
    let size = degrees.abs() + rest.iter().zip([60.0, 3600.0]).map(|(part, per)| part / per).sum::<f64>();
    let is_negative = degrees.is_sign_negative() || matches!(letter, Some('S' | 'W'));
    Some((
        if is_negative { -size } else { size },
        letter.map(|letter| usize::from(matches!(letter, 'N' | 'S'))),
    ))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn usual_spellings_are_read() {
        for cell in
            ["-0.5", "-0,500", "0.5S", "S 0.5", "0°30'S", "-0°30′00″", "0 30 0 S", "-0.5°", "0:30:00S"]
        {
            assert_eq!(parse(cell).map(|(degrees, _)| degrees), Some(-0.5), "{cell}");
        }
        assert_eq!(parse("122.25° W"), Some((-122.25, Some(0))));
    }

    #[test]
    fn names_and_clock_times_are_not_angles() {
        for cell in ["S1", "N12", "12:30", "10°75'N", "West"] {
            assert_eq!(parse(cell), None, "{cell}");
        }
    }
}
