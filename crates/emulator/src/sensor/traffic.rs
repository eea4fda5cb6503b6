use bettinet_record::Load;

/// One sensor's frames. Init is costed on its own, so it is not in here.
#[derive(Default)]
pub struct Traffic {
    pub received: u64,
    pub received_bytes: u64,
    pub sent: u64,
    pub sent_bytes: u64,
    pub transmissions: u64,
}

impl Traffic {
    /// Adds these figures to what the interface has counted.
    pub fn complete(&self, mut load: Load) -> Load {
        load.sent = self.sent;
        load.sent_bytes = self.sent_bytes;
        load.received = self.received;
        load.received_bytes = self.received_bytes;
        load.transmissions = self.transmissions;
        load
    }
}
