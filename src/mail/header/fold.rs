//! Writes plain text, encoded-words and parameters, folded at white space to lines of 76 columns.

use super::field::WHITE_SPACE;
use super::word::escaped;
use super::{Append, WordEncoding, character};
use crate::codec::{Encoder, Scheme};
use crate::convert::Target;
use crate::mail::label::Candidates;
use crate::stage::Stage;
use crate::{Cause, Charset, Converter, Error};
use alloc::string::String;
use alloc::vec::Vec;
use arrayvec::ArrayString;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use core::fmt::Write;
use unicode_width::UnicodeWidthChar;

/// RFC 2047, section 2. An encoded-word may be one shorter.
const WIDTH: usize = 76;

/// How bytes are spelt in ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Base64,
    Q,
    Percent,
}

impl Spelling {
    /// The character that stands for a byte by itself, if one may.
    fn literal(self, byte: u8) -> Option<u8> {
        let marks: &[u8] = match self {
            Spelling::Q if byte == b' ' => return Some(b'_'),
            // RFC 2047, section 5: those that are allowed in any part of a header.
            Spelling::Q => b"!*+-/",
            _ => b"-._",
        };
        (byte.is_ascii_alphanumeric() || marks.contains(&byte)).then_some(byte)
    }

    fn length(self, bytes: &[u8]) -> usize {
        match self {
            Spelling::Base64 => bytes.len().div_ceil(3) * 4,
            _ => bytes.iter().map(|&byte| if self.literal(byte).is_some() { 1 } else { 3 }).sum(),
        }
    }

    fn append(self, output: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
        if self == Spelling::Base64 {
            return bytes.chunks(3).try_for_each(|three| {
                let mut four = [0; 4];
                // Three bytes always fit.
                let _ = STANDARD.encode_slice(three, &mut four);
                output.append_checked(&four[..])
            });
        }
        let mark = if self == Spelling::Q { b'=' } else { b'%' };
        bytes.iter().try_for_each(|&byte| match self.literal(byte) {
            Some(literal) => output.append_checked(literal),
            None => output.append_checked(&escaped(mark, byte)[..]),
        })
    }
}

pub struct Folder {
    /// Its target is the MIME form of the one that was asked for.
    converter: Converter,
    spelling: Spelling,
    newline: &'static str,
    output: Vec<u8>,
    /// Where in the output the value starts, and the last line.
    value_start: usize,
    line_start: usize,
    /// The last white space of that line, where a fold can still go.
    gap: Option<usize>,
}

fn retarget(target: &mut Target, charset: Charset) {
    target.charset = charset;
    target.reset();
}

impl Folder {
    /// Starts a field with its name.
    pub fn new(
        converter: &Converter,
        encoding: Option<WordEncoding>,
        newline: &'static str,
        name: &str,
    ) -> Result<Folder, Error> {
        let (mut converter, mut output) = (converter.clone(), Vec::new());
        let charset = converter.target.charset.mime_form();
        retarget(&mut converter.target, charset);
        let is_q = encoding.map_or(charset.is_single_byte(), |encoding| encoding == WordEncoding::Q);
        let spelling = if is_q { Spelling::Q } else { Spelling::Base64 };
        output.append_checked(name.as_bytes())?;
        Ok(Folder { converter, spelling, newline, output, value_start: name.len(), line_start: 0, gap: None })
    }

    pub fn is_empty(&self) -> bool {
        self.output.is_empty()
    }

    pub fn finish(self) -> Vec<u8> {
        self.output
    }

    fn column(&self) -> usize {
        self.output.len() - self.line_start
    }

    /// Writes the white space, if there is any, before more text.
    pub fn space(&mut self, space: &str) -> Result<(), Error> {
        if !space.is_empty() && self.column() > 0 {
            self.gap = Some(self.output.len());
        }
        self.output.append_checked(space.as_bytes())
    }

    fn fold(&mut self) -> Result<(), Error> {
        let Some(gap) = self.gap.take() else { return Ok(()) };
        self.output.append_checked(self.newline.as_bytes())?;
        self.output[gap..].rotate_right(self.newline.len());
        self.line_start = gap + self.newline.len();
        Ok(())
    }

    /// Writes ASCII text, folding at the white space before it or in it.
    pub fn plain(&mut self, mut text: &str) -> Result<(), Error> {
        while !text.is_empty() {
            let (word, after) = text.split_at(text.find(WHITE_SPACE).unwrap_or(text.len()));
            self.output.append_checked(word.as_bytes())?;
            // What fits on no line may as well stay with the name.
            let is_hopeless = self.gap == Some(self.value_start) && self.output.len() - self.value_start > WIDTH;
            if self.column() > WIDTH && !is_hopeless {
                self.fold()?;
            }
            text = after.trim_start_matches(WHITE_SPACE);
            let space = &after[..after.len() - text.len()];
            // A fold must not part a backslash from the space that it escapes, nor leave a line of white space.
            if word.ends_with('\\') || text.is_empty() {
                self.output.append_checked(space.as_bytes())
            } else {
                self.space(space)
            }?;
        }
        Ok(())
    }

    /// Writes the inside of a comment, and closes it.
    pub fn comment(&mut self, text: &str) -> Result<(), Error> {
        // A comma may follow.
        self.words(text, "),".len())?;
        self.plain(")")
    }

