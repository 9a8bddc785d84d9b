//! Finds where a text is not valid in a charset.

use crate::system::Environment;
use crate::{Cause, Charset, Converter, Dialect, Options, Stop};

/// A guess always follows GNU's dialect, as glibc's reads foreign escapes as text. A small build may lack the charset.
pub fn named(name: &str) -> Option<Charset> {
    Charset::find(name.as_bytes(), Dialect::Gnu)
}

#[derive(Clone, Copy)]
pub struct Reading {
    charset: Charset,
    lenient: bool,
}

impl Reading {
    pub fn strict(charset: Charset) -> Reading {
        Reading { charset, lenient: false }
    }

    pub fn lenient(charset: Charset) -> Reading {
        Reading { charset, lenient: true }
    }

    pub fn is_whole(self, text: &[u8]) -> bool {
        self.faults(text).next().is_none()
    }

    /// The cause of each error in turn.
    pub fn faults(self, mut text: &[u8]) -> impl Iterator<Item = Cause> {
        let (mut converter, mut environment) = (Converter::BLANK, Environment::get());
        environment.lenient = self.lenient;
        // A charset's own name always opens.
        let _ = converter.open(self.charset.name().as_bytes(), b"UTF-8", Options::default(), environment);
        core::iter::from_fn(move || {
            let mut output = [0; 4096];
            while !text.is_empty() {
                let progress = converter.convert(text, &mut output);
                text = &text[progress.read..];
                if let Stop::Error(error) | Stop::Incomplete(error) = progress.stop {
                    let length = if error.cause() == Cause::Incomplete { text.len() } else { error.bytes().len() };
                    text = text.get(length.max(1)..).unwrap_or_default();
                    return Some(error.cause());
                }
            }
            None
        })
    }
}
