//! Reads a charmap file (POSIX, Base Definitions, section 6.4), with glibc's extensions, compressed or not.

use super::names;
use crate::system::HashMap;
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::rc::Rc;

/// Limits that no real charmap comes near: the bytes of a file, its codes, and the length of a code or a sequence.
const LARGEST_FILE: u64 = 64 << 20;
const MOST_CODES: u64 = 2 << 20;
const LONGEST: usize = 8;
/// In bytes. A range makes a copy of its name for each code, so this also bounds the memory.
const LONGEST_NAME: usize = 64;

/// The number of the first symbol that stands for no known character of Unicode.
const UNKNOWN: u32 = char::MAX as u32 + 1;
/// How glibc's charmaps mark a code that is read but never written.
const READ_ONLY: &str = "%IRREVERSIBLE%";

/// The characters that symbolic names stand for. The two charmaps of a conversion share them, and so meet by name.
pub struct Symbols {
    known: HashMap<Rc<str>, u32>,
    unknown: Vec<Rc<str>>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let known = names::portable().map(|(name, scalar)| (name.into(), scalar)).collect();
        Symbols { known, unknown: Vec::new() }
    }

    /// What a message calls a character.
    pub fn describe(&self, character: u32) -> String {
        match character.checked_sub(UNKNOWN) {
            Some(index) => format!("<{}>", self.unknown[index as usize]),
            None => format!("U+{character:04X}"),
        }
    }

    /// A name that is new stands for `likely`, or failing that for a character of its own.
    fn resolve(&mut self, name: &str, likely: Option<u32>) -> u32 {
        scalar(name).unwrap_or_else(|| {
            *self.known.entry(name.into()).or_insert_with_key(|name| {
                likely.unwrap_or_else(|| {
                    self.unknown.push(name.clone());
                    UNKNOWN + self.unknown.len() as u32 - 1
                })
            })
        })
    }
}

/// A code, and what it stands for.
pub struct Entry<'a> {
    pub code: &'a [u8],
    pub text: &'a [u32],
    pub is_read_only: bool,
}

pub fn read(path: &Path, symbols: &mut Symbols, each: impl FnMut(Entry)) -> io::Result<()> {
    let mut parser = Parser { symbols, each, escape: '\\', comment: '#', codes: 0, previous: None };
    for (line, number) in contents(path)?.lines().map(str::trim).zip(1..) {
        if line.split_whitespace().eq(["END", "CHARMAP"]) {
            break;
        }
        parser.line(line).map_err(|fault| io::Error::other(format!("line {number} of this charmap {fault}")))?;
    }
    if parser.codes == 0 { Err(io::Error::other("this charmap has no characters")) } else { Ok(()) }
}

fn contents(path: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (BufReader::new(File::open(path)?), Vec::new());
    let is_compressed = file.fill_buf()?.starts_with(b"\x1f\x8b");
    let reader: Box<dyn Read> = if is_compressed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    if reader.take(LARGEST_FILE).read_to_end(&mut bytes)? as u64 == LARGEST_FILE {
        return Err(io::Error::other("it is too large to be a charmap"));
    }
    Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').to_owned())
}

struct Parser<'a, F> {
    symbols: &'a mut Symbols,
    each: F,
    escape: char,
    comment: char,
    codes: u64,
    /// The last code and its character, for a synonym that may follow.
    previous: Option<(Vec<u8>, u32)>,
}

