//! What mail calls a charset, and which charsets it uses as one family.

use super::Charset;
use crate::charset::{Kind, View};
use crate::codec::{Decoded, Decoder, Scheme};

/// Each from the narrowest to the widest. A charset that is in two belongs to the first.
const FAMILIES: [&[&str]; 4] = [
    &["ISO-2022-JP", "ISO-2022-JP-1", "ISO-2022-JP-2"],
    &["ISO-2022-CN", "ISO-2022-CN-EXT"],
    // RFC 1922, section 2.1: CN-GB whenever possible.
    &["EUC-CN", "CN-GB-ISOIR165"],
    &["EUC-CN", "CN-GB-12345"],
];

/// What mail writes in place of a charset that it has no label for.
const MIME_FORMS: [(&str, &[&str]); 8] = [
    ("EUC-KR", &["KSC_5601"]),
    ("EUC-CN", &["GB_2312-80"]),
    ("CN-GB-ISOIR165", &["ISO-IR-165"]),
    ("ISO-2022-JP", &["JIS_X0208"]),
    ("ISO-2022-JP-2", &["JIS_X0212"]),
    ("CP932", &["CP943", "IBM932", "IBM943"]),
    ("UTF-16BE", &["UCS-2BE"]),
    ("UTF-16LE", &["UCS-2LE"]),
];

/// Labels that are not the canonical name: the one that IANA registers or prefers, or for a vendor's superset,
/// the one that it travels under.
const LABELS: [(&str, &[&str]); 15] = [
    ("GB2312", &["EUC-CN"]),
    ("GBK", &["CP936"]),
    ("HZ-GB-2312", &["HZ"]),
    ("BIG5", &["CP950", "BIG5-2003", "BIG5-ETEN"]),
    ("KS_C_5601-1987", &["CP949"]),
    ("WINDOWS-31J", &["CP932"]),
    ("ISO-2022-JP", &["ISO-2022-JP-MS", "CP50220"]),
    ("EUC-JP", &["CP51932", "EUC-JP-MS"]),
    ("MACINTOSH", &["MACROMAN"]),
    ("X-MAC-CYRILLIC", &["MACCYRILLIC"]),
    ("PTCP154", &["PT154"]),
    ("KZ-1048", &["RK1048"]),
    ("IBM-THAI", &["IBM-838"]),
    ("IBM00858", &["CP858"]),
    ("ANSI_X3.110-1983", &["ANSI_X3.110"]),
];

fn look_up(table: &[(&'static str, &[&str])], name: &str) -> Option<&'static str> {
    table.iter().find(|(_, names)| names.contains(&name)).map(|&(found, _)| found)
}

impl Charset {
    /// What mail with this label is really in. A label never means a bare set, whose bytes have seven bits.
    pub(crate) fn for_reading(self) -> Charset {
        if matches!(self.scheme(), Scheme::Bare(_)) { self.mime_form() } else { self }
    }

    /// The charset to write mail in when this one is asked for.
    pub(crate) fn mime_form(self) -> Charset {
        let name = self.name();
        let is_registered = matches!(name, "UTF-7" | "UTF-16" | "UTF-16BE" | "UTF-16LE") || name.starts_with("UTF-32");
        let is_unicode = matches!(
            self.scheme(),
            Scheme::Units(_) | Scheme::Utf7(_) | Scheme::Utf8Mac | Scheme::Utf8Form(_) | Scheme::Escaped(_)
        );
        match look_up(&MIME_FORMS, name) {
            Some(form) => Charset::find(form.as_bytes(), self.dialect()).unwrap_or(Charset::UTF_8),
            None if is_unicode && !is_registered => Charset::UTF_8,
            None => self,
        }
    }

    /// Its family, from the narrowest to the widest. Most charsets are alone in theirs.
    pub(crate) fn family(self) -> impl Iterator<Item = Charset> {
        let names = FAMILIES.into_iter().find(|names| names.contains(&self.name()));
        let members =
            names.unwrap_or_default().iter().filter_map(move |name| Charset::find(name.as_bytes(), self.dialect()));
        members.chain(names.is_none().then_some(self))
    }

    /// The name to write in a MIME label.
    pub(crate) fn label(self) -> &'static str {
        let name = self.name();
        let alias = |start: &str| self.names().find(|alias| alias.strip_prefix(start).is_some_and(is_number));
        // IANA spells the code pages WINDOWS-1252, IBM850 and IBM01140.
        let code_page = || alias("WINDOWS-").or_else(|| alias("IBM0")).or_else(|| alias("IBM"));
        let is_code_page = name.starts_with("CP") || name.starts_with("IBM-");
        let label = look_up(&LABELS, name).or_else(|| is_code_page.then(code_page).flatten()).unwrap_or(name);
        // An edition is a parameter of its own.
        label.split(':').next().unwrap_or(label)
    }

    /// The charset that its label names, if that is another one. So it is for a vendor's superset, or an edition.
    pub(crate) fn standard(self) -> Option<Charset> {
        let labelled = Charset::find(self.label().as_bytes(), self.dialect())?.for_reading();
        (labelled.name() != self.name()).then_some(labelled)
    }

    /// Whether a line of ASCII letters means the same in it, so that lines and fields can be found in its bytes.
    pub(crate) fn extends_ascii(self) -> bool {
        let reads_as_itself = |byte: u8| {
            let mut decoder = Decoder::UTF_8;
            decoder.start(self.scheme(), self.dialect(), View::PLAIN);
            // A composing charset holds a letter back, but no control or colon.
            decoder.decode(&[byte, byte]) == Decoded::Text(byte.into(), 1)
        };
        match self.scheme() {
            Scheme::Utf8 | Scheme::Utf8Mac | Scheme::Utf8Form(_) | Scheme::Iso2022(_) => true,
            Scheme::Table(_) => b"\n :".iter().copied().all(reads_as_itself),
            _ => false,
        }
    }

    /// Whether its letters take a byte each.
    pub(crate) fn is_single_byte(self) -> bool {
        matches!(self.scheme(), Scheme::Table(id) if matches!(id.plain().kind, Kind::SingleByte | Kind::Composing))
    }
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
