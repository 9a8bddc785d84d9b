//! Descriptors, signals and the locale, on Unix.

use std::fs::{self, File};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, FromRawFd, RawFd};
use std::os::unix::fs::FileTypeExt;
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

/// Holds signals back until `work` is done.
pub fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    let (mut all, mut earlier) = (MaybeUninit::zeroed(), MaybeUninit::zeroed());
    // SAFETY: each pointer is to a set of our own.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::sigprocmask(libc::SIG_BLOCK, all.as_ptr(), earlier.as_mut_ptr());
    }
    let result = work();
    // SAFETY: the set was filled in above.
    unsafe { libc::sigprocmask(libc::SIG_SETMASK, earlier.as_ptr(), std::ptr::null_mut()) };
    result
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

pub fn standard_output() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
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
