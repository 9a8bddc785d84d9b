//! Mends ISO-2022-JP that was read as ASCII, and that has most often lost its ESC bytes on the way: `$B2q5D(B`.

use super::{Fallible, append};
use crate::codec::{Decoded, Decoder, ESC};
use crate::guess::charsets::named;
use crate::guess::meter::{Cost, Meter, bits};
use crate::guess::reading::lenient_decoder;
use alloc::string::String;
use memchr::memchr2;

/// How much cheaper the text must be than its bytes are as ASCII. The shape says much already.
const MARGIN: Cost = bits(3);
/// What may be left of an ESC.
const REMAINS: [char; 2] = ['\x1b', char::REPLACEMENT_CHARACTER];

/// The line with each run of kanji or kana decoded, if it has any.
pub fn restore(line: &str) -> Fallible<Option<String>> {
    // How much of the line `text` stands for, and where to look next.
    let (mut text, mut done, mut at) = (String::new(), 0, 0);
    let (mut run, mut decoder) = (String::new(), None);
    while let Some(start) = memchr2(b'$', b'(', &line.as_bytes()[at..]).map(|found| at + found) {
        at = start + 1;
        if !matches!(line.as_bytes()[start..], [b'$', b'B' | b'@', ..] | [b'(', b'I', ..]) {
            continue;
        }
        let Some(decoder) = *decoder.get_or_insert_with(|| named("ISO-2022-JP").map(lenient_decoder)) else { break };
        run.clear();
        match read_run(&line[start..], decoder, &mut run)? {
            Ok(length) if !is_variable(&line[start..], length) && is_likelier(&run, &line[start..start + length]) => {
                append(&mut text, line[done..start].strip_suffix(REMAINS).unwrap_or(&line[done..start]))?;
                append(&mut text, &run)?;
                (done, at) = (start + length, start + length);
            }
            // A run that started inside this one would end as badly, and trying each would not be linear.
            Ok(length) | Err(length) => at = at.max(start + length.saturating_sub(2)),
        }
    }
    if done == 0 {
        return Ok(None);
    }
    append(&mut text, &line[done..]).map(|()| Some(text))
}

/// Decodes from a designation to the one that returns to ASCII, and gives the length. Or else how far it was valid.
fn read_run(text: &str, mut decoder: Decoder, run: &mut String) -> Fallible<Result<usize, usize>> {
    let (mut rest, mut is_in_pairs) = (text, false);
    loop {
        let escape = rest.strip_prefix(REMAINS).unwrap_or(rest);
        rest = match *escape.as_bytes() {
            [b'(', b'B' | b'J', ..] => return Ok(Ok(text.len() - escape.len() + 2)),
            // Among pairs, `$B` is a kana.
            [first @ b'$', last @ (b'B' | b'@'), ..] | [first @ b'(', last @ b'I', ..]
                if first == b'(' || !is_in_pairs || escape.len() < rest.len() =>
            {
                decoder.decode(&[ESC, first, last]);
                is_in_pairs = first == b'$';
                &escape[2..]
            }
            _ => {
                let is_graphic = rest.as_bytes().first().is_some_and(u8::is_ascii_graphic);
                let decoded = is_graphic.then(|| decoder.decode(rest.as_bytes()));
                let Some(Decoded::Text(scalar, length @ 1..)) = decoded else { break };
                let (Some(c), Some(after)) = (char::from_u32(scalar), rest.get(length..)) else { break };
                append(run, c.encode_utf8(&mut [0; 4]))?;
                after
            }
        };
    }
    Ok(Err(text.len() - rest.len()))
}

/// Whether a run is more likely a program's `$BASE(Bar)`: a name in capitals, and then an argument.
fn is_variable(text: &str, length: usize) -> bool {
    let (name, after) = (&text.as_bytes()[1..length - 2], text.as_bytes().get(length));
    name.iter().all(|&byte| byte.is_ascii_uppercase() || byte == b'_')
        && after.is_some_and(|byte| byte.is_ascii_alphanumeric() || b"_,)".contains(byte))
}

fn is_likelier(run: &str, as_ascii: &str) -> bool {
    let cost = |text| {
        let mut meter = Meter::new();
        meter.push_str(text);
        meter.cost()
    };
    !run.is_empty() && cost(run) + MARGIN < cost(as_ascii)
}
