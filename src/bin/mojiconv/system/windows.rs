//! Streams on Windows. They are handles, not the C runtime's streams, so CRLF and 0x1A pass as they are.

use super::console::Console;
use std::fs::{self, File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, IsTerminal, Write};
use std::os::windows::io::{AsHandle, AsRawHandle, RawHandle};
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

const ENABLE_VIRTUAL_TERMINAL_PROCESSING: u32 = 4;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetConsoleMode(console: RawHandle, mode: *mut u32) -> i32;
    fn SetConsoleMode(console: RawHandle, mode: u32) -> i32;
    fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
}

/// Makes a console obey the escape sequences of the meter and of `--explain`.
pub fn start() {
    for handle in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        let mut mode = 0;
        // SAFETY: both calls fail on a handle that is no console, and the pointer is to a number of our own.
        unsafe {
            if GetConsoleMode(handle, &mut mode) != 0 {
                SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
            }
        }
    }
}

/// A process cannot become another program.
pub fn exec(_: &mut Command) -> io::Error {
    io::ErrorKind::Unsupported.into()
}

/// From now on, Ctrl+C and the like run `wind_up`, in a thread of their own, before they end the process.
pub fn on_interrupt(wind_up: fn()) -> io::Result<()> {
    static WIND_UP: OnceLock<fn()> = OnceLock::new();
    extern "system" fn handler(_event: u32) -> i32 {
        WIND_UP.get().inspect(|wind_up| wind_up());
        // The next handler is the system's, which ends the process.
        0
    }
    WIND_UP.get_or_init(|| wind_up);
    // SAFETY: the handler has the signature that Windows asks for, and lives as long as the process.
    if unsafe { SetConsoleCtrlHandler(handler, 1) } == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn standard_output() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

/// A console shows Unicode, whatever the locale's code page is.
pub fn is_console_output() -> bool {
    io::stdout().is_terminal()
}

pub fn writer(file: &File, is_utf8: bool) -> Box<dyn Write + '_> {
    if is_utf8 && file.is_terminal() && is_console_output() { Box::new(Console::default()) } else { Box::new(file) }
}

pub fn open_input(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Opens a device or a pipe, such as `NUL`, which may pass for a regular file but is not one to replace.
pub fn open_special(path: &Path) -> Option<io::Result<File>> {
    let is_device = std::path::absolute(path).ok()?.as_os_str().as_encoded_bytes().starts_with(br"\\.\");
    is_device.then(|| File::options().write(true).open(path))
}

/// What all the names of one file have in common. `same_file` shows a file's volume and index only to a hasher.
pub type Identity = u64;

/// `None` unless it is a regular file.
pub fn identity(file: &File) -> Option<Identity> {
    let mut hasher = DefaultHasher::new();
    file.metadata().ok().filter(Metadata::is_file)?;
    file.try_clone().and_then(same_file::Handle::from_file).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

pub fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    Ok(if fs::metadata(path)?.is_file() { identity(&File::open(path)?) } else { None })
}

pub fn is_unchanged(before: &Metadata, after: &Metadata) -> bool {
    let stamp = |it: &Metadata| (it.len(), it.modified().ok(), it.created().ok());
    stamp(before) == stamp(after)
}

/// Windows has no `fcntl`, and its own locks would keep our other handles out too. The dot file has to do.
pub fn try_lock(_: &File) -> bool {
    true
}

pub fn host_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

/// It is not known here, so only its age shows that a dot file is stale.
pub fn is_running(_process: i32) -> Option<bool> {
    None
}
