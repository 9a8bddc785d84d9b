//! The tables and the chart of `docs/performance.md`.

use crate::LEVELS;
use crate::work::{Group, Job};
use std::fs;
use std::path::Path;
use std::process::Command;

pub struct Row {
    pub job: Job,
    /// For each of our levels, then glibc, then encoding_rs.
    pub seconds: Vec<Option<f64>>,
}

impl Row {
    /// MB/s of input, or for headers ns each.
    fn figure(&self, column: usize) -> Option<f64> {
        let (seconds, inputs) = (self.seconds[column]?, &self.job.inputs);
        let bytes: usize = inputs.iter().map(Vec::len).sum();
        Some(if self.job.group == Group::Headers {
            seconds * 1e9 / inputs.len() as f64
        } else {
            bytes as f64 / seconds / 1e6
        })
    }

    fn title(&self) -> String {
        format!("{} → {}", self.job.from, self.job.to)
    }
}

pub fn write(rows: &[Row], docs: &Path) {
    let processor = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processor
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or("unknown", |(_, model)| model);
    // Without AVX-512, the first column would only repeat the second.
    let first = usize::from(!processor.contains("avx512_vbmi2"));
    renew(docs, "processor", &format!("Processor: {model}, at best with {}.\n", LEVELS[first].1));
    for (group, part) in [(Group::Text, "real text"), (Group::Variations, "variations"), (Group::Headers, "headers")] {
        let levels = LEVELS.map(|(_, name)| name)[first..].join(" | ");
        let mut text = format!(
            "| Conversion | Input | {levels} | glibc | encoding_rs |\n|---|---|{}\n",
            "--:|".repeat(LEVELS.len() + 2 - first)
        );
        for row in rows.iter().filter(|row| row.job.group == group) {
            let figures = (first..row.seconds.len())
                .map(|column| row.figure(column).map_or(String::new(), |figure| format!("{figure:.0}")));
            text += &format!("| {} | {} | {} |\n", row.title(), row.job.note, figures.collect::<Vec<_>>().join(" | "));
        }
        renew(docs, part, &text);
    }
    fs::write(docs.join("performance.svg"), chart(rows.iter().filter(|row| row.job.group == Group::Text).collect()))
        .unwrap();
}

/// Prints a part of the page, and puts it between that part's two comments there.
pub fn renew(docs: &Path, part: &str, text: &str) {
    println!("{part}:\n{text}");
    let (path, start) = (docs.join("performance.md"), format!("<!-- `make bench` writes: {part} -->"));
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(&start).unwrap_or_else(|| panic!("the page lacks {start}"));
    let after = &rest[rest.find("<!-- end -->").expect("each part has an end")..];
    fs::write(path, format!("{before}{start}\n\n{text}\n{after}")).unwrap();
}

/// The library's size and relocations, as binutils gives them.
pub fn size(library: &str) -> String {
    let stripped = tempfile::NamedTempFile::new().unwrap();
    assert!(Command::new("strip").args([library, "-o"]).arg(stripped.path()).status().unwrap().success());
    let listing = Command::new("readelf").args(["-r", library]).output().unwrap().stdout;
    let relocations = String::from_utf8_lossy(&listing).matches(" R_").count();
    let bytes = fs::metadata(stripped.path()).unwrap().len();
    format!("The stripped library has {bytes} bytes and {relocations} relocations (`strip`, `readelf -r`).\n")
}

fn chart(rows: Vec<&Row>) -> String {
    const SERIES: [(usize, &str, &str); 3] =
        [(0, "mojiconv", "#1769aa"), (LEVELS.len(), "glibc", "#8a8a8a"), (LEVELS.len() + 1, "encoding_rs", "#d9822b")];
    let most = rows.iter().flat_map(|row| SERIES.map(|(column, ..)| row.figure(column))).flatten().fold(0.0, f64::max);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='{}' font-family='sans-serif' font-size='11'>\n\
         <rect width='100%' height='100%' fill='white'/>\n<text x='10' y='20'>MB/s of input</text>\n",
        40 * rows.len() + 40
    );
    for (at, (_, name, colour)) in SERIES.into_iter().enumerate() {
        svg += &format!("<text x='{}' y='20' fill='{colour}' font-weight='bold'>■ {name}</text>\n", 200 + 100 * at);
    }
    for (place, row) in rows.into_iter().enumerate() {
        let top = 40 * place + 36;
        svg += &format!("<text x='192' y='{}' text-anchor='end'>{}</text>\n", top + 18, row.title());
        for (at, (column, _, colour)) in SERIES.into_iter().enumerate() {
            let Some(figure) = row.figure(column) else { continue };
            let (y, width) = (top + 11 * at, 510.0 * figure / most);
            svg += &format!("<rect x='200' y='{y}' width='{width:.0}' height='10' fill='{colour}'/>");
            svg += &format!("<text x='{:.0}' y='{}'>{figure:.0}</text>\n", 204.0 + width, y + 9);
        }
    }
    svg + "</svg>\n"
}
