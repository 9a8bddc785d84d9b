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

pub fn room(inputs: &[Vec<u8>]) -> usize {
    8 * inputs.iter().map(Vec::len).max().unwrap_or(0) + 4096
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

pub fn apply(contestant: &Contestant, input: &[u8]) -> Vec<u8> {
    let mut output = vec![0; 8 * input.len() + 4096];
    let length = contestant(input, &mut output);
    output[..length].to_vec()
}

pub fn convert(library: Iconv, from: &str, to: &str, input: &[u8]) -> Vec<u8> {
    apply(&library.contestant(&job(Group::Text, "", from, to, Vec::new())), input)
}

/// A language's text in UTF-8, with only the characters that a charset has.
pub fn text(corpus: &Path, language: &str, charset: &str) -> Vec<u8> {
    let whole = std::fs::read_to_string(corpus.join(format!("{language}.txt"))).unwrap().replace('\u{A0}', " ");
    // glibc cannot read back all the traditional characters that it writes.
    let (glibc, charset) = (Iconv::glibc(), if charset == "ISO-2022-CN" { "GB2312" } else { charset });
    convert(glibc, charset, "UTF-8", &convert(glibc, "UTF-8", &format!("{charset}//IGNORE"), whole.as_bytes()))
}

pub fn all(corpus: &Path, ours: Iconv, glibc: Iconv) -> Vec<Job> {
    let text = |language, charset| text(corpus, language, charset);
    let mut jobs = Vec::new();
    for (language, charset, partner) in PAIRS {
        let text = text(language, charset);
        for (from, to) in [(charset, partner), (partner, charset)] {
            jobs.push(job(Group::Text, language, from, to, vec![convert(glibc, "UTF-8", from, &text)]));
        }
    }
    for (language, charset) in [("ja", "UTF-8"), ("ja", "UTF-16LE"), ("zh-cn", "GB18030")] {
        let whole = std::fs::read_to_string(corpus.join(format!("{language}.txt"))).unwrap();
        let endings = ["🙂\n", "\n", "\n", "📅\n", "\n", "\n"].into_iter().cycle();
        let text: String = whole.lines().zip(endings).flat_map(<[&str; 2]>::from).collect();
        for (from, to) in [(charset, "UTF-8"), ("UTF-8", charset)].into_iter().skip((charset == "UTF-8").into()) {
            let input = convert(glibc, "UTF-8", from, text.as_bytes());
            jobs.push(job(Group::Variations, "no-break spaces and emoji", from, to, vec![input]));
        }
    }
    // glibc can neither write this nor check it.
    let traditional = text("zh-tw", "BIG5");
    let encoded = convert(ours, "UTF-8", "ISO-2022-CN//IGNORE", &traditional);
    let traditional = convert(ours, "ISO-2022-CN", "UTF-8", &encoded);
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
        jobs.extend([256, 4096].map(|buffer| Job {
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
