//! The mail tools, each against what it promises.

#![no_main]

#[path = "../../tests/suite/headers/witness.rs"]
mod witness;

use mojiconv::mail::{self, Checker, Explainer, Labeller, WordEncoding, Wrapper};
use mojiconv::{Converter, convert};
use mojiconv_fuzz::Pair;

fn breaches(converter: &Converter, input: &[u8], split: usize) -> Vec<mail::Breach> {
    let (mut checker, mut found) = (Checker::new(converter), Vec::new());
    input.chunks(split).for_each(|piece| checker.feed(piece, |breach| found.push(breach)));
    checker.finish(|breach| found.push(breach));
    found
}

fn wrap(converter: &Converter, columns: u8, input: &[u8], split: usize) -> Option<Vec<u8>> {
    let (mut wrapper, mut output) =
        (Wrapper::new(converter, (1 + usize::from(columns)).try_into().unwrap()), Vec::new());
    input.chunks(split).try_for_each(|piece| wrapper.feed(piece, |bytes| output.extend(bytes))).ok()?;
    wrapper.finish(|bytes| output.extend(bytes)).ok().map(|()| output)
}

fn without_line_ends(charset: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let text = convert(charset, "UTF-8", bytes).ok()?;
    Some(text.into_iter().filter(|byte| !b"\r\n".contains(byte)).collect())
}

fn encode(converter: &Converter, encoding: WordEncoding, field: &[u8]) {
    let Ok(header) = mail::encode_header(converter, Some(encoding), field) else { return };
    let text = String::from_utf8(header).unwrap().replace("\r\n", "\n");
    assert!(text.is_ascii() && !text.contains('\r'));
    assert!(text.lines().skip(1).all(|line| line.starts_with([' ', '\t']) && !line.trim().is_empty()));
}

/// What holds for any bytes, where parsers would disagree on the addresses.
fn decode(field: &[u8], is_named: bool) {
    let [strict, lenient] = ["UTF-8", "UTF-8//LENIENT"].map(|from| Converter::new(from, "UTF-8").unwrap());
    let controls = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte.is_ascii_control() && byte != b'\t').count();
    let line_starts =
        |bytes: &[u8]| bytes.windows(2).filter(|two| two[0] == b'\n' && !b" \t".contains(&two[1])).count();
    let recovered = mail::recover_header(&strict, field).unwrap();
    let others = [&strict, &lenient].map(|converter| mail::decode_header(converter, field).ok());
    for header in others.iter().flatten().chain([&recovered.text]) {
        assert!(controls(header) <= controls(field));
        assert!(!is_named || line_starts(header) == line_starts(field));
    }
    if recovered.is_whole && is_named {
        let again = mail::recover_header(&strict, &recovered.text).unwrap().text;
        assert_eq!(again.escape_ascii().to_string(), recovered.text.escape_ascii().to_string());
    }
}

fn stream_tools(pair: &Pair, columns: u8, split: u8, bytes: &[u8]) {
    let (converter, input, split, [from, _]) =
        (pair.converter(), pair.input(bytes), 1 + usize::from(split), pair.names());
    assert_eq!(breaches(&converter, &input, split), breaches(&converter, &input, input.len() + 1));

    let (mut explainer, printable) =
        (Explainer::new(&converter), |run: mail::Run| assert!(!run.to_string().contains(char::is_control)));
    input.chunks(split).for_each(|piece| explainer.feed(piece, printable));
    explainer.finish(printable);

    let mut labeller = Labeller::new(&converter);
    if let Ok(label) = labeller.feed(&input).and_then(|()| labeller.finish()) {
        assert!(Converter::new("UTF-8", label).is_ok());
    }

    wrap(&converter, columns, &input, split);
    if from.starts_with("ISO-2022")
        && let Some(text) = without_line_ends(&from, &input)
    {
        let relay = Converter::new(&from, &from).unwrap();
        if let Some(wrapped) = wrap(&relay, columns % 8, &input, split) {
            assert_eq!(without_line_ends(&from, &wrapped), Some(text));
        }
    }
}

libfuzzer_sys::fuzz_target!(|case: (u8, Pair, u8, u8, &[u8])| {
    let (tool, pair, first, second, bytes) = case;
    let name = ["", "Subject: ", "To: ", "Keywords: ", "Content-Type: ", "Received: "][usize::from(second % 6)];
    let field = [name.as_bytes(), bytes].concat();
    match tool % 6 {
        0 => stream_tools(&pair, first, second, bytes),
        1 => {
            let ([from, _], input) = (pair.names(), pair.input(bytes));
            let guess = mail::guess(from.split('/').next().filter(|_| first % 4 > 0), &input);
            assert!(!guess.is_sure || convert(&format!("{}//LENIENT", guess.charset.name()), "UTF-8", &input).is_ok());
        }
        2 => _ = witness::check(bytes),
        3 => encode(&pair.converter(), if first % 2 == 0 { WordEncoding::B } else { WordEncoding::Q }, &field),
        4 => {
            _ = [
                mail::decode_header(&pair.converter(), &field).is_ok(),
                mail::recover_header(&pair.converter(), &field).is_ok(),
            ]
        }
        _ => decode(&field, !name.is_empty()),
    }
});
