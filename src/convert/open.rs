//! Opens a converter from values instead of names, and tells what it was opened with.

use super::{Converter, Error, Options, Target};
use crate::codec::{Dialect, Encoder};
use crate::names::{self, Charset};
use crate::stage::{Buffer, Stage};
use crate::system::Environment;
use alloc::vec::Vec;
use core::str::FromStr;

impl Options {
    /// The defaults: GNU's dialect, strict reading, and a stop at each error.
    ///
    /// ```
    /// use mojiconv::{Converter, Dialect, Options};
    ///
    /// let options = Options::new().dialect(Dialect::Glibc).transliterate(true);
    /// let converter = Converter::with_options("UTF-8", "ASCII", options)?;
    /// assert_eq!(*converter.encode("5 €")?, *b"5 EUR");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    pub fn new() -> Options {
        Options::default()
    }

    /// Sets [`dialect`](#structfield.dialect).
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Options {
        Options { dialect, ..self }
    }

    /// Sets [`lenient`](#structfield.lenient).
    #[must_use]
    pub fn lenient(self, lenient: bool) -> Options {
        Options { lenient, ..self }
    }

    /// Sets [`ignore`](#structfield.ignore).
    #[must_use]
    pub fn ignore(self, ignore: bool) -> Options {
        Options { ignore, ..self }
    }

    /// Sets [`transliterate`](#structfield.transliterate).
    #[must_use]
    pub fn transliterate(self, transliterate: bool) -> Options {
        Options { transliterate, ..self }
    }

    /// Sets [`drop_byte_order_mark`](#structfield.drop_byte_order_mark).
    #[must_use]
    pub fn drop_byte_order_mark(self, drop_byte_order_mark: bool) -> Options {
        Options { drop_byte_order_mark, ..self }
    }
}

impl Charset {
    /// The charset that a converter with these options would take a name for. With [`Options::lenient`], that includes
    /// the labels that only mail has. A suffix such as `//IGNORE` is no part of a charset, and is passed over.
    ///
    /// ```
    /// use mojiconv::{Charset, Options};
    ///
    /// assert_eq!(Charset::for_name("utf8mb4", Options::new().lenient(true))?, Charset::UTF_8);
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Cause::UnknownCharset`](crate::Cause::UnknownCharset), if the name is not known.
    pub fn for_name(name: &str, options: Options) -> Result<Charset, Error> {
        let lenient = options.lenient | Environment::get().lenient;
        let [(charset, _), _] =
            names::parse_pair(name.as_bytes(), b"UTF-8", options.dialect, lenient).map_err(Error::unknown_charset)?;
        Ok(charset.in_any_dialect())
    }
}

/// [`Charset::for_name`], with the default options.
impl FromStr for Charset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Charset, Error> {
        Charset::for_name(name, Options::new())
    }
}

impl Converter {
    /// Opens a converter between two charsets. The options' dialect chooses their tables.
    ///
    /// ```
    /// use mojiconv::{Charset, Converter, Options};
    ///
    /// let converter = Converter::between("sjis".parse()?, Charset::UTF_8, Options::new().lenient(true))?;
    /// assert_eq!(converter.source_charset().name(), "SHIFT_JIS");
    /// assert_eq!(converter.decode(b"\x87\x40")?, "①");
    /// # Ok::<(), mojiconv::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Cause::UnknownCharset`](crate::Cause::UnknownCharset), for `WCHAR_T` where `wchar_t` is not Unicode.
    pub fn between(from: Charset, to: Charset, options: Options) -> Result<Converter, Error> {
        Converter::with_options(from.name(), to.name(), options)
    }

    /// The charset that it reads.
    pub fn source_charset(&self) -> Charset {
        self.source.charset.in_any_dialect()
    }

    /// The charset that it writes.
    pub fn target_charset(&self) -> Charset {
        self.target.charset.in_any_dialect()
    }

    /// Tells a fresh converter that its output goes after other text in the same charset. It then leaves out what
    /// starts a text: a byte-order mark, or the designation that glibc's ISO-2022-KR begins with.
    pub fn omit_preamble(&mut self) {
        start_line(&mut self.target.encoder);
    }

    /// The bytes that end a line in the source charset, in its default byte order, or none if it has no line feed.
    pub fn source_line_feed(&self) -> Vec<u8> {
        let (mut encoder, mut buffer) = (Target::of(self.source.charset, false).encoder, Buffer::<256>::new());
        let mut stage = Stage::new(&mut buffer, 0);
        start_line(&mut encoder);
        encoder.encode(b'\n'.into(), &mut stage);
        if self.source.swaps_newlines {
            super::swap_newlines(stage.bytes_mut());
        }
        stage.bytes().to_vec()
    }
}

/// Puts a fresh encoder in the state that it has at the start of any line but the first.
fn start_line(encoder: &mut Encoder) {
    encoder.encode(b'\n'.into(), &mut Stage::new(&mut Buffer::<256>::new(), 0));
}
