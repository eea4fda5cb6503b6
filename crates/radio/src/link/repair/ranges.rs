use smallvec::SmallVec;

/// A set of sequence numbers as sorted ranges, each with its first and last number. Gaps are few.
#[derive(Default)]
pub struct NumberRanges(SmallVec<[[u32; 2]; 1]>);

impl NumberRanges {
    /// Says whether the number is new.
    pub fn insert(&mut self, number: u32) -> bool {
        let index = self.0.partition_point(|&[_, last]| last < number);
        if self.0.get(index).is_some_and(|&[first, _]| first <= number) {
            return false;
        }
        self.0.insert(index, [number, number]);
        self.join_with_next(index);
        if index > 0 {
            self.join_with_next(index - 1);
        }
        true
    }

    /// The range with the highest numbers.
    pub fn last(&self) -> Option<[u32; 2]> {
        self.0.last().copied()
    }

    fn join_with_next(&mut self, index: usize) {
        if self.0.get(index + 1).is_some_and(|&[first, _]| first - 1 == self.0[index][1]) {
            self.0[index][1] = self.0.remove(index + 1)[1];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_new_once_and_closes_the_gap_that_it_fills() {
        let mut ranges = NumberRanges::default();
        for number in [4, 0, 2, 1] {
            assert!(ranges.insert(number));
            assert!(!ranges.insert(number));
        }
        assert_eq!(ranges.last(), Some([4, 4]));
        assert!(ranges.insert(3));
        assert_eq!(ranges.last(), Some([0, 4]));
    }
}
