//! Times generated hostile text between UTF-8 and each mail charset that glibc has too, and holds it to a floor.

use crate::alphabet::Alphabet;
use crate::contestants::Iconv;
use crate::hostile::Generator;
use crate::work::Job;
use fastrand::Rng;
use std::collections::BTreeMap;

/// Our least speed, as a multiple of glibc's. It guards against a cliff, and is no aim: nobody sends such text.
const FLOOR: f64 = 0.25;

const MAIL_CHARSETS: &str = "ISO-2022-JP ISO-2022-JP-2 ISO-2022-CN ISO-2022-CN-EXT ISO-2022-KR EUC-JP SHIFT_JIS CP932 EUC-CN \
    GBK GB18030 BIG5 BIG5-HKSCS EUC-KR CP949 UTF-8 UTF-7 UTF-16 US-ASCII ISO-8859-1 ISO-8859-2 ISO-8859-7 ISO-8859-15 KOI8-R \
    CP874 CP1250 CP1251 CP1252 CP1255 CP1256 CP1258";

pub struct Finding {
    /// Our speed, as a multiple of glibc's.
    ratio: f64,
    line: String,
}

/// By what becomes of errors, and then from the slowest to the fastest.
type Findings = BTreeMap<String, Vec<Finding>>;

/// What becomes of errors.
fn heading(job: &Job) -> String {
    match job.to.split_once("//") {
        Some((_, suffix)) => format!("`//{suffix}`"),
        None if job.note.contains("bytes") || job.note.contains("lacking") => "a call for each".into(),
        None => "none".into(),
    }
}

fn measure(job: &Job, ours: Iconv, glibc: Iconv) -> Finding {
    let contestants = [ours, glibc].map(|library| Some(library.contestant(job)));
    let time = |rounds| crate::time(&contestants, &job.inputs, rounds).into_iter().flatten().collect::<Vec<_>>();
    // Most are far ahead, and need no close look.
    let mut seconds = time(3);
    if seconds[1] < 1.25 * seconds[0] {
        seconds = time(2 * crate::ROUNDS);
    }
    let [ours, glibc] = [0, 1].map(|at| seconds[at] * 1e6);
    let line = format!("{ours:6.1} µs, glibc {glibc:6.1}  {} → {}: {}", job.from, job.to, job.note);
    Finding { ratio: glibc / ours, line }
}

/// `only` names the charsets to sweep, if not all.
pub fn measure_all(ours: Iconv, seed: u64, only: &[String]) -> Findings {
    let (glibc, mut groups) = (Iconv::glibc(), Findings::new());
    for (at, name) in MAIL_CHARSETS.split_whitespace().enumerate() {
        if !only.is_empty() && !only.iter().any(|wanted| wanted == name) {
            continue;
        }
        let alphabet = Alphabet::of(name, glibc).expect("glibc has it");
        let rng = Rng::with_seed(seed << 16 | at as u64);
        for job in (Generator { rng, glibc, alphabet: &alphabet }).jobs() {
            groups.entry(heading(&job)).or_default().push(measure(&job, ours, glibc));
        }
    }
    groups.values_mut().for_each(|findings| findings.sort_by(|a, b| a.ratio.total_cmp(&b.ratio)));
    groups
}

pub fn table(groups: &Findings) -> String {
    let mut table = "| Errors | Inputs | Worst | Median |\n|---|--:|--:|--:|\n".to_owned();
    for (heading, findings) in groups {
        let count = findings.len();
        table += &format!("| {heading} | {count} | {:.2} | {:.2} |\n", findings[0].ratio, findings[count / 2].ratio);
    }
    table
}

/// Lists the slowest inputs, and exits with a failure if any is below the floor.
pub fn guard(ours: Iconv, seed: u64, only: &[String]) {
    let groups = measure_all(ours, seed, only);
    assert!(!groups.is_empty(), "the sweep knows only these charsets: {MAIL_CHARSETS}");
    for finding in groups.values().flatten().filter(|finding| finding.ratio < 2.0 * FLOOR) {
        println!("{:.2} {}", finding.ratio, finding.line);
    }
    print!("\n{}", table(&groups));
    if groups.values().any(|findings| findings[0].ratio < FLOOR) {
        eprintln!("Some text converts at less than {FLOOR} of glibc's speed.");
        std::process::exit(1);
    }
}
