//! The command loses nothing.

mod locks;

use crate::support::{run, shell, succeed};

fn script(script: &str) -> String {
    succeed(&mut shell(script, tempfile::tempdir().unwrap().path()))
}

#[test]
fn a_file_is_converted_in_place_and_keeps_its_mode_and_its_links() {
    let output = script(
        "printf 'caf\\351' > f; chmod 640 f; ln -s f link; $MOJICONV -f latin1 -o link link; cat link; stat -c ' %a' f; ls -AF",
    );
    assert_eq!(output, "café 640\nf\nlink@\n");
}

/// Runs what follows as a user who owns nothing, with a copy of the command that such a user can reach.
const AS_NOBODY: &str = "chmod 755 .; cp $MOJICONV m; nobody='setpriv --reuid=65534 --regid=65534 --clear-groups ./m'";

/// Only root can set these tests up.
fn is_root() -> bool {
    let is_root = script("id -u") == "0\n";
    if !is_root {
        eprintln!("skipped, as it needs root");
    }
    is_root
}

#[test]
#[ignore = "needs setfacl and getfattr"]
fn only_the_contents_of_a_file_change() {
    for setting in [
        "chmod 600 f; setfacl -m u:65534:rw f",
        "setfattr -n user.origin -v mail f",
        "setfacl -d -m u:65534:rw .",
        "chmod 6750 f",
        "ln f other",
        "[ $(id -u) != 0 ] || chown 65534:65533 f",
    ] {
        let show = "$(stat -c '%a %u %g %h' f; getfattr -d -m - -e hex f; ls -A)";
        let check = format!("before={show}; $MOJICONV -f latin1 -o f f; [ \"$before\" = \"{show}\" ]");
        assert_eq!(script(&format!("printf 'caf\\351' > f; {setting}; {check}; cat f")), "café", "{setting}");
    }
}

#[test]
fn a_file_is_replaced_atomically_unless_it_has_other_names() {
    assert_eq!(script("printf '\\351' > f; { $MOJICONV -f latin1 -o f f; od -An -tx1; } < f; cat f"), " e9\né");
    assert_eq!(script("printf '\\351' > f; ln f g; $MOJICONV -f latin1 -o f f; cat g"), "é");
    assert_eq!(script("printf éé > f; ln f g; $MOJICONV -t latin1 -o f f; od -An -tx1 g"), " e9 e9\n");
}

#[test]
fn a_file_may_have_the_longest_name() {
    assert_eq!(script("f=$(printf %0255d 0); printf '\\351' > $f; $MOJICONV -f latin1 -o $f $f; cat $f"), "é");
}

#[test]
#[ignore = "needs setpriv"]
fn a_file_that_may_be_written_is_written_whoever_owns_it_and_its_folder() {
    if !is_root() {
        return;
    }
    for (folder, file) in [("755", "666"), ("1777", "666"), ("777", "666"), ("755", "622")] {
        let output = script(&format!(
            "{AS_NOBODY}; mkdir -m {folder} d; echo old text > d/f; chmod {file} d/f
            printf '\\351' | $nobody -f latin1 -o d/f; cat d/f; stat -c ' %a %u' d/f; ls -A d"
        ));
        assert_eq!(output, format!("é {file} 0\nf\n"), "{folder}");
    }
    assert_eq!(script(&format!("{AS_NOBODY}; mkdir -m 777 d; echo a > d/f; $nobody -o d/f || cat d/f")), "a\n");
}

#[test]
fn a_name_for_a_descriptor_means_the_descriptor() {
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/../dev/stdout", "link", "chain", "fds/1"] {
        let links = "ln -s /dev/stdout link; ln -s link chain; ln -s /dev/fd fds";
        let output = script(&format!("{links}; {{ echo a; echo b | $MOJICONV -o {name}; echo c; }} > log; cat log"));
        assert_eq!(output, "a\nb\nc\n", "{name}");
    }
}

#[test]
fn a_closed_output_is_an_error() {
    let message = script("echo a | $MOJICONV 2>&1 >&- || echo $?");
    assert_eq!(message, "mojiconv: (stdout): Bad file descriptor\n1\n");
}

#[test]
fn exec_leaves_signals_and_streams_as_its_caller_had_them() {
    let exec = "$MOJICONV exec --library $(dirname $MOJICONV)/libmojiconv.so";
    for setting in ["trap '' PIPE", "trap - PIPE", "exec <&-"] {
        let show = "sh -c 'grep SigIgn /proc/$$/status; ls /proc/$$/fd'";
        assert_eq!(script(&format!("{setting}; {exec} {show}")), script(&format!("{setting}; {show}")), "{setting}");
    }
}

