//! A bounded channel with many senders and one receiving task.
//!
//! Tokio's own takes a kilobyte when idle, and a message touches five of its cache lines, which are cold in a
//! large network. This one is two cache lines under one lock, so a network's channels fit in one array.

use super::shared::lock;
use smallvec::SmallVec;
use std::{
    collections::VecDeque,
    sync::{Mutex, OnceLock},
    task::{Context, Waker},
};
use tokio::sync::oneshot;

/// Room for an item from each neighbour on a hex grid without an allocation.
pub type Items<T> = SmallVec<[T; 6]>;

/// Resolves once a full channel has let the item in. Until then its sender sends nothing else.
pub type Admission = oneshot::Receiver<()>;

#[repr(C, align(128))]
pub struct Channel<T> {
    receiver: OnceLock<Waker>,
    queue: Mutex<Queue<T>>,
}

#[repr(C)]
struct Queue<T> {
    capacity: u32,
    /// The receiver has not been woken since it last took the items.
    needs_wake: bool,
    items: Items<T>,
    /// The senders that found the queue full, in the order in which they came, each with its one item.
    blocked: VecDeque<(T, oneshot::Sender<()>)>,
}

impl<T> Channel<T> {
    pub fn new(capacity: u32) -> Self {
        let queue = Queue { capacity, needs_wake: false, items: Items::new(), blocked: VecDeque::new() };
        Self { receiver: OnceLock::new(), queue: Mutex::new(queue) }
    }

    /// Where the receiving task lies, for a prefetch.
    #[inline]
    pub fn receiver_address(&self) -> *const () {
        self.receiver.get().map_or(std::ptr::null(), Waker::data)
    }

    /// `None` if there was room.
    #[inline]
    #[must_use = "a sender must wait for room"]
    pub fn send(&self, item: T) -> Option<Admission> {
        let mut queue = lock(&self.queue);
        if queue.items.len() >= queue.capacity as usize {
            return Some(queue.block(item));
        }
        queue.items.push(item);
        let needs_wake = std::mem::take(&mut queue.needs_wake);
        drop(queue);
        if needs_wake && let Some(receiver) = self.receiver.get() {
            receiver.wake_by_ref();
        }
        None
    }

    /// Takes all items, and has the calling task woken when there are more. It must always be the same task.
    #[inline]
    pub fn take(&self, task: &Context) -> Items<T> {
        let receiver = self.receiver.get_or_init(|| task.waker().clone());
        let mut queue = lock(&self.queue);
        let items = std::mem::take(&mut queue.items);
        let was_full = items.len() >= queue.capacity as usize;
        if was_full {
            queue.admit_blocked();
        }
        let has_more = !queue.items.is_empty();
        queue.needs_wake = !has_more;
        drop(queue);
        if has_more {
            receiver.wake_by_ref();
        }
        items
    }
}

impl<T> Queue<T> {
    #[cold]
    fn block(&mut self, item: T) -> Admission {
        let (admit, admission) = oneshot::channel();
        self.blocked.push_back((item, admit));
        admission
    }

    #[cold]
    fn admit_blocked(&mut self) {
        while self.items.len() < self.capacity as usize
            && let Some((item, admit)) = self.blocked.pop_front()
        {
            self.items.push(item);
            // A sender stops waiting only as the emulation ends.
            _ = admit.send(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{
        sync::{
            Arc,
            atomic::{AtomicU32, Ordering::Relaxed},
        },
        task::Wake,
    };

    #[derive(Default)]
    struct WakeCount(AtomicU32);

    impl Wake for WakeCount {
        fn wake(self: Arc<Self>) {
            self.0.fetch_add(1, Relaxed);
        }
    }

    #[test]
    fn a_full_channel_lets_blocked_senders_in_as_they_came_and_never_above_its_capacity() {
        let task = Context::from_waker(Waker::noop());
        let channel = Channel::new(2);
        assert!(channel.send(1).is_none());
        assert!(channel.send(2).is_none());
        let mut admissions = [3, 4, 5].map(|item| channel.send(item).expect("it is full"));

        assert_eq!(channel.take(&task)[..], [1, 2]);
        assert_eq!(admissions.each_mut().map(|admission| admission.try_recv().is_ok()), [true, true, false]);
        assert!(channel.send(6).is_some());
        assert_eq!(channel.take(&task)[..], [3, 4]);
        assert_eq!(channel.take(&task)[..], [5, 6]);
        assert!(channel.take(&task).is_empty());
    }

    #[test]
    fn the_receiver_is_woken_once_for_each_take_that_leaves_or_is_followed_by_items() {
        let wakes = Arc::new(WakeCount::default());
        let waker = Waker::from(wakes.clone());
        let task = Context::from_waker(&waker);
        let channel = Channel::new(2);
        channel.take(&task);
        assert_eq!(wakes.0.load(Relaxed), 0);

        for item in 1..=3 {
            _ = channel.send(item);
        }
        assert_eq!(wakes.0.load(Relaxed), 1);
        channel.take(&task);
        assert_eq!(wakes.0.load(Relaxed), 2, "the blocked item is in now");
        channel.take(&task);
        assert_eq!(wakes.0.load(Relaxed), 2);
    }

    #[test]
    fn a_channel_of_pointers_takes_two_cache_lines() {
        assert!(size_of::<Channel<Option<Arc<u8>>>>() <= 256);
        #[cfg(target_os = "linux")]
        assert_eq!(size_of::<Channel<Option<Arc<u8>>>>(), 128);
    }
}
