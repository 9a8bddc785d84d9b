//! Other programs write a file while the command rewrites it.

use super::script;
use crate::support::{RELEASE, ROOT, command, succeed};

const MBOX: &str = "printf 'From a Mon Apr  8 09:12:45 2013\\nSubject: =?latin1?Q?=E9?=\\n\\nHello\\n\\n' > box";

/// Starts the command on `file` and on a pipe, and goes on once it has read `file`. `finish` lets it end.
fn paused(options: &str, file: &str) -> String {
    format!(
        "mkfifo pipe; $MOJICONV {options} -o {file} {file} pipe 2> errors & exec 3> pipe
        finish() {{ exec 3>&-; wait $! || echo status $?; rm pipe; cat errors; rm errors; }}"
    )
}

#[test]
fn a_file_that_changes_while_it_is_read_is_not_replaced() {
    for (change, left) in [
        ("printf b >> f", "ab"),
        ("ln f g; rm g; printf b >> f", "ab"),
        ("touch -r f time; printf b > f; touch -r time f", "b"),
        ("printf b > g; mv g f", "b"),
        ("rm f", ""),
    ] {
        let output =
            script(&format!("printf a > f; {}; sleep 0.02; {change}; finish; cat f || true", paused("-t UTF-16", "f")));
        let message = "mojiconv: f: it changed while it was read, so it was not replaced; run the command again";
        assert_eq!(output, format!("status 1\n{message}\n{left}"), "{change}");
    }
}

#[test]
fn an_mbox_has_a_dot_file_while_it_is_rewritten_and_keeps_its_inode() {
    let output =
        script(&format!("{MBOX}; exec 4< box; {}; ls box*; finish; ls -A; grep Subject <&4", paused("--mail", "box")));
    assert_eq!(output, "box\nbox.lock\nbox\nSubject: é\n");
}

#[test]
fn a_signal_leaves_no_dot_file() {
    let output =
        script(&format!("{MBOX}; {}; kill $!; wait $! || echo $?; ls -A; grep -c =E9 box", paused("--mail", "box")));
    assert_eq!(output, "143\nbox\nerrors\npipe\n1\n");
}

#[test]
fn another_programs_dot_file_is_waited_for() {
    for arguments in ["-o box box", "--in-place box"] {
        let output = script(&format!(
            "{MBOX}; touch box.lock; $MOJICONV --mail {arguments} & sleep 0.3
            cat box > copy; cat copy >> box; rm box.lock; wait $!; grep Subject box"
        ));
        assert_eq!(output, "Subject: é\nSubject: é\n", "{arguments}");
    }
}

#[test]
fn a_dot_file_whose_owner_is_gone_is_removed() {
    let killed = format!("{}; kill -9 $!; finish > /dev/null", paused("--mail", "box"));
    for setting in ["touch -d '1 hour ago' box.lock", &killed] {
        let output = script(&format!("{MBOX}; {setting}; test -e box.lock; $MOJICONV --mail -o box box; ls -A"));
        assert_eq!(output, "box\n", "{setting}");
    }
}

#[test]
#[ignore = "needs Python"]
fn no_delivery_is_lost() {
    let mut python = command("python3");
    succeed(python.arg(format!("{ROOT}/tests/suite/files/deliver.py")).arg(RELEASE.join("mojiconv")));
}
