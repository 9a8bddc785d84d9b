//! Resolves `CHARSET[; parameter=value]...[//SUFFIX]...` and a dialect to a charset and its options.

mod family;
mod key;
mod registry;

pub use registry::{Charset, charsets};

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
}

/// The charset, if the name is only that of one, as nearly all are.
#[inline(always)]
pub fn parse_plain(name: &[u8], dialect: Dialect) -> Option<Charset> {
    // Nearly every conversion has this on one side.
    if name == b"UTF-8" { Some(Charset::UTF_8) } else { Charset::find_exact(name, dialect) }
}

pub fn parse(name: &[u8], dialect: Dialect) -> Option<(Charset, Suffixes)> {
    let mut suffixes = Suffixes::default();
    let charset = parse_plain(name, dialect).or_else(|| parse_parts(name, dialect, &mut suffixes))?;
    Some((charset, suffixes))
}

fn parse_parts(name: &[u8], dialect: Dialect, suffixes: &mut Suffixes) -> Option<Charset> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // glibc has names with one slash inside, so suffixes start at the second.
    let mut parts = name.splitn(3, |&byte| byte == b'/');
    let (first, second, rest) = (parts.next()?, parts.next().unwrap_or(b""), parts.next().unwrap_or(b""));
    suffixes.zos_unix = is(second, "ZOS_UNIX");
    let has_inner_slash = !suffixes.zos_unix && !is(second, "");
    let head = if has_inner_slash { &name[..first.len() + 1 + second.len()] } else { first };
    // Both RFC 1922 and glibc ignore what they do not know.
    for suffix in rest.split(|byte| b"/,;".contains(byte)) {
        suffixes.translit |= is(suffix, "TRANSLIT");
        suffixes.ignore |= is(suffix, "IGNORE");
        suffixes.discard_non_identical |= is(suffix, "NON_IDENTICAL_DISCARD");
        suffixes.lenient |= is(suffix, "LENIENT");
    }
    let mut fields = head.split(|&byte| byte == b';');
    let plain = named(fields.next()?, dialect)?;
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
