//! Finds values that are repeated exactly and stand far from the rest, as the marks of a logger do.

/// How many marks may lie beyond each end of the real values.
const MOST_MARKS: usize = 2;
/// With fewer other values, the data may just have two or three levels.
const LEAST_OTHERS: usize = 3;
const KEPT: usize = MOST_MARKS + LEAST_OTHERS;

/// The lowest distinct values in order, and how often each was seen.
#[derive(Default)]
struct Lowest(Vec<(f64, usize)>);

impl Lowest {
    fn add(&mut self, value: f64) {
        if self.0.get(KEPT - 1).is_some_and(|&(last, _)| value > last) {
            return;
        }
        let at = self.0.partition_point(|&(known, _)| known < value);
        match self.0.get_mut(at) {
            Some((known, count)) if *known == value => *count += 1,
            _ => self.0.insert(at, (value, 1)),
        }
        self.0.truncate(KEPT);
    }
}

/// Sees any number of values in constant memory.
#[derive(Default)]
pub(crate) struct Extremes {
    lowest: Lowest,
    /// Negated.
    highest: Lowest,
}

impl Extremes {
    pub fn add(&mut self, value: f64) {
        self.lowest.add(value);
        self.highest.add(-value);
    }

    /// The lowest and the highest; the reverse of the infinities if there is no value.
    pub fn range(&self) -> [f64; 2] {
        let first = |end: &Lowest| end.0.first().map_or(f64::INFINITY, |&(value, _)| value);
        [first(&self.lowest), -first(&self.highest)]
    }

    /// Each with how often it was seen.
    pub fn far_repeats(&self) -> Vec<(f64, usize)> {
        let highest: Vec<_> = self.highest.0.iter().map(|&(value, count)| (-value, count)).collect();
        let counts = (0..=MOST_MARKS).flat_map(|below| (0..=MOST_MARKS).map(move |above| (below, above)));
        let found = counts.filter_map(|(below, above)| {
            let (low_marks, from_low) = self.lowest.0.split_at_checked(below)?;
            let (high_marks, from_high) = highest.split_at_checked(above)?;
            let (low, high) = (from_low.first()?.0, from_high.first()?.0);
            let has_others = from_low.get(LEAST_OTHERS - 1)?.0 <= high;
            let marks = [low_marks, high_marks].concat();
            (has_others && marks.iter().all(|&(mark, count)| count > 1 && is_far(mark, [low, high], 1.0)))
                .then_some(marks)
        });
        found.max_by_key(Vec::len).unwrap_or_default()
    }
}

/// Whether a value is the only negative one, or is beyond the others by half its size and by so many of their ranges.
pub(crate) fn is_far(value: f64, [low, high]: [f64; 2], ranges: f64) -> bool {
    let gap = (low - value).max(value - high);
    gap > value.abs() / 2.0 && gap > ranges * (high - low) || value < 0.0 && low >= 0.0
}
