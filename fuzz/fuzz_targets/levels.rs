//! The vector and portable paths, against the plain step.

#![no_main]

use mojiconv_fuzz::{Pair, sizes};

libfuzzer_sys::fuzz_target!(|case: (Pair, [(u8, u8); 3], u8, &[u8])| {
    let (pair, raw_sizes, repeats, bytes) = case;
    // Repeating the input reaches the edges of blocks without a long case.
    let input = pair.input(bytes).repeat(1 + usize::from(repeats % 16));
    mojiconv::oracle::assert_levels_agree(&pair.converter(), &input, &sizes(raw_sizes));
});
