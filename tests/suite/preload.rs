//! Unmodified programs, under `LD_PRELOAD`.

use crate::support::{RELEASE, c_compiler, command, preloaded, run, shell, succeed};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
#[ignore = "needs mutt"]
fn mutt_sends_iso_2022_jp_1() {
    let folder = tempfile::tempdir().unwrap();
    let sendmail = folder.path().join("sendmail");
    fs::write(&sendmail, "#!/bin/sh\ncat > sent\n").unwrap();
    fs::set_permissions(&sendmail, fs::Permissions::from_mode(0o755)).unwrap();
    let settings = format!("set charset=utf-8 copy=no send_charset=iso-2022-jp-1 sendmail={}", sendmail.display());
    fs::write(folder.path().join("muttrc"), settings).unwrap();
    let send = |mut mutt: Command| {
        mutt.current_dir(folder.path()).env("HOME", folder.path()).env("EMAIL", "sender@example.org");
        run(mutt.args(["-n", "-F", "muttrc", "-s", "丂", "list@example.org"]), "あ丂\n")
    };
    send(preloaded("mutt")).bytes();
    let mail = fs::read(folder.path().join("sent")).unwrap();
    assert!(
        contains(&mail, b"charset=iso-2022-jp-1") && contains(&mail, b"\n\n\x1b$B$\"\x1b$(D0!\x1b(B\n"),
        "{}",
        mail.escape_ascii()
    );
    assert!(contains(&mail, b"Subject: =?iso-2022-jp-1?B?GyQoRDAhGyhC?="), "{}", mail.escape_ascii());
    assert!(send(command("mutt")).errors.contains("Invalid value for option send_charset"), "glibc lacks the charset");
}

#[test]
#[ignore = "needs mutt and script"]
fn mutt_shows_windows_characters_only_when_lenient() {
    let folder = tempfile::tempdir().unwrap();
    let mailbox = b"From sender@example.org Mon Jan  5 10:00:00 2026\nFrom: sender@example.org\nSubject: s\n\
        Content-Type: text/plain; charset=iso-2022-jp\n\n\x1b$B-!\x1b(B end\n";
    fs::write(folder.path().join("mailbox"), mailbox).unwrap();
    fs::write(
        folder.path().join("muttrc"),
        "set charset=utf-8 folder=. pager=cat prompt_after=no\npush <display-message><exit>\n",
    )
    .unwrap();
    let screen = |lenient| {
        // mutt draws only on a terminal, which `script` gives it.
        let mut script = preloaded("timeout");
        script.args(["60", "script", "-qec", "stty rows 24 cols 80; mutt -n -R -F muttrc -f mailbox", "/dev/null"]);
        succeed(
            script
                .current_dir(folder.path())
                .env("HOME", folder.path())
                .env("TERM", "vt100")
                .env("MOJICONV_LENIENT", lenient),
        )
    };
    assert!(screen("1").contains("① end"));
    let strict = screen("0");
    assert!(strict.contains(" end") && !strict.contains('①'));
}

#[test]
#[ignore = "needs git"]
fn git_log_writes_iso_2022_jp_1() {
    let folder = tempfile::tempdir().unwrap();
    let commit = "git init -q . && git -c user.name=a -c user.email=a@example.org -c commit.gpgsign=false commit -q --allow-empty -m 丂";
    succeed(&mut shell(commit, folder.path()));
    let log =
        run(preloaded("git").current_dir(folder.path()).args(["log", "--encoding=ISO-2022-JP-1", "--format=%B"]), "");
    assert_eq!(log.bytes(), b"\x1b$(D0!\x1b(B\n\n");
}

#[test]
#[ignore = "needs msgconv"]
fn msgconv_converts_a_catalogue() {
    let catalogue =
        "msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=UTF-8\\n\"\n\nmsgid \"Japan\"\nmsgstr \"日本\"\n";
    let ran = run(preloaded("msgconv").args(["-t", "EUC-JP", "-"]).env("MOJICONV_DEBUG", "1"), catalogue);
    assert!(ran.errors.contains("mojiconv: iconv_open(\"EUC-JP\", \"UTF-8\"): UTF-8 to EUC-JP"), "{}", ran.errors);
    assert!(contains(&ran.bytes(), b"msgstr \"\xc6\xfc\xcb\xdc\""));
}

#[test]
fn glibcs_iconv_program_keeps_its_own_descriptor() {
    let ran = run(preloaded("/usr/bin/iconv").args(["-f", "UTF-8", "-t", "ISO-2022-JP"]), "日本\n");
    assert_eq!(ran.bytes(), b"\x1b$BF|K\\\x1b(B\n");
}

/// Prints whether a Windows character converts.
const PROBE: &str = r#"
#include <iconv.h>
#include <stdio.h>
int main(void) {
    char text[] = "\033$B-!", *from = text, output[8], *to = output;
    size_t from_left = 5, to_left = 8;
    iconv_open("UTF-8", "NO-SUCH");
    return puts(iconv(iconv_open("UTF-8", "ISO-2022-JP"), &from, &from_left, &to, &to_left) ? "strict" : "lenient") < 0;
}
"#;

#[test]
fn exec_sets_the_preload_and_debug_shows_it() {
    let folder = tempfile::tempdir().unwrap();
    run(c_compiler().args(["-xc", "-", "-o"]).arg(folder.path().join("probe")), PROBE).bytes();
    assert_eq!(succeed(&mut shell("$MOJICONV exec --lenient -- ./probe", folder.path())), "lenient\n");
    let ran = run(&mut shell("MOJICONV_DEBUG=1 $MOJICONV exec -- ./probe", folder.path()), "");
    let log = "mojiconv: iconv_open(\"UTF-8\", \"NO-SUCH\"): unknown charset \"NO-SUCH\"\n\
        mojiconv: iconv_open(\"UTF-8\", \"ISO-2022-JP\"): ISO-2022-JP to UTF-8\n\
        mojiconv: ISO-2022-JP to UTF-8: byte 3: JIS X 0208 row 13 is a Windows extension; try --lenient (or //LENIENT)\n";
    assert_eq!((ran.errors.as_str(), ran.output.as_slice()), (log, &b"strict\n"[..]));
    assert_eq!(run(&mut shell("$MOJICONV exec -- ./absent", folder.path()), "").code, Some(127));
}

#[test]
#[ignore = "needs root, or a second group"]
fn a_privileged_process_ignores_the_environment() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let mut compiler = c_compiler();
    compiler.args(["-xc", "-", "-xnone"]).arg(RELEASE.join("libmojiconv.a")).arg("-o").arg(folder.path().join("probe"));
    run(&mut compiler, PROBE).bytes();
    let script = "export MOJICONV_LENIENT=1; ./probe
        chgrp $({ id -G | tr ' ' '\\n'; echo 1; } | grep -vx $(id -g) | head -n 1) probe && chmod g+s probe && ./probe";
    assert_eq!(succeed(&mut shell(script, folder.path())), "lenient\nstrict\n");
}
