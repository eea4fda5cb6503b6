//! Finds columns by the user's word, or else by their titles.

use super::{Table, titles::words};
use crate::error::{Error, Result, nearest};
use crate::notes::{list, some_of};
use crate::units::Column;
use rustc_hash::FxHashSet;

impl Table {
    pub fn words(&self, column: usize) -> Vec<String> {
        self.header.get(column).map_or_else(Vec::new, |title| words(title))
    }

    pub fn mentions(&self, column: usize, any_of: &[&str]) -> bool {
        self.words(column).iter().any(|word| any_of.contains(&word.as_str()))
    }

    pub fn is_titled(&self, column: usize, any_of: &[&str]) -> bool {
        any_of.contains(&self.words(column).concat().as_str())
    }

    pub fn columns_where(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width).filter(|column| !self.hidden.contains(column) && test(*column)).collect()
    }

    pub fn columns_besides(&self, taken: &[usize]) -> Vec<usize> {
        let taken: FxHashSet<_> = taken.iter().collect();
        self.columns_where(|column| !taken.contains(&column))
    }

    /// The columns with one of these titles or, failing that, with one of these words in their title.
    pub fn titled(&self, any_of: &[&str]) -> Vec<usize> {
        let exact = self.columns_where(|column| self.is_titled(column, any_of));
        if exact.is_empty() { self.columns_where(|column| self.mentions(column, any_of)) } else { exact }
    }

    /// The column that the user named with `flag`.
    pub fn named(&self, Column(name): &Column, flag: &str) -> Result<usize> {
        let mut found = self.columns_where(|column| self.header.get(column) == Some(name));
        if found.is_empty() {
            found.extend(self.hidden.iter().find(|&&column| self.header.get(column) == Some(name)));
        }
        if found.is_empty() {
            let plain = words(name).concat();
            found = self.columns_where(|column| !plain.is_empty() && self.is_titled(column, &[&plain]));
        }
        if found.len() > 1 {
            let numbers = some_of(found.iter().map(|column| column + 1)).unwrap_or_default();
            return Err(self.error(format!("columns {numbers} are all `{name}`; give `{flag}` a number")));
        }
        let numbered = name.parse::<usize>().ok().filter(|number| (1..=self.width).contains(number));
        found.pop().or(numbered.map(|number| number - 1)).ok_or_else(|| {
            let advice = match nearest(name, self.header.iter().map(String::as_str)) {
                Some(near) => format!("did you mean `{near}`?"),
                None if !self.has_header => {
                    format!("there is no header, so give a number from 1 to {}", self.width)
                }
                None => format!(
                    "give a number from 1 to {}, or one of {}",
                    self.width,
                    self.labels(self.columns_besides(&[]))
                ),
            };
            self.error(format!("`{flag}` names `{name}`, which is no column; {advice}"))
        })
    }

    /// The same for a name that may join several columns with `+`.
    pub fn named_parts(&self, name: &Column, flag: &str) -> Result<Vec<usize>> {
        if self.header.contains(&name.0) || !name.0.contains('+') {
            return Ok(vec![self.named(name, flag)?]);
        }
        name.0.split('+').map(|part| self.named(&Column(part.trim().into()), flag)).collect()
    }

    /// The column of names that the user gave. For `A+B` it is a new one, with cells such as `41+7`.
    pub fn named_id(&mut self, name: &Column, flag: &str) -> Result<usize> {
        let parts = self.named_parts(name, flag)?;
        if let [column] = parts[..] {
            return Ok(column);
        }
        self.hidden.extend(&parts);
        self.add_column(&name.0, |table, row| {
            parts.iter().map(|&part| table.cell(row, part)).collect::<Vec<_>>().join("+")
        })
    }

    /// The candidate for `role`, if there are not several.
    pub fn at_most_one(&self, candidates: Vec<usize>, role: &str, flag: &str) -> Result<Option<usize>> {
        if candidates.len() > 1 {
            return Err(self.error(format!(
                "{role} could be in any of {}; pick one with `{flag}`",
                self.labels(candidates)
            )));
        }
        Ok(candidates.first().copied())
    }

    pub fn lacks(&self, role: &str, flag: &str) -> Error {
        self.error(format!(
            "no column seems to hold {role}; name one of {} with `{flag}`",
            self.labels(self.columns_besides(&[]))
        ))
    }

    fn labels(&self, columns: impl IntoIterator<Item = usize>) -> String {
        list(columns.into_iter().map(|column| self.label(column)), 25).unwrap_or_default()
    }
}
