use crate::{engine::prefetch::prefetch, sensor::TxBatch};

/// The simulator's batches in flight. Entries and buffers are used again, so sending allocates nothing.
#[derive(Default)]
pub struct BatchPool {
    entries: Vec<PoolEntry>,
    free: Vec<u32>,
}

#[derive(Default)]
struct PoolEntry {
    /// `None` while it is checked out.
    batch: Option<Box<TxBatch>>,
    deliveries_left: u32,
}

impl BatchPool {
    /// Where [`Self::store`] will put the next batch.
    #[inline]
    pub fn next_index(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.entries.len() as u32)
    }

    /// Takes the batch's content, and leaves it empty.
    #[inline(always)]
    pub fn store(&mut self, batch: &mut Box<TxBatch>, deliveries: u32) {
        if deliveries > 0 {
            let index = self.next_index() as usize;
            if self.free.pop().is_none() {
                self.entries.push(PoolEntry::default());
            }
            let entry = &mut self.entries[index];
            std::mem::swap(entry.batch.get_or_insert_default(), batch);
            entry.deliveries_left = deliveries;
            if let Some(next_buffer) = self.free.last().and_then(|&next| self.get(next)) {
                prefetch(next_buffer);
            }
        }
        batch.envelopes.clear();
        batch.bytes.clear();
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&TxBatch> {
        self.entries[index as usize].batch.as_deref()
    }

    #[inline]
    pub fn check_out(&mut self, index: u32) -> Box<TxBatch> {
        self.entries[index as usize].batch.take().expect("a batch is kept until its last delivery")
    }

    /// Ends one delivery.
    #[inline(always)]
    pub fn check_in(&mut self, index: u32, batch: Box<TxBatch>) {
        let entry = &mut self.entries[index as usize];
        entry.batch = Some(batch);
        entry.deliveries_left -= 1;
        if entry.deliveries_left == 0 {
            self.free.push(index);
        }
    }
}
