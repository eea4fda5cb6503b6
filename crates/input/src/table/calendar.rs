//! One date or time of day, in any usual spelling.

use super::zone;
use crate::options::DateOrder;
use jiff::SignedDuration;
use jiff::civil::{Date, Weekday, date};

pub const DAY: f64 = 86_400.0;

/// How each month's name starts in English, German, French and Spanish.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz"],
    &["apr", "avr", "abr"],
    &["may", "mai"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "ago"],
    &["sep"],
    &["oct", "okt"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// How often dates are written in some way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usage {
    Never,
    /// As `24-Mar-30`.
    Rare,
    /// As `24/03/30`.
    Occasional,
    /// As `24-03-30`.
    Common,
}

/// A time whose date may not yet show which part is the day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    /// The date's numbers, in the order of `order` or else as written.
    parts: Option<[i16; 3]>,
    order: Option<DateOrder>,
    /// How usual it is that a date in this spelling starts with a year of two digits.
    pub year_first: Usage,
    /// As between points, where no locale puts it first, or if it has a name.
    is_month_second: bool,
    seconds: f64,
    /// Seconds ahead of UTC.
    pub offset: Option<f64>,
    /// The letters of a zone that is not known, or could be any of several.
    pub unknown_zone: Option<[u8; 5]>,
}

impl Stamp {
    pub fn parse(cell: &str) -> Option<Self> {
        if cell.len() > 60 || !cell.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        // Other digits would pass for separators, and the rest for another date.
        if cell.contains(|letter: char| letter.is_numeric() && !letter.is_ascii()) {
            return None;
        }
        let text = cell.to_lowercase();
        let (day, clock) = match text.find(':') {
            Some(colon) => {
                let digits = text[..colon].bytes().rev().take_while(u8::is_ascii_digit).count();
                text.split_at(colon - digits.min(2))
            }
            None => (text.as_str(), ""),
        };
        let mut stamp = Self {
            parts: None,
            order: None,
            year_first: Usage::Never,
            is_month_second: false,
            seconds: 0.0,
            offset: None,
            unknown_zone: None,
        };
        if !clock.is_empty() {
            stamp.read_clock(clock)?;
        }
        if !day.is_empty() {
            stamp.read_day(day, clock.is_empty())?;
        }
        Some(stamp)
    }

    pub fn has_date(&self) -> bool {
        self.parts.is_some()
    }

    /// Whether `order` is worth trying where the user gave none.
    pub fn is_usually(&self, order: DateOrder) -> bool {
        order != DateOrder::Ymd
            || self.year_first != Usage::Never
            || self.order.is_some()
            || self.parts.is_none()
    }

    /// Seconds since 1970 in UTC, or since midnight for a time of day. `None` if there is no such day.
    pub fn seconds(&self, order: DateOrder) -> Option<f64> {
        let time_of_day = self.seconds - self.offset.unwrap_or(0.0);
        let Some([a, b, c]) = self.parts else { return Some(time_of_day) };
        let [year, month, day] = match self.order.unwrap_or(order) {
            DateOrder::Ymd => [a, b, c],
            DateOrder::Mdy if !self.is_month_second => [c, a, b],
            DateOrder::Dmy | DateOrder::Mdy => [c, b, a],
        };
        // As POSIX reads a year of two digits.
        let year = match year {
            0..69 => year + 2000,
            69..100 => year + 1900,
            100..1000 => return None,
            _ => year,
        };
        let day = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(day.duration_since(date(1970, 1, 1)).as_secs_f64() + time_of_day)
    }

