//! The tables on repair. The text is garbled by encoding_rs where it has the charset, as a browser would do it.

use crate::corpus::{CHARSETS, Corpus, MANUALS, Sample, is_alike};
use crate::{Floors, Share, head, miss};
use encoding_rs::Encoding;
use mojiconv::{convert, mail};
use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

const MISREADERS: [&str; 12] = [
    "ISO-8859-1",
    "CP1252",
    "CP437",
    "CP850",
    "MACINTOSH",
    "SHIFT_JIS",
    "EUC-JP",
    "GBK",
    "BIG5",
    "EUC-KR",
    "CP1251",
    "KOI8-R",
];
const LOST: char = char::REPLACEMENT_CHARACTER;

fn misread(bytes: &[u8], misreader: &str) -> String {
    match Encoding::for_label(misreader.as_bytes()).filter(|_| misreader != "ISO-8859-1") {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into(),
        None => String::from_utf8(convert(misreader, "UTF-8", bytes).unwrap()).unwrap(),
    }
}

fn ours(line: &str) -> String {
    mail::repair(line).unwrap().map_or(line.into(), |repaired| repaired.text)
}

/// What ftfy makes of each line.
fn ftfy(corpus: &Corpus, lines: &[&str]) -> Vec<String> {
    let path = corpus.folder.join("ftfy-input");
    std::fs::write(&path, lines.join("\n")).unwrap();
    let script = "import ftfy, sys; lines = open(sys.argv[1], 'rb').read().decode().split('\\n'); \
        sys.stdout.buffer.write('\\n'.join(map(ftfy.fix_encoding, lines)).encode())";
    let output =
        Command::new(corpus.folder.join("venv/bin/python")).args(["-c", script]).arg(path).output().expect("ftfy");
    let fixed = Vec::from_iter(String::from_utf8(output.stdout).unwrap().split('\n').map(String::from));
    assert_eq!(fixed.len(), lines.len(), "{}", String::from_utf8_lossy(&output.stderr));
    fixed
}

/// A line as it was written, and as it was saved.
struct Case {
    text: String,
    garbled: String,
}

/// Both contestants' answers.
fn answers(corpus: &Corpus, cases: &[Case]) -> [Vec<String>; 2] {
    let lines = Vec::from_iter(cases.iter().map(|case| case.garbled.as_str()));
    [lines.iter().map(|line| ours(line)).collect(), ftfy(corpus, &lines)]
}

/// How many lines come back exactly, from us and from ftfy.
fn exactly(corpus: &Corpus, name: &str, cases: &[Case]) -> [Share; 2] {
    let answers = answers(corpus, cases);
    for (case, answer) in cases.iter().zip(&answers[0]).filter(|(case, answer)| !is_alike(&case.text, answer)) {
        miss(|| format!("{name}: {:?}, as {:?}, gave {answer:?}", case.text, case.garbled));
    }
    let right = |answers: Vec<String>| cases.iter().zip(answers).filter(|(case, it)| is_alike(&case.text, it)).count();
    answers.map(|answers| Share { passed: right(answers), all: cases.len() })
}

/// Each charset's samples, from all of its languages.
fn originals(corpus: &Corpus, length: usize, count: usize) -> BTreeMap<&'static str, Vec<Sample>> {
    let mut originals: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (language, charsets) in MANUALS {
        let prose = corpus.manual(language);
        for &charset in charsets.iter().filter(|&&charset| charset != "CP1252") {
            originals.entry(charset).or_default().extend(prose.samples(charset, length, count));
        }
    }
    originals
}

/// The samples under each misreading that changes them.
fn misreadings(charset: &str, samples: &[Sample]) -> impl Iterator<Item = Case> {
    let misreaders = MISREADERS.into_iter().filter(move |&misreader| misreader != charset);
    let garble = |misreader| {
        samples.iter().map(move |it| Case { text: it.text.clone(), garbled: misread(&it.bytes, misreader) })
    };
    misreaders.flat_map(garble).filter(|case| !is_alike(&case.text, &case.garbled))
}

pub fn garbled(corpus: &Corpus, floors: &mut Floors) {
    head(&["12 characters, garbled without loss", "Lines", "mojiconv", "ftfy"]);
    let (mut all, mut once) = (<[Share; 2]>::default(), Vec::new());
    let print = |name: &str, [ours, ftfy]: [Share; 2]| println!("| {name} | {} | {ours} | {ftfy} |", ours.all);
    for (charset, samples) in originals(corpus, 12, corpus.count / 5) {
        let cases = Vec::from_iter(match charset {
            "ISO-2022-JP" => {
                let stripped = |sample: &Sample| misread(&sample.bytes, "CP1252").replace('\x1b', "");
                Vec::from_iter(samples.iter().map(|it| Case { text: it.text.clone(), garbled: stripped(it) }))
            }
            _ => misreadings(charset, &samples).filter(|case| !case.garbled.contains(LOST)).collect(),
        });
        let shares = exactly(corpus, charset, &cases);
        print(if charset == "ISO-2022-JP" { "ISO-2022-JP without ESC" } else { charset }, shares);
        all.iter_mut().zip(shares).for_each(|(all, share)| *all += share);
        once.extend(cases.into_iter().step_by(11).filter(|case| !case.garbled.is_ascii()));
    }
    print("All of those", all);
    floors.hold("Garbled without loss: % that come back", all[0].percent(), 97.0);

    let again = |(case, misreader): (&Case, &&str)| Case {
        text: case.text.clone(),
        garbled: misread(case.garbled.as_bytes(), misreader),
    };
    let twice = Vec::from_iter(once.iter().zip(MISREADERS[..5].iter().cycle()).map(again));
    print("Garbled again, as UTF-8 read as a Western charset", exactly(corpus, "twice", &twice));

    let sound = MANUALS.map(|(language, _)| Vec::from_iter(corpus.manual(language).pieces(20).take(97)));
    let among = |(at, case): (usize, &Case)| {
        let around = &sound[at % sound.len()];
        let line = |middle| format!("{} {middle} {}", around[at % 97], around[(at + 1) % 97]);
        Case { text: line(&case.text), garbled: line(&case.garbled) }
    };
    print("Inside a sound line", exactly(corpus, "inside", &Vec::from_iter(once.iter().enumerate().map(among))));
}

