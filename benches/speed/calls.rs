//! Times `iconv` as programs call it: for each character, for each line, or through small buffers.

use crate::contestants::{Contestant, Iconv};
use crate::work::{self, convert};
use std::path::Path;

/// About how many bytes of UTF-8 each row converts.
const SAMPLE: usize = 150_000;

/// How a program cuts its input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pattern {
    /// One more byte in each call, until a character converts.
    Character,
    Line,
    /// Input and output buffers of this size.
    Buffers(usize),
}

const PATTERNS: [(Pattern, &str); 4] = [
    (Pattern::Character, "A character"),
    (Pattern::Line, "A line"),
    (Pattern::Buffers(128), "128 bytes"),
    (Pattern::Buffers(1000), "1,000 bytes"),
];

/// A language and a charset, which is timed to and from UTF-8.
const CHARSETS: [(&str, &str); 9] = [
    ("ja", "ISO-2022-JP"),
    ("ja", "EUC-JP"),
    ("ja", "SHIFT_JIS"),
    ("zh-cn", "GB18030"),
    ("ru", "KOI8-R"),
    ("fr", "ISO-8859-1"),
    ("fr", "IBM037"),
    ("ja", "UTF-16LE"),
    ("ja", "WCHAR_T"),
];

/// Converts valid text on a descriptor that stays open, with no flush.
fn contestant(library: Iconv, from: &str, to: &str, pattern: Pattern, input: &[u8]) -> Contestant {
    let (stream, line_feed) = (library.stream(from, to).unwrap(), convert(Iconv::glibc(), "UTF-8", from, b"\n"));
    let line_lengths = input.chunks(line_feed.len()).collect::<Vec<_>>();
    let line_lengths: Vec<usize> =
        line_lengths.split_inclusive(|&unit| unit == line_feed).map(|line| line.len() * line_feed.len()).collect();
    Box::new(move |input, output| {
        let (mut read, mut written, mut offered, mut lines) = (0, 0, 1, line_lengths.iter());
        while read < input.len() {
            let (length, room) = match pattern {
                Pattern::Character => (offered, 64),
                Pattern::Line => (*lines.next().expect("each call converts its whole line"), 4096),
                Pattern::Buffers(size) => (size.min(input.len() - read), size),
            };
            let (taken, given) = stream.convert(&input[read..][..length], &mut output[written..][..room]);
            (read, written, offered) = (read + taken, written + given, length - taken + 1);
            assert!(taken > 0 || pattern == Pattern::Character, "the text is valid");
        }
        written
    })
}

/// Our speed, as a multiple of glibc's.
fn ratio(ours: Iconv, from: &str, to: &str, pattern: Pattern, input: &[u8]) -> f64 {
    let contestants = [ours, Iconv::glibc()].map(|library| Some(contestant(library, from, to, pattern, input)));
    let outputs = Vec::from_iter(contestants.iter().flatten().map(|contestant| work::apply(contestant, input)));
    assert!(outputs[0] == outputs[1], "{from} to {to} differs from glibc's");
    let seconds = crate::time(&contestants, &[input.to_vec()], crate::ROUNDS);
    seconds[1].unwrap() / seconds[0].unwrap()
}

/// The last column is the last pattern again, at the portable level.
pub fn table(best: Iconv, portable: Iconv, corpus: &Path) -> String {
    let sample = |language, charset| {
        let text = work::text(corpus, language, charset);
        text[..=text[..SAMPLE.min(text.len())].iter().rposition(|&byte| byte == b'\n').unwrap()].to_vec()
    };
    let mut rows = Vec::new();
    for (language, charset) in CHARSETS {
        let text = sample(language, charset);
        rows.extend([(charset, "UTF-8", convert(Iconv::glibc(), "UTF-8", charset, &text)), ("UTF-8", charset, text)]);
    }
    rows.push(("UTF-8", "ASCII//TRANSLIT", sample("fr", "UTF-8")));

    let (headings, last) = (PATTERNS.map(|(_, heading)| heading), PATTERNS[PATTERNS.len() - 1]);
    let mut table = format!("| Conversion | {} | {}, portable |\n", headings.join(" | "), last.1);
    table += &format!("|---|{}\n", "--:|".repeat(PATTERNS.len() + 1));
    for (from, to, input) in rows {
        let columns = PATTERNS.map(|(pattern, _)| (best, pattern)).into_iter().chain([(portable, last.0)]);
        let figures = columns.map(|(ours, pattern)| format!("{:.1}", ratio(ours, from, to, pattern, &input)));
        table += &format!("| {from} → {to} | {} |\n", Vec::from_iter(figures).join(" | "));
    }
    table
}
