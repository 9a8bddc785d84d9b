//! The mail tools, each against what it promises.

#![no_main]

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

libfuzzer_sys::fuzz_target!(|case: (Pair, u8, u8, &[u8])| {
    let (pair, columns, split, bytes) = case;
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

    for name in ["", "Subject: ", "To: ", "Content-Type: "] {
        let (field, utf8) = ([name.as_bytes(), bytes].concat(), Converter::new("UTF-8", "UTF-8").unwrap());
        let encoding = if columns % 2 == 0 { WordEncoding::B } else { WordEncoding::Q };
        if let Ok(header) = mail::encode_header(&converter, Some(encoding), &field) {
            let text = String::from_utf8(header).unwrap().replace("\r\n", "\n");
            assert!(
                text.is_ascii()
                    && !text.contains('\r')
                    && text.lines().skip(1).all(|line| line.starts_with([' ', '\t']))
            );
        }
        _ = mail::decode_header(&converter, &field);
        let line_ends = |bytes: &[u8]| bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
        if let Ok(header) = mail::decode_header(&utf8, &field) {
            assert!(line_ends(&header) <= line_ends(&field));
        }
    }
});
