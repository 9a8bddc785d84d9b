//! Times generated hostile text in every charset that glibc has too, and reports where glibc is faster.

use crate::alphabet::Alphabet;
use crate::contestants::Iconv;
use crate::hostile::Generator;
use crate::work::Job;
use fastrand::Rng;
use std::collections::BTreeMap;

struct Finding {
    /// Our speed, as a multiple of glibc's.
    ratio: f64,
    line: String,
}

/// What the pair has on one side, and what becomes of errors.
fn heading(job: &Job) -> String {
    let (to, errors) = match job.to.split_once("//") {
        Some((to, suffix)) => (to, format!("`//{suffix}`")),
        None if job.note.contains("bytes") || job.note.contains("lacking") => (&*job.to, "a call for each".into()),
        None => (&*job.to, "none".into()),
    };
    let has = |name| job.from == name || to == name;
    let side = ["UTF-8", "WCHAR_T"].into_iter().find(|&name| has(name)).unwrap_or("neither");
    format!("{side} | {errors}")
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
pub fn run(ours: Iconv, seed: u64, only: &[String]) {
    let (glibc, mut groups) = (Iconv::glibc(), BTreeMap::<String, Vec<Finding>>::new());
    let names = mojiconv::charsets().map(|charset| charset.name());
    let charsets: Vec<_> = names.filter(|name| glibc.stream("UTF-8", name).is_some()).collect();
    for (at, &name) in charsets.iter().enumerate() {
        if !only.is_empty() && !only.iter().any(|wanted| wanted == name) {
            continue;
        }
        let Some(alphabet) = Alphabet::of(name, glibc) else { continue };
        let rng = Rng::with_seed(seed << 16 | at as u64);
        for job in (Generator { rng, glibc, alphabet: &alphabet, charsets: &charsets }).jobs() {
            groups.entry(heading(&job)).or_default().push(measure(&job, ours, glibc));
        }
    }
    groups.values_mut().for_each(|findings| findings.sort_by(|a, b| a.ratio.total_cmp(&b.ratio)));
    for finding in groups.values().flatten().filter(|finding| finding.ratio < 1.1) {
        println!("{:.2} {}", finding.ratio, finding.line);
    }
    println!("\n| On one side | Errors | Inputs | Slower | Worst | Median |\n|---|---|{}", "--:|".repeat(4));
    for (heading, findings) in groups {
        let (count, slower) = (findings.len(), findings.partition_point(|finding| finding.ratio < 1.0));
        println!("| {heading} | {count} | {slower} | {:.2} | {:.2} |", findings[0].ratio, findings[count / 2].ratio);
    }
}
