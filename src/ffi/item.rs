//! What the functions on whole messages and texts pass to a caller's visitor.

use super::{fail, keeping_errno};
use crate::mail::growth::concat;
use crate::mail::{Concern, Warning};
use crate::system::errno;
use crate::{Cause, Error};
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr::null;

/// `bytes` are the next piece of the output.
pub const MOJICONV_ITEM_OUTPUT: c_int = 1;
/// `text` is something to tell the user, `concern` is its kind, and `name` is the field that it is about, if any.
pub const MOJICONV_ITEM_WARNING: c_int = 2;
/// A header field: `name`, and its decoded value in `text`.
pub const MOJICONV_ITEM_FIELD: c_int = 3;
/// A body or a part: `media_type`, its `bytes` without the transfer encoding, its file's `name` if it has one, and
/// its `text` if it is text. A multipart's text is what stands outside its parts.
pub const MOJICONV_ITEM_PART: c_int = 4;
/// Lines that have one charset: their `bytes`, and the charset's `name`, which is null for binary data.
pub const MOJICONV_ITEM_STRETCH: c_int = 5;

/// The file is not mail at all.
pub const MOJICONV_CONCERN_NOT_MAIL: c_int = 1;
/// Mail readers would disagree about the structure.
pub const MOJICONV_CONCERN_AMBIGUOUS: c_int = 2;
/// Something cannot be read whole.
pub const MOJICONV_CONCERN_DAMAGED: c_int = 3;
/// The text could not be changed without harm.
pub const MOJICONV_CONCERN_UNCONVERTIBLE: c_int = 4;
/// The message is past one of the limits.
pub const MOJICONV_CONCERN_LIMIT: c_int = 5;
/// A field or a part went out as UTF-8, since the charset that was asked for cannot hold it.
pub const MOJICONV_CONCERN_SENT_AS_UTF8: c_int = 6;
/// Mojibake was repaired, with nothing lost. This is only a note.
pub const MOJICONV_CONCERN_REPAIRED: c_int = 7;
/// Mojibake was repaired, but U+FFFD stands for characters that were lost.
pub const MOJICONV_CONCERN_REPAIRED_WITH_LOSS: c_int = 8;

/// One result. It and its strings last only until the visitor returns. A member that its kind does not use is
/// null or 0. Later releases may add kinds, which a visitor should ignore, and members at the end.
#[repr(C)]
#[allow(non_camel_case_types)]
pub struct mojiconv_item {
    /// One of `MOJICONV_ITEM_`.
    pub kind: c_int,
    /// One of `MOJICONV_CONCERN_`.
    pub concern: c_int,
    /// For a field: whether it is in the header of a message, and not in that of a part.
    pub is_of_message: c_int,
    /// For a part: whether it is a multipart or a message, whose contents come next.
    pub is_container: c_int,
    /// For a stretch: whether the guess is sure.
    pub is_sure: c_int,
    /// The number of the message in its mbox, or of the line for `mojiconv_repair`. It counts from 1.
    pub number: usize,
    /// The number of the part, such as "1.2". It is empty outside any multipart.
    pub part: *const c_char,
    pub name: *const c_char,
    pub media_type: *const c_char,
    /// UTF-8, with a NUL after it. It may hold NULs too.
    pub text: *const c_char,
    pub text_length: usize,
    /// No NUL follows these.
    pub bytes: *const c_char,
    pub length: usize,
}

/// Receives each result in order, with the pointer that was passed beside it. It must return, and not jump or throw.
#[allow(non_camel_case_types)]
pub type mojiconv_visitor = Option<unsafe extern "C" fn(item: *const mojiconv_item, data: *mut c_void)>;

/// The strings of an item.
#[derive(Default)]
pub(super) struct Strings<'a> {
    pub part: Option<&'a str>,
    pub name: Option<&'a str>,
    pub media_type: Option<&'a str>,
    pub text: Option<&'a str>,
}

impl mojiconv_item {
    pub(super) fn new(kind: c_int, bytes: Option<&[u8]>) -> mojiconv_item {
        let (bytes, length) = bytes.map_or((null(), 0), |bytes| (bytes.as_ptr().cast(), bytes.len()));
        let (part, name, media_type, text) = (null(), null(), null(), null());
        let (concern, is_of_message, is_container, is_sure, number, text_length) = Default::default();
        mojiconv_item {
            kind,
            concern,
            is_of_message,
            is_container,
            is_sure,
            number,
            part,
            name,
            media_type,
            text,
            text_length,
            bytes,
            length,
        }
    }
}

