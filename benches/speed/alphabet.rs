//! What a charset can be made to do, as glibc tells it: its kinds of character, and of bad bytes.

use crate::contestants::{Iconv, Stream};
use std::collections::BTreeMap;

/// Where Unicode's blocks change in a way that a table may care about.
const ZONES: [u32; 12] = [0x80, 0x100, 0x300, 0x370, 0x800, 0x3000, 0x3400, 0x4E00, 0xA000, 0xE000, 0xF900, 0x1_0000];

/// What some charset writes as one code, and the letters that start those.
const SEQUENCES: [&[&str]; 7] = [
    &["か\u{309A}", "き\u{309A}", "セ\u{309A}", "æ\u{300}"],
    &["か", "き", "セ", "æ"],
    &["Ê\u{304}", "ê\u{30C}"],
    &["Ê", "ê"],
    &["a\u{301}", "ê\u{323}", "o\u{303}"],
    &["ש\u{5BC}\u{5C1}", "ב\u{5BC}"],
    &["க்ஷ", "கொ", "கு", "ஸ்ரீ"],
];

/// Characters, or byte strings, that a codec is likely to treat alike.
pub type Kind<T> = Vec<T>;

pub struct Alphabet {
    pub name: &'static str,
    pub kinds: Vec<Kind<String>>,
    /// What it lacks.
    pub foreign: Vec<Kind<String>>,
}

/// The bytes of a code that choose a set: an escape sequence, a single shift, or half of a lead.
fn selector(code: &[u8]) -> Vec<u8> {
    match code {
        [0x1B, rest @ ..] => rest[..rest.iter().position(|&byte| byte >= 0x30).map_or(0, |last| last + 1)].to_vec(),
        [shift @ .., _, _] if matches!(shift, [0x8E | 0x8F] | [0x8E, 0xA1..=0xB0]) => shift.to_vec(),
        [lead, _] => vec![lead >> 5],
        _ => Vec::new(),
    }
}

impl Alphabet {
    /// `None` if glibc lacks the charset.
    pub fn of(name: &'static str, glibc: Iconv) -> Option<Alphabet> {
        let (mut encoder, mut kinds, mut foreign) = (glibc.stream("UTF-8", name)?, BTreeMap::new(), BTreeMap::new());
        let dense = (' '..'\u{3400}').chain('\u{F900}'..'\u{FEFF}').chain('\u{FF00}'..'\u{FFF0}');
        let thin = ('\u{3400}'..'\u{F900}').step_by(7).chain(('\u{1F300}'..'\u{2B000}').step_by(31));
        for letter in dense.chain(thin).filter(|letter| !letter.is_control()) {
            let (text, zone) = (letter.to_string(), ZONES.partition_point(|&start| start <= letter.into()));
            match encoder.whole(text.as_bytes()) {
                Some(code) => kinds.entry((zone, code.len(), selector(&code))).or_insert_with(Vec::new).push(text),
                None => foreign.entry(zone).or_insert_with(Vec::new).push(text),
            }
        }
        let sequences = SEQUENCES.map(|kind| held(&mut encoder, kind.iter().map(|&text| text.into())));
        let kinds = kinds.into_values().chain(sequences).filter(|kind| !kind.is_empty()).collect();
        Some(Alphabet { name, kinds, foreign: foreign.into_values().collect() })
    }
}

/// The texts that an encoder from UTF-8 takes.
fn held(encoder: &mut Stream, texts: impl Iterator<Item = String>) -> Kind<String> {
    texts.filter(|text| encoder.whole(text.as_bytes()).is_some()).collect()
}

/// What a decoder refuses after `before`: a lone byte, a lead with a bad trail, a pair, and an escape or a unit.
pub fn bad_bytes(decoder: &mut Stream, before: &[u8]) -> Vec<Kind<Vec<u8>>> {
    let mut refuses = |bytes: &[u8]| decoder.refuses(&[before, bytes].concat());
    let (lone, leads): (Vec<u8>, Vec<u8>) = (0..=255).partition(|&byte| refuses(&[byte]));
    let pairs = |trail: u8| leads.iter().map(move |&lead| vec![lead, trail]);
    let long = [&b"\x1b(Z"[..], b"\xe3\x81 ", b"\x8f\xa1\xa1", b"\x80\xff\xff\x80", b"\xfe\x39\xfe\x39"];
    let mut kinds = vec![lone.iter().map(|&byte| vec![byte]).collect::<Vec<_>>()];
    for trails in [[b' ', b'\n'], [0x7D, 0xFD], [0xDC, 0xDD]] {
        let candidates = trails.into_iter().flat_map(pairs).filter(|pair| !lone.contains(&pair[1]));
        kinds.push(candidates.filter(|pair| refuses(pair)).collect());
    }
    let is_least = |bytes: &&[u8]| !refuses(&bytes[..bytes.len() - 1]) && refuses(bytes);
    kinds.extend(long.into_iter().filter(is_least).map(|bytes| vec![bytes.to_vec()]));
    kinds.retain(|kind| !kind.is_empty());
    kinds
}
