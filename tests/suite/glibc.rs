//! The glibc dialect, beside this system's glibc.

use crate::prose::dialects;
use libloading::{Library, Symbol};
use mojiconv::Converter;
use std::ffi::{CString, c_char};

type Open = unsafe extern "C" fn(*const c_char, *const c_char) -> isize;
type Iconv = unsafe extern "C" fn(isize, *mut *const u8, *mut usize, *mut *mut u8, *mut usize) -> isize;

/// Converts with glibc. Its symbols come from `dlopen`, since ours may have taken their place in this program.
fn glibc(from: &str, to: &str) -> impl Fn(&[u8]) -> Option<Vec<u8>> + use<> {
    let (from, to) = (CString::new(from).unwrap(), CString::new(to).unwrap());
    // SAFETY: libc is loaded already, these are the types of its functions, and each buffer has its length.
    unsafe {
        let libc = Box::leak(Box::new(Library::new("libc.so.6").unwrap()));
        let (open, iconv): (Symbol<Open>, Symbol<Iconv>) =
            (libc.get(b"iconv_open").unwrap(), libc.get(b"iconv").unwrap());
        // glibc transliterates by the thread's locale.
        libc::uselocale(libc::newlocale(libc::LC_ALL_MASK, c"C.UTF-8".as_ptr(), std::ptr::null_mut()));
        let cd = open(to.as_ptr(), from.as_ptr());
        move |input| {
            let mut output = [0; 128];
            let (mut from, mut from_left, mut to, mut room) = (input.as_ptr(), input.len(), output.as_mut_ptr(), 128);
            let value = iconv(cd, &mut from, &mut from_left, &mut to, &mut room);
            iconv(cd, std::ptr::null_mut(), std::ptr::null_mut(), &mut to, &mut room);
            (value >= 0).then(|| output[..128 - room].to_vec())
        }
    }
}

fn ours(from: &str, to: &str) -> impl FnMut(&[u8]) -> Option<Vec<u8>> + use<> {
    let mut converter = Converter::with_options(from, to, dialects()[1]).unwrap();
    move |input| {
        let mut output = [0; 128];
        let progress = converter.convert(input, &mut output);
        let length = progress.written + converter.finish(&mut output[progress.written..]).written;
        (progress.read == input.len()).then(|| output[..length].to_vec())
    }
}

fn bmp() -> impl Iterator<Item = Vec<u8>> {
    (' '..='\u{FFFF}').map(|c| c.to_string().into_bytes())
}

#[test]
fn the_mail_charsets_have_glibcs_characters_both_ways() {
    for charset in [
        "ISO-2022-JP",
        "ISO-2022-KR",
        "EUC-JP",
        "SHIFT_JIS",
        "CP932",
        "GB2312",
        "GBK",
        "BIG5",
        "EUC-KR",
        "KOI8-R",
        "CP1258",
    ] {
        let (theirs, mut encoder) = (glibc("UTF-8", charset), ours("UTF-8", charset));
        let (theirs_back, mut decoder) = (glibc(charset, "UTF-8"), ours(charset, "UTF-8"));
        for text in bmp() {
            let bytes = theirs(&text);
            assert_eq!(encoder(&text), bytes, "{charset} {text:02X?}");
            bytes.inspect(|bytes| assert_eq!(decoder(bytes), theirs_back(bytes), "{charset} {bytes:02X?}"));
        }
    }
}

#[test]
fn transliteration_agrees_with_glibc_on_99_percent_of_the_bmp() {
    let (theirs, mut own) = (glibc("UTF-8", "ASCII//TRANSLIT"), ours("UTF-8", "ASCII//TRANSLIT"));
    let verdicts: Vec<(bool, bool)> =
        bmp().map(|text| (theirs(&text) == own(&text), theirs(&text) != Some(b"?".to_vec()))).collect();
    let agreement = |chosen: Vec<&(bool, bool)>| (chosen.iter().filter(|verdict| verdict.0).count(), chosen.len());
    // Most of the BMP is `?` to both, so the characters with a real stand-in are counted apart.
    for (agreed, of) in
        [agreement(verdicts.iter().collect()), agreement(verdicts.iter().filter(|verdict| verdict.1).collect())]
    {
        println!("{agreed} of {of} agree");
        assert!(of > 2000 && 100 * agreed >= 99 * of, "{agreed} of {of}");
    }
}
