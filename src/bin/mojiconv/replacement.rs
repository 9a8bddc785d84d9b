//! Gives an existing file new contents, and changes nothing else about it. After a failure, not even those.

use crate::system;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

pub struct Replacement {
    /// With no symbolic link in it.
    path: PathBuf,
    old: File,
    /// The new contents. It has no name, so nothing is left behind, however the command ends.
    pub draft: File,
}

impl Replacement {
    pub fn open(path: &Path) -> io::Result<Replacement> {
        let (old, path) = (File::options().write(true).open(path)?, path.canonicalize()?);
        Ok(Replacement { draft: temporary(&path)?, path, old })
    }

    /// Atomic where the draft can become the file's twin. It cannot if the file has other hard links or another
    /// owner, or if its folder may not be written.
    pub fn commit(self) -> io::Result<()> {
        system::without_signals(|| {
            system::replace_with_twin(&self.path, &self.old, &self.draft).or_else(|_| self.overwrite())
        })
    }

    fn overwrite(&self) -> io::Result<()> {
        let (before, length) = (self.old.metadata()?, self.draft.metadata()?.len());
        let (common, backup) = (length.min(before.len()), temporary(&self.path)?);
        // A file that may be written but not read has to do without.
        if let Ok(readable) = File::open(&self.path) {
            copy(&readable, &backup, 0, common)?;
        }
        // Growing is what most often fails, and comes first because it is the easiest to undo.
        let result = copy(&self.draft, &self.old, common, length).and_then(|()| {
            copy(&self.draft, &self.old, 0, common)
                .and_then(|()| self.old.sync_all())
                .and_then(|()| self.old.set_len(length))
                .inspect_err(|_| _ = copy(&backup, &self.old, 0, common))
        });
        if result.is_err() {
            let _ = self.old.set_len(before.len());
            let _ = before.modified().and_then(|time| self.old.set_modified(time));
        }
        // Writing clears the setuid and setgid bits, which only the owner can put back.
        if self.old.metadata().is_ok_and(|after| after.permissions() != before.permissions()) {
            let _ = self.old.set_permissions(before.permissions());
        }
        result
    }
}

/// A file with no name: beside `path` if that is allowed, and else in the folder for temporaries.
fn temporary(path: &Path) -> io::Result<File> {
    tempfile::tempfile_in(path.parent().unwrap_or(path)).or_else(|_| tempfile::tempfile()).map_err(|error| {
        let elsewhere = std::env::temp_dir();
        io::Error::other(format!("cannot make a temporary file beside it, or in {}: {error}", elsewhere.display()))
    })
}

/// Copies the bytes from `start` to `end` to the same place in another file.
fn copy(mut from: &File, mut to: &File, start: u64, end: u64) -> io::Result<()> {
    from.seek(SeekFrom::Start(start))?;
    to.seek(SeekFrom::Start(start))?;
    io::copy(&mut from.take(end - start), &mut to).map(drop)
}
