//! `speed LIBRARY CORPUS DOCS`: times a built library through its C ABI, at each instruction level and
//! beside glibc and encoding_rs. It prints the tables, and renews them and the chart in DOCS.
//! `make bench` does this.
//!
//! `speed sweep LIBRARY SEED [CHARSET]...`: fails if any generated hostile text converts at less than a quarter of
//! glibc's speed. `make sweep` does this.

mod alphabet;
mod calls;
mod contestants;
mod hostile;
mod msgfmt;
mod report;
mod sweep;
mod work;

use contestants::{Contestant, Iconv};
use std::hint::black_box;
use std::path::Path;

const ROUNDS: usize = 15;
/// The values of `MOJICONV_SIMD`, with the heading of each one's column.
const LEVELS: [(&str, &str); 4] = [("", "AVX-512"), ("avx2", "AVX2"), ("sse4.2", "SSE4.2"), ("none", "portable")];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    // glibc transliterates by the locale.
    // SAFETY: there is no other thread.
    unsafe { libc::setlocale(libc::LC_ALL, c"C.UTF-8".as_ptr()) };
    match &arguments[..] {
        [mode, library, seed, only @ ..] if mode == "sweep" => {
            sweep::guard(Iconv::ours(library.as_ref()), seed.parse().expect("the seed is a number"), only);
        }
        [library, corpus, docs] => tabulate(library, corpus.as_ref(), docs.as_ref()),
        _ => eprintln!("run this with `make bench` or `make sweep`"),
    }
}

fn tabulate(library: &str, corpus: &Path, docs: &Path) {
    let (ours, glibc) = (LEVELS.map(|(level, _)| Iconv::at_level(library, level)), Iconv::glibc());
    let mut rows = Vec::new();
    for job in work::all(corpus, ours[0], glibc) {
        let mut contestants: Vec<Option<Contestant>> =
            ours.iter().map(|library| Some(library.contestant(&job))).collect();
        contestants.extend([Some(glibc.contestant(&job)), contestants::encoding_rs(&job)]);
        work::verify(&job, &contestants);
        rows.push(report::Row { seconds: time(&contestants, &job.inputs, ROUNDS), job });
    }
    report::write(&rows, docs);
    report::renew(docs, "size", &report::size(library));
    report::renew(docs, "calls", &calls::table(ours[0], ours[LEVELS.len() - 1], corpus));
    report::renew(docs, "msgfmt", &msgfmt::table(library.as_ref(), corpus));
    report::renew(docs, "hostile text", &sweep::table(&sweep::measure_all(ours[0], 1, &[])));
}

/// This thread's time on a processor, which leaves out the time that other programs take.
fn processor_seconds() -> f64 {
    // SAFETY: all zeros is a valid `timespec`, and `clock_gettime` only writes to it.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        assert_eq!(libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time), 0);
        time
    };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// Seconds for one pass over the inputs: the best of several rounds, taken in turns so that noise hits all alike.
fn time(contestants: &[Option<Contestant>], inputs: &[Vec<u8>], rounds: usize) -> Vec<Option<f64>> {
    let mut output = vec![0; work::room(inputs)];
    let mut best = vec![None; contestants.len()];
    for _ in 0..rounds {
        for (contestant, best) in contestants.iter().zip(&mut best) {
            let Some(contestant) = contestant else { continue };
            let start = processor_seconds();
            inputs.iter().for_each(|input| _ = black_box(contestant(input, &mut output)));
            *best = Some((processor_seconds() - start).min(best.unwrap_or(f64::MAX)));
        }
    }
    best
}
