//! The reading half of a converter.

use super::output::swap_newlines;
use crate::charset::View;
use crate::codec::{Decoded, Decoder, Dialect};
use crate::names::Charset;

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
    pub const BLANK: Source = Source {
        charset: Charset::UTF_8,
        dialect: Dialect::Gnu,
        view: View::PLAIN,
        decoder: Decoder::UTF_8,
        swaps_newlines: false,
        is_at_start: true,
        position: 0,
    };

    /// Makes a fresh decoder for the charset.
    #[inline(always)]
    pub fn restart(&mut self) {
        self.decoder.start(self.charset.scheme(), self.dialect, self.view);
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        if !self.decoder.reset_in_place() {
            self.restart();
        }
        self.rewind();
    }

    /// Counts from the start of a text again.
    #[inline(always)]
    pub fn rewind(&mut self) {
        (self.is_at_start, self.position) = (true, 0);
    }

    /// One plain step of `decoder`, which is a copy of ours. `input` is not empty.
    #[inline]
    pub fn decode(&self, decoder: &mut Decoder, input: &[u8]) -> Decoded {
        if !self.swaps_newlines {
            return decoder.decode(input);
        }
        // No step looks further than this.
        let mut head = [0; 16];
        let head = &mut head[..input.len().min(16)];
        head.copy_from_slice(&input[..head.len()]);
        swap_newlines(head);
        decoder.decode(head)
    }
}
