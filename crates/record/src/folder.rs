//! The folder of a record, while one run writes it.

use crate::RecordError;
use crate::run::{CAPTURE_FILE, LOAD_FILE, NETWORK_FILE, RADIO_FILE, RUN_FILE, TICKS_FILE, TRACE_FILE};
use std::{
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
};

/// Where a new record is written until it takes the place of the one that is there.
const DRAFT_FOLDER: &str = "next-run.part";
/// Only for systems that cannot lock a folder itself, such as Windows and NFS.
const LOCK_FILE: &str = ".lock";
const OWN_FILES: [&str; 7] =
    [LOAD_FILE, RADIO_FILE, CAPTURE_FILE, TRACE_FILE, RUN_FILE, NETWORK_FILE, TICKS_FILE];

/// It is locked until it is dropped or the process ends. A draft that was not put in place is removed.
pub struct RecordFolder {
    path: PathBuf,
    /// The files beside a record's own that belong to its run, and go when it is replaced.
    companions: Vec<String>,
    is_new: bool,
    _lock: Option<File>,
}

impl RecordFolder {
    /// Makes the folder if there is none. Fails if another run is writing it.
    pub fn lock(path: &Path, companions: Vec<String>) -> Result<Self, RecordError> {
        let is_new = !path.exists();
        fs::create_dir_all(path).map_err(|error| RecordError::unwritable(path, error))?;
        let locked = |file: io::Result<File>| {
            let file = file.map_err(TryLockError::Error)?;
            file.try_lock().map(|()| file)
        };
        let lock = match locked(File::open(path)) {
            Err(TryLockError::Error(_)) => locked(File::create(path.join(LOCK_FILE))),
            lock => lock,
        };
        if let Err(TryLockError::WouldBlock) = lock {
            return Err(RecordError::new(
                path,
                "another run is writing it; end that run, or choose another `--out`",
            ));
        }
        // A file system without locks must still take a record.
        Ok(Self { path: path.to_owned(), companions, is_new, _lock: lock.ok() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn holds_a_run(&self) -> bool {
        [RUN_FILE, NETWORK_FILE, TICKS_FILE].iter().any(|name| self.path.join(name).exists())
    }

    /// A record's own last, so that a folder that is half cleared still counts as a run.
    fn names(&self) -> impl Iterator<Item = &str> {
        self.companions.iter().map(String::as_str).chain(OWN_FILES)
    }

    /// The files that a new record would replace.
    pub fn existing_files(&self) -> Vec<PathBuf> {
        self.names().map(|name| self.path.join(name)).filter(|path| path.is_file()).collect()
    }

    /// An empty folder for the new record.
    pub fn start_draft(&self) -> Result<PathBuf, RecordError> {
        let draft = self.path.join(DRAFT_FOLDER);
        // A run that was killed may have left one.
        _ = fs::remove_dir_all(&draft);
        fs::create_dir(&draft).map_err(|error| RecordError::unwritable(&self.path, error))?;
        Ok(draft)
    }

    /// Replaces the earlier run's files, and no others, by those of the draft. Open files stay open.
    pub fn put_draft_in_place(&self) -> Result<(), RecordError> {
        let draft = self.path.join(DRAFT_FOLDER);
        for name in self.names() {
            let new = draft.join(name);
            let old = self.path.join(name);
            let replaced = match (new.exists(), old.is_file()) {
                (true, _) => fs::rename(new, &old),
                (false, true) => fs::remove_file(&old),
                (false, false) => Ok(()),
            };
            replaced.map_err(|error| RecordError::unwritable(&old, error))?;
        }
        _ = fs::remove_dir(draft);
        Ok(())
    }
}

impl Drop for RecordFolder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(self.path.join(DRAFT_FOLDER));
        if self.is_new {
            // It fails, as it should, unless the folder is empty.
            _ = fs::remove_dir(&self.path);
        }
    }
}
