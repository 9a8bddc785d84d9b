//! `guess CORPUS [SAMPLES [TABLE...]]`: how often guessing and repair get real text right, beside chardetng, nkf and
//! ftfy. It fails if a floor is missed. `make bench-guess` runs it. With `MISSES` set, it lists what went wrong.

mod corpus;
mod guessing;
mod repairing;

use corpus::Corpus;
use std::process::ExitCode;

/// Prints a table, and notes its floors.
type Table = fn(&Corpus, &mut Floors);

const TABLES: [(&str, Table); 6] = [
    ("labels", guessing::labels),
    ("charsets", guessing::charsets),
    ("mixed", guessing::mixed),
    ("garbled", repairing::garbled),
    ("sound", repairing::sound),
    ("lossy", repairing::lossy),
];

/// How many of some cases passed.
#[derive(Clone, Copy, Default)]
struct Share {
    passed: usize,
    all: usize,
}

impl Share {
    fn add(&mut self, has_passed: bool) {
        *self += Share { passed: has_passed.into(), all: 1 };
    }

    fn percent(self) -> f64 {
        100.0 * self.passed as f64 / self.all as f64
    }

    fn failed(self) -> usize {
        self.all - self.passed
    }
}

impl std::ops::AddAssign for Share {
    fn add_assign(&mut self, other: Share) {
        *self = Share { passed: self.passed + other.passed, all: self.all + other.all };
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.all == 0 { Ok(()) } else { write!(f, "{:.2}%", self.percent()) }
    }
}

/// Each floor, what was measured, and the least that it allows, in percent.
#[derive(Default)]
struct Floors(Vec<(String, f64, f64)>);

impl Floors {
    fn hold(&mut self, name: impl Into<String>, measured: f64, floor: f64) {
        self.0.push((name.into(), measured, floor));
    }
}

/// Prints a table's head. All columns but the first hold numbers.
fn head(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

fn miss(describe: impl FnOnce() -> String) {
    if std::env::var_os("MISSES").is_some() {
        eprintln!("{}", describe());
    }
}

fn main() -> ExitCode {
    // `cargo bench` adds an option of its own.
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let folder = arguments.first().expect("run this with `make bench-guess`");
    let corpus = Corpus::new(folder, arguments.get(1).map_or(500, |count| count.parse().expect("a number of samples")));
    let (wanted, mut floors) = (arguments.get(2..).unwrap_or_default(), Floors::default());
    for (name, print) in TABLES {
        if wanted.is_empty() || wanted.iter().any(|table| table == name) {
            print(&corpus, &mut floors);
        }
    }
    head(&["Floor", "Measured", "At least", "Holds"]);
    for (name, measured, floor) in &floors.0 {
        println!("| {name} | {measured:.3} | {floor} | {} |", if measured >= floor { "yes" } else { "NO" });
    }
    if floors.0.iter().all(|(_, measured, floor)| measured >= floor) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
