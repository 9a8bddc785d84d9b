//! Whole messages: rewritten as UTF-8, rewritten for sending, or visited.
//!
//! `mailbox` splits a file into messages, and `entity` tells what each message or part is. `rewrite` and `visit`
//! both go through those, with `walk` to hold the limits and the warnings. A rewrite has one of two goals, `utf8`
//! or `sending`. Fields are read and written by [`super::header`].

mod declared;
mod entity;
mod envelope;
mod header;
mod lines;
mod mailbox;
mod multipart;
mod quoting;
mod rewrite;
mod sending;
mod text;
mod transfer;
mod utf8;
mod visit;
mod walk;
mod warning;

pub use mailbox::Mailbox;
pub use visit::{Field, Item, Part};
pub use warning::{Concern, Warning};

use super::growth::{Append, concat, join, to_string};
use crate::{Cause, Converter, Error};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use entity::{Place, Role};
use lines::{is_cr_only, newline_of, swap_line_ends};
use rewrite::{Change, Goal, Rewriter};
use visit::Visitor;
use walk::Walk;
use warning::Stop;

/// The largest message that is read, in bytes: 256 MiB.
pub const MAX_MESSAGE: usize = 256 << 20;

const TOO_LARGE: &str = "it is larger than 256 MiB";

/// How to read the text of a [`Message`].
#[derive(Clone, Copy, Default, Debug)]
#[non_exhaustive]
pub struct MessageOptions<'a> {
    /// The label of text that has none. Like any label, it may be overruled.
    pub label: Option<&'a str>,
    /// The charset to read all legacy text in, whatever its label or a guess says.
    pub assume: Option<&'a str>,
    /// Whether to [`repair`](super::repair) mojibake in the fields and the text.
    pub repair: bool,
}

/// One message, with the line that separates it in an mbox if it has one. [`Mailbox`] finds them in a file.
///
/// ```
/// use mojiconv::mail::{Message, MessageOptions};
///
/// let mail = b"Subject: =?ISO-2022-JP?B?GyRCMnE1RBsoQg==?=\n\nHello\n";
/// let rewritten = Message::new(mail).to_utf8(&MessageOptions::default())?;
/// assert_eq!(*rewritten.bytes, *"Subject: 会議\n\nHello\n".as_bytes());
/// assert!(rewritten.warnings.is_empty());
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    bytes: &'a [u8],
    extent: Extent,
}

/// How much of a message some bytes are. Only one that is too large comes in pieces.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Extent {
    Whole,
    Start,
    Rest,
}

/// What a rewrite makes of a message.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Rewritten<'a> {
    /// The message to put in the old one's place. It is borrowed if nothing changed.
    pub bytes: Cow<'a, [u8]>,
    /// What stayed as it was and why, and what was repaired.
    pub warnings: Vec<Warning>,
}

/// A message with LF or CRLF for its line ends, and what stands around it in its file.
struct Frame<'a> {
    lead: &'a [u8],
    message: &'a [u8],
    trailer: &'a [u8],
    place: Place,
}

impl Frame<'_> {
    fn of(bytes: &[u8]) -> Frame<'_> {
        let (lead, rest) = bytes.split_at(envelope::lead_length(bytes));
        let is_in_mbox = envelope::is_from_line(rest);
        // The blank line before the next separator is the mbox's own.
        let blank = [&b"\n\r\n"[..], b"\n\n"].into_iter().find(|end| is_in_mbox && rest.ends_with(end));
        let (message, trailer) = rest.split_at(rest.len() - blank.map_or(0, |end| end.len() - 1));
        let (newline, must_end_line) = (newline_of(message).unwrap_or(b"\n"), is_in_mbox && message.ends_with(b"\n"));
        let place = Place { role: Role::Message, depth: 0, encoded_depth: 0, newline, is_in_mbox, must_end_line };
        Frame { lead, message, trailer, place }
    }
}

impl<'a> Message<'a> {
    /// Takes the bytes of one message.
    pub fn new(bytes: &'a [u8]) -> Message<'a> {
        Message { bytes, extent: Extent::Whole }
    }

    /// Its bytes as they were given.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Rewrites its fields, file names and text as UTF-8. The result is mail again (RFC 6532), with the same
    /// structure. Attachments and signed parts keep their bytes, and so does whatever cannot be read whole.
    ///
    /// # Errors
    /// If memory runs out, or the charset to assume is not known. Bad mail gives warnings, and no error.
    pub fn to_utf8(&self, options: &MessageOptions) -> Result<Rewritten<'a>, Error> {
        self.rewrite(&utf8::Utf8, options)
    }

