//! Judges text by how likely it is: names its charset, splits it where the charset changes, and mends mojibake.
//!
//! [`meter`] says what a text costs in bits, and a [`contest`] compares the readings of some bytes by that.
//! [`claims`] decides when a label or a sure sign makes a contest needless, and what each is worth in one.

mod charsets;
mod claims;
mod contest;
pub(crate) mod declaration;
mod meter;
mod model;
mod reading;
mod repair;
mod sample;
mod signs;
mod stretches;
mod wide;

pub use repair::{Misreading, Repaired, repair};
pub(crate) use stretches::stretches_under;
pub use stretches::{Stretch, Stretches, stretches};

use crate::{Charset, Dialect};
use claims::{Claims, Verdict};
use reading::Text;

/// How much plain ASCII a guess passes over, and how much it looks at after that.
const LONGEST_PLAIN_START: usize = 16 << 20;
const WINDOW: usize = 4 << 20;

/// What [`guess`] makes of a text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Guess {
    /// The charset to open, by its [name](Charset::name). Leniently is best, as some mail is valid under no name.
    pub charset: Charset,
    /// Whether the text is valid in that charset, and its label, a sure sign or its likelihood leaves no real doubt.
    pub is_sure: bool,
    /// Whether the bytes are no text at all, as an image or an archive is not. The charset then means nothing.
    pub is_binary: bool,
}

impl Guess {
    fn sure(charset: Charset) -> Guess {
        Guess { charset, is_sure: true, is_binary: false }
    }

    fn unsure(charset: Charset) -> Guess {
        Guess { charset, is_sure: false, is_binary: false }
    }

    /// The same guess, no longer sure unless this holds too.
    fn sure_if(self, condition: bool) -> Guess {
        Guess { is_sure: self.is_sure && condition, ..self }
    }
}

/// Names the charset of a text, given its label if it has one.
///
/// The label stands if the text is valid under it, unless another reading is overwhelmingly likelier. Otherwise it
/// still hints at the language. One that is not known counts as none. Text with a little damage keeps its own
/// charset, so the conversion can still fail. For text that may change charset between lines, see [`stretches`].
///
/// This never allocates. It passes over up to 16 MiB of plain ASCII, and looks at no more than 4 MiB after that.
///
/// ```
/// let guess = mojiconv::mail::guess(Some("ISO-2022-JP"), b"\xb3\xce\xc7\xa7");
/// assert_eq!(guess.charset.name(), "EUC-JP");
/// ```
pub fn guess(label: Option<&str>, text: &[u8]) -> Guess {
    guess_under(look_up(label), text)
}

/// The same, for a label that has been looked up.
pub(crate) fn guess_under(label: Option<Charset>, text: &[u8]) -> Guess {
    judge(label, None, text).guess
}

/// The same for a raw header field. The hint is the charset of the message's body, and counts for less than a label.
pub(crate) fn guess_hinted(hint: Option<Charset>, text: &[u8]) -> Guess {
    judge(None, hint, text).guess
}

fn look_up(label: Option<&str>) -> Option<Charset> {
    Charset::find_label(label?.as_bytes(), Dialect::Gnu)
}

fn judge(label: Option<Charset>, hint: Option<Charset>, bytes: &[u8]) -> Verdict {
    let mut text = Text::whole(bytes);
    if bytes.len() > WINDOW {
        let is_plain =
            |block: &&[u8]| block.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\t'..=b'\r'));
        let plain = 1024 * text.head(LONGEST_PLAIN_START).bytes.chunks(1024).take_while(is_plain).count();
        text = text.head(plain + WINDOW);
    }
    let mut verdict = Claims::new(label, hint, text).judge(text);
    if text.is_cut {
        verdict.is_settled = false;
        // Anything may follow, and UTF-8 is the likeliest.
        if verdict.guess == Guess::sure(Charset::ASCII) {
            verdict.guess = Guess::unsure(Charset::UTF_8);
        }
    }
    verdict
}
