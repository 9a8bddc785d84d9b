//! Shows how far through a long file the command is.

use crate::failure::say;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

/// Anything shorter is over before a meter could be read.
const LONG: u64 = 16 << 20;
const PAUSE: Duration = Duration::from_millis(100);

pub struct Meter {
    name: String,
    /// 0 if it is not known, as for a pipe.
    size: u64,
    shown: Option<Instant>,
}

impl Meter {
    /// `None` unless standard error is a terminal.
    pub fn new(name: &str, size: u64) -> Option<Meter> {
        io::stderr().is_terminal().then(|| Meter { name: name.to_owned(), size, shown: None })
    }

    pub fn show(&mut self, done: u64) {
        if done < LONG || self.shown.is_some_and(|shown| shown.elapsed() < PAUSE) {
            return;
        }
        let share =
            (100 * done).checked_div(self.size).map_or(String::new(), |percent| format!(" ({}%)", percent.min(100)));
        say(&format!("\r{}: {} MB{share}\x1b[K", self.name, done / 1_000_000));
        self.shown = Some(Instant::now());
    }

    /// Until it is next shown.
    pub fn hide(&self) {
        if self.shown.is_some() {
            say("\r\x1b[K");
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.hide();
    }
}
