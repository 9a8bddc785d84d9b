//! Guessing a text's charset.

use super::keeping_errno;
use crate::mail;
use core::ffi::{CStr, c_char, c_int};
use core::mem::MaybeUninit;

/// Names the charset of a text, given its label or null. The label stands if the text is valid under it and shows
/// no sure sign of another charset; otherwise it still hints at the language. `*sure` becomes 1 if the text is
/// valid in the charset and there is no real doubt, and else 0.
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
    // SAFETY: the caller's promises, for the pointers that are not null.
    let (label, text, sure) = unsafe {
        let text = if text.is_null() { &[] } else { core::slice::from_raw_parts(text.cast(), length) };
        ((!label.is_null()).then(|| CStr::from_ptr(label)), text, sure.cast::<MaybeUninit<c_int>>().as_mut())
    };
    let guess = keeping_errno(|| mail::guess(label.and_then(|label| label.to_str().ok()), text));
    if let Some(sure) = sure {
        sure.write(guess.is_sure.into());
    }
    guess.charset.terminated_names().next().unwrap_or("\0").as_ptr().cast()
}
