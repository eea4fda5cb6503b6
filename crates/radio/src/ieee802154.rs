//! The bytes of IEEE 802.15.4 data and acknowledgement frames.

use bettinet_topology::SensorId;
use std::ops::RangeInclusive;

/// What is left of a 127-byte frame beside a header with short addresses and the FCS.
pub const MAX_PAYLOAD: usize = 116;

/// An acknowledgement on the air, with the 6 bytes of the physical layer.
pub const ACK_BYTES: u64 = 11;

/// A payload of two bytes or more that starts with one of these is not taken for 6LoWPAN, Zigbee or Lightweight Mesh.
pub const FOREIGN_DISPATCH: RangeInclusive<u8> = 0x10..=0x3f;

// The frame control field.
const TYPE_DATA: u16 = 1;
const TYPE_ACK: u16 = 2;
const FRAME_PENDING: u16 = 1 << 4;
const ACK_REQUEST: u16 = 1 << 5;
const PAN_ID_COMPRESSION: u16 = 1 << 6;
const SHORT_DESTINATION: u16 = 2 << 10;
const VERSION_2006: u16 = 1 << 12;
const SHORT_SOURCE: u16 = 2 << 14;

const BROADCAST_ADDRESS: u16 = 0xffff;
/// The two highest short addresses are reserved.
const ADDRESSES_PER_PAN: u32 = 0xfffe;

/// A sensor's id, wrapped round in networks that have more sensors than there are addresses.
fn short_address(sensor: SensorId) -> u16 {
    (sensor % ADDRESSES_PER_PAN) as u16
}

/// 1, and one more each time that the addresses wrap round.
fn pan_id(sensor: SensorId) -> u16 {
    (1 + sensor / ADDRESSES_PER_PAN) as u16
}

pub(crate) fn data(
    from: SensorId,
    to: Option<SensorId>,
    sequence: u8,
    pending: bool,
    payload: &[u8],
) -> Vec<u8> {
    let mut control = TYPE_DATA | PAN_ID_COMPRESSION | SHORT_DESTINATION | VERSION_2006 | SHORT_SOURCE;
    if to.is_some() {
        control |= ACK_REQUEST;
    }
    if pending {
        control |= FRAME_PENDING;
    }
    let mut frame = control.to_le_bytes().to_vec();
    frame.push(sequence);
    frame.extend(pan_id(from).to_le_bytes());
    frame.extend(to.map_or(BROADCAST_ADDRESS, short_address).to_le_bytes());
    frame.extend(short_address(from).to_le_bytes());
    frame.extend(payload);
    with_fcs(frame)
}

pub(crate) fn ack(sequence: u8) -> Vec<u8> {
    let mut frame = TYPE_ACK.to_le_bytes().to_vec();
    frame.push(sequence);
    with_fcs(frame)
}

/// Appends the ITU-T CRC-16, which takes the least significant bit first.
fn with_fcs(mut frame: Vec<u8>) -> Vec<u8> {
    let mut crc = 0u16;
    for &byte in &frame {
        crc ^= u16::from(byte);
        for _ in 0..8 {
            crc = if crc & 1 == 1 { (crc >> 1) ^ 0x8408 } else { crc >> 1 };
        }
    }
    frame.extend(crc.to_le_bytes());
    frame
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fcs_has_the_check_value_of_crc_16_kermit() {
        assert_eq!(with_fcs(b"123456789".to_vec())[9..], 0x2189u16.to_le_bytes());
    }

    #[test]
    fn the_longest_payload_fills_a_frame() {
        assert_eq!(data(0, Some(1), 0, false, &[0; MAX_PAYLOAD]).len(), 127);
        assert_eq!(ack(0).len() as u64 + 6, ACK_BYTES);
    }

    #[test]
    fn no_sensor_gets_a_reserved_address() {
        let frame = data(0xfffe, Some(0xffff), 9, false, &[]);
        assert_eq!(frame[..9], [0x61, 0x98, 9, 2, 0, 1, 0, 0, 0]);
    }
}
