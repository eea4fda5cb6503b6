//! Exact detection of a quiet network: a count of the items that are sent and not yet handled.
//!
//! One counter that every activation changed would bounce between the cores. So each worker holds *credit*:
//! an amount by which it has raised the counter beyond the truth. It pays for its sensors' items from that,
//! and gives all back before it sleeps. Credit is never negative, so the counter cannot touch zero early.

use std::{
    cell::Cell,
    sync::atomic::{AtomicI64, Ordering},
};
use tokio::sync::Notify;

/// A worker that runs out of credit, or has more than twice this, goes back to this.
const USUAL_CREDIT: i64 = 32;

thread_local! {
    /// A worker thread serves one emulation for life.
    static CREDIT: Cell<i64> = const { Cell::new(0) };
}

#[derive(Default)]
#[repr(align(128))]
pub struct InFlight {
    count: AtomicI64,
    quiet: Notify,
}

impl InFlight {
    /// Counts items before they are sent or, with a negative number, after they are handled.
    #[inline]
    pub fn add(&self, items: i64) {
        let mut credit = CREDIT.get() - items;
        if !(0..=2 * USUAL_CREDIT).contains(&credit) {
            self.count.fetch_add(USUAL_CREDIT - credit, Ordering::AcqRel);
            credit = USUAL_CREDIT;
        }
        CREDIT.set(credit);
    }

    /// Each worker calls this when it has no task to run.
    pub fn return_credit(&self) {
        let credit = CREDIT.take();
        if credit > 0 && self.count.fetch_sub(credit, Ordering::AcqRel) == credit {
            self.quiet.notify_one();
        }
    }

    /// With the workers' credit, so a little too high.
    pub fn upper_bound(&self) -> i64 {
        self.count.load(Ordering::Relaxed)
    }

    /// Waits for the end of the items that the caller has added.
    pub async fn until_quiet(&self) {
        self.quiet.notified().await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use futures_util::FutureExt;

    #[test]
    fn the_network_is_quiet_only_when_every_item_is_handled_and_all_credit_is_back() {
        let in_flight = InFlight::default();
        let is_quiet = || in_flight.until_quiet().now_or_never().is_some();
        in_flight.add(200);
        in_flight.return_credit();
        assert!(!is_quiet());

        std::thread::scope(|scope| {
            scope.spawn(|| {
                in_flight.add(-199);
                in_flight.return_credit();
            });
        });
        assert!(!is_quiet());
        in_flight.add(-1);
        assert!(!is_quiet());
        in_flight.return_credit();
        assert!(is_quiet());
        assert_eq!(in_flight.upper_bound(), 0);
    }
}
