//! Finds the files to rewrite. All are found before any is touched, so a file that is renamed is not met again.

use super::maildir;
use crate::failure::Failure;
use crate::replacement::TEMPORARY_PREFIX;
use crate::system::{self, HashMap, Identity};
use std::io;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

const VERSION_CONTROL: [&str; 10] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs", "CVS", "RCS", "SCCS"];

/// One file. Converting it once for each of its names would garble it.
pub struct Job {
    /// Its hard links among the paths that were found.
    pub names: Vec<PathBuf>,
    /// Whether the command line names the file itself, and not just a folder above it.
    pub is_named: bool,
}

#[derive(Default)]
pub struct Found {
    pub jobs: Vec<Job>,
    /// Links, devices and the like.
    pub skipped: usize,
    /// Paths that could not be read. They have been reported.
    pub failed: usize,
    indices: HashMap<Identity, usize>,
}

pub fn find(roots: Vec<&Path>) -> Found {
    let mut found = Found::default();
    for root in roots {
        if !root.is_dir() {
            found.add(root, true);
            continue;
        }
        for entry in WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter().filter_entry(|it| !is_left_out(it))
        {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() => found.add(entry.path(), false),
                Ok(_) => found.skipped += 1,
                Err(error) => {
                    let path = error.path().unwrap_or(root).to_owned();
                    found.fail(&path, error.into_io_error().unwrap_or(io::ErrorKind::Other.into()));
                }
            }
        }
    }
    found
}

impl Found {
    fn add(&mut self, path: &Path, is_named: bool) {
        let identity = match system::identity_at(path) {
            Ok(Some(identity)) => identity,
            Ok(None) => return self.fail(path, io::Error::other("--in-place takes only regular files and folders")),
            Err(error) => return self.fail(path, error),
        };
        let index = *self.indices.entry(identity).or_insert(self.jobs.len());
        let Some(job) = self.jobs.get_mut(index) else {
            return self.jobs.push(Job { names: vec![path.to_owned()], is_named });
        };
        job.is_named |= is_named;
        let resolved = path.canonicalize().ok();
        if !job.names.iter().any(|name| name.canonicalize().ok() == resolved) {
            job.names.push(path.to_owned());
        }
    }

    fn fail(&mut self, path: &Path, error: io::Error) {
        Failure::File(path.display().to_string(), error).report(false);
        self.failed += 1;
    }
}

fn is_left_out(entry: &DirEntry) -> bool {
    let (path, name) = (entry.path(), entry.file_name().to_string_lossy());
    if !entry.file_type().is_dir() {
        // In a submodule or a worktree, `.git` is a file.
        return name == ".git" || name.starts_with(TEMPORARY_PREFIX);
    }
    let is_bare_git = || path.join("HEAD").is_file() && path.join("objects").is_dir() && path.join("refs").is_dir();
    match &*name {
        // Messages that are still being delivered.
        "tmp" => path.parent().is_some_and(maildir::is_maildir),
        // A Maildir keeps the mail of a folder called "git" in `.git`.
        name => VERSION_CONTROL.contains(&name) && !maildir::is_maildir(path) || is_bare_git(),
    }
}
