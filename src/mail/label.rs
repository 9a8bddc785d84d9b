//! Finds the narrowest label that a text can be sent under.

use super::scanner::{Scanner, Token};
use crate::codec::Cause;
use crate::convert::Target;
use crate::{Charset, Converter, Error};
use arrayvec::ArrayVec;

/// Picks among `US-ASCII` and the family of a converter's target: `ISO-2022-JP`, `-JP-1` and `-JP-2`;
/// `ISO-2022-CN` and `-CN-EXT`; `GB2312` and `CN-GB-ISOIR165`; or any other charset by itself.
/// RFC 2237 requires the plain label for text that has no JIS X 0212.
#[derive(Clone)]
pub struct Labeller {
    scanner: Scanner,
    /// Those that hold the text so far, narrowest first. It is never empty.
    candidates: ArrayVec<Target, 4>,
}

impl Labeller {
    /// Starts with every label still possible.
    pub fn new(converter: &Converter) -> Labeller {
        let Target { charset, view, policy, .. } = converter.target;
        let candidates = [Charset::ASCII].into_iter().chain(charset.mime_form().family()).map(|charset| {
            let mut candidate = Target::of(charset, view.appendix);
            candidate.policy.drop_mark = policy.drop_mark;
            candidate
        });
        Labeller { scanner: Scanner::new(converter), candidates: candidates.collect() }
    }

    /// Reads the next part of the text.
    ///
    /// # Errors
    /// At invalid input, or at a character that no label holds along with the text before it.
    pub fn feed(&mut self, input: &[u8]) -> Result<(), Error> {
        self.scanner.feed(input, |converter, token| narrow(&mut self.candidates, converter, &token))
    }

    /// Returns the label.
    ///
    /// # Errors
    /// If the text ends inside a character.
    pub fn finish(mut self) -> Result<&'static str, Error> {
        self.scanner.finish(|converter, token| narrow(&mut self.candidates, converter, &token))?;
        Ok(self.candidates[0].charset.label())
    }
}

fn narrow(candidates: &mut ArrayVec<Target, 4>, converter: &mut Converter, token: &Token) -> Result<(), Error> {
    for scalar in token.scalars(converter)? {
        let holds = |target: &Target| {
            target.encoder.holds(scalar) || target.remedy(scalar, converter.source.is_at_start).is_some()
        };
        if !candidates.iter().any(holds) {
            converter.target.charset = candidates[candidates.len() - 1].charset;
            return Err(token.error(converter, Cause::Unconvertible, Some(scalar)));
        }
        candidates.retain(|target| holds(target));
    }
    Ok(())
}
