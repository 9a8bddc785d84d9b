//! The one loop that repeats any codec's plain step, to or from UTF-8, and copies ASCII a word at a time.

use super::{Decode, Decoded, Encode, Utf8, is_tag};
use crate::charset::sequence;
use crate::stage::{OVERSHOOT, Stage};

/// The most bytes that [`Encode::encode`] writes.
const LONGEST_STEP: usize = 16;
const _: () =
    assert!((Skips::LONGEST_STAND_IN + 1) * LONGEST_STEP <= OVERSHOOT, "the loop checks its limit once a step");

/// What the loop may do without asking, and what it skipped.
#[derive(Clone, Copy, Default)]
pub struct Skips<'a> {
    pub allows_invalid: bool,
    pub allows_unconvertible: bool,
    /// Whether to stop at a sequence, since an encoder might later stop between its scalars.
    pub stops_at_sequences: bool,
    /// Gives the ASCII to write for a scalar that the encoder lacks, if there is any.
    pub stand_in: Option<&'a dyn Fn(u32) -> Option<&'static str>>,
    pub has_invalid: bool,
    /// How many characters were dropped, or replaced by a stand-in.
    pub unconvertible: usize,
}

impl Skips<'_> {
    /// The most letters that [`Skips::stand_in`] may give.
    pub const LONGEST_STAND_IN: usize = 8;
}

/// The bytes below 0x80 that a codec must look at itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    /// Those that have the second byte's bits under the first's.
    Matching([u8; 2]),
    /// Those below space: escapes, shifts and line ends.
    Controls,
}

impl Special {
    pub const NONE: Special = Special::Matching([0, 0x80]);

    /// How many bytes come before the first that is special or high.
    #[inline(always)]
    fn plain_prefix(self, bytes: [u8; 8]) -> usize {
        let (word, splat) = (u64::from_le_bytes(bytes), |byte: u8| u64::from_le_bytes([byte; 8]));
        let high = splat(0x80);
        // Without their top bits, the bytes cannot carry into each other. A carry into that bit marks the others.
        let others = match self {
            Special::Matching([mask, value]) => {
                let differences = word & splat(mask) ^ splat(value);
                ((differences & !high) + !high) | differences
            }
            Special::Controls => (word & !high) + splat(0x80 - b' '),
        };
        ((word | !others) & high).trailing_zeros() as usize / 8
    }

    /// Copies the plain prefix of the whole words of `input`, and returns its length.
    #[inline(always)]
    fn copy_words(self, input: &[u8], out: &mut Stage) -> usize {
        let start = out.len();
        for &word in input.as_chunks().0 {
            match self.plain_prefix(word) {
                8 => out.push(word),
                count => {
                    out.push_first(word, count);
                    break;
                }
            }
        }
        out.len() - start
    }
}

/// The first 8 bytes of `rest`, which ends `input`. If it has fewer, high bytes follow them, which end a plain prefix.
#[inline(always)]
fn first_word(rest: &[u8], input: &[u8]) -> Option<[u8; 8]> {
    match rest.first_chunk() {
        Some(&word) => Some(word),
        None => Some((!(!u64::from_le_bytes(*input.last_chunk()?) >> (64 - 8 * rest.len()))).to_le_bytes()),
    }
}

/// See [`take_steps`].
#[inline(never)]
pub fn decode<D: Decode>(decoder: &mut D, skips: &mut Skips, input: &[u8], goal: usize, out: &mut Stage) -> usize {
    take_steps(
        decoder,
        D::plain,
        (skips, input, goal, out),
        #[inline(always)]
        |decoder, skips, input, out| match decoder.decode(input) {
            Decoded::Text(text, length) => {
                match sequence::get(text) {
                    Some(_) if skips.stops_at_sequences => return None,
                    Some(sequence) => out.push_first(sequence.utf8, sequence.utf8_length.into()),
                    None => _ = Utf8.encode(text, out),
                }
                Some(length)
            }
            other => pass_over(other, skips),
        },
    )
}

