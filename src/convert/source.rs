//! The reading half of a converter.

use super::output::swap_newlines;
use crate::charset::View;
use crate::codec::{Decoded, Decoder, Dialect};
use crate::names::{Charset, Name};

#[derive(Clone, Copy)]
pub struct Source {
    pub charset: Charset,
    pub dialect: Dialect,
    pub view: View,
    pub decoder: Decoder,
    pub swaps_newlines: bool,
    /// Whether no character has been read yet.
    pub is_at_start: bool,
    /// Bytes read before this call.
    pub position: u64,
}

impl Source {
    #[inline]
    pub fn new(name: Name, dialect: Dialect, view: View) -> Source {
        let (charset, swaps_newlines) = (name.charset, name.suffixes.zos_unix);
        let decoder = Decoder::new(charset.scheme(), dialect, view);
        Source { charset, dialect, view, decoder, swaps_newlines, is_at_start: true, position: 0 }
    }

    #[inline]
    pub fn reset(&mut self) {
        self.decoder = Decoder::new(self.charset.scheme(), self.dialect, self.view);
        (self.is_at_start, self.position) = (true, 0);
    }

    /// One plain step. `input` is not empty.
    #[inline]
    pub fn decode(&mut self, input: &[u8]) -> Decoded {
        if !self.swaps_newlines {
            return self.decoder.decode(input);
        }
        // No step looks further than this.
        let mut head = [0; 16];
        let head = &mut head[..input.len().min(16)];
        head.copy_from_slice(&input[..head.len()]);
        swap_newlines(head);
        self.decoder.decode(head)
    }
}
