//! Keeps messages on disk from their acknowledgement until their reader has saved them, so that a kill loses none.
//!
//! Each is its serial number, its arrival in milliseconds, and its packet. Two files take turns, and one is
//! emptied once all in it has been saved.

use crate::error::Error;
use crate::inbox::Message;
use rumqttc::{Packet, Publish};
use std::{
    fs::{self, File},
    io::{self, Write},
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, SystemTime, UNIX_EPOCH},
};
use tokio_util::bytes::{Buf, BufMut, BytesMut};

pub const SPOOL_FILES: [&str; 2] = ["stream-spool-1.bin", "stream-spool-2.bin"];
const TURN_BYTES: usize = 1 << 20;

pub struct Spool {
    /// The one that is written comes first.
    files: [File; 2],
    /// The serial number of the last message in each.
    last_serials: [u64; 2],
    written: usize,
    unwritten: BytesMut,
    /// The reader has saved all messages up to this serial number.
    pub(crate) saved: Arc<AtomicU64>,
}

impl Spool {
    pub fn create(folder: &Path) -> Result<Self, Error> {
        let [first, second] = SPOOL_FILES.map(|name| {
            let path = folder.join(name);
            let file = File::options().append(true).create_new(true).open(&path);
            file.map_err(|error| {
                Error(format!("{}: cannot be written: {error}; check the folder's rights", path.display()))
            })
        });
        let files = [first?, second?];
        Ok(Self {
            files,
            last_serials: [0; 2],
            written: 0,
            unwritten: BytesMut::new(),
            saved: Arc::default(),
        })
    }

    /// The messages in `folder` whose serial number is above `saved`, in their order.
    pub fn read(folder: &Path, saved: u64, longest_payload: usize) -> Vec<Message> {
        let mut messages = Vec::new();
        for name in SPOOL_FILES {
            // What cannot be read shows as a gap in the packet ids.
            let mut bytes = BytesMut::from(&fs::read(folder.join(name)).unwrap_or_default()[..]);
            let all = std::iter::from_fn(|| take_message(&mut bytes, longest_payload));
            messages.extend(all.filter(|message| message.serial > saved));
        }
        messages.sort_by_key(|message| message.serial);
        messages
    }

    pub fn remove(folder: &Path) {
        for name in SPOOL_FILES {
            _ = fs::remove_file(folder.join(name));
        }
    }

    pub(crate) fn add(&mut self, publish: &Publish, serial: u64, arrival: SystemTime) {
        self.unwritten.put_u64(serial);
        self.unwritten.put_u64(arrival.duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as u64);
        // It has just been decoded, so it can be encoded.
        _ = publish.write(&mut self.unwritten);
        self.last_serials[0] = serial;
    }

    /// Before the messages that were added are acknowledged.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        let bytes = self.unwritten.split();
        self.files[0].write_all(&bytes)?;
        self.written += bytes.len();
        if self.written > TURN_BYTES && self.last_serials[1] <= self.saved.load(Ordering::SeqCst) {
            self.files.swap(0, 1);
            self.last_serials.swap(0, 1);
            self.written = 0;
            self.files[0].set_len(0)?;
        }
        Ok(())
    }
}

/// `None` at the end, or where a kill has cut a message short.
fn take_message(bytes: &mut BytesMut, longest_payload: usize) -> Option<Message> {
    let serial = bytes.try_get_u64().ok()?;
    let arrival = UNIX_EPOCH.checked_add(Duration::from_millis(bytes.try_get_u64().ok()?))?;
    let length = bytes.len();
    let Ok(Packet::Publish(publish)) = Packet::read(bytes, length) else { return None };
    Some(Message::new(&publish, serial, arrival, longest_payload))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rumqttc::QoS;

    #[test]
    fn what_is_unsaved_stays_and_what_is_saved_frees_its_room() {
        let folder = tempfile::tempdir().unwrap();
        let mut spool = Spool::create(folder.path()).unwrap();
        let publish = Publish::new("air", QoS::AtMostOnce, vec![7; TURN_BYTES / 4]);
        for serial in 1..=40 {
            spool.add(&publish, serial, UNIX_EPOCH);
            spool.flush().unwrap();
            spool.saved.store(serial.min(25), Ordering::SeqCst);
        }
        spool.files[0].write_all(&[0; 17]).unwrap();
        let serials = |saved| {
            Vec::from_iter(Spool::read(folder.path(), saved, TURN_BYTES).iter().map(|message| message.serial))
        };
        assert_eq!(serials(25), Vec::from_iter(26..=40));
        assert!(serials(0)[0] > 20);
    }
}