#[test]
fn any_failure_leaves_an_existing_file_as_it_was() {
    for failure in [
        "$MOJICONV -t ascii -o f f",
        "$MOJICONV -o f f absent",
        "$MOJICONV -o f <&-",
        "$MOJICONV -o f /dev/stdin <&-",
        "$MOJICONV -f nonsense -o f f",
        "(trap '' XFSZ; ulimit -f 0; $MOJICONV -o f f)",
    ] {
        assert_eq!(
            script(&format!("printf aé > f; if {failure}; then exit 9; fi; cat f; ls -A")),
            "aéf\n",
            "{failure}"
        );
    }
}

#[test]
fn a_new_file_gets_what_came_before_an_error() {
    assert_eq!(script("printf aé | $MOJICONV -t ascii -o new || cat new"), "a");
}

#[test]
fn each_file_is_a_text_of_its_own_in_one_output() {
    let output =
        script("printf '\\033$B0!' > a; printf '0!' > b; $MOJICONV -f ISO-2022-JP -t UTF-16 a absent b | od -An -tx1");
    assert_eq!(output, " fe ff 4e 9c 00 30 00 21\n");
}

#[test]
fn each_file_has_a_byte_order_of_its_own() {
    let files = "printf '\\377\\376a\\0' > little; printf '\\376\\377\\0b' > big; printf '\\0c' > bare";
    assert_eq!(script(&format!("{files}; $MOJICONV -f UTF-16 little big little bare")), "abac");
    assert_eq!(script(&format!("{files}; ln -s $MOJICONV iconv; ./iconv -f UTF-16 little bare")), "ac");
}

#[test]
fn under_the_name_iconv_it_behaves_as_gnus_program() {
    let files = "ln -s $MOJICONV iconv; printf aéb > bad; printf c > good; printf 'd\\303' > cut; printf e > exec";
    for (arguments, expected) in [
        ("-c -t ascii bad good", "abc 1"),
        ("-c -t ascii good", "c 0"),
        ("-c -t ascii//IGNORE bad", "ab 0"),
        ("-c -t ascii --unicode-subst=? bad", "a?b 0"),
        ("-t ascii bad . cut good", "adc 1"),
        ("--byte-subst=? cut good", "d?c 1"),
        ("--f utf-8 --t ascii --u=? --b=! bad", "a?b 0"),
        ("exec", "e 0"),
        ("--no-such-option", " 1"),
    ] {
        assert_eq!(script(&format!("{files}; set +e; ./iconv {arguments}; printf ' %s' $?")), expected, "{arguments}");
    }
    assert_eq!(script(&format!("{files}; ./iconv -c -t ascii -o bad bad || cat bad")), "ab");
    assert!(script(&format!("{files}; ./iconv cut 2>&1 || true")).starts_with("diconv: cut: line 1"));
    assert_eq!(script(&format!("{files}; $MOJICONV -t ascii bad good || $MOJICONV -c -t ascii bad")), "aab");
}

#[test]
fn a_full_disk_is_reported_and_a_closed_pipe_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let ran = run(&mut shell("$MOJICONV > /dev/full", folder.path()), "a");
    assert_eq!((ran.code, ran.errors.as_str()), (Some(1), "mojiconv: (stdout): No space left on device\n"));
    assert_eq!(script("{ $MOJICONV < /dev/zero | head -c 1 > /dev/null; } 2>&1"), "");
}

#[test]
fn a_file_is_never_appended_to_itself() {
    assert_eq!(script("printf a > f; if $MOJICONV f >> f; then exit 9; fi; cat f"), "a");
}

#[test]
#[ignore = "needs script"]
fn a_terminal_gets_progress_and_colour() {
    let on_a_terminal = |command: &str| script(&format!("truncate -s 40M long; script -qec \"{command}\" /dev/null"));
    assert!(on_a_terminal("$MOJICONV long > /dev/null").contains("long: 16 MB (40%)"));
    assert!(on_a_terminal("echo a | $MOJICONV --explain").contains("\x1b[36mASCII"));
    assert_eq!(script("truncate -s 40M long; $MOJICONV long 2>&1 > /dev/null"), "");
}