/// A caller's visitor, which may be called while this lives.
pub(super) struct Listener {
    visitor: mojiconv_visitor,
    data: *mut c_void,
    pub number: usize,
    has_warned: bool,
}

impl Listener {
    /// Does a call's work. Returns 1 if it warned of anything but a whole repair, 0 if not, and -1 at an error.
    ///
    /// # Safety
    /// `visitor` is null, or may be called with `data`.
    pub unsafe fn serve(
        visitor: mojiconv_visitor,
        data: *mut c_void,
        work: impl FnOnce(&mut Listener) -> Result<(), Error>,
    ) -> c_int {
        let mut listener = Listener { visitor, data, number: 0, has_warned: false };
        match keeping_errno(|| work(&mut listener)).map_err(|error| error.cause()) {
            Ok(()) => listener.has_warned.into(),
            Err(Cause::OutOfMemory) => fail(errno::ENOMEM, -1),
            Err(_) => fail(errno::EINVAL, -1),
        }
    }

    pub fn pass(&self, item: mojiconv_item) {
        if let Some(visitor) = self.visitor {
            // SAFETY: the promise made to `serve`. The item lives through the call.
            unsafe { visitor(&mojiconv_item { number: self.number, ..item }, self.data) }
        }
    }

    /// Passes an item on with a terminated copy of each string.
    pub fn pass_with(&self, item: mojiconv_item, strings: Strings) -> Result<(), Error> {
        let copy = |string: Option<&str>| string.map(|string| concat(&[string, "\0"])).transpose();
        let copies = [copy(strings.part)?, copy(strings.name)?, copy(strings.media_type)?, copy(strings.text)?];
        let pointer = |copy: &Option<Vec<u8>>| copy.as_ref().map_or(null(), |copy| copy.as_ptr().cast());
        let [part, name, media_type, text] = copies.each_ref().map(pointer);
        self.pass(mojiconv_item {
            part,
            name,
            media_type,
            text,
            text_length: strings.text.map_or(0, str::len),
            ..item
        });
        Ok(())
    }

    pub fn output(&self, bytes: &[u8]) {
        self.pass(mojiconv_item::new(MOJICONV_ITEM_OUTPUT, Some(bytes)));
    }

    pub fn warn(&mut self, warning: &Warning) -> Result<(), Error> {
        let concern = match warning.concern {
            Concern::NotMail => MOJICONV_CONCERN_NOT_MAIL,
            Concern::Ambiguous => MOJICONV_CONCERN_AMBIGUOUS,
            Concern::Damaged => MOJICONV_CONCERN_DAMAGED,
            Concern::Unconvertible => MOJICONV_CONCERN_UNCONVERTIBLE,
            Concern::Limit => MOJICONV_CONCERN_LIMIT,
            Concern::SentAsUtf8 => MOJICONV_CONCERN_SENT_AS_UTF8,
            Concern::Repaired => MOJICONV_CONCERN_REPAIRED,
            Concern::RepairedWithLoss => MOJICONV_CONCERN_REPAIRED_WITH_LOSS,
        };
        self.has_warned |= warning.concern != Concern::Repaired;
        let name = Some(&warning.field[..]).filter(|name| !name.is_empty());
        let strings = Strings { part: Some(&warning.part), name, text: Some(&warning.message), media_type: None };
        self.pass_with(mojiconv_item { concern, ..mojiconv_item::new(MOJICONV_ITEM_WARNING, None) }, strings)
    }
}

/// A caller's bytes, and a charset's name. A name that is not UTF-8 is one that we do not know.
///
/// # Safety
/// `bytes` is null or has `length` bytes, and `name` is null or a string. Both last, unchanged, as long as the result.
pub(super) unsafe fn arguments<'a>(
    bytes: *const c_char,
    length: usize,
    name: *const c_char,
) -> (&'a [u8], Option<&'a str>) {
    // SAFETY: the caller's promises, for the pointers that are not null.
    unsafe {
        let bytes = if bytes.is_null() { &[] } else { core::slice::from_raw_parts(bytes.cast(), length) };
        (bytes, (!name.is_null()).then(|| CStr::from_ptr(name).to_str().unwrap_or("?")))
    }
}
