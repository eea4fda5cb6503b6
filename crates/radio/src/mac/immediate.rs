//! The MAC of links that never contend: it sends at once, and guards each frame with a checksum.

use crate::codec::Bytes;

/// The frame that carries this payload.
pub fn frame(mut payload: Bytes) -> Bytes {
    let checksum = crc32fast::hash(&payload);
    payload.extend_from_slice(&checksum.to_le_bytes());
    payload
}

/// The frame's payload; `None` if it is damaged.
pub fn payload(frame: &[u8]) -> Option<&[u8]> {
    let (payload, checksum) = frame.split_last_chunk()?;
    (crc32fast::hash(payload) == u32::from_le_bytes(*checksum)).then_some(payload)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_flipped_bit_is_caught() {
        let sent = frame(Bytes::from_slice(b"smoke"));
        assert_eq!(payload(&sent), Some(&b"smoke"[..]));
        for bit in 0..sent.len() * 8 {
            let mut damaged = sent.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(payload(&damaged), None);
        }
    }
}
