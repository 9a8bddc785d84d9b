//! What is timed.

use crate::contestants::{Contestant, Iconv};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Text,
    Variations,
    Hostile,
    Headers,
}

pub struct Job {
    pub group: Group,
    pub note: String,
    pub from: String,
    pub to: String,
    pub inputs: Vec<Vec<u8>>,
    /// The size of the input and of the output in each call.
    pub buffer: usize,
    /// Whether every contestant must give text that reads back the same.
    pub is_valid: bool,
}

/// A language, a charset and its partner. Each is timed both ways.
const PAIRS: [(&str, &str, &str); 14] = [
    ("ja", "ISO-2022-JP", "UTF-8"),
    ("ja", "ISO-2022-JP", "EUC-JP"),
    ("ja", "ISO-2022-JP-3", "UTF-8"),
    ("zh-cn", "ISO-2022-CN", "UTF-8"),
    ("ko", "ISO-2022-KR", "UTF-8"),
    ("ja", "EUC-JP", "UTF-8"),
    ("ja", "SHIFT_JIS", "UTF-8"),
    ("zh-cn", "GB18030", "UTF-8"),
    ("zh-tw", "BIG5", "UTF-8"),
    ("ko", "EUC-KR", "UTF-8"),
    ("ru", "KOI8-R", "UTF-8"),
    ("fr", "WINDOWS-1252", "UTF-8"),
    ("ja", "UTF-16LE", "UTF-8"),
    ("ja", "WCHAR_T", "UTF-8"),
];

/// A note, the charsets, and a piece of input to repeat.
const HOSTILE: [(&str, &str, &str, &[u8]); 32] = [
    ("set changes at each character", "ISO-2022-JP", "UTF-8", b"a\x1b$B0!\x1b(B"),
    ("set changes at each character", "UTF-8", "ISO-2022-JP", "a亜".as_bytes()),
    ("four sets in turn", "ISO-2022-JP-2", "UTF-8", b"\x1b$B0!\x1b$(D0!\x1b$(C0!\x1b$A0!"),
    ("four sets in turn", "UTF-8", "ISO-2022-JP-2", "亜丂가们".as_bytes()),
    ("three sets in turn", "UTF-8", "ISO-2022-CN", "们們乂".as_bytes()),
    ("three sets in turn", "EUC-JP", "UTF-8", b"\xb0\xa1\x8f\xb0\xa1\x8e\xb1"),
    ("three sets in turn", "ISO-2022-CN", "UTF-8", b"\x1b$)A\x0e0!\x1b$)GD!\x1b$*H\x1bN!!\x0f"),
    ("three sets in turn", "ISO-2022-CN", "UTF-16LE", b"\x1b$)A\x0e0!\x1b$)GD!\x1b$*H\x1bN!!\x0f"),
    ("two planes in turn", "ISO-2022-CN", "EUC-TW", b"\x1b$)G\x0eD!\x1b$*H\x1bN!!D\"\x1bN!\"\x0f"),
    ("two planes in turn", "EUC-TW", "ISO-2022-CN", b"\xd4\xaf\x8e\xa2\xa1\xa1"),
    ("ASCII and Latin-1 in turn", "UTF-8", "ISO-2022-JP-2", "a«".as_bytes()),
    ("ASCII and kanji in turn", "ISO-2022-JP", "EUC-JP", b"a\x1b$B0!\x1b(B"),
    ("two and four bytes in turn", "GB18030", "UTF-8", b"\xb0\xa1\x81\x39\xef\x30"),
    ("a combining pair at every other one", "ISO-2022-JP-3", "UTF-8", b"\x1b$B0!\x1b$(O$w"),
    ("a combining pair at every other one", "UTF-8", "ISO-2022-JP-3", "亜か゚".as_bytes()),
    ("plane 3 at every other one", "ISO-2022-CN-EXT", "UTF-16LE", b"\x1b$+Ia\x1bO!%a\x1bO!&a\x1bO!%a\x1bO!&"),
    ("nothing but escapes", "ISO-2022-JP", "UTF-8", b"\x1b$B\x1b(B"),
    ("every other one unassigned", "ISO-2022-JP", "WCHAR_T//IGNORE", b"\x1b$B0!)!0!)!0!)!0!)!"),
    ("every other one unassigned", "EUC-JP", "UTF-8//IGNORE", b"\xb0\xa1\xa9\xa1"),
    ("every other one invalid", "ISO-2022-JP", "UTF-8//IGNORE", b"a\xff"),
    ("every other one invalid", "EUC-JP", "UTF-8//IGNORE", b"\xb0\xa1\xff"),
    ("every other one invalid", "CP932", "GB18030//IGNORE", b"\xb1\x80"),
    ("every other one invalid", "UTF-8", "UTF-16LE//IGNORE", b"a\xff"),
    ("every other one unconvertible", "UTF-8", "ISO-8859-1//IGNORE", "a亜".as_bytes()),
    ("every other one unconvertible", "UTF-8", "ISO-2022-JP//TRANSLIT", "亜€".as_bytes()),
    ("every other one unconvertible", "UTF-8", "ASCII//TRANSLIT", "aé".as_bytes()),
    ("every other one unconvertible", "ISO-8859-1", "ASCII//IGNORE", b"a\xe9"),
    ("every other one unconvertible", "EUC-JP", "EUC-KR//IGNORE", b"\xb0\xec\xc6\xbd"),
    ("a call for each error", "EUC-JP", "UTF-8", b"a\xff"),
    ("a call for each error", "EUC-JP", "SHIFT_JIS", b"\xb0\xa1\xff"),
    ("a call for each error", "ISO-2022-JP", "SHIFT_JIS", b"\x1b$B0!\x1b(B\xff"),
    ("a call for each error", "UTF-8", "ISO-2022-JP", b"a\xff"),
];

