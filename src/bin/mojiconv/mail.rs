//! `--mail` and `--show`.

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::filter::Filter;
use crate::input::Input;
use crate::mailbox::Mailbox;
use crate::open_pair;
use crate::output::Sink;

pub struct Mail<'a> {
    arguments: &'a Arguments,
}

impl Mail<'_> {
    pub fn open(arguments: &Arguments) -> Result<Mail<'_>, Failure> {
        let mut options = arguments.options();
        options.lenient = true;
        open_pair(arguments.label().unwrap_or("UTF-8"), "UTF-8", options)?;
        Ok(Mail { arguments })
    }
}

impl Filter for Mail<'_> {
    fn pass(&mut self, input: &mut Input, output: &mut dyn Sink) -> Result<(), Failure> {
        let (mut mailbox, mut used, mut verdict) = (Mailbox::new(self.arguments.label()), 0, Ok(()));
        loop {
            let has_more = input.refill(used)?;
            used = mailbox.feed(input.bytes(), has_more, |message| {
                message.pieces.iter().for_each(|piece| output.write(piece));
                for warning in &message.warnings {
                    verdict = Err(Failure::Findings);
                    let place =
                        format!("{}: message {} (line {})", input.name, message.number, input.line_at(message.start));
                    Failure::Described(format!("{place}: {warning}; left as it was")).report(self.arguments.silent);
                }
            });
            output.flush()?;
            if !has_more {
                return verdict;
            }
        }
    }

    fn finish(&mut self, _: &mut dyn Sink) -> Result<(), Failure> {
        Ok(())
    }
}
