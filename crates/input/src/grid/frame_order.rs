//! Orders and times frames by the names of their files.

use crate::error::{Error, Result};
use crate::file::InputFile;
use crate::name_dates;
use crate::options::DateOrder;
use crate::table::calendar::month_named;
use std::cmp::Ordering;

const KEEP: &str = "or list the files in order and add `--keep-order`";

pub(super) struct Order {
    /// Indices into the files.
    pub files: Vec<usize>,
    /// In that order, if each file has a time of its own.
    pub times: Option<Vec<f64>>,
    /// For the note.
    pub reason: &'static str,
}

impl Order {
    pub fn as_given(count: usize) -> Self {
        Self { files: (0..count).collect(), times: None, reason: "as given" }
    }

    /// A list in alphabetical order comes from a shell or a folder, and so says nothing about time.
    pub fn by_names(files: &[InputFile], date_order: Option<DateOrder>) -> Result<Self> {
        let stems: Vec<_> = files.iter().map(InputFile::stem).collect();
        let times = name_dates::times(&stems, date_order)
            .map_err(|(at, problem)| files[at].error(format!("{problem}, {KEEP}")))?;
        let dated: Option<Vec<f64>> = times.iter().copied().collect();
        let mut order = Self::as_given(files.len());
        if let Some(dated) = &dated {
            order.files.sort_by(|&a, &b| dated[a].total_cmp(&dated[b]));
            if order.files.windows(2).all(|pair| dated[pair[0]] < dated[pair[1]]) {
                order.times = Some(order.files.iter().map(|&file| dated[file]).collect());
                order.reason = "by the dates in their names";
                return Ok(order);
            }
        }
        if !is_alphabetical(files) {
            return Ok(Self::as_given(files.len()));
        }
        let [with, without] =
            [true, false].map(|has_date| times.iter().position(|time| time.is_some() == has_date));
        if let (Some(with), Some(without)) = (with, without) {
            let other = &files[with].name;
            return Err(files[without]
                .error(format!("has no date in its name, as {other} has; leave it out, {KEEP}")));
        }
        let keys = natural_keys(files);
        order.files.sort_by(|&a, &b| {
            times[a].partial_cmp(&times[b]).unwrap_or(Ordering::Equal).then(compare(&keys[a], &keys[b]))
        });
        order.reason = "by the numbers and letters in their names";
        match dated {
            Some(dated) => check_one_series(files, &order.files, &dated)?,
            None if date_order.is_none() => check_short_dates(files, &stems, &order.files)?,
            None => {}
        }
        Ok(order)
    }
}

/// Shells sort by bytes, or by a locale that passes over punctuation and letter case.
fn is_alphabetical(files: &[InputFile]) -> bool {
    let plain =
        |file: &InputFile| file.name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    files.is_sorted_by_key(|file| &file.name)
        || files.is_sorted_by_key(|file| std::path::Path::new(&file.name))
        || files.is_sorted_by_key(plain)
}

/// Two files of one time whose names differ in more than numbers are two quantities, and not two frames.
fn check_one_series(files: &[InputFile], order: &[usize], times: &[f64]) -> Result<()> {
    let letters = |file: usize| files[file].name.replace(|letter: char| letter.is_ascii_digit(), "");
    let has_several_times = times.iter().any(|&time| time != times[0]);
    match order
        .windows(2)
        .find(|pair| times[pair[0]] == times[pair[1]] && letters(pair[0]) != letters(pair[1]))
    {
        Some(pair) if has_several_times => {
            let other = &files[pair[0]].name;
            Err(files[pair[1]]
                .error(format!("has the same date as {other}; give the files of one series, {KEEP}")))
        }
        _ => Ok(()),
    }
}

