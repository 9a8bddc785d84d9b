//! Descriptors, locks and the locale, on Unix.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::fd::{AsFd, FromRawFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

static CALLER_IGNORES_SIGPIPE: AtomicBool = AtomicBool::new(false);

/// Before `main`, Rust ignores SIGPIPE and opens /dev/null on any standard stream that is closed. Both hide what the
/// caller did, so this runs earlier still.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = before_main;

extern "C" fn before_main() {
    // SAFETY: no other thread exists, and the only pointer is to a C string.
    unsafe {
        CALLER_IGNORES_SIGPIPE.store(libc::signal(libc::SIGPIPE, libc::SIG_IGN) == libc::SIG_IGN, Relaxed);
        // `open` takes the lowest free number. Open the wrong way, the stream fails as a closed one does.
        for (stream, wrong_way) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY), (2, libc::O_RDONLY)] {
            if libc::fcntl(stream, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), wrong_way | libc::O_CLOEXEC);
            }
        }
    }
}

/// Gives the locale's charset to the empty name, and lets a closed pipe end the process quietly, as it does any filter.
pub fn start() {
    // SAFETY: the command has one thread, and the only pointer is to a C string.
    unsafe {
        libc::setlocale(libc::LC_CTYPE, c"".as_ptr());
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
    }
}

/// Becomes the program, which finds SIGPIPE as our caller left it. Returns only on failure.
pub fn exec(command: &mut Command) -> io::Error {
    let action = if CALLER_IGNORES_SIGPIPE.load(Relaxed) { libc::SIG_IGN } else { libc::SIG_DFL };
    // SAFETY: `signal` may be called between `fork` and `exec`, and neither action runs code.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGPIPE, action);
            Ok(())
        });
    }
    command.exec()
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

pub fn standard_output() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// A terminal takes the locale's charset, as a file does.
pub fn is_console_output() -> bool {
    false
}

pub fn writer(file: &File, _is_utf8: bool) -> impl Write {
    file
}

pub fn open_input(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    // Opened anew by its name, the stand-in for a closed standard input would read as an empty file.
    let may_be_closed = file.metadata()?.file_type().is_char_device();
    if may_be_closed && hops(path).any(|hop| descriptor(&hop) == Some(0)) { standard_input() } else { Ok(file) }
}

/// Opens an output that may pass for a regular file but is not one to replace, such as `/dev/stdout` or a link to it.
pub fn open_special(path: &Path) -> Option<io::Result<File>> {
    hops(path).find_map(|hop| match descriptor(&hop) {
        Some(number) => Some(duplicate(number)),
        None => hop.starts_with("/proc").then(|| File::options().append(true).open(hop)),
    })
}

/// The path and then each link's target, with their folders resolved.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let resolve = |path: &Path| Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    let follow = move |link: &PathBuf| resolve(&link.with_file_name(fs::read_link(link).ok()?));
    std::iter::successors(resolve(path), follow).take(MOST_LINKS)
}

/// The descriptor of this process that a resolved path names.
fn descriptor(path: &Path) -> Option<RawFd> {
    let folder = path.parent()?;
    let is_ours = folder == Path::new("/dev/fd") || folder.starts_with(format!("/proc/{}", process::id()));
    path.file_name().filter(|_| is_ours && folder.ends_with("fd"))?.to_str()?.parse().ok()
}

/// The copy shares its position with the original, so that what others write there later follows our output.
fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: `fcntl` takes any number, and the descriptor that it returns has no other owner.
    unsafe {
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) {
            ..0 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

/// What all the names of one file have in common: its device and its inode.
pub type Identity = (u64, u64);

/// `None` unless it is a regular file.
pub fn identity(file: &File) -> Option<Identity> {
    identity_in(&file.metadata().ok()?)
}

pub fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    Ok(identity_in(&fs::metadata(path)?))
}

fn identity_in(metadata: &Metadata) -> Option<Identity> {
    metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
}

/// A program can set a file's modification time back, but not the time of its last change.
pub fn is_unchanged(before: &Metadata, after: &Metadata) -> bool {
    let stamp = |it: &Metadata| (identity_in(it), it.len(), it.modified().ok(), it.ctime(), it.ctime_nsec());
    stamp(before) == stamp(after)
}

/// Locks a whole file against `fcntl`'s locks, until this descriptor is closed. Returns false only if another program
/// has a lock. A plain `F_SETLK` would not do, since closing any other descriptor of the file would release it.
#[cfg(any(target_os = "linux", target_os = "android"))]
pub fn try_lock(file: &File) -> bool {
    // SAFETY: zeros are a valid `flock`, which covers the whole file, and the pointer is to that.
    let result = unsafe {
        let mut lock: libc::flock = std::mem::zeroed();
        lock.l_type = libc::F_WRLCK as _;
        libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(file), libc::F_OFD_SETLK, &lock)
    };
    result == 0 || !matches!(io::Error::last_os_error().raw_os_error(), Some(libc::EAGAIN | libc::EACCES))
}

/// On the BSDs and macOS, `flock` and `fcntl` keep their locks in one list, and so exclude each other.
#[cfg(not(any(target_os = "linux", target_os = "android")))]
pub fn try_lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))
}

pub fn host_name() -> String {
    let mut name = [0u8; 256];
    // SAFETY: the pointer is to as many bytes as the length says.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// `None` if no process could have that number.
pub fn is_running(process: i32) -> Option<bool> {
    // SAFETY: signal 0 only asks whether the process exists.
    let ask = || unsafe { libc::kill(process, 0) };
    (process > 0).then(|| ask() == 0 || io::Error::last_os_error().raw_os_error() != Some(libc::ESRCH))
}
