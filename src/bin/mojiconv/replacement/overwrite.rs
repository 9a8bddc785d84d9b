//! Copies new contents over a file's old ones, and puts those back if that fails.

use super::{Replacement, TEMPORARY_PREFIX, no_temporary};
use crate::failure::reason;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use tempfile::NamedTempFile;

impl Replacement {
    pub(super) fn overwrite(&self, old: &File, draft: &File) -> io::Result<()> {
        let (before, length) = (&self.before, draft.metadata()?.len());
        let (common, backup) = (length.min(before.len()), self.backup()?);
        self.check()?;
        let mut is_mixed = false;
        // Growing is what most often fails, and comes first because it is the easiest to undo.
        let result = copy(draft, old, common, length).and_then(|()| {
            copy(draft, old, 0, common)
                .and_then(|()| old.set_len(length))
                .and_then(|()| old.sync_all())
                .inspect_err(|_| is_mixed = copy(backup.as_file(), old, 0, before.len()).is_err())
        });
        if result.is_err() {
            let _ = old.set_len(before.len());
            let _ = before.modified().and_then(|time| old.set_modified(time));
        }
        // Writing clears the setuid and setgid bits, which only the owner can put back.
        if old.metadata().is_ok_and(|after| after.permissions() != before.permissions()) {
            let _ = old.set_permissions(before.permissions());
        }
        result.map_err(|error| match is_mixed.then(|| backup.keep()) {
            Some(Ok((_, kept))) => {
                io::Error::other(format!("{}; its old contents are in {}", reason(&error), kept.display()))
            }
            _ => error,
        })
    }

    /// A copy of the old contents. It has a name, so that it outlives SIGKILL or a power cut.
    fn backup(&self) -> io::Result<NamedTempFile> {
        // Few enough that the whole name is not too long.
        let name: String = self.path.file_name().unwrap_or_default().to_string_lossy().chars().take(40).collect();
        let (mut builder, prefix) = (tempfile::Builder::new(), format!("{TEMPORARY_PREFIX}{name}-"));
        builder.prefix(&prefix);
        let backup = builder.tempfile_in(self.folder()).or_else(|_| builder.tempfile()).map_err(no_temporary)?;
        // A file that may be written but not read has to do without.
        if let Ok(readable) = File::open(&self.path) {
            copy(&readable, backup.as_file(), 0, self.before.len())?;
            backup.as_file().sync_all()?;
        }
        Ok(backup)
    }
}

/// Copies the bytes from `start` to `end` to the same place in another file.
fn copy(mut from: &File, mut to: &File, start: u64, end: u64) -> io::Result<()> {
    from.seek(SeekFrom::Start(start))?;
    to.seek(SeekFrom::Start(start))?;
    io::copy(&mut from.take(end - start), &mut to).map(drop)
}
