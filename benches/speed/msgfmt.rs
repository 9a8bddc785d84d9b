//! Times gettext's `msgfmt` with and without the preload. It calls `iconv` for each byte of a catalogue.

use crate::contestants::Iconv;
use crate::work::{self, convert};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const CATALOGUES: [(&str, &str); 3] = [("ja", "UTF-8"), ("ja", "EUC-JP"), ("fr", "ISO-8859-1")];

/// A PO file in which each line of a text is the translation of a message.
fn catalogue(text: &[u8], charset: &str) -> Vec<u8> {
    let mut file = format!("msgid \"\"\nmsgstr \"Content-Type: text/plain; charset={charset}\\n\"\n");
    for (number, line) in String::from_utf8_lossy(text).lines().map(str::trim).enumerate() {
        if !line.is_empty() {
            file += &format!("\nmsgid \"Message {number}\"\nmsgstr \"{}\"\n", line.replace(['\\', '"'], " "));
        }
    }
    convert(Iconv::glibc(), "UTF-8", charset, file.as_bytes())
}

/// Returns the seconds, and the compiled catalogue.
fn compile(catalogue: &Path, preload: &Path) -> (f64, Vec<u8>) {
    let start = Instant::now();
    let output = Command::new("msgfmt")
        .args(["--output-file=-".as_ref(), catalogue])
        .env("LD_PRELOAD", preload)
        .env_remove("MOJICONV_SIMD")
        .output()
        .expect("gettext's msgfmt is installed");
    // The loader only warns of a library that it cannot preload.
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), output.stdout)
}

pub fn table(library: &Path, corpus: &Path) -> String {
    let (library, file) = (library.canonicalize().unwrap(), tempfile::NamedTempFile::new().unwrap());
    let mut table = "| Catalogue | MB | With the preload, ms | Without, ms |\n|---|--:|--:|--:|\n".to_owned();
    for (language, charset) in CATALOGUES {
        let bytes = catalogue(&work::text(corpus, language, charset), charset);
        fs::write(&file, &bytes).unwrap();
        let (mut ours, mut glibc) = (f64::MAX, f64::MAX);
        for _ in 0..crate::ROUNDS {
            let [with, without] = [&library, Path::new("")].map(|preload| compile(file.path(), preload));
            assert!(with.1 == without.1, "the preload changes the catalogue in {charset}");
            (ours, glibc) = (ours.min(with.0 * 1e3), glibc.min(without.0 * 1e3));
        }
        table += &format!("| {language}, {charset} | {:.1} | {ours:.0} | {glibc:.0} |\n", bytes.len() as f64 / 1e6);
    }
    table
}
