//! Takes readings out of the rows of a table, whose columns are inferred from its first lines.

use super::cells::{CellReader, Time};
use super::columns::Columns;
use super::json::ARRIVAL;
use super::reading::{Reading, Rejection};
use crate::error::Result;
use crate::names::Names;
use crate::notes::{excerpt, note_items};
use crate::options::DecimalMark;
use crate::readings::{ReadingsOptions, Shape, shape_by_names};
use crate::table::{self, Table, kind::Kind, qualifiers::Qualifier, roles, titles};
use crate::units::Column;
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// Where a row's values are.
enum Values {
    Long { id: Vec<usize>, value: usize },
    Wide(Vec<(usize, SensorId)>),
}

/// What each cell of a row holds.
pub(super) struct Layout {
    separator: u8,
    width: usize,
    header: Vec<String>,
    /// Since a header with another order: where each column now is, and how many there are.
    moved: Option<(Vec<Option<usize>>, usize)>,
    time: Vec<usize>,
    time_title: Vec<String>,
    values: Values,
    only: BTreeMap<String, usize>,
    qualifiers: Vec<(usize, Qualifier)>,
}

impl Layout {
    /// `None` while `lines` hold fewer than `least_rows` rows of data. `known` lists some of the names.
    pub fn infer(
        lines: &[&str],
        least_rows: usize,
        origin: &str,
        columns: &Columns,
        (names, known): (&Names, &str),
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let Some(mut table) = Table::of_text(&lines.join("\n"), origin)? else { return Ok(None) };
        if table.rows().len() < least_rows {
            return Ok(None);
        }
        if columns.time.as_deref() == Some(ARRIVAL) {
            return Err(
                table.error(format!("`--time-column {ARRIVAL}` is for JSON; give the rows their times"))
            );
        }
        let width = table.width;
        let shared_id =
            columns.shared_id.clone().filter(|name| table.named_parts(&Column(name.clone()), "").is_ok());
        let id_name = columns.id.clone().or(shared_id).map(Column);
        let id_parts = id_name.as_ref().map(|name| table.named_parts(name, "--id-column")).transpose()?;
        let id = id_name.as_ref().map(|name| table.named_id(name, "--id-column")).transpose()?;
        let options = ReadingsOptions {
            time_column: columns.time.clone().map(Column),
            value_column: columns.value.clone().map(Column),
            ..ReadingsOptions::default()
        };
        // The first rows may all be of unknown sensors.
        let titled = table.columns_where(|column| roles::id_rank(&table, column) > 0);
        let shape = match (shape_by_names(&mut table, id, names, Some(known.into()), &options), &titled[..]) {
            (Err(_), &[only]) if id.is_none() => {
                shape_by_names(&mut table, Some(only), names, None, &options)?
            }
            (shape, _) => shape?,
        };
        check_times(&table, shape.time())?;
        let mut only = BTreeMap::new();
        for name in columns.only.keys() {
            only.insert(name.clone(), table.named(&Column(name.clone()), "--only")?);
        }
        let unused = table.columns_besides(&[shape.columns(), only.values().copied().collect()].concat());
        let qualifier =
            |column: usize| Qualifier::of_title(table.header.get(column)?, shape.value_title(&table));
        let qualifiers = unused.into_iter().filter_map(|column| Some((column, qualifier(column)?))).collect();
        notes.push(format!("{origin}: {}", shape.describe(&table)));
        let values = match &shape {
            Shape::Long { id, value, .. } => {
                Values::Long { id: id_parts.unwrap_or(vec![*id]), value: *value }
            }
            Shape::Wide { sensors, .. } => {
                let others =
                    table.columns_besides(&shape.columns()).into_iter().map(|column| table.label(column));
                note_items(notes, format!("{origin}: columns that name no sensor, left out"), others);
                let named = |&column: &usize| Some((column, names.find(&table.header[column])?));
                Values::Wide(sensors.iter().filter_map(named).collect())
            }
            Shape::Transposed { .. } => unreachable!("it has no column of times, which was refused"),
        };
        Ok(Some(Self {
            separator: table.separator(),
            width,
            time: shape.time().to_vec(),
            time_title: table.words(shape.time()[0]),
            header: table.header,
            moved: None,
            values,
            only,
            qualifiers,
        }))
    }

    fn time(&self, row: &[String], cells: &mut CellReader) -> Result<Time, Rejection> {
        cells.time(&joined(row, &self.time, " "), &self.time_title)
    }

