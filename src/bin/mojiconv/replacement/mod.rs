//! Gives an existing file new contents, and changes nothing else about it. After a failure, not even those.

mod lock;
mod overwrite;

use crate::{format, interrupt, system};
use lock::Lock;
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// How the names of the files that exist during a replacement start.
pub const TEMPORARY_PREFIX: &str = ".mojiconv-";

pub struct Replacement {
    /// With no symbolic link in it.
    path: PathBuf,
    /// The file as it was before it was read.
    before: Metadata,
    /// Only an mbox is locked.
    lock: Option<Lock>,
    /// Whether another program changed the file while we waited for the lock.
    pub has_changed_since_start: bool,
}

impl Replacement {
    /// Call this before the file is read. `is_mail` makes an empty file count as an mbox.
    pub fn begin(path: &Path, is_mail: bool) -> io::Result<Replacement> {
        let (path, at_start) = (path.canonicalize()?, fs::metadata(path)?);
        let mut head = Vec::new();
        // A file that may be written but not read is no mbox that we can be rewriting.
        let _ = File::open(&path).and_then(|file| file.take(format::HEAD as u64).read_to_end(&mut head));
        let is_mbox = format::is_mbox(&head) || is_mail && at_start.len() == 0;
        let lock = is_mbox.then(|| Lock::take(&path)).transpose()?;
        let before = if is_mbox { fs::metadata(&path)? } else { at_start.clone() };
        Ok(Replacement { has_changed_since_start: !system::is_unchanged(&at_start, &before), path, before, lock })
    }

    /// A file for the new contents. It has no name, so nothing is left behind, however the command ends.
    pub fn draft(&self) -> io::Result<File> {
        tempfile::tempfile_in(self.folder()).or_else(|_| tempfile::tempfile()).map_err(no_temporary)
    }

    pub fn times(&self) -> io::Result<FileTimes> {
        Ok(FileTimes::new().set_modified(self.before.modified()?).set_accessed(self.before.accessed()?))
    }

    /// Gives the file the draft's contents and any `times`, and runs `then` before a signal can end the command.
    ///
    /// It is atomic where the draft can become the file's twin. The draft cannot if the file has other hard links or
    /// another owner, or if its folder may not be written. An mbox is never swapped for a twin: a delivery that is
    /// waiting for the lock has the old file open, and would write its message to a file that no longer has a name.
    pub fn commit(
        &self,
        draft: &File,
        times: Option<FileTimes>,
        then: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        self.check()?;
        let old = File::options().write(true).open(&self.path)?;
        times.map_or(Ok(()), |times| draft.set_times(times))?;
        interrupt::deferred(|| {
            if self.lock.is_some() || system::replace_with_twin(&self.path, &old, draft, || self.check()).is_err() {
                self.overwrite(&old, draft)?;
                // Only the file's owner may.
                let _ = times.map(|times| old.set_times(times));
            }
            then()
        })
    }

    /// Fails if another program has written, moved or removed the file.
    fn check(&self) -> io::Result<()> {
        match fs::symlink_metadata(&self.path) {
            Ok(now) if system::is_unchanged(&self.before, &now) => Ok(()),
            _ => Err(changed()),
        }
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }
}

pub fn changed() -> io::Error {
    io::Error::other("it changed while it was read, so it was not replaced; run the command again")
}

fn no_temporary(error: io::Error) -> io::Error {
    let elsewhere = std::env::temp_dir();
    io::Error::other(format!("cannot make a temporary file beside it, or in {}: {error}", elsewhere.display()))
}
