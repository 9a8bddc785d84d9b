//! `--repair` on plain text: converts it to UTF-8, mends each line, and converts that to the target.

use crate::arguments::Arguments;
use crate::conversion::Conversion;
use crate::failure::Failure;
use crate::filter::Filter;
use crate::input::Input;
use crate::meter::say;
use crate::open_pair;
use crate::output::Sink;
use crate::stream::Stream;
use mojiconv::{Problem, mail};

/// A longer line is mended in pieces.
const LONGEST_LINE: usize = 1 << 20;

pub struct Repair<'a> {
    arguments: &'a Arguments,
    reader: Conversion<'a>,
    writer: Stream,
}

impl Repair<'_> {
    pub fn open(arguments: &Arguments) -> Result<Repair<'_>, Failure> {
        let writer = Stream::new(open_pair("UTF-8", arguments.charsets().1, arguments.options())?);
        Ok(Repair { arguments, reader: Conversion::open(arguments, "UTF-8")?, writer })
    }
}

impl Filter for Repair<'_> {
    fn pass(&mut self, input: &mut Input, output: &mut dyn Sink) -> Result<(), Failure> {
        let Repair { arguments, reader, writer } = self;
        let mut lines =
            Lines { arguments, writer, output, name: input.name.clone(), number: 1, held: Vec::new(), is_whole: true };
        let read = reader.pass(input, &mut lines);
        let read = read.and(reader.finish(&mut lines));
        // What came before an error is written too.
        lines.mend(true).and(read)?;
        if lines.is_whole { Ok(()) } else { Err(Failure::Findings) }
    }

    fn finish(&mut self, output: &mut dyn Sink) -> Result<(), Failure> {
        self.writer.finish(output);
        if self.writer.take_failed_skip() && !self.arguments.omit { Err(Failure::Skipped) } else { Ok(()) }
    }
}

/// Takes one file's text in UTF-8.
struct Lines<'a> {
    arguments: &'a Arguments,
    writer: &'a mut Stream,
    output: &'a mut dyn Sink,
    name: String,
    /// That of the line that `held` starts with.
    number: u64,
    held: Vec<u8>,
    /// False once a line has lost bytes for good.
    is_whole: bool,
}

impl Sink for Lines<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.held.extend_from_slice(bytes);
    }

    fn flush(&mut self) -> Result<(), Failure> {
        self.mend(false)
    }
}

impl Lines<'_> {
    /// Mends and writes the lines that are held. Unless the file ends here, a last line with no end stays.
    fn mend(&mut self, is_end: bool) -> Result<(), Failure> {
        let held = std::mem::take(&mut self.held);
        let after = |byte| memchr::memrchr(byte, &held).map(|at| at + 1);
        let length = match after(b'\n') {
            _ if is_end => held.len(),
            None if held.len() > LONGEST_LINE => after(b'\r').or_else(|| after(b' ')).unwrap_or(held.len()),
            end => end.unwrap_or(0),
        };
        for line in String::from_utf8_lossy(&held[..length]).split_inclusive('\n') {
            self.line(line)?;
            self.number += u64::from(line.ends_with('\n'));
        }
        self.held = held[length..].to_vec();
        self.output.flush()
    }

    fn line(&mut self, line: &str) -> Result<(), Failure> {
        let (mark, rest) = line.split_at(line.len() - line.trim_start_matches('\u{FEFF}').len());
        let (text, end) = rest.split_at(rest.trim_end_matches(['\r', '\n']).len());
        let Some(repaired) = mail::repair(text).map_err(|error| Failure::Text(self.place(), error))? else {
            return self.encode(line);
        };
        if !repaired.is_whole {
            self.is_whole = false;
            let loss = "some bytes were lost then, and U+FFFD stands for them";
            Failure::Described(format!("{}: {}; {loss}", self.place(), repaired.misreading))
                .report(self.arguments.silent);
        } else if self.arguments.verbose {
            say(&format!("{}: {}\n", self.place(), repaired.misreading));
        }
        self.encode(&[mark, &repaired.text, end].concat())
    }

    fn encode(&mut self, text: &str) -> Result<(), Failure> {
        let replace = |problem: Problem| self.arguments.substitutions.replace(problem, "UTF-8");
        let result = self.writer.feed(text.as_bytes(), true, &replace, self.output);
        result.map(drop).map_err(|error| Failure::Text(self.place(), error))
    }

    fn place(&self) -> String {
        format!("{}: line {}", self.name, self.number)
    }
}
