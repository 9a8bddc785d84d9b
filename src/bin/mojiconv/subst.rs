//! GNU's substitution options. A format is parsed here, and never given to `printf`.

use clap::Args;
use mojiconv::Problem;

const HEADING: &str = "Substitutions (each FORMAT may have one of printf's %d %u %o %x %X)";
/// The largest width or precision.
const WIDEST: usize = 65_535;

#[derive(Args)]
#[group(conflicts_with = "mode")]
#[command(next_help_heading = HEADING)]
pub struct Substitutions {
    /// Write FORMAT for a character that the target lacks
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse, allow_hyphen_values = true)]
    unicode_subst: Option<Format>,
    /// Write FORMAT for each invalid byte
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse, allow_hyphen_values = true)]
    byte_subst: Option<Format>,
    /// Write FORMAT for a wide character that is invalid or that the target lacks, with -f WCHAR_T
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse, allow_hyphen_values = true)]
    widechar_subst: Option<Format>,
}

impl Substitutions {
    pub fn replace(&self, problem: Problem, from: &str) -> Option<String> {
        let wide = self.widechar_subst.as_ref().filter(|_| from.to_ascii_uppercase().starts_with("WCHAR_T"));
        match problem {
            Problem::Unconvertible(c) => Some(self.unicode_subst.as_ref().or(wide)?.apply(c.into())),
            Problem::Invalid(&[a, b, c, d]) if wide.is_some() => Some(wide?.apply(u32::from_ne_bytes([a, b, c, d]))),
            // An error that no byte is to blame for has nothing to substitute, and stays an error.
            Problem::Invalid([]) => None,
            Problem::Invalid(bytes) => {
                bytes.iter().map(|&byte| Some(self.byte_subst.as_ref()?.apply(byte.into()))).collect()
            }
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
struct Format {
    before: String,
    directive: Option<Directive>,
    after: String,
}

#[derive(Clone)]
struct Directive {
    flags: String,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

impl Format {
    fn parse(mut text: &str) -> Result<Format, String> {
        let mut format = Format::default();
        loop {
            let part = if format.directive.is_none() { &mut format.before } else { &mut format.after };
            let Some((literal, rest)) = text.split_once('%') else {
                part.push_str(text);
                return Ok(format);
            };
            part.push_str(literal);
            text = rest;
            if let Some(rest) = text.strip_prefix('%') {
                part.push('%');
                text = rest;
            } else if format.directive.replace(Directive::parse(&mut text)?).is_some() {
                return Err("a format takes one number at most".to_owned());
            }
        }
    }

    fn apply(&self, value: u32) -> String {
        let number = self.directive.as_ref().map(|directive| directive.apply(value));
        [&self.before[..], &number.unwrap_or_default(), &self.after].concat()
    }
}

/// Takes the characters that start `text` and are among `allowed`.
fn take<'a>(text: &mut &'a str, allowed: &str) -> &'a str {
    let taken;
    (taken, *text) = text.split_at(text.find(|c| !allowed.contains(c)).unwrap_or(text.len()));
    taken
}

fn number(text: &mut &str) -> Result<usize, String> {
    let digits = format!("0{}", take(text, "0123456789"));
    digits.parse().ok().filter(|&number| number <= WIDEST).ok_or(format!("a width or a precision is at most {WIDEST}"))
}

impl Directive {
    /// `text` follows a percent sign.
    fn parse(text: &mut &str) -> Result<Directive, String> {
        let (flags, width) = (take(text, "'-+ #0").to_owned(), number(text)?);
        let precision = text.strip_prefix('.').map(|rest| {
            *text = rest;
            number(text)
        });
        // The size of the argument means nothing here.
        take(text, "hljzt");
        let conversion = text.chars().next().filter(|&c| "diuoxX".contains(c));
        let conversion = conversion.ok_or("a directive must end in d, i, u, o, x or X; write %% for a percent sign")?;
        *text = &text[1..];
        Ok(Directive { flags, width, precision: precision.transpose()?, conversion })
    }

    /// As C99 has it, in section 7.19.6.1.
    fn apply(&self, value: u32) -> String {
        let (has, least) = (|flag| self.flags.contains(flag), self.precision.unwrap_or(1));
        let digits = match self.conversion {
            _ if value == 0 => "0".repeat(least),
            'o' => format!("{value:0least$o}"),
            'x' => format!("{value:0least$x}"),
            'X' => format!("{value:0least$X}"),
            _ => format!("{value:0least$}"),
        };
        let prefix = match self.conversion {
            'o' if has('#') && !digits.starts_with('0') => "0",
            'x' if has('#') && value != 0 => "0x",
            'X' if has('#') && value != 0 => "0X",
            'd' | 'i' if has('+') => "+",
            'd' | 'i' if has(' ') => " ",
            _ => "",
        };
        let padding = |with: &str| with.repeat(self.width.saturating_sub(prefix.len() + digits.len()));
        match () {
            () if has('-') => format!("{prefix}{digits}{}", padding(" ")),
            () if has('0') && self.precision.is_none() => format!("{prefix}{}{digits}", padding("0")),
            () => format!("{}{prefix}{digits}", padding(" ")),
        }
    }
}
