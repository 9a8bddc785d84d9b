//! Resolves `CHARSET[; parameter=value]...[//SUFFIX]...` and a dialect to a charset and its options.

mod family;
mod key;
mod labels;
mod registry;

pub use labels::missing_group;
pub use registry::{Charset, charsets};

use crate::charset::Locale;
use crate::codec::Dialect;
use crate::system;

const LONGEST_NAME: usize = 256;

/// What a name's suffixes ask for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Suffixes {
    pub translit: bool,
    pub ignore: bool,
    pub discard_non_identical: bool,
    pub lenient: bool,
    /// GNU's `/ZOS_UNIX` surface.
    pub zos_unix: bool,
    /// Whose stand-ins come first.
    pub locale: Locale,
}

impl Suffixes {
    /// Returns whether the word is a suffix.
    fn add(&mut self, word: &[u8]) -> bool {
        let flags = [
            ("TRANSLIT", &mut self.translit),
            ("IGNORE", &mut self.ignore),
            ("NON_IDENTICAL_DISCARD", &mut self.discard_non_identical),
            ("LENIENT", &mut self.lenient),
        ];
        flags.into_iter().find(|(name, _)| is(word, name)).map(|(_, flag)| *flag = true).is_some()
    }
}

/// The charset, if the name is only that of one, as nearly all are.
#[inline(always)]
pub fn parse_plain(name: &[u8], dialect: Dialect) -> Option<Charset> {
    // Nearly every conversion has this on one side.
    if name == b"UTF-8" { Some(Charset::UTF_8) } else { Charset::find_exact(name, dialect).filter(can_open) }
}

/// Our `WCHAR_T` is Unicode, which on some systems it is not in every locale.
#[inline(always)]
fn can_open(charset: &Charset) -> bool {
    system::wide::is_unicode() || charset.name() != "WCHAR_T"
}

pub fn parse(name: &[u8], dialect: Dialect) -> Option<(Charset, Suffixes)> {
    let (head, suffixes) = split(name, dialect)?;
    Some((resolve(head, dialect, suffixes.lenient)?, suffixes))
}

/// The source and the target of a conversion, or the name that is not known. What to do at an error is all in the
/// target's suffixes. `lenient` says whether anything but the names asks for lenient reading.
pub fn parse_pair<'a>(
    from: &'a [u8],
    to: &'a [u8],
    dialect: Dialect,
    lenient: bool,
) -> Result<[(Charset, Suffixes); 2], &'a [u8]> {
    let (from_head, source) = split(from, dialect).ok_or(from)?;
    let lenient = lenient | source.lenient;
    let from_charset = resolve(from_head, dialect, lenient).ok_or(from)?;
    let (to_head, mut target) = split(to, dialect).ok_or(to)?;
    let to_charset = resolve(to_head, dialect, lenient | target.lenient).ok_or(to)?;
    match dialect {
        Dialect::Gnu => {
            target.translit |= source.translit;
            target.ignore |= source.ignore;
            target.discard_non_identical |= source.discard_non_identical;
        }
        Dialect::Glibc if target.translit => target.locale = system::with_locale_name(Locale::named),
        Dialect::Glibc => {}
    }
    Ok([(from_charset, source), (to_charset, target)])
}

/// A name's charset and parameters, and its suffixes.
fn split(name: &[u8], dialect: Dialect) -> Option<(&[u8], Suffixes)> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // glibc has names with one slash inside, so its suffixes start at the second. GNU's may start at the first.
    let mut parts = name.splitn(3, |&byte| byte == b'/');
    let (first, second, rest) = (parts.next()?, parts.next().unwrap_or(b""), parts.next().unwrap_or(b""));
    let mut suffixes = Suffixes { zos_unix: is(second, "ZOS_UNIX"), ..Suffixes::default() };
    let is_suffix = is(second, "") || suffixes.zos_unix || dialect == Dialect::Gnu && suffixes.add(second);
    // Both RFC 1922 and glibc ignore what they do not know.
    for word in rest.split(|byte| b"/,;".contains(byte)).filter(|word| !word.is_empty()) {
        suffixes.add(word);
    }
    Some((if is_suffix { first } else { &name[..first.len() + 1 + second.len()] }, suffixes))
}

fn resolve(head: &[u8], dialect: Dialect, lenient: bool) -> Option<Charset> {
    let mut fields = head.split(|&byte| byte == b';');
    let name = fields.next()?;
    let plain =
        named(name, dialect).or_else(|| lenient.then(|| Charset::find_label(name, dialect))?).filter(can_open)?;
    Some(fields.fold(plain, |charset, parameter| refined(charset, parameter, dialect).unwrap_or(charset)))
}

/// Whether `text` spells `word`, in any case and whatever its spaces and quotes.
fn is(text: &[u8], word: &str) -> bool {
    folded(text).eq(word.bytes())
}

fn folded(text: &[u8]) -> impl Iterator<Item = u8> + Clone {
    text.iter().copied().filter_map(key::fold)
}

fn named(mut name: &[u8], dialect: Dialect) -> Option<Charset> {
    while let [rest @ .., b',' | b' '] = name {
        name = rest;
    }
    if is(name, "") || is(name, "CHAR") {
        return system::with_locale_charset(|name| Charset::find(name, dialect));
    }
    Charset::find_exact(name, dialect).or_else(|| Charset::find(name, dialect))
}

/// The charset that a parameter of RFC 1922, section 4, selects instead, if we support it.
fn refined(charset: Charset, parameter: &[u8], dialect: Dialect) -> Option<Charset> {
    let (key, value) = parameter.split_at(parameter.iter().position(|&byte| byte == b'=')?);
    if is(key, "CHARSET-EDITION") {
        let standard = charset.name().bytes().take_while(|&byte| byte != b':');
        return Charset::find_folded(standard.chain([b':']).chain(folded(value)), dialect);
    }
    let is_eten = is(key, "CHARSET-EXTENSION") && folded(value).take(4).eq(*b"ETEN");
    Charset::find(b"BIG5-ETEN", dialect).filter(|_| is_eten && charset.name() == "BIG5")
}