    /// Whether a line above the data is more than a title, a header or a row of units.
    pub fn is_data(&self, line: &str, names: &Names) -> bool {
        let row = table::split_line(line, self.separator);
        let has_time = row.len() > 1 && Kind::of(cell(&row, self.time[0])).is_value();
        let has_sensor = match &self.values {
            Values::Long { id, .. } => {
                !line.starts_with(['#', '/']) && names.find(&joined(&row, id, "+")).is_some()
            }
            Values::Wide(_) => false,
        };
        (has_time || has_sensor) && !line.starts_with("# ")
    }

    /// Follows a later header. A column keeps its place under a new title, unless that is another column's.
    fn follow_header(&mut self, titles: &[String]) {
        let place = |(at, title): (usize, &String)| {
            let is_renamed = titles.get(at).is_some_and(|new| !self.header.contains(new));
            let is_in_place = titles.get(at) == Some(title);
            let by_title = if is_in_place { Some(at) } else { titles.iter().position(|new| new == title) };
            by_title.or((is_renamed && matches!(self.values, Values::Long { .. })).then_some(at))
        };
        let is_alike = titles.len() == self.header.len() && titles[1..] == self.header[1..];
        self.moved = (!is_alike).then(|| (self.header.iter().enumerate().map(place).collect(), titles.len()));
    }

    /// The cells in the order of the first header. A row that does not fit its own header is given as too long.
    fn in_first_order(&self, row: Vec<String>) -> Vec<String> {
        let Some((places, width)) = &self.moved else { return row };
        let is_short = self.separator == b' ' && row.len() < *width;
        let cells = places.iter().map(|place| place.map_or("", |place| cell(&row, place)).to_owned());
        cells.chain(row.iter().skip(if is_short { 0 } else { *width }).cloned()).collect()
    }

    /// A comment or a further header gives nothing, and a row that `--only` leaves out gives `None`.
    pub fn read(
        &mut self,
        line: &str,
        columns: &Columns,
        cells: &mut CellReader,
    ) -> Vec<Result<Option<Reading>, Rejection>> {
        let row = table::split_line(line, self.separator);
        let is_comment =
            (line.starts_with('#') || line.starts_with("//")) && !self.is_data(line, &cells.names);
        if row.is_empty() || is_comment {
            return Vec::new();
        }
        if self.header.get(self.time[0]).is_some_and(|title| !title.is_empty() && row.contains(title)) {
            self.follow_header(&row);
            return Vec::new();
        }
        let row = self.in_first_order(row);
        if !columns.admits(|name| Some(cell(&row, *self.only.get(name)?).into())) {
            return vec![Ok(None)];
        }
        match self.readings(line, &row, cells) {
            Ok(readings) => readings.into_iter().map(|reading| reading.map(Some)).collect(),
            Err(rejection) => vec![Err(rejection)],
        }
    }

    fn readings(
        &self,
        line: &str,
        row: &[String],
        cells: &mut CellReader,
    ) -> Result<Vec<Result<Reading, Rejection>>, Rejection> {
        let least = match &self.values {
            _ if self.separator == b' ' => self.width,
            Values::Long { id, value } => id.iter().fold(*value, |last, &column| last.max(column)) + 1,
            Values::Wide(_) => 2,
        };
        if row.len() < least || row.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            let problem = format!("`{}` does not have the table's {} cells", excerpt(line), self.width);
            return Err(Rejection::malformed(problem));
        }
        let time = self.time(row, cells)?;
        // Semicolons are the sign of a locale that groups with points.
        let customary = (self.separator != b';').then_some(DecimalMark::Point);
        let sensors = match &self.values {
            Values::Long { id, value } => &vec![(*value, cells.sensor(&joined(row, id, "+"))?)],
            Values::Wide(sensors) => sensors,
        };
        let only_sensor = if let [(_, sensor)] = sensors[..] { Some(sensor) } else { None };
        for &(column, qualifier) in &self.qualifiers {
            cells.check_qualifier(qualifier, &self.header[column], cell(row, column), only_sensor)?;
        }
        Ok(sensors
            .iter()
            .map(|&(column, sensor)| cells.reading(sensor, time, cell(row, column), customary))
            .collect())
    }
}

/// Only a whole column shows whether 30 is an hour and minutes, or which of its zones differ.
fn check_times(table: &Table, time: &[usize]) -> Result<()> {
    let is_whole = match *time {
        [_] => true,
        [date, clock] => table.kind(date) == Kind::Date && table.kind(clock) == Kind::Clock,
        _ => false,
    };
    if !is_whole || !table.columns_where(|column| table.is_titled(column, titles::ZONE)).is_empty() {
        return Err(table.error(
            "a stream needs each time, with its zone, in one column or in a date and a time of day; \
             join the columns, or save the table and read it as a file",
        ));
    }
    Ok(())
}

fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

fn joined(row: &[String], columns: &[usize], mark: &str) -> String {
    columns.iter().map(|&column| cell(row, column)).collect::<Vec<_>>().join(mark)
}
