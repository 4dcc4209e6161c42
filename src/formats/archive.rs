//! Zip archives, whose files are read from memory.

use super::folders::{has_ending, is_named_like_a_model};
use super::input::{Companions, Input, Kind, SIZE_LIMIT, unpacking_limit};
use super::joined::Joined;
use super::{Contents, read_input};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

pub(super) struct Archive<R> {
    path: PathBuf,
    zip: zip::ZipArchive<R>,
    /// How many more bytes may be unpacked; `None` once there were too many.
    room: Option<usize>,
}

impl Archive<Cursor<Vec<u8>>> {
    pub fn of(input: Input, progress: &Progress) -> Result<Self> {
        let (path, bytes) = (input.path.clone(), input.into_bytes(progress)?);
        let size = bytes.len();
        Self::new(path, Cursor::new(bytes), size)
    }
}

impl<R: Read + Seek> Archive<R> {
    pub fn new(path: PathBuf, reader: R, size: usize) -> Result<Self> {
        let zip = zip::ZipArchive::new(reader)
            .map_err(|error| Error::file(path.display(), format!("damaged zip archive: {error}")))?;
        Ok(Self { path, zip, room: Some(unpacking_limit(size)) })
    }

    /// In alphabetical order.
    pub fn names_where(&self, is_wanted: impl Fn(&Path) -> bool) -> Vec<String> {
        let mut names = Vec::from_iter(
            self.zip.file_names().filter(|name| is_wanted(Path::new(name))).map(str::to_owned),
        );
        names.sort();
        names
    }

    /// The first bytes of a file, or fewer if it is damaged.
    pub fn head(&mut self, name: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        _ = self.zip.by_name(name).map(|entry| entry.take(1 << 12).read_to_end(&mut bytes));
        bytes
    }

    fn unpack(&mut self, name: &str) -> Result<Vec<u8>> {
        let (most, mut bytes) = (self.room.unwrap_or(0).min(SIZE_LIMIT) as u64 + 1, Vec::new());
        let unpacked =
            self.zip.by_name(name).and_then(|entry| Ok(entry.take(most).read_to_end(&mut bytes)?));
        self.room = self.room.and_then(|room| room.checked_sub(bytes.len()));
        self.check_room()?;
        unpacked.map(|_| bytes).map_err(|error| Error::file(self.shown(name), error))
    }

    fn check_room(&self) -> Result<()> {
        let cause = "it unpacks to over 500 times its size, which is the limit";
        self.room.map(drop).ok_or_else(|| Error::file(self.path.display(), cause))
    }

    fn shown(&self, name: &str) -> String {
        format!("{}/{name}", self.path.display())
    }

    /// A Shapefile comes with the files that belong to it.
    pub fn open(&mut self, name: &str) -> Result<Input> {
        let mut input = Input::from_bytes(&self.shown(name), self.unpack(name)?)?;
        let mut companions = Vec::new();
        match input.kind()? {
            Kind::Zip => {
                return Err(Error::file(self.shown(name), "an archive inside an archive is not opened"));
            }
            Kind::Shapefile => {
                for ending in Companions::ENDINGS {
                    let spellings = [ending.to_owned(), ending.to_uppercase()]
                        .map(|own| Path::new(name).with_extension(own));
                    if let Some(other) = spellings
                        .iter()
                        .filter_map(|own| own.to_str())
                        .find(|own| self.zip.index_for_name(own).is_some())
                    {
                        companions.push((ending, self.unpack(other)?));
                    }
                }
            }
            _ => {}
        }
        input.companions = Companions::Packed(companions);
        Ok(input)
    }
}

/// Shapefiles count only where there is nothing else, as beside a model they are mostly its index of tiles.
pub(super) fn read(input: Input, system: Option<&str>, progress: &Progress) -> Result<Contents> {
    let mut archive = Archive::of(input, progress)?;
    let mut names = archive.names_where(is_named_like_a_model);
    if names.is_empty() {
        names = archive.names_where(|name| has_ending(name, &["shp"]));
    }
    if names.is_empty() {
        return Err(Error::file(archive.path.display(), "the zip archive holds no city model"));
    }
    let mut joined = Joined::in_system(system);
    for name in names {
        let input = archive.open(&name);
        archive.check_room()?;
        joined.add_or_skip(input.and_then(|input| read_input(input, system, progress)), progress)?;
    }
    joined.finish()
}
