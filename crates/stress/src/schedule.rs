//! Which case numbers are extreme cases. They come by number and not by chance, so that a default campaign
//! has each of them for each protocol, and always takes about as long.

use crate::generate::extreme::Extreme::{self, *};

/// Every case with a multiple of this number is extreme. A prime spreads them over any usual number of shards.
const STRIDE: u64 = 23;
/// With fewer protocols than this, the spare turns go to cheap cases.
const FEWEST_LANES: u64 = 4;
/// What each protocol gets in turn: once through in 1,840 cases, and the costly ones after the first 1,000.
const ROTATION: [Extreme; 20] = [
    Hubs,
    Long,
    TiedLeaders,
    Large,
    HubsOnActors,
    Long,
    Hubs,
    Large,
    HubsOnActors,
    Long,
    Hubs,
    VeryLong,
    HubsOnActors,
    VeryLarge,
    Long,
    TiedLeaders,
    Large,
    Hubs,
    Long,
    Long,
];

pub struct Turn {
    pub extreme: Extreme,
    /// The index of the protocol.
    pub family: usize,
    /// It is part of the first pass through the rotation.
    pub is_first_pass: bool,
}

/// `None` for a usual case.
pub fn turn_of(number: u64, families: usize) -> Option<Turn> {
    if !number.is_multiple_of(STRIDE) {
        return None;
    }
    let index = number / STRIDE - 1;
    let lanes = FEWEST_LANES.max(families as u64);
    let lane = (index % lanes) as usize;
    let round = index / lanes;
    let extreme = match ROTATION[(round % ROTATION.len() as u64) as usize] {
        Large | VeryLong | VeryLarge if lane >= families => Long,
        extreme => extreme,
    };
    Some(Turn { extreme, family: lane % families, is_first_pass: round < ROTATION.len() as u64 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_thousand_cases_have_each_extreme_for_each_protocol_and_the_costliest_once() {
        for families in 1..=4 {
            let turns: Vec<Turn> = (1..=2000).filter_map(|number| turn_of(number, families)).collect();
            for family in 0..families {
                let count = |extreme| {
                    turns.iter().filter(|turn| turn.family == family && turn.extreme == extreme).count()
                };
                assert_eq!([VeryLong, VeryLarge].map(count), [1, 1]);
                assert!(
                    [Long, Large, Hubs, HubsOnActors, TiedLeaders]
                        .into_iter()
                        .all(|extreme| count(extreme) >= 2)
                );
            }
        }
    }
}
