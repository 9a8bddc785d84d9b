//! The command loses nothing.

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

#[test]
fn any_failure_leaves_an_existing_file_as_it_was() {
    for failure in [
        "$MOJICONV -t ascii -o f f",
        "$MOJICONV -o f f absent",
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
