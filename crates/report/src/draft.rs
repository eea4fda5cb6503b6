//! A file that takes its place only when it is whole.

use bettinet_record::RecordError;
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// Dropped unfinished, it leaves what was at its path as it was.
pub struct Draft {
    path: PathBuf,
    beside: PathBuf,
    file: BufWriter<File>,
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self, RecordError> {
        // Renaming would put a file in the place of a folder, pipe or device.
        if path.exists() && !path.is_file() {
            return Err(RecordError::new(path, "is not a plain file; give `--out` another name"));
        }
        let beside = path.with_added_extension("part");
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        let file = folder.and_then(|()| File::create(&beside));
        let file = BufWriter::new(file.map_err(|error| RecordError::unwritable(path, error))?);
        Ok(Self { path: path.to_owned(), beside, file })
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
        fs::rename(&self.beside, &self.path).map_err(|error| RecordError::unwritable(&self.path, error))?;
        Ok(self.path.clone())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.beside);
    }
}
