//! The dates in the names of files.

use crate::options::DateOrder;
use crate::table::calendar::{self, DAY, Stamp};
use crate::table::times::{Fault, Times, is_short_packed_date};

/// A run of digits or of letters, in lower case.
struct Token<'a> {
    text: &'a str,
    /// Whether it follows the token before it with nothing between.
    is_joined: bool,
    /// What stands before it.
    mark: &'a str,
}

impl Token<'_> {
    /// 0 for a word.
    fn digits(&self) -> usize {
        if self.text.starts_with(|first: char| first.is_ascii_digit()) { self.text.len() } else { 0 }
    }

    fn starts_with_year(&self) -> bool {
        self.digits() >= 4 && ["19", "20", "21"].iter().any(|century| self.text.starts_with(century))
    }
}

fn tokens(name: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = name;
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit() || letter.is_alphabetic()) {
        let run = &rest[start..];
        let is_number = run.starts_with(|first: char| first.is_ascii_digit());
        let end = run
            .find(|letter: char| !if is_number { letter.is_ascii_digit() } else { letter.is_alphabetic() });
        let (text, after) = run.split_at(end.unwrap_or(run.len()));
        tokens.push(Token { text, is_joined: start == 0 && !tokens.is_empty(), mark: &rest[..start] });
        rest = after;
    }
    tokens
}

/// The date that a name holds.
struct NameDate {
    /// As a table would write it.
    day: String,
    /// The time of day, and a forecast's lead.
    seconds: f64,
}

/// Each name's time in seconds since 1970; `None` for a name without a date.
pub(crate) fn times(names: &[String], order: Option<DateOrder>) -> Result<Vec<Option<f64>>, Fault> {
    let found: Vec<_> = names.iter().map(|name| find(&name.to_lowercase(), order)).collect();
    let is_year_last = is_year_last(&found, order)?;
    let dates: Vec<_> =
        found.into_iter().map(|[usual, year_last]| if is_year_last { year_last } else { usual }).collect();
    let dated: Vec<_> =
        dates.iter().enumerate().filter_map(|(at, date)| Some((at, date.as_ref()?))).collect();
    let (days, _) = Times::of_texts(dated.iter().map(|(_, date)| date.day.clone()), order)
        .map_err(|(index, problem)| (dated[index].0, format!("the date in its name {problem}")))?;
    let mut times = vec![None; names.len()];
    for ((at, date), day) in dated.into_iter().zip(days.values) {
        times[at] = Some(day + date.seconds);
    }
    Ok(times)
}

/// Whether a year between other numbers, as in `18-10-2022_01_30`, ends the names' dates. `found` is from [`find`].
fn is_year_last(found: &[[Option<NameDate>; 2]], order: Option<DateOrder>) -> Result<bool, Fault> {
    let both = found.iter().enumerate().find_map(|(at, dates)| match dates {
        [Some(usual), Some(year_last)] if usual.day != year_last.day => Some((at, usual, year_last)),
        _ => None,
    });
    let Some((at, usual, year_last)) = both else { return Ok(false) };
    if found.iter().any(|[usual, year_last]| usual.is_some() && year_last.is_none()) {
        return Ok(false);
    }
    let has_only_year_last =
        |dates: &[Option<NameDate>; 2]| matches!(dates, [Some(one), Some(other)] if one.day == other.day);
    match order {
        _ if found.iter().any(has_only_year_last) => Ok(true),
        Some(order) => Ok(order != DateOrder::Ymd),
        None => Err((
            at,
            format!(
                "the date in its name may be {} or {}; add `--date-order dmy`, `mdy` or `ymd`",
                usual.day, year_last.day
            ),
        )),
    }
}

/// The first whole date or, failing that, a year and a month. Then a date that ends with its year, if that
/// is the same or could be meant as well.
fn find(name: &str, order: Option<DateOrder>) -> [Option<NameDate>; 2] {
    let tokens = tokens(name);
    let starts = || (0..tokens.len()).map(|start| &tokens[start..]);
    let dates = match (0..tokens.len()).find_map(|at| Some((at, year_first(&tokens[at..])?))) {
        Some((at, date)) => {
            // The numbers before the year may as well be a version or a tile, unless they are joined like a date.
            let is_like_date =
                |before: &&[Token]| before[1].mark == before[2].mark && before[2].digits() == 4;
            let before = at.checked_sub(2).map(|start| &tokens[start..]).filter(is_like_date);
            let before = before.filter(|before| before[0].digits() != 1 && before[1].digits() != 1);
            [Some(date), before.and_then(|before| year_last(before, order))]
        }
        None => {
            let date = starts().find_map(|rest| year_last(rest, order));
            [date.clone().or_else(|| starts().find_map(month_only)), date]
        }
    };
    dates.map(|date| {
        let (day, packed_clock, rest) = date?;
        let seconds = if packed_clock.is_empty() { clock(rest) } else { packed_seconds(packed_clock) };
        Some(NameDate { day, seconds: seconds.unwrap_or(0.0) + lead(rest) })
    })
}

