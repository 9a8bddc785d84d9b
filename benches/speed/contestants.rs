//! Each contestant, as a function that converts an input and returns the output's length.

use crate::work::Job;
use encoding_rs::Encoding;
use libloading::Library;
use std::ffi::{CString, c_char};
use std::ptr::null_mut;

pub type Contestant = Box<dyn Fn(&[u8], &mut [u8]) -> usize>;

#[derive(Clone, Copy)]
pub struct Iconv {
    open: unsafe extern "C" fn(*const c_char, *const c_char) -> isize,
    convert: unsafe extern "C" fn(isize, *mut *const u8, *mut usize, *mut *mut u8, *mut usize) -> isize,
    close: unsafe extern "C" fn(isize) -> i32,
    is_ours: bool,
}

impl Iconv {
    fn load(path: &std::ffi::OsStr, is_ours: bool) -> Iconv {
        // SAFETY: both libraries have these functions, with these types, and neither is ever unloaded.
        unsafe {
            let library = Box::leak(Box::new(Library::new(path).unwrap()));
            let (open, convert, close) =
                (library.get(b"iconv_open"), library.get(b"iconv"), library.get(b"iconv_close"));
            Iconv { open: *open.unwrap(), convert: *convert.unwrap(), close: *close.unwrap(), is_ours }
        }
    }

    pub fn glibc() -> Iconv {
        Iconv::load("libc.so.6".as_ref(), false)
    }

    pub fn ours(path: &std::ffi::OsStr) -> Iconv {
        Iconv::load(path, true)
    }

    /// `None` if a name is not known.
    pub fn stream(self, from: &str, to: &str) -> Option<Stream> {
        let (from, to) = (CString::new(from).ok()?, CString::new(to).ok()?);
        // SAFETY: the names are C strings.
        let cd = unsafe { (self.open)(to.as_ptr(), from.as_ptr()) };
        (cd != -1).then(|| Stream { library: self, cd })
    }

    /// The library fixes its level at its first open, so each level gets a copy of its own.
    pub fn at_level(path: &str, level: &str) -> Iconv {
        let copy = tempfile::NamedTempFile::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        std::fs::copy(path, &copy).unwrap();
        let iconv = Iconv::ours(copy.path().as_os_str());
        // SAFETY: there is no other thread, and the names are C strings.
        unsafe {
            std::env::set_var("MOJICONV_SIMD", level);
            (iconv.close)((iconv.open)(c"UTF-8".as_ptr(), c"UTF-8".as_ptr()));
        }
        iconv
    }

    /// Opens, converts through buffers of the job's size, steps over errors, flushes and closes.
    pub fn contestant(self, job: &Job) -> Contestant {
        let from = if self.is_ours { &job.from } else { job.from.trim_end_matches("//LENIENT") };
        // One descriptor stays open, so that glibc keeps its module loaded.
        let kept = self.stream(from, &job.to).expect("both names are known");
        let (from, to, buffer) = (CString::new(from).unwrap(), CString::new(&*job.to).unwrap(), job.buffer);
        let (ignores, unit) = (job.to.contains("//IGNORE"), unit(&job.from));
        // SAFETY: the names are C strings, and each buffer has the length that is passed with it.
        unsafe {
            Box::new(move |input, output| {
                let _ = &kept;
                let (cd, mut read, mut written) = ((self.open)(to.as_ptr(), from.as_ptr()), 0, 0);
                while read < input.len() {
                    let (length, room) = (buffer.min(input.len() - read), buffer.min(output.len() - written));
                    let (mut from, mut from_left, mut to, mut to_left) =
                        (input[read..].as_ptr(), length, output[written..].as_mut_ptr(), room);
                    let is_refused = (self.convert)(cd, &mut from, &mut from_left, &mut to, &mut to_left) == -1
                        && std::io::Error::last_os_error().raw_os_error() == Some(libc::EILSEQ);
                    // Under `//IGNORE`, glibc also says EILSEQ for what it has already skipped.
                    let skips = from_left == length || is_refused && !ignores && from_left > 0;
                    (read, written) = (read + length - from_left + unit * usize::from(skips), written + room - to_left);
                }
                let (mut to, mut room) = (output[written..].as_mut_ptr(), output.len() - written);
                (self.convert)(cd, null_mut(), null_mut(), &mut to, &mut room);
                (self.close)(cd);
                output.len() - room
            })
        }
    }
}

