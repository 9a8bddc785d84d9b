//! Encodes or decodes each field of a stream, and passes a body on.

use super::decode::Decoder;
use super::field::{Field, LINE_ENDS, Syntax, name_length};
use super::lines::{Line, Lines};
use super::raw::{Raw, read_leniently};
use super::reader::Reader;
use super::writer::{Sink, Writer};
use super::{Append, Effort, MAX_HEADER, Recovered, WordEncoding, encode};
use crate::{Converter, Error};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// Does what [`encode_header`](super::encode_header) and its fellows do, to each field of a header.
///
/// A line with no name is a bare value. A blank line ends the header, unless only bare values came before it.
/// The body then passes as it is, but is converted if either charset is one like UTF-16 or EBCDIC.
#[derive(Clone)]
pub struct HeaderFilter {
    lines: Lines,
    fields: Fields,
    error_line: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Job {
    Encode(Option<WordEncoding>),
    Decode(Effort),
}

/// What the text has been so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Nothing,
    Values,
    Header,
    Body,
}

#[derive(Clone)]
struct Fields {
    converter: Converter,
    job: Job,
    raw: Raw,
    /// Whether the source must become UTF-8 before its lines can be found.
    is_wide: bool,
    writer: Writer,
    seen: Seen,
    line: u64,
    /// The last line end, and the syntax of the field that a parser is in if it takes no bare CR for one.
    newline: &'static str,
    enclosing: Syntax,
    /// Bare values that wait: as they read in a list of values, and as they must stay if a field follows.
    held: [String; 2],
    is_whole: bool,
}

impl HeaderFilter {
    /// One that encodes, as [`encode_header`](super::encode_header) does.
    pub fn encoding(converter: &Converter, encoding: Option<WordEncoding>) -> HeaderFilter {
        HeaderFilter::new(converter, Job::Encode(encoding))
    }

    /// One that decodes, as [`decode_header`](super::decode_header) does.
    pub fn decoding(converter: &Converter) -> HeaderFilter {
        HeaderFilter::new(
            converter,
            Job::Decode(if converter.source.view.lenient { Effort::Lenient } else { Effort::Strict }),
        )
    }

    /// One that decodes and guesses, as [`recover_header`](super::recover_header) does.
    pub fn recovering(converter: &Converter) -> HeaderFilter {
        HeaderFilter::new(converter, Job::Decode(Effort::Guessing))
    }

    fn new(converter: &Converter, job: Job) -> HeaderFilter {
        let mut converter = converter.clone();
        converter.reset();
        let writer = Writer::new(if matches!(job, Job::Encode(_)) { &Converter::BLANK } else { &converter });
        let fields = Fields {
            raw: Raw::new(&converter),
            is_wide: !converter.source.charset.extends_ascii(),
            converter,
            job,
            writer,
            seen: Seen::Nothing,
            line: 1,
            newline: "\n",
            enclosing: Syntax::Text,
            held: Default::default(),
            is_whole: true,
        };
        HeaderFilter { lines: Lines::default(), fields, error_line: 0 }
    }

    /// Reads the next part of the text, and passes on the fields that it completes.
    ///
    /// # Errors
    /// As for the function that it follows. That ends the text, and [`HeaderFilter::error_line`] says where.
    pub fn feed(&mut self, input: &[u8], mut write: impl FnMut(&[u8])) -> Result<(), Error> {
        self.take(input, false, &mut |bytes| {
            write(bytes);
            Ok(())
        })
    }

    /// Ends the text. Another may follow in the same output.
    ///
    /// # Errors
    /// As for [`HeaderFilter::feed`].
    pub fn finish(&mut self, mut write: impl FnMut(&[u8])) -> Result<(), Error> {
        self.take(&[], true, &mut |bytes| {
            write(bytes);
            Ok(())
        })
    }

    /// The line, from 1, that the field which last failed starts on.
    pub fn error_line(&self) -> u64 {
        self.error_line
    }

    pub(super) fn apply(mut self, input: &[u8]) -> Result<Recovered, Error> {
        let mut text = Vec::new();
        self.take(input, false, &mut |bytes| text.append_checked(bytes))?;
        self.take(&[], true, &mut |bytes| text.append_checked(bytes))?;
        Ok(Recovered { text, is_whole: self.fields.is_whole })
    }

    fn take(&mut self, input: &[u8], is_last: bool, sink: Sink) -> Result<(), Error> {
        let result = if is_last {
            self.read(&[], true, sink)
        } else {
            input.chunks(64 << 10).try_for_each(|chunk| self.read(chunk, false, sink))
        };
        if !is_last && result.is_ok() {
            return result;
        }
        let ended = self.fields.release(false, sink).and(self.fields.writer.finish(sink));
        let fresh = HeaderFilter::new(&self.fields.converter, self.fields.job);
        let Fields { writer, line, is_whole, .. } = core::mem::replace(self, fresh).fields;
        (self.fields.writer, self.fields.is_whole, self.error_line) = (writer, is_whole, line);
        result.and(ended)
    }

    fn read(&mut self, input: &[u8], is_last: bool, sink: Sink) -> Result<(), Error> {
        let (HeaderFilter { lines, fields, .. }, mut text) = (self, String::new());
        let converted = if fields.is_wide { fields.raw.convert(input, is_last, &mut text) } else { Ok(()) };
        lines.add(if fields.is_wide { text.as_bytes() } else { input })?;
        while fields.seen != Seen::Body
            && let Some(line) = lines.next(matches!(fields.job, Job::Decode(_)), is_last && converted.is_ok())?
        {
            fields.take(&line, sink)?;
        }
        if fields.seen == Seen::Body {
            fields.body(lines.rest(), is_last, sink)?;
        }
        converted
    }
}

