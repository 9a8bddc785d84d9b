//! `--in-place`: rewrites each file by itself, on all cores.

mod draft;
mod maildir;
mod walk;

use crate::arguments::Arguments;
use crate::failure::{Failure, masked};
use crate::filter::{self, Filter};
use crate::input::Input;
use crate::meter::{Goal, Meter, say};
use crate::output::{Output, Sink, with_output};
use crate::replacement::Replacement;
use crate::{advice, format, guess, interrupt};
use draft::Draft;
use std::fs::{self, File};
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;
use walk::Job;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Changed,
    Unchanged,
    Skipped,
    Failed,
}

/// What the threads share.
struct Run<'a> {
    arguments: &'a Arguments,
    jobs: &'a [Job],
    outcomes: Vec<OnceLock<Outcome>>,
    /// The first job that no thread has taken.
    next: AtomicUsize,
    has_findings: AtomicBool,
    meter: Option<Arc<Meter>>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let filter = filter::open(arguments)?;
    let found = walk::find(arguments.files());
    interrupt::watch().map_err(|error| Failure::File("cannot start a thread".to_owned(), error))?;
    let run = Run {
        arguments,
        jobs: &found.jobs,
        outcomes: vec![OnceLock::new(); found.jobs.len()],
        next: AtomicUsize::new(0),
        has_findings: AtomicBool::new(false),
        meter: Meter::new(Goal::Files(found.jobs.len() as u64)).filter(|_| !arguments.silent),
    };
    thread::scope(|scope| {
        for _ in 1..thread::available_parallelism().map_or(1, usize::from).min(run.jobs.len()) {
            // If a thread cannot start, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, || filter::open(arguments).map(|it| run.work(it)));
        }
        run.work(filter);
    });
    drop(run.meter);

    let with = |outcome| found.jobs.iter().zip(&run.outcomes).filter(move |(_, it)| it.get() == Some(&outcome));
    let names = |outcome| with(outcome).flat_map(|(job, _)| &job.names);
    if arguments.dry_run {
        with_output(arguments, |output| {
            names(Outcome::Changed).for_each(|name| output.write(format!("{}\n", masked(name.display())).as_bytes()));
            Ok(())
        })?;
    }
    let [changed, unchanged] = [Outcome::Changed, Outcome::Unchanged].map(|outcome| names(outcome).count());
    let skipped = found.skipped + names(Outcome::Skipped).count();
    let failed = found.failed + names(Outcome::Failed).count();
    if !arguments.silent {
        let note = if arguments.dry_run { " (a dry run: nothing was written)" } else { "" };
        say(&format!("{changed} changed, {unchanged} unchanged, {skipped} skipped, {failed} failed{note}\n"));
    }
    if failed > 0 || run.has_findings.into_inner() { Err(Failure::Reported) } else { Ok(()) }
}

impl Run<'_> {
    /// Takes jobs until none is left.
    fn work(&self, mut filter: Box<dyn Filter + '_>) {
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let Some(job) = self.jobs.get(index) else { return };
            let outcome = match self.rewrite(job, &mut *filter) {
                Ok(outcome) => outcome,
                Err(Failure::Binary(..)) if !job.is_named => Outcome::Skipped,
                Err(failure) => {
                    failure.report(self.arguments.silent);
                    Outcome::Failed
                }
            };
            if outcome == Outcome::Skipped && self.arguments.verbose {
                let why = if self.arguments.mail { "not mail" } else { "binary" };
                say(&format!("{} is skipped, as it is {why}\n", masked(job.names[0].display())));
            }
            self.outcomes[index].get_or_init(|| outcome);
            self.meter.iter().for_each(|meter| meter.advance(0, 1));
        }
    }

    fn rewrite(&self, job: &Job, filter: &mut dyn Filter) -> Result<Outcome, Failure> {
        let (arguments, path) = (self.arguments, &job.names[0]);
        let failure = |error| Failure::File(path.display().to_string(), error);
        if !job.is_named && !self.is_wanted(job).map_err(failure)? {
            return Ok(Outcome::Skipped);
        }
        let replacement = (!arguments.dry_run).then(|| Replacement::begin(path, false)).transpose().map_err(failure)?;
        let mut draft = Draft::new(path, replacement.as_ref()).map_err(failure)?;
        let mut output = Output::new(&mut draft);
        let mut input = Input::open(path, arguments, &output)?;
        input.meter.clone_from(&self.meter);
        let result = filter.pass(&mut input, &mut output).map_err(|failure| advice::advise(failure, arguments, &input));
        let end = filter.finish(&mut output);
        output.close().map_err(failure)?;
        match result.and(end) {
            Err(Failure::Findings) => self.has_findings.store(true, Relaxed),
            Err(Failure::Skipped) => return Err(Failure::Described(format!("{}: {}", input.name, Failure::SKIPPED))),
            result => result?,
        }
        if !draft.end().map_err(failure)? {
            return Ok(Outcome::Unchanged);
        }
        if let (Some(replacement), Some(file)) = (&replacement, &draft.file) {
            let renames = maildir::renames(&job.names, file).map_err(failure)?;
            let rename = || renames.iter().try_for_each(|(old, new)| fs::rename(old, new));
            replacement.times().and_then(|times| replacement.commit(file, Some(times), rename)).map_err(failure)?;
        }
        Ok(Outcome::Changed)
    }

    /// Whether a file that was found in a folder is of the kind to rewrite.
    fn is_wanted(&self, job: &Job) -> io::Result<bool> {
        let (path, mut head) = (&job.names[0], Vec::new());
        // It may have become a link since it was found.
        if !fs::symlink_metadata(path)?.is_file() {
            return Ok(false);
        }
        let length = if self.arguments.mail { format::HEAD } else { guess::WINDOW };
        File::open(path)?.take(length as u64).read_to_end(&mut head)?;
        let is_eml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("eml"));
        Ok(match self.arguments.mail {
            true => format::is_mail(&head, is_eml || maildir::holds(path)),
            false => !guess::is_binary(self.arguments, &head),
        })
    }
}
