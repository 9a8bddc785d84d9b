//! The codecs that `data/charsets.txt` can name.

use super::escaped::Escaped;
use super::iso2022::{Profile, profile};
use super::units::{Form, Marks, Units};
use super::utf7::Variant;
use super::utf8_forms::Utf8Form;
use crate::charset::{Set, TableId, id};
use crate::system::wide;

/// A codec, before a direction and a dialect are chosen.
#[derive(Clone, Copy)]
pub enum Scheme {
    Utf8,
    Utf8Mac,
    Utf8Form(Utf8Form),
    Units(Units),
    Utf7(Variant),
    Escaped(Escaped),
    Table(TableId),
    Bare(Set),
    Iso2022(&'static Profile),
    Hz,
}

const BIG: bool = true;
const LITTLE: bool = false;
const NATIVE: bool = cfg!(target_endian = "big");

const fn units(form: Form, big_endian: bool, marks: Marks) -> Scheme {
    Scheme::Units(Units::new(form, big_endian, marks))
}

impl Scheme {
    pub const UTF_8: Scheme = Scheme::Utf8;
    pub const UTF_8_MAC: Scheme = Scheme::Utf8Mac;
    pub const UTF_8_SIG: Scheme = Scheme::Utf8Form(Utf8Form::SIGNED);
    pub const CESU_8: Scheme = Scheme::Utf8Form(Utf8Form::CESU);
    pub const UTF_7: Scheme = Scheme::Utf7(Variant::Mail);
    pub const UTF_7_IMAP: Scheme = Scheme::Utf7(Variant::Imap);
    pub const C99: Scheme = Scheme::Escaped(Escaped::C99);
    pub const JAVA: Scheme = Scheme::Escaped(Escaped::Java);

    pub const UCS_2: Scheme = units(Form::Ucs2, BIG, Marks::AnywhereUnwritten);
    pub const UCS_2_NATIVE: Scheme = units(Form::Ucs2, NATIVE, Marks::First);
    pub const UCS_2BE: Scheme = units(Form::Ucs2, BIG, Marks::Text);
    pub const UCS_2LE: Scheme = units(Form::Ucs2, LITTLE, Marks::Text);
    pub const UCS_2_INTERNAL: Scheme = units(Form::Ucs2, NATIVE, Marks::Text);
    pub const UCS_2_SWAPPED: Scheme = units(Form::Ucs2, !NATIVE, Marks::Text);
    pub const UTF_16: Scheme = units(Form::Utf16, BIG, Marks::Anywhere);
    pub const UTF_16_NATIVE: Scheme = units(Form::Utf16, NATIVE, Marks::First);
    pub const UTF_16BE: Scheme = units(Form::Utf16, BIG, Marks::Text);
    pub const UTF_16LE: Scheme = units(Form::Utf16, LITTLE, Marks::Text);
    pub const UTF_32: Scheme = units(Form::Utf32, BIG, Marks::Anywhere);
    pub const UTF_32_NATIVE: Scheme = units(Form::Utf32, NATIVE, Marks::First);
    pub const UCS_4: Scheme = units(Form::Utf32, BIG, Marks::AnywhereUnwritten);
    pub const UCS_4BE: Scheme = units(Form::Utf32, BIG, Marks::Text);
    pub const UCS_4LE: Scheme = units(Form::Utf32, LITTLE, Marks::Text);
    pub const UCS_4_INTERNAL: Scheme = units(Form::Utf32, NATIVE, Marks::Text);
    pub const UCS_4_SWAPPED: Scheme = units(Form::Utf32, !NATIVE, Marks::Text);
    pub const WCHAR_T: Scheme = if wide::IS_UTF_16 { Scheme::UTF_16LE } else { Scheme::UCS_4_INTERNAL };

    pub const JIS_X0208: Scheme = Scheme::Bare(Set::JisX0208);
    pub const JIS_X0212: Scheme = Scheme::Bare(Set::JisX0212);
    pub const GB_2312: Scheme = Scheme::Bare(Set::Gb2312);
    pub const ISO_IR_165: Scheme = Scheme::Bare(Set::IsoIr165);
    pub const KS_X_1001: Scheme = Scheme::Bare(Set::KsX1001);

    pub const JP: Scheme = Scheme::Iso2022(&profile::JP.completed());
    pub const JP_GLIBC: Scheme = Scheme::Iso2022(&profile::JP_GLIBC.completed());
    pub const JP_1: Scheme = Scheme::Iso2022(&profile::JP_1.completed());
    pub const JP_2: Scheme = Scheme::Iso2022(&profile::JP_2.completed());
    pub const JP_3: Scheme = Scheme::Iso2022(&profile::JP_3.completed());
    pub const JP_3_GLIBC: Scheme = Scheme::Iso2022(&profile::JP_3_GLIBC.completed());
    pub const JP_MS: Scheme = Scheme::Iso2022(&profile::JP_MS.completed());
    pub const JP_MS_GLIBC: Scheme = Scheme::Iso2022(&profile::JP_MS_GLIBC.completed());
    pub const JP_WINDOWS: Scheme = Scheme::Iso2022(&profile::JP_WINDOWS.completed());
    pub const JP_KDDI: Scheme = Scheme::Iso2022(&profile::JP_KDDI.completed());
    pub const CN: Scheme = Scheme::Iso2022(&profile::CN.completed());
    pub const CN_GLIBC: Scheme = Scheme::Iso2022(&profile::CN_GLIBC.completed());
    pub const CN_EXT: Scheme = Scheme::Iso2022(&profile::CN_EXT.completed());
    pub const CN_EXT_GLIBC: Scheme = Scheme::Iso2022(&profile::CN_EXT_GLIBC.completed());
    pub const KR: Scheme = Scheme::Iso2022(&profile::KR.completed());
    pub const KR_GLIBC: Scheme = Scheme::Iso2022(&profile::KR_GLIBC.completed());
    pub const HZ: Scheme = Scheme::Hz;

    pub fn profile(&self) -> Option<&'static Profile> {
        match *self {
            Scheme::Iso2022(profile) => Some(profile),
            _ => None,
        }
    }

    /// Whether the two are Big5 and ISO-2022-CN, in either order, so that RFC 1922's appendix applies.
    #[inline]
    pub fn is_bridged_to(&self, other: &Scheme) -> bool {
        match (self, other) {
            (Scheme::Table(table), Scheme::Iso2022(profile)) | (Scheme::Iso2022(profile), Scheme::Table(table)) => {
                profile.for_big5.is_some() && table.plain().is_in_appendix() && *table != id::EUC_TW
            }
            _ => false,
        }
    }
}
