//! The tables on guessing.

use crate::corpus::{CHARSETS, Corpus, JAPANESE, MANUALS, Sample, is_alike};
use crate::{Floors, Share, head, miss};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use mojiconv::{convert, mail};
use std::io::Write;
use std::process::{Command, Stdio};

/// In characters: a name, a subject, and a letter.
const LENGTHS: [usize; 3] = [4, 12, 200];

fn read(charset: &str, bytes: &[u8]) -> String {
    String::from_utf8(convert(&format!("{charset}//LENIENT"), "UTF-8", bytes).unwrap_or_default()).unwrap()
}

/// Whether the guess is right, and whether it is sure.
fn ours(label: Option<&str>, charset: &str, sample: &Sample) -> (bool, bool) {
    let guess = mail::guess(label, &sample.bytes);
    let read = read(guess.charset.name(), &sample.bytes);
    let is_right = !guess.is_binary && is_alike(&read, &sample.text);
    if !is_right {
        miss(|| format!("{charset} labelled {label:?}: {:?} as {guess:?}: {read:?}", sample.text));
    }
    (is_right, guess.is_sure)
}

/// It is right if its tables or ours read the text by its answer, since only ours compose Vietnamese.
fn chardetng(domain: Option<&[u8]>, sample: &Sample) -> bool {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
    detector.feed(&sample.bytes, true);
    let encoding = detector.guess(domain, Utf8Detection::Allow);
    is_alike(&encoding.decode(&sample.bytes).0, &sample.text) || read(encoding.name(), &sample.bytes) == sample.text
}

