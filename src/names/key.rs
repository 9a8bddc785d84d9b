//! How a charset's name is reduced and hashed. `build.rs` uses this file too.

/// A name's byte in upper case, unless it is one that glibc overlooks, such as a space or a quote.
pub const fn fold(byte: u8) -> Option<u8> {
    match byte {
        b'0'..=b'9' | b'A'..=b'Z' | b'-' | b'_' | b'.' | b':' | b'/' | b',' | b';' | 0x80.. => Some(byte),
        b'a'..=b'z' => Some(byte.to_ascii_uppercase()),
        _ => None,
    }
}

pub const fn mix(hash: u32, byte: u8) -> u32 {
    hash.rotate_left(5) ^ byte as u32
}

/// The first of the 4,096 slots to try.
pub const fn slot(hash: u32) -> usize {
    (hash.wrapping_mul(0x9E37_79B1) >> 20) as usize
}
