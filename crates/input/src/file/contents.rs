//! One file, on disk or in a zip archive, and its unpacked bytes.

use super::signature::{Format, HEAD_BYTES};
use crate::error::{Error, Result};
use crate::{limits, text};
use flate2::read::MultiGzDecoder;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use zip::ZipArchive;

pub(super) type Archive = Rc<RefCell<ZipArchive<BufReader<File>>>>;

const CHUNK_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub(crate) struct InputFile {
    /// As messages name it.
    pub name: String,
    /// On disk, or within the archive.
    pub(super) path: PathBuf,
    pub(super) archive: Option<Archive>,
    /// The sheet that the user asked for, as in `book.xlsx#Sites`.
    pub sheet: Option<String>,
}

/// A file's text with `\n` line ends, whatever its encoding was.
pub fn read_text(path: &Path) -> Result<String> {
    InputFile::on_disk(path).read_text()
}

impl InputFile {
    pub(super) fn on_disk(path: &Path) -> Self {
        Self { name: path.display().to_string(), path: path.into(), archive: None, sheet: None }
    }

    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::at(&self.name, problem)
    }

    /// The path without a closing `.gz`.
    fn unpacked_path(&self) -> PathBuf {
        let is_gzip = self.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
        if is_gzip { self.path.with_extension("") } else { self.path.clone() }
    }

    /// In lower case.
    pub fn ending(&self) -> String {
        self.unpacked_path().extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The name without its folder and ending. What follows a point is no ending if it starts with a digit.
    pub fn stem(&self) -> String {
        let path = self.unpacked_path();
        let has_ending = self.ending().starts_with(char::is_alphabetic);
        let stem = if has_ending { path.file_stem() } else { path.file_name() };
        stem.unwrap_or_default().to_string_lossy().into()
    }

    pub fn is_at(&self, other: &Path) -> bool {
        let same_on_disk =
            || self.path.canonicalize().is_ok_and(|own| other.canonicalize().ok() == Some(own));
        Path::new(&self.name) == other || self.archive.is_none() && same_on_disk()
    }

    /// The file beside this one with `ending` in place of its own, or after it.
    pub fn sidecar(&self, ending: &str) -> Option<Self> {
        let own = self.unpacked_path();
        for ending in [ending.to_string(), ending.to_uppercase()] {
            for path in [own.with_added_extension(&ending), own.with_extension(&ending)] {
                let text = path.to_string_lossy();
                let exists = match &self.archive {
                    Some(archive) => archive.borrow().index_for_name(&text).is_some(),
                    None => path.is_file(),
                };
                if exists {
                    let folder = self.name.strip_suffix(&*self.path.to_string_lossy()).unwrap_or_default();
                    return Some(Self { name: format!("{folder}{text}"), path, ..self.clone() });
                }
            }
        }
        None
    }

    /// The format once unpacked; `None` if it cannot be told without using the file up, as with a pipe.
    pub fn peek(&self) -> Option<Format> {
        if !self.can_be_read_twice() {
            return None;
        }
        self.with_reader(|reader, _| self.take(reader, HEAD_BYTES)).ok().map(|head| Format::of(&head))
    }

    fn can_be_read_twice(&self) -> bool {
        self.archive.is_some() || self.path.is_file()
    }

    pub fn read_text(&self) -> Result<String> {
        self.read(&[Format::Text]).map(|(_, bytes)| text::decode(bytes))
    }

    /// The unpacked bytes. A file that is none of `wanted`, or is too large, is refused before they are kept.
    pub fn read(&self, wanted: &[Format]) -> Result<(Format, Vec<u8>)> {
        let first_try = self.with_reader(|reader, is_packed| {
            let (format, head) = self.read_head(reader, wanted)?;
            // A pipe cannot be read twice, so its size shows only as it is kept.
            if is_packed && self.can_be_read_twice() {
                let size = io::copy(&mut reader.take(limits::FILE_BYTES), &mut io::sink());
                self.check_size(size.map_err(|cause| self.damaged(cause))? + head.len() as u64, true)?;
                return Ok(None);
            }
            self.read_rest(reader, format, head).map(Some)
        })?;
        match first_try {
            Some(contents) => Ok(contents),
            None => self.with_reader(|reader, _| {
                let (format, head) = self.read_head(reader, wanted)?;
                self.read_rest(reader, format, head)
            }),
        }
    }

    /// Gives `read` the unpacked bytes, and whether they were packed.
    fn with_reader<T>(&self, read: impl FnOnce(&mut dyn Read, bool) -> Result<T>) -> Result<T> {
        let mut archive = self.archive.as_ref().map(|archive| archive.borrow_mut());
        let mut stored: Box<dyn Read> = match &mut archive {
            Some(archive) => {
                let member = archive.by_name(&self.path.to_string_lossy()).map_err(|cause| {
                    self.error(format!(
                        "cannot be unpacked: {cause}; unpack the archive with another program"
                    ))
                })?;
                self.check_size(member.size(), false)?;
                Box::new(member)
            }
            None => {
                let unreadable = |cause| self.error(format!("cannot be read: {cause}; check the path"));
                let file = File::open(&self.path).map_err(unreadable)?;
                self.check_size(file.metadata().map_err(unreadable)?.len(), false)?;
                Box::new(file)
            }
        };
        let head = self.take(&mut stored, HEAD_BYTES)?;
        let is_gzip = Format::of(&head) == Format::Gzip;
        let mut stored = Cursor::new(head).chain(stored);
        if is_gzip {
            read(&mut MultiGzDecoder::new(stored), true)
        } else {
            read(&mut stored, self.archive.is_some())
        }
    }

    fn read_head(&self, reader: &mut dyn Read, wanted: &[Format]) -> Result<(Format, Vec<u8>)> {
        let head = self.take(reader, HEAD_BYTES)?;
        let format = Format::of(&head);
        if !wanted.contains(&format) {
            return Err(self.error(format.refusal()));
        }
        self.check_text(format, &head, &head)?;
        Ok((format, head))
    }

    fn read_rest(
        &self,
        reader: &mut dyn Read,
        format: Format,
        mut bytes: Vec<u8>,
    ) -> Result<(Format, Vec<u8>)> {
        loop {
            let chunk = self.take(reader, CHUNK_BYTES)?;
            if chunk.is_empty() {
                return Ok((format, bytes));
            }
            self.check_text(format, &bytes, &chunk)?;
            self.check_size((bytes.len() + chunk.len()) as u64, true)?;
            bytes.extend(chunk);
        }
    }

    fn take(&self, reader: &mut dyn Read, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        reader.take(count).read_to_end(&mut bytes).map_err(|cause| self.damaged(cause))?;
        Ok(bytes)
    }

    fn damaged(&self, cause: io::Error) -> Error {
        self.error(format!("cannot be read: {cause}; check the path, or download it again"))
    }

    fn check_text(&self, format: Format, head: &[u8], chunk: &[u8]) -> Result<()> {
        if format == Format::Text && text::holds_nul(head, chunk) {
            return Err(
                self.error("is not a text file, nor in another format that is read; save it as UTF-8 text")
            );
        }
        Ok(())
    }

    fn check_size(&self, bytes: u64, is_so_far: bool) -> Result<()> {
        let what = if is_so_far { "bytes or more, once unpacked," } else { "bytes" };
        limits::check(bytes as f64, limits::FILE_BYTES, what, "cut the file to the area and time of interest")
            .map_err(|error| self.error(error))
    }
}