/// The bytes in a unit of this charset, which is what a caller steps over at an error.
pub fn unit(charset: &str) -> usize {
    let is_among = |names: &[&str]| names.iter().any(|&name| charset.starts_with(name));
    1 + usize::from(is_among(&["UTF-16", "UCS-2", "UNICODE"]))
        + 3 * usize::from(is_among(&["UTF-32", "UCS-4", "WCHAR_T"]))
}

/// An open descriptor.
pub struct Stream {
    library: Iconv,
    cd: isize,
}

impl Stream {
    /// With no input, it flushes. An error is the errno.
    fn call(&mut self, input: Option<&[u8]>) -> Result<Vec<u8>, Option<i32>> {
        let (mut from, mut left) = input.map_or((std::ptr::null(), 0), |input| (input.as_ptr(), input.len()));
        let mut output = Vec::<u8>::with_capacity(8 * left + 64);
        let (mut to, mut room) = (output.as_mut_ptr(), output.capacity());
        // SAFETY: the descriptor is open, each buffer has its length, and the call writes what it reports.
        unsafe {
            if (self.library.convert)(self.cd, &mut from, &mut left, &mut to, &mut room) == -1 {
                return Err(std::io::Error::last_os_error().raw_os_error());
            }
            output.set_len(output.capacity() - room);
        }
        Ok(output)
    }

    /// One call, whatever it returns. Gives the bytes read and written.
    #[inline(always)]
    pub fn convert(&self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let (mut from, mut left, mut to, mut room) = (input.as_ptr(), input.len(), output.as_mut_ptr(), output.len());
        // SAFETY: the descriptor is open, and each buffer has its length.
        unsafe { (self.library.convert)(self.cd, &mut from, &mut left, &mut to, &mut room) };
        (input.len() - left, output.len() - room)
    }

    /// Converts the next piece of a text.
    pub fn next(&mut self, input: &[u8]) -> Option<Vec<u8>> {
        self.call(Some(input)).ok()
    }

    /// Converts a whole text.
    pub fn whole(&mut self, input: &[u8]) -> Option<Vec<u8>> {
        let (text, end) = (self.next(input), self.call(None));
        Some([text?, end.ok()?].concat())
    }

    /// Whether a text has something invalid, and is not merely cut short.
    pub fn refuses(&mut self, input: &[u8]) -> bool {
        let (text, _) = (self.call(Some(input)), self.call(None));
        text == Err(Some(libc::EILSEQ))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the descriptor is open, and is not used again.
        unsafe { (self.library.close)(self.cd) };
    }
}

/// Only for whole, valid text, to or from UTF-8. Its UTF-8 input is validated, as iconv's must be.
pub fn encoding_rs(job: &Job) -> Option<Contestant> {
    let label = if job.to == "UTF-8" { &job.from } else { &job.to }.clone();
    let known =
        Encoding::for_label_no_replacement(label.as_bytes()).filter(|_| job.buffer == usize::MAX && job.is_valid)?;
    let find = move || Encoding::for_label(label.as_bytes()).unwrap();
    match (&*job.from, &*job.to) {
        (_, "UTF-8") => Some(Box::new(move |input, output| {
            find().new_decoder_without_bom_handling().decode_to_utf8(input, output, true).2
        })),
        ("UTF-8", _) if known.output_encoding() == known => Some(Box::new(move |input, output| {
            assert_eq!(Encoding::utf8_valid_up_to(input), input.len());
            // SAFETY: it has just been validated.
            find().new_encoder().encode_from_utf8(unsafe { str::from_utf8_unchecked(input) }, output, true).2
        })),
        _ => None,
    }
}
