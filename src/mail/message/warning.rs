//! What an operation has to say about a message, and why work on an entity stops.

use crate::Error;
use crate::guess::Repaired;
use crate::mail::growth::to_string;
use alloc::string::String;
use core::fmt::{self, Display};

/// What kind of thing a [`Warning`] is about.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Concern {
    /// The file is not mail at all.
    NotMail,
    /// Mail readers would disagree about the structure.
    Ambiguous,
    /// Something cannot be read whole.
    Damaged,
    /// The text is readable, but could not be changed without harm. It may hold binary data, for example.
    Unconvertible,
    /// The message is past one of the limits, so none of it was changed.
    Limit,
    /// A field or a part went out as UTF-8, since the charset that was asked for cannot hold it.
    SentAsUtf8,
    /// Mojibake was repaired, with nothing lost. This is only a note.
    Repaired,
    /// Mojibake was repaired, but U+FFFD stands for characters that the misreading had destroyed.
    RepairedWithLoss,
}

/// Something that the user should be told. It prints as a line such as `part 1.2: its base64 is damaged; left as it was`.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Warning {
    /// What kind it is.
    pub concern: Concern,
    /// The number of the part, such as `1.2`. It is empty outside any multipart.
    pub part: String,
    /// The name of the field that it is about. It is empty for a body, or a whole entity.
    pub field: String,
    /// What was found, in English. It has no control characters.
    pub message: String,
}

impl Warning {
    /// One about a whole message.
    pub(super) fn new(concern: Concern, message: String) -> Warning {
        Warning { concern, part: String::new(), field: String::new(), message }
    }

    /// The one that tells of a repair. `place` starts its message.
    pub(crate) fn of_repair(repaired: &Repaired, place: impl Display) -> Result<Warning, Error> {
        let (concern, loss) = match repaired.is_whole {
            true => (Concern::Repaired, ""),
            false => (Concern::RepairedWithLoss, "; some characters were lost"),
        };
        let message = to_string(format_args!("{place}{}{loss}", repaired.misreading))?;
        Ok(Warning::new(concern, message))
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.part.is_empty() {
            write!(f, "part {}: ", self.part)?;
        }
        if !self.field.is_empty() {
            write!(f, "{}: ", self.field)?;
        }
        f.write_str(&self.message)
    }
}

/// Why work on an entity stops.
pub enum Stop {
    /// The entity stays as it is. With [`Concern::Limit`], the whole message does.
    Stays(Concern, String),
    OutOfMemory,
}

impl Stop {
    pub fn new(concern: Concern, reason: impl Display) -> Stop {
        to_string(reason).map_or(Stop::OutOfMemory, |reason| Stop::Stays(concern, reason))
    }
}

/// A message's other errors are made into warnings where they happen.
impl From<Error> for Stop {
    fn from(_: Error) -> Stop {
        Stop::OutOfMemory
    }
}
