//! One window of East Asian text: which bytes are what, and how its output is put together.

use super::frame::Frame;
use super::masks::{EVEN, ODD, Weights, alternate, before, count, followers, states};
use super::vector::{Vector, bytes};
use crate::simd::job::Runs;

/// Where a window's characters are.
#[derive(Clone, Copy)]
pub struct Window {
    /// ASCII.
    pub narrow: u64,
    /// Every byte of the other characters, and the first of each.
    pub wide: u64,
    pub leads: u64,
    /// The state before each position.
    in_wide: u64,
    is_designated: u64,
}

/// Where `pattern` starts, given the bytes at each position and the next three.
#[inline(always)]
fn find(bytes: &[Vector; 4], pattern: &[u8]) -> u64 {
    let mut found = u64::MAX;
    for (bytes, &byte) in bytes.iter().zip(pattern) {
        found &= bytes.equal(byte);
    }
    found
}

/// What comparisons find in a window. Each kind of text has its own use for them.
#[derive(Clone, Copy)]
pub struct Marks([u64; 5]);

impl Marks {
    /// Takes the bytes at each position and the next three.
    #[inline(always)]
    pub fn find<F: Frame, const ENCODES: bool>(runs: &Runs<F>, ahead: &[Vector; 4]) -> Marks {
        let (bytes, mut frame) = (ahead[0], runs.frame);
        let (line_ends, designations) = match frame.shifts() {
            Some(shifts) => (bytes.among(shifts.line_ends), find(ahead, &shifts.designation)),
            None => (0, 0),
        };
        if ENCODES {
            let (leads, trails) = (bytes.mask(0xF0).equal(0xE0), bytes.trails());
            return Marks([leads, trails, bytes.high_or_among(runs.stops), line_ends, 0]);
        }
        if F::SWITCH == 0 {
            return Marks([bytes.high(), bytes.among(runs.stops), 0, 0, 0]);
        }
        Marks([
            find(ahead, &frame.switch(true)[..F::SWITCH]),
            find(ahead, &frame.switch(false)[..F::SWITCH]),
            bytes.high_or_among(runs.stops),
            line_ends,
            designations,
        ])
    }
}

/// Classifies one window after another.
pub struct Scanner<F> {
    /// The state after the last window.
    pub runs: Runs<F>,
    /// The bytes of the next one that belong to a character, and to a switch.
    trails: u64,
    pub switches: u64,
}

impl<F: Frame> Scanner<F> {
    #[inline(always)]
    pub fn new(runs: Runs<F>) -> Scanner<F> {
        Scanner { runs, trails: 0, switches: 0 }
    }

    /// Also returns where the text is not regular.
    #[inline(always)]
    pub fn scan<const ENCODES: bool>(&mut self, cpu: Vector, marks: &Marks) -> (Window, u64) {
        match (ENCODES, F::SWITCH) {
            (true, _) => self.scan_utf8(marks),
            (false, 0) => self.scan_unframed(marks),
            (false, _) => self.scan_framed(cpu, marks),
        }
    }

    /// The trails of two-byte characters.
    #[inline(always)]
    fn after(&mut self, leads: u64) -> u64 {
        leads << 1 | core::mem::replace(&mut self.trails, leads >> 63)
    }

    #[inline(always)]
    fn scan_unframed(&mut self, &Marks([high, unusual, ..]): &Marks) -> (Window, u64) {
        // Any high byte passes for a lead here. If it is none, its row is empty.
        let leads = alternate(high & !self.trails);
        let wide = leads | self.after(leads);
        (Window { narrow: !wide, wide, leads, in_wide: 0, is_designated: 0 }, unusual & !wide)
    }

    #[inline(always)]
    fn scan_framed(
        &mut self,
        cpu: Vector,
        &Marks([opening, closing, unusual, line_ends, designations]): &Marks,
    ) -> (Window, u64) {
        let (inside, mut owed) = followers(opening | closing, F::SWITCH as u32 - 1);
        let (mut switches, mut is_designated) = (opening | closing | inside | self.switches, u64::MAX);
        if let Some(shifts) = self.runs.frame.shifts() {
            let (inside, more) = followers(designations, 3);
            (switches, owed) = (switches | designations | inside, owed | more);
            is_designated = states(designations, line_ends, &mut shifts.is_designated);
        }
        self.switches = owed;
        let in_wide = states(opening, closing, &mut self.runs.in_wide);
        let (narrow, wide) = (!in_wide & !switches, in_wide & !switches);
        let leads = cpu.deposit(EVEN << self.trails, wide);
        let stops = unusual & !switches | self.after(leads) & !wide | opening & !is_designated;
        (Window { narrow, wide, leads, in_wide, is_designated }, stops)
    }

    #[inline(always)]
    fn scan_utf8(&mut self, &Marks([leads, trails, unusual, line_ends, _]): &Marks) -> (Window, u64) {
        let ((expected, owed), wide) = (followers(leads, 2), leads | trails);
        let misplaced = trails ^ (expected | core::mem::replace(&mut self.trails, owed));
        let in_wide = wide << 1 | u64::from(core::mem::replace(&mut self.runs.in_wide, wide >> 63 != 0));
        let is_designated =
            self.runs.frame.shifts().map_or(u64::MAX, |shifts| states(wide, line_ends, &mut shifts.is_designated));
        (Window { narrow: !wide, wide, leads, in_wide, is_designated }, unusual ^ wide | misplaced)
    }
}

