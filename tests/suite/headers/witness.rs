//! The rule that decoding keeps a header's structure, with mail-parser as its witness. The fuzz target `mail`
//! includes this file too.

use mail_parser::{HeaderValue, MessageParser};
use mojiconv::Converter;
use mojiconv::mail::{decode_header, recover_header};

/// Fields, with `W` for some words, and `P` for some text in RFC 2231's form.
const FIELDS: [&str; 24] = [
    "Subject: W",
    "Subject:W W\n\tW",
    "X-Note: aW\n W",
    "From: W <a@b.example>",
    "From : W <a@b.example>",
    "From: W\n W<a@b.example>",
    "From: \"W\" <a@b.example>",
    "From: \"\\W <c@d.example> (\" <a@b.example>",
    "From: \"W\\\" W\" <a@b.example>",
    "From: a@b.example (W)",
    "From: J (W (W) \\W) <a@b.example>",
    "From: <W@b.example>",
    "From: J <\"W\"@b.example>",
    "To: W <a@b.example>, \"W\" <c@d.example>, e@f.example",
    "Cc: W: W <a@b.example>, c@d.example;",
    "Resent-To: W <a@b.example>",
    "Message-ID: <W@b.example>",
    "Content-Type: text/plain; name=W; charset=utf-8",
    "Content-Type: text/plain; name=\"W\n W\"; charset=utf-8",
    "Content-Type: multipart/mixed; boundary=\"W\"",
    "Content-Disposition: attachment; filename=W W",
    "Content-Disposition: attachment; filename*=utf-8''P; size=1",
    "Content-Disposition: attachment; filename*0*=utf-8''P;\n size=1; filename*1*=P",
    "Content-Disposition: attachment; filename*0=\"W\"; filename*1=\"W\"",
];

/// What a forger would have the words say.
const PIECES: [&str; 36] = [
    "\"",
    "\\",
    "(",
    ")",
    "<",
    ">",
    "[",
    "]",
    ",",
    ";",
    ":",
    "@",
    "=",
    "?",
    " ",
    "\t",
    "\r",
    "\n",
    "\r\n",
    "\0",
    "\x1b[2J",
    "\x7f",
    "\u{85}",
    "\u{9b}",
    "a",
    "é",
    "会議",
    "＜",
    "“",
    "Bcc: x@y.example",
    "<ceo@bank.example>",
    "; filename=b.exe",
    "=?utf-8?Q?",
    "?=",
    "--",
    "From ",
];

const BODY: &str = "\n=?utf-8?Q?body?=\n stays\n";

/// Makes each choice by the next of some bytes.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn escaped(&mut self, mark: char) -> String {
        let text: String = (0..self.below(5)).map(|_| PIECES[self.below(PIECES.len())]).collect();
        text.bytes().map(|byte| format!("{mark}{byte:02X}")).collect()
    }

    fn fill(&mut self, field: &str) -> String {
        let mut fill = |c| match c {
            'W' => format!("=?utf-8?Q?{}?=", self.escaped('=')),
            // The witness loses its place after an empty one.
            'P' => format!("p{}", self.escaped('%')),
            _ => c.to_string(),
        };
        field.chars().map(&mut fill).chain(["\n".to_owned()]).collect()
    }
}

/// Each field's name, with its addresses, identifiers or parameters, and then the body.
fn structure(mail: &[u8]) -> Vec<String> {
    let message = MessageParser::new().parse(mail).expect("it has a header");
    let mut found = Vec::new();
    for header in message.headers() {
        found.push(format!("field {}", header.name()));
        match header.value() {
            HeaderValue::Address(list) => found.extend(list.iter().filter_map(|one| one.address()).map(String::from)),
            HeaderValue::ContentType(content) => {
                let all = content.attributes().unwrap_or_default().iter();
                // A file's name is decoded, and is left out by this parser if it is empty.
                let (names, others): (Vec<_>, Vec<_>) = all.partition(|one| one.name.ends_with("name"));
                found.extend(others.iter().map(|one| format!("{}={}", one.name, one.value)));
                found.push(format!("at most one name: {}", names.len() <= 1));
            }
            _ if header.name() == "Message-ID" => found.extend(header.value().as_text().map(String::from)),
            _ => {}
        }
    }
    found.push(String::from_utf8_lossy(&mail[message.root_part().raw_body_offset() as usize..]).into_owned());
    found
}

/// Builds a hostile mail from the choices, and holds each way of decoding it to the rule. Returns how many of its
/// words and parameters strict decoding took.
pub fn check(choices: &[u8]) -> usize {
    let mut choices = Choices(choices.iter());
    let mut mail = String::new();
    for _ in 0..=choices.below(3) {
        let field = FIELDS[choices.below(FIELDS.len())];
        mail += &choices.fill(field);
    }
    let mail = (mail + BODY).replace('\n', ["\n", "\r\n"][choices.below(2)]);
    let to = ["UTF-8", "UTF-8", "ASCII//TRANSLIT", "ISO-8859-1//IGNORE"][choices.below(4)];
    let [strict, lenient] = ["UTF-8", "UTF-8//LENIENT"].map(|from| Converter::new(from, to).unwrap());
    let outputs = [
        decode_header(&strict, mail.as_bytes()).unwrap(),
        decode_header(&lenient, mail.as_bytes()).unwrap(),
        recover_header(&strict, mail.as_bytes()).unwrap().text,
    ];
    let texts = outputs.map(|output| String::from_utf8(mojiconv::convert(to, "UTF-8", &output).unwrap()).unwrap());
    for text in &texts {
        assert_eq!(structure(text.as_bytes()), structure(mail.as_bytes()), "\n{mail}\n{text}");
        assert!(!text.replace("\r\n", "").contains(|c: char| c.is_control() && !"\t\n".contains(c)), "{text:?}");
    }
    mail.matches("utf-8").count().saturating_sub(texts[0].matches("utf-8").count())
}
