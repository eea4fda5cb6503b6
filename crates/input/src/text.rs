//! The one place where users' files become text.

use crate::error::{Error, Result};
use crate::limits;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{fs::File, io::Read, path::Path};

/// A file's text with `\n` line ends, whatever its encoding was.
pub fn read(path: &Path) -> Result<String> {
    decode(read_bytes(path)?).map_err(|problem| Error::at(path.display(), problem))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::at(path.display(), format!("cannot be read: {cause}; check the path"));
    let check_size = |bytes: u64| {
        limits::check(
            bytes as f64,
            limits::FILE_BYTES,
            "bytes",
            "cut the file to the area and time of interest",
        )
        .map_err(|error| Error::at(path.display(), error))
    };
    let file = File::open(path).map_err(unreadable)?;
    check_size(file.metadata().map_err(unreadable)?.len())?;
    let mut bytes = Vec::new();
    // A pipe has no size to check in advance.
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    match bytes[..] {
        [b'P', b'K', 3, 4, ..] => return Err("is a zip archive or a workbook; unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err("is an Excel workbook; save it as CSV"),
        [0x1f, 0x8b, ..] => return Err("is compressed with gzip; unpack it first"),
        _ => {}
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    });
    let text = match marked {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|not_utf8| WINDOWS_1252.decode(not_utf8.as_bytes()).0.into_owned()),
    };
    if text.contains('\0') {
        return Err("is not a text file; save it as UTF-8 text");
    }
    Ok(with_plain_lines(text))
}

/// Drops byte-order marks and the DOS end-of-file mark, and ends lines with `\n`.
pub fn with_plain_lines(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    for (odd, plain) in [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    text
}
