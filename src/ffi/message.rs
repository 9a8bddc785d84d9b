//! Whole messages. Each function takes one message or an mbox, and passes its results to a visitor.

use super::item::{
    Listener, MOJICONV_ITEM_FIELD, MOJICONV_ITEM_PART, Strings, arguments, mojiconv_item, mojiconv_visitor,
};
use crate::Error;
use crate::mail::{Item, Mailbox, Message, MessageOptions, Rewritten};
use core::ffi::{c_char, c_int, c_void};

/// A flag: `charset` is that of all legacy text, and not only the label of text that has none.
pub const MOJICONV_ASSUME: c_int = 1;
/// A flag: mojibake is repaired, as `mojiconv_repair` does it.
pub const MOJICONV_REPAIR: c_int = 2;

fn options(charset: Option<&str>, flags: c_int) -> MessageOptions<'_> {
    let assume = charset.filter(|_| flags & MOJICONV_ASSUME != 0);
    MessageOptions { label: charset, assume, repair: flags & MOJICONV_REPAIR != 0 }
}

fn each_message(
    mut mail: &[u8],
    listener: &mut Listener,
    mut work: impl FnMut(Message, &mut Listener) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut mailbox = Mailbox::new();
    while let Some(message) = mailbox.next_message(mail, false) {
        (mail, listener.number) = (&mail[message.bytes().len()..], mailbox.count() as usize);
        work(message, listener)?;
    }
    Ok(())
}

fn pass_rewritten(rewritten: Rewritten, listener: &mut Listener) -> Result<(), Error> {
    rewritten.warnings.iter().try_for_each(|warning| listener.warn(warning))?;
    listener.output(&rewritten.bytes);
    Ok(())
}

/// Rewrites mail as UTF-8. For each message the visitor gets its warnings, and then the whole of it as one output.
/// `charset` is null, or the label of text that has none. `flags` are `MOJICONV_ASSUME` and `MOJICONV_REPAIR`.
///
/// # Safety
/// - `mail` is null or has `length` bytes.
/// - `charset` is null or a string.
/// - `visitor` is null, or may be called with `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_message_to_utf8(
    mail: *const c_char,
    length: usize,
    charset: *const c_char,
    flags: c_int,
    visitor: mojiconv_visitor,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promises.
    let (mail, charset) = unsafe { arguments(mail, length, charset) };
    let work = |message: Message, listener: &mut Listener| {
        pass_rewritten(message.to_utf8(&options(charset, flags))?, listener)
    };
    // SAFETY: the caller's promise.
    unsafe { Listener::serve(visitor, data, |listener| each_message(mail, listener, work)) }
}

/// Rewrites a UTF-8 draft as 7-bit mail in the family of the charset `to`, which may end in `//TRANSLIT`. The
/// visitor gets the warnings, and then the message as one output. The only flag is `MOJICONV_REPAIR`.
///
/// # Safety
/// As for `mojiconv_message_to_utf8`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_message_for_sending(
    mail: *const c_char,
    length: usize,
    to: *const c_char,
    flags: c_int,
    visitor: mojiconv_visitor,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promises.
    let (mail, to) = unsafe { arguments(mail, length, to) };
    let work = |message: Message, listener: &mut Listener| {
        pass_rewritten(message.for_sending(to.unwrap_or("UTF-8"), &options(None, flags))?, listener)
    };
    // SAFETY: the caller's promise.
    unsafe { Listener::serve(visitor, data, |listener| each_message(mail, listener, work)) }
}

/// Passes each field and part of mail to the visitor, decoded. An entity's fields come first, then the entity
/// itself as a part, and then the entities inside it. A warning comes before what it is about. The other
/// arguments are as for `mojiconv_message_to_utf8`.
///
/// # Safety
/// As for `mojiconv_message_to_utf8`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mojiconv_message_visit(
    mail: *const c_char,
    length: usize,
    charset: *const c_char,
    flags: c_int,
    visitor: mojiconv_visitor,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the caller's promises.
    let (mail, charset) = unsafe { arguments(mail, length, charset) };
    let work = |message: Message, listener: &mut Listener| {
        let mut result = Ok(());
        message.visit(&options(charset, flags), |item| result = result.and_then(|()| pass_item(item, listener)))?;
        result
    };
    // SAFETY: the caller's promise.
    unsafe { Listener::serve(visitor, data, |listener| each_message(mail, listener, work)) }
}

fn pass_item(item: Item, listener: &mut Listener) -> Result<(), Error> {
    match item {
        Item::Warning(warning) => listener.warn(warning),
        Item::Field(field) => listener.pass_with(
            mojiconv_item {
                is_of_message: field.is_of_message.into(),
                ..mojiconv_item::new(MOJICONV_ITEM_FIELD, None)
            },
            Strings { part: Some(field.part), name: Some(field.name), text: Some(field.value), media_type: None },
        ),
        Item::Part(part) => listener.pass_with(
            mojiconv_item {
                is_container: part.is_container.into(),
                ..mojiconv_item::new(MOJICONV_ITEM_PART, Some(part.bytes))
            },
            Strings {
                part: Some(part.number),
                name: part.file_name,
                text: part.text,
                media_type: Some(part.media_type),
            },
        ),
    }
}
