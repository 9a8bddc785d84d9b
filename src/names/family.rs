//! What mail calls a charset, and which charsets it uses as one family.

use super::Charset;
use crate::codec::Scheme;

/// Each from the narrowest to the widest.
const FAMILIES: [&[&str]; 3] = [
    &["ISO-2022-JP", "ISO-2022-JP-1", "ISO-2022-JP-2"],
    &["ISO-2022-CN", "ISO-2022-CN-EXT"],
    // RFC 1922, section 2.1: CN-GB whenever possible.
    &["EUC-CN", "CN-GB-ISOIR165"],
];

impl Charset {
    /// Its family, from the narrowest to the widest. Most charsets are alone in theirs.
    pub(crate) fn family(self) -> impl Iterator<Item = Charset> {
        let names = FAMILIES.into_iter().find(|names| names.contains(&self.name()));
        let members =
            names.unwrap_or_default().iter().filter_map(move |name| Charset::find(name.as_bytes(), self.dialect()));
        members.chain(names.is_none().then_some(self))
    }

    /// The name to write in a MIME label, where the canonical one is not the registered one.
    pub(crate) fn label(self) -> &'static str {
        let is_registered =
            |name: &&str| ["GB2312", "HZ-GB-2312", "MACINTOSH"].contains(name) || name.starts_with("WINDOWS-125");
        let name = self.names().find(is_registered).unwrap_or(self.name());
        // An edition is a parameter of its own.
        name.split(':').next().unwrap_or(name)
    }

    /// Whether its letters take a byte each.
    pub(crate) fn is_single_byte(self) -> bool {
        use crate::charset::Kind;
        matches!(self.scheme(), Scheme::Table(id) if matches!(id.plain().kind, Kind::SingleByte | Kind::Composing))
    }
}
