//! Which columns of a table of readings hold what.

use super::options::ReadingsOptions;
use crate::error::Result;
use crate::table::{Table, kind::Kind, roles, time_columns};

pub(crate) enum Shape {
    /// A row for each reading.
    Long { id: usize, time: Vec<usize>, value: usize },
    /// A row for each time, and a column for each sensor.
    Wide { time: Vec<usize>, sensors: Vec<usize> },
    /// A row for each sensor, and a column for each date.
    Transposed { id: usize, dates: Vec<usize> },
}

impl Shape {
    /// For a table with a column of names. `taken` are the columns of positions.
    pub fn with_id(
        table: &Table,
        options: &ReadingsOptions,
        find_id: impl FnOnce(&[usize]) -> Result<usize>,
        mut taken: Vec<usize>,
    ) -> Result<Self> {
        let value =
            options.value_column.as_ref().map(|name| table.named(name, "--value-column")).transpose()?;
        let dates = table.columns_where(|column| {
            table.header.get(column).is_some_and(|title| Kind::of(title) == Kind::Date)
        });
        if !dates.is_empty() && value.is_none() && options.time_column.is_none() {
            taken.extend(&dates);
            return Ok(Self::Transposed { id: find_id(&taken)?, dates });
        }
        taken.extend(value);
        let time = time_columns::find(table, options.time_column.as_ref(), &taken)?;
        taken.extend(&time);
        let id = find_id(&taken)?;
        taken.push(id);
        Ok(Self::Long { id, time, value: value.map_or_else(|| roles::value(table, &taken), Ok)? })
    }

    pub fn id(&self) -> Option<usize> {
        match *self {
            Self::Long { id, .. } | Self::Transposed { id, .. } => Some(id),
            Self::Wide { .. } => None,
        }
    }

    /// Empty unless one column holds the values.
    pub fn value_title<'a>(&self, table: &'a Table) -> &'a str {
        match *self {
            Self::Long { value, .. } => table.header.get(value).map_or("", String::as_str),
            Self::Wide { .. } | Self::Transposed { .. } => "",
        }
    }

    /// Empty if the times are in the header.
    pub fn time(&self) -> &[usize] {
        match self {
            Self::Long { time, .. } | Self::Wide { time, .. } => time,
            Self::Transposed { .. } => &[],
        }
    }

    /// All that are used.
    pub fn columns(&self) -> Vec<usize> {
        let values = match self {
            Self::Long { value, .. } => std::slice::from_ref(value),
            Self::Wide { sensors: columns, .. } | Self::Transposed { dates: columns, .. } => columns,
        };
        [self.id().as_slice(), self.time(), values].concat()
    }

    pub fn describe(&self, table: &Table) -> String {
        let times =
            |time: &[usize]| time.iter().map(|&column| table.label(column)).collect::<Vec<_>>().join(" + ");
        match self {
            Self::Long { id, time, value } => {
                format!(
                    "times from {}, sensors from {}, values from {}",
                    times(time),
                    table.label(*id),
                    table.label(*value)
                )
            }
            Self::Wide { time, .. } => format!("times from {}, and a column for each sensor", times(time)),
            Self::Transposed { id, .. } => {
                format!("sensors from {}, and a column for each date", table.label(*id))
            }
        }
    }
}
