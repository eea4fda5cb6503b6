use smallvec::SmallVec;

/// A range is cut to this length, so that all numbers lie within half of the circle, where they can be compared.
const LONGEST: u32 = 1 << 30;

/// Whether `number` lies from the first to the last, on the circle of sequence numbers.
pub fn contains([first, last]: [u32; 2], number: u32) -> bool {
    number.wrapping_sub(first) <= last.wrapping_sub(first)
}

/// Serial number arithmetic, as in RFC 1982.
fn is_before(a: u32, b: u32) -> bool {
    (a.wrapping_sub(b) as i32) < 0
}

/// A set of sequence numbers as sorted ranges, each with its first and last number. Gaps are few.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct NumberRanges(SmallVec<[[u32; 2]; 1]>);

impl NumberRanges {
    /// Says whether the number is new.
    pub fn insert(&mut self, number: u32) -> bool {
        let index = self.0.partition_point(|&[_, last]| is_before(last, number));
        if self.0.get(index).is_some_and(|&range| contains(range, number)) {
            return false;
        }
        self.0.insert(index, [number, number]);
        self.join_with_next(index);
        if index > 0 {
            self.join_with_next(index - 1);
        }
        self.forget_before(number.wrapping_sub(LONGEST));
        true
    }

    /// The range with the latest numbers.
    pub fn last(&self) -> Option<[u32; 2]> {
        self.0.last().copied()
    }

    fn join_with_next(&mut self, index: usize) {
        if self.0.get(index + 1).is_some_and(|&[first, _]| first.wrapping_sub(1) == self.0[index][1]) {
            self.0[index][1] = self.0.remove(index + 1)[1];
        }
    }

    fn forget_before(&mut self, oldest: u32) {
        if is_before(self.0[0][1], oldest) {
            self.0.remove(0);
        } else if is_before(self.0[0][0], oldest) {
            self.0[0][0] = oldest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_new_once_and_closes_the_gap_that_it_fills_even_where_numbers_wrap() {
        for first in [0, 0x7fff_fffe, u32::MAX - 2] {
            let number = |offset: u32| first.wrapping_add(offset);
            let mut ranges = NumberRanges::default();
            for offset in [4, 0, 2, 1] {
                assert!(ranges.insert(number(offset)));
                assert!(!ranges.insert(number(offset)));
            }
            assert_eq!(ranges.last(), Some([number(4), number(4)]));
            assert!(ranges.insert(number(3)));
            assert_eq!(ranges.last(), Some([number(0), number(4)]));
        }
    }

    #[test]
    fn a_number_is_new_again_once_the_counter_has_gone_round() {
        let mut ranges = NumberRanges::default();
        for step in 0..40u32 {
            assert!(ranges.insert(step.wrapping_mul(1 << 28)), "{step}");
        }
    }
}
