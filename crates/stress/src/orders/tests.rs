use super::*;
use bettinet_node::{Context, Held, Message, Protocol};
use bettinet_topology::{Network, SensorId};
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Digit(u8);

impl Message for Digit {
    fn kind(&self) -> &'static str {
        "digit"
    }
}

/// A sensor that turns on sends the digits 0 to 3. Its neighbour complains if it hears them in the order
/// of `code`, and a digit that is not the next of the code does nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Lock {
    code: Vec<u8>,
}

impl Protocol for Lock {
    type Message = Digit;

    fn sample(&mut self, on: bool, context: &mut Context<Digit>) {
        if on {
            for digit in 0..4 {
                context.broadcast(&Digit(digit));
            }
        }
    }

    fn receive(&mut self, _: SensorId, Digit(digit): Digit, context: &mut Context<Digit>) {
        if self.code.first() == Some(&digit) {
            self.code.remove(0);
            if self.code.is_empty() {
                context.complain("opened".into());
            }
        }
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

fn pick(code: &[u8], budget: usize) -> Explored {
    let case = Case::new(Network::hex(2, 1), vec![vec![true, false]], Default::default());
    let mut claims = Claims::default();
    let interrupt = CancellationToken::new();
    claims.regions = false;
    Explorer::new(&case, claims, budget, &interrupt).run(|_| Lock { code: code.into() }, &mut |_| {}).unwrap()
}

#[test]
fn each_order_is_found_even_where_a_message_would_do_nothing_at_first() {
    for code in [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1], [1, 3, 0, 2]] {
        let explored = pick(&code, 1000);
        assert_eq!(explored.violation.unwrap().problems, ["sensor 1: opened"]);
        assert_eq!(explored.deliveries[1..], code.map(|digit| format!("0 to 1: {digit}")));
    }
}

#[test]
fn no_message_is_delivered_twice() {
    let explored = pick(&[2, 0, 2], 1000);
    assert!(explored.violation.is_none() && !explored.is_unfinished);
}

#[test]
fn a_search_that_runs_out_of_states_says_so() {
    let explored = pick(&[3, 2, 1, 0], 3);
    assert!(explored.violation.is_none() && explored.is_unfinished);
}
