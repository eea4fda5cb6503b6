//! How far apart a recording's ticks are in real time.

use jiff::civil::{DateTime, Time, date};

/// The median time between ticks with these labels, in seconds. `None` if times are bare numbers or too few.
pub fn median_period_s<'a>(labels: impl IntoIterator<Item = &'a str>) -> Option<f64> {
    let times: Vec<DateTime> = labels.into_iter().map(parse_label).collect::<Option<_>>()?;
    let mut gaps: Vec<_> = times.windows(2).map(|pair| pair[1].duration_since(pair[0])).collect();
    gaps.sort_unstable();
    gaps.get(gaps.len() / 2).map(|gap| gap.as_secs_f64()).filter(|&seconds| seconds > 0.0)
}

fn parse_label(label: &str) -> Option<DateTime> {
    // A bare number such as 1230 must not pass for a time of day.
    if label.parse::<f64>().is_ok() {
        return None;
    }
    let time_of_day = || label.parse::<Time>().ok().map(|time| date(1970, 1, 1).to_datetime(time));
    label.trim_end_matches('Z').parse().ok().or_else(time_of_day)
}

#[cfg(test)]
mod tests {
    use super::median_period_s;

    #[test]
    fn a_gap_in_the_data_does_not_change_its_period() {
        let hours =
            ["2018-11-08T08:00:00Z", "2018-11-08T09:00:00Z", "2018-11-08T10:00:00Z", "2018-11-09T10:00:00Z"];
        assert_eq!(median_period_s(hours), Some(3600.0));
        assert_eq!(median_period_s(["2023-02-28", "2023-03-01"]), Some(86_400.0));
        assert_eq!(median_period_s(["12:00:00", "12:05:00"]), Some(300.0));
    }

    #[test]
    fn bare_numbers_and_single_times_give_no_period() {
        assert_eq!(median_period_s(["1200", "1230"]), None);
        assert_eq!(median_period_s(["2023-02-28"]), None);
    }
}
