//! The command line.

use crate::exec::Exec;
use crate::failure::masked;
use crate::subst::Substitutions;
use crate::system;
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use mojiconv::mail::WordEncoding;
use mojiconv::{Charset, Converter, Dialect, Options};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, process};

const MAIL: &str = "Mail tools";
/// The modes that neither --in-place nor --repair goes with.
const TOOLS: [&str; 9] =
    ["list", "completions", "detect", "check", "explain", "best_label", "wrap", "encode_header", "decode_header"];
const MORE: &str = "A charset's name may end in //TRANSLIT, //IGNORE or //NON_IDENTICAL_DISCARD (after -t), \
    or in //LENIENT (after -f).\n\nExamples:\n  mojiconv --show message.eml\n  mojiconv --mail --in-place Maildir\n  mojiconv -f ISO-2022-JP -t UTF-8 message.txt";

/// Convert text from one charset to another.
#[derive(Parser)]
#[command(name = "mojiconv", version, after_help = MORE)]
// As getopt_long does, so that scripts written for either iconv work.
#[command(infer_long_args = true, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true, disable_help_flag = true)]
#[command(group(ArgGroup::new("mode")), group(ArgGroup::new("messages").args(["mail", "show"])))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// The files to read; none, or -, is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The charset of the input, or the path of a charmap [default: the locale's]
    #[arg(short, long, value_name = "CHARSET")]
    from_code: Option<String>,
    /// The charset of the output, or the path of a charmap [default: the locale's]
    #[arg(short, long, value_name = "CHARSET")]
    to_code: Option<String>,
    /// Write to FILE, which may be an input
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// Rewrite each FILE where it is, and each file under a FILE that is a folder
    #[arg(long, requires = "files", conflicts_with = "output", conflicts_with_all = TOOLS, conflicts_with = "show")]
    pub in_place: bool,
    /// With --in-place, list the files that would change, and write none
    // Clap would waive `requires` beside -o, and the run would then write.
    #[arg(long)]
    pub dry_run: bool,
    /// Leave out invalid and unconvertible text
    #[arg(short = 'c', long = "discard")]
    pub omit: bool,
    /// Say nothing about invalid and unconvertible text
    // The abbreviation is older than --show.
    #[arg(short, long, alias = "s")]
    pub silent: bool,
    /// Read what senders really use under the source's label
    #[arg(long)]
    lenient: bool,
    /// Find each file's charset from its text, with -f as a label that may be wrong
    #[arg(long, conflicts_with = "encode_header")]
    pub guess: bool,
    /// Print the charset that fits each file best, or BINARY
    #[arg(long, group = "mode")]
    detect: bool,
    /// Mend text that was once read in the wrong charset
    #[arg(long, conflicts_with_all = TOOLS)]
    pub repair: bool,
    /// Whose tables and habits to follow
    #[arg(long, value_enum, default_value_t = Peer::Gnu)]
    dialect: Peer,
    /// Name each file on standard error as it is read
    #[arg(long)]
    pub verbose: bool,
    /// List the charsets, each with its aliases
    #[arg(short, long, group = "mode")]
    list: bool,
    /// Print a completion script
    #[arg(long, value_name = "SHELL", group = "mode")]
    pub completions: Option<clap_complete::Shell>,
    /// GNU's option on Windows. Our streams are always binary
    #[arg(long, hide = true)]
    binary: bool,
    /// Print help
    #[arg(short, long, short_alias = '?', alias = "usage", action = ArgAction::Help)]
    help: (),

    #[command(flatten)]
    pub substitutions: Substitutions,

    /// Rewrite a message or an mbox as UTF-8, or with -t as 7-bit mail to send
    #[arg(long, group = "mode", conflicts_with = "omit", help_heading = MAIL)]
    pub mail: bool,
    /// Print a message or an mbox as plain text, for people and for grep
    #[arg(long, group = "mode", conflicts_with = "omit", help_heading = MAIL)]
    pub show: bool,
    /// With --mail or --show, read all legacy text as CHARSET, whatever its label says
    #[arg(long, value_name = "CHARSET", requires = "messages", help_heading = MAIL)]
    pub assume: Option<String>,
    /// Report each breach of the source charset's RFC, and fail if there is one
    #[arg(long, group = "mode", help_heading = MAIL)]
    check: bool,
    /// List the input run by run: offset, escape, set and text
    #[arg(long, group = "mode", help_heading = MAIL)]
    explain: bool,
    /// Print the narrowest label of the target's family that holds the text
    #[arg(long, group = "mode", help_heading = MAIL)]
    best_label: bool,
    /// Break lines at COLUMNS while converting
    #[arg(long, value_name = "COLUMNS", group = "mode", help_heading = MAIL)]
    wrap: Option<NonZeroUsize>,
    /// Write header lines with RFC 2047's encoded-words
    #[arg(long, group = "mode", help_heading = MAIL)]
    encode_header: bool,
    /// Unfold header lines, and decode their encoded-words
    // The abbreviation is older than --detect.
    #[arg(long, alias = "de", group = "mode", help_heading = MAIL)]
    decode_header: bool,
    /// The kind of encoded-word [default: Q for single-byte charsets, else B]
    #[arg(long, value_enum, value_name = "KIND", ignore_case = true, requires = "encode_header", help_heading = MAIL)]
    header_encoding: Option<Word>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program with mojiconv in place of its iconv
    Exec(Exec),
}

