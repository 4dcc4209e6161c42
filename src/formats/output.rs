//! Writing a file so that a failure leaves the old one whole.

use crate::base::error::{Error, Result};
use std::fs::{File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub(crate) type Out<'a> = &'a mut (dyn Write + Send);

/// Writes to a temporary name beside `path`, then renames. A name ending in `.gz` is compressed.
pub(crate) fn write_file(path: &Path, write: impl FnOnce(Out) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        // Through a link, the file that it leads to is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if let Some(old) = &old {
            // Renaming needs only the folder's consent, so the file's own is asked for here.
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            File::options().write(true).open(&target)?;
        }
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        let create = |name: &Path| create(name, old.is_some());
        let mut temporary =
            tempfile::Builder::new().prefix(".lccview-").suffix(".tmp").make_in(folder, create)?;
        let mut out = BufWriter::with_capacity(1 << 18, temporary.as_file_mut());
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
            let mut packed =
                BufWriter::new(flate2::write::GzEncoder::new(&mut out, flate2::Compression::fast()));
            write(&mut packed)?;
            packed.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        } else {
            write(&mut out)?;
        }
        out.flush()?;
        drop(out);
        if let Some(old) = old {
            take_rights(temporary.as_file(), &old)?;
            // The old content may go only once the new is on the disk.
            temporary.as_file().sync_data()?;
        }
        temporary.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Error::file(path.display(), format!("cannot be written: {error}")))
}

/// A file that is to replace another is its owner's alone until it takes the other's rights.
fn create(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    #[cfg(not(unix))]
    let _ = is_private;
    options.write(true).create_new(true).open(path)
}

#[cfg(unix)]
fn take_rights(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    // Only root may give a file away. Where even the group cannot be kept, its rights go to no other.
    let has_group =
        fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    let mode = if has_group.is_ok() { old.mode() } else { old.mode() & !0o070 };
    file.set_permissions(PermissionsExt::from_mode(mode))
}

#[cfg(not(unix))]
fn take_rights(file: &File, old: &Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())
}

/// The ending that names the format, in lower case and before any `.gz`.
pub(crate) fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1).to_owned()
}

/// Writes `count` items with `separator` between them, formatting on all cores.
pub(super) fn write_items(
    out: Out,
    count: usize,
    separator: &[u8],
    item: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let batch = (count / 256).clamp(256, 1 << 13);
    let starts: Vec<usize> = (0..count).step_by(batch).collect();
    let format = |&start: &usize| {
        let mut text = Vec::with_capacity(batch * 32);
        for index in start..count.min(start + batch) {
            text.extend_from_slice(if index > 0 { separator } else { b"" });
            item(index, &mut text);
        }
        text
    };
    crate::base::in_waves(&starts, format, |text| out.write_all(&text))
}

#[inline]
pub(super) fn push_integer(text: &mut Vec<u8>, number: impl itoa::Integer) {
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// `[1,2,3]`.
#[inline]
pub(super) fn push_array(text: &mut Vec<u8>, numbers: impl IntoIterator<Item = i64>) {
    text.push(b'[');
    for (index, number) in numbers.into_iter().enumerate() {
        text.extend((index > 0).then_some(b','));
        push_integer(text, number);
    }
    text.push(b']');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_private_file_stays_private_throughout_and_a_read_only_one_is_refused() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        let modes = || {
            let entries = std::fs::read_dir(folder.path()).unwrap();
            Vec::from_iter(
                entries.map(|entry| entry.unwrap().metadata().unwrap().permissions().mode() & 0o777),
            )
        };
        std::fs::write(&path, "old").unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
        let write = |out: Out| {
            assert_eq!(Vec::from_iter(modes().iter().map(|mode| mode & !0o640)), [0, 0]);
            out.write_all(b"new")
        };
        write_file(&path, write).unwrap();
        assert_eq!(modes(), [0o640]);

        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
        assert!(write_file(&path, |_| Ok(())).unwrap_err().to_string().ends_with("it is read-only"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "new");
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        std::fs::write(&path, "old").unwrap();
        let error =
            write_file(&path, |out| out.write_all(&[0; 1 << 20]).and(Err(io::Error::other("disk full"))));
        assert!(error.unwrap_err().to_string().ends_with("a.json: cannot be written: disk full"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
