//! Reads the encoded-words of a field.

use super::field::{Context, Field, Syntax, WHITE_SPACE};
use super::{Append, WordEncoding, append_scalar};
use crate::codec::{Cause, Scheme};
use crate::mail::scanner::{Scanner, Token};
use crate::{Charset, Converter, Error, Stop};
use alloc::string::String;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

/// Mailers leave out padding, and leave stray bits in the last digit.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

/// Unfolds one header field, or a bare value, and decodes its encoded-words to a converter's target
/// charset. The text between them is in the converter's source charset.
///
/// Each word is read in its own charset, leniently if the converter reads so. Neighbours that were cut
/// inside a character or an escape are joined. A word that cannot be decoded, or that the target cannot
/// hold, stays as it was. A decoded CR or LF becomes a space, and a decoded display name is quoted if it
/// could pass for an address.
///
/// # Errors
/// If the field is too long, or the text outside its words is invalid or unconvertible.
pub fn decode_header(converter: &Converter, field: &[u8]) -> Result<Vec<u8>, Error> {
    let field = Field::read(converter, field)?;
    let (mut rest, mut context) = (&field.text[..], Context::default());
    let (mut text, mut run) = (String::new(), String::new());
    // Whether `run` has decoded words that the next may still join.
    let mut is_in_run = false;
    while !rest.is_empty() {
        // White space between two decoded words is not text.
        let candidate = if is_in_run { rest.trim_start_matches(WHITE_SPACE) } else { rest };
        let kept = match decode_words(converter, candidate, &mut run)? {
            Words::Decoded(after) => {
                (rest, is_in_run) = (after, true);
                continue;
            }
            Words::Kept(after) if after.len() < candidate.len() => after,
            Words::Kept(_) => next_candidate(candidate),
        };
        append_run(&mut text, &mut run, field.syntax, context)?;
        let plain = &rest[..rest.len() - kept.len()];
        plain.chars().for_each(|c| _ = context.read(c));
        text.append_checked(plain)?;
        (rest, is_in_run) = (kept, false);
    }
    append_run(&mut text, &mut run, field.syntax, context)?;
    text.append_checked(field.terminator)?;
    write(converter, &text)
}

/// The next place after the first character where an encoded-word could start.
fn next_candidate(text: &str) -> &str {
    let start = text.chars().next().map_or(0, char::len_utf8);
    &text[text[start..].find("=?").map_or(text.len(), |at| start + at)..]
}

/// Moves decoded text to the output, so that it cannot change the structure of its field.
fn append_run(text: &mut String, run: &mut String, syntax: Syntax, context: Context) -> Result<(), Error> {
    let (quote, escaped) = match syntax {
        Syntax::Text => ("", ""),
        _ if context.comments > 0 => ("", "()\\"),
        _ if context.is_quoted => ("", "\"\\"),
        Syntax::Addresses if run.contains(|c| "()<>[]:;@\\,\"".contains(c)) => ("\"", "\"\\"),
        _ => ("", ""),
    };
    text.append_checked(quote)?;
    for c in run.drain(..) {
        text.append_checked(if escaped.contains(c) { "\\" } else { "" })?;
        append_scalar(text, if matches!(c, '\r' | '\n') { ' ' } else { c }.into())?;
    }
    text.append_checked(quote)
}

/// Converts the finished text to the target charset.
fn write(converter: &Converter, text: &str) -> Result<Vec<u8>, Error> {
    let mut writer = converter.clone();
    writer.source = Converter::BLANK.source;
    writer.reset();
    let (mut rest, mut output, mut buffer) = (text.as_bytes(), Vec::new(), [0; 512]);
    loop {
        let progress = if rest.is_empty() { writer.finish(&mut buffer) } else { writer.convert(rest, &mut buffer) };
        output.append_checked(&buffer[..progress.written])?;
        match progress.stop {
            Stop::Error(error) => {
                return Err(Error::at(Cause::Unconvertible, converter, &[], 0..0, error.character().map(u32::from)));
            }
            _ if rest.is_empty() => return Ok(output),
            _ => rest = &rest[progress.read..],
        }
    }
}

struct Word<'a> {
    charset: Option<Charset>,
    encoding: WordEncoding,
    payload: &'a str,
    after: &'a str,
}