#[derive(Clone, Copy, ValueEnum)]
enum Peer {
    Gnu,
    Glibc,
}

#[derive(Clone, Copy, ValueEnum)]
enum Word {
    B,
    Q,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A plain conversion, `--repair`, `--mail` or `--show`.
    Rewrite,
    Describe,
    Detect,
    Check,
    Explain,
    BestLabel,
    Wrap(NonZeroUsize),
    EncodeHeader,
    DecodeHeader,
}

/// Whether the command was run under the name `iconv`, and so must behave as GNU libiconv's does.
pub fn is_iconv() -> bool {
    static IS_ICONV: LazyLock<bool> = LazyLock::new(|| {
        let name = env::args_os().next().map(PathBuf::from).unwrap_or_default();
        name.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("iconv"))
    });
    *IS_ICONV
}

/// GNU's program has no subcommand, and so few options that a letter is enough to name each.
fn as_gnu(command: clap::Command) -> clap::Command {
    let abbreviations: [(&str, &[&str]); 6] = [
        ("list", &["l"]),
        ("byte_subst", &["b"]),
        ("unicode_subst", &["u"]),
        ("widechar_subst", &["w"]),
        ("help", &["h", "he"]),
        ("version", &["v", "ve", "ver"]),
    ];
    let version = clap::Arg::new("version").short('V').long("version").action(ArgAction::Version).help("Print version");
    // No argument can hold a NUL.
    let command = command.mut_subcommand("exec", |exec| exec.name("\0").hide(true));
    let command = command.disable_version_flag(true).arg(version);
    abbreviations.into_iter().fold(command, |command, (id, names)| command.mut_arg(id, |arg| arg.aliases(names)))
}

/// Gives an EBCDIC charset GNU's `/ZOS_UNIX` surface. Those are the charsets that write LF as 0x25, or as 0x15.
fn with_zos_unix(name: &mut String) {
    let (charset, suffixes) = name.split_once('/').unwrap_or((name, ""));
    if Converter::new(charset, "UTF-8").is_ok_and(|converter| matches!(converter.source_line_feed()[..], [0x15 | 0x25]))
    {
        *name = format!("{charset}/ZOS_UNIX/{suffixes}");
    }
}

impl Arguments {
    /// Reads the command line and the environment. After help or a mistake, it ends the process.
    pub fn get() -> Arguments {
        let mut command = if is_iconv() { as_gnu(Arguments::command()) } else { Arguments::command() };
        let parsed = command.try_get_matches_from_mut(env::args_os()).and_then(|matches| {
            let arguments = Arguments::from_arg_matches(&matches)?;
            arguments
                .mistake()
                .map_or(Ok(arguments), |mistake| Err(command.error(ErrorKind::ArgumentConflict, mistake)))
        });
        let mut arguments = parsed.unwrap_or_else(|error| {
            // The message quotes the argument, so it is made again from arguments that are safe to print.
            let safe = command.try_get_matches_from_mut(env::args_os().map(|argument| masked(argument.display())));
            let _ = safe.as_ref().err().unwrap_or(&error).print();
            process::exit(if is_iconv() { error.exit_code().min(1) } else { error.exit_code() })
        });
        if env::var_os("ICONV_EBCDIC_ZOS_UNIX").is_some_and(|value| !value.is_empty()) {
            arguments.from_code.iter_mut().chain(&mut arguments.to_code).for_each(with_zos_unix);
        }
        arguments
    }

