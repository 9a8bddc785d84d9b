//! Running programs, and building what they need.

use mojiconv::{Converter, Error, Options, Stop};
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The release build, which is what ships. It is made once.
pub static RELEASE: LazyLock<PathBuf> = LazyLock::new(|| {
    succeed(&mut make(["all"]));
    target().join("release")
});

pub fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

pub fn make(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut make = command("make");
    make.current_dir(ROOT).env("CARGO_TARGET_DIR", target()).env_remove("MAKEFLAGS").args(arguments);
    make
}

/// A command that the caller's own settings cannot affect.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    for variable in ["MOJICONV_LENIENT", "MOJICONV_DEBUG", "LD_PRELOAD", "LD_LIBRARY_PATH", "NO_COLOR"] {
        command.env_remove(variable);
    }
    command.env("LC_ALL", "C.UTF-8");
    command
}

pub fn preloaded(program: impl AsRef<OsStr>) -> Command {
    let mut command = command(program);
    command.env("LD_PRELOAD", RELEASE.join("libmojiconv.so"));
    command
}

/// A shell script, with the command as `$MOJICONV`.
pub fn shell(script: &str, folder: &Path) -> Command {
    let mut shell = command("sh");
    shell.args(["-ec", script]).current_dir(folder).env("MOJICONV", RELEASE.join("mojiconv"));
    shell
}

/// The command, with arguments that are split at spaces.
pub fn mojiconv(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    run(command(RELEASE.join("mojiconv")).args(arguments.split_whitespace()), input)
}

pub struct Ran {
    pub code: Option<i32>,
    pub output: Vec<u8>,
    pub errors: String,
}

impl Ran {
    /// The output of a run that had to succeed.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert_eq!(self.code, Some(0), "{}{}", String::from_utf8_lossy(&self.output), self.errors);
        self.output
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let Output { status, stdout, stderr } = std::thread::scope(|scope| {
        // A program may rightly stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    Ran { code: status.code(), output: stdout, errors: String::from_utf8_lossy(&stderr).into_owned() }
}

#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    String::from_utf8_lossy(&run(command, "").bytes()).into_owned()
}

/// The C compiler that the `cc` crate finds, with every warning an error.
pub fn c_compiler() -> Command {
    static HOST: LazyLock<String> =
        LazyLock::new(|| succeed(command("rustc").args(["--print", "host-tuple"])).trim().to_owned());
    let mut build = cc::Build::new();
    build.host(&HOST).target(&HOST).opt_level(1).debug(true).cargo_metadata(false).emit_rerun_if_env_changed(false);
    let mut compiler = build.warnings(true).extra_warnings(true).warnings_into_errors(true).get_compiler().to_command();
    compiler.current_dir(ROOT);
    compiler
}

/// Converts in one call, and returns the output along with any error.
pub fn attempt(from: &str, to: &str, options: Options, input: &[u8]) -> (Vec<u8>, Option<Error>) {
    let mut converter = Converter::with_options(from, to, options).unwrap();
    let mut output = vec![0; 16 * input.len() + 64];
    let progress = converter.convert(input, &mut output);
    let end = converter.finish(&mut output[progress.written..]);
    output.truncate(progress.written + end.written);
    (output, if let Stop::Error(error) | Stop::Incomplete(error) = progress.stop { Some(error) } else { None })
}

#[track_caller]
pub fn encode(charset: &str, text: &str) -> Vec<u8> {
    mojiconv::convert("UTF-8", charset, text.as_bytes()).unwrap()
}

#[track_caller]
pub fn decode(charset: &str, bytes: &[u8]) -> String {
    String::from_utf8(mojiconv::convert(charset, "UTF-8", bytes).unwrap()).unwrap()
}
