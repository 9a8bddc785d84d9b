//! Locks an mbox in the two ways that delivery agents do: with a dot file, `NAME.lock`, and with `fcntl`.

use crate::failure::complain;
use crate::{interrupt, system};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant, SystemTime};
use std::{process, thread};

const RETRY: Duration = Duration::from_millis(50);
/// How long a wait lasts before the user is told of it, and before it fails.
const NOTICEABLE: Duration = Duration::from_secs(2);
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// Agents take a dot file that nobody has touched for some minutes to be left over from a crash.
const STALE: Duration = Duration::from_secs(10 * 60);
const TOUCH: Duration = Duration::from_secs(20);

/// Dropping it gives up both locks.
pub struct Lock {
    _locked: File,
    _dot_file: Option<DotFile>,
}

impl Lock {
    pub fn take(mbox: &Path) -> io::Result<Lock> {
        let mut dot_path = mbox.as_os_str().to_owned();
        dot_path.push(".lock");
        let (start, dot_path, mut has_told) = (Instant::now(), PathBuf::from(dot_path), false);
        // Agents differ in which lock they take first. Never holding one while waiting for the other avoids a deadlock.
        loop {
            let obstacle = match DotFile::create(&dot_path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    if is_stale(&dot_path) && fs::remove_file(&dot_path).is_ok() {
                        continue;
                    }
                    format!("it is locked by {}", dot_path.display())
                }
                // Often only the group `mail` may write the folder. Then `fcntl` and the check for changes must do.
                dot_file => {
                    let file = File::options().write(true).open(mbox)?;
                    if system::try_lock(&file) {
                        return Ok(Lock { _locked: file, _dot_file: dot_file.ok() });
                    }
                    "another program has locked it".to_owned()
                }
            };
            if start.elapsed() > LONGEST_WAIT {
                return Err(io::Error::other(format!("{obstacle}; gave up after {} seconds", LONGEST_WAIT.as_secs())));
            }
            if start.elapsed() > NOTICEABLE && !std::mem::replace(&mut has_told, true) {
                complain(&format!("{}: {obstacle}; waiting", mbox.display()));
            }
            thread::sleep(RETRY);
        }
    }
}

struct DotFile {
    _file: interrupt::Temporary,
    /// Dropping it ends the thread that keeps the file from looking stale.
    _toucher: Sender<()>,
}

impl DotFile {
    fn create(path: &Path) -> io::Result<DotFile> {
        let (temporary, mut file) = interrupt::Temporary::create(path)?;
        // As Dovecot writes it. An empty file locks just as well.
        let _ = file.write_all(format!("{}:{}", process::id(), system::host_name()).as_bytes());
        let (toucher, dropped) = mpsc::channel();
        interrupt::helper_thread().spawn(move || {
            while dropped.recv_timeout(TOUCH) == Err(RecvTimeoutError::Timeout) {
                let _ = file.set_modified(SystemTime::now());
            }
        })?;
        Ok(DotFile { _file: temporary, _toucher: toucher })
    }
}

/// Whether a dot file's owner is gone. A process is sure to be gone only if the file says that it ran on this host.
fn is_stale(path: &Path) -> bool {
    // Anything longer is somebody's data, under an unlucky name.
    let Some(metadata) = fs::symlink_metadata(path).ok().filter(|it| it.is_file() && it.len() < 300) else {
        return false;
    };
    let mut text = String::new();
    let _ = File::open(path).and_then(|mut file| file.read_to_string(&mut text));
    let (process, host) = text.trim().split_once(':').unwrap_or((text.trim(), ""));
    let is_running = process.parse().ok().and_then(system::is_running);
    let is_old = metadata.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > STALE));
    match is_running {
        Some(true) => false,
        Some(false) if host == system::host_name() => true,
        _ => is_old && (process.is_empty() || process.parse::<u32>().is_ok()),
    }
}
