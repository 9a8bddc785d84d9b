//! Replaces a file atomically on Linux, with one that differs from it in its contents alone.

use crate::replacement::TEMPORARY_PREFIX;
use rustix::fs::{AtFlags, CWD, XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr, ioctl_getflags, linkat};
use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

/// The most that an extended attribute, or the list of their names, can hold.
const LONGEST: usize = 1 << 16;

/// Makes `new`, which has no name yet, a twin of `old`, and gives it `old`'s `path`. On failure `old` is as it was.
/// `check` runs at the last moment at which that can still be called off.
pub fn replace_with_twin(
    path: &Path,
    old: &File,
    new: &File,
    check: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let wanted = old.metadata()?;
    if wanted.nlink() != 1 {
        return Err(io::Error::other("its other names would keep the old text"));
    }
    // In this order, since a change of owner or of access list may change the mode.
    fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
    copy_attributes(old, new)?;
    new.set_permissions(wanted.permissions())?;
    if new.metadata()?.mode() != wanted.mode() || ioctl_getflags(new).ok() != ioctl_getflags(old).ok() {
        return Err(io::Error::other("its mode or its flags would change"));
    }
    new.sync_all()?;
    // A link cannot take the place of a file, so it has another name for a moment.
    let unnamed = format!("/proc/self/fd/{}", new.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &unnamed, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    let twin = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(path.parent().unwrap_or(path), link)?;
    check()?;
    twin.persist(path).map_err(|failed| failed.error)
}

/// Access lists and security labels are among them, and `new` may have inherited some from its folder.
fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    let (wanted, inherited) = (attributes(old)?, attributes(new)?);
    for name in inherited.keys().filter(|&name| !wanted.contains_key(name)) {
        fremovexattr(new, &name[..])?;
    }
    for (name, value) in wanted.iter().filter(|&(name, value)| inherited.get(name) != Some(value)) {
        fsetxattr(new, &name[..], value, XattrFlags::empty())?;
    }
    Ok(())
}

fn attributes(file: &File) -> io::Result<BTreeMap<Vec<u8>, Vec<u8>>> {
    let (mut names, mut value) = (vec![0; LONGEST], vec![0; LONGEST]);
    let length = match flistxattr(file, &mut names[..]) {
        Err(rustix::io::Errno::NOTSUP) => 0,
        listed => listed?,
    };
    let read = |name: &[u8]| {
        let length = fgetxattr(file, name, &mut value[..])?;
        Ok((name.to_vec(), value[..length].to_vec()))
    };
    names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(read).collect()
}
