//! A file that takes its place only when it is whole.

use crate::RecordError;
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// Writes a whole file so that a kill or a full disk cannot spoil what is there.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), RecordError> {
    let mut file = AtomicFile::create(path)?;
    file.append(write)?;
    file.finish()?;
    Ok(())
}

/// Dropped unfinished, it leaves what was at its path as it was.
pub struct AtomicFile {
    path: PathBuf,
    temporary: PathBuf,
    file: BufWriter<File>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self, RecordError> {
        // Renaming would put a file in the place of a folder, pipe or device.
        if path.exists() && !path.is_file() {
            return Err(RecordError::new(path, "is not a plain file; give `--out` another name"));
        }
        let temporary = path.with_added_extension("part");
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        let file = folder.and_then(|()| File::create(&temporary));
        let file = BufWriter::new(file.map_err(|error| RecordError::unwritable(path, error))?);
        Ok(Self { path: path.to_owned(), temporary, file })
    }

    /// Runs `write`, and names the file in its error.
    pub fn append(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), RecordError> {
        write(&mut self.file).map_err(|error| RecordError::unwritable(&self.path, error))
    }

    pub fn finish(mut self) -> Result<PathBuf, RecordError> {
        self.append(Write::flush)?;
        fs::rename(&self.temporary, &self.path)
            .map_err(|error| RecordError::unwritable(&self.path, error))?;
        Ok(self.path.clone())
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.temporary);
    }
}
