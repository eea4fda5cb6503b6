//! Times such as `hours since 1900-01-01`, in the calendars of the CF conventions.

use crate::options::DateOrder;
use crate::table::calendar::{DAY, Stamp};
use crate::table::{times::is_packed_date, zone};

/// When a frame is.
#[derive(Clone, Copy)]
pub(in crate::grid) struct Moment {
    /// Since 1970 if it is a date. Otherwise it only orders the frames.
    pub seconds: f64,
    pub is_date: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Calendar {
    /// Julian until 1582, and then Gregorian.
    Standard,
    Gregorian,
    Julian,
    NoLeap,
    /// A model's calendar with days that ours lacks, and the days in its year.
    Model(f64),
}

#[derive(Clone, Copy)]
enum Unit {
    Seconds(f64),
    Months(f64),
}

pub(super) struct TimeAxis {
    unit: Unit,
    calendar: Calendar,
    /// The year, month and day of the origin, and its seconds past midnight UTC.
    day: [i64; 3],
    clock: f64,
}

const DAYS_BEFORE_MONTH: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

impl Unit {
    fn parse(text: &str) -> Option<Self> {
        Some(match text.trim().trim_end_matches('s') {
            "nanosecond" => Unit::Seconds(1e-9),
            "microsecond" => Unit::Seconds(1e-6),
            "millisecond" | "msec" => Unit::Seconds(1e-3),
            "second" | "sec" | "" => Unit::Seconds(1.0),
            "minute" | "min" => Unit::Seconds(60.0),
            "hour" | "hr" | "h" => Unit::Seconds(3600.0),
            "day" | "d" => Unit::Seconds(DAY),
            "week" => Unit::Seconds(7.0 * DAY),
            "month" => Unit::Months(1.0),
            "year" => Unit::Months(12.0),
            _ => return None,
        })
    }
}

/// Whether units in lower case are those of a length of time. A lone letter may as well be something else.
pub(super) fn is_duration(units: &str) -> bool {
    (units.len() > 2 || units == "s") && Unit::parse(units).is_some()
}

/// Dates that are written as numbers, such as 20240131 or 2024013112. A fraction is a part of the day.
pub(super) fn packed_dates(values: &[f64]) -> Option<Vec<Moment>> {
    let moment = |value: &f64| {
        let digits = Some(value.floor().to_string()).filter(|digits| is_packed_date(digits))?;
        let seconds = Stamp::parse(&digits)?.seconds(DateOrder::Ymd)? + (value.fract() * DAY).round();
        Some(Moment { seconds, is_date: true })
    };
    values.iter().map(moment).collect()
}

impl TimeAxis {
    pub fn parse(units: &str, calendar: Option<&str>) -> Option<Self> {
        let units = units.to_lowercase();
        let (unit, origin) = units.split_once(" since ")?;
        let unit = Unit::parse(unit)?;
        let calendar = match calendar.unwrap_or("standard").to_lowercase().as_str() {
            "standard" | "gregorian" => Calendar::Standard,
            "proleptic_gregorian" => Calendar::Gregorian,
            "julian" => Calendar::Julian,
            "noleap" | "no_leap" | "365_day" | "365" => Calendar::NoLeap,
            "all_leap" | "366_day" | "366" => Calendar::Model(366.0),
            "360_day" | "360" => Calendar::Model(360.0),
            _ => return None,
        };
        let origin = origin.trim();
        let (date, time) = origin.split_once([' ', 't', '_']).unwrap_or((origin.trim_end_matches('z'), ""));
        let mut day = [1; 3];
        for (index, part) in date.split(['-', '/']).enumerate() {
            *day.get_mut(index)? = part.parse().ok()?;
        }
        let is_day = day[0] <= 9999 && (1..=12).contains(&day[1]) && (1..=31).contains(&day[2]);
        is_day.then_some(Self { unit, calendar, day, clock: clock(time.trim())? })
    }

    /// `None` if it is further from the origin than any calendar reaches.
    pub fn moment(&self, value: f64) -> Option<Moment> {
        let [year, month, day] = self.day;
        let (origin, seconds) = match self.unit {
            Unit::Seconds(unit) if (value * unit).abs() < 1e12 => (self.day, value * unit + self.clock),
            Unit::Months(unit) if value.abs() < 1e6 => {
                let months = year * 12 + month - 1 + (value * unit).floor() as i64;
                let rest = (value * unit).rem_euclid(1.0) * 30.0 * DAY;
                ([months.div_euclid(12), months.rem_euclid(12) + 1, day], rest + self.clock)
            }
            _ => return None,
        };
        // Fractions of an hour or a day are seldom exact.
        let is_fine = matches!(self.unit, Unit::Seconds(..=1.0));
        let seconds = if is_fine { (seconds * 1000.0).round() / 1000.0 } else { seconds.round() };
        let days = match self.calendar {
            Calendar::Julian => days_since_1970(origin, true),
            Calendar::Standard => days_since_1970(origin, origin < [1582, 10, 15]),
            Calendar::Gregorian => days_since_1970(origin, false),
            Calendar::NoLeap => return Some(without_leap_days(origin, seconds)),
            Calendar::Model(length) => {
                let days = (origin[0] as f64 + (origin[1] - 1) as f64 / 12.0) * length + origin[2] as f64;
                return Some(Moment { seconds: days * DAY + seconds, is_date: false });
            }
        };
        Some(Moment { seconds: days as f64 * DAY + seconds, is_date: true })
    }
}

/// `0:0:0.0`, `12`, `00:00:00Z` or `00:00 -6:00`, as seconds past midnight UTC.
fn clock(text: &str) -> Option<f64> {
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !":.".contains(letter));
    let (digits, zone) = text.split_at(end.unwrap_or(text.len()));
    let mut seconds = 0.0;
    for (part, unit) in digits.split(':').filter(|part| !part.is_empty()).zip([3600.0, 60.0, 1.0]) {
        seconds += unit * part.parse::<f64>().ok().filter(|&part| part <= 60.0)?;
    }
    match zone.trim() {
        "" | "0:00" | "00:00" => Some(seconds),
        zone => Some(seconds - zone::offset_of_cell(zone)?),
    }
}

fn days_since_1970([year, month, day]: [i64; 3], is_julian: bool) -> i64 {
    // The leap day of a year counts from its March on.
    let years = year - i64::from(month <= 2);
    let skipped = if is_julian { 2 } else { years.div_euclid(100) - years.div_euclid(400) };
    365 * year + years.div_euclid(4) - skipped + DAYS_BEFORE_MONTH[month as usize - 1] + day - 719_528
}

/// Every day of a calendar without leap years is also one of ours.
fn without_leap_days([year, month, day]: [i64; 3], seconds: f64) -> Moment {
    let days = 365 * year + DAYS_BEFORE_MONTH[month as usize - 1] + day - 1 + (seconds / DAY).floor() as i64;
    let of_year = days.rem_euclid(365);
    let month = DAYS_BEFORE_MONTH.partition_point(|&before| before <= of_year);
    let date = [days.div_euclid(365), month as i64, of_year - DAYS_BEFORE_MONTH[month - 1] + 1];
    Moment { seconds: days_since_1970(date, false) as f64 * DAY + seconds.rem_euclid(DAY), is_date: true }
}
