//! Growth that fails with an error, where `push` would abort a C caller's process.

use crate::{Cause, Error};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub trait Append<T> {
    fn append_checked(&mut self, more: T) -> Result<(), Error>;
}

fn out_of_memory<T>(_: T) -> Error {
    Error::plain(Cause::OutOfMemory)
}

impl Append<&[u8]> for Vec<u8> {
    fn append_checked(&mut self, more: &[u8]) -> Result<(), Error> {
        self.try_reserve(more.len()).map_err(out_of_memory).map(|()| self.extend_from_slice(more))
    }
}

impl<T> Append<T> for Vec<T> {
    fn append_checked(&mut self, more: T) -> Result<(), Error> {
        self.try_reserve(1).map_err(out_of_memory).map(|()| self.push(more))
    }
}

impl Append<&str> for String {
    fn append_checked(&mut self, more: &str) -> Result<(), Error> {
        self.try_reserve(more.len()).map_err(out_of_memory).map(|()| self.push_str(more))
    }
}

impl Append<char> for String {
    fn append_checked(&mut self, more: char) -> Result<(), Error> {
        self.try_reserve(more.len_utf8()).map_err(out_of_memory).map(|()| self.push(more))
    }
}

/// An empty vector, to which that many items can be pushed with no further allocation.
pub fn with_room<T>(count: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(out_of_memory).map(|()| items)
}

pub fn append_zeros(bytes: &mut Vec<u8>, count: usize) -> Result<(), Error> {
    bytes.try_reserve(count).map_err(out_of_memory).map(|()| bytes.resize(bytes.len() + count, 0))
}

pub fn concat(pieces: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
    join(pieces.iter().map(AsRef::as_ref))
}

pub fn join<'a>(pieces: impl Iterator<Item = &'a [u8]> + Clone) -> Result<Vec<u8>, Error> {
    let mut whole = with_room(pieces.clone().map(<[u8]>::len).sum())?;
    pieces.for_each(|piece| whole.extend_from_slice(piece));
    Ok(whole)
}

pub fn to_string(value: impl fmt::Display) -> Result<String, Error> {
    struct Checked(String);

    impl fmt::Write for Checked {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.0.append_checked(more).map_err(|_| fmt::Error)
        }
    }

    let mut text = Checked(String::new());
    fmt::write(&mut text, format_args!("{value}")).map_err(out_of_memory).map(|()| text.0)
}

/// The text, with U+FFFD for whatever is not UTF-8.
pub fn lossy(bytes: &[u8]) -> Result<String, Error> {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.append_checked(chunk.valid())?;
        text.append_checked(if chunk.invalid().is_empty() { "" } else { "\u{FFFD}" })?;
    }
    Ok(text)
}
