//! Makes one mbox of several files. Just writing one after another would make one message of two.

use crate::format::without_lead;
use crate::output::Sink;
use memchr::memmem;
use mojiconv::mail::{Concern, MAX_MESSAGE, Mailbox, Rewritten};

/// The sender and the time of delivery are not known.
const SEPARATOR: &[u8] = b"From MAILER-DAEMON Thu Jan  1 00:00:00 1970";

#[derive(Default)]
pub struct Joiner {
    /// What the output lacks before a separator can follow: a line end, a blank line, or both.
    lacking: Vec<u8>,
    is_at_start_of_file: bool,
}

impl Joiner {
    pub fn start_file(&mut self) {
        self.is_at_start_of_file = true;
    }

    /// Writes the message that `mailbox` found last, or says why it cannot.
    pub fn write(&mut self, message: &Rewritten, mailbox: &Mailbox, output: &mut dyn Sink) -> Result<(), String> {
        let is_first = std::mem::take(&mut self.is_at_start_of_file);
        let bytes = if is_first { without_lead(&message.bytes) } else { &message.bytes };
        let is_crlf = memchr::memchr(b'\n', bytes).is_some_and(|at| bytes[..at].ends_with(b"\r"));
        let newline: &[u8] = if is_crlf { b"\r\n" } else { b"\n" };
        if is_first {
            if let Some(why) = obstacle(bytes, message, mailbox.is_mbox()) {
                return Err(format!("it cannot share an mbox with other files, as {why}; use --in-place or --show"));
            }
            output.write(&self.lacking);
            if !mailbox.is_mbox() {
                output.write(&[SEPARATOR, newline].concat());
            }
        }
        output.write(bytes);
        let has_blank_line = mailbox.is_mbox() && (bytes.ends_with(b"\n\n") || bytes.ends_with(b"\n\r\n"));
        self.lacking = newline.repeat(usize::from(!bytes.ends_with(b"\n")) + usize::from(!has_blank_line));
        // A reader takes a last blank line for the mbox's own, so the message's must be followed by another.
        if !mailbox.is_mbox() {
            output.write(&std::mem::take(&mut self.lacking));
        }
        Ok(())
    }
}

/// Why an mbox cannot hold a file that starts with this message.
fn obstacle(bytes: &[u8], message: &Rewritten, is_mbox: bool) -> Option<&'static str> {
    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    if !is_mbox && message.warnings.iter().any(|warning| warning.concern == Concern::NotMail) {
        Some("it is not mail")
    } else if first_line.trim_ascii_end().contains(&b'\r') {
        Some("its lines end in a bare CR")
    } else if !is_mbox && memmem::find(bytes, b"\nFrom ").is_some() {
        Some("one of its lines starts with \"From \"")
    } else {
        (!is_mbox && message.bytes.len() > MAX_MESSAGE).then_some("it is too large to be checked")
    }
}
