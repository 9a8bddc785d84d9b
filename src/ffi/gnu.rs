//! GNU libiconv's extensions.

use super::callbacks::{iconv_fallbacks, iconv_hooks};
use super::descriptor::{Descriptor, iconv_allocation_t, libiconv_t};
use super::fail;
use crate::names;
use crate::system::errno;
use crate::{Converter, Dialect, charsets};
use core::ffi::{CStr, c_char, c_int, c_uint, c_void};

/// The release of GNU libiconv whose interface this is: 1.18.
#[unsafe(no_mangle)]
pub static mut _libiconv_version: c_int = 0x0112;

/// Gets 1 if the two charsets are the same.
pub const ICONV_TRIVIALP: c_int = 0;
/// `//TRANSLIT`.
pub const ICONV_GET_TRANSLITERATE: c_int = 1;
pub const ICONV_SET_TRANSLITERATE: c_int = 2;
/// `//IGNORE`: both of the discards below.
pub const ICONV_GET_DISCARD_ILSEQ: c_int = 3;
pub const ICONV_SET_DISCARD_ILSEQ: c_int = 4;
/// Takes a `struct iconv_hooks *`, or null to clear.
pub const ICONV_SET_HOOKS: c_int = 5;
/// Takes a `struct iconv_fallbacks *`, or null to clear.
pub const ICONV_SET_FALLBACKS: c_int = 6;
/// An `ICONV_SURFACE_` value for each side.
pub const ICONV_GET_FROM_SURFACE: c_int = 7;
pub const ICONV_SET_FROM_SURFACE: c_int = 8;
pub const ICONV_GET_TO_SURFACE: c_int = 9;
pub const ICONV_SET_TO_SURFACE: c_int = 10;
/// Whether invalid input is skipped.
pub const ICONV_GET_DISCARD_INVALID: c_int = 11;
pub const ICONV_SET_DISCARD_INVALID: c_int = 12;
/// Whether characters that the target lacks are skipped.
pub const ICONV_GET_DISCARD_NON_IDENTICAL: c_int = 13;
pub const ICONV_SET_DISCARD_NON_IDENTICAL: c_int = 14;

/// Bytes are as the charset defines them.
pub const ICONV_SURFACE_NONE: c_int = 0;
/// EBCDIC's 0x15 and 0x25 change places, as on z/OS UNIX.
pub const ICONV_SURFACE_EBCDIC_ZOS_UNIX: c_int = 1;

/// Like `iconv_open`, but in the caller's storage, whose address is then the descriptor. It needs no
/// `iconv_close`. Returns 0, or -1 with `EINVAL`.
///
/// # Safety
/// Each name is null or a C string, and `resultp` is null or may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconv_open_into(
    tocode: *const c_char,
    fromcode: *const c_char,
    resultp: *mut iconv_allocation_t,
) -> c_int {
    // SAFETY: the caller's promises. `descriptor.rs` asserts that a descriptor fits the storage.
    if resultp.is_null() || !unsafe { Descriptor::open(tocode, fromcode, Dialect::Gnu, resultp.cast(), false) } {
        return fail(errno::EINVAL, -1);
    }
    0
}

/// Gets or sets an attribute of a descriptor. Returns 0, or -1 with `EINVAL` or `EBADF`.
///
/// # Safety
/// - `cd` is open, and no other thread is using it.
/// - `argument` is null or points to an `int`, or to the structure that the request names.
/// - A hook or fallback can be called with its `data` until it is replaced, and does not use `cd`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconvctl(cd: libiconv_t, request: c_int, argument: *mut c_void) -> c_int {
    // SAFETY: the caller's promise.
    let Some(descriptor) = (unsafe { Descriptor::ours(cd) }) else { return fail(errno::EBADF, -1) };
    let Descriptor { converter, callbacks, .. } = descriptor;
    // SAFETY: the caller promises the argument's type, and that its functions can be called. An `int`
    // is read only by a request that sets.
    unsafe {
        match request {
            ICONV_SET_HOOKS => {
                callbacks.set_hooks(argument.cast::<iconv_hooks>().as_ref().copied().unwrap_or_default(), converter)
            }
            ICONV_SET_FALLBACKS => {
                callbacks
                    .set_fallbacks(argument.cast::<iconv_fallbacks>().as_ref().copied().unwrap_or_default(), converter);
            }
            _ if argument.is_null() => return fail(errno::EINVAL, -1),
            _ if set(converter, request, || argument.cast::<c_int>().read()).is_some() => {}
            _ => match get(converter, request) {
                Some(value) => argument.cast::<c_int>().write(value.into()),
                None => return fail(errno::EINVAL, -1),
            },
        }
    }
    0
}