/// See [`take_steps`].
#[inline(never)]
pub fn encode<E: Encode>(encoder: &mut E, skips: &mut Skips, input: &[u8], goal: usize, out: &mut Stage) -> usize {
    take_steps(
        encoder,
        E::plain,
        (skips, input, goal, out),
        #[inline(always)]
        |encoder, skips, input, out| match Utf8.decode(input) {
            Decoded::Text(scalar, length) if encoder.encode(scalar, out) => Some(length),
            Decoded::Text(scalar, length) if skips.allows_unconvertible => {
                skips.unconvertible += usize::from(!is_tag(scalar));
                Some(length)
            }
            Decoded::Text(scalar, length) => {
                // The mask tells the compiler to inline only the encoder's branch for ASCII.
                skips.stand_in?(scalar)?.bytes().for_each(|byte| _ = encoder.encode((byte & 0x7F).into(), out));
                // Past the limit, the step is taken back.
                skips.unconvertible += usize::from(out.len() <= out.limit());
                Some(length)
            }
            other => pass_over(other, skips),
        },
    )
}

/// The length of what gives no output, if it may be passed over.
#[inline(always)]
fn pass_over(decoded: Decoded, skips: &mut Skips) -> Option<usize> {
    match decoded {
        Decoded::Shift(length) => Some(length),
        Decoded::Invalid(_, length) if skips.allows_invalid => {
            skips.has_invalid = true;
            Some(length)
        }
        _ => None,
    }
}

/// Takes steps until it has read `goal` bytes, which the input has, and returns how many it read. It ends sooner
/// before a step that fails, or that passes the stage's limit.
#[inline(always)]
fn take_steps<C: Copy>(
    codec: &mut C,
    plain: impl Fn(&C) -> Option<Special>,
    (skips, input, goal, out): (&mut Skips, &[u8], usize, &mut Stage),
    mut step: impl FnMut(&mut C, &mut Skips, &[u8], &mut Stage) -> Option<usize>,
) -> usize {
    // Local copies stay in registers.
    let (mut local, mut read, limit) = (*codec, 0, out.limit());
    out.locally(
        #[inline(always)]
        |out| {
            while read < goal
                && let Some(rest @ [_, ..]) = input.get(read..)
            {
                if let Some(word) = first_word(rest, input)
                    && u64::from_le_bytes(word) & 0x8080 == 0
                    && let Some(special) = plain(&local)
                    && let count @ 1.. = special.plain_prefix(word)
                    && out.len() + count <= limit
                {
                    out.push_first(word, count);
                    read += count;
                    if count == word.len() {
                        read +=
                            special.copy_words(&input[read..][..goal.saturating_sub(read).min(limit - out.len())], out);
                    }
                    continue;
                }
                let (mut next, written) = (local, out.len());
                match step(&mut next, skips, rest, out) {
                    Some(length) if out.len() <= limit => (local, read) = (next, read + length),
                    _ => return out.truncate(written),
                }
            }
        },
    );
    *codec = local;
    read
}

#[cfg(test)]
mod tests {
    use super::Special;

    #[test]
    fn a_plain_prefix_ends_at_the_first_byte_that_is_high_or_special() {
        let controls: [u8; 32] = core::array::from_fn(|at| at as u8);
        for (special, listed) in [
            (Special::NONE, &[][..]),
            (Special::Controls, &controls),
            (Special::Matching([0xFF, b'~']), b"~"),
            (Special::Matching([0xDD, 0x5C]), b"\\^|~"),
        ] {
            for (first, step) in (0..=255u8).flat_map(|first| [0, 1, 34, 127].map(|step| (first, step))) {
                let bytes: [u8; 8] = core::array::from_fn(|at| first.wrapping_add((at * step) as u8));
                let count = bytes.iter().take_while(|byte| byte.is_ascii() && !listed.contains(byte)).count();
                assert_eq!(special.plain_prefix(bytes), count, "{bytes:02X?}");
            }
        }
    }
}