/// Stops if numbers such as `310124` make another order as dates, in which they lie closer together.
fn check_short_dates(files: &[InputFile], stems: &[String], order: &[usize]) -> Result<()> {
    let read = |date_order| {
        name_dates::times(stems, Some(date_order)).ok()?.into_iter().collect::<Option<Vec<f64>>>()
    };
    let span = |times: &[f64]| times.iter().fold(0.0, |most, time| (time - times[0]).abs().max(most));
    let is_in_order = |times: &Vec<f64>| order.is_sorted_by_key(|&file| times[file]);
    let readings: Vec<_> =
        [DateOrder::Ymd, DateOrder::Dmy, DateOrder::Mdy].into_iter().filter_map(read).collect();
    match readings.iter().min_by(|a, b| span(a).total_cmp(&span(b))) {
        Some(closest) if !is_in_order(closest) => Err(Error::at(
            &files[0].name,
            format!(
                "its name may hold a date with a short year; add `--date-order dmy`, `mdy` or `ymd`, {KEEP}"
            ),
        )),
        _ => Ok(()),
    }
}

#[derive(PartialEq, PartialOrd)]
enum Part {
    Month(usize),
    /// The digits too, for numbers that are too long for a float to tell apart.
    Number(f64, String),
    Letter(char),
}

fn compare(a: &[Part], b: &[Part]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// Puts `f2` before `f10`, `t_0.25` before `t_0.5`, and `jan` before `feb`.
fn natural_keys(files: &[InputFile]) -> Vec<Vec<Part>> {
    // In a list such as 1.9, 1.10 the part after the point counts, and is no fraction.
    let fractions: Vec<_> = files.iter().filter_map(|file| last_fraction(&file.stem())).collect();
    let has_closing_zero = fractions.iter().any(|digits| digits.len() > 1 && digits.ends_with('0'));
    let has_fractions =
        !has_closing_zero || fractions.iter().all(|digits| digits.len() == fractions[0].len());
    files.iter().map(|file| natural_key(&file.name.to_lowercase(), has_fractions)).collect()
}

fn last_fraction(stem: &str) -> Option<String> {
    let (before, after) = stem.rsplit_once(['.', ','])?;
    let digits = &after[..leading_digits(after)];
    (before.ends_with(|last: char| last.is_ascii_digit()) && !digits.is_empty()).then(|| digits.into())
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn natural_key(name: &str, has_fractions: bool) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut rest = name;
    while let Some(first) = rest.chars().next() {
        let may_have_sign = matches!(parts.last(), None | Some(Part::Letter('_' | '=' | ' ' | '/')));
        let sign = usize::from(first == '-' && may_have_sign);
        let mut end = number_length(&rest[sign..], has_fractions);
        if end > 0 {
            end += sign;
            parts.push(Part::Number(
                rest[..end].replace([',', 'p'], ".").parse().unwrap_or(0.0),
                rest[..end].into(),
            ));
        } else {
            end =
                rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()).max(first.len_utf8());
            match month_named(&rest[..end]) {
                Some(month) => parts.push(Part::Month(month)),
                None => parts.extend(rest[..end].chars().map(Part::Letter)),
            }
        }
        rest = &rest[end..];
    }
    parts
}

/// Of the number that `text` starts with: `12`, `0.25`, `0p25` or `1.5e+02`.
fn number_length(text: &str, has_fractions: bool) -> usize {
    let digits_after = |end: usize, marks: &[&str]| {
        let mark = marks.iter().find(|mark| text[end..].starts_with(**mark));
        mark.map_or(0, |mark| match leading_digits(&text[end + mark.len()..]) {
            0 => 0,
            digits => mark.len() + digits,
        })
    };
    let whole = leading_digits(text);
    if whole == 0 {
        return 0;
    }
    let point = if text[..whole] == *"0" { &[".", ",", "p"][..] } else { &[".", ","] };
    let mantissa = whole + digits_after(whole, point);
    let exponent = digits_after(mantissa, &["e+", "e-"]);
    if has_fractions || exponent > 0 { mantissa + exponent } else { whole }
}
