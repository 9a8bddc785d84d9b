//! The encodings, each as its specification tabulates it.

use super::{Designation, Escapes, Lifetime, Profile, Sections, Shifts, Slot, State};
use crate::charset::{Set, id};
use crate::codec::ESC;

const fn designation(slot: Slot, after_esc: &str, set: Set) -> Designation {
    let bytes = after_esc.as_bytes();
    Designation {
        escape: [ESC, bytes[0], bytes[1], if bytes.len() > 2 { bytes[2] } else { 0 }],
        slot,
        set,
        is_long: bytes.len() > 2,
    }
}

const fn g0(after_esc: &str, set: Set) -> Designation {
    designation(Slot::G0, after_esc, set)
}

const fn g1(after_esc: &str, set: Set) -> Designation {
    designation(Slot::G1, after_esc, set)
}

const fn g2(after_esc: &str, set: Set) -> Designation {
    designation(Slot::G2, after_esc, set)
}

const fn g3(after_esc: &str, set: Set) -> Designation {
    designation(Slot::G3, after_esc, set)
}

pub const ASCII: Designation = g0("(B", Set::Ascii);
pub const ROMAN: Designation = g0("(J", Set::JisRoman);
const KANA: Designation = g0("(I", Set::JisKana);
const JIS_1978: Designation = g0("$@", Set::JisX0208);
const JIS_X_0208: Designation = g0("$B", Set::JisX0208);
const JIS_X_0212: Designation = g0("$(D", Set::JisX0212);
const JIS_X_0213_2000: Designation = g0("$(O", Set::JisX0213Plane1);
const JIS_X_0213_1: Designation = g0("$(Q", Set::JisX0213Plane1);
const JIS_X_0213_2: Designation = g0("$(P", Set::JisX0213Plane2);
const CHINESE: Designation = g0("$A", Set::Gb2312);
const CHINESE_LONG: Designation = g0("$(A", Set::Gb2312);
const KOREAN: Designation = g0("$(C", Set::KsX1001);
const LATIN_1: Designation = g2(".A", Set::Latin1);
const GREEK: Designation = g2(".F", Set::Greek);

/// What ISO-2022-JP-2 reads though RFC 1554 lacks it: the kana that both peers write, and the long
/// designation that Python writes.
pub const BEYOND_THE_RFCS: [Designation; 2] = [KANA, CHINESE_LONG];

/// The announcer of JIS X 0208's 1990 revision, which designates nothing.
pub const REVISION_1990: [u8; 3] = *b"\x1b&@";

/// What Japanese mail really holds, whichever of the family it claims to be.
const JAPANESE_IN_THE_WILD: &[Designation] = &[
    ROMAN,
    KANA,
    JIS_X_0212,
    JIS_X_0213_2000,
    JIS_X_0213_1,
    JIS_X_0213_2,
    CHINESE,
    KOREAN,
    LATIN_1,
    GREEK,
    // RFC 1468: Swedish, once written in error for JIS-Roman.
    g0("(H", Set::JisRoman),
    g1(")I", Set::JisKana),
    // The long forms of the three short designations.
    g0("$(@", Set::JisX0208),
    CHINESE_LONG,
    g0("$(B", Set::JisX0208),
];

/// RFC 1468.
pub const JP: Profile = Profile {
    sets: &[ROMAN, JIS_X_0208],
    read_only: &[ASCII, JIS_1978],
    glibc_reads: &[KANA],
    glibc_start: State::INITIAL,
    lenient_reads: JAPANESE_IN_THE_WILD,
    for_chinese: None,
    for_korean: None,
    for_big5: None,
    sequences: None,
    shifts: Shifts::None,
    lifetime: Lifetime::Line,
    lingers_in_roman: false,
    lingers_in: &[],
    shifts_in_to_designate: false,
    rfc: Some(&Sections {
        sets: "RFC 1468, Description",
        syntax: "RFC 1468, Formal Syntax",
        line_end: "RFC 1468, Description",
        text_end: "RFC 1468, Description",
    }),
    escapes: Escapes::NONE,
    first_wide: &JIS_X_0208,
};

pub const JP_GLIBC: Profile = Profile { lingers_in_roman: true, ..JP };

/// RFC 2237: ISO-2022-JP with JIS X 0212.
pub const JP_1: Profile = Profile {
    sets: &[ROMAN, JIS_X_0208, JIS_X_0212],
    rfc: Some(&Sections {
        sets: "RFC 2237, section 4",
        syntax: "RFC 2237, section 5",
        line_end: "RFC 2237, section 5",
        text_end: "RFC 2237, section 4",
    }),
    ..JP
};

/// RFC 1554, and [`BEYOND_THE_RFCS`].
pub const JP_2: Profile = Profile {
    sets: &[ROMAN, JIS_X_0208, JIS_X_0212, LATIN_1, GREEK, CHINESE, KOREAN, KANA],
    read_only: &[ASCII, JIS_1978, CHINESE_LONG],
    for_chinese: Some(&[CHINESE, LATIN_1, GREEK, ROMAN, JIS_X_0208, JIS_X_0212, KOREAN, KANA]),
    for_korean: Some(&[KOREAN, LATIN_1, GREEK, ROMAN, JIS_X_0208, JIS_X_0212, CHINESE, KANA]),
    rfc: Some(&Sections {
        sets: "RFC 1554, Description",
        syntax: "RFC 1554, Formal Syntax",
        line_end: "RFC 1554, Description",
        text_end: "RFC 1554, Description",
    }),
    ..JP
};

/// JIS X 0213, annex 2.
pub const JP_3: Profile = Profile {
    sets: &[ROMAN, JIS_X_0208, JIS_X_0213_1, JIS_X_0213_2, KANA],
    read_only: &[ASCII, JIS_1978, JIS_X_0213_2000],
    sequences: Some(id::EUC_JISX0213),
    rfc: None,
    ..JP
};

