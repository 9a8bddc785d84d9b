//! The adapters for `std::io`.

use super::open;
use crate::prose::{letters, prose};
use crate::support::{attempt, encode};
use fastrand::Rng;
use mojiconv::io::{Reader, Writer};
use mojiconv::{Cause, Error, Options};
use std::io::{self, Read, Write};

fn inner(error: io::Error) -> Error {
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    error.downcast().unwrap()
}

/// Moves a few bytes a call, and is often interrupted.
struct Trickle<T>(T, Rng);

impl<T> Trickle<T> {
    fn size(&mut self, most: usize) -> io::Result<usize> {
        Some(self.1.usize(..7))
            .filter(|&size| size > 0)
            .map(|size| size.min(most))
            .ok_or(io::ErrorKind::Interrupted.into())
    }
}

impl Read for Trickle<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.size(buffer.len())?;
        self.0.read(&mut buffer[..size])
    }
}

impl Write for Trickle<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let size = self.size(bytes.len())?;
        self.0.write(&bytes[..size])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn readers_and_writers_give_the_same_bytes_however_they_are_split() {
    let mut rng = Rng::with_seed(9);
    for (from, to) in
        [("ISO-2022-JP", "UTF-16"), ("UTF-8", "ISO-2022-KR"), ("CP1258", "UTF-7"), ("UTF-16", "SJIS-KDDI")]
    {
        let narrower = if from.starts_with("UTF") { to } else { from };
        let input = encode(from, &prose(&mut rng, &letters(narrower, Options::new()), 40_000, 0));
        let (wanted, None) = attempt(from, to, Options::new(), &input) else { panic!("{from} to {to}") };
        let (mut whole, mut trickled) = (Vec::new(), Vec::new());
        Reader::new(open(from, to), &input[..]).read_to_end(&mut whole).unwrap();
        Reader::new(open(from, to), Trickle(&input[..], rng.fork())).read_to_end(&mut trickled).unwrap();
        assert!(whole == wanted && trickled == wanted, "{from} to {to}");
        for size in [1, 7, input.len()] {
            let mut writer = Writer::new(open(from, to), Trickle(Vec::new(), rng.fork()));
            input.chunks(size).for_each(|chunk| writer.write_all(chunk).unwrap());
            assert!(writer.finish().unwrap().0 == wanted, "{from} to {to}");
        }
    }
}

#[test]
fn a_reader_and_a_writer_pass_on_the_text_before_an_error() {
    for (input, cause) in [(&b"\xb0\xa1\xffa"[..], Cause::Malformed), (b"\xb0\xa1\xb0", Cause::Incomplete)] {
        let (mut reader, mut text) = (Reader::new(open("EUC-JP", "UTF-8"), input), Vec::new());
        let error = inner(reader.read_to_end(&mut text).unwrap_err());
        assert_eq!((&text[..], error.cause(), error.offset()), ("亜".as_bytes(), cause, 2));
        assert_eq!(inner(reader.read(&mut [0]).unwrap_err()), error);

        let mut output = Vec::new();
        let mut writer = Writer::new(open("EUC-JP", "ISO-2022-JP"), &mut output);
        let error = inner(writer.write_all(input).and_then(move |()| writer.finish().map(drop)).unwrap_err());
        assert_eq!((&output[..], error.cause(), error.offset()), (&b"\x1b$B0!\x1b(B"[..], cause, 2));
    }
}
