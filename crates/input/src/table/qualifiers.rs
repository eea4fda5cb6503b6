//! Columns that say what a row measures, or how good its value is. Their titles are matched by word.

use super::titles::{VALUE, words};
use super::{Table, filter, kind::Kind};
use crate::error::Result;
use crate::notes::{excerpt, list};
use std::collections::BTreeMap;
use unicode_normalization::UnicodeNormalization;

const UNIT: &[&str] = &["unit", "units", "uom", "einheit", "unité", "unite", "unidad"];
const QUANTITY: &[&str] = &["parameter", "variable", "pollutant", "element", "metric", "datatype"];
/// These may as well differ from sensor to sensor, or stand over a second measurement.
const PERHAPS_QUANTITY: &[&str] = &[
    "field",
    "measurement",
    "quantity",
    "valuetype",
    "phenomenon",
    "observedproperty",
    "measurand",
    "analyte",
    "species",
    "characteristic",
    "param",
    "topic",
];
const QUALITY: &[&str] = &[
    "valid",
    "validity",
    "invalid",
    "validation",
    "validated",
    "verification",
    "verified",
    "quality",
    "qualifier",
    "qualifiers",
    "qual",
    "qc",
    "qa",
    "qaqc",
    "qn",
    "flag",
    "flags",
    "qflag",
    "status",
    "approval",
    "qualität",
    "qualitaet",
    "qualitaetsniveau",
    "qualité",
    "calidad",
];
/// Words that leave a title's meaning as it is.
const FILLERS: &[&str] =
    &["of", "measure", "measurement", "result", "name", "code", "type", "air", "data", "description"];
/// A column with more numbers than this holds measurements, as an index of air quality does.
const MOST_CODES: usize = 12;

/// What it means if a column's text varies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Qualifier {
    /// The values are of several quantities or units.
    Quantity,
    /// The same, if it varies within one sensor's rows.
    SensorsQuantity,
    /// Some values may be invalid, or not comparable.
    Doubt,
}

impl Qualifier {
    /// `value_title` is that of the column of values, whose words a title may repeat.
    pub fn of_title(title: &str, value_title: &str) -> Option<Self> {
        let own = words(title);
        let of_value = words(value_title);
        let is_any = |word: &str, lists: &[&[&str]]| lists.iter().any(|list| list.contains(&word));
        let mentions = |list: &[&str]| own.iter().any(|word| is_any(word, &[list]));
        let is_only = |list: &[&str]| {
            mentions(list)
                && own.iter().all(|word| is_any(word, &[list, FILLERS, VALUE]) || of_value.contains(word))
        };
        let whole = own.concat();
        let is_unit = is_only(UNIT) || whole.starts_with("unit") && whole.contains("measure");
        // `unit name` and `unit code` may as well name the device.
        let may_name_device = own.len() == 2 && mentions(&["name", "code", "type"]);
        if is_any(&whole, &[QUANTITY]) || is_unit && !may_name_device {
            Some(Self::Quantity)
        } else if is_unit
            || is_only(QUANTITY)
            || is_only(PERHAPS_QUANTITY)
            || is_any(&whole, &[PERHAPS_QUANTITY])
            || QUANTITY.iter().filter_map(|noun| whole.strip_prefix(noun)).any(|rest| FILLERS.contains(&rest))
        {
            Some(Self::SensorsQuantity)
        } else {
            let is_device = mentions(&["id", "no", "number", "serial"]);
            // The USGS has its flags under the title of their values, with `_cd` added.
            let is_code_of_value =
                own.split_last().is_some_and(|(last, rest)| last == "cd" && rest == of_value);
            (mentions(QUALITY) || is_code_of_value || (mentions(UNIT) || mentions(QUANTITY)) && !is_device)
                .then_some(Self::Doubt)
        }
    }
}

/// Without what differs between two spellings of one unit, such as `µg/m³` and `UG/M3`.
pub(crate) fn plain(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).map(|letter| if letter == 'μ' { 'u' } else { letter }).collect()
}

/// Refuses to average, say, ozone with smoke, and notes flags of quality. `used` columns may have any title.
pub(crate) fn check(
    table: &Table,
    used: &[usize],
    id: Option<usize>,
    value_title: &str,
    conditions: &[String],
    notes: &mut Vec<String>,
) -> Result<()> {
    let chosen = filter::columns_of(table, conditions)?;
    for column in table.columns_besides(&[used, &chosen].concat()) {
        let Some(title) = table.header.get(column) else { continue };
        let Some(qualifier) = Qualifier::of_title(title, value_title) else { continue };
        let counts = count_texts(table, column);
        let holds_numbers = table.kind(column) == Kind::Number && !table.mentions(column, &["code"]);
        let mut filled = counts.iter().map(|&(text, _)| text).filter(|text| !text.is_empty());
        let Some(first) = filled.next() else { continue };
        let has_several = filled.any(|text| plain(text) != plain(first));
        let is_mixed = match qualifier {
            Qualifier::Quantity => has_several,
            Qualifier::SensorsQuantity => {
                has_several && !holds_numbers && varies_for_a_sensor(table, column, id)
            }
            Qualifier::Doubt => false,
        };
        if is_mixed {
            let mut texts: Vec<_> =
                counts.iter().map(|&(text, _)| text).filter(|text| !text.is_empty()).collect();
            texts.sort_unstable();
            let found = list(&texts, 12).unwrap_or_default();
            let advice = format!("pick with `--only '{title}={}'`", texts[0]);
            return Err(
                table.error(format!("`{title}` shows several quantities or units: {found}; {advice}"))
            );
        }
        let is_doubtful = match qualifier {
            Qualifier::Doubt => counts.len() > 1 && !(holds_numbers && counts.len() > MOST_CODES),
            _ => has_several && !holds_numbers && !table.is_titled(column, &["topic", "field"]),
        };
        if is_doubtful {
            notes.push(format!("{}: {}", table.name, doubt(table, column, &counts)));
        }
    }
    Ok(())
}

fn doubt(table: &Table, column: usize, counts: &[(&str, usize)]) -> String {
    let texts = counts.iter().map(|(text, rows)| format!("`{}` in {rows}", excerpt(text)));
    let texts = list(texts, 5).unwrap_or_default();
    // `--only` would also drop every file that lacks the column.
    let advice = if table.rows().all(|row| table.has_cell(row, column)) {
        format!("to keep some, add `--only '{}={}'`", table.reference(column), counts[0].0)
    } else {
        "remove those that should not be".into()
    };
    format!("{} varies from row to row ({texts}), and all are used; {advice}", table.label(column))
}

/// Each text and its rows, the most frequent first.
fn count_texts(table: &Table, column: usize) -> Vec<(&str, usize)> {
    let mut counts = BTreeMap::new();
    for row in table.rows().filter(|&row| table.has_cell(row, column)) {
        *counts.entry(table.cell(row, column)).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, rows)| std::cmp::Reverse(rows));
    counts
}

fn varies_for_a_sensor(table: &Table, column: usize, id: Option<usize>) -> bool {
    let mut first_of = BTreeMap::new();
    table.rows().filter(|&row| !table.cell(row, column).is_empty()).any(|row| {
        let text = table.cell(row, column);
        let first = *first_of.entry(id.map(|id| table.cell(row, id))).or_insert(text);
        first != text && plain(first) != plain(text)
    })
}
