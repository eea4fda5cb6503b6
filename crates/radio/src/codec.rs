//! Values as bytes. This is the only module that knows bincode, and nothing stored depends on it.

use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use serde::{Serialize, de::DeserializeOwned};
use smallvec::SmallVec;

/// Bounds what a damaged length can make the decoder allocate.
const MAX_MESSAGE_BYTES: usize = 1 << 24;
const CONFIG: Configuration<LittleEndian, Varint, Limit<MAX_MESSAGE_BYTES>> =
    bincode::config::standard().with_limit();

/// Room for a packet without an allocation.
const INLINE_BYTES: usize = 96;

pub type Bytes = SmallVec<[u8; INLINE_BYTES]>;

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, String> {
    bincode::serde::encode_to_vec(value, CONFIG).map_err(|error| error.to_string())
}

/// Returns the length, or `None` if the value does not fit.
#[inline(always)]
pub fn encode_into(value: &impl Serialize, room: &mut [u8]) -> Option<usize> {
    bincode::serde::encode_into_slice(value, room, CONFIG).ok()
}

/// Appends a few numbers, or an enum of them, which cannot fail.
pub fn append_header(header: &impl Serialize, out: &mut Bytes) {
    let mut room = [0; INLINE_BYTES];
    let length = encode_into(header, &mut room).expect("a header is short");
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

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_protocol::{census::CensusMessage, paper::PaperMessage};
    use rand::{Rng, SeedableRng};

    #[test]
    fn damaged_bytes_are_refused_or_decoded_without_a_panic() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut refused = 0;
        for _ in 0..20_000 {
            let byte = |_| [random.random(), random.random_range(0..5), 253][random.random_range(0..3)];
            let bytes: Vec<u8> = (0..24).map(byte).collect();
            refused += usize::from(decode::<CensusMessage>(&bytes).is_none());
            refused += usize::from(decode::<PaperMessage>(&bytes).is_none());
        }
        assert!((1..40_000).contains(&refused));
    }
}
