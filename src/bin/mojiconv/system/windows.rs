//! Streams on Windows. They are handles, not the C runtime's streams, so CRLF and 0x1A pass as they are.

use std::fs::File;
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::process::Command;

/// The empty name is the ANSI code page, whatever the C locale is.
pub fn start() {}

/// A process cannot become another program.
pub fn exec(_: &mut Command) -> io::Error {
    io::ErrorKind::Unsupported.into()
}

/// There are none to hold back.
pub fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn standard_output() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

pub fn open_input(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Opens a device or a pipe, such as `NUL`, which may pass for a regular file but is not one to replace.
pub fn open_special(path: &Path) -> Option<io::Result<File>> {
    let is_device = std::path::absolute(path).ok()?.as_os_str().as_encoded_bytes().starts_with(br"\\.\");
    is_device.then(|| File::options().write(true).open(path))
}
