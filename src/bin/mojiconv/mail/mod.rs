//! `--mail` and `--show`: hands each message of a file to the library, and passes its warnings on.

mod join;
mod show;

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::filter::Filter;
use crate::input::Input;
use crate::meter::say;
use crate::open_pair;
use crate::output::Sink;
use join::Joiner;
use mojiconv::mail::{Concern, Mailbox, Message, MessageOptions, Warning};
use std::fmt::Display;
use std::io;

pub struct Mail<'a> {
    arguments: &'a Arguments,
    options: MessageOptions<'a>,
    /// The charset to send in, unless the mail is to be UTF-8.
    target: Option<&'a str>,
    /// For when several files go to one output.
    joiner: Option<Joiner>,
}

impl Mail<'_> {
    pub fn open(arguments: &Arguments) -> Result<Mail<'_>, Failure> {
        let mut options = MessageOptions::default();
        (options.label, options.assume, options.repair) =
            (arguments.label(), arguments.assume.as_deref(), arguments.repair);
        for name in [options.label, options.assume].into_iter().flatten() {
            open_pair(name, "UTF-8", arguments.options().lenient(true))?;
        }
        open_pair("UTF-8", arguments.charsets().1, Default::default())?;
        let target = (!arguments.has_utf8_target()).then_some(arguments.charsets().1);
        Ok(Mail { arguments, options, target, joiner: arguments.joins_files().then(Joiner::default) })
    }

    fn rewrite(&mut self, message: Message, report: &mut Report, output: &mut dyn Sink) -> Result<(), Failure> {
        let rewritten = match self.target {
            Some(charset) => message.for_sending(charset, &self.options),
            None => message.to_utf8(&self.options),
        };
        let rewritten = match rewritten {
            // Memory ran out. An archive's other messages can still be converted.
            Err(error) if self.target.is_none() && self.joiner.is_none() => {
                report.complain(format_args!("{error}; left as it was"));
                return output.send(message.bytes());
            }
            rewritten => rewritten.map_err(|error| report.failure(error))?,
        };
        rewritten.warnings.iter().for_each(|warning| report.warn(warning));
        match &mut self.joiner {
            Some(joiner) => joiner.write(&rewritten, report.mailbox, output).map_err(|why| report.failure(why)),
            None => {
                output.write(&rewritten.bytes);
                Ok(())
            }
        }
    }

    fn show(
        &self,
        message: Message,
        is_start: bool,
        report: &mut Report,
        output: &mut dyn Sink,
    ) -> Result<(), Failure> {
        let name = self.joiner.is_some().then(|| report.input.name.clone());
        let number = report.mailbox.is_mbox().then(|| format!("message {}", report.mailbox.count()));
        let heading = name.into_iter().chain(number).collect::<Vec<_>>().join(": ");
        let heading = Some(&heading[..]).filter(|heading| is_start && !heading.is_empty());
        show::message(message, &self.options, heading, output, |warning| report.warn(warning))
            .map_err(|error| report.failure(error))
    }
}

impl Filter for Mail<'_> {
    fn pass(&mut self, input: &mut Input, output: &mut dyn Sink) -> Result<(), Failure> {
        let (mut mailbox, mut used, mut has_more, mut has_warned) = (Mailbox::new(), 0, true, false);
        self.joiner.iter_mut().for_each(Joiner::start_file);
        while has_more {
            has_more = input.refill(std::mem::take(&mut used))?;
            let mut count = mailbox.count();
            while let Some(message) = mailbox.next_message(&input.bytes()[used..], has_more) {
                let (arguments, has_warned) = (self.arguments, &mut has_warned);
                let mut report = Report { arguments, input, mailbox: &mailbox, start: used, has_warned };
                match arguments.show {
                    // A message that is too large comes in pieces.
                    true => self.show(message, mailbox.count() > count, &mut report, output),
                    false => self.rewrite(message, &mut report, output),
                }?;
                (used, count) = (used + message.bytes().len(), mailbox.count());
            }
            output.flush()?;
        }
        if has_warned { Err(Failure::Findings) } else { Ok(()) }
    }

    fn finish(&mut self, _: &mut dyn Sink) -> Result<(), Failure> {
        Ok(())
    }
}

/// Tells the user about one message.
struct Report<'a> {
    arguments: &'a Arguments,
    input: &'a Input,
    mailbox: &'a Mailbox,
    /// Where the message starts in the input's bytes in hand.
    start: usize,
    has_warned: &'a mut bool,
}

impl Report<'_> {
    fn warn(&mut self, warning: &Warning) {
        if warning.concern != Concern::Repaired {
            self.complain(warning);
        } else if self.arguments.verbose {
            say(&format!("{}: {warning}\n", self.place()));
        }
    }

    fn complain(&mut self, warning: impl Display) {
        *self.has_warned = true;
        Failure::Described(format!("{}: {warning}", self.place())).report(self.arguments.silent);
    }

    fn failure(&self, cause: impl Display) -> Failure {
        Failure::File(self.place(), io::Error::other(cause.to_string()))
    }

    fn place(&self) -> String {
        format!("{}: message {} (line {})", self.input.name, self.mailbox.count(), self.input.line_at(self.start))
    }
}
