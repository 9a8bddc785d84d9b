//! The command's options and messages.

mod mail;

use crate::support::{RELEASE, ROOT, command, encode, mojiconv, run, shell};

#[test]
fn it_takes_the_options_of_both_iconv_programs() {
    for arguments in
        ["-f latin1 -t utf-8", "-flatin1", "--from-code=latin1 --to-code utf8 -", "--from=ascii --from latin1 -cs"]
    {
        assert_eq!(mojiconv(arguments, b"caf\xe9").text(), "café", "{arguments}");
    }
    assert_eq!(mojiconv("-t UTF-16 --dialect glibc", "a").bytes(), [0xFEFF, 0x61].map(u16::to_ne_bytes).as_flattened());
    assert_eq!(mojiconv("--verbose", "").errors, "(stdin):\n");
    assert!(mojiconv("-l", "").text().contains("\nISO-2022-JP CSISO2022JP "));
    assert_eq!(mojiconv("--version", "").text(), format!("mojiconv {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(run(command(RELEASE.join("mojiconv")).env("LC_ALL", "C"), "é").code, Some(1), "the C locale is ASCII");
}

#[test]
fn bad_input_is_located_after_what_came_before_is_written() {
    let ran = mojiconv("-t ISO-2022-JP", "a\r\n亜한b");
    assert_eq!((ran.code, &ran.output[..]), (Some(1), &b"a\r\n\x1b$B0!\x1b(B"[..]));
    assert_eq!(ran.errors, "mojiconv: (stdin): line 2, byte 6 (ED 95 9C): U+D55C needs ISO-2022-JP-2\n");
    let far = [&"上\n".repeat(100_000).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()[..], b"\0\xdc"]
        .concat();
    assert!(mojiconv("-f UTF-16LE", far).errors.contains("line 100001, byte 400000 (00 DC)"));
    assert!(mojiconv("", b"a\xe3\x81").errors.contains("byte 1 (E3 81): the text ends inside a character of UTF-8"));
    let silent = mojiconv("-s", b"\xff");
    assert_eq!((silent.code, silent.errors.as_str()), (Some(1), ""));
}

#[test]
fn omitting_succeeds_as_it_does_in_glibcs_program() {
    assert_eq!(mojiconv("-c -t ascii --dialect glibc", b"a\xff\xc3\xa9b").text(), "ab");
    assert_eq!(mojiconv("-t ascii//IGNORE --dialect glibc", "aéb").code, Some(1));
    assert_eq!(mojiconv("-t ascii//TRANSLIT//IGNORE --dialect glibc", b"\xff\xc3\xa9").text(), "e");
    assert_eq!(mojiconv("-t ascii//TRANSLIT//IGNORE --dialect glibc", b"\xffe").code, Some(1));
    assert_eq!(mojiconv("-t ascii//IGNORE", "aéb").text(), "ab");
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    assert!(mojiconv("-t iso2022-jp-1//IGNORE", "").errors.contains("did you mean ISO-2022-JP-1?"));
    assert!(mojiconv("-f shiftjsi", "").errors.contains("did you mean SHIFT_JIS?"));
}

#[test]
fn only_a_leading_byte_order_mark_is_dropped_and_only_if_it_must_be() {
    for arguments in ["-t ISO-2022-JP", "-t ISO-2022-JP --wrap 9", "-t ISO-2022-JP --encode-header"] {
        assert_eq!(mojiconv(arguments, "\u{FEFF}a").text(), "a", "{arguments}");
        assert_eq!(mojiconv(arguments, "a\u{FEFF}").code, Some(1), "{arguments}");
        assert_eq!(mojiconv(arguments, "").text(), "");
    }
    assert_eq!(mojiconv("--best-label -t ISO-2022-JP", "\u{FEFF}a").text(), "US-ASCII\n");
    assert_eq!(mojiconv("-t UTF-8", "\u{FEFF}a").text(), "\u{FEFF}a");
}

#[test]
fn substitutions_are_formatted_as_printf_would() {
    assert_eq!(
        mojiconv("-t ascii --unicode-subst=<U+%04X> --byte-subst=%%%#o", b"\xc3\xa9\xe3\x81.").text(),
        "<U+00E9>%0343%0201."
    );
    assert_eq!(mojiconv("-t ascii --unicode-subst=[%-5ld]", "é").text(), "[233  ]");
    assert_eq!(mojiconv("-f wchar_t -t ascii --widechar-subst=%#.3x", 0xE9u32.to_ne_bytes()).text(), "0x0e9");
    assert_eq!(mojiconv("-t ISO-2022-JP --unicode-subst=〓", "a한").bytes(), b"a\x1b$B\".\x1b(B");
    assert_eq!(mojiconv("-f CP1258 -t ascii --unicode-subst=?", b"\xea").text(), "?");
    for format in ["%s", "%n", "%x%x", "%*d", "%99999d", "%"] {
        assert_eq!(mojiconv(&format!("--unicode-subst={format}"), "").code, Some(2), "{format}");
    }
}

#[test]
fn a_substitution_may_start_with_a_hyphen() {
    assert_eq!(mojiconv("-t ascii --unicode-subst -%x- --byte-subst --%x", b"\xc3\xa9\xff").text(), "-e9---ff");
    assert_eq!(mojiconv("-f wchar_t -t ascii --widechar-subst -%x", 0xE9u32.to_ne_bytes()).text(), "-e9");
}

#[test]
fn a_character_that_the_end_cuts_is_substituted() {
    assert_eq!(mojiconv("--byte-subst <%x>", b"a\xe3\x81").text(), "a<e3><81>");
    assert_eq!(mojiconv("-f ISO-2022-JP --byte-subst \u{FFFD}", b"\x1b$B0!0").text(), "亜\u{FFFD}");
    assert_eq!(mojiconv("-f SJIS -t UTF-16 --byte-subst ?", b"a\x82").bytes(), b"\xfe\xff\0a\0?");
    assert_eq!(mojiconv("-f UTF-16 -t UTF-16 --byte-subst ?", b"a").bytes(), b"\xfe\xff\0?");
    assert_eq!(mojiconv("-t ISO-2022-JP --byte-subst ?", b"\xe4\xba\x9c\xe4").bytes(), b"\x1b$B0!\x1b(B?");
    assert_eq!(mojiconv("-t ascii --byte-subst é", b"\xe4").code, Some(1));
}

#[test]
fn a_variable_swaps_the_newlines_of_ebcdic_and_of_nothing_else() {
    let with = |value: &str, arguments: &str, input: &[u8]| {
        let mut command = command(RELEASE.join("mojiconv"));
        run(command.env("ICONV_EBCDIC_ZOS_UNIX", value).args(arguments.split(' ')), input).bytes()
    };
    assert_eq!(with("1", "-f UTF-8 -t IBM1047//TRANSLIT", b"%\n"), b"\x6c\x15");
    assert_eq!(with("1", "-f IBM037 -t latin1", b"\x6c\x15\x25"), b"%\n\x85");
    assert_eq!(with("1", "-t IBM1047/ZOS_UNIX", b"\n"), b"\x15");
    assert_eq!(with("", "-t IBM1047", b"\n"), b"\x25");
}

#[test]
fn the_mail_tools_set_the_exit_status() {
    let ran = mojiconv("--check -f ISO-2022-JP", b"\xa4");
    assert_eq!((ran.code, &ran.output[..]), (Some(1), &b"(stdin):1:1: an 8-bit byte (RFC 1468, Formal Syntax)\n"[..]));
    assert_eq!(mojiconv("--check -f ISO-2022-JP", "ok\r\n").text(), "");
    let ran = mojiconv("--best-label -t ISO-2022-CN", "\n😀");
    assert!(ran.code == Some(1) && ran.errors.contains("line 2, byte 1 (F0 9F 98 80): U+1F600"));
    assert!(
        !mojiconv("--explain", "\x1b[2J\u{9b}\u{202e}")
            .text()
            .replace('\n', "")
            .contains(|c: char| !c.is_ascii() || c.is_control())
    );
}

#[test]
fn header_lines_are_split_into_fields() {
    let encoded = mojiconv("--encode-header -t latin1", "Subject: é\r\n à\r\nTo: é <a@b>").text();
    assert_eq!(encoded, "Subject: =?ISO-8859-1?Q?=E9_=E0?=\r\nTo: =?ISO-8859-1?Q?=E9?= <a@b>");
    assert_eq!(mojiconv("--decode-header", encoded).text(), "Subject: é à\r\nTo: é <a@b>");
    assert_eq!(mojiconv("--decode-header --lenient", "=?ISO-2022-JP?B?GyRCLSEbKEI=?=\n").text(), "①\n");
    let long = format!("A: b\nSubject:{}", " long\n".repeat(200_000));
    assert_eq!(
        mojiconv("--decode-header", long).errors,
        "mojiconv: (stdin): line 2: the header is longer than 1 MiB\n"
    );
}

#[test]
fn the_man_page_and_the_completions_have_every_option() {
    let page = std::fs::read_to_string(format!("{ROOT}/man/mojiconv.1")).unwrap().replace("\\-", "-");
    let (help, bash) = (mojiconv("--help", "").text(), mojiconv("--completions bash", "").text());
    let options: Vec<&str> =
        help.split_whitespace().filter(|word| word.starts_with("--")).map(|word| word.trim_end_matches(',')).collect();
    assert!(options.len() > 15 && bash.contains("ISO-2022-JP-1"));
    for option in options {
        assert!(page.contains(option) && bash.contains(option), "{option}");
    }
}

#[test]
fn an_error_that_covers_no_bytes_is_still_an_error() {
    for arguments in ["-f UTF-7", "-f UTF-7 --byte-subst=?", "-f UTF-7 --unicode-subst=?"] {
        assert_eq!(mojiconv(arguments, "+Jjp!").code, Some(1), "{arguments}");
    }
}

#[test]
fn a_substitution_may_be_ten_thousand_wide() {
    let folder = tempfile::tempdir().unwrap();
    let script = "ln -s $MOJICONV iconv; ./iconv -f ascii -t latin1 '--byte-subst=<%010000x>'";
    assert!(run(&mut shell(script, folder.path()), b"a\xe4b").text() == format!("a<{}e4>b", "0".repeat(9998)));
}

#[test]
fn no_message_passes_a_control_in_a_name_to_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let places = ["$n", "-o $n/f", "-f $n", "-t ./$n", "--$n", "--dialect $n", "--in-place $n", "--mail --assume $n"];
    for arguments in places.into_iter().chain(["exec --library $n true", "exec --library $MOJICONV $n"]) {
        let script = format!("n=$(printf 'a\\033]0;\\007\\r\\302\\233\\342\\200\\256'); $MOJICONV {arguments}");
        let errors = run(&mut shell(&script, folder.path()), "").errors;
        assert!(!errors.is_empty() && errors.chars().all(|c| matches!(c, '\n' | ' '..='~')), "{errors:?}");
    }
}

#[test]
fn a_released_abbreviation_still_names_its_option() {
    // The shortest form of each released option. What is longer must work too.
    let shortest = "f|rom-code=utf8 t|o-code=utf8 o|utput=- dis|card s|ilent le|nient g|uess det|ect dia|lect=gnu \
        verb|ose li|st com|pletions=bash bi|nary hel|p us|age un|icode-subst=? by|te-subst=? wi|dechar-subst=? m|ail \
        ch|eck ex|plain be|st-label wr|ap=9 en|code-header de|code-header vers|ion";
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(RELEASE.join("mojiconv"), folder.path().join("iconv")).unwrap();
    for program in [RELEASE.join("mojiconv"), folder.path().join("iconv")] {
        for (start, rest) in shortest.split(' ').filter_map(|option| option.split_once('|')) {
            let (rest, value) = rest.split_at(rest.find('=').unwrap_or(rest.len()));
            let with =
                |length| run(command(&program).arg(format!("--{start}{}{value}", &rest[..length])), "A: b\n").text();
            assert!(with(0) == with(rest.len()) && with(1) == with(0), "{start}");
        }
    }
}

#[test]
fn decomposed_text_is_composed_wherever_a_block_ends() {
    let (decomposed, composed) = ("テ\u{3099}ータa".repeat(30_000), "データa".repeat(30_000));
    for arguments in ["-t ISO-2022-JP", "-t ISO-2022-JP//TRANSLIT", "--guess -t ISO-2022-JP"] {
        assert!(mojiconv(arguments, &decomposed).bytes() == encode("ISO-2022-JP", &composed), "{arguments}");
    }
    assert_eq!(mojiconv("--repair -t latin1", "cafe\u{301}").bytes(), b"caf\xe9");
    assert_eq!(mojiconv("-t UTF-8", "e\u{301}").text(), "e\u{301}");
}

#[test]
fn a_line_from_a_pipe_is_passed_on_at_once() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in ["-t latin1", "-t ISO-2022-JP", "--repair"] {
        let script = format!(
            "rm -f in out; mkfifo in out; $MOJICONV {arguments} < in > out & exec 3> in 4< out; echo a >&3; timeout 20 head -n 1 <&4"
        );
        assert_eq!(run(&mut shell(&script, folder.path()), "").text(), "a\n", "{arguments}");
    }
}

#[test]
fn a_flags_tags_are_substituted() {
    let flag = "\u{1F3F4}\u{E0067}\u{E007F}";
    assert_eq!(mojiconv("-t ascii --unicode-subst=<%X>", flag).text(), "<1F3F4><E0067><E007F>");
}

#[test]
fn a_note_of_the_check_leaves_the_status_alone() {
    assert!(mojiconv("--check -f ISO-2022-JP-1", "\x1b$@0!\x1b(B\n").text().starts_with("(stdin):1:1: note: "));
}
