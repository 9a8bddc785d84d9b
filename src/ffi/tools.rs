//! The mail tools. Each takes a whole text, and its charsets and options from a descriptor.

use super::buffers::{Input, Output};
use super::descriptor::{Descriptor, libiconv_t};
use super::report::Outcome;
use super::{FAILED, fail, keeping_errno};
use crate::mail::{self, Checker, Explainer, Labeller, WordEncoding, Wrapper};
use crate::stage::Destination;
use crate::system::errno;
use crate::{Converter, Error};
use core::ffi::{c_char, c_int};
use core::fmt::{self, Display, Write};
use core::num::NonZeroUsize;

/// Counts what a tool writes, and stores it if there is a buffer.
struct Sink<'a> {
    buffer: Option<Destination<'a>>,
    length: usize,
    /// What the call returns.
    count: usize,
}

impl Sink<'_> {
    fn write(&mut self, bytes: &[u8]) {
        if let Some(buffer) = &mut self.buffer {
            buffer.write(self.length, bytes);
        }
        self.length += bytes.len();
    }

    fn line(&mut self, line: impl Display) {
        // Writing to a sink cannot fail.
        let _ = writeln!(self, "{line}");
        self.count += 1;
    }
}

impl Write for Sink<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text.as_bytes());
        Ok(())
    }
}

type Tool<'a> = &'a dyn Fn(&Converter, &[u8], &mut Sink) -> Result<(), Error>;

/// Runs a tool twice: to learn whether it succeeds and fits, and then to write. Returns its count. Given no
/// buffer, it reports the size that the output needs.
///
/// # Safety
/// As for `libiconv`.
unsafe fn apply(
    cd: libiconv_t,
    (inbuf, inbytesleft): (*mut *mut c_char, *mut usize),
    (outbuf, outbytesleft): (*mut *mut c_char, *mut usize),
    tool: Tool,
) -> usize {
    // SAFETY: the caller's promises.
    let (descriptor, mut input, mut output) =
        unsafe { (Descriptor::ours(cd), Input::new(inbuf, inbytesleft), Output::new(outbuf, outbytesleft)) };
    let Some(descriptor) = descriptor else { return fail(errno::EBADF, FAILED) };
    let (text, buffer) = (input.as_ref().map_or(&[][..], Input::bytes), output.destination());
    let run = |buffer| {
        let mut sink = Sink { buffer, length: 0, count: 0 };
        keeping_errno(|| tool(&descriptor.converter, text, &mut sink)).map(|()| (sink.length, sink.count))
    };
    let counted = run(None);
    if let Ok((length, _)) = counted
        && outbuf.is_null()
        && !outbytesleft.is_null()
    {
        // SAFETY: the caller promises that it is null or valid. With no buffer, `output` does not use it.
        unsafe { outbytesleft.write(length) };
    }
    let done = match counted {
        Ok((length, _)) if length > buffer.size() => return descriptor.conclude(Outcome::OutputFull, 0),
        counted => counted.and_then(|_| run(Some(buffer))),
    };
    let (read, written, outcome, count) = match done {
        Ok((length, count)) => (text.len(), length, Outcome::Success, count),
        Err(error) => (text.len().min(error.offset() as usize), 0, descriptor.keep(error), 0),
    };
    input.iter_mut().for_each(|input| input.advance(read));
    output.advance(written);
    descriptor.conclude(outcome, count)
}

/// Writes a line, `LINE:COLUMN: rule (section)`, for each breach of the RFC of `cd`'s source charset.
/// Returns how many there are.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_check(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        let mut checker = Checker::new(converter);
        checker.feed(text, |breach| sink.line(breach));
        checker.finish(|breach| sink.line(breach));
        Ok(())
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Writes a line of UTF-8 for each run of the text: its offset, escape, set and characters. Returns how
/// many there are.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_explain(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        let mut explainer = Explainer::new(converter);
        explainer.feed(text, |run| sink.line(run));
        explainer.finish(|run| sink.line(run));
        Ok(())
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Writes the narrowest label that holds the text: `US-ASCII`, or one of the family of `cd`'s target
/// charset. It has no NUL. Returns 0.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_best_label(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        let mut labeller = Labeller::new(converter);
        labeller.feed(text)?;
        labeller.finish().map(|label| sink.write(label.as_bytes()))
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Converts, and breaks lines at `columns`, which must not be 0 (`EDOM`). Returns 0.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_wrap(
    cd: libiconv_t,
    columns: usize,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let Some(columns) = NonZeroUsize::new(columns) else { return fail(errno::EDOM, FAILED) };
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        let mut wrapper = Wrapper::new(converter, columns);
        wrapper.feed(text, |bytes| sink.write(bytes))?;
        wrapper.finish(|bytes| sink.write(bytes))
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Encodes one header field as RFC 2047 and RFC 2231 ask, in `cd`'s target charset. `encoding` is 'B', 'Q', or
/// 0 for the one that suits the charset (anything else is `EDOM`). Returns 0.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_encode_header(
    cd: libiconv_t,
    encoding: c_int,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let encoding = match u8::try_from(encoding) {
        Ok(0) => None,
        Ok(b'B' | b'b') => Some(WordEncoding::B),
        Ok(b'Q' | b'q') => Some(WordEncoding::Q),
        _ => return fail(errno::EDOM, FAILED),
    };
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        mail::encode_header(converter, encoding, text).map(|header| sink.write(&header))
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Unfolds a header field, and decodes its encoded-words and RFC 2231's parameters to `cd`'s target charset. The
/// text between them is in `cd`'s source charset. Given several fields it decodes each, and a body after them
/// passes as it is. Returns 0.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_decode_header(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        mail::decode_header(converter, text).map(|header| sink.write(&header))
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}

/// Like `mojiconv_decode_header`, but always lenient, and with a guess at each word's charset. Raw text is UTF-8
/// if it is well-formed, and else `cd`'s source charset is its label. Returns 0 if the output can take the
/// field's place with nothing lost, and 1 if not.
///
/// # Safety
/// As for `iconv`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_recover_header(
    cd: libiconv_t,
    inbuf: *mut *mut c_char,
    inbytesleft: *mut usize,
    outbuf: *mut *mut c_char,
    outbytesleft: *mut usize,
) -> usize {
    let tool = |converter: &Converter, text: &[u8], sink: &mut Sink| {
        let header = mail::recover_header(converter, text)?;
        sink.write(&header.text);
        sink.count = usize::from(!header.is_whole);
        Ok(())
    };
    // SAFETY: the caller's promises.
    unsafe { apply(cd, (inbuf, inbytesleft), (outbuf, outbytesleft), &tool) }
}
