//! The conversions that have kernels. Each is to or from UTF-8.

use crate::charset::{Dense, Rows, Table};

/// Copies valid UTF-8.
pub struct CopyUtf8;

/// How Unicode is laid out in units.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Whether a unit has 32 bits, not 16.
    pub wide: bool,
    pub big_endian: bool,
    /// Whether U+FEFF and U+FFFE are special.
    pub stop_at_marks: bool,
}

pub struct DecodeUnits(pub Layout);
pub struct EncodeUnits(pub Layout);

pub struct DecodeSingles(pub &'static Table);
/// If there is a count, what the charset lacks may be skipped and counted.
pub struct EncodeSingles<'a>(pub &'static Table, pub Option<&'a mut usize>);

/// The two-byte characters of a charset, in EUC form if it is ISO 2022.
pub type Map = Dense;

/// Text in which runs of ASCII alternate with runs of two-byte characters, framed by an `F`.
#[derive(Clone, Copy)]
pub struct Runs<F> {
    pub stops: StopSet,
    pub in_wide: bool,
    pub frame: F,
}

pub struct DecodeRuns<'a, F>(pub &'static Map, pub &'a mut Runs<F>);
pub struct EncodeRuns<'a, F>(pub &'static Map, pub &'a mut Runs<F>);

/// A lead's high bit tells the runs apart.
#[derive(Clone, Copy)]
pub struct Unframed;

/// A three-byte escape starts each run.
#[derive(Clone, Copy)]
pub struct Escapes {
    pub(super) wide: [u8; 4],
    pub(super) narrow: [u8; 4],
}

impl Escapes {
    /// `None` if the escape to the two-byte set has a fourth byte.
    #[inline(always)]
    pub fn new(wide: [u8; 4], narrow: [u8; 4]) -> Option<Escapes> {
        (wide[3] == 0).then_some(Escapes { wide, narrow })
    }
}

/// SO and SI start the runs, and SO needs a four-byte designation.
#[derive(Clone, Copy)]
pub struct Shifts {
    pub designation: [u8; 4],
    pub is_designated: bool,
    /// The bytes that cancel the designation.
    pub line_ends: StopSet,
}

/// Text with SO and SI, whose two-byte characters are of whichever of two sets was designated last.
pub struct TwoSets {
    /// In the order of preference.
    pub maps: [Rows; 2],
    /// They differ in their last byte alone.
    pub designations: [[u8; 4]; 2],
    pub stops: StopSet,
    /// The bytes that cancel a designation.
    pub line_ends: StopSet,
    pub is_designated: bool,
    pub in_second: bool,
    pub in_wide: bool,
    /// How many windows in a row have had characters, but none of the second set.
    pub without_second: u8,
}

pub struct DecodeTwoSets<'a>(pub &'a mut TwoSets);
pub struct EncodeTwoSets<'a>(pub &'a mut TwoSets);

/// Some ASCII bytes, each in the slot of its low four bits, so that one shuffle finds them all.
#[derive(Clone, Copy)]
pub struct StopSet(pub(super) [u8; 16]);

impl StopSet {
    pub const EMPTY: StopSet = StopSet([0xFF; 16]);

    /// `None` if two bytes need one slot. Bytes from 0x80 on are padding.
    #[inline]
    pub const fn with(mut self, mut bytes: &[u8]) -> Option<StopSet> {
        while let [byte @ ..0x80, rest @ ..] = bytes {
            if self.0[*byte as usize % 16] != 0xFF {
                return None;
            }
            (self.0[*byte as usize % 16], bytes) = (*byte, rest);
        }
        Some(self)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == StopSet::EMPTY.0
    }

    /// For constants.
    pub const fn of(bytes: &[u8]) -> StopSet {
        StopSet::EMPTY.with(bytes).expect("each byte has a slot")
    }
}
