//! Finds the narrowest label that a text can be sent under.

use super::growth::Append;
use super::scanner::{Scanner, Token};
use crate::codec::{Cause, is_tag};
use crate::convert::{Spelling, Target};
use crate::{Charset, Converter, Error};
use alloc::string::String;
use arrayvec::ArrayVec;

/// The charsets that hold a text so far and keep their RFCs, narrowest first. There is always one.
#[derive(Clone)]
pub(super) struct Candidates(ArrayVec<Target, 4>);

impl Candidates {
    /// The members of a target's family that are no wider than it.
    pub fn up_to(target: &Target) -> Candidates {
        let narrower = target.charset.family().take_while(|&member| member != target.charset);
        Candidates::of(narrower.chain([target.charset]), target)
    }

    fn of(charsets: impl Iterator<Item = Charset>, like: &Target) -> Candidates {
        Candidates(charsets.map(|charset| Target::of(charset, like.view.appendix)).collect())
    }

    /// Keeps those that hold the text's next scalar. If none does, it returns false and keeps them all.
    pub fn admit(&mut self, scalar: u32) -> bool {
        let is_held = self.0.iter().any(|target| target.conforms_with(scalar));
        if is_held {
            self.0.retain(|target| target.conforms_with(scalar));
            self.0.iter_mut().for_each(|target| _ = target.pass(scalar));
        }
        is_held
    }

    pub fn narrowest(&self) -> Charset {
        self.0[0].charset
    }
}

/// Fits a text to `US-ASCII`, or else to the narrowest of a target's family, be that wider than the target.
#[derive(Clone)]
struct Fitter {
    candidates: Candidates,
    /// The family's narrowest, with the target's policy. It supplies the stand-ins.
    speller: Target,
}

impl Fitter {
    fn new(asked: &Target) -> Fitter {
        let form = asked.charset.mime_form();
        let charsets = [Charset::ASCII].into_iter().chain(form.standard()).chain(form.family());
        let first = Target::of(form.family().next().unwrap_or(form), asked.view.appendix);
        Fitter { candidates: Candidates::of(charsets, asked), speller: Target { policy: asked.policy, ..first } }
    }

    /// The target to compose for.
    fn widest(&self) -> Target {
        Target { policy: self.speller.policy, ..self.candidates.0[self.candidates.0.len() - 1] }
    }

    /// What is written for the text's next scalar, if any candidate can write it.
    fn place(&mut self, scalar: u32) -> Option<Spelling> {
        if self.candidates.admit(scalar) {
            return Some(Spelling::of(scalar));
        }
        self.speller.spell(scalar, false).filter(|&(mut parts)| parts.all(|part| self.candidates.admit(part)))
    }

    fn step(&mut self, converter: &mut Converter, token: &Token) -> Result<(), Error> {
        for scalar in token.scalars(converter)? {
            // Any charset that lacks these drops them.
            let is_mark = scalar == 0xFEFF && converter.source.is_at_start && self.speller.policy.drop_mark;
            if !is_tag(scalar) && !is_mark && self.place(scalar).is_none() {
                converter.target.charset = self.widest().charset;
                return Err(token.error(converter, Cause::Unconvertible, Some(scalar)));
            }
        }
        Ok(())
    }
}

/// The charset that a [`Labeller`] would pick, and the text as it is written there: composed, and with its stand-ins.
/// The inner error is the first character that none can write.
pub(crate) fn fit(target: &Target, text: &str) -> Result<Result<(Charset, String), char>, Error> {
    let (mut fitter, mut spelt) = (Fitter::new(target), String::new());
    for c in fitter.widest().compose(text)?.chars() {
        let Some(spelling) = fitter.place(c.into()) else { return Ok(Err(c)) };
        spelling.filter_map(char::from_u32).try_for_each(|part| spelt.append_checked(part))?;
    }
    Ok(Ok((fitter.candidates.narrowest(), spelt)))
}

/// Picks among `US-ASCII` and the family of a converter's target: `ISO-2022-JP`, `-JP-1` and `-JP-2`;
/// `ISO-2022-CN` and `-CN-EXT`; `GB2312` and then `CN-GB-ISOIR165` or `CN-GB-12345`; or any other charset by itself.
/// RFC 2237 requires the plain label for text that has no JIS X 0212.
///
/// The text can be written in the charset that the answer names, and then passes the [`Checker`](super::Checker).
/// So a vendor's superset, such as CP50220, has the standard's label only for text that needs no more.
///
/// ```
/// let mut labeller = mojiconv::mail::Labeller::new(&mojiconv::Converter::new("UTF-8", "ISO-2022-JP-2")?);
/// labeller.feed("日本語".as_bytes())?;
/// assert_eq!(labeller.finish()?, "ISO-2022-JP");
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone)]
pub struct Labeller {
    scanner: Scanner,
    fitter: Fitter,
}

impl Labeller {
    /// Starts with every label still possible.
    pub fn new(converter: &Converter) -> Labeller {
        let (mut converter, fitter) = (converter.clone(), Fitter::new(&converter.target));
        converter.target = fitter.widest();
        Labeller { scanner: Scanner::composing(&converter), fitter }
    }

    /// Reads the next part of the text.
    ///
    /// # Errors
    /// At invalid input, or at a character that no label holds along with the text before it.
    pub fn feed(&mut self, input: &[u8]) -> Result<(), Error> {
        self.scanner.feed(input, |converter, token| self.fitter.step(converter, &token))
    }

    /// Returns the label.
    ///
    /// # Errors
    /// If the text ends inside a character, or with a letter that no label holds.
    pub fn finish(mut self) -> Result<&'static str, Error> {
        self.scanner.finish(|converter, token| self.fitter.step(converter, &token))?;
        let charset = self.fitter.candidates.narrowest();
        Ok(if charset.standard().is_some() { charset.name() } else { charset.label() })
    }
}