fn get(Converter { source, target, .. }: &Converter, request: c_int) -> Option<bool> {
    Some(match request {
        ICONV_TRIVIALP => source.charset == target.charset && source.swaps_newlines == target.swaps_newlines,
        ICONV_GET_TRANSLITERATE => target.policy.transliterate,
        ICONV_GET_DISCARD_ILSEQ => target.policy.skip_invalid && target.policy.skip_unconvertible,
        ICONV_GET_FROM_SURFACE => source.swaps_newlines,
        ICONV_GET_TO_SURFACE => target.swaps_newlines,
        ICONV_GET_DISCARD_INVALID => target.policy.skip_invalid,
        ICONV_GET_DISCARD_NON_IDENTICAL => target.policy.skip_unconvertible,
        _ => return None,
    })
}

fn set(Converter { source, target, .. }: &mut Converter, request: c_int, value: impl Fn() -> c_int) -> Option<()> {
    let surface = || match value() {
        ICONV_SURFACE_NONE => Some(false),
        ICONV_SURFACE_EBCDIC_ZOS_UNIX => Some(true),
        _ => None,
    };
    let policy = &mut target.policy;
    match request {
        ICONV_SET_TRANSLITERATE => policy.transliterate = value() != 0,
        ICONV_SET_DISCARD_ILSEQ => (policy.skip_invalid, policy.skip_unconvertible) = (value() != 0, value() != 0),
        ICONV_SET_FROM_SURFACE => source.swaps_newlines = surface()?,
        ICONV_SET_TO_SURFACE => target.swaps_newlines = surface()?,
        ICONV_SET_DISCARD_INVALID => policy.skip_invalid = value() != 0,
        ICONV_SET_DISCARD_NON_IDENTICAL => policy.skip_unconvertible = value() != 0,
        _ => return None,
    }
    Some(())
}

/// Calls `do_one` with the names of each charset, until it returns non-zero.
///
/// # Safety
/// `do_one` is null or can be called with `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn libiconvlist(
    do_one: Option<unsafe extern "C" fn(namescount: c_uint, names: *const *const c_char, data: *mut c_void) -> c_int>,
    data: *mut c_void,
) {
    let Some(do_one) = do_one else { return };
    for charset in charsets() {
        // `build.rs` checks that no charset has more.
        let mut names = [core::ptr::null(); 32];
        let count =
            names.iter_mut().zip(charset.terminated_names()).map(|(slot, name)| *slot = name.as_ptr().cast()).count();
        // SAFETY: the caller's promise, and the names are static C strings.
        if unsafe { do_one(count as c_uint, names.as_ptr(), data) } != 0 {
            break;
        }
    }
}

/// Returns the canonical name of a charset, or `name` itself if it is not known.
///
/// # Safety
/// `name` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn iconv_canonicalize(name: *const c_char) -> *const c_char {
    // SAFETY: the caller's promise.
    let bytes = (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_bytes());
    let canonical = bytes.and_then(|bytes| names::parse(bytes, Dialect::Gnu)?.0.terminated_names().next());
    canonical.map_or(name, |canonical| canonical.as_ptr().cast())
}

/// Does nothing: the library reads no files, so it has none to relocate.
#[unsafe(no_mangle)]
pub extern "C" fn libiconv_set_relocation_prefix(_orig_prefix: *const c_char, _curr_prefix: *const c_char) {}
