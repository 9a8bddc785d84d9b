//! Packs GB 18030's ranges for `src/charset/ranges.rs`.

use crate::layout::{self, SUPPLEMENTARY_LEAD};
use crate::mapping::{Code, Mapping};
use crate::pools::Pools;
use std::collections::BTreeMap;

fn ordinal(code: Code) -> u32 {
    layout::ordinal(code.to_be_bytes()).unwrap_or_else(|| panic!("{code:X} is no four-byte code of GB 18030"))
}

/// A `Ranges` expression.
pub fn pack<'a>(mappings: impl Iterator<Item = &'a Mapping>, pools: &mut Pools) -> String {
    let mappings: Vec<_> = mappings.filter(|mapping| !mapping.ranges.is_empty()).collect();
    let ranges = mappings.first().map_or(&[][..], |mapping| &mapping.ranges);
    let runs = || ranges.iter().map(|&[code, first, last]| (ordinal(code), first..=last));
    for mapping in &mappings {
        assert!(mapping.ranges == ranges, "every mapping that has ranges has the same ones");
        for (&code, _) in mapping.decode.range(0x100_0000..) {
            let covers = |[start, first, last]: &[u32; 3]| ordinal(code).wrapping_sub(ordinal(*start)) <= last - first;
            assert!(!ranges.iter().any(covers), "a range has the listed code {code:X}");
        }
        for (&[scalar, ..], _) in mapping.encode.iter().filter(|&(_, &code)| code > 0xFFFF) {
            assert!(!runs().any(|(_, run)| run.contains(&scalar)), "a range has the listed scalar {scalar:X}");
        }
    }
    let (mut by_ordinal, mut by_scalar, mut gaps, mut next) = (BTreeMap::new(), BTreeMap::new(), Vec::new(), 0x1_0000);
    for (start, run) in runs() {
        if *run.start() >= 0x1_0000 {
            assert!(start == run.start() + SUPPLEMENTARY_LEAD, "beyond the BMP, codes and scalars keep in step");
            gaps.extend(next..*run.start());
            next = run.end() + 1;
            continue;
        }
        for (ordinal, scalar) in (start as u16..).zip(run.map(|scalar| u16::try_from(scalar).expect("in the BMP"))) {
            by_ordinal.insert(ordinal, scalar - ordinal);
            by_scalar.insert(scalar, scalar - ordinal);
        }
    }
    gaps.extend((next..0x11_0000).filter(|_| !ranges.is_empty()));
    let [by_ordinal, by_scalar] = [by_ordinal, by_scalar].map(|map| pools.dense(&map, true, false));
    format!("Ranges {{ by_ordinal: {by_ordinal}, by_scalar: {by_scalar}, gaps: {} }}", pools.handful(gaps.into_iter()))
}