pub fn sound(corpus: &Corpus, floors: &mut Floors) {
    head(&["Sound lines", "Lines", "Changed by mojiconv", "By ftfy"]);
    let languages = BTreeSet::from_iter(CHARSETS.iter().flat_map(|(_, languages)| languages.split(' ')));
    let beyond_ascii = |text: String, count| {
        Vec::from_iter(text.lines().filter(|line| !line.is_ascii()).take(count).map(String::from))
    };
    let messages = |language: &&str| beyond_ascii(corpus.read(&format!("firefox-{language}")), 2 * corpus.count);
    let pieces = |language: &&str| Vec::from_iter(corpus.messages(language, "UTF-8").pieces(12).take(corpus.count));
    let code = corpus.read("code");
    let kinds: [(&str, Vec<String>); 4] = [
        ("The manuals", MANUALS.iter().flat_map(|(it, _)| beyond_ascii(corpus.read(it), 20 * corpus.count)).collect()),
        ("Firefox's messages", languages.iter().flat_map(messages).collect()),
        ("12 characters of those", languages.iter().flat_map(pieces).collect()),
        (
            "Shell scripts, Perl, Python and C",
            BTreeSet::from_iter(code.lines()).into_iter().map(String::from).collect(),
        ),
    ];
    for (name, lines) in kinds {
        let cases = Vec::from_iter(lines.into_iter().map(|text| Case { garbled: text.clone(), text }));
        let [ours, ftfy] = answers(corpus, &cases).map(|answers| Share {
            passed: cases.iter().zip(answers).filter(|(case, it)| case.text == *it).count(),
            all: cases.len(),
        });
        for case in cases.iter().filter(|_| ours.failed() > 0) {
            if let Some(repaired) = mail::repair(&case.text).unwrap() {
                miss(|| format!("{name}: {:?} gave {repaired:?}", case.text));
            }
        }
        println!("| {name} | {} | {} | {} |", cases.len(), ours.failed(), ftfy.failed());
        floors.hold(format!("{name}: % of sound lines kept"), ours.percent(), 99.99);
    }
}

/// How many characters beyond ASCII the two have in the same order.
fn shared(one: &str, other: &str) -> usize {
    let other = Vec::from_iter(other.chars().filter(|c| !c.is_ascii()));
    let mut row = vec![0; other.len() + 1];
    for c in one.chars() {
        let mut diagonal = 0;
        for at in 0..other.len() {
            let longest = if c == other[at] { diagonal + 1 } else { row[at].max(row[at + 1]) };
            diagonal = std::mem::replace(&mut row[at + 1], longest);
        }
    }
    row[other.len()]
}

pub fn lossy(corpus: &Corpus, _: &mut Floors) {
    head(&[
        "40 characters, garbled with loss",
        "Lines",
        "Characters recovered",
        "By ftfy",
        "Wrong characters in mended lines",
    ]);
    let originals = originals(corpus, 40, corpus.count / 10);
    let count = |text: &str| text.chars().filter(|&c| !c.is_ascii() && c != LOST).count();
    let utf8_as = |misreader: &str| {
        let garble = |it: &Sample| Case { text: it.text.clone(), garbled: misread(&it.bytes, misreader) };
        (format!("UTF-8 read as {misreader}"), Vec::from_iter(originals["UTF-8"].iter().map(garble)))
    };
    let legacy =
        originals.iter().filter(|(charset, _)| **charset != "UTF-8").flat_map(|(charset, it)| misreadings(charset, it));
    let legacy = ("One legacy charset read as another".into(), legacy.collect());
    for (name, mut cases) in ["SHIFT_JIS", "GBK", "BIG5", "EUC-KR", "EUC-JP"].map(utf8_as).into_iter().chain([legacy]) {
        cases.retain(|case| case.garbled.contains(LOST));
        let answers = answers(corpus, &cases);
        let [ours, ftfy] = answers.each_ref().map(|answers| Share {
            passed: cases.iter().zip(answers).map(|(case, answer)| shared(&case.text, answer)).sum(),
            all: cases.iter().map(|case| count(&case.text)).sum(),
        });
        // A character that was left garbled is not the repair's doing.
        let mut wrong = Share::default();
        for (case, answer) in cases.iter().zip(&answers[0]).filter(|(case, answer)| case.garbled != **answer) {
            let is_new = |&c: &char| {
                c != LOST && !case.text.contains(c) && !case.garbled.contains(c) && !is_alike(&c.to_string(), "")
            };
            let passed = answer.chars().filter(|c| !c.is_ascii()).filter(is_new).count();
            if passed > 0 {
                miss(|| format!("{name}: {:?}, as {:?}, gave {answer:?}", case.text, case.garbled));
            }
            wrong += Share { passed, all: count(answer) };
        }
        println!("| {name} | {} | {ours} | {ftfy} | {} of {} |", cases.len(), wrong.passed, wrong.all);
    }
}