    /// `hh:mm`, then perhaps seconds, am or pm, and a zone.
    fn read_clock(&mut self, text: &str) -> Option<()> {
        let end = text.find(|letter: char| !(letter.is_ascii_digit() || ":.,".contains(letter)));
        let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
        let parts: Vec<f64> =
            digits.split(':').map(|part| part.replace(',', ".").parse().ok()).collect::<Option<_>>()?;
        let rest = rest.replace(['.', ' ', '\u{202f}', '\u{a0}'], "");
        let mut hour = parts[0];
        let mut zone = rest.as_str();
        for (half, start) in [("am", 0.0), ("pm", 12.0)] {
            if let Some(after) = zone.strip_prefix(half).filter(|_| hour <= 12.0) {
                hour = hour % 12.0 + start;
                zone = after;
            }
        }
        self.set_clock(hour, &parts[1..])?;
        self.offset = zone::offset(zone);
        if self.offset.is_none() && !zone.is_empty() {
            let is_name =
                (3..=5).contains(&zone.len()) && zone.bytes().all(|letter| letter.is_ascii_alphabetic());
            self.unknown_zone = Some(format!("{zone:5}").into_bytes().try_into().ok().filter(|_| is_name)?);
        }
        Some(())
    }

    fn set_clock(&mut self, hour: f64, rest: &[f64]) -> Option<()> {
        self.seconds =
            hour * 3600.0 + rest.iter().zip([60.0, 1.0]).map(|(part, unit)| part * unit).sum::<f64>();
        (rest.len() <= 2
            && rest.iter().zip([60.0, 61.0]).all(|(&part, end)| part < end)
            && self.seconds <= DAY)
            .then_some(())
    }

    /// The date, and the digits after it as a time of day if `may_hold_clock`.
    fn read_day(&mut self, text: &str, may_hold_clock: bool) -> Option<()> {
        let mut month = None;
        for word in text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()) {
            match MONTHS.iter().position(|starts| starts.iter().any(|start| word.starts_with(start))) {
                Some(index) => month = Some(index as i16 + 1),
                None if ["z", "utc"].contains(&word) => self.offset = Some(0.0),
                None if ["t", "st", "nd", "rd", "th", "de", "at", "年", "月", "日"].contains(&word) => {}
                None => WEEKDAYS.iter().find(|day| word.starts_with(*day)).map(drop)?,
            }
        }
        let mut runs: Vec<_> =
            text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
        if let Some(&packed) = runs.first().filter(|run| run.len() >= 8) {
            runs.splice(..1, [&packed[..4], &packed[4..6], &packed[6..8], &packed[8..]]);
            runs.retain(|run| !run.is_empty());
        }
        let number = |index: usize| runs.get(index).and_then(|run| run.parse::<i16>().ok());
        let year_first = runs.first()?.len() == 4;
        let (parts, order, used) = match (month, year_first, runs.len()) {
            (Some(month), true, 1) => ([number(0)?, month, 1], Some(DateOrder::Ymd), 1),
            (Some(month), true, _) => ([number(0)?, month, number(1)?], Some(DateOrder::Ymd), 2),
            (Some(month), false, _) => {
                let is_day_first = runs.get(1)?.len() > 2 || !text.starts_with(runs[0]);
                ([number(0)?, month, number(1)?], is_day_first.then_some(DateOrder::Dmy), 2)
            }
            (None, true, 2) if runs[1].len() == 2 && text.contains(['-', '/']) => {
                ([number(0)?, number(1)?, 1], Some(DateOrder::Ymd), 2)
            }
            (None, true, _) => ([number(0)?, number(1)?, number(2)?], Some(DateOrder::Ymd), 3),
            (None, false, _) => {
                let is_day_first = text.contains('.') && runs.get(2)?.len() > 2;
                ([number(0)?, number(1)?, number(2)?], is_day_first.then_some(DateOrder::Dmy), 3)
            }
        };
        self.parts = Some(parts);
        self.order = order;
        self.is_month_second = month.is_some() || text.contains('.');
        self.year_first = match month {
            _ if order.is_some() || parts[2] >= 100 => Usage::Never,
            None if text.contains('-') => Usage::Common,
            _ if runs[0].len() != 2 => Usage::Never,
            Some(_) => Usage::Rare,
            None if text.contains(['/', '.']) => Usage::Occasional,
            None => Usage::Never,
        };
        if parts[1] > 31
            || text.contains(['|', ';', '\t'])
            || month.is_none() && text.trim_end_matches([',', ' ']).contains(',')
        {
            return None;
        }
        let pairs: Vec<f64> = match runs[used..] {
            [] => return Some(()),
            [packed] if packed.len() == 4 || packed.len() == 6 => {
                (0..packed.len()).step_by(2).filter_map(|at| packed[at..at + 2].parse().ok()).collect()
            }
            ref apart => apart.iter().filter_map(|run| run.parse().ok()).collect(),
        };
        self.set_clock(pairs[0], &pairs[1..]).filter(|()| may_hold_clock)
    }
}

