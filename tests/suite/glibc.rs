//! The glibc dialect, beside this system's glibc.

use crate::prose::dialects;
use crate::support::{command, run, succeed};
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
    use_locale("C.UTF-8");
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
            let (theirs, mut own) = (glibc("UTF-8", &target), ours("UTF-8", &target));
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
        let (letters, mut write, read) =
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
