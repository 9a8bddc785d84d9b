//! `--guess` and `--detect`, and the charset that an error message suggests.

use crate::arguments::Arguments;
use crate::failure::{Failure, say};
use crate::input::Input;
use crate::output::Output;
use mojiconv::mail::guess;

/// How much text a guess is made from. Plain ASCII before it does not count.
const SAMPLE: usize = 4 << 20;

/// The name to read a file by, with the suffixes of `-f`. The file is then read from its start again.
pub fn source(arguments: &Arguments, input: &mut Input) -> Result<String, Failure> {
    let charset = input.look_ahead(|input| charset(arguments, input))?;
    input.count_lines_in(charset);
    if arguments.verbose {
        say(&format!("{} is read as {charset}\n", input.name));
    }
    let suffixes = arguments.charsets().0.split_once("//").map_or("", |(_, suffixes)| suffixes);
    Ok(format!("{charset}//LENIENT/{suffixes}"))
}

pub fn detect(arguments: &Arguments, input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    let charset = charset(arguments, input)?;
    let name = if arguments.files().len() > 1 { format!("{}: ", input.name) } else { String::new() };
    output.send(format!("{name}{charset}\n").as_bytes())
}

fn charset(arguments: &Arguments, input: &mut Input) -> Result<&'static str, Failure> {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t'..=b'\r');
    let (mut has_more, mut plain) = (true, 0);
    while has_more && input.bytes().len() - plain < SAMPLE {
        // Plain ASCII says nothing, however much there is of it. What is kept still shows the start of a word.
        let used = if plain > 2 * SAMPLE { SAMPLE } else { 0 };
        has_more = input.refill(used)?;
        plain -= used;
        plain += input.bytes()[plain..].iter().take_while(|byte| is_plain(byte)).count();
    }
    let sample = if has_more { without_cut_end(input.bytes()) } else { input.bytes() };
    Ok(guess(arguments.label(), sample).charset.name())
}

/// Leaves out a last character that may be cut. A space or an LF is part of none, but in UTF-16 and UTF-32.
fn without_cut_end(bytes: &[u8]) -> &[u8] {
    let is_wide = bytes.contains(&0) || matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let last_space =
        bytes.iter().rposition(|byte| b"\n ".contains(byte)).filter(|&at| !is_wide && at > bytes.len() / 2);
    &bytes[..last_space.map_or(bytes.len() / 4 * 4, |at| at + 1)]
}

/// If the text around an error is surely in another charset, puts that in place of the library's advice.
pub fn advise(failure: Failure, arguments: &Arguments, input: &Input) -> Failure {
    let Failure::Text(place, error) = &failure else { return failure };
    if arguments.guess || arguments.silent {
        return failure;
    }
    let (sample, message) = (input.whole_lines(), error.to_string());
    let guess = guess(arguments.label(), sample);
    let name = guess.charset.name();
    let read = |charset: &str| {
        let charset = charset.split("//").next().unwrap_or_default();
        mojiconv::convert(&format!("{charset}//LENIENT"), "UTF-8", sample).ok()
    };
    let is_same = || read(name) == read(arguments.charsets().0);
    if !guess.is_sure || name == "US-ASCII" || message.ends_with(&format!("looks like {name}")) || is_same() {
        return failure;
    }
    let cause = message.split("; ").next().unwrap_or_default();
    Failure::Described(format!("{place}: {cause}; this looks like {name}, so try -f {name} or --guess"))
}
