//! Maildirs, and the sizes that Courier and Dovecot keep in a message's name: `1365379965.M1P2.host,S=812,W=830:2,S`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

const MESSAGE_FOLDERS: [&str; 2] = ["cur", "new"];

pub fn is_maildir(folder: &Path) -> bool {
    MESSAGE_FOLDERS.iter().any(|name| folder.join(name).is_dir())
}

/// Whether a file lies where a Maildir keeps its messages.
pub fn holds(path: &Path) -> bool {
    let is_in = |path: PathBuf| path.parent().is_some_and(|it| MESSAGE_FOLDERS.iter().any(|name| it.ends_with(name)));
    path.canonicalize().is_ok_and(is_in)
}

/// The old and the new path of each name whose sizes would be wrong for the new contents.
pub fn renames(names: &[PathBuf], contents: &File) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    let mut renames = Vec::new();
    for path in names.iter().filter(|path| holds(path)) {
        let old = path.canonicalize()?;
        let Some(name) = old.file_name().and_then(|name| name.to_str()) else { continue };
        let new = old.with_file_name(with_sizes(name, contents)?);
        if new == old {
            continue;
        }
        if new.symlink_metadata().is_ok() {
            return Err(io::Error::other(format!("its new name is taken: {}", new.display())));
        }
        renames.push((old, new));
    }
    Ok(renames)
}

fn with_sizes(name: &str, contents: &File) -> io::Result<String> {
    let mut fields: Vec<String> = name.split(',').map(str::to_owned).collect();
    for field in &mut fields[1..] {
        let Some((key, value)) = field.split_once('=') else { continue };
        let rest = value.trim_start_matches(|c: char| c.is_ascii_digit());
        let size = match key {
            _ if rest == value => continue,
            "S" => contents.metadata()?.len(),
            "W" => size_with_crlf(contents)?,
            _ => continue,
        };
        *field = format!("{key}={size}{rest}");
    }
    Ok(fields.join(","))
}

/// The size that the message has in IMAP, where every line ends in CRLF.
fn size_with_crlf(mut contents: &File) -> io::Result<u64> {
    contents.rewind()?;
    let (mut reader, mut size, mut last) = (BufReader::new(contents), 0, 0);
    loop {
        let block = reader.fill_buf()?;
        let Some(&end) = block.last() else { return Ok(size) };
        let is_bare = |at: &usize| at.checked_sub(1).map_or(last, |before| block[before]) != b'\r';
        let (length, bare) = (block.len(), memchr::memchr_iter(b'\n', block).filter(is_bare).count());
        (size, last) = (size + (length + bare) as u64, end);
        reader.consume(length);
    }
}
