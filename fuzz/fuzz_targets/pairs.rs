//! The conversion that a fuzz case asks for.

use arbitrary::Arbitrary;
use mojiconv::{Converter, Dialect, Options};

/// One of each codec and kernel. The remaining choices go to any charset at all.
const FAMILIES: &str = "UTF-8 UTF-8 UTF-8 UTF-8 ISO-2022-JP ISO-2022-JP-2 ISO-2022-JP-3 CP50221 ISO-2022-CN ISO-2022-CN-EXT \
    ISO-2022-KR HZ EUC-JP EUC-JISX0213 SHIFT_JIS GB18030 BIG5 BIG5-HKSCS EUC-KR EUC-TW DEC-HANYU KSC_5601 IBM1390 KOI8-R \
    CP1252 CP1258 TSCII ISO_6937 UTF-16 UTF-16LE UTF-32 WCHAR_T UTF-7 UTF-7-IMAP JAVA C99";

#[derive(Arbitrary, Debug)]
pub struct Pair {
    charsets: [(u8, u8); 2],
    suffix: u8,
    pub is_glibc: bool,
    is_lenient: bool,
    /// Whether the fuzzer's bytes are first converted from UTF-8, to give mostly valid input.
    is_encoded: bool,
}

impl Pair {
    pub fn names(&self) -> [String; 2] {
        let [from, to] = self.charsets.map(|(family, any)| {
            let any = || {
                mojiconv::charsets()
                    .nth((usize::from(any) + 2 * usize::from(family)) % mojiconv::charsets().count())
                    .unwrap()
                    .name()
            };
            FAMILIES.split_whitespace().nth(usize::from(family % 40)).unwrap_or_else(any)
        });
        let suffix = ["", "//IGNORE", "//TRANSLIT", "//TRANSLIT//IGNORE"][usize::from(self.suffix % 4)];
        [format!("{from}{}", if self.is_lenient { "//LENIENT" } else { "" }), format!("{to}{suffix}")]
    }

    pub fn converter(&self) -> Converter {
        let ([from, to], mut options) = (self.names(), Options::default());
        options.dialect = if self.is_glibc { Dialect::Glibc } else { Dialect::Gnu };
        Converter::with_options(&from, &to, options).unwrap()
    }

    pub fn input(&self, bytes: &[u8]) -> Vec<u8> {
        let encoded =
            self.is_encoded.then(|| mojiconv::convert("UTF-8", &format!("{}//IGNORE", self.names()[0]), bytes).ok());
        encoded.flatten().unwrap_or_else(|| bytes.to_vec())
    }
}

/// Each call's input and output sizes.
pub fn sizes(raw: [(u8, u8); 3]) -> [(usize, usize); 3] {
    let size = |raw: u8| if raw < 224 { usize::from(raw) } else { usize::from(raw - 223) * 300 };
    raw.map(|(input, output)| (size(input), size(output)))
}
