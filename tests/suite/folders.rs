//! `--in-place`, on files and on folders.
