//! Encodes or decodes the header fields of a file.

use crate::arguments::{Arguments, Mode};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Output, Sink};
use mojiconv::Converter;
use mojiconv::mail::HeaderFilter;

/// One serves all the files, as they make one output.
pub fn filter(arguments: &Arguments, converter: &Converter) -> HeaderFilter {
    match arguments.mode() {
        Mode::EncodeHeader => HeaderFilter::encoding(converter, arguments.word_encoding()),
        _ if arguments.guess => HeaderFilter::recovering(converter),
        _ => HeaderFilter::decoding(converter),
    }
}

pub fn process(filter: &mut HeaderFilter, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let mut used = 0;
    loop {
        let has_more = input.refill(used)?;
        used = input.bytes().len();
        let write = |bytes: &[u8]| output.write(bytes);
        let result = if has_more { filter.feed(input.bytes(), write) } else { filter.finish(write) };
        output.flush()?;
        result.map_err(|error| match error.bytes() {
            [] => Failure::Text(format!("{}: line {}", input.name, filter.error_line()), error),
            _ => input.locate(error),
        })?;
        if !has_more {
            return Ok(());
        }
    }
}
