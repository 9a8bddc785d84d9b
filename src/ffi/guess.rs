//! Guessing a text's charset, and repairing mojibake.

use super::item::{Listener, MOJICONV_ITEM_STRETCH, arguments, mojiconv_item, mojiconv_visitor};
use super::keeping_errno;
use crate::Charset;
use crate::mail::{self, Stretch, Warning};
use core::ffi::{c_char, c_int, c_void};
use core::mem::MaybeUninit;
use core::ptr::null;

fn static_name(charset: Charset) -> *const c_char {
    charset.terminated_names().next().unwrap_or("\0").as_ptr().cast()
}

/// Names the charset of a text, given its label or null. A label under which the text is valid stands, unless
/// another reading is overwhelmingly likelier. `*sure` becomes 1 if the text is valid in the charset and there is no
/// real doubt, and else 0, as it does for binary data.
///
/// The name is static, and never null. Open it with `//LENIENT`, as some mail is valid under no name.
///
/// # Safety
/// - `label` is null or a string.
/// - `text` is null or has `length` bytes.
/// - `sure` is null or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_guess(
    label: *const c_char,
    text: *const c_char,
    length: usize,
    sure: *mut c_int,
) -> *const c_char {
    // SAFETY: the caller's promises.
    let ((text, label), sure) = unsafe { (arguments(text, length, label), sure.cast::<MaybeUninit<c_int>>().as_mut()) };
    let guess = keeping_errno(|| mail::guess(label, text));
    if let Some(sure) = sure {
        sure.write(guess.is_sure.into());
    }
    static_name(guess.charset)
}

/// Like `mojiconv_guess`, for a text that may change charset between lines. The visitor gets each stretch in
/// order. Convert each with a fresh lenient descriptor. This does not allocate, and returns 0.
///
/// # Safety
/// - `label` is null or a string.
/// - `text` is null or has `length` bytes.
/// - `visitor` is null, or may be called with `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_guess_stretches(
    label: *const c_char,
    text: *const c_char,
    length: usize,
    visitor: mojiconv_visitor,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promises.
    let (text, label) = unsafe { arguments(text, length, label) };
    let work = |listener: &mut Listener| {
        for Stretch { range, guess } in mail::stretches(label, text) {
            let name = if guess.is_binary { null() } else { static_name(guess.charset) };
            let item = mojiconv_item::new(MOJICONV_ITEM_STRETCH, Some(&text[range]));
            listener.pass(mojiconv_item { name, is_sure: guess.is_sure.into(), ..item });
        }
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { Listener::serve(visitor, data, work) }
}

/// Repairs UTF-8 text that was once read in the wrong charset. The visitor gets each line as an output. Before a
/// line that was repaired, it gets a warning that says how. A line that is not UTF-8 passes as it is.
///
/// # Safety
/// - `text` is null or has `length` bytes.
/// - `visitor` is null, or may be called with `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_repair(
    text: *const c_char,
    length: usize,
    visitor: mojiconv_visitor,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promise.
    let (text, _) = unsafe { arguments(text, length, null()) };
    let work = |listener: &mut Listener| {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            listener.number += 1;
            let repaired = str::from_utf8(line).map_or(Ok(None), mail::repair)?;
            if let Some(repaired) = &repaired {
                listener.warn(&Warning::of_repair(repaired, "")?)?;
            }
            listener.output(repaired.as_ref().map_or(line, |repaired| repaired.text.as_bytes()));
        }
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { Listener::serve(visitor, data, work) }
}