    /// What is wrong with the command line, beyond what clap can tell.
    fn mistake(&self) -> Option<&'static str> {
        if self.in_place && self.files().contains(&Path::new("-")) {
            Some("--in-place cannot rewrite standard input")
        } else if self.dry_run && !self.in_place {
            Some("--dry-run needs --in-place")
        } else if self.show && !self.has_utf8_target() {
            Some("--show always writes UTF-8")
        } else if self.mail && self.joins_files() && !self.has_utf8_target() {
            Some("--mail -t writes one message to send; give one file, or --in-place")
        } else {
            None
        }
    }

    pub fn mode(&self) -> Mode {
        let flags = [
            (self.list || self.completions.is_some(), Mode::Describe),
            (self.detect, Mode::Detect),
            (self.check, Mode::Check),
            (self.explain, Mode::Explain),
            (self.best_label, Mode::BestLabel),
            (self.encode_header, Mode::EncodeHeader),
            (self.decode_header, Mode::DecodeHeader),
        ];
        flags
            .into_iter()
            .find(|(is_set, _)| *is_set)
            .map(|(_, mode)| mode)
            .or(self.wrap.map(Mode::Wrap))
            .unwrap_or(Mode::Rewrite)
    }

    /// The source and the target.
    pub fn charsets(&self) -> (&str, &str) {
        // RFC 6532: a header that is not ASCII is UTF-8.
        let from = if self.decode_header || self.repair { "UTF-8" } else { "" };
        let is_console = self.output.is_none() && !self.in_place && system::is_console_output();
        let to = if self.mail || self.show || self.repair || is_console { "UTF-8" } else { "" };
        (self.from_code.as_deref().unwrap_or(from), self.to_code.as_deref().unwrap_or(to))
    }

    /// Whether the output is UTF-8, as a report always is.
    pub fn writes_utf8(&self) -> bool {
        let has_target = matches!(self.mode(), Mode::Rewrite | Mode::Wrap(_) | Mode::DecodeHeader);
        !has_target || self.dry_run || self.has_utf8_target()
    }

    pub fn has_utf8_target(&self) -> bool {
        Charset::for_name(self.charsets().1, self.options()) == Ok(Charset::UTF_8)
    }

    /// Whether several files go to one output.
    pub fn joins_files(&self) -> bool {
        self.files.len() > 1 && !self.in_place
    }

    /// What `-f` says that the source is, without its suffixes.
    pub fn label(&self) -> Option<&str> {
        self.from_code.as_deref()?.split("//").next()
    }

    pub fn options(&self) -> Options {
        let dialect = match self.dialect {
            Peer::Gnu => Dialect::Gnu,
            Peer::Glibc => Dialect::Glibc,
        };
        Options::new().dialect(dialect).lenient(self.lenient).ignore(self.omit).drop_byte_order_mark(!is_iconv())
    }

    pub fn word_encoding(&self) -> Option<WordEncoding> {
        self.header_encoding.map(|word| match word {
            Word::B => WordEncoding::B,
            Word::Q => WordEncoding::Q,
        })
    }

    pub fn files(&self) -> Vec<&Path> {
        if self.files.is_empty() { vec![Path::new("-")] } else { self.files.iter().map(PathBuf::as_path).collect() }
    }

    /// Lets a shell complete the charsets. Parsing takes more than these, so it does not use this.
    pub fn with_charset_names(command: clap::Command) -> clap::Command {
        let names =
            || mojiconv::charsets().flat_map(|charset| charset.names()).filter(|name| !name.contains([':', '/']));
        ["from_code", "to_code"].iter().fold(command, |command, id| {
            command.mut_arg(id, |arg| arg.value_parser(PossibleValuesParser::new(names())))
        })
    }
}
