//! Cuts bytes into lines as they come.

use crate::{limits, text};
use encoding_rs::{Decoder, UTF_8};
use std::collections::VecDeque;

/// Enough to tell the encoding.
const HEAD_BYTES: usize = 4;

#[derive(Debug, PartialEq)]
pub struct Line {
    /// From 1.
    pub number: u64,
    /// `None` if it is over [`limits::MESSAGE_BYTES`].
    pub text: Option<String>,
}

/// Takes any encoding and line end that a file may have.
#[derive(Default)]
pub struct LineSplitter {
    head: Vec<u8>,
    has_begun: bool,
    utf16: Option<Decoder>,
    line: Vec<u8>,
    is_oversized: bool,
    follows_return: bool,
    count: u64,
    lines: VecDeque<Line>,
}

impl LineSplitter {
    pub fn push(&mut self, bytes: &[u8]) {
        if self.has_begun {
            return self.decode(bytes);
        }
        self.head.extend(bytes);
        if self.head.len() >= HEAD_BYTES {
            self.begin();
        }
    }

    /// The last line needs no line end.
    pub fn end(&mut self) {
        if !self.has_begun {
            self.begin();
        }
        self.end_line();
    }

    /// Blank lines are left out.
    pub fn next_line(&mut self) -> Option<Line> {
        self.lines.pop_front()
    }

    fn begin(&mut self) {
        let head = std::mem::take(&mut self.head);
        self.has_begun = true;
        self.utf16 =
            text::marked_encoding(&head).filter(|&found| found != UTF_8).map(|found| found.new_decoder());
        self.decode(&head);
    }

    fn decode(&mut self, bytes: &[u8]) {
        let Some(decoder) = &mut self.utf16 else { return self.split(bytes) };
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
        _ = decoder.decode_to_string(bytes, &mut text, false);
        self.split(text.as_bytes());
    }

    fn split(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match byte {
                b'\n' if self.follows_return => {}
                b'\n' | b'\r' => self.end_line(),
                _ if self.line.len() < limits::MESSAGE_BYTES => self.line.push(byte),
                _ => self.is_oversized = true,
            }
            self.follows_return = byte == b'\r';
        }
    }

    fn end_line(&mut self) {
        self.count += 1;
        let bytes = std::mem::take(&mut self.line);
        let text = (!self.is_oversized).then(|| text::decode(bytes).replace('\n', ""));
        self.is_oversized = false;
        if text.as_ref().is_none_or(|text| !text.trim().is_empty()) {
            self.lines.push_back(Line { number: self.count, text });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn byte_by_byte(bytes: &[u8]) -> Vec<(u64, Option<String>)> {
        let mut splitter = LineSplitter::default();
        for byte in bytes.chunks(1) {
            splitter.push(byte);
        }
        splitter.end();
        std::iter::from_fn(|| splitter.next_line()).map(|line| (line.number, line.text)).collect()
    }

    #[test]
    fn encodings_and_line_ends_give_the_same_lines() {
        let expected = [(1, Some("1,Köln".into())), (3, Some("2,b".into()))];
        let utf16: Vec<u8> = "\u{feff}1,Köln\r\n\r\n2,b".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(byte_by_byte("\u{feff}1,Köln\n\n2,b\n".as_bytes()), expected);
        assert_eq!(byte_by_byte(b"1,K\xf6ln\r\r2,b\r\x1a"), expected);
        assert_eq!(byte_by_byte(&utf16), expected);
    }

    #[test]
    fn an_oversized_line_costs_only_itself() {
        let text = format!("{}\nnext\n", "x".repeat(limits::MESSAGE_BYTES + 1));
        assert_eq!(byte_by_byte(text.as_bytes()), [(1, None), (2, Some("next".into()))]);
    }
}
