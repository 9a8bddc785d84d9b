//! `mojiconv exec`: runs a program with the library preloaded.

use crate::failure::complain;
use crate::system;
use clap::{Args, ValueHint};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

/// The exit codes of `env` and other commands that run a command.
const OWN_FAILURE: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Exec {
    /// Make the program read leniently, by setting MOJICONV_LENIENT=1
    #[arg(long)]
    lenient: bool,
    /// The library to preload [default: the one installed with this command]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    library: Option<PathBuf>,
    /// Print help
    #[arg(short, long, action = clap::ArgAction::Help)]
    help: (),
    /// The program, and its arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

impl Exec {
    /// Returns only on failure.
    pub fn run(&self) -> ExitCode {
        let (code, message) = match self.preload() {
            Ok(preload) => {
                let mut command = Command::new(&self.command[0]);
                command.args(&self.command[1..]).env("LD_PRELOAD", preload);
                let error = system::exec(command.envs(self.lenient.then_some(("MOJICONV_LENIENT", "1"))));
                let code = if error.kind() == ErrorKind::NotFound { NOT_FOUND } else { CANNOT_RUN };
                (code, format!("{}: {error}", self.command[0].display()))
            }
            Err(message) => (OWN_FAILURE, message),
        };
        complain(&message);
        ExitCode::from(code)
    }

    /// Our library, and then whatever was preloaded already.
    fn preload(&self) -> Result<OsString, String> {
        if !system::HAS_PRELOAD {
            let system = env::consts::OS;
            return Err(format!("exec needs a preload, which {system} does not have; link the program with mojiconv"));
        }
        let library = self.library.clone().or_else(installed_library);
        let library = library
            .ok_or("libmojiconv.so.0 is not installed beside this command; run `make install`, or give --library")?;
        let mut preload =
            fs::canonicalize(&library).map_err(|error| format!("{}: {error}", library.display()))?.into_os_string();
        if preload.to_string_lossy().contains([' ', ':']) {
            return Err(format!("LD_PRELOAD cannot hold a path with a space or a colon: {}", preload.display()));
        }
        if let Some(earlier) = env::var_os("LD_PRELOAD").filter(|earlier| !earlier.is_empty()) {
            preload.extend([":".into(), earlier]);
        }
        Ok(preload)
    }
}

/// Looks beside the command, as in a build folder, and then in `lib*` and `lib*/*` of its prefix and the system's.
fn installed_library() -> Option<PathBuf> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        let mut found: Vec<_> =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        found.sort();
        found
    };
    let command = env::current_exe().ok()?;
    let prefixes = command.ancestors().nth(2).into_iter().chain(["/usr/local", "/usr"].map(Path::new));
    let is_lib = |folder: &PathBuf| folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"lib"));
    let folders =
        prefixes.flat_map(children).filter(is_lib).flat_map(|lib| [lib.clone()].into_iter().chain(children(&lib)));
    let installed = folders.map(|folder| folder.join("libmojiconv.so.0"));
    [command.with_file_name("libmojiconv.so")].into_iter().chain(installed).find(|library| library.is_file())
}