impl Fields {
    fn body(&mut self, bytes: &[u8], is_last: bool, sink: Sink) -> Result<(), Error> {
        if self.is_wide {
            return bytes.utf8_chunks().try_for_each(|chunk| self.writer.write(chunk.valid(), sink));
        }
        if matches!(self.job, Job::Encode(_)) || self.converter.target.charset.extends_ascii() {
            return sink(bytes);
        }
        let mut text = String::new();
        let converted = self.raw.convert(bytes, is_last, &mut text);
        self.writer.write(&text, sink).and(converted)
    }

    fn take(&mut self, line: &Line, sink: Sink) -> Result<(), Error> {
        let effort = if let Job::Decode(effort) = self.job { effort } else { Effort::Strict };
        let (converter, mut text) = (self.converter.clone(), String::new());
        let mut reader = Reader::new(&converter, effort);
        let content = &line.bytes[..line.bytes.len() - line.end.len()];
        if self.is_wide {
            content.utf8_chunks().try_for_each(|chunk| text.append_checked(chunk.valid()))?;
        } else if effort.is_lenient() {
            let unmarked = content.strip_prefix("\u{FEFF}".as_bytes()).filter(|_| self.seen == Seen::Nothing);
            read_leniently(&mut reader, unmarked.unwrap_or(content), &mut text)?;
        } else {
            self.raw.convert(line.bytes, line.end.is_empty(), &mut text)?;
            text.truncate(text.strip_suffix(line.end).unwrap_or(&text).len());
        }
        if name_length(text.as_bytes()).is_some() {
            self.seen = Seen::Header;
            self.release(true, sink)?;
        } else if line.is_blank() && self.seen != Seen::Values {
            self.seen = Seen::Body;
        } else if self.seen == Seen::Nothing {
            self.seen = Seen::Values;
        }
        match self.job {
            Job::Encode(encoding) => self.encode(encoding, text, line, sink),
            Job::Decode(_) => self.decode(reader, text, line, sink),
        }?;
        (self.line, self.newline) = (self.line + line.count(), line.end);
        Ok(())
    }

    fn encode(&self, encoding: Option<WordEncoding>, text: String, line: &Line, sink: Sink) -> Result<(), Error> {
        let is_mbox_separator =
            text.starts_with("From ") && text.contains('@') && name_length(text.as_bytes()).is_none();
        if self.line == 1 && is_mbox_separator && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            sink(text.as_bytes())?;
        } else {
            // A last line with no end still folds as the others do.
            let newline = [line.end, if text.contains("\r\n") { "\r\n" } else { self.newline }];
            sink(&encode::encode(&self.converter, encoding.into(), &text, newline[usize::from(line.end.is_empty())])?)?;
        }
        sink(line.end.as_bytes())
    }

    fn decode(&mut self, reader: Reader, mut text: String, line: &Line, sink: Sink) -> Result<(), Error> {
        if let Cow::Owned(composed) = self.converter.target.compose(&text)? {
            text = composed;
        }
        let Field { name, value, syntax } = Field::parse(&text);
        let is_enclosed = self.newline == "\r" && !line.is_cr_only;
        self.enclosing = if is_enclosed { self.enclosing } else { syntax };
        let is_in_doubt = is_enclosed && self.enclosing != Syntax::Text;
        let (mut decoder, mut output) =
            (Decoder { reader, aliases: &self.writer.aliases, is_in_doubt, repairs: None }, String::new());
        output.append_checked(name)?;
        // Few parsers take a name with a fold after it for one, and all would once it was unfolded.
        if name.contains(LINE_ENDS) {
            output.append_checked(value)
        } else {
            decoder.value(value, syntax, &mut output)
        }?;
        self.is_whole &= decoder.reader.is_whole;
        let is_forgery = name.is_empty() && could_be_structure(&text, &output);
        let mut output = if syntax == Syntax::Text { output } else { self.writer.defused(output)? };
        output.append_checked(line.end)?;
        if !is_forgery && self.held[1].is_empty() {
            return self.writer.write(&output, sink);
        }
        text.append_checked(line.end)?;
        self.held[0].append_checked(&output[..])?;
        self.held[1].append_checked(if is_forgery { &text[..] } else { &output[..] })?;
        let is_in_header = self.seen == Seen::Header;
        if is_in_header || self.held[1].len() > MAX_HEADER { self.release(is_in_header, sink) } else { Ok(()) }
    }

    /// Writes the bare values that waited to learn whether they are in a header.
    fn release(&mut self, is_in_header: bool, sink: Sink) -> Result<(), Error> {
        let held = core::mem::take(&mut self.held);
        self.is_whole &= !is_in_header || held[1].is_empty();
        self.writer.write(&held[usize::from(is_in_header)], sink)
    }
}

/// Whether a line with no name would, once decoded, pass in a header for a field, a part of the field before
/// it, the header's end, a boundary or the start of another message.
fn could_be_structure(before: &str, after: &str) -> bool {
    let colons = |text: &str| text.matches(':').count();
    let starts_anew =
        [" ", "\t", "--", "From "].iter().any(|start| after.starts_with(start) && !before.starts_with(start));
    let is_field = name_length(after.as_bytes()).is_some() || colons(after) > colons(before);
    after != before && (is_field || starts_anew || after.trim_ascii().is_empty())
}
