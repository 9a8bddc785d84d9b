//! `--guess` and `--detect`.

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::format;
use crate::input::Input;
use crate::meter::say;
use crate::output::{Output, Sink};
use mojiconv::mail::{Guess, guess, stretches};
use mojiconv::{Charset, Converter};

/// How much text a guess is made from. Plain ASCII before it does not count.
pub const WINDOW: usize = 4 << 20;

/// Reads a file a window at a time, and splits each window into stretches of lines that have one charset.
pub struct Windows<'a> {
    /// That of `-f`, until some text has shown its charset for sure.
    label: Option<&'a str>,
    /// The charset of the whole file, if it is one like UTF-16, whose lines cannot be found without knowing it.
    only: Option<Charset>,
    has_more: bool,
}

impl Windows<'_> {
    pub fn new(arguments: &Arguments) -> Windows<'_> {
        Windows { label: arguments.label(), only: None, has_more: true }
    }

    /// Drops `used` bytes and reads on. Returns where in the bytes in hand each stretch ends, and its charset. At the
    /// end of the file it returns `None`, and leaves the input alone.
    pub fn next(&mut self, input: &mut Input, used: usize) -> Result<Option<Vec<(usize, Charset)>>, Failure> {
        if !self.has_more {
            return Ok(None);
        }
        self.has_more = input.fill(used, WINDOW)?;
        if let Some(charset) = self.only {
            return Ok(Some(vec![(input.bytes().len(), charset)]));
        }
        let (mut found, is_first) = (Vec::new(), input.offset() == 0);
        let window = if self.has_more { window(input.bytes()) } else { input.bytes() };
        for stretch in stretches(self.label, window) {
            let Guess { charset, is_sure, is_binary, .. } = stretch.guess;
            if is_binary {
                return Err(binary(input));
            }
            if is_sure && !matches!(charset.name(), "US-ASCII" | "UTF-8") {
                self.label = Some(charset.name());
            }
            found.push((stretch.range.end, charset));
        }
        if let (&[(_, charset)], true) = (&found[..], is_first) {
            input.count_lines_in(charset.name());
            self.only = Some(charset).filter(|_| !input.has_plain_lines());
        }
        Ok(Some(found))
    }
}

/// The start of a longer text, up to a line's end. If it is mostly plain lines, the few others wait for more company.
fn window(bytes: &[u8]) -> &[u8] {
    let plain = bytes.iter().take_while(|byte| is_plain(byte)).count();
    without_cut_end(if plain > bytes.len() / 2 { &bytes[..plain] } else { bytes })
}

fn is_plain(byte: &u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t'..=b'\r')
}

/// The name to read a whole file by, for a tool that takes only one. The file is then read from its start again.
pub fn source(arguments: &Arguments, input: &mut Input) -> Result<String, Failure> {
    let charset = input.look_ahead(|input| {
        let guess = whole(arguments, input)?;
        if guess.is_binary { Err(binary(input)) } else { Ok(guess.charset) }
    })?;
    input.count_lines_in(charset.name());
    Ok(announce(arguments, input, 0, charset))
}

/// Tells `--verbose` that a charset starts at a byte in hand. Returns the name to read it by, with the suffixes of `-f`.
pub fn announce(arguments: &Arguments, input: &Input, at: usize, charset: Charset) -> String {
    if arguments.verbose {
        let place =
            if input.offset() == 0 && at == 0 { String::new() } else { format!(" from line {}", input.line_at(at)) };
        say(&format!("{} is read as {}{place}\n", input.name, charset.name()));
    }
    let suffixes = arguments.charsets().0.split_once("//").map_or("", |(_, suffixes)| suffixes);
    format!("{}//LENIENT/{suffixes}", charset.name())
}

pub fn detect(arguments: &Arguments, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let guess = whole(arguments, input)?;
    let name = if arguments.files().len() > 1 { format!("{}: ", input.name) } else { String::new() };
    output.send(format!("{name}{}\n", if guess.is_binary { "BINARY" } else { guess.charset.name() }).as_bytes())
}

/// `head` is a file's first [`WINDOW`].
pub fn is_binary(arguments: &Arguments, head: &[u8]) -> bool {
    let head = if head.len() < WINDOW { head } else { without_cut_end(head) };
    // EBCDIC text looks binary, so a guess believes that label. Only the decoded text then tells the two apart.
    let is_binary_once_decoded = |label| {
        let converter = Converter::with_options(label, "UTF-8", arguments.options().ignore(true));
        converter
            .and_then(|it| it.decode(head))
            .is_ok_and(|text| text.contains('\0') || guess(None, text.as_bytes()).is_binary)
    };
    guess(arguments.label(), head).is_binary
        || arguments.label().is_some_and(|label| guess(None, head).is_binary && is_binary_once_decoded(label))
}

fn binary(input: &Input) -> Failure {
    let compressed = format::compressed(input.bytes()).filter(|_| input.offset() == 0);
    Failure::Binary(input.name.clone(), compressed.unwrap_or("it is binary data, not text"))
}

/// One guess for a whole file.
fn whole(arguments: &Arguments, input: &mut Input) -> Result<Guess, Failure> {
    let (mut has_more, mut plain) = (true, 0);
    while has_more && input.bytes().len() - plain < WINDOW {
        // Plain ASCII says nothing, however much there is of it. What is kept still shows the start of a word.
        let used = if plain > 2 * WINDOW { WINDOW } else { 0 };
        has_more = input.refill(used)?;
        plain -= used;
        plain += input.bytes()[plain..].iter().take_while(|byte| is_plain(byte)).count();
    }
    Ok(guess(arguments.label(), if has_more { without_cut_end(input.bytes()) } else { input.bytes() }))
}

/// Leaves out a last character that may be cut. A space or an LF is part of none, but in UTF-16 and UTF-32.
fn without_cut_end(bytes: &[u8]) -> &[u8] {
    let is_wide = bytes.contains(&0) || matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let last = |byte| memchr::memrchr(byte, bytes).filter(|&at| !is_wide && at > bytes.len() / 2);
    &bytes[..last(b'\n').or_else(|| last(b' ')).map_or(bytes.len() / 4 * 4, |at| at + 1)]
}
