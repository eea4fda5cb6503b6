//! Sorts the options into those for the table of sensors and those for the stream.

use super::options::StreamSettings;
use super::topics::TOPIC;
use crate::error::Result;
use crate::positions::{PositionOptions, Sites};
use crate::table::{Table, filter};
use std::collections::BTreeMap;
use std::path::Path;

/// The columns, or the paths in JSON, that the flags name.
#[derive(Default)]
pub(super) struct Columns {
    pub id: Option<String>,
    /// `--id-column` where it fits the table of sensors, so that the stream need not have it.
    pub shared_id: Option<String>,
    pub time: Option<String>,
    pub value: Option<String>,
    /// The texts that `--only` allows in each column.
    pub only: BTreeMap<String, Vec<String>>,
}

/// The options that the table of sensors took.
#[derive(Clone)]
pub(super) struct ListOptions {
    pub positions: PositionOptions,
    pub only: Vec<String>,
}

impl Columns {
    /// Also reads the sensors from `list`, since a flag is for the stream only if it does not fit those.
    pub fn split(
        list: Option<&Path>,
        settings: StreamSettings,
        notes: &mut Vec<String>,
    ) -> Result<(Self, ListOptions, Option<Sites>)> {
        let StreamSettings { readings, positions, common, .. } = settings;
        let mut table = list.map(|path| Table::read_list(path, &positions.of_list(), notes)).transpose()?;
        let mut for_list = ListOptions { positions: positions.clone(), only: Vec::new() };
        let mut columns = Self {
            id: readings.id_column.as_ref().map(ToString::to_string),
            time: readings.time_column.as_ref().map(ToString::to_string),
            value: readings.value_column.as_ref().map(ToString::to_string),
            ..Self::default()
        };
        if let Some(name) = &positions.id_column {
            if name.0 == TOPIC || table.as_ref().is_none_or(|table| table.named_parts(name, "").is_err()) {
                for_list.positions.id_column = None;
                columns.id.get_or_insert(name.to_string());
            } else if name.0.contains(char::is_alphabetic) {
                columns.shared_id = Some(name.to_string());
            }
        }
        if let Some(table) = &mut table {
            for_list.only = filter::split_by_table(table, &common.only).0;
            filter::keep_only(table, &for_list.only, notes)?;
        }
        for condition in common.only.iter().filter(|condition| !for_list.only.contains(condition)) {
            let (name, text) = filter::parse(condition)?;
            columns.only.entry(name.into()).or_default().push(text.into());
        }
        let named = |mut table| Sites::of_named(&mut table, &for_list.positions, common.bbox, notes);
        let sites = table.map(named).transpose()?;
        Ok((columns, for_list, sites))
    }

    /// Whether `--only` keeps a row with these cells.
    pub fn admits(&self, cell: impl Fn(&str) -> Option<String>) -> bool {
        let holds = |texts: &[String], cell: String| texts.iter().any(|text| filter::is_same(text, &cell));
        self.only.iter().all(|(name, texts)| cell(name).is_some_and(|cell| holds(texts, cell)))
    }

    pub fn is_chosen(&self, title: &str) -> bool {
        self.only.keys().any(|name| name.eq_ignore_ascii_case(title))
    }
}
