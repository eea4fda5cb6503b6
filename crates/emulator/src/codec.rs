//! Messages as frames. This is the only module that knows bincode, and nothing stored depends on it.

use bettinet_protocol::Moment;
use bettinet_topology::SensorId;
use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use serde::{Serialize, de::DeserializeOwned};
use smallvec::SmallVec;

/// The longest frame. With the link layer's header it fits the payload of one 802.15.4 packet.
pub const MAX_FRAME_BYTES: usize = 96;
/// Five numbers of at most five bytes each leave this much of a frame for a piece of a long message.
const PIECE_BYTES: usize = MAX_FRAME_BYTES - 25;
/// Bounds what a damaged length can make the decoder allocate.
const MAX_MESSAGE_BYTES: usize = 1 << 24;
const CONFIG: Configuration<LittleEndian, Varint, Limit<MAX_MESSAGE_BYTES>> =
    bincode::config::standard().with_limit();

pub type Bytes = SmallVec<[u8; MAX_FRAME_BYTES]>;

/// What every frame begins with, in the order that [`Frame::open`] reads.
#[inline]
fn frame_header(sent: Moment, pieces: u32) -> (u32, u32, u32) {
    (sent.tick, sent.slot, pieces)
}

/// Writes a message as one whole frame, if it fits. Returns the frame, and where the message begins in it.
#[inline]
pub fn encode_whole<'a>(
    sent: Moment,
    message: &impl Serialize,
    room: &'a mut [u8; MAX_FRAME_BYTES],
) -> Option<(&'a [u8], usize)> {
    let body = bincode::encode_into_slice(frame_header(sent, 1), room, CONFIG).ok()?;
    let length = bincode::serde::encode_into_slice(message, &mut room[body..], CONFIG).ok()?;
    Some((&room[..body + length], body))
}

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, String> {
    bincode::serde::encode_to_vec(value, CONFIG).map_err(|error| error.to_string())
}

/// Encodes a few numbers, or an enum of them, which cannot fail.
pub fn encode_header(header: &impl Serialize, out: &mut Bytes) {
    let mut room = [0; MAX_FRAME_BYTES];
    let length = bincode::serde::encode_into_slice(header, &mut room, CONFIG).expect("a header fits a frame");
    out.extend_from_slice(&room[..length]);
}

/// The value at the start of `bytes`, and the rest.
#[inline(always)]
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<(T, &[u8])> {
    // Not `.ok()?`, which calls the error's destructor on every path.
    match bincode::serde::decode_from_slice(bytes, CONFIG) {
        Ok((value, length)) => Some((value, &bytes[length..])),
        Err(_) => None,
    }
}

/// Starts a frame. `pieces` is 0 for a heartbeat, which carries only the sender's clock.
pub fn begin_frame(sent: Moment, pieces: u32, out: &mut Bytes) {
    encode_header(&frame_header(sent, pieces), out);
}

/// The frames of an encoded message that is too long for one.
pub fn split(sent: Moment, serial: u32, message: &[u8]) -> impl Iterator<Item = Bytes> {
    (0u32..).zip(message.chunks(PIECE_BYTES)).map(move |(index, piece)| {
        let mut frame = Bytes::new();
        begin_frame(sent, message.len().div_ceil(PIECE_BYTES) as u32, &mut frame);
        encode_header(&(serial, index), &mut frame);
        frame.extend_from_slice(piece);
        frame
    })
}

pub struct Frame<'a> {
    pub sent: Moment,
    pub pieces: u32,
    pub body: &'a [u8],
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        // Bincode writes a number below 251 as that one byte, and so nearly every header begins.
        let ([tick, slot, pieces], body) = match *bytes {
            [tick @ ..251, slot @ ..251, pieces @ ..251, ref body @ ..] => {
                ([tick.into(), slot.into(), pieces.into()], body)
            }
            _ => decode_long_header(bytes)?,
        };
        Some(Self { sent: Moment { tick, slot }, pieces, body })
    }
}

#[inline(never)]
fn decode_long_header(bytes: &[u8]) -> Option<([u32; 3], &[u8])> {
    decode(bytes)
}

/// Long messages of which some pieces have come.
#[derive(Default)]
pub struct Reassembly(Vec<Partial>);

struct Partial {
    key: (SensorId, u32),
    tick: u32,
    pieces: std::collections::BTreeMap<u32, Vec<u8>>,
}

impl Reassembly {
    /// Takes a piece, and returns the message if it was the last one missing.
    pub fn add(&mut self, from: SensorId, frame: &Frame) -> Option<Vec<u8>> {
        let ((serial, index), piece) = decode::<(u32, u32)>(frame.body)?;
        // Without retries some messages never complete.
        self.0.retain(|partial| frame.sent.tick.saturating_sub(partial.tick) < 8);
        let at = self.0.iter().position(|partial| partial.key == (from, serial)).unwrap_or_else(|| {
            self.0.push(Partial { key: (from, serial), tick: frame.sent.tick, pieces: Default::default() });
            self.0.len() - 1
        });
        self.0[at].pieces.insert(index, piece.to_vec());
        let is_whole = self.0[at].pieces.len() == frame.pieces as usize;
        is_whole.then(|| self.0.swap_remove(at).pieces.into_values().flatten().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_protocol::{census::CensusMessage, paper::PaperMessage};
    use rand::{Rng, SeedableRng};

    #[test]
    fn a_long_message_goes_as_short_frames_and_arrives_in_any_order() {
        let message: Vec<u8> = (0..=255).cycle().take(1000).collect();
        let latest = Moment { tick: u32::MAX, slot: u32::MAX };
        let mut frames: Vec<Bytes> = split(latest, u32::MAX, &message).collect();
        assert!(frames.iter().all(|frame| frame.len() <= MAX_FRAME_BYTES));
        frames.reverse();
        let mut reassembly = Reassembly::default();
        let whole = frames.iter().filter_map(|frame| reassembly.add(3, &Frame::open(frame)?));
        assert_eq!(whole.collect::<Vec<_>>(), [message]);
    }

    #[test]
    fn damaged_bytes_are_refused_or_decoded_without_a_panic() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut refused = 0;
        for _ in 0..20_000 {
            let byte = |_| [random.random(), random.random_range(0..5), 253][random.random_range(0..3)];
            let bytes: Vec<u8> = (0..24).map(byte).collect();
            refused += usize::from(decode::<CensusMessage>(&bytes).is_none());
            refused += usize::from(decode::<PaperMessage>(&bytes).is_none());
            Frame::open(&bytes).and_then(|frame| Reassembly::default().add(0, &frame));
        }
        assert!((1..40_000).contains(&refused));
    }
}