fn nkf(sample: &Sample) -> bool {
    let mut nkf = Command::new("nkf");
    let mut child = nkf.args(["-w", "-x", "-m0"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("nkf");
    child.stdin.take().unwrap().write_all(&sample.bytes).unwrap();
    is_alike(&String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout), &sample.text)
}

/// How many samples each contestant read right.
#[derive(Default)]
struct Score {
    ours: Share,
    sure: Share,
    sure_but_wrong: usize,
    chardetng: Share,
    nkf: Share,
}

impl Score {
    fn add(&mut self, label: Option<&str>, domain: Option<&[u8]>, charset: &str, samples: &[Sample]) {
        for sample in samples {
            let (is_right, is_sure) = ours(label, charset, sample);
            self.ours.add(is_right);
            self.sure.add(is_sure);
            self.sure_but_wrong += usize::from(is_sure && !is_right);
            self.chardetng.add(chardetng(domain, sample));
        }
    }

    fn print(&self, label: &str, length: usize) {
        let Score { ours, sure, sure_but_wrong, chardetng, nkf } = self;
        println!("| {label} | {length} | {} | {ours} | {chardetng} | {nkf} | {sure} | {sure_but_wrong} |", ours.all);
    }
}

/// The common charsets of mail, under no label, the right one and wrong ones.
pub fn labels(corpus: &Corpus, floors: &mut Floors) {
    head(&["Label", "Characters", "Samples", "mojiconv", "chardetng", "nkf", "Sure", "Sure but wrong"]);
    let manuals = MANUALS.map(|(language, charsets)| (language, charsets, corpus.manual(language)));
    let mut all_right = Share::default();
    for (length, floor) in LENGTHS.into_iter().zip([93.0, 99.0, 99.9]) {
        let [mut none, mut right, mut utf8, mut japanese] = <[Score; 4]>::default();
        for (language, charsets, prose) in &manuals {
            for &charset in *charsets {
                let samples = prose.samples(charset, length, corpus.count);
                none.add(None, None, charset, &samples);
                right.add(Some(charset), None, charset, &samples);
                if charset != "UTF-8" {
                    utf8.add(Some("UTF-8"), None, charset, &samples);
                }
                if *language == "ja" {
                    let by_nkf = Share { passed: samples.iter().filter(|it| nkf(it)).count(), all: samples.len() };
                    for label in JAPANESE.into_iter().filter(|&label| label != charset && label != "UTF-8") {
                        japanese.add(Some(label), Some(b"jp"), charset, &samples);
                        japanese.nkf += by_nkf;
                    }
                }
            }
        }
        none.print("None", length);
        right.print("Right", length);
        utf8.print("Wrongly UTF-8", length);
        japanese.print("Wrongly Japanese", length);
        floors.hold(format!("No label, {length} characters: % right"), none.ours.percent(), floor);
        all_right += right.ours;
    }
    floors.hold("A right label, on the manuals: % that stand", all_right.percent(), 99.99);

    let mut latin = Score::default();
    for (_, charsets, prose) in manuals.iter().filter(|(language, ..)| *language != "fr") {
        for &charset in charsets.iter().filter(|&&charset| charset != "UTF-8") {
            latin.add(Some("ISO-8859-1"), None, charset, &prose.samples(charset, 40, corpus.count));
        }
    }
    latin.print("Wrongly ISO-8859-1", 40);
    floors.hold("East Asian or Cyrillic labelled ISO-8859-1: % right", latin.ours.percent(), 99.0);
}

/// Each charset that can be found with no label, in each of its languages.
pub fn charsets(corpus: &Corpus, floors: &mut Floors) {
    head(&["Charset", "Languages", "4", "chardetng", "12", "chardetng", "200", "chardetng", "Right label overruled"]);
    let (mut worst, mut all_right) = ((f64::MAX, String::new()), Share::default());
    for (charset, languages) in CHARSETS {
        let (mut scores, mut right) = (<[Score; 3]>::default(), Share::default());
        let count = corpus.count.div_ceil(languages.split(' ').count()).max(corpus.count / 4);
        for language in languages.split(' ') {
            let prose = corpus.messages(language, charset);
            for (length, score) in LENGTHS.into_iter().zip(&mut scores) {
                let samples = prose.samples(charset, length, count);
                score.add(None, None, charset, &samples);
                samples.iter().for_each(|sample| right.add(ours(Some(charset), charset, sample).0));
            }
        }
        let cells =
            scores.each_ref().map(|score| format!("{:.1}% | {:.1}%", score.ours.percent(), score.chardetng.percent()));
        let count = languages.split(' ').count();
        println!("| {charset} | {count} | {} | {} of {} |", cells.join(" | "), right.failed(), right.all);
        for (length, score) in LENGTHS.into_iter().zip(&scores).skip(1) {
            let lead = score.ours.percent() - score.chardetng.percent();
            worst = if lead < worst.0 { (lead, format!("{charset}, {length} characters")) } else { worst };
        }
        all_right += right;
    }
    floors.hold(format!("The worst charset ({}): points above chardetng", worst.1), worst.0, -2.0);
    floors.hold("A right label, in every charset: % that stand", all_right.percent(), 99.99);
}

fn read_stretches(label: Option<&str>, bytes: &[u8]) -> String {
    mail::stretches(label, bytes).map(|stretch| read(stretch.guess.charset.name(), &bytes[stretch.range])).collect()
}

/// Text that changes charset between lines, and text that does not.
pub fn mixed(corpus: &Corpus, _: &mut Floors) {
    head(&["Text", "Samples", "Read right"]);
    let mut kinds = Vec::new();
    for (language, charsets) in MANUALS {
        let prose = corpus.manual(language);
        for &charset in charsets {
            let lines = prose.pieces(30).filter_map(|text| Sample::new(text + "\n", charset));
            kinds.push((charset, Vec::from_iter(lines.take(corpus.count / 10))));
        }
    }
    let [mut with_utf8, mut legacy] = <[Share; 2]>::default();
    for (charset, bodies) in &kinds {
        for (other, footers) in kinds.iter().filter(|(other, _)| other != charset) {
            for (body, footer) in bodies.iter().zip(footers.iter().rev()) {
                let read = read_stretches(Some(charset), &[&body.bytes[..], &footer.bytes].concat());
                let is_right = is_alike(&read, &format!("{}{}", body.text, footer.text));
                if !is_right {
                    miss(|| format!("{charset}, then {other}: {:?} {:?} as {read:?}", body.text, footer.text));
                }
                if [*charset, other].contains(&"UTF-8") { &mut with_utf8 } else { &mut legacy }.add(is_right);
            }
        }
    }
    println!("| Two lines, one in UTF-8 | {} | {with_utf8} |", with_utf8.all);
    println!("| Two lines, in two legacy charsets | {} | {legacy} |", legacy.all);

    let mut lines = Share::default();
    for (language, charsets) in MANUALS {
        for &charset in charsets.iter().filter(|&&charset| charset != "UTF-8") {
            let text = corpus.read(language);
            let held = text.split_inclusive('\n').filter_map(|line| Sample::new(line.into(), charset));
            let (text, bytes): (String, Vec<_>) = held.map(|line| (line.text, line.bytes)).unzip();
            let read = read_stretches(None, &bytes.concat());
            let mut read = read.lines();
            for (line, read) in text.lines().map(|line| (line, read.next())).filter(|(line, _)| !line.is_ascii()) {
                let is_right = read.is_some_and(|read| is_alike(line, read));
                if !is_right {
                    miss(|| format!("{charset}: {line:?} as {read:?}"));
                }
                lines.add(is_right);
            }
        }
    }
    println!("| Each line of a whole manual in one charset, with no label | {} | {lines} |", lines.all);
}