/// A date as a table would write it, the digits of a time of day packed after it, and the tokens that follow.
type Found<'a> = (String, &'a str, &'a [Token<'a>]);

fn exists(day: &str) -> bool {
    let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
    Stamp::parse(day).is_some_and(|stamp| orders.iter().any(|&order| stamp.seconds(order).is_some()))
}

fn is_month(token: &Token) -> bool {
    calendar::month_named(token.text).is_some()
}

/// `20240131`, `2024-01-31`, `2024_jan_31`, or a year and a day of it: `2024031`, `2024_031`.
fn year_first<'a>(tokens: &'a [Token<'a>]) -> Option<Found<'a>> {
    let first = tokens.first().filter(|first| first.starts_with_year())?;
    let (year, packed) = first.text.split_at(4);
    // 2101051200 is more likely of 2021 than of 2101, and 2001051250 has no 50th hour.
    let is_likely = ("1913".."2101").contains(&year) && packed.get(4..).and_then(packed_seconds).is_some();
    if !is_likely && is_short_packed_date(first.text) {
        return None;
    }
    let ordinal = |day: &str| calendar::ordinal_date(year, day);
    let found = match (packed.len(), &tokens[1..]) {
        (3 | 5 | 7 | 9, rest) => (ordinal(&packed[..3])?, &packed[3..], rest),
        (4.., rest) => {
            let day = format!("{year}-{}-{}", &packed[..2], &packed[2..4]);
            // GOES writes a day of the year, and a time to the tenth of a second.
            if packed.len() == 10 && tokens.iter().any(|token| token.text == "e") {
                (ordinal(&packed[..3])?, &packed[3..9], rest)
            } else {
                (day, &packed[4..], rest)
            }
        }
        (0, [month, day, rest @ ..])
            if (matches!(month.digits(), 1 | 2) || is_month(month))
                && matches!(day.digits(), 1 | 2)
                && !has_unit(rest) =>
        {
            (format!("{year}-{}-{}", month.text, day.text), "", rest)
        }
        (0, [day, rest @ ..]) if day.digits() == 3 && !has_unit(rest) => (ordinal(day.text)?, "", rest),
        (0, [month_day, rest @ ..]) if month_day.digits() == 4 && !month_day.starts_with_year() => {
            (format!("{year}-{}-{}", &month_day.text[..2], &month_day.text[2..]), "", rest)
        }
        _ => return None,
    };
    exists(&found.0).then_some(found)
}

/// `31-01-2024`, `01312024`, `31jan2024`, `jan_31_24`, or six digits in an order that the user gave.
fn year_last<'a>(tokens: &'a [Token<'a>], order: Option<DateOrder>) -> Option<Found<'a>> {
    let is_small = |token: &Token| matches!(token.digits(), 1 | 2);
    let found = match tokens {
        [a, b, year, rest @ ..]
            if (is_small(a) || is_month(a))
                && (is_small(b) || is_month(b))
                && (year.digits() == 2 || year.digits() == 4 && year.starts_with_year()) =>
        {
            let has_name = is_month(a) || is_month(b);
            // Three small numbers may as well be a time of day or a version.
            if year.digits() == 2 && !has_name && order.is_none() {
                return None;
            }
            let mark = if b.mark == "." && year.mark == "." && order.is_none() { '.' } else { '/' };
            (format!("{}{mark}{}{mark}{}", a.text, b.text, year.text), "", rest)
        }
        [packed, rest @ ..]
            if matches!(packed.digits(), 8 | 12 | 14) && ["19", "20"].contains(&&packed.text[4..6]) =>
        {
            let text = packed.text;
            (format!("{}/{}/{}", &text[..2], &text[2..4], &text[4..8]), &text[8..], rest)
        }
        [packed, rest @ ..] if matches!(packed.digits(), 6 | 10) && order.is_some() => {
            let text = packed.text;
            (format!("{}/{}/{}", &text[..2], &text[2..4], &text[4..6]), &text[6..], rest)
        }
        _ => return None,
    };
    exists(&found.0).then_some(found)
}

/// `2024-01`, `01_2024` or `jan2024`.
fn month_only<'a>(tokens: &'a [Token<'a>]) -> Option<Found<'a>> {
    let is_year = |token: &Token| token.digits() == 4 && token.starts_with_year();
    let day = match tokens {
        [year, month, ..] | [month, year, ..]
            if is_year(year) && (is_month(month) || month.digits() == 2 && !month.is_joined) =>
        {
            format!("{}-{}-01", year.text, month.text)
        }
        _ => return None,
    };
    exists(&day).then_some((day, "", &[]))
}

/// Whether the number before these tokens measures something, as in `1km` or `24hr`.
fn has_unit(after: &[Token]) -> bool {
    after
        .first()
        .is_some_and(|word| word.is_joined && !["t", "z", "utc", "h", "f", "am", "pm"].contains(&word.text))
}

/// The time of day that follows a date: `_0950`, `T10`, `.t12z`, `_09-50-00`, `_09h50` or `_1pm`.
fn clock(mut tokens: &[Token]) -> Option<f64> {
    if tokens.first().is_some_and(|word| ["t", "s", "at", "hour", "hr", "h"].contains(&word.text)) {
        tokens = &tokens[1..];
    }
    let mut packed = String::new();
    while let [number, rest @ ..] = tokens {
        let has_minutes = !packed.is_empty() && rest.first().is_some_and(|word| word.text == "m");
        let fits =
            if packed.is_empty() { matches!(number.digits(), 1 | 2 | 4 | 6) } else { number.digits() == 2 };
        if !fits || packed.len() == 6 || has_unit(rest) && !has_minutes {
            break;
        }
        packed += &format!("{:0>2}", number.text);
        let is_separator = rest.first().is_some_and(|word| word.is_joined && ["h", "m"].contains(&word.text));
        tokens = &rest[usize::from(is_separator)..];
    }
    let seconds = packed_seconds(&packed)?;
    Some(match tokens.first().map(|word| word.text) {
        Some("am") => seconds % (DAY / 2.0),
        Some("pm") => seconds % (DAY / 2.0) + DAY / 2.0,
        _ => seconds,
    })
}

/// From `hh`, `hhmm` or `hhmmss`.
fn packed_seconds(digits: &str) -> Option<f64> {
    let mut seconds = 0.0;
    for (at, (unit, most)) in [(3600.0, 24.0), (60.0, 59.0), (1.0, 60.0)].into_iter().enumerate() {
        let Some(pair) = digits.get(2 * at..2 * at + 2) else { break };
        seconds += unit * pair.parse::<f64>().ok().filter(|&part| part <= most)?;
    }
    (seconds <= DAY).then_some(seconds)
}

/// A forecast's hours past its start, as in `f03`, `wrfsfcf03` or `fh120`.
fn lead(tokens: &[Token]) -> f64 {
    let is_lead = |pair: &&[Token]| {
        let word = pair[0].text;
        (word.ends_with('f') || ["fh", "fhr", "lead"].contains(&word))
            && pair[1].is_joined
            && matches!(pair[1].digits(), 1..=3)
    };
    let hours = tokens.windows(2).find(is_lead).and_then(|pair| pair[1].text.parse::<f64>().ok());
    3600.0 * hours.unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::times::Scale;

    fn time(name: &str) -> Option<String> {
        let time = times(&[name.into()], None).unwrap()[0]?;
        Scale::Utc.labels(&[time]).pop()
    }

    #[test]
    fn usual_names_give_their_times() {
        for (name, expected) in [
            ("RW_20221018-0050", "2022-10-18T00:50"),
            ("wrfout_d01_2022-10-18_09_30_00", "2022-10-18T09:30"),
            ("rain_18.10.2022_09h30", "2022-10-18T09:30"),
            ("rain_10-18-2022_1pm", "2022-10-18T13:00"),
            ("rain18Oct2022", "2022-10-18T00:00"),
            ("rain_18102022", "2022-10-18T00:00"),
            ("rain_20221018_1km", "2022-10-18T00:00"),
            ("rain_20221018_v2", "2022-10-18T00:00"),
            ("rain_2022_10", "2022-10-01T00:00"),
            ("rain_10_2022", "2022-10-01T00:00"),
            ("hrrr.20221018.t22z.wrfsfcf03", "2022-10-19T01:00"),
            ("gfs.0p25.2022101806.f120", "2022-10-23T06:00"),
            ("MOD14A1.A2022291.h08v05.061.2022300123456", "2022-10-18T00:00"),
            ("MOD11A1.061_LST_Day_1km_doy2022291103000_aid0001", "2022-10-18T10:30"),
            ("OR_ABI-L2-FDCC-M6_G16_s20222911801172_e20222911803545", "2022-10-18T18:01"),
            ("3B-HHR.MS.MRG.3IMERG.20221018-S093000-E095959.0570.V07B", "2022-10-18T09:30"),
        ] {
            assert_eq!(time(name).as_ref().map(|time| &time[..16]), Some(expected), "{name}");
        }
    }

    #[test]
    fn counters_are_not_dates() {
        for name in ["frame_2001", "step00012", "t_0.25", "run_1_2_10", "market_2020", "é9é"] {
            assert_eq!(time(name), None, "{name}");
        }
    }
}