impl<F: FnMut(Entry)> Parser<'_, F> {
    fn line(&mut self, line: &str) -> Result<(), &'static str> {
        if let Some(entry) = line.strip_prefix(READ_ONLY).filter(|rest| rest.starts_with('<')) {
            return self.entry(entry, true);
        }
        let mut words = line.split_whitespace();
        match (words.next(), words.next().and_then(|word| word.chars().next())) {
            (None | Some("CHARMAP" | "<code_set_name>" | "<mb_cur_max>" | "<mb_cur_min>" | "<repertoiremap>"), _) => {}
            (Some("<escape_char>"), Some(escape)) => self.escape = escape,
            // One of Debian's files has the short spelling.
            (Some("<comment_char>" | "<comment>"), Some(comment)) => self.comment = comment,
            _ if line.starts_with(self.comment) => {}
            _ => self.entry(line, false)?,
        }
        Ok(())
    }

    /// `<name>... CODE [comment]`, or a range `<first>...<last> CODE`.
    fn entry(&mut self, mut line: &str, is_read_only: bool) -> Result<(), &'static str> {
        let names: Vec<String> = std::iter::from_fn(|| self.name(&mut line)).take(LONGEST + 1).collect();
        let dots = line.len() - line.trim_start_matches('.').len();
        line = &line[dots..];
        let last = self.name(&mut line);
        if names.iter().chain(&last).any(|name| name.len() > LONGEST_NAME) {
            return Err("has a name of more than 64 bytes");
        }
        let mut words = line.split_whitespace();
        let code = words.next().and_then(code);
        match (&names[..], last, code) {
            ([], ..) => Err("does not start with a name in angle brackets"),
            _ if names.len() > LONGEST => Err("has too long a sequence"),
            (.., None) => Err("has no valid code"),
            ([first], Some(last), Some(code)) if matches!(dots, 2 | 3) => self.range(first, &last, code, is_read_only),
            (_, None, Some(code)) if dots == 0 => {
                // Beside a mnemonic name, glibc's files have the character as the comment's first word.
                let noted = words.next().and_then(|word| scalar(word.strip_prefix('<')?.strip_suffix('>')?));
                self.define(&names, &code, noted.filter(|_| scalar(&names[0]).is_none()), is_read_only)
            }
            _ => Err("has neither a character nor a range"),
        }
    }

    /// Takes a name in angle brackets from the start of `line`.
    fn name(&self, line: &mut &str) -> Option<String> {
        let (mut rest, mut name) = (line.strip_prefix('<')?.chars(), String::new());
        loop {
            match rest.next()? {
                '>' => break,
                c if c == self.escape => name.push(rest.next()?),
                c => name.push(c),
            }
        }
        *line = rest.as_str();
        Some(name)
    }

    /// The names end in decimal numbers, unless they are Unicode's.
    fn range(&mut self, first: &str, last: &str, mut code: Vec<u8>, is_read_only: bool) -> Result<(), &'static str> {
        let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
        let decimal = |name: &str| name.strip_prefix(stem)?.parse::<u32>().ok();
        let scalars = scalar(first).zip(scalar(last));
        let (start, end) = scalars.or(decimal(first).zip(decimal(last))).ok_or("has a range of unlike names")?;
        if start > end {
            return Err("has a range that runs backwards");
        }
        // Some ranges in glibc's UTF-8 run past a last byte of 0xBF.
        let utf8 = |scalar| char::from_u32(scalar).map(|c| c.to_string().into_bytes());
        let is_utf8 = scalars.is_some() && code.len() > 2 && utf8(start).as_ref() == Some(&code);
        for number in start..=end {
            let width = first.len() - stem.len();
            let name = if scalars.is_some() { format!("U{number:08X}") } else { format!("{stem}{number:0width$}") };
            self.define(&[name], &code, None, is_read_only)?;
            if number < end {
                let next = if is_utf8 { utf8(number + 1) } else { successor(code) };
                code = next.ok_or("has a range that runs out of codes")?;
            }
        }
        Ok(())
    }

    fn define(
        &mut self,
        names: &[String],
        code: &[u8],
        noted: Option<u32>,
        is_read_only: bool,
    ) -> Result<(), &'static str> {
        self.codes += 1;
        if self.codes > MOST_CODES {
            return Err("makes too many codes");
        }
        // The files with mnemonic names give the code 0 to those of POSIX's characters that they lack.
        if code == [0] && noted.is_some_and(|scalar| scalar != 0) {
            return Ok(());
        }
        let synonym = self.previous.take().filter(|(previous, _)| previous == code).map(|(_, character)| character);
        let text: Vec<u32> = names.iter().map(|name| self.symbols.resolve(name, noted.or(synonym))).collect();
        if let Some(noted) = noted {
            (self.each)(Entry { code, text: &[noted], is_read_only });
        }
        (self.each)(Entry { code, text: &text, is_read_only });
        self.previous = Some((code.to_vec(), text[0]));
        Ok(())
    }
}

/// The character of a name such as `U3042` or `U00020000`.
fn scalar(name: &str) -> Option<u32> {
    let digits = name.strip_prefix('U').filter(|digits| matches!(digits.len(), 4 | 8))?;
    u32::from_str_radix(digits, 16).ok().filter(|&scalar| char::from_u32(scalar).is_some())
}

/// Bytes such as `/x82/xa0`, `\d130` or `\202`. One of Debian's files does not declare its escape, so any serves.
fn code(word: &str) -> Option<Vec<u8>> {
    let byte = |constant: &str| match constant.split_at_checked(1)? {
        ("x", digits) => u8::from_str_radix(digits, 16).ok(),
        ("d", digits) => digits.parse().ok(),
        _ => u8::from_str_radix(constant, 8).ok(),
    };
    let escape = word.chars().next().filter(|c| !c.is_alphanumeric())?;
    word.split(escape).skip(1).map(byte).collect::<Option<Vec<u8>>>().filter(|code| code.len() <= LONGEST)
}

fn successor(mut code: Vec<u8>) -> Option<Vec<u8>> {
    let last = code.iter().rposition(|&byte| byte != u8::MAX)?;
    code[last] += 1;
    code[last + 1..].fill(0);
    Some(code)
}
