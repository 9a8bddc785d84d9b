//! Finds the parts of a multipart body (RFC 2046, section 5.1.1).
//!
//! mail-parser's own walk does not serve: it takes a boundary in the middle of a line, and decodes every part.

use super::lines::{first_line, split_end};
use memchr::memmem;
use std::ops::Range;

/// Where the parts are. `delimiter` is the boundary after two hyphens. A last part that is not closed runs to the end.
pub fn parts(body: &[u8], delimiter: &[u8]) -> Vec<Range<usize>> {
    let (mut parts, mut open) = (Vec::new(), None);
    let needle = [b"\n", delimiter].concat();
    let later = memmem::find_iter(body, &needle).map(|at| at + 1);
    for at in body.starts_with(delimiter).then_some(0).into_iter().chain(later) {
        let line = first_line(&body[at..]);
        // One boundary may start with another.
        let Some(rest @ (b"" | b"--")) = line.get(delimiter.len()..).map(<[u8]>::trim_ascii_end) else { continue };
        // The line end before a delimiter belongs to it.
        parts.extend(open.take().map(|start| start..start + split_end(&body[start..at]).0.len()));
        if !rest.is_empty() {
            break;
        }
        open = Some(at + line.len());
    }
    parts.extend(open.map(|start| start..body.len()));
    parts
}
