//! Lets a signal end the command only at a moment when no file is half written, and with no lock left behind.

use crate::system;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::{io, mem, thread};

/// Each thread that must not be interrupted holds this for reading.
static BUSY: RwLock<()> = RwLock::new(());
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Call this once, before any file is replaced, and while the command still has only one thread.
pub fn watch() -> io::Result<()> {
    system::on_interrupt(|| {
        let (busy, temporaries) = (BUSY.write(), temporaries());
        temporaries.iter().for_each(|path| _ = fs::remove_file(path));
        // The process is about to end, and the other threads must start nothing more.
        mem::forget((busy, temporaries));
    })
}

/// Makes a signal wait until `work` is done.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let _busy = BUSY.read();
    work()
}

/// For a thread that only waits, and so needs little stack.
pub fn helper_thread() -> thread::Builder {
    thread::Builder::new().stack_size(64 << 10)
}

fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is removed when this is dropped, or when a signal ends the command.
pub struct Temporary(PathBuf);

impl Temporary {
    /// Fails if the file exists.
    pub fn create(path: &Path) -> io::Result<(Temporary, File)> {
        let mut temporaries = temporaries();
        let file = File::create_new(path)?;
        temporaries.push(path.to_owned());
        Ok((Temporary(path.to_owned()), file))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut temporaries = temporaries();
        let _ = fs::remove_file(&self.0);
        temporaries.retain(|path| *path != self.0);
    }
}
