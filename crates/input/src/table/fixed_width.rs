//! Lists whose columns are lined up with spaces, and whose cells may hold spaces or nothing.

use super::kind::Kind;
use super::rows::Rows;
use std::ops::Range;

/// Lists of stations are far narrower.
const WIDEST: usize = 2000;

fn values_in(text: &str) -> usize {
    text.split_whitespace().filter(|word| Kind::of(word).is_value()).count()
}

/// `None` unless the lines of data share gutters of spaces that set every number apart.
pub(super) fn rows(text: &str) -> Option<Rows> {
    let is_data = |line: &&str| !line.starts_with('#') && values_in(line) > 1;
    // Prose above a list may hold numbers too, so the gutters come from after the last line that is not data.
    let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let data = lines
        .chunk_by(|a, b| is_data(a) == is_data(b))
        .filter(|run| is_data(&run[0]))
        .max_by_key(|run| run.len())?;
    if !data.iter().any(|line| line.trim().contains("  ")) {
        return None;
    }
    let fields = fields(data)?;
    let mut rows = Rows::new(b',');
    for (number, line) in (1..).zip(text.lines()) {
        let letters: Vec<_> = line.chars().collect();
        let is_blank = |at: usize| letters.get(at).is_none_or(|letter| letter.is_whitespace());
        let cuts_a_word =
            fields[1..].iter().any(|field| !is_blank(field.start - 1) && !is_blank(field.start));
        if cuts_a_word && !is_data(&line) {
            rows.push(number, line.split_whitespace());
            continue;
        }
        let cells: Vec<_> = fields.iter().map(|field| cell(&letters, field)).collect();
        let runs_together = |cell: &String| values_in(cell) > 1 && !cell.contains(char::is_alphabetic);
        if !cuts_a_word && is_data(&line) && cells.iter().any(runs_together) {
            return None;
        }
        rows.push(number, cells.iter().map(String::as_str));
    }
    Some(rows)
}

fn cell(letters: &[char], field: &Range<usize>) -> String {
    let text: String = letters.iter().take(field.end).skip(field.start).collect();
    text.trim().into()
}

/// Each field runs from the start of its own letters to the start of the next field's.
fn fields(data: &[&str]) -> Option<Vec<Range<usize>>> {
    let mut is_used = Vec::new();
    for line in data {
        for (at, letter) in line.trim_end().chars().enumerate() {
            if at >= WIDEST || letter == '\t' {
                return None;
            }
            is_used.resize(is_used.len().max(at + 1), false);
            is_used[at] |= letter != ' ';
        }
    }
    let starts =
        (1..is_used.len()).filter(|&at| is_used[at] && !is_used[at - 1] && is_used[..at].contains(&true));
    let bounds: Vec<_> = [0].into_iter().chain(starts).chain([usize::MAX]).collect();
    let lines: Vec<Vec<char>> = data.iter().map(|line| line.chars().collect()).collect();
    let cells = |field: &Range<usize>| lines.iter().map(|letters| cell(letters, field)).collect::<Vec<_>>();
    let is_text = |field: &Range<usize>| Kind::of_most(cells(field).iter().map(String::as_str)) == Kind::Text;
    let mut fields: Vec<Range<usize>> = Vec::new();
    for pair in bounds.windows(2) {
        let field = pair[0]..pair[1];
        // The spaces within long names may line up by chance.
        let is_tail = field.start >= 2 && is_used[field.start - 2] && cells(&field).contains(&String::new());
        match fields.last_mut() {
            Some(last) if is_tail && is_text(last) && is_text(&field) => last.end = field.end,
            _ => fields.push(field),
        }
    }
    (fields.len() > 1).then_some(fields)
}
