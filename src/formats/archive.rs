//! Zip archives, whose city models are read from memory.

use super::folders::is_named_like_a_model;
use super::input::{Input, Kind, SIZE_LIMIT, unpacking_limit};
use super::joined::Joined;
use super::{Contents, read_input};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use std::io::{Cursor, Read};
use std::path::Path;

pub(super) fn read(input: Input, system: Option<&str>, progress: &Progress) -> Result<Contents> {
    let path = input.path.clone();
    let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
    let bytes = input.into_bytes(progress)?;
    let mut room = unpacking_limit(bytes.len());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| fail(&format!("damaged zip archive: {error}")))?;
    let models = archive.file_names().filter(|name| is_named_like_a_model(Path::new(name)));
    let mut names: Vec<String> = models.map(str::to_owned).collect();
    if names.is_empty() {
        return Err(fail(&"the zip archive holds no city model"));
    }
    names.sort();
    let mut joined = Joined::in_system(system);
    for name in names {
        let (shown, mut bytes) = (format!("{}/{name}", path.display()), Vec::new());
        let most = room.min(SIZE_LIMIT) as u64 + 1;
        let unpacked =
            archive.by_name(&name).and_then(|entry| Ok(entry.take(most).read_to_end(&mut bytes)?));
        room = room
            .checked_sub(bytes.len())
            .ok_or_else(|| fail(&"it unpacks to over 500 times its size, which is the limit"))?;
        let entry = unpacked
            .map_err(|error| Error::file(&shown, error))
            .and_then(|_| Input::from_bytes(&shown, bytes));
        let contents = entry.and_then(|entry| match entry.kind()? {
            Kind::Zip => Err(Error::file(&shown, "an archive inside an archive is not opened")),
            _ => read_input(entry, system, progress),
        });
        joined.add_or_skip(contents, progress)?;
    }
    joined.finish()
}
