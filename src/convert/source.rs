//! The reading half of a converter.

use super::output::swap_newlines;
use crate::charset::{View, sequence};
use crate::codec::{Decoded, Decoder, Dialect};
use crate::names::Charset;

/// GNU's storage for a descriptor is aligned only as a pointer is.
#[cfg_attr(target_pointer_width = "32", repr(Rust, packed(4)))]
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
    /// The low byte of a sequence that was read, and how many of its scalars did fit. None did if nothing is owed.
    owed: (u8, u8),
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
        owed: (0, 0),
    };

    /// Makes a fresh decoder for the charset.
    #[inline(always)]
    pub fn restart(&mut self) {
        self.decoder.start(self.charset.scheme(), self.dialect, self.view);
    }

    pub fn reset(&mut self) {
        self.forget_owed();
        self.restart();
        (self.is_at_start, self.position) = (true, 0);
    }

    /// Starts another text, after a flush. As in both peers, a byte order stays until a mark changes it.
    #[inline(always)]
    pub fn start_over(&mut self) {
        if !self.decoder.start_over() {
            self.restart();
        }
        (self.is_at_start, self.position) = (true, 0);
    }

    /// Whether it has read text that is not yet written.
    #[inline(always)]
    pub fn owes_text(&self) -> bool {
        self.owed.1 != 0 || self.decoder.held().is_some()
    }

    /// Notes that only the first scalar of a sequence was written.
    pub fn owe_rest_of(&mut self, sequence: u32) {
        self.owed = (sequence as u8, 1);
    }

    #[inline(always)]
    pub fn next_owed(&self) -> Option<u32> {
        let (number, written @ 1..) = self.owed else { return None };
        sequence::scalars(sequence::numbered(number)).nth(written.into())
    }

    /// Moves past [`Source::next_owed`].
    pub fn pay(&mut self) {
        self.owed.1 += 1;
        if self.next_owed().is_none() {
            self.forget_owed();
        }
    }

    pub fn forget_owed(&mut self) {
        self.owed = (0, 0);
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
