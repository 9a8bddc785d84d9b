//! The characters that a target writes as a byte of ASCII, as Shift_JIS writes `¥` as `\`.

use crate::Converter;
use crate::codec::Scheme;

#[derive(Clone)]
pub struct AsciiAliases(Option<Converter>);

impl AsciiAliases {
    /// Those of a converter from UTF-8.
    pub fn of(converter: &Converter) -> AsciiAliases {
        let charset = converter.target.charset;
        let may_have_some = matches!(charset.scheme(), Scheme::Table(_)) && charset.extends_ascii();
        AsciiAliases(may_have_some.then(|| converter.clone()))
    }

    /// What a parser of the output's bytes takes a character for.
    pub fn seen_as(&self, c: char) -> char {
        let Some(mut converter) = self.0.as_ref().filter(|_| !c.is_ascii()).cloned() else { return c };
        let mut bytes = [0; 16];
        let written = converter.convert(c.encode_utf8(&mut [0; 4]).as_bytes(), &mut bytes).written;
        if written == 1 && bytes[0].is_ascii() { bytes[0].into() } else { c }
    }
}
