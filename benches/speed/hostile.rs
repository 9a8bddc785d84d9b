//! Makes text that changes its kind of character at each one, or has an error at every other one.

use crate::alphabet::{Alphabet, Kind, bad_bytes};
use crate::contestants::{Iconv, unit};
use crate::work::{Group, Job, job};
use fastrand::Rng;

/// Characters an input.
const LENGTH: usize = 4000;
const PARTNER: &str = "UTF-8";

pub struct Generator<'a> {
    pub rng: Rng,
    pub glibc: Iconv,
    pub alphabet: &'a Alphabet,
}

impl<'a> Generator<'a> {
    /// Each kind of character and of error that the charset has, read and written.
    pub fn jobs(&mut self) -> Vec<Job> {
        let (Alphabet { name, kinds, foreign }, mut jobs) = (self.alphabet, Vec::new());
        for kind in kinds {
            let turns = [self.usual(), kind].map(|kind| self.sample(kind));
            jobs.extend([(*name, PARTNER), (PARTNER, name)].map(|(from, to)| self.text(from, to, &turns)));
        }
        for suffix in ["", "//IGNORE", "//TRANSLIT"] {
            let usual = self.usual();
            let (usual, to) = (self.sample(usual), format!("{name}{suffix}"));
            if let Some(lacking) = self.rng.choice(foreign) {
                let turns = [usual.clone(), self.sample(lacking)];
                jobs.push(self.text(PARTNER, &to, &turns).map(|job| Job { note: job.note + ", lacking", ..job }));
            }
            if suffix != "//TRANSLIT" {
                jobs.push(self.damaged(name, &format!("{PARTNER}{suffix}"), &usual));
                jobs.push(self.damaged(PARTNER, &to, &usual));
            }
        }
        jobs.into_iter().flatten().collect()
    }

    /// Mostly every other character. The longer ones are for a kernel that is started and stopped in vain.
    fn period(&mut self) -> usize {
        if self.rng.u8(..4) > 0 { 2 } else { self.rng.usize(3..100) }
    }

    /// Half of the time the first kind, which is ASCII if there is any.
    fn usual(&mut self) -> &'a Kind<String> {
        let kinds = &self.alphabet.kinds;
        &kinds[if self.rng.bool() { 0 } else { self.rng.usize(..kinds.len()) }]
    }

    /// One or many of a kind.
    fn sample(&mut self, kind: &Kind<String>) -> Kind<String> {
        let count = if self.rng.bool() { 1 } else { 64 };
        (0..count).filter_map(|_| self.rng.choice(kind).cloned()).collect()
    }

    /// Two kinds in turn.
    fn text(&mut self, from: &str, to: &str, turns: &[Kind<String>; 2]) -> Option<Job> {
        let period = self.period();
        let note =
            format!("{} and 1/{period} {}", turns[0].first()?.escape_default(), turns[1].first()?.escape_default());
        let text: String =
            (0..LENGTH).filter_map(|at| self.rng.choice(&turns[usize::from(at % period == 1)]).cloned()).collect();
        let input = self.glibc.stream("UTF-8", from)?.whole(text.as_bytes())?;
        Some(job(Group::Hostile, &note, from, to, vec![input]))
    }

    /// A kind of character, and a kind of bad bytes, in turn.
    fn damaged(&mut self, from: &str, to: &str, usual: &Kind<String>) -> Option<Job> {
        let (mut encoder, first) = (self.glibc.stream("UTF-8", from)?, usual.first()?);
        let mut input = encoder.next(first.as_bytes())?;
        let kinds = bad_bytes(&mut self.glibc.stream(from, "WCHAR_T")?, &input);
        // Bytes that are no whole number of units would put all the rest out of step.
        let kind = self.rng.choice(kinds.iter().filter(|kind| kind[0].len() % unit(from) == 0).collect::<Vec<_>>())?;
        let bad = if self.rng.bool() { std::slice::from_ref(self.rng.choice(kind)?) } else { kind };
        let period = self.period();
        for at in 1..LENGTH {
            match at % period {
                1 => input.extend(self.rng.choice(bad)?),
                _ => input.extend(encoder.next(self.rng.choice(usual)?.as_bytes())?),
            }
        }
        let note = format!("{} and 1/{period} bytes {:02X?}", first.escape_default(), bad[0]);
        Some(job(Group::Hostile, &note, from, to, vec![input]))
    }
}
