//! The whole table of every charset that a peer has too, in both directions.

use super::peer::{Answer, Peer};
use mojiconv::{Charset, Dialect, Options, charsets};

#[test]
fn every_table_is_that_of_the_systems_glibc() {
    assert_tables_agree(Peer::glibc(), 240);
}

/// CI installs GNU libiconv 1.18, and sets the variable to its shared library.
#[test]
fn every_table_is_that_of_gnu_libiconv() {
    match std::env::var_os("MOJICONV_GNU_LIBICONV") {
        Some(path) => assert_tables_agree(Peer::gnu(&path), 100),
        None => println!("not compared, since MOJICONV_GNU_LIBICONV is not set"),
    }
}

fn assert_tables_agree(peer: Peer, least_shared: usize) {
    let is_shared = |charset: Charset, name: &str| {
        Charset::for_name(name, Options::new().dialect(peer.dialect)) == Ok(charset)
            && peer.theirs(name, "UTF-8").is_some()
    };
    let shared = charsets().filter_map(|charset| charset.names().find(|name| is_shared(charset, name)));
    // GNU gives RFC 1922's name for the 8-bit form of ISO-IR-165 to the bare set.
    let names = Vec::from_iter(shared.filter(|&name| name != "CN-GB-ISOIR165" && !is_later_edition(peer, name)));
    let compare = |&name: &&str| {
        let (count, mut differences) = compare_writing(peer, name);
        assert!(count >= 30, "{name} has only {count} characters");
        differences.extend(compare_reading(peer, name));
        let first = &differences[..differences.len().min(3)];
        (!first.is_empty()).then(|| format!("{name}, {} in all: {}", differences.len(), first.join("; ")))
    };
    let failures = Vec::from_iter(names.iter().filter_map(compare));
    println!("{} charsets compared", names.len());
    assert!(failures.is_empty() && names.len() >= least_shared, "{}", failures.join("\n"));
}

/// A later glibc than the dialect's has GB18030 of 2022, in which this code is no longer private use.
fn is_later_edition(peer: Peer, name: &str) -> bool {
    let read = |code| peer.theirs(name, "UTF-8").unwrap()(code).converted();
    name == "GB18030"
        && peer.dialect == Dialect::Glibc
        && read(b"\xfe\x51") != peer.ours(name, "UTF-8")(b"\xfe\x51").converted()
        && read(b"\xa6\xd9") == Some("\u{FE10}".into())
}

fn is_unicode(name: &str) -> bool {
    ["UTF", "UCS", "UNICODE", "WCHAR_T", "C99", "JAVA"].iter().any(|start| name.starts_with(start))
}

/// The characters that docs/dialects.md says we write otherwise.
fn is_departure(name: &str, c: char) -> bool {
    match c {
        '\x1b' | '\x0e' | '\x0f' => name.starts_with("ISO-2022"),
        '\u{80}'..='\u{9f}' => name == "ISO-2022-JP-2",
        '~' => name == "HZ",
        '€' => name.starts_with("ISO-2022-CN"),
        // For a tag that it drops, glibc still writes what starts a text.
        '\u{E0000}'..='\u{E007F}' => matches!(name, "ISO-2022-KR" | "UNICODE"),
        _ => false,
    }
}

/// The codes that docs/dialects.md says we read, though the peer does not.
fn is_addition(name: &str, code: &[u8]) -> bool {
    code == b"\x1b$)G\x0eBB" || name == "ISO-2022-JP-MS" && matches!(code, [0x1B, b'$', b'B', 0x2D, 0x70..=0x7C])
}

/// Returns how many characters the peer writes, and the differences.
fn compare_writing(peer: Peer, name: &str) -> (usize, Vec<String>) {
    let skipping = format!("{name}//IGNORE");
    let (mut their_page, mut our_page) = (peer.theirs("UTF-8", &skipping).unwrap(), peer.ours("UTF-8", &skipping));
    let (mut theirs, mut ours) = (peer.theirs("UTF-8", name).unwrap(), peer.ours("UTF-8", name));
    let (mut they_read, mut we_read) = (peer.theirs(name, "UTF-8").unwrap(), peer.ours(name, "UTF-8"));
    // In these, glibc's dialect has glibc's characters but may choose another set for them.
    let has_own_escapes = peer.dialect == Dialect::Glibc && name.starts_with("ISO-2022") && name.len() > 11
        || name.starts_with("ISO-2022-CN");
    let (mut count, mut differences) = (0, Vec::new());
    // Planes 1 and 2 take most of the time, and only a charset with ideographs has any of them.
    let has_ideographs = theirs("一".as_bytes()).converted().is_some();
    let is_astral = |page: &str| page.starts_with(|c| ('\u{10000}'..'\u{30000}').contains(&c));
    for page in pages().iter().filter(|page| has_ideographs || !is_astral(page)) {
        // Most pages have nothing, and one call shows that.
        let is_empty = |answer| matches!(answer, Answer::Converted(bytes) | Answer::Refused(bytes) if bytes.is_empty());
        if is_empty(their_page(page.as_bytes())) && is_empty(our_page(page.as_bytes())) {
            continue;
        }
        // The forms of Unicode have no table, so a sample will do.
        let step = if is_unicode(name) && page.as_str() > "\u{FF}" { 51 } else { 1 };
        for c in page.chars().step_by(step).filter(|&c| !is_departure(name, c)) {
            let text = c.to_string().into_bytes();
            let (wanted, got) = (theirs(&text).converted(), ours(&text).converted());
            let mut read = |bytes: &Option<Vec<u8>>| {
                bytes.as_ref().map(|bytes| (they_read(bytes).converted(), we_read(bytes).converted()))
            };
            let is_same = match read(&wanted) {
                Some((Some(back), our_back)) if has_own_escapes && back == text => {
                    our_back.as_ref() == Some(&text) && read(&got).is_some_and(|(_, back)| back == our_back)
                }
                Some(_) if has_own_escapes => true,
                backs => wanted == got && backs.is_none_or(|(back, our_back)| back == our_back),
            };
            count += usize::from(wanted.is_some());
            if !is_same {
                differences.push(format!("{c:?} is {got:02X?}, not {wanted:02X?}, or reads otherwise"));
            }
        }
    }
    (count, differences)
}

