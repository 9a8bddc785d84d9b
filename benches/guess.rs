//! `guess CORPUS`: how often a guess reads real text right, beside chardetng and nkf. `make bench-guess` runs it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use mojiconv::{convert, mail};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const SAMPLES: usize = 1000;
/// In characters: a subject, and a letter.
const LENGTHS: [usize; 2] = [12, 200];
const JAPANESE: [&str; 4] = ["ISO-2022-JP", "SHIFT_JIS", "EUC-JP", "UTF-8"];
const CHARSETS: [(&str, &[&str]); 6] = [
    ("ja", &JAPANESE),
    ("zh-cn", &["GBK", "UTF-8"]),
    ("zh-tw", &["BIG5", "UTF-8"]),
    ("ko", &["EUC-KR", "UTF-8"]),
    ("ru", &["KOI8-R", "CP1251", "UTF-8"]),
    ("fr", &["CP1252", "UTF-8"]),
];

struct Sample {
    text: String,
    bytes: Vec<u8>,
}

/// Pieces of prose from random places, with white space squeezed. Half of a piece is not ASCII, but in French.
fn samples(text: &[char], language: &str, charset: &str, length: usize) -> Vec<Sample> {
    let (mut rng, needed) = (fastrand::Rng::with_seed(1), if language == "fr" { 1 } else { length / 2 });
    let pieces = std::iter::repeat_with(|| &text[rng.usize(..text.len() - length)..][..length]);
    let prose = pieces.filter(|piece| piece.iter().filter(|c| !c.is_ascii()).count() >= needed);
    let encode = |text: String| {
        let bytes = convert("UTF-8", charset, text.as_bytes()).ok()?;
        (convert(charset, "UTF-8", &bytes).ok()? == text.as_bytes()).then_some(Sample { text, bytes })
    };
    prose.map(String::from_iter).filter_map(encode).take(SAMPLES).collect()
}

/// Vendors' tables differ on these, which says nothing about a guess.
fn is_right(sample: &Sample, read: &[u8]) -> bool {
    let is_settled = |c: &char| !"\\¥~‾〜～−－―—‖∥・·‧•".contains(*c);
    String::from_utf8_lossy(read).chars().filter(is_settled).eq(sample.text.chars().filter(is_settled))
}

/// Whether the guess is right, and whether it is sure.
fn ours(label: Option<&str>, sample: &Sample) -> (bool, bool) {
    let guess = mail::guess(label, &sample.bytes);
    (convert(guess.charset.name(), "UTF-8", &sample.bytes).is_ok_and(|read| is_right(sample, &read)), guess.is_sure)
}

fn chardetng(domain: Option<&[u8]>, sample: &Sample) -> bool {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
    detector.feed(&sample.bytes, true);
    is_right(sample, detector.guess(domain, Utf8Detection::Allow).decode(&sample.bytes).0.as_bytes())
}

fn nkf(sample: &Sample) -> bool {
    let mut nkf = Command::new("nkf");
    let mut child = nkf.args(["-w", "-x", "-m0"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("nkf");
    child.stdin.take().unwrap().write_all(&sample.bytes).unwrap();
    is_right(sample, &child.wait_with_output().unwrap().stdout)
}

/// How many samples there were, and how many of them each contestant read right.
#[derive(Default)]
struct Score {
    samples: usize,
    ours: usize,
    sure: usize,
    sure_but_wrong: usize,
    chardetng: usize,
    nkf: Option<usize>,
}

impl Score {
    fn add(&mut self, label: Option<&str>, domain: Option<&[u8]>, samples: &[Sample]) {
        for sample in samples {
            let (is_right, is_sure) = ours(label, sample);
            self.samples += 1;
            self.ours += usize::from(is_right);
            self.sure += usize::from(is_sure);
            self.sure_but_wrong += usize::from(is_sure && !is_right);
            self.chardetng += usize::from(chardetng(domain, sample));
        }
    }

    fn print(&self, label: &str, length: usize) {
        let share = |count: usize| format!("{:.2}%", 100.0 * count as f64 / self.samples as f64);
        let [ours, chardetng, sure] = [self.ours, self.chardetng, self.sure].map(share);
        let (nkf, samples, wrong) = (self.nkf.map_or("".into(), share), self.samples, self.sure_but_wrong);
        println!("| {label} | {length} | {samples} | {ours} | {chardetng} | {nkf} | {sure} | {wrong} |");
    }
}

fn main() {
    let corpus = std::env::args().nth(1).expect("run this with `make bench-guess`");
    println!("| Label | Characters | Samples | mojiconv | chardetng | nkf | Sure | Sure but wrong |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for length in LENGTHS {
        let [mut none, mut right, mut utf8, mut japanese] = <[Score; 4]>::default();
        for (language, charsets) in CHARSETS {
            let text = std::fs::read_to_string(Path::new(&corpus).join(format!("{language}.txt"))).unwrap();
            let text: Vec<char> = text.split_whitespace().flat_map(|word| word.chars().chain([' '])).collect();
            for &charset in charsets {
                let samples = samples(&text, language, charset, length);
                none.add(None, None, &samples);
                right.add(Some(charset), None, &samples);
                if charset != "UTF-8" {
                    utf8.add(Some("UTF-8"), None, &samples);
                }
                if language == "ja" {
                    let read_by_nkf = samples.iter().filter(|sample| nkf(sample)).count();
                    for label in JAPANESE.into_iter().filter(|&label| label != charset && label != "UTF-8") {
                        japanese.add(Some(label), Some(b"jp"), &samples);
                        *japanese.nkf.get_or_insert(0) += read_by_nkf;
                    }
                }
            }
        }
        none.print("None", length);
        right.print("Right", length);
        utf8.print("Wrongly UTF-8", length);
        japanese.print("Wrongly Japanese", length);
    }
}
