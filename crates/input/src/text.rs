//! The one place where bytes become text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding that a file's first bytes show.
pub(crate) fn marked_encoding(head: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(head).map(|(encoding, _)| encoding).or(match head {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// Whether a chunk of the file that starts with `head` holds a NUL, which no text does.
pub(crate) fn holds_nul(head: &[u8], chunk: &[u8]) -> bool {
    match marked_encoding(head) {
        Some(encoding) if encoding != UTF_8 => chunk.as_chunks().0.contains(&[0, 0]),
        _ => chunk.contains(&0),
    }
}

/// The text with `\n` line ends, whatever its encoding was.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    with_plain_lines(match marked_encoding(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|not_utf8| WINDOWS_1252.decode(not_utf8.as_bytes()).0.into_owned()),
    })
}

/// Drops byte-order marks and DOS end-of-file marks, which joined files hold anywhere, and ends lines with `\n`.
pub fn with_plain_lines(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    let changes =
        [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\n\x1a", "\n"), ("\x1a", "\n")];
    for (odd, plain) in changes {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    text
}
