//! What a line costs if it only lists characters, as `"äöüÄÖÜß"` does in source code. Such a line is sound, but no
//! language's model would think so.

use super::measure;
use crate::guess::meter::{Cost, Meter, bits};

const PRIOR: Cost = bits(8);
/// How many characters back the other case of a letter is looked for.
const MEMORY: usize = 32;

/// Lists run in the order of the code chart, give both cases of a letter, and do not repeat themselves.
pub fn cost(line: &str) -> Cost {
    let (mut ascii, mut cost, mut recent, mut last) = (Meter::new(), PRIOR, ['\0'; MEMORY], 0);
    line.split(|c: char| !c.is_ascii()).for_each(|part| measure(&mut ascii, part));
    for (at, c) in line.chars().filter(|c| !c.is_ascii()).enumerate() {
        let has_twin = || c.to_lowercase().chain(c.to_uppercase()).any(|twin| recent.contains(&twin));
        let any = if c < '\u{3000}' { 11 } else { 20 };
        cost += bits(match u32::from(c).wrapping_sub(last) {
            _ if recent.contains(&c) => any + 3,
            1 => 2,
            _ if has_twin() => 3,
            2..=12 => 5,
            _ => any,
        });
        (recent[at % MEMORY], last) = (c, c.into());
    }
    cost + ascii.cost()
}
