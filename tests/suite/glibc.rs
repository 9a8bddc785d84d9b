//! The glibc dialect beside this system's glibc, and the tables of both dialects beside their peers.

mod peer;
mod tables;

use crate::support::{command, run, succeed};
use peer::Peer;
use std::ffi::CString;

fn glibc(from: &str, to: &str) -> impl FnMut(&[u8]) -> Option<Vec<u8>> + use<> {
    let mut convert = Peer::glibc().theirs(from, to).unwrap();
    move |input| convert(input).converted()
}

fn ours(from: &str, to: &str) -> impl FnMut(&[u8]) -> Option<Vec<u8>> + use<> {
    let mut convert = Peer::glibc().ours(from, to);
    move |input| convert(input).converted()
}

/// Both libraries transliterate by the thread's locale.
fn use_locale(name: &str) {
    let name = CString::new(name).unwrap();
    // SAFETY: the name is a C string, and the locale is never freed.
    unsafe {
        let locale = libc::newlocale(libc::LC_CTYPE_MASK, name.as_ptr(), std::ptr::null_mut());
        assert!(!locale.is_null(), "{name:?}");
        libc::uselocale(locale);
    }
}

/// Runs the calling test again in a process whose `LOCPATH` is an empty folder. In that process it returns false.
fn is_rerun_elsewhere() -> bool {
    if std::env::var_os("HAS_OWN_LOCALES").is_some() {
        return false;
    }
    let (folder, mut again) = (tempfile::tempdir().unwrap(), command(std::env::current_exe().unwrap()));
    again.args(["--ignored", "--exact", std::thread::current().name().unwrap()]);
    assert!(succeed(again.env("LOCPATH", folder.path()).env("HAS_OWN_LOCALES", "1")).contains(" 1 passed"));
    true
}

/// Compiles the LC_CTYPE of one of Debian's locales into that folder, and uses it.
fn use_compiled_locale(name: &str, charmap: &str) {
    let (plain, modifier) = name.split_at(name.find('@').unwrap_or(name.len()));
    let full_name = format!("{plain}.{charmap}{modifier}");
    let path = format!("{}/{full_name}", std::env::var("LOCPATH").unwrap());
    let whole = std::fs::read_to_string(format!("/usr/share/i18n/locales/{name}")).unwrap();
    let section = &whole[whole.find("\nLC_CTYPE").unwrap()..whole.find("\nEND LC_CTYPE").unwrap()];
    let source = format!("comment_char %\nescape_char /{section}\nEND LC_CTYPE\n");
    // The other categories take most of the time. It warns that they are missing.
    run(command("localedef").args(["--force", "-f", charmap, &path]), source);
    use_locale(&full_name);
}

fn bmp() -> impl Iterator<Item = Vec<u8>> {
    (' '..='\u{FFFF}').map(|c| c.to_string().into_bytes())
}

#[test]
fn transliteration_agrees_with_glibc_on_99_percent_of_the_bmp() {
    use_locale("C.UTF-8");
    let (mut theirs, mut own) = (glibc("UTF-8", "ASCII//TRANSLIT"), ours("UTF-8", "ASCII//TRANSLIT"));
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

#[test]
#[ignore = "needs locales"]
fn transliteration_has_the_stand_ins_of_every_locale() {
    if is_rerun_elsewhere() {
        return;
    }
    // One for each set of rules.
    let latin = "C en_US ti_ER az_AZ sr_RS@latin sv_FI@euro de_AT hr_HR hu_HU lb_LU mn_MN ur_PK ro_RO sr_RS tk_TM tr_TR \
        uk_UA uz_UZ uz_UZ@cyrillic vi_VN wa_BE yi_US eo";
    let cases = latin.split_whitespace().map(|name| (name, ["ASCII", "ISO-8859-1"]));
    for (name, targets) in cases.chain([("ja_JP", ["GB2312", "BIG5"]), ("ko_KR", ["EUC-KR", "ASCII"])]) {
        if name == "C" {
            use_locale(name)
        } else {
            use_compiled_locale(name, "UTF-8")
        }
        for target in targets.map(|charset| format!("{charset}//TRANSLIT")) {
            let (mut theirs, mut own) = (glibc("UTF-8", &target), ours("UTF-8", &target));
            let answers = bmp().filter_map(|text| Some((theirs(&text).filter(|bytes| bytes != b"?")?, text)));
            let compared =
                answers.map(|(bytes, text)| assert_eq!(own(&text), Some(bytes), "{name} {target} {text:02X?}"));
            assert!(compared.count() > 900, "{name} {target}");
        }
    }
}

#[test]
#[ignore = "needs locales"]
fn the_locale_at_open_comes_before_the_common_rules() {
    if is_rerun_elsewhere() {
        return;
    }
    for (name, charmap, text, ascii) in [
        ("de_DE@euro", "ISO-8859-15", "Müller", "Mueller"),
        ("sv_SE", "UTF-8", "Åsa", "AAsa"),
        ("uk_UA", "KOI8-U", "Київ, Захід", "Kyyiv, Zakhid"),
    ] {
        use_compiled_locale(name, charmap);
        let mut opened = ours("UTF-8", "ASCII//TRANSLIT");
        assert_ne!(mojiconv::convert("UTF-8", "ASCII//TRANSLIT//IGNORE", text.as_bytes()).unwrap(), ascii.as_bytes());
        use_locale("C.UTF-8");
        assert_eq!(opened(text.as_bytes()), Some(ascii.into()), "{name}");
        assert_ne!(ours("UTF-8", "ASCII//TRANSLIT")(text.as_bytes()), Some(ascii.into()), "{name}");
    }
    use_locale("POSIX");
    assert_eq!(ours("UTF-8", "ASCII//TRANSLIT")("Привет é".as_bytes()), Some(b"Privet e".into()));
}

#[test]
fn glibc_reads_our_changes_of_set() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (charset, letters) in [
        ("ISO-2022-CN", "謝您的來信这乂 a\n"),
        ("ISO-2022-CN-EXT", "謝您的來信这乂哶 a\n"),
        ("ISO-2022-JP-2", "あ丂한这éα¥ a\n"),
        ("ISO-2022-JP-3", "あ①い俱丂 a\n"),
    ] {
        let (letters, mut write, mut read) =
            (Vec::from_iter(letters.chars()), ours("UTF-8", charset), glibc(charset, "UTF-8"));
        for _ in 0..2000 {
            let text: String = (0..8).filter_map(|_| rng.choice(&letters)).collect();
            let written = write(text.as_bytes()).unwrap();
            assert_eq!(read(&written).as_deref(), Some(text.as_bytes()), "{charset}: {}", written.escape_ascii());
        }
    }
}

#[test]
fn only_the_characters_of_2004_take_its_escape() {
    let mut write = ours("UTF-8", "ISO-2022-JP-3");
    assert_eq!(write("あ①い".as_bytes()).unwrap(), b"\x1b$B$\"\x1b$(O-!$$\x1b(B");
    assert_eq!(write("俱".as_bytes()).unwrap(), b"\x1b$(Q.!\x1b(B");
}