impl Window {
    /// Each character with the switches before it.
    #[inline(always)]
    pub fn weights<F: Frame, const ENCODES: bool>(&self) -> Weights<4> {
        if !ENCODES {
            return [(self.narrow, 1), (self.leads, 3), (0, 0), (0, 0)];
        }
        [(self.narrow, 1), (self.leads, 2), (self.opening() | self.closing(), F::SWITCH), (self.designating(), 4)]
    }

    #[inline(always)]
    fn opening(&self) -> u64 {
        self.leads & !self.in_wide
    }

    #[inline(always)]
    fn closing(&self) -> u64 {
        self.narrow & self.in_wide
    }

    #[inline(always)]
    fn designating(&self) -> u64 {
        self.leads & !self.is_designated
    }

    #[inline(always)]
    pub fn trails(&self) -> u64 {
        self.wide ^ self.leads
    }

    /// Whether its UTF-8 is all ASCII, and needs no switch.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.wide | self.closing() == 0
    }

    /// Where the wide byte is that follows this many others, or 64.
    #[inline(always)]
    pub fn after_wide(&self, cpu: Vector, count: usize) -> usize {
        cpu.deposit(1 << count, self.wide).trailing_zeros() as usize
    }

    /// Drops the bytes from `end` on, which is less than 64, and gives `runs` the state there.
    #[inline(always)]
    pub fn cut<F: Frame>(&mut self, end: usize, runs: &mut Runs<F>) {
        (self.narrow, self.wide, self.leads) =
            (self.narrow & before(end), self.wide & before(end), self.leads & before(end));
        runs.in_wide = self.in_wide >> end & 1 != 0;
        if let Some(shifts) = runs.frame.shifts() {
            shifts.is_designated = self.is_designated >> end & 1 != 0;
        }
    }

    /// Gives each byte of half the window two slots. Returns those that its UTF-8 fills, and those of them that
    /// are not ASCII. A lead uses both.
    #[inline(always)]
    fn slots(&self, cpu: Vector, half: usize) -> (u64, u64) {
        let spread = |mask: u64, to: u64| cpu.deposit(mask >> (32 * half), to);
        let converted = spread(self.wide, EVEN) | spread(self.leads, ODD);
        (converted | spread(self.narrow, EVEN), converted)
    }

    /// Writes the window as UTF-8. `next` gives the converted bytes that follow, and passes over that many.
    /// `write` takes bytes, and those of them to keep.
    #[inline(always)]
    pub fn decode(&self, bytes: Vector, mut next: impl FnMut(usize) -> Vector, mut write: impl FnMut(Vector, u64)) {
        for (half, slots) in bytes.widen().into_iter().enumerate() {
            let (kept, converted) = self.slots(bytes, half);
            write(slots.expand(converted, next(count(converted))), kept);
        }
    }

    /// Its UTF-8, if that is at most 64 bytes.
    #[inline(always)]
    pub fn decode_short(&self, bytes: Vector, converted: Vector) -> Vector {
        let (first, second) = (self.slots(bytes, 0), self.slots(bytes, 1));
        let wide = bytes.extract(first.1, first.0) | bytes.extract(second.1, second.0) << count(first.0);
        bytes.splat(0).expand(!wide, bytes.compress(self.narrow)).expand(wide, converted)
    }

    /// Writes the window from UTF-8. `opened` says whether the last one ended with the lead that opens a run.
    #[inline(always)]
    pub fn encode<F: Frame>(
        &self,
        mut frame: F,
        opened: &mut bool,
        bytes: Vector,
        codes: Vector,
        mut write: impl FnMut(Vector, u64),
    ) {
        // A code goes where the two trails are.
        let (bytes, kept) = (bytes.expand(self.trails(), codes), self.narrow | self.trails());
        if F::SWITCH == 0 {
            return write(bytes, kept);
        }
        // Each byte gets four slots, and stands in the last. The output has 7 bits, so 0xFF marks those unused.
        let insert = |switch: [u8; 4]| u32::from_le_bytes(switch) | u32::MAX << (8 * F::SWITCH);
        let (open, close) = (insert(frame.switch(true)), insert(frame.switch(false)));
        let opening = self.opening() << 1 | u64::from(core::mem::replace(opened, self.opening() >> 63 != 0));
        let bytes = bytes.splat(0xFF).blend(kept, bytes);
        let places =
            [bytes!(|at| at / 4), bytes!(|at| at / 4 + 16), bytes!(|at| at / 4 + 32), bytes!(|at| at / 4 + 48)];
        for (quarter, places) in places.into_iter().enumerate() {
            let part = |mask: u64| (mask >> (16 * quarter)) as u16;
            let mut slots = bytes.arrange(places).or(bytes.splat_words(0xFF_FFFF));
            slots = slots.and_words(part(opening), open).and_words(part(self.closing()), close);
            if let Some(shifts) = frame.shifts() {
                slots = slots.and_words(part(self.designating()), u32::from_le_bytes(shifts.designation));
            }
            write(slots, !slots.high());
        }
    }
}
