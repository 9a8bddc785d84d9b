//! Packs `data/decompositions.txt` for `src/charset/canonical.rs`.

use crate::{hex, read_words, write};

pub fn pack() {
    let (mut decompositions, mut compositions) = (Vec::new(), Vec::new());
    for line in read_words("data/decompositions.txt") {
        let [whole, first, second] =
            [0, 1, 2].map(|at| line.get(at).filter(|&word| word != "-").map_or(0, |word| hex(word)));
        decompositions.push([whole, first, second]);
        if line.last().is_some_and(|word| word != "-") {
            compositions.push([first, second, whole]);
        }
    }
    let list = |name, mut rows: Vec<[u32; 3]>| {
        rows.sort();
        format!("static {name}: [[u16; 3]; {}] = {rows:?};\n", rows.len())
    };
    write("decompositions.rs", list("DECOMPOSITIONS", decompositions) + &list("COMPOSITIONS", compositions));
}