/// Readers that know only the edition of 2000 refuse the later escape, so glibc uses it only where it must.
pub const JP_3_GLIBC: Profile = Profile {
    sets: &[ROMAN, JIS_X_0208, g0("$(O", Set::JisX0213Plane1Of2000), JIS_X_0213_1, JIS_X_0213_2, KANA],
    lingers_in: &[Set::JisX0213Plane1Of2000, Set::JisX0213Plane1],
    ..JP_3
};

/// Windows' CP50221, as GNU libiconv has it.
pub const JP_MS: Profile = Profile {
    sets: &[KANA, g0("$B", Set::JisX0208Ms), g0("$(D", Set::JisX0212Ms)],
    read_only: &[ASCII, ROMAN, g0("$@", Set::JisX0208Ms)],
    shifts: Shifts::Kana,
    rfc: None,
    ..JP
};

/// glibc lacks it, so there it is free to write all that glibc's CP932 reads.
pub const JP_MS_GLIBC: Profile =
    Profile { sets: &[KANA, g0("$B", Set::JisX0208MsTwins), g0("$(D", Set::JisX0212Ms)], ..JP_MS };

/// Windows' CP50220, which reads half-width kana but writes them full-width.
pub const JP_WINDOWS: Profile = Profile {
    sets: &[g0("$B", Set::JisX0208Windows)],
    read_only: &[ASCII, ROMAN, KANA, g0("$@", Set::JisX0208Windows)],
    sequences: Some(id::CP50220),
    ..JP_MS
};

/// The mail of KDDI's phones, which has emoji in the last rows of JIS X 0208.
pub const JP_KDDI: Profile = Profile {
    sets: &[ROMAN, g0("$B", Set::JisX0208Kddi), KANA],
    read_only: &[ASCII, g0("$@", Set::JisX0208Kddi)],
    sequences: Some(id::JIS_KDDI),
    rfc: None,
    ..JP
};

const GB_2312: Designation = g1("$)A", Set::Gb2312);
const ISO_IR_165: Designation = g1("$)E", Set::IsoIr165);
const ISO_IR_165_GLIBC: Designation = g1("$)E", Set::IsoIr165Glibc);
const CNS_1: Designation = g1("$)G", Set::Cns1);
const CNS_2: Designation = g2("$*H", Set::Cns2);
const CNS_3: Designation = g3("$+I", Set::Cns3);
const CNS_4: Designation = g3("$+J", Set::Cns4);
const CNS_5: Designation = g3("$+K", Set::Cns5);
const CNS_6: Designation = g3("$+L", Set::Cns6);
const CNS_7: Designation = g3("$+M", Set::Cns7);

/// RFC 1922, section 1.2. Its section 6 adds `ESC ( B`, for X.400.
pub const CN: Profile = Profile {
    sets: &[GB_2312, CNS_1, CNS_2],
    read_only: &[ASCII],
    glibc_reads: &[],
    glibc_start: State::INITIAL.with(GB_2312).with(CNS_2),
    lenient_reads: CN_EXT.sets,
    for_big5: Some(&[CNS_1, CNS_2, GB_2312]),
    shifts: Shifts::Locking,
    rfc: Some(&Sections {
        sets: "RFC 1922, section 1.2",
        syntax: "RFC 1922, section 7.1",
        line_end: "RFC 1922, section 1.2",
        text_end: "RFC 1922, section 1.2",
    }),
    ..JP
};

pub const CN_GLIBC: Profile = Profile { shifts_in_to_designate: true, ..CN };

/// RFC 1922, section 1.3. The GB sets that it gives no final byte stay unused, as it orders.
pub const CN_EXT: Profile = Profile {
    sets: &[GB_2312, CNS_1, CNS_2, CNS_3, CNS_4, CNS_5, CNS_6, CNS_7, ISO_IR_165],
    read_only: &[ASCII],
    glibc_reads: &[],
    glibc_start: State::INITIAL.with(CNS_2),
    lenient_reads: &[],
    for_big5: Some(&[CNS_1, CNS_2, CNS_3, CNS_4, CNS_5, CNS_6, CNS_7, GB_2312, ISO_IR_165]),
    shifts: Shifts::Locking,
    rfc: Some(&Sections {
        sets: "RFC 1922, section 1.3",
        syntax: "RFC 1922, section 7.2",
        line_end: "RFC 1922, section 1.3",
        text_end: "RFC 1922, section 1.3",
    }),
    ..JP
};

pub const CN_EXT_GLIBC: Profile = Profile {
    sets: &[GB_2312, CNS_1, CNS_2, CNS_3, CNS_4, CNS_5, CNS_6, CNS_7, ISO_IR_165_GLIBC],
    for_big5: Some(&[CNS_1, CNS_2, CNS_3, CNS_4, CNS_5, CNS_6, CNS_7, GB_2312, ISO_IR_165_GLIBC]),
    shifts_in_to_designate: true,
    ..CN_EXT
};

const KS_X_1001: Designation = g1("$)C", Set::KsX1001);

/// RFC 1557.
pub const KR: Profile = Profile {
    sets: &[KS_X_1001],
    read_only: &[],
    glibc_reads: &[],
    glibc_start: State::INITIAL.with(KS_X_1001),
    lenient_reads: &[ASCII],
    shifts: Shifts::Locking,
    lifetime: Lifetime::TextRepeated,
    rfc: Some(&Sections { sets: "RFC 1557", syntax: "RFC 1557", line_end: "RFC 1557", text_end: "RFC 1557" }),
    ..JP
};

pub const KR_GLIBC: Profile = Profile { lifetime: Lifetime::Text, ..KR };
