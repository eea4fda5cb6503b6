//! Asks for memory before it is needed. In a large network most of a message's time is waiting for its recipient's.

const CACHE_LINE_BYTES: usize = 64;

/// How many items of a queue ahead to load. What says where an item lies is loaded at twice the distance.
pub const PREFETCH_DISTANCE: usize = 3;

/// Starts to load all of a `T` into the nearest cache. It has no other effect, whatever the address.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    let start = address.cast::<u8>();
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE_BYTES) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(offset));
    }
    if align_of::<T>() < CACHE_LINE_BYTES {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(size_of::<T>().saturating_sub(1)));
    }
}