pub fn room(inputs: &[Vec<u8>]) -> usize {
    8 * inputs.iter().map(Vec::len).max().unwrap_or(0) + 64
}

pub fn job(group: Group, note: &str, from: &str, to: &str, inputs: Vec<Vec<u8>>) -> Job {
    Job {
        group,
        note: note.into(),
        from: from.into(),
        to: to.into(),
        inputs,
        buffer: usize::MAX,
        is_valid: group != Group::Hostile,
    }
}

fn apply(contestant: &Contestant, input: &[u8]) -> Vec<u8> {
    let mut output = vec![0; 8 * input.len() + 64];
    let length = contestant(input, &mut output);
    output[..length].to_vec()
}

fn convert(glibc: Iconv, from: &str, to: &str, input: &[u8]) -> Vec<u8> {
    apply(&glibc.contestant(&job(Group::Text, "", from, to, Vec::new())), input)
}

pub fn all(corpus: &Path, glibc: Iconv) -> Vec<Job> {
    // Only what the charset has. glibc cannot read back all the traditional characters that it writes.
    let text = |language: &str, charset: &str| {
        let whole = std::fs::read_to_string(corpus.join(format!("{language}.txt"))).unwrap().replace('\u{A0}', " ");
        let charset = if charset == "ISO-2022-CN" { "GB2312" } else { charset };
        convert(glibc, charset, "UTF-8", &convert(glibc, "UTF-8", &format!("{charset}//IGNORE"), whole.as_bytes()))
    };
    let mut jobs = Vec::new();
    for (language, charset, partner) in PAIRS {
        let text = text(language, charset);
        for (from, to) in [(charset, partner), (partner, charset)] {
            jobs.push(job(Group::Text, language, from, to, vec![convert(glibc, "UTF-8", from, &text)]));
        }
    }
    // glibc can neither write this nor check it.
    let traditional = text("zh-tw", "BIG5");
    let encoded = mojiconv::convert("UTF-8", "ISO-2022-CN//IGNORE", &traditional).unwrap();
    let traditional = mojiconv::convert("ISO-2022-CN", "UTF-8", &encoded).unwrap();
    for (from, to, input) in [("ISO-2022-CN", "UTF-8", encoded), ("UTF-8", "ISO-2022-CN", traditional)] {
        jobs.push(Job { is_valid: false, ..job(Group::Variations, "traditional characters", from, to, vec![input]) });
    }
    let japanese = text("ja", "ISO-2022-JP");
    let lines = String::from_utf8_lossy(&japanese)
        .lines()
        .map(|line| line.trim().chars().take(16).collect())
        .collect::<Vec<String>>();
    let sign = |(at, letter)| if at % 100 == 99 { '×' } else { letter };
    let with_signs: String = String::from_utf8_lossy(&japanese).chars().enumerate().map(sign).collect();
    for (from, to) in [("ISO-2022-JP", "UTF-8"), ("UTF-8", "ISO-2022-JP"), ("ISO-2022-JP", "EUC-JP")] {
        let input = || vec![convert(glibc, "UTF-8", from, &japanese)];
        jobs.extend([256, 2048, 4096].map(|buffer| Job {
            buffer,
            ..job(Group::Variations, &format!("{buffer}-byte buffers"), from, to, input())
        }));
        jobs.push(job(
            Group::Variations,
            "with suffixes",
            &format!("{from}//LENIENT"),
            &format!("{to}//TRANSLIT//IGNORE"),
            input(),
        ));
        let input = convert(glibc, "UTF-8", from, with_signs.as_bytes());
        jobs.push(job(Group::Variations, "with × as each 100th character", from, to, vec![input]));
        let headers = lines
            .iter()
            .filter(|line| line.len() > 32)
            .take(2000)
            .map(|line| convert(glibc, "UTF-8", from, line.as_bytes()));
        jobs.push(job(Group::Headers, "16 characters", from, to, headers.collect()));
    }
    jobs.extend(
        HOSTILE.map(|(note, from, to, piece)| {
            job(Group::Hostile, note, from, to, vec![piece.repeat(20_000 / piece.len())])
        }),
    );
    jobs
}

/// Each of our levels must give what glibc reads as the text that went in.
pub fn verify(job: &Job, contestants: &[Option<Contestant>]) {
    let glibc = Iconv::glibc();
    for input in job.inputs.iter().filter(|_| job.is_valid).take(20) {
        let text = convert(glibc, &job.from, "UTF-8", input);
        for contestant in contestants[..crate::LEVELS.len()].iter().flatten() {
            assert!(convert(glibc, &job.to, "UTF-8", &apply(contestant, input)) == text, "{} to {}", job.from, job.to);
        }
    }
}
