//! RFC 2047's encoded-words, in header fields.

mod decode;
mod encode;
mod field;
mod fold;

pub use decode::decode_header;
pub use encode::encode_header;

use crate::{Cause, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// The longest header field that is accepted, in bytes: 1 MiB.
pub const MAX_HEADER: usize = 1 << 20;

/// How an encoded-word spells its bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum WordEncoding {
    /// Base64.
    B,
    /// Much like quoted-printable.
    Q,
}

/// Growth that fails with an error where `push` would abort a C caller's process.
trait Append<T: ?Sized> {
    fn append_checked(&mut self, more: &T) -> Result<(), Error>;
}

impl Append<[u8]> for Vec<u8> {
    fn append_checked(&mut self, more: &[u8]) -> Result<(), Error> {
        self.try_reserve(more.len()).map_err(|_| Error::plain(Cause::OutOfMemory))?;
        self.extend_from_slice(more);
        Ok(())
    }
}

impl Append<str> for String {
    fn append_checked(&mut self, more: &str) -> Result<(), Error> {
        self.try_reserve(more.len()).map_err(|_| Error::plain(Cause::OutOfMemory))?;
        self.push_str(more);
        Ok(())
    }
}

fn append_scalar(text: &mut String, scalar: u32) -> Result<(), Error> {
    text.append_checked(char::from_u32(scalar).unwrap_or_default().encode_utf8(&mut [0; 4]))
}
