//! A peer's iconv and ours, behind one interface.

use libloading::Library;
use mojiconv::{Converter, Dialect, Options, Stop};
use std::ffi::{CString, OsStr, c_char};
use std::ptr::null_mut;

type Open = unsafe extern "C" fn(*const c_char, *const c_char) -> isize;
type Iconv = unsafe extern "C" fn(isize, *mut *const u8, *mut usize, *mut *mut u8, *mut usize) -> isize;

/// Room for the output of 256 characters.
const ROOM: usize = 4096;

/// What a text of its own gives: the output, and whether all of it converted.
#[derive(PartialEq, Eq, Debug)]
pub enum Answer {
    Converted(Vec<u8>),
    Refused(Vec<u8>),
    Incomplete,
}

impl Answer {
    pub fn converted(self) -> Option<Vec<u8>> {
        if let Answer::Converted(bytes) = self { Some(bytes) } else { None }
    }
}

#[derive(Clone, Copy)]
pub struct Peer {
    pub dialect: Dialect,
    open: Open,
    iconv: Iconv,
}

impl Peer {
    /// Its symbols come from `dlopen`, since ours may have taken their place in this program.
    pub fn glibc() -> Peer {
        Peer::load("libc.so.6".as_ref(), "", Dialect::Glibc)
    }

    pub fn gnu(path: &OsStr) -> Peer {
        Peer::load(path, "lib", Dialect::Gnu)
    }

    fn load(path: &OsStr, prefix: &str, dialect: Dialect) -> Peer {
        // SAFETY: the library is an iconv, these are the types of its functions, and it is never unloaded.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path).unwrap()));
            assert!(library.get::<Open>(b"mojiconv_check").is_err(), "{path:?} is mojiconv itself");
            let open = *library.get(format!("{prefix}iconv_open").as_bytes()).unwrap();
            Peer { dialect, open, iconv: *library.get(format!("{prefix}iconv").as_bytes()).unwrap() }
        }
    }

    /// `None` if it does not know a name. The descriptor is never closed.
    pub fn theirs(self, from: &str, to: &str) -> Option<impl FnMut(&[u8]) -> Answer + use<>> {
        let (from, to, mut output) = (CString::new(from).unwrap(), CString::new(to).unwrap(), vec![0; ROOM]);
        // SAFETY: both names are C strings.
        let cd = unsafe { (self.open)(to.as_ptr(), from.as_ptr()) };
        (cd != -1).then_some(move |input: &[u8]| {
            let (mut from, mut left, mut to, mut room) = (input.as_ptr(), input.len(), output.as_mut_ptr(), ROOM);
            // SAFETY: the descriptor is open, and each buffer has its length.
            let value = unsafe { (self.iconv)(cd, &mut from, &mut left, &mut to, &mut room) };
            let is_cut = std::io::Error::last_os_error().raw_os_error() == Some(libc::EINVAL);
            // SAFETY: likewise.
            unsafe { (self.iconv)(cd, null_mut(), null_mut(), &mut to, &mut room) };
            match output[..ROOM - room].to_vec() {
                bytes if value >= 0 => Answer::Converted(bytes),
                _ if is_cut => Answer::Incomplete,
                bytes => Answer::Refused(bytes),
            }
        })
    }

    /// The same from mojiconv, in this peer's dialect.
    pub fn ours(self, from: &str, to: &str) -> impl FnMut(&[u8]) -> Answer + use<> {
        let mut converter = Converter::with_options(from, to, Options::new().dialect(self.dialect)).unwrap();
        let mut output = vec![0; ROOM];
        move |input| {
            let progress = converter.convert(input, &mut output);
            let length = progress.written + converter.finish(&mut output[progress.written..]).written;
            match progress.stop {
                Stop::Done => Answer::Converted(output[..length].to_vec()),
                Stop::Incomplete(_) => Answer::Incomplete,
                _ => Answer::Refused(output[..length].to_vec()),
            }
        }
    }
}
