//! Tells a charmap's path from a charset's name.

use super::file::{self, Entry, Symbols};
use crate::failure::Failure;
use mojiconv::{Charset, Options};
use std::path::{Path, is_separator};

/// A charmap's path, and the suffixes after it.
pub struct Operand<'a> {
    pub path: &'a str,
    pub suffixes: &'a str,
}

impl Operand<'_> {
    /// POSIX takes any operand with a slash for a path, but a charset's name may have slashes too.
    pub fn parse(operand: &str, options: Options) -> Option<Operand<'_>> {
        if !operand.contains(is_separator) || Charset::for_name(operand, options).is_ok() {
            return None;
        }
        let splits = operand.match_indices("//").map(|(at, _)| operand.split_at(at));
        let mut candidates = [(operand, "")].into_iter().chain(splits);
        // With no such file, it is a misspelt charset if its only slashes are those of suffixes.
        let missing = operand.split("//").next().filter(|path| path.contains(is_separator)).map(|path| (path, ""));
        let found = candidates.find(|(path, _)| path.contains(is_separator) && Path::new(path).exists());
        found.or(missing).map(|(path, suffixes)| Operand { path, suffixes })
    }

    pub fn has(&self, suffix: &str) -> bool {
        self.suffixes.split(['/', ',']).any(|word| word.eq_ignore_ascii_case(suffix))
    }

    pub fn read(&self, symbols: &mut Symbols, each: impl FnMut(Entry)) -> Result<(), Failure> {
        file::read(Path::new(self.path), symbols, each).map_err(|error| Failure::File(self.path.to_owned(), error))
    }
}
