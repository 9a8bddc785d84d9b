//! Reads and writes one character of UTF-8, for the kernels and for the plain step.

/// The scalar and length of the character, not ASCII, that `word` starts with: see [`first_four`]. Or else how many bytes
/// are bad: the first, and what validly follows that by Unicode's table 3-7.
#[inline(always)]
pub fn read_long(word: u32) -> Result<(u32, usize), usize> {
    let is_trail = |byte: u8| matches!(byte, 0x80..0xC0);
    if word & 0xC0_C0F0 == 0x80_80E0 {
        let scalar = (word & 0xF) << 12 | word >> 2 & 0xFC0 | word >> 16 & 0x3F;
        // Neither overlong nor a surrogate.
        return if 0x0800_0001 >> (scalar >> 11) & 1 == 0 { Ok((scalar, 3)) } else { Err(1) };
    }
    let [lead, second, third, fourth] = word.to_le_bytes();
    if !is_trail(second) {
        return Err(1);
    }
    match lead {
        0xC2..0xE0 => Ok(((word & 0x1F) << 6 | word >> 8 & 0x3F, 2)),
        0xE0..0xF0 if lead != if second < 0xA0 { 0xE0 } else { 0xED } => Err(2),
        0xF0..0xF5 if lead != if second < 0x90 { 0xF0 } else { 0xF4 } => match (is_trail(third), is_trail(fourth)) {
            (true, true) => Ok(((word & 7) << 18 | word << 4 & 0x3_F000 | word >> 10 & 0xFC0 | word >> 24 & 0x3F, 4)),
            (true, false) => Err(3),
            (false, _) => Err(2),
        },
        _ => Err(1),
    }
}

/// The scalar that `input` starts with, and its length, if it is valid.
#[inline(always)]
pub fn read(input: &[u8]) -> Option<(u32, usize)> {
    match *input.first()? {
        byte @ ..0x80 => Some((byte.into(), 1)),
        _ => read_long(first_four(input)).ok(),
    }
}

/// The first four bytes as a little-endian number, padded with zeros.
#[inline(always)]
pub fn first_four(input: &[u8]) -> u32 {
    // A pattern of four would be loaded byte by byte.
    if let Some(&four) = input.first_chunk() {
        return u32::from_le_bytes(four);
    }
    match *input {
        [a, b, c, ..] => u32::from_le_bytes([a, b, c, 0]),
        [a, b] => u32::from_le_bytes([a, b, 0, 0]),
        [a] => a.into(),
        [] => 0,
    }
}

/// The bytes of a scalar, padded with zeros, and how many it has.
#[inline(always)]
pub fn write(c: u32) -> ([u8; 4], usize) {
    let (word, length) = match c {
        ..0x80 => (c, 1),
        0x80..0x800 => (0x80C0 | c >> 6 | (c & 0x3F) << 8, 2),
        0x800..0x1_0000 => (0x80_80E0 | c >> 12 | c << 2 & 0x3F00 | (c & 0x3F) << 16, 3),
        _ => (0x8080_80F0 | c >> 18 | c >> 4 & 0x3F00 | c << 10 & 0x3F_0000 | (c & 0x3F) << 24, 4),
    };
    (word.to_le_bytes(), length)
}