/// From 1, for a word in lower case that is a month's English name or its start, or a usual short form.
pub fn month_named(word: &str) -> Option<usize> {
    const NAMES: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let is_named =
        |&month: &usize| word.len() >= 3 && NAMES[month].starts_with(word) || MONTHS[month].contains(&word);
    (0..12).find(is_named).map(|month| month + 1)
}

/// The date of a day of the year, as ISO 8601.
pub fn ordinal_date(year: &str, day: &str) -> Option<String> {
    let first = Date::new(year.parse().ok()?, 1, 1).ok()?;
    first.with().day_of_year(day.parse().ok()?).build().ok().map(|date| date.to_string())
}

/// The date of a spreadsheet's count of days, as ISO 8601.
pub fn serial_date(days: &str) -> Option<String> {
    let since = SignedDuration::from_hours(24 * i64::from(days.parse::<u16>().ok()?));
    date(1899, 12, 30).checked_add(since).ok().map(|date| date.to_string())
}

/// Whether a local time lies in a night from Saturday to Sunday, in a month in which some clocks go back.
pub fn may_be_clock_change(seconds: f64) -> bool {
    // Some go back at midnight, and so repeat Saturday's last hour.
    let since = SignedDuration::from_secs(seconds as i64).saturating_add(SignedDuration::from_hours(1));
    date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since).is_ok_and(|moment| {
        moment.weekday() == Weekday::Sunday
            && moment.hour() <= 4
            && [3, 4, 9, 10, 11].contains(&moment.month())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(cell: &str) -> Option<f64> {
        Stamp::parse(cell)?.seconds(DateOrder::Mdy)
    }

    #[test]
    fn usual_spellings_of_one_moment_agree() {
        for cell in [
            "2018-11-08T14:30:00Z",
            "2018-11-08 14:30",
            "2018/11/8 14:30:00.000",
            "08.11.2018 14:30",
            "11/8/18 2:30 PM",
            "11/8/2018, 2:30:00 p.m.",
            "8 Nov 2018 14:30",
            "Nov 8th, 2018 14:30",
            "08-NOV-18 14:30",
            "8. November 2018 14:30",
            "Thu, 08 Nov 2018 14:30:00 GMT",
            "2018-11-08T06:30:00-08:00",
            "2018-11-08 20:00 UTC+5:30",
            "2018-11-08 06:30 PST",
            "201811081430",
            "20181108T143000Z",
            "2018110814:30",
            "2018 11 8 14 30",
            "2018年11月8日 14:30",
        ] {
            assert_eq!(seconds(cell), Some(1_541_687_400.0), "{cell}");
        }
    }

    #[test]
    fn midnight_has_three_spellings() {
        assert_eq!(seconds("1970-01-01 24:00"), Some(DAY));
        assert_eq!(seconds("1/2/1970 12:00 AM"), Some(DAY));
        assert_eq!(seconds("1970-01-02"), Some(DAY));
    }

    #[test]
    fn impossible_times_are_refused() {
        for cell in [
            "2023-02-29",
            "2024-13-01",
            "2024-01-01 25:00",
            "2024-01-01 10:61",
            "2024-01-01 10:00 +25",
            "RG_001",
            "2024 ８ 1 10",
            "1:",
            "é1:é",
        ] {
            assert_eq!(seconds(cell), None, "{cell}");
        }
    }
}
