//! The command's `-f` and `-t` with charmap files.

use crate::support::{Ran, encode, mojiconv, run, shell};
use std::fs;

const DEBIAN: &str = "/usr/share/i18n/charmaps";

/// Runs the command in a folder that has these two charmaps.
fn with(one: &str, two: &str, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("one"), one).unwrap();
    fs::write(folder.path().join("two"), two).unwrap();
    run(&mut shell(&format!("$MOJICONV {arguments}"), folder.path()), input)
}

const TINY: &str = "<code_set_name> TINY\n# POSIX's three kinds of constant\nCHARMAP\n<newline> \\x0a\n<A> \\d001\n\
    <question-mark> \\077\n<U3042>..<U3044> \\x80\\xfe\n<U304B> \\x02\n<U304B><U309A> \\x02\\x03\nEND CHARMAP\nWIDTH\n";

#[test]
fn a_charmap_converts_to_and_from_a_charset_by_longest_match() {
    let (code, text) = (b"\x01\x80\xfe\x81\x00\x02\x03\x02\n\x02".repeat(30_000), "Aあいか゚か\nか".repeat(30_000));
    assert!(with(TINY, "", "-f ./one", &code).text() == text);
    assert!(with(TINY, "", "-t ./one", &text).bytes() == code);
    assert_eq!(with(TINY, "", "-f ./one -t ISO-2022-JP", b"\x80\xfe").bytes(), b"\x1b$B$\"\x1b(B");
    assert_eq!(with(TINY, "", "-f ISO-2022-JP -t ./one", b"\x1b$B$\"\x1b(BA").bytes(), b"\x80\xfe\x01");
}

#[test]
fn two_charmaps_meet_by_their_symbolic_names() {
    let (one, two) =
        ("<j08>...<j10> \\x01\n<star> \\x04\n<etoile> \\x04\n", "<etoile> \\x2a\n<j10> \\x78\n<j09> \\x79\n");
    assert_eq!(with(one, two, "-f ./one -t ./two", b"\x02\x03\x04").text(), "yx*");
    assert!(with(one, two, "-f ./one -t ./two", b"\x01").errors.ends_with("byte 0 (01): <j08> is not in ./two\n"));
    assert!(with(one, two, "-f ./one -t UTF-8", b"\x01").errors.ends_with("<j08> is not in UTF-8\n"));
}

#[test]
fn bad_text_is_located_skipped_or_substituted() {
    let ran = with(TINY, "", "-f EUC-JP -t ./one", b"A\n\xb0\xa1A");
    assert_eq!((ran.code, &ran.output[..]), (Some(1), &b"\x01\n"[..]));
    assert_eq!(ran.errors, "mojiconv: (stdin): line 2, byte 2 (B0 A1): U+4E9C is not in ./one\n");
    assert!(with(TINY, "", "-f ./one", b"\x01\x09").errors.ends_with("byte 1 (09): ./one has no such character\n"));
    assert!(with(TINY, "", "-f ./one", b"\x01\x80").errors.contains("byte 1 (80): the text ends inside"));
    assert!(with(TINY, "", "-t ./one", b"A\xffA").errors.contains("byte 1 (FF): this is not valid UTF-8"));
    assert_eq!(with(TINY, "", "-c -f ./one -t ascii", b"\x09\x80\x01\x02").text(), "A");
    assert_eq!(with(TINY, "", "-f ./one --byte-subst=%x", b"\x09\x01\x80").text(), "9A80");
    assert_eq!(with(TINY, "", "-t ./one --unicode-subst=?", "\u{FEFF}亜A").bytes(), b"?\x01");
    assert_eq!(with(TINY, "", "-t ./one//TRANSLIT//IGNORE", "Ａz").bytes(), b"\x01");
}

#[test]
fn a_bad_charmap_is_refused_with_its_line() {
    let long = format!("<a{0}1>...<a{0}2> \\x01\n", "0".repeat(65_536));
    for (charmap, message) in [
        (&long[..], "line 1 of this charmap has a name of more than 64 bytes"),
        ("", "this charmap has no characters"),
        ("Dear reader,\n", "line 1 of this charmap does not start with a name"),
        ("CHARMAP\n<A> \\x100\n", "line 2 of this charmap has no valid code"),
        ("<a2>...<a1> \\x01\n", "line 1 of this charmap has a range that runs backwards"),
        ("<a0>...<a4000000000> \\x01\n", "line 1 of this charmap has a range that runs out of codes"),
    ] {
        let ran = with(charmap, "", "-f ./one", "");
        assert!(ran.code == Some(1) && ran.errors.contains(&format!("./one: {message}")), "{}", ran.errors);
    }
    assert_eq!(mojiconv("-f ./absent", "").errors, "mojiconv: ./absent: No such file or directory\n");
    assert!(with(TINY, "", "-f one", "").errors.contains("unknown charset"));
    assert!(with(TINY, "", "--check -f ./one", "").errors.contains("the mail tools take no charmap"));
    assert_eq!(mojiconv("-f ISO-10646/UTF8/ -t ascii//IGNORE", "aé").text(), "a");
}

#[test]
#[ignore = "needs the charmaps of Debian's locales"]
fn every_charmap_of_debian_opens() {
    let paths: Vec<_> = fs::read_dir(DEBIAN).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 200);
    for path in paths {
        assert_eq!(mojiconv(&format!("-f {}", path.display()), "").text(), "");
    }
}

#[test]
#[ignore = "needs the charmaps of Debian's locales"]
fn debians_charmaps_agree_with_the_charsets() {
    for (name, text) in [
        ("KOI8-R", "Привет\n"),
        ("EUC-JP", "会議ｱ丂\n"),
        ("GB18030", "会议𠀃𠀄\n"),
        ("UTF-8", "㐀한\u{2B85F}\n"),
        ("IBM037", "Hello\n"),
        ("EBCDIC-PT", "Hello"),
        ("MAC-CENTRALEUROPE", "Łódź"),
        ("ISO_6937", "été"),
    ] {
        assert_eq!(mojiconv(&format!("-f {DEBIAN}/{name}.gz"), encode(name, text)).text(), text, "{name}");
        assert_eq!(mojiconv(&format!("-t {DEBIAN}/{name}.gz"), text).bytes(), encode(name, text), "{name}");
    }
    let katakana = format!("{DEBIAN}/JIS_C6220-1969-JP.gz");
    assert_eq!(mojiconv(&format!("-f {katakana}"), "1&").text(), "アヲ");
    assert_eq!(mojiconv(&format!("-t {katakana}"), "~").code, Some(1));
    assert_eq!(mojiconv(&format!("-f {katakana} -t {DEBIAN}/ISO_10646.gz"), "1").bytes(), b"\x30\xa2");
}

#[test]
fn a_letter_is_composed_if_the_target_lacks_its_mark() {
    let (whole, parts) = ("<U0065> \\x01\n<U00E9> \\x02\n", "<U0065> \\x01\n<U00E9> \\x02\n<U0301> \\x03\n");
    assert!(with(whole, "", "-t ./one//TRANSLIT", "e\u{301}e".repeat(50_000)).bytes() == b"\x02\x01".repeat(50_000));
    assert_eq!(with(parts, "", "-t ./one", "e\u{301}").bytes(), b"\x01\x03");
    assert_eq!(with(parts, "", "-f ./one -t latin1//TRANSLIT", b"\x01\x03\x01").bytes(), b"\xe9e");
}
