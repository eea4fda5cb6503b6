//! Values as bytes, in bincode's format. No other module knows that format, and nothing stored depends on it.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use bincode::config::Configuration;
use serde::{Serialize, de::DeserializeOwned};
use smallvec::SmallVec;

const CONFIG: Configuration = bincode::config::standard();

/// A damaged length must not make the decoder ask for all memory.
const MOST_DECODED_BYTES: usize = 1 << 28;
/// From this number on, bincode takes several bytes.
const LEAST_LONG_NUMBER: u8 = 251;

/// Room for a packet without an allocation.
const INLINE_BYTES: usize = 96;

pub type Bytes = SmallVec<[u8; INLINE_BYTES]>;

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, String> {
    bincode::serde::encode_to_vec(value, CONFIG).map_err(|error| error.to_string())
}

/// How many bytes the value takes; 0 if it cannot be encoded.
#[inline]
pub fn length(value: &impl Serialize) -> usize {
    let mut counter = bincode::enc::write::SizeWriter::default();
    bincode::serde::encode_into_writer(value, &mut counter, CONFIG).map_or(0, |()| counter.bytes_written)
}

/// Returns the length, or `None` if the value does not fit.
#[inline(always)]
pub fn encode_into(value: &impl Serialize, room: &mut [u8]) -> Option<usize> {
    bincode::serde::encode_into_slice(value, room, CONFIG).ok()
}

/// The one byte that stands for a small number.
#[inline(always)]
pub fn single_byte(number: u32) -> Option<u8> {
    u8::try_from(number).ok().filter(|&byte| byte < LEAST_LONG_NUMBER)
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
    let config = CONFIG.with_limit::<MOST_DECODED_BYTES>();
    let (value, length) = bincode::serde::borrow_decode_from_slice(bytes, config).ok()?;
    Some((value, &bytes[length..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_byte_is_what_bincode_writes_for_that_number() {
        for number in 0..600u32 {
            let written = encode(&number).unwrap();
            assert_eq!(single_byte(number), (written.len() == 1).then_some(written[0]));
        }
    }

    #[test]
    fn a_length_beyond_the_bytes_is_refused() {
        let bytes = encode(&(1u64 << 60)).unwrap();
        assert_eq!(decode::<String>(&bytes), None);
        assert_eq!(decode::<Vec<u32>>(&bytes), None);
    }
}
