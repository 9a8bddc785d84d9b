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
    /// A sequence that was read, but only partly written: its low byte, and how many of its scalars did fit. That
    /// count is 0 if nothing is pending.
    pending: (u8, u8),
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
        pending: (0, 0),
    };

    /// Makes a fresh decoder for the charset.
    #[inline(always)]
    pub fn restart(&mut self) {
        self.decoder.start(self.charset.scheme(), self.dialect, self.view);
    }

    pub fn reset(&mut self) {
        self.forget_pending();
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

    /// The same, if that is quick and loses nothing. Otherwise returns false.
    #[inline(always)]
    pub fn start_over_if_idle(&mut self) -> bool {
        let is_idle = !self.has_pending() && self.decoder.start_over();
        if is_idle {
            (self.is_at_start, self.position) = (true, 0);
        }
        is_idle
    }

    /// Whether a sequence has been read, and only partly written.
    #[inline(always)]
    pub fn has_pending(&self) -> bool {
        self.pending.1 != 0
    }

    /// Notes that only the first scalar of a sequence was written.
    pub fn leave_rest_pending(&mut self, sequence: u32) {
        self.pending = (sequence as u8, 1);
    }

    pub fn next_pending(&self) -> Option<u32> {
        let (number, written @ 1..) = self.pending else { return None };
        sequence::scalars(sequence::numbered(number)).nth(written.into())
    }

    /// Moves past [`Source::next_pending`].
    pub fn advance_pending(&mut self) {
        self.pending.1 += 1;
        if self.next_pending().is_none() {
            self.forget_pending();
        }
    }

    #[inline(always)]
    pub fn forget_pending(&mut self) {
        self.pending = (0, 0);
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
