use crate::sensor::Burst;

/// The simulator's bursts in flight. Places and buffers are used again, so sending allocates nothing.
#[derive(Default)]
pub struct BurstStore {
    /// Each burst, unless it is lent out, and the number of its deliveries that wait.
    places: Vec<(Option<Box<Burst>>, u32)>,
    free: Vec<u32>,
}

impl BurstStore {
    /// Where [`Self::store`] will put the next burst.
    #[inline]
    pub fn next_place(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.places.len() as u32)
    }

    /// Takes the burst's content, and leaves it empty.
    #[inline]
    pub fn store(&mut self, burst: &mut Box<Burst>, deliveries: u32) {
        if deliveries > 0 {
            let place = self.free.pop().map_or(self.places.len(), |place| place as usize);
            self.places.resize_with(self.places.len().max(place + 1), Default::default);
            let (stored, waiting) = &mut self.places[place];
            std::mem::swap(stored.get_or_insert_default(), burst);
            *waiting = deliveries;
        }
        burst.envelopes.clear();
        burst.bytes.clear();
    }

    #[inline]
    pub fn lend(&mut self, place: u32) -> Box<Burst> {
        self.places[place as usize].0.take().expect("a burst is kept until its last delivery")
    }

    /// Ends one delivery.
    #[inline]
    pub fn give_back(&mut self, place: u32, burst: Box<Burst>) {
        let (stored, waiting) = &mut self.places[place as usize];
        (*stored, *waiting) = (Some(burst), *waiting - 1);
        self.free.extend((*waiting == 0).then_some(place));
    }
}
