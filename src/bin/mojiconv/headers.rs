//! Splits a file into header fields, and encodes or decodes each.

use crate::arguments::{Arguments, Mode};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::Output;
use crate::stream::Stream;
use mojiconv::Converter;
use mojiconv::mail::{self, MAX_HEADER};

struct Fields<'a> {
    arguments: &'a Arguments,
    converter: Converter,
    name: String,
    /// The field being gathered, in UTF-8, and the line that it starts on.
    field: Vec<u8>,
    line: usize,
    /// Whether the field before it ended in CRLF.
    uses_crlf: bool,
}

pub fn process(arguments: &Arguments, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let ((from, to), mut options) = (arguments.charsets(), arguments.options());
    // Going through UTF-8 lets one rule find the lines of any charset.
    let mut stream = Stream::new(crate::open_pair(from, "UTF-8", options)?);
    options.lenient |= from.to_ascii_uppercase().contains("LENIENT");
    let converter = crate::open_pair("UTF-8", to, options)?;
    let mut fields =
        Fields { arguments, converter, name: input.name.clone(), field: Vec::new(), line: 1, uses_crlf: false };
    stream.convert(input, &|_| None, |text| fields.add(text, output).and_then(|()| output.flush()))?;
    fields.end(output)
}

impl Fields<'_> {
    fn add(&mut self, text: &[u8], output: &mut Output) -> Result<(), Failure> {
        for piece in text.split_inclusive(|&byte| byte == b'\n') {
            // White space continues a field, but not a blank line.
            let is_blank = matches!(&self.field[..], b"\n" | b"\r\n");
            if self.field.ends_with(b"\n") && (is_blank || !matches!(piece[0], b' ' | b'\t')) {
                self.end(output)?;
            }
            self.field.extend(piece);
            if self.field.len() > MAX_HEADER {
                // The library refuses it, and says why.
                self.end(output)?;
            }
        }
        Ok(())
    }

    fn end(&mut self, output: &mut Output) -> Result<(), Failure> {
        let field = &mut self.field;
        let result = if self.arguments.mode() == Mode::DecodeHeader {
            mail::decode_header(&self.converter, field)
        } else {
            // A last line with no end still folds as the others do.
            let added: &[u8] = if self.uses_crlf && !field.ends_with(b"\n") { b"\r\n" } else { b"" };
            field.extend(added);
            mail::encode_header(&self.converter, self.arguments.word_encoding(), field).map(|mut header| {
                header.truncate(header.len() - added.len());
                header
            })
        };
        output.write(&result.map_err(|error| Failure::Text(format!("{}: line {}", self.name, self.line), error))?);
        self.line += memchr::memchr_iter(b'\n', field).count();
        self.uses_crlf = field.ends_with(b"\r\n");
        field.clear();
        Ok(())
    }
}