    /// Rewrites a draft as 7-bit mail. Each field and text takes the narrowest charset of `charset`'s family that
    /// holds it. One that none holds goes as encoded UTF-8, with a warning, unless `charset` ends in `//TRANSLIT`.
    ///
    /// ```
    /// use mojiconv::mail::{Message, MessageOptions};
    ///
    /// let sent = Message::new("Subject: Hi\n\n会議\n".as_bytes()).for_sending("ISO-2022-JP", &MessageOptions::default())?;
    /// assert!(sent.bytes.ends_with(b"charset=ISO-2022-JP\nContent-Transfer-Encoding: 7bit\n\n\x1b$B2q5D\x1b(B\n"));
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or a charset is not known.
    pub fn for_sending(&self, charset: &str, options: &MessageOptions) -> Result<Rewritten<'a>, Error> {
        let goal = sending::Sending(Converter::new("UTF-8", charset)?);
        // An editor may have saved the draft with a byte-order mark, or with line ends that no server takes.
        let swapped = self.with_line_feeds()?;
        let draft = swapped.as_deref().unwrap_or(self.bytes);
        let draft = Message { bytes: &draft[envelope::lead_length(draft)..], ..*self };
        let Rewritten { bytes, mut warnings } = draft.rewrite(&goal, options)?;
        let has = |concerns: &[Concern]| warnings.iter().any(|warning| concerns.contains(&warning.concern));
        if self.is_too_large() || has(&[Concern::NotMail, Concern::Limit]) {
            return Ok(Rewritten { bytes: self.bytes.into(), warnings });
        }
        if !sending::is_seven_bit(&bytes) && !has(&[Concern::Ambiguous, Concern::Damaged, Concern::Unconvertible]) {
            let message = to_string("signed text, or text outside its parts, is not 7-bit mail; left as it was")?;
            warnings.append_checked(Warning::new(Concern::Unconvertible, message))?;
        }
        let bytes = match bytes {
            Cow::Borrowed(same) if same == self.bytes => self.bytes.into(),
            Cow::Borrowed(changed) => concat(&[changed])?.into(),
            Cow::Owned(changed) => changed.into(),
        };
        Ok(Rewritten { bytes, warnings })
    }

    /// Shows `visit` each field and part, decoded. That includes signed and attached text, and damaged text as
    /// far as it can be read.
    ///
    /// ```
    /// use mojiconv::mail::{Item, Message, MessageOptions};
    ///
    /// let (mail, mut all) = (b"Content-Type: text/plain; charset=EUC-JP\n\n\xb2\xf1\xb5\xc4", String::new());
    /// Message::new(mail).visit(&MessageOptions::default(), |item| {
    ///     if let Item::Part(part) = item {
    ///         all += part.text.unwrap_or_default();
    ///     }
    /// })?;
    /// assert_eq!(all, "会議");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or the charset to assume is not known.
    pub fn visit(&self, options: &MessageOptions, mut visit: impl FnMut(Item)) -> Result<(), Error> {
        let mut visitor = Visitor { walk: Walk::new(options)?, show: &mut visit };
        let swapped = self.with_line_feeds()?;
        let Frame { message, place, .. } = Frame::of(swapped.as_deref().unwrap_or(self.bytes));
        let result = match self.is_too_large() {
            true => Err(Stop::new(Concern::Limit, TOO_LARGE)),
            false => visitor.message(message, place),
        };
        let result = result.or_else(|stop| match stop {
            Stop::Stays(concern, reason) => {
                visitor.walk.numbers.clear();
                visitor.unread(message, (self.extent != Extent::Rest).then_some((concern, &reason[..])), place)
            }
            stop => Err(stop),
        });
        result.map_err(|_| Error::plain(Cause::OutOfMemory))
    }

    fn is_too_large(&self) -> bool {
        self.extent != Extent::Whole || self.bytes.len() > MAX_MESSAGE
    }

    /// If its lines end in a bare CR: a copy with LF there, and without any LF that a later tool put at its end.
    fn with_line_feeds(&self) -> Result<Option<Vec<u8>>, Error> {
        if self.is_too_large() || !is_cr_only(self.bytes) {
            return Ok(None);
        }
        let mut copy = concat(&[self.bytes.strip_suffix(b"\n").unwrap_or(self.bytes)])?;
        swap_line_ends(&mut copy);
        Ok(Some(copy))
    }

    fn rewrite(&self, goal: &dyn Goal, options: &MessageOptions) -> Result<Rewritten<'a>, Error> {
        let mut rewriter = Rewriter::new(Walk::new(options)?, goal);
        let (swapped, mut pieces) = (self.with_line_feeds()?, Vec::new());
        let Frame { lead, message, trailer, place } = Frame::of(swapped.as_deref().unwrap_or(self.bytes));
        let change = match self.extent {
            Extent::Rest => Ok(Change::None),
            _ if self.is_too_large() => Err(Stop::new(Concern::Limit, TOO_LARGE)),
            _ => rewriter.message(message, place, &mut pieces),
        };
        let mut walk = rewriter.walk;
        let mut bytes = Cow::from(self.bytes);
        match change {
            Ok(Change::None) => {}
            Ok(_) => {
                // The LF that the copy lacks is put back, as the CR that the swap turns into it.
                let last = if swapped.is_some() && self.bytes.ends_with(b"\n") { &b"\r"[..] } else { b"" };
                let all = [lead].into_iter().chain(pieces.iter().map(|piece| &piece[..])).chain([trailer, last]);
                let mut new = join(all)?;
                if swapped.is_some() {
                    swap_line_ends(&mut new);
                }
                if new != self.bytes {
                    bytes = new.into();
                }
            }
            Err(Stop::Stays(concern, reason)) => {
                walk = Walk::new(options)?;
                walk.leave(concern, b"", reason)?;
            }
            Err(Stop::OutOfMemory) => return Err(Error::plain(Cause::OutOfMemory)),
        }
        Ok(Rewritten { bytes, warnings: walk.warnings })
    }
}