impl Word<'_> {
    fn parse<'a>(text: &'a str, converter: &Converter) -> Option<Word<'a>> {
        let mut parts = text.strip_prefix("=?")?.splitn(4, '?');
        let (label, encoding, payload, end) = (parts.next()?, parts.next()?, parts.next()?, parts.next()?);
        let encoding = match encoding {
            "B" | "b" => WordEncoding::B,
            "Q" | "q" => WordEncoding::Q,
            _ => return None,
        };
        // RFC 2231 lets a language follow the charset.
        let label = label.split('*').next().filter(|label| !label.contains(WHITE_SPACE))?;
        let charset = Charset::find(label.as_bytes(), converter.source.dialect);
        Some(Word { charset, encoding, payload, after: end.strip_prefix('=')? })
    }

    /// Its bytes, or `None` if they are misspelt.
    fn bytes(&self) -> Result<Option<Vec<u8>>, Error> {
        let mut bytes = Vec::new();
        bytes.append_checked(self.payload.as_bytes())?;
        let length = match self.encoding {
            WordEncoding::B => BASE64.decode_slice(self.payload, &mut bytes).ok(),
            WordEncoding::Q => decode_q(self.payload.as_bytes(), &mut bytes),
        };
        bytes.truncate(length.unwrap_or(0));
        Ok(length.map(|_| bytes))
    }
}

/// `output` is as long as `payload`. Returns how much of it was written.
fn decode_q(mut payload: &[u8], output: &mut [u8]) -> Option<usize> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|value| value as u8);
    let mut length = 0;
    loop {
        let (byte, rest) = match payload {
            [] => return Some(length),
            [b'=', high, low, rest @ ..] => (digit(*high)? << 4 | digit(*low)?, rest),
            [b'=' | 0x80..=0xFF, ..] => return None,
            [byte, rest @ ..] => (if *byte == b'_' { b' ' } else { *byte }, rest),
        };
        output[length] = byte;
        (payload, length) = (rest, length + 1);
    }
}

/// What was done with the words at the start of some text. Each holds the text after them.
enum Words<'a> {
    Decoded(&'a str),
    /// They stay as they are. There may be none.
    Kept(&'a str),
}

/// Decodes the word that starts `text`, and any neighbours that continue it, to `run`.
fn decode_words<'a>(converter: &Converter, text: &'a str, run: &mut String) -> Result<Words<'a>, Error> {
    let Some(mut word) = Word::parse(text, converter) else { return Ok(Words::Kept(text)) };
    let Some(charset) = word.charset else { return Ok(Words::Kept(word.after)) };
    let mut scanner = Scanner::new(converter);
    let source = &mut scanner.converter.source;
    // A label in mail never means the bare set that GNU libiconv takes `ks_c_5601-1987` for.
    source.view.lenient |= matches!(charset.scheme(), Scheme::Bare(_));
    source.view.appendix = charset.scheme().is_bridged_to(converter.target.charset.scheme());
    (source.charset, source.swaps_newlines) = (charset, false);
    source.restart();
    // These carry a shift state from one word to the next.
    let has_shifts = matches!(charset.scheme(), Scheme::Iso2022(_) | Scheme::Hz);

    let (mut outcome, mut length) = (Words::Kept(word.after), run.len());
    loop {
        let mut visit = |converter: &mut Converter, token: Token| {
            for scalar in token.scalars(converter)? {
                let mut spelling = converter.target.spell(scalar, false).ok_or(Error::plain(Cause::Unconvertible))?;
                spelling.try_for_each(|scalar| append_scalar(run, scalar))?;
            }
            Ok::<(), Error>(())
        };
        let read = word.bytes()?.map(|bytes| scanner.feed(&bytes, &mut visit));
        let is_cut = scanner.is_inside_character();
        match read.map(|read| read.and_then(|()| if is_cut { Ok(()) } else { scanner.finish(&mut visit) })) {
            Some(Ok(())) if !is_cut => (outcome, length) = (Words::Decoded(word.after), run.len()),
            // If no later word completes these, they all stay: trying each again would take quadratic time.
            Some(Ok(())) if matches!(outcome, Words::Kept(_)) => outcome = Words::Kept(word.after),
            Some(Ok(())) => {}
            Some(Err(error)) if error.cause() == Cause::OutOfMemory => return Err(error),
            _ => break,
        }
        match Word::parse(word.after.trim_start_matches(WHITE_SPACE), converter) {
            Some(next) if next.charset == Some(charset) && (is_cut || has_shifts) => word = next,
            _ => break,
        }
    }
    run.truncate(length);
    Ok(outcome)
}
