//! Every codec family through the C ABI: any split gives the bytes and the error of one whole call.

#![no_main]

use mojiconv_fuzz::{Pair, sizes};
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null_mut;

unsafe extern "C" {
    fn libiconv_open(to: *const c_char, from: *const c_char) -> *mut c_void;
    fn iconv_open(to: *const c_char, from: *const c_char) -> *mut c_void;
    fn libiconv(
        cd: *mut c_void,
        from: *mut *const u8,
        from_left: *mut usize,
        to: *mut *mut u8,
        room: *mut usize,
    ) -> isize;
    fn libiconv_close(cd: *mut c_void) -> c_int;
    fn mojiconv_last_error(cd: *mut c_void, message: *mut c_char, size: usize) -> c_int;
}

const MOJICONV_SKIPPED: c_int = 8;

/// Returns the output, and the errno and the position of the error that ended it.
fn convert(pair: &Pair, input: &[u8], sizes: &[(usize, usize)]) -> (Vec<u8>, Option<(i32, usize)>) {
    let [from, to] = pair.names().map(|name| CString::new(name).unwrap());
    let (mut output, mut at, mut stalls, mut failure) = (Vec::new(), 0, 0, None);
    // SAFETY: the names are C strings, and each buffer has the length that is passed with it.
    unsafe {
        let cd = if pair.is_glibc { iconv_open } else { libiconv_open }(to.as_ptr(), from.as_ptr());
        for &(length, room) in sizes.iter().cycle() {
            let (piece, mut buffer) =
                (input[at..input.len().min(at + length + stalls)].to_vec(), vec![0xA5; room + stalls]);
            let (mut from, mut from_left, mut to, mut room) =
                (piece.as_ptr(), piece.len(), buffer.as_mut_ptr(), buffer.len());
            let is_flush = at == input.len() || failure.is_some();
            let value = libiconv(cd, if is_flush { null_mut() } else { &mut from }, &mut from_left, &mut to, &mut room);
            let (errno, mut message) = (std::io::Error::last_os_error().raw_os_error().unwrap(), [0; 300]);
            let is_skip = mojiconv_last_error(cd, message.as_mut_ptr(), message.len()) == MOJICONV_SKIPPED;
            let message = CStr::from_ptr(message.as_ptr()).to_str().unwrap();
            assert!(message.len() < 256 && message.is_empty() == (value >= 0));

            let (written, untouched) = buffer.split_at(buffer.len() - room);
            assert!(untouched.iter().all(|&byte| byte == 0xA5));
            output.extend(written);
            let is_last = at + piece.len() == input.len();
            at += piece.len() - from_left;
            stalls = if piece.len() == from_left { stalls + 1 } else { 0 };
            assert!(stalls < 1000, "no progress");
            match errno {
                _ if is_flush && value >= 0 => break,
                _ if value >= 0 || is_skip => {}
                libc::E2BIG => {}
                libc::EINVAL if !is_last => {}
                _ => failure = failure.or(Some((errno, at))),
            }
        }
        assert_eq!(libiconv_close(cd), 0);
    }
    (output, failure)
}

libfuzzer_sys::fuzz_target!(|case: (Pair, [(u8, u8); 3], &[u8])| {
    let (pair, raw_sizes, bytes) = case;
    let input = pair.input(bytes);
    let (whole, split) =
        (convert(&pair, &input, &[(input.len(), 64 * input.len() + 64)]), convert(&pair, &input, &sizes(raw_sizes)));
    assert_eq!((whole.0, whole.1.map(|failure| failure.0)), (split.0, split.1.map(|failure| failure.0)));
    // A composing charset reads a letter before it knows that the target lacks it.
    let composes = ["CP1255", "CP1258", "TCVN", "TSCII"].iter().any(|name| pair.names()[0].starts_with(name));
    assert!(composes || whole.1 == split.1);
});
