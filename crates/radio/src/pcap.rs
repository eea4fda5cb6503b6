//! Captures that Wireshark opens.
//!
//! Three kinds of block are all that is needed, so this does without a pcapng library and its build time.

use std::io::{self, Write};

const SECTION_HEADER_BLOCK: u32 = 0x0a0d_0d0a;
const INTERFACE_BLOCK: u32 = 1;
const ENHANCED_PACKET_BLOCK: u32 = 6;

const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
const LINKTYPE_IEEE802_15_4_WITHFCS: u32 = 195;

const END_OF_OPTIONS: u16 = 0;
const OPTION_COMMENT: u16 = 1;
const OPTION_TIME_RESOLUTION: u16 = 9;

/// Writes 802.15.4 frames, with their FCS, as pcapng.
pub struct PcapWriter<W> {
    output: W,
}

impl<W: Write> PcapWriter<W> {
    /// Each frame is one write, so `output` should be buffered.
    pub fn new(mut output: W) -> io::Result<Self> {
        // Version 1.0, and a section of unknown length.
        output.write_all(
            &Block::new(SECTION_HEADER_BLOCK, &[BYTE_ORDER_MAGIC, 1, u32::MAX, u32::MAX]).finish(),
        )?;
        // No frame is cut short, and times have nine decimals.
        let mut interface = Block::new(INTERFACE_BLOCK, &[LINKTYPE_IEEE802_15_4_WITHFCS, 0]);
        interface.add_option(OPTION_TIME_RESOLUTION, &[9]);
        output.write_all(&interface.finish())?;
        Ok(Self { output })
    }

    /// Adds the [bytes](crate::medium::AirFrame::bytes) of a frame that started at `nanoseconds`.
    pub fn write(&mut self, nanoseconds: u64, frame: &[u8], comment: &str) -> io::Result<()> {
        let length = frame.len() as u32;
        let interface = 0;
        let fields = [interface, (nanoseconds >> 32) as u32, nanoseconds as u32, length, length];
        let mut packet = Block::new(ENHANCED_PACKET_BLOCK, &fields);
        packet.add_padded(frame);
        packet
            .add_option(OPTION_COMMENT, &comment.as_bytes()[..comment.floor_char_boundary(u16::MAX.into())]);
        self.output.write_all(&packet.finish())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    pub fn into_inner(self) -> W {
        self.output
    }
}

/// A block's type and length, its fields and options, and its length again.
struct Block(Vec<u8>);

impl Block {
    fn new(block_type: u32, fields: &[u32]) -> Self {
        Self([block_type, 0].iter().chain(fields).flat_map(|field| field.to_le_bytes()).collect())
    }

    fn add_padded(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    fn add_option(&mut self, code: u16, value: &[u8]) {
        self.0.extend(code.to_le_bytes());
        self.0.extend((value.len() as u16).to_le_bytes());
        self.add_padded(value);
    }

    fn finish(mut self) -> Vec<u8> {
        self.add_option(END_OF_OPTIONS, &[]);
        let length = (self.0.len() as u32 + 4).to_le_bytes();
        self.0[4..8].copy_from_slice(&length);
        self.0.extend(length);
        self.0
    }
}