/// The first three planes, and a sample of the others, in pieces of 256 scalars.
fn pages() -> &'static [String] {
    static PAGES: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        let page = |number: u32| String::from_iter((number << 8..(number + 1) << 8).filter_map(char::from_u32));
        (0..0x300).chain([0x300, 0xE00, 0xF00, 0x10FF]).map(page).collect()
    });
    &PAGES
}

/// What puts a stateful charset in each of its two-byte sets.
fn switches(name: &str) -> &'static [&'static [u8]] {
    match name {
        "ISO-2022-JP" => &[b"\x1b$B"],
        "ISO-2022-JP-1" | "ISO-2022-JP-MS" => &[b"\x1b$B", b"\x1b$(D"],
        "ISO-2022-JP-2" => &[b"\x1b$B", b"\x1b$(D", b"\x1b$A", b"\x1b$(C"],
        "ISO-2022-JP-3" => &[b"\x1b$B", b"\x1b$(Q", b"\x1b$(P"],
        "ISO-2022-CN" => &[b"\x1b$)A\x0e", b"\x1b$)G\x0e", b"\x1b$*H\x1bN"],
        "ISO-2022-CN-EXT" => &[
            b"\x1b$)A\x0e",
            b"\x1b$)E\x0e",
            b"\x1b$)G\x0e",
            b"\x1b$*H\x1bN",
            b"\x1b$+I\x1bO",
            b"\x1b$+J\x1bO",
            b"\x1b$+K\x1bO",
            b"\x1b$+L\x1bO",
            b"\x1b$+M\x1bO",
        ],
        "ISO-2022-KR" => &[b"\x1b$)C\x0e"],
        "HZ" => &[b"~{"],
        "IBM930" | "IBM933" | "IBM935" | "IBM937" | "IBM939" | "IBM1364" | "IBM1371" | "IBM1388" | "IBM1390"
        | "IBM1399" => &[b"\x0e"],
        _ => &[],
    }
}

/// Reads every code, which also finds those that no character is written as.
fn compare_reading(peer: Peer, name: &str) -> Vec<String> {
    let (mut theirs, mut ours) = (peer.theirs(name, "UTF-8").unwrap(), peer.ours(name, "UTF-8"));
    let mut differences = Vec::new();
    // Returns whether the code goes on.
    let mut compare = |code: &[u8]| {
        let (wanted, got) = (theirs(code), ours(code));
        // A peer may ask for more bytes before it looks at those that it has.
        let goes_on = got == Answer::Incomplete || code.len() == 1 && wanted == Answer::Incomplete;
        let (wanted, got) = (wanted.converted(), got.converted());
        if wanted != got && !(wanted.is_none() && is_addition(name, code)) {
            differences.push(format!("{code:02X?} reads as {got:02X?}, not {wanted:02X?}"));
        }
        goes_on
    };
    let cells = if name.starts_with("IBM") { 0x40..=0xFE } else { 0x21..=0x7E };
    for (switch, row) in switches(name).iter().flat_map(|switch| cells.clone().map(move |row| (switch, row))) {
        cells.clone().for_each(|cell| _ = compare(&[switch, &[row, cell][..]].concat()));
    }
    let mut starts = Vec::from_iter((switches(name).is_empty() && !is_unicode(name)).then(Vec::new));
    while let Some(start) = starts.pop() {
        let next = match start[..] {
            // GB 18030's codes beyond the BMP follow a formula, and writing has covered them.
            [0x85..=0xFF, b'0'..=b'9'] => continue,
            [_, b'0'..=b'9', _] => b'0'..=b'9',
            _ => 0..=0xFF,
        };
        starts.extend(next.map(|byte| [&start[..], &[byte]].concat()).filter(|code| compare(code)));
    }
    differences
}
