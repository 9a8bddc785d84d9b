//! The modes that rewrite files, and so can work in place.

use crate::arguments::Arguments;
use crate::conversion::Conversion;
use crate::failure::Failure;
use crate::input::Input;
use crate::mail::Mail;
use crate::output::Sink;
use crate::repair::Repair;

/// Rewrites files, one after another, into one output.
pub trait Filter {
    fn pass(&mut self, input: &mut Input, output: &mut dyn Sink) -> Result<(), Failure>;

    /// Ends the output, after a failure too. The next file starts another.
    fn finish(&mut self, output: &mut dyn Sink) -> Result<(), Failure>;
}

/// Fails if a charset is not known.
pub fn open(arguments: &Arguments) -> Result<Box<dyn Filter + '_>, Failure> {
    Ok(if arguments.mail || arguments.show {
        Box::new(Mail::open(arguments)?)
    } else if arguments.repair {
        Box::new(Repair::open(arguments)?)
    } else {
        Box::new(Conversion::open(arguments, arguments.charsets().1)?)
    })
}
