//! Prints a message as plain text, for people and for `grep`.

use crate::failure::masked;
use crate::output::Sink;
use mojiconv::Error;
use mojiconv::mail::{Field, Item, Message, MessageOptions, Part, Warning};

/// The fields of a part whose gist is in the line that stands for it.
const SUMMED_UP: [&str; 3] = ["Content-Type", "Content-Transfer-Encoding", "Content-Disposition"];

pub fn message(
    message: Message,
    options: &MessageOptions,
    heading: Option<&str>,
    output: &mut dyn Sink,
    mut warn: impl FnMut(&Warning),
) -> Result<(), Error> {
    heading.inspect(|heading| output.write(format!("[{heading}]\n").as_bytes()));
    let mut page = Page { output, is_in_header: false };
    message.visit(options, |item| match item {
        Item::Field(field) => page.field(field),
        Item::Part(part) => page.part(part),
        Item::Warning(warning) => warn(warning),
        _ => {}
    })?;
    heading.inspect(|_| output.write(b"\n"));
    Ok(())
}

struct Page<'a> {
    output: &'a mut dyn Sink,
    /// Whether the last line is a field of a message.
    is_in_header: bool,
}

impl Page<'_> {
    fn field(&mut self, field: Field) {
        if !field.is_of_message && SUMMED_UP.iter().any(|name| name.eq_ignore_ascii_case(field.name)) {
            return;
        }
        self.is_in_header = field.is_of_message;
        for text in [field.name, if field.name.is_empty() { "" } else { ": " }, field.value] {
            self.write(text, " ");
        }
        self.output.write(b"\n");
    }

    fn part(&mut self, part: Part) {
        let is_body = std::mem::take(&mut self.is_in_header);
        if is_body {
            self.output.write(b"\n");
        }
        // A multipart is only its parts, and a message's own text needs no introduction.
        let is_plain = is_body && part.text.is_some() && part.file_name.is_none();
        if !(part.is_container && part.media_type.starts_with("multipart/") || is_plain) {
            let number = if part.number.is_empty() { String::new() } else { format!("part {}: ", part.number) };
            let name = part.file_name.map_or(String::new(), |name| format!(", \"{name}\""));
            let size = if part.text.is_some() { String::new() } else { format!(", {} bytes", part.bytes.len()) };
            self.output.write((masked(format!("[{number}{}{name}{size}]", part.media_type)) + "\n").as_bytes());
        }
        if let Some(text) = part.text.filter(|text| !text.is_empty()) {
            self.write(text, "\n");
            if !text.ends_with(['\n', '\r']) {
                self.output.write(b"\n");
            }
        }
    }

    /// Writes `line_end` for each line end, and U+FFFD for anything else that a terminal would act on.
    fn write(&mut self, mut text: &str, line_end: &str) {
        // The two overrides can make a line read backwards. The other marks of direction are common in sound text.
        let is_active = |c: char| c.is_control() && c != '\t' || matches!(c, '\u{202D}' | '\u{202E}');
        while let Some((at, found)) = text.match_indices(is_active).next() {
            self.output.write(&text.as_bytes()[..at]);
            text = &text[at + found.len()..];
            self.output.write(match found {
                "\r" if text.starts_with('\n') => b"",
                "\r" | "\n" | "\x0C" => line_end.as_bytes(),
                _ => "\u{FFFD}".as_bytes(),
            });
        }
        self.output.write(text.as_bytes());
    }
}