    /// Writes text as encoded-words, each as long as its line allows with `reserved` columns to spare.
    pub fn words(&mut self, text: &str, reserved: usize) -> Result<(), Error> {
        let (spelt, mut buffer) = (self.spelt(&self.converter.target, text)?, Stage::buffer());
        let (target, stage) = (narrowest(&self.converter.target, &spelt), &mut Stage::new(&mut buffer, 0));
        let label = target.charset.label();
        let room = |column: usize| WIDTH.saturating_sub(column.max(1) + label.len() + "=??B??=".len() + reserved);
        let (mut rest, mut space) = (&spelt[..], "");
        // An empty word stands for text that was all dropped, so that a name or a line does not vanish with it.
        while !rest.is_empty() || space.is_empty() {
            self.space(core::mem::replace(&mut space, " "))?;
            let (mut taken, fits) = fill(&target, rest, self.spelling, room(self.column()), stage);
            if !fits {
                self.fold()?;
                taken = fill(&target, rest, self.spelling, room(self.column()), stage).0;
            }
            // Each word is a text of its own. A narrower charset has no longer a label, nor more bytes.
            let own = narrowest(&target, &rest[..taken]);
            if own.charset != target.charset {
                fill(&own, &rest[..taken], self.spelling, usize::MAX, stage);
            }
            for part in ["=?", own.charset.label(), if self.spelling == Spelling::Q { "?Q?" } else { "?B?" }] {
                self.output.append_checked(part.as_bytes())?;
            }
            self.spelling.append(&mut self.output, stage.bytes())?;
            self.output.append_checked(&b"?="[..])?;
            rest = &rest[taken..];
        }
        Ok(())
    }

    /// Writes `name*=`, or sections if that would not fit on a line (RFC 2231). Each section can be read alone,
    /// as some mailers do not join them first.
    pub fn parameter(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let (mut target, mut buffer) = (self.converter.target, Stage::buffer());
        // Each section would have a byte-order mark.
        if matches!(target.charset.scheme(), Scheme::Units(_)) {
            retarget(&mut target, Charset::UTF_8);
        }
        let spelt = self.spelt(&target, text)?;
        let target = narrowest(&target, &spelt);
        let (label, stage) = (target.charset.label(), &mut Stage::new(&mut buffer, 0));
        let room = |marks: usize| WIDTH.saturating_sub(" ;".len() + name.len() + marks);
        let fits = fill(&target, &spelt, Spelling::Percent, room("*=''".len() + label.len()), stage).0 == spelt.len();
        // A name that leaves little room would only be repeated without end.
        let has_sections = !fits && name.len() < WIDTH / 2;
        let mut rest = &spelt[..];
        for number in 0_usize.. {
            let mut marks = ArrayString::<64>::new();
            // A number and a label always fit.
            let _ = match (has_sections, number) {
                (true, 0) => write!(marks, "*0*={label}''"),
                (true, _) => write!(marks, "*{number}*="),
                (false, 0) => write!(marks, "*={label}''"),
                (false, _) => Ok(()),
            };
            if !marks.is_empty() {
                self.plain(if number > 0 { ";" } else { "" })?;
                self.space(" ")?;
                [name, &marks].iter().try_for_each(|part| self.output.append_checked(part.as_bytes()))?;
            }
            rest = &rest[fill(&target, rest, Spelling::Percent, room(marks.len()), stage).0..];
            Spelling::Percent.append(&mut self.output, stage.bytes())?;
            if self.column() >= WIDTH {
                self.fold()?;
            }
            if rest.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// The text, composed for the target and with stand-ins for what that lacks.
    fn spelt(&self, target: &Target, text: &str) -> Result<String, Error> {
        let (mut target, mut spelt) = (*target, String::new());
        for scalar in target.compose(text)?.chars().map(u32::from) {
            let refusal = || Error::at(Cause::Unconvertible, &self.converter, &[], 0..0, Some(scalar));
            for part in target.spell_next(scalar, false).ok_or_else(refusal)? {
                target.pass(part);
                spelt.append_checked(character(part))?;
            }
        }
        Ok(spelt)
    }
}

/// The narrowest of a target's family that holds a text, as RFC 2237 and RFC 1922 require of its label.
fn narrowest(target: &Target, text: &str) -> Target {
    let (mut narrowest, mut candidates) = (*target, Candidates::up_to(target));
    if candidates.narrowest() != target.charset && text.chars().all(|c| candidates.admit(c.into())) {
        retarget(&mut narrowest, candidates.narrowest());
    }
    narrowest
}

/// Stages as many characters as take at most `room` when spelt, but at least one, from and to the initial shift
/// state. Returns their length, and whether they fit.
fn fill(target: &Target, text: &str, spelling: Spelling, room: usize, stage: &mut Stage) -> (usize, bool) {
    let (mut encoder, mut taken) = (Encoder::UTF_8, 0);
    encoder.start(target.charset.scheme(), target.view);
    stage.restart(0);
    while let Some(cluster) = first_cluster(&text[taken..]) {
        let (mut longer, mark) = (encoder, stage.len());
        cluster.chars().for_each(|c| _ = longer.encode(c.into(), stage));
        let open = stage.len();
        { longer }.unshift(stage);
        let fits = spelling.length(stage.bytes()) <= room;
        if !fits && taken == 0 {
            return (cluster.len(), false);
        }
        stage.truncate(if fits { open } else { mark });
        if !fits {
            break;
        }
        (encoder, taken) = (longer, taken + cluster.len());
    }
    encoder.unshift(stage);
    (taken, true)
}

/// A character and the marks that follow it, or the two letters of a flag. Some charsets have those only together.
fn first_cluster(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let is_flag = |c: &char| ('\u{1F1E6}'..='\u{1F1FF}').contains(c);
    let is_mark = |c: &char| c.width() == Some(0) || ('\u{2E5}'..='\u{2E9}').contains(c);
    // A keycap has two marks.
    let (joins, most): (&dyn Fn(&char) -> bool, _) = if is_flag(&first) { (&is_flag, 1) } else { (&is_mark, 2) };
    Some(&text[..first.len_utf8() + characters.take(most).take_while(joins).map(char::len_utf8).sum::<usize>()])
}
