//! The MAC of links that never contend. It sends at once, guards each frame with a checksum, and repeats it until
//! it is acknowledged, as 802.15.4 does. Any number of frames may be on their way.
//!
//! A frame is one byte for its type, a sequence number, the payload and a CRC-32.

use super::transceiver::{FrameKind, TxStatus};
use crate::{Bytes, Micros};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// It waits one round trip for the first, two for the second and four for the last, which outlasts any delay.
pub const TRIES: u32 = 3;

const DATA: u8 = 0;
const ACK: u8 = 1;

/// `T` is what the caller knows a request by.
#[derive(Debug, PartialEq)]
pub enum Output<T> {
    /// An acknowledgement belongs to no request.
    Transmit {
        neighbour_index: usize,
        frame: Bytes,
        kind: FrameKind,
        tag: Option<T>,
    },
    Confirm(T, TxStatus),
}

struct Unacknowledged<T> {
    neighbour_index: usize,
    frame: Bytes,
    tag: T,
    tries: u32,
    due: Micros,
}

/// After each call, drain [`Self::next_output`].
pub struct PointToPointMac<T> {
    /// `None` turns acknowledgements off.
    round_trip: Option<Micros>,
    next_number: u32,
    unacknowledged: BTreeMap<u32, Unacknowledged<T>>,
    deadlines: BTreeSet<(Micros, u32)>,
    outputs: VecDeque<Output<T>>,
}

fn frame(kind: u8, number: u32, payload: &[u8]) -> Bytes {
    let mut frame = Bytes::from_slice(&[kind]);
    frame.extend_from_slice(&number.to_le_bytes());
    frame.extend_from_slice(payload);
    let checksum = crc32fast::hash(&frame);
    frame.extend_from_slice(&checksum.to_le_bytes());
    frame
}

/// Its type, number and payload; `None` if it is damaged.
fn parse(frame: &[u8]) -> Option<(u8, u32, &[u8])> {
    let (checked, checksum) = frame.split_last_chunk()?;
    let (&kind, rest) = checked.split_first()?;
    let (number, payload) = rest.split_first_chunk()?;
    (crc32fast::hash(checked) == u32::from_le_bytes(*checksum)).then_some((
        kind,
        u32::from_le_bytes(*number),
        payload,
    ))
}

pub fn is_ack(frame: &[u8]) -> bool {
    frame.first() == Some(&ACK)
}

impl<T: Copy> PointToPointMac<T> {
    pub fn new(round_trip: Option<Micros>) -> Self {
        Self {
            round_trip,
            next_number: 0,
            unacknowledged: BTreeMap::new(),
            deadlines: BTreeSet::new(),
            outputs: VecDeque::new(),
        }
    }

    /// Drops every request. Numbers go on, so that a late acknowledgement matches no new frame.
    pub fn reset(&mut self) {
        *self = Self { next_number: self.next_number, ..Self::new(self.round_trip) };
    }

    pub fn send(&mut self, neighbour_index: usize, payload: &[u8], tag: T, now: Micros) {
        let number = self.next_number;
        self.next_number = number.wrapping_add(1);
        let frame = frame(DATA, number, payload);
        self.transmit(number, Unacknowledged { neighbour_index, frame, tag, tries: 0, due: now }, now);
    }

    fn transmit(&mut self, number: u32, mut request: Unacknowledged<T>, now: Micros) {
        let Unacknowledged { neighbour_index, tag, tries, .. } = request;
        let kind = if tries == 0 { FrameKind::Data } else { FrameKind::Retry };
        self.outputs.push_back(Output::Transmit {
            neighbour_index,
            frame: request.frame.clone(),
            kind,
            tag: Some(tag),
        });
        let Some(round_trip) = self.round_trip else {
            return self.outputs.push_back(Output::Confirm(tag, TxStatus::Success));
        };
        request.due = now + (round_trip << tries);
        request.tries += 1;
        self.deadlines.insert((request.due, number));
        self.unacknowledged.insert(number, request);
    }

    fn take(&mut self, number: u32) -> Option<Unacknowledged<T>> {
        let request = self.unacknowledged.remove(&number)?;
        self.deadlines.remove(&(request.due, number));
        Some(request)
    }

    /// Returns the payload for the layer above, if the frame has one and is whole.
    pub fn handle_frame<'a>(&mut self, neighbour_index: usize, received: &'a [u8]) -> Option<&'a [u8]> {
        let (kind, number, payload) = parse(received)?;
        if kind == ACK {
            let request = self.take(number)?;
            self.outputs.push_back(Output::Confirm(request.tag, TxStatus::Success));
            return None;
        }
        if self.round_trip.is_some() {
            let frame = frame(ACK, number, &[]);
            self.outputs.push_back(Output::Transmit {
                neighbour_index,
                frame,
                kind: FrameKind::Ack,
                tag: None,
            });
        }
        Some(payload)
    }

    pub fn next_timeout(&self) -> Option<Micros> {
        self.deadlines.first().map(|&(due, _)| due)
    }

    pub fn handle_timeout(&mut self, now: Micros) {
        while let Some(&(_, number)) = self.deadlines.first().filter(|&&(due, _)| due <= now)
            && let Some(request) = self.take(number)
        {
            if request.tries < TRIES {
                self.transmit(number, request, now);
            } else {
                self.outputs.push_back(Output::Confirm(request.tag, TxStatus::NoAck));
            }
        }
    }

    pub fn next_output(&mut self) -> Option<Output<T>> {
        let output = self.outputs.pop_front();
        if output.is_none() && self.unacknowledged.is_empty() {
            // Emptied collections keep over a KiB, and most sensors are idle most of the time.
            self.reset();
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn next_frame(mac: &mut PointToPointMac<char>) -> Bytes {
        let Some(Output::Transmit { frame, .. }) = mac.next_output() else { panic!("nothing to send") };
        frame
    }

    #[test]
    fn a_frame_is_tried_after_one_and_three_round_trips_and_given_up_after_seven() {
        let mut mac = PointToPointMac::new(Some(10));
        mac.send(0, b"smoke", 'a', 0);
        let first = next_frame(&mut mac);
        for due in [10, 30] {
            assert_eq!(mac.next_timeout(), Some(due));
            mac.handle_timeout(due);
            assert_eq!(next_frame(&mut mac), first);
        }
        assert_eq!(mac.next_timeout(), Some(70));
        mac.handle_timeout(70);
        assert_eq!(mac.next_output(), Some(Output::Confirm('a', TxStatus::NoAck)));
    }

    #[test]
    fn an_acknowledgement_confirms_its_own_frame_and_none_of_a_later_life() {
        let [mut sender, mut receiver] = [(); 2].map(|()| PointToPointMac::new(Some(10)));
        sender.send(0, b"smoke", 'a', 0);
        assert_eq!(receiver.handle_frame(0, &next_frame(&mut sender)), Some(&b"smoke"[..]));
        let ack = next_frame(&mut receiver);
        assert_eq!(sender.handle_frame(0, &ack), None);
        assert_eq!(sender.next_output(), Some(Output::Confirm('a', TxStatus::Success)));

        sender.reset();
        sender.send(0, b"fire", 'b', 0);
        next_frame(&mut sender);
        sender.handle_frame(0, &ack);
        assert_eq!(sender.next_output(), None);
    }

    #[test]
    fn any_flipped_bit_is_caught() {
        let sent = frame(DATA, 7, b"smoke");
        assert_eq!(parse(&sent), Some((DATA, 7, &b"smoke"[..])));
        for bit in 0..sent.len() * 8 {
            let mut damaged = sent.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(parse(&damaged), None);
        }
    }
}
