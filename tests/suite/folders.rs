//! `--in-place`, on files and on folders.

use crate::support::{Ran, encode, run, shell};
use std::fs;
use tempfile::TempDir;

const LETTER: &str = "お世話になっております。次の会議は月曜日の十時からです。資料をご確認ください。\n";
const OLD_MAIL: &str = "From: a@example.org\nSubject: =?ISO-8859-1?Q?caf=E9?=\n\nHello\n";
const NEW_MAIL: &str = "From: a@example.org\nSubject: café\n\nHello\n";
const PNG: &[u8] =
    b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x06\0\0\0\x1f\x15\xc4\x89\0\0\0\0IEND\xaeB`\x82";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        Folder(folder)
    }

    fn run(&self, script: &str) -> Ran {
        run(&mut shell(script, self.0.path()), "")
    }

    /// The counts that a successful run ends with.
    #[track_caller]
    fn rewrite(&self, arguments: &str) -> String {
        self.run(&format!("$MOJICONV --in-place {arguments} 2>&1")).text()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn each_file_is_rewritten_by_itself_and_keeps_its_time_and_mode() {
    let folder = Folder::with(&[("a", b"caf\xe9"), ("d/e/b", b"\xe0"), ("d/.hidden/c", b"\xe7")]);
    folder.run("chmod 640 a; ln d/e/b other; touch -d @1000000000.5 a d/e/b").text();
    assert_eq!(folder.rewrite("-f latin1 -t UTF-16 a d"), "3 changed, 0 unchanged, 0 skipped, 0 failed\n");
    for (name, text) in [("a", "café"), ("d/e/b", "à"), ("other", "à"), ("d/.hidden/c", "ç")] {
        assert_eq!(folder.read(name), encode("UTF-16", text), "{name}");
    }
    let shown = folder.run("stat -c %.1Y a other; stat -c %a a; find . -type f | wc -l").text();
    assert_eq!(shown, "1000000000.5\n1000000000.5\n640\n4\n");
}

#[test]
fn a_file_that_would_not_change_is_not_touched() {
    let long = "plain\n".repeat(50_000);
    let folder = Folder::with(&[("same", long.as_bytes()), ("empty", b""), ("late", (long.clone() + "é").as_bytes())]);
    let stamps = || folder.run("stat -c '%i %y %z' same empty").text();
    let before = stamps();
    assert_eq!(folder.rewrite("-c -t ascii ."), "1 changed, 2 unchanged, 0 skipped, 0 failed\n");
    assert_eq!(stamps(), before);
    assert!(folder.read("late") == long.as_bytes());
}

#[test]
fn a_file_with_several_names_is_converted_once() {
    let folder = Folder::with(&[("d/a", b"\xe9")]);
    folder.run("ln d/a d/b; ln -s d/a link").text();
    assert_eq!(folder.rewrite("-f latin1 d d/a ./d link"), "2 changed, 0 unchanged, 0 skipped, 0 failed\n");
    assert_eq!(folder.run("cat d/a d/b; test -L link").text(), "éé");
}

#[test]
fn links_binaries_and_version_control_are_passed_over() {
    let old = encode("EUC-JP", LETTER);
    let kept =
        ["outside/a", "d/.git/a", "d/.svn/a", "d/s/.hg/a", "d/s/.git", "d/b/HEAD", "d/b/objects/a", "d/b/refs/a"];
    for arguments in ["--guess d", "-f EUC-JP d", "-f latin1 d"] {
        let files = kept.iter().chain(&["d/tmp/text"]).map(|&name| (name, &old[..])).chain([("d/image", PNG)]);
        let folder = Folder::with(&files.collect::<Vec<_>>());
        folder.run("ln -s ../outside d/folder; ln -s ../outside/a d/file; mkfifo d/pipe").text();
        assert_eq!(folder.rewrite(arguments), "1 changed, 0 unchanged, 4 skipped, 0 failed\n", "{arguments}");
        assert!(kept.iter().all(|name| folder.read(name) == old) && folder.read("d/image") == PNG);
    }
}

#[test]
fn a_file_that_fails_stays_as_it_was_and_the_others_go_on() {
    let folder = Folder::with(&[("a", "é亜".as_bytes()), ("b", "é".as_bytes()), ("image", PNG)]);
    let ran = folder.run("mkfifo pipe; $MOJICONV --in-place --guess -t latin1 a absent image pipe b");
    assert_eq!(ran.code, Some(1));
    for part in ["a: line 1, byte 2", "absent: No such", "image: it is binary", "pipe: --in-place takes only"] {
        assert!(ran.errors.contains(part), "{}", ran.errors);
    }
    assert!(ran.errors.ends_with("\n1 changed, 0 unchanged, 0 skipped, 4 failed\n"));
    assert_eq!(["a", "b", "image"].map(|name| folder.read(name)), ["é亜".as_bytes(), b"\xe9", PNG]);
}

#[test]
fn a_dry_run_lists_what_would_change_and_writes_nothing() {
    let mbox = format!("From a Mon Apr  8 09:12:45 2013\n{OLD_MAIL}");
    let folder =
        Folder::with(&[("d/1", OLD_MAIL.as_bytes()), ("d/2", NEW_MAIL.as_bytes()), ("d/3\x1b", mbox.as_bytes())]);
    let stamps = || folder.run("stat -c '%i %y %z' d d/*").text();
    let (before, ran) = (stamps(), folder.run("$MOJICONV --mail --in-place --dry-run d"));
    assert!(ran.errors.starts_with("2 changed, 1 unchanged, 0 skipped, 0 failed (a dry run"));
    assert_eq!((ran.text().as_str(), stamps()), ("d/1\nd/3?\n", before));
}

#[test]
fn under_mail_only_mail_is_rewritten() {
    let others: [(&str, &[u8]); 6] = [
        ("notes", b"caf\xe9\n"),
        ("a.yaml", b"from: caf\xe9\nto: b\n\nc: \xe9\n"),
        ("Makefile", b"all: caf\xe9\n\n\techo \xe9\n"),
        ("post.md", b"Title: caf\xe9\nDate: 2013\n\n\xe9\n"),
        ("story", b"From the caf\xe9\nwe walked home.\n"),
        ("image", PNG),
    ];
    let folder = Folder::with(&[&others[..], &[("1", OLD_MAIL.as_bytes())]].concat());
    assert_eq!(folder.rewrite("--mail ."), "1 changed, 0 unchanged, 6 skipped, 0 failed\n");
    assert_eq!(folder.read("1"), NEW_MAIL.as_bytes());
    assert!(others.iter().all(|(name, contents)| folder.read(name) == *contents));
}

#[test]
fn a_maildir_is_rewritten_but_for_tmp_and_its_names_get_the_new_sizes() {
    let (old, crlf) = (OLD_MAIL.as_bytes(), OLD_MAIL.replace('\n', "\r\n"));
    let folder = Folder::with(&[
        ("cur/1.host,S=60,W=64:2,S", old),
        ("new/2.host,S=64,W=64", crlf.as_bytes()),
        ("tmp/3.host,S=60", old),
        (".git/cur/4.host:2,", old),
        (".git/tmp/5.host", old),
        ("dovecot-uidlist", b"3 V1 N2\n"),
    ]);
    folder.run("mkdir -p .Sent/cur; ln cur/1* .Sent/cur/6.host,S=60:2,RS").text();
    assert_eq!(folder.rewrite("--mail ."), "4 changed, 0 unchanged, 1 skipped, 0 failed\n");
    let (size, wide) = (NEW_MAIL.len(), NEW_MAIL.len() + 4);
    let names = [
        format!("cur/1.host,S={size},W={wide}:2,S"),
        format!(".Sent/cur/6.host,S={size}:2,RS"),
        ".git/cur/4.host:2,".into(),
    ];
    assert!(names.iter().all(|name| folder.read(name) == NEW_MAIL.as_bytes()));
    assert_eq!(folder.read(&format!("new/2.host,S={wide},W={wide}")).len(), wide);
    assert_eq!([folder.read("tmp/3.host,S=60"), folder.read(".git/tmp/5.host")], [old, old]);
    assert_eq!(folder.run("find . -type f | wc -l").text(), "7\n");
}

#[test]
fn a_new_name_never_takes_the_place_of_another_message() {
    let taken = format!("cur/1,S={}", NEW_MAIL.len());
    let folder = Folder::with(&[("cur/1,S=60", OLD_MAIL.as_bytes()), (&taken, b"Subject: other\n\n")]);
    assert!(folder.run("$MOJICONV --mail --in-place .").errors.contains("its new name is taken"));
    assert_eq!([folder.read("cur/1,S=60"), folder.read(&taken)], [OLD_MAIL.as_bytes(), b"Subject: other\n\n"]);
}

#[test]
fn many_files_are_each_converted_as_if_alone() {
    let folder = Folder::with(&[]);
    let text = |number: usize| format!("{number}{}", if number.is_multiple_of(7) { "亜한" } else { "亜" });
    (0..100).for_each(|number| fs::write(folder.0.path().join(number.to_string()), text(number)).unwrap());
    let ran = folder.run("$MOJICONV --in-place -t ISO-2022-JP .");
    assert!(ran.errors.ends_with("\n85 changed, 0 unchanged, 0 skipped, 15 failed\n"), "{}", ran.errors);
    for number in 0..100usize {
        let charset = if number.is_multiple_of(7) { "UTF-8" } else { "ISO-2022-JP" };
        assert_eq!(folder.read(&number.to_string()), encode(charset, &text(number)));
    }
}

#[test]
fn it_goes_only_with_the_modes_that_rewrite_a_named_file() {
    let folder = Folder::with(&[("f", b"a")]);
    for arguments in [
        "--in-place",
        "--in-place -",
        "--in-place -o g f",
        "--in-place --detect f",
        "--in-place --show f",
        "--dry-run f",
        "--dry-run -o f f",
    ] {
        assert_eq!(folder.run(&format!("$MOJICONV {arguments}")).code, Some(2), "{arguments}");
    }
}

#[test]
#[ignore = "needs script"]
fn a_terminal_gets_progress() {
    let folder = Folder::with(&[("a", b"a"), ("b", b"b")]);
    let shown = folder.run("script -qec \"$MOJICONV --in-place .\" /dev/null").text();
    assert!(shown.contains(" of 2 files") && shown.contains("\r\x1b[K0 changed, 2 unchanged"), "{shown:?}");
}

#[test]
fn a_label_under_which_text_looks_binary_still_tells_text_from_binaries() {
    for charset in ["IBM037", "UTF-16LE", "UTF-32"] {
        let folder = Folder::with(&[("text", &encode(charset, "Hello there, world\n")), ("image", PNG)]);
        assert_eq!(
            folder.rewrite(&format!("-f {charset} .")),
            "1 changed, 0 unchanged, 1 skipped, 0 failed\n",
            "{charset}"
        );
        assert_eq!([folder.read("text"), folder.read("image")], [b"Hello there, world\n", PNG]);
    }
}
