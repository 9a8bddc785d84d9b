//! What is known of a text's charset besides its own label: the caller's word, the sender, and the text around it.

use crate::codec::Scheme;
use crate::guess::{guess_hinted, guess_under};
use crate::{Charset, Dialect};

/// Japanese phone carriers put their emoji in codes that the labelled charset leaves free, and each in its own.
pub struct Carrier {
    domains: &'static [&'static str],
    /// A label, and what the carrier means by it.
    tables: &'static [(&'static str, &'static str)],
}

const CARRIERS: [Carrier; 3] = [
    Carrier { domains: &["docomo.ne.jp"], tables: &[("SHIFT_JIS", "SJIS-DOCOMO")] },
    Carrier {
        domains: &["ezweb.ne.jp", "au.com"],
        tables: &[("SHIFT_JIS", "SJIS-KDDI"), ("ISO-2022-JP", "ISO-2022-JP-KDDI")],
    },
    Carrier {
        domains: &["softbank.ne.jp", "vodafone.ne.jp", "disney.ne.jp"],
        tables: &[("SHIFT_JIS", "SJIS-SOFTBANK")],
    },
];

impl Carrier {
    /// The carrier that has a domain, or a domain above it.
    pub fn of(domain: &str) -> Option<&'static Carrier> {
        let is_under = |known: &&str| {
            let (host, rest) = domain.as_bytes().split_at(domain.len().saturating_sub(known.len()));
            rest.eq_ignore_ascii_case(known.as_bytes()) && matches!(host, [] | [.., b'.'])
        };
        CARRIERS.iter().find(|carrier| carrier.domains.iter().any(is_under))
    }

    fn table(&self, charset: Charset) -> Option<Charset> {
        let (_, name) = self.tables.iter().find(|(label, _)| *label == charset.name())?;
        Charset::find(name.as_bytes(), Dialect::Gnu)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Clues {
    /// The label of text that has none.
    pub default: Option<Charset>,
    /// The charset of all legacy text, whatever its label says.
    pub assumed: Option<Charset>,
    /// The charset of the message's body. Raw text in its fields is likely the same.
    pub hint: Option<Charset>,
    pub carrier: Option<&'static Carrier>,
}

/// Whether a charset is neither ASCII nor a form of Unicode.
pub fn is_legacy(charset: Charset) -> bool {
    ![Charset::ASCII, Charset::UTF_8].contains(&charset) && !matches!(charset.scheme(), Scheme::Units(_))
}

impl Clues {
    /// The label to guess under, for a text that has this one.
    pub fn label(&self, own: Option<Charset>) -> Option<Charset> {
        let unicode = own.filter(|&own| own != Charset::ASCII && !is_legacy(own));
        unicode.or(self.assumed).or_else(|| own.or(self.default).map(|label| self.with_emoji(label)))
    }

    /// The charset to read a text in, given the guess. Unicode and ISO 2022 show themselves, so only a guess
    /// among the 8-bit charsets gives way to the assumed one.
    pub fn settle(&self, guess: Charset, text: &[u8]) -> Charset {
        let is_unicode = || !is_legacy(guess) && (guess != Charset::UTF_8 || str::from_utf8(text).is_ok());
        self.assumed.filter(|_| !text.is_ascii() && !is_unicode()).unwrap_or_else(|| self.with_emoji(guess))
    }

    fn with_emoji(&self, charset: Charset) -> Charset {
        self.carrier.and_then(|carrier| carrier.table(charset)).unwrap_or(charset)
    }

    /// The charset of an encoded-word's bytes.
    pub fn of_word(&self, label: Option<Charset>, bytes: &[u8]) -> Charset {
        self.settle(guess_under(self.label(label), bytes).charset, bytes)
    }

    /// The charset of a field's raw text. A header cannot be in UTF-16 or EBCDIC, though its body may.
    pub fn of_raw(&self, field: &[u8]) -> Charset {
        let usable = |charset: Option<Charset>| charset.filter(|charset| charset.extends_ascii());
        let is_utf8 = !field.contains(&crate::codec::ESC) && str::from_utf8(field).is_ok();
        let guess = match (usable(self.assumed), usable(self.hint)) {
            (None, None) if is_utf8 => return Charset::UTF_8,
            (None, None) => guess_under(usable(self.label(None)), field),
            (Some(assumed), _) => guess_under(Some(assumed), field),
            (None, hint) => guess_hinted(hint, field),
        };
        usable(Some(self.settle(guess.charset, field))).unwrap_or(Charset::UTF_8)
    }
}
