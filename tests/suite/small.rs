//! Builds with only some groups of charsets: their sizes, and that they convert as the full build does.
//!
//! `SMALL_BUILDS="korean ibm,other"` tries other lists than the two that have limits.

use crate::prose::{convert_all, dialects};
use crate::support::{ROOT, command, run, succeed, target};
use libloading::{Library, Symbol};
use mojiconv::{Dialect, Options, charsets};
use std::ffi::{CString, c_char};
use std::io::Error;
use std::ptr::null_mut;

type Open = unsafe extern "C" fn(*const c_char, *const c_char) -> isize;
type Iconv = unsafe extern "C" fn(isize, *mut *const u8, *mut usize, *mut *mut u8, *mut usize) -> isize;
type Close = unsafe extern "C" fn(isize) -> i32;

/// Converts with a shared library. It returns `None` if that does not know a name.
fn convert(library: &Library, from: &str, to: &str, options: Options, input: &[u8]) -> Option<Vec<u8>> {
    let (from, to) = (CString::new(from).unwrap(), CString::new(to).unwrap());
    let mut output = vec![0; 16 * input.len() + 64];
    let (mut next, mut left, mut end, mut room) = (input.as_ptr(), input.len(), output.as_mut_ptr(), output.len());
    // SAFETY: these are the types of the functions, and each buffer has its length.
    unsafe {
        let name = if options.dialect == Dialect::Gnu { "libiconv_open" } else { "iconv_open" };
        let open: Symbol<Open> = library.get(name.as_bytes()).unwrap();
        let (iconv, close): (Symbol<Iconv>, Symbol<Close>) =
            (library.get(b"libiconv").unwrap(), library.get(b"libiconv_close").unwrap());
        let cd = open(to.as_ptr(), from.as_ptr());
        if cd == -1 {
            assert_eq!(Error::last_os_error().raw_os_error(), Some(libc::EINVAL));
            return None;
        }
        iconv(cd, &mut next, &mut left, &mut end, &mut room);
        iconv(cd, null_mut(), null_mut(), &mut end, &mut room);
        close(cd);
    }
    output.truncate(output.len() - room);
    Some(output)
}

/// Returns the names of the charsets that the library has.
fn compare_with_the_full_build(library: &Library) -> Vec<&'static str> {
    let has = |name: &&str| convert(library, name, "UTF-8", Options::default(), b"").is_some();
    let names: Vec<&str> = charsets().map(|charset| charset.name()).filter(has).collect();
    let text: String = ('\0'..='\u{2FFFF}').chain("か゚Ê\u{304}".chars()).collect();
    let pairs: Vec<u8> = (0x8000..=0xFFFFu16).flat_map(|code| [(code >> 8) as u8, code as u8, b'\n']).collect();
    for options in dialects() {
        let written = |name: &str| convert_all("UTF-8", &format!("{name}//IGNORE"), options, text.as_bytes());
        let check = |from: &str, to: &str, input: &[u8]| {
            let full = convert_all(from, to, options, input);
            assert!(convert(library, from, to, options, input) == Some(full), "{from} to {to}, {options:?}");
        };
        // Lenient reading of ISO 2022 takes the sets of its kin.
        let escapes = ["ISO-2022-JP-2", "ISO-2022-JP-3", "CP50221", "ISO-2022-CN-EXT"].map(written).concat();
        for &name in &names {
            let input = [&written(name)[..], if name.contains("022") { &escapes[..] } else { &pairs }].concat();
            check("UTF-8", &format!("{name}//TRANSLIT//IGNORE"), text.as_bytes());
            check(name, "UTF-8//IGNORE", &input);
            check(&format!("{name}//LENIENT"), "UTF-8//IGNORE", &input);
        }
        if names.contains(&"BIG5") {
            for big5 in ["BIG5", "BIG5; charset-extension=ETen", "BIG5-HKSCS; charset-edition=1999"] {
                check(big5, "ISO-2022-CN-EXT//IGNORE", &pairs);
                check("ISO-2022-CN-EXT", &format!("{big5}//IGNORE"), &escapes);
            }
        }
    }
    names
}

#[test]
#[ignore = "builds the library twice"]
fn a_small_build_keeps_its_limit_and_converts_as_the_full_one_does() {
    for list in std::env::var("SMALL_BUILDS").unwrap_or("japanese mail".into()).split_whitespace() {
        let mut sizes = command(format!("{ROOT}/tools/sizes"));
        let report = succeed(sizes.arg(list).env("CARGO_TARGET_DIR", target()).env_remove("MAKEFLAGS"));
        print!("{report}");
        let size: usize = report.split(' ').nth(1).unwrap().parse().unwrap();
        // A library with the path of one that was loaded before might be taken for it.
        let copy = tempfile::NamedTempFile::new_in(target()).unwrap();
        std::fs::copy(target().join("small/release/libmojiconv.so"), &copy).unwrap();
        // SAFETY: it is ours, and runs nothing when loaded.
        let library = unsafe { Library::new(copy.path()) }.unwrap();
        let names = compare_with_the_full_build(&library);
        let (limit, present, absent) = match list {
            "japanese" => (1 << 20, "ISO-2022-JP-2 SHIFT_JIS EUC-JP CP932 EUC-JISX0213", "EUC-KR BIG5 KOI8-R IBM930"),
            "mail" => (2 << 20, "ISO-2022-JP-1 ISO-2022-CN-EXT CN-GB-12345 GB18030 CP1258 MACROMAN", "EUC-TW IBM-037"),
            _ => (5 << 20, "", ""),
        };
        assert!(size <= limit, "{report}");
        for name in
            ["US-ASCII", "ISO-8859-1", "UTF-16", "UTF-7", "UTF-8-MAC"].into_iter().chain(present.split_whitespace())
        {
            assert!(names.contains(&name), "{list} lacks {name}");
        }
        assert!(!absent.split_whitespace().any(|name| names.contains(&name)), "{list} has one of {absent}");
    }
}

#[test]
#[ignore = "builds the command again"]
fn the_command_names_the_group_that_has_a_charset() {
    let cargo = |list: &str, arguments: &str| {
        let mut cargo = command(env!("CARGO"));
        cargo.current_dir(ROOT).env("CARGO_TARGET_DIR", target().join("small")).env("MOJICONV_CHARSETS", list);
        cargo.args([
            "run",
            "--quiet",
            "--config=profile.dev.debug=false",
            "--config=profile.dev.package.mojiconv.opt-level=0",
        ]);
        run(cargo.args(["--bin", "mojiconv", "--"]).args(arguments.split(' ')), b"\xb0\xa1")
    };
    assert!(cargo("klingon", "-l").errors.contains("is no group of charsets"));
    assert_eq!(cargo("korean", "-f ks_c_5601-1987//LENIENT -t UTF-8").text(), "가");
    for (arguments, group) in
        [("-f big5", "chinese"), ("-t sjis//TRANSLIT", "japanese"), ("-f CP037", "ibm"), ("-f TIS-620", "other")]
    {
        let ran = cargo("korean", arguments);
        assert!(ran.code != Some(0) && ran.errors.contains(group), "{}", ran.errors);
    }
    assert_eq!(mojiconv::missing_group("BIG5"), None);
}
