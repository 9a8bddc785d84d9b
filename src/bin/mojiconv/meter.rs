//! Shows how far the command has come, on a line of the terminal that it writes again and again.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A shorter file is over before a meter could be read.
const LONG: u64 = 16 << 20;
const PAUSE: Duration = Duration::from_millis(100);

/// Whether a meter is on the terminal now.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

pub struct Meter {
    goal: Goal,
    done: Mutex<Done>,
}

pub enum Goal {
    /// The size is 0 if it is not known, as for a pipe.
    File {
        name: String,
        size: u64,
    },
    Files(u64),
}

#[derive(Default)]
struct Done {
    bytes: u64,
    files: u64,
    shown: Option<Instant>,
}

impl Meter {
    /// `None` unless standard error is a terminal.
    pub fn new(goal: Goal) -> Option<Arc<Meter>> {
        io::stderr().is_terminal().then(|| Arc::new(Meter { goal, done: Mutex::default() }))
    }

    pub fn advance(&self, bytes: u64, files: u64) {
        let mut done = lock(&self.done);
        (done.bytes, done.files) = (done.bytes + bytes, done.files + files);
        let megabytes = done.bytes / 1_000_000;
        let line = match &self.goal {
            _ if done.shown.is_some_and(|shown| shown.elapsed() < PAUSE) => return,
            Goal::File { .. } if done.bytes < LONG => return,
            Goal::File { name, size: 0 } => format!("{name}: {megabytes} MB"),
            Goal::File { name, size } => format!("{name}: {megabytes} MB ({}%)", (100 * done.bytes / size).min(100)),
            Goal::Files(count) => format!("{} of {count} files, {megabytes} MB", done.files),
        };
        let mut is_shown = lock(&IS_SHOWN);
        let _ = io::stderr().write_all(format!("\r{line}\x1b[K").as_bytes());
        (*is_shown, done.shown) = (true, Some(Instant::now()));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        say("");
    }
}

/// Writes to standard error, in place of any meter. If that fails, there is nobody left to tell.
pub fn say(text: &str) {
    let mut is_shown = lock(&IS_SHOWN);
    let erasure = if std::mem::take(&mut *is_shown) { "\r\x1b[K" } else { "" };
    let _ = io::stderr().write_all([erasure, text].concat().as_bytes());
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
