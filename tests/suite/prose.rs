//! Seeded text for property tests. The unit tests include this file too.

use fastrand::Rng;
use mojiconv::{Converter, Options, Stop};
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

/// Characters that are special to some codec or kernel.
const AWKWARD: &str = "\0\x1b\x0e\x0f\x7f\\~+&-\u{80}\u{a0}¥é×ÿαяשּׁ\u{301}กக்ஷொ‾€①〜～かが゚ｱ丂髙한Ê\u{304}\u{e000}\u{feff}\u{fffe}\u{fffd}\
    😀𠂉\u{e0001}\u{e007a}\u{e0068}\u{e007f}";

/// A sample of the characters beyond ASCII that a charset has.
pub fn letters(charset: &str, options: Options) -> Vec<char> {
    let dense = [
        '\u{80}'..='\u{6ff}',
        '\u{b80}'..='\u{bff}',
        '\u{e00}'..='\u{eff}',
        '\u{2010}'..='\u{2030}',
        '\u{3000}'..='\u{30ff}',
    ];
    let sample: String = dense.into_iter().flatten().chain(('\u{1000}'..='\u{2a6d6}').step_by(97)).collect();
    let encoded = convert_all("UTF-8", &format!("{charset}//IGNORE"), options, sample.as_bytes());
    let decoded = convert_all(charset, "UTF-8//IGNORE", options, &encoded);
    String::from_utf8_lossy(&decoded).chars().filter(|c| !c.is_ascii() && !c.is_control()).collect()
}

/// Converts what can be, and steps over the rest.
pub fn convert_all(from: &str, to: &str, options: Options, mut input: &[u8]) -> Vec<u8> {
    let mut converter = Converter::with_options(from, to, options).unwrap();
    let (mut output, mut length) = (vec![0; 16 * input.len() + 64], 0);
    loop {
        let progress = converter.convert(input, &mut output[length..]);
        length += progress.written;
        match progress.stop {
            Stop::Error(error) => input = &input[progress.read + error.bytes().len()..],
            _ => break,
        }
    }
    length += converter.finish(&mut output[length..]).written;
    output.truncate(length);
    output
}

/// Runs of ASCII, of the letters and of line ends, with an awkward character in `awkwardness` of 1,000 runs.
pub fn prose(rng: &mut Rng, letters: &[char], length: usize, awkwardness: u32) -> String {
    let wide: Vec<char> = letters.iter().copied().filter(|&c| matches!(c, '\u{3000}'..='\u{d7ff}')).collect();
    let (plain, awkward): (Vec<char>, Vec<char>) = ("etaoin shrdlu 019.".chars().collect(), AWKWARD.chars().collect());
    let (longest, usual) =
        (rng.choice([2, 8, 30, 150]).unwrap(), if wide.is_empty() || rng.u8(..5) == 0 { letters } else { &wide });
    let longest_letters = rng.choice([1, longest]).unwrap();
    let mut text = String::new();
    while text.len() < length {
        match rng.u32(..1000) {
            chance if chance < awkwardness => text.extend(rng.choice(&awkward)),
            ..500 => text.extend((0..rng.usize(1..=longest)).filter_map(|_| rng.choice(&plain))),
            500..900 => text.extend((0..rng.usize(1..=longest_letters)).filter_map(|_| rng.choice(usual))),
            _ => text.push_str(rng.choice(["\n", "\r\n"]).unwrap()),
        }
    }
    text
}

/// Changes, adds or removes a few bytes, often with pieces of escape sequences.
pub fn damage(rng: &mut Rng, bytes: &mut Vec<u8>) {
    const PIECES: [&[u8]; 16] = [
        b"",
        b"\x1b",
        b"\x0e",
        b"\x0f",
        b"\n",
        b"\x1b$B",
        b"\x1b(B",
        b"\x1b(J",
        b"\x1b(I",
        b"\x1b$)A",
        b"\x1b$)G",
        b"\x1b.A",
        b"\x1bN",
        b"\xc0\x80",
        b"\xe0\x9f\xbf",
        b"\xed\xa0\x80",
    ];
    for _ in 0..rng.usize(1..6) {
        let (at, random) = (rng.usize(..=bytes.len()), [rng.u8(..)]);
        let piece = if rng.bool() { &random } else { rng.choice(PIECES).unwrap() };
        bytes.splice(at..bytes.len().min(at + rng.usize(..2)), piece.iter().copied());
    }
}

/// The default options, in each dialect.
pub fn dialects() -> [Options; 2] {
    [mojiconv::Dialect::Gnu, mojiconv::Dialect::Glibc].map(|dialect| {
        let mut options = Options::default();
        options.dialect = dialect;
        options
    })
}
