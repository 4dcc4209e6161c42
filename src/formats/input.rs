//! Bytes to text, in one place: files, standard input, gzip, byte-order marks and code pages.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

/// Text is addressed by 32-bit offsets.
pub(super) const SIZE_LIMIT: usize = 4_000_000_000;
/// Real models compress to a tenth or a fiftieth.
const EXPANSION_LIMIT: usize = 500;
const HEAD: u64 = 1 << 16;
const BLOCK: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Json,
    Xml,
    Off,
    Obj,
    Shapefile,
    GeoPackage,
    FlatCityBuf,
    Zip,
}

/// The most bytes that so many packed ones may grow to.
pub(super) fn unpacking_limit(packed: usize) -> usize {
    (16 * BLOCK).max(packed * EXPANSION_LIMIT)
}

/// Where the files are that belong to a Shapefile.
#[derive(Default)]
pub(super) enum Companions {
    #[default]
    OnDisk,
    /// By their endings.
    Packed(Vec<(&'static str, Vec<u8>)>),
}

impl Companions {
    pub const ENDINGS: [&str; 4] = ["shx", "dbf", "cpg", "prj"];

    pub fn take(&mut self, main: &Path, ending: &str) -> Option<Vec<u8>> {
        match self {
            Self::OnDisk => [ending.to_owned(), ending.to_uppercase()]
                .iter()
                .find_map(|own| std::fs::read(main.with_extension(own)).ok()),
            Self::Packed(files) => {
                files.iter_mut().find(|file| file.0 == ending).map(|file| std::mem::take(&mut file.1))
            }
        }
    }
}

pub(crate) struct Input {
    pub path: PathBuf,
    /// The first bytes, after any decompression.
    head: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// Of an uncompressed file on disk.
    pub length: Option<usize>,
    pub(super) companions: Companions,
}

impl Input {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new(Path::new("standard input"), Box::new(io::stdin()), None);
        }
        let file = File::open(path).map_err(|error| Error::file(path.display(), error))?;
        let length = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len() as usize);
        Self::new(path, Box::new(file), length)
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::new(Path::new(name), Box::new(Cursor::new(bytes)), None)
    }

    pub(super) fn new(
        path: &Path,
        mut rest: Box<dyn Read + Send>,
        mut length: Option<usize>,
    ) -> Result<Self> {
        let head_of = |reader: &mut Box<dyn Read + Send>| {
            let mut head = Vec::new();
            reader
                .take(HEAD)
                .read_to_end(&mut head)
                .map(|_| head)
                .map_err(|error| Error::file(path.display(), error))
        };
        let mut head = head_of(&mut rest)?;
        if head.starts_with(&[0x1f, 0x8b]) {
            let packed = Counted { inner: Cursor::new(head).chain(rest), bytes: 0 };
            rest = Box::new(Unpacked { inner: flate2::read::MultiGzDecoder::new(packed), bytes: 0 });
            (head, length) = (head_of(&mut rest)?, None);
        }
        Ok(Self { path: path.to_owned(), head, rest, length, companions: Companions::OnDisk })
    }

    fn fail(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(self.path.display(), cause)
    }

    /// The encoding that a byte-order mark or the zero bytes of UTF-16 show, and the mark's length.
    pub fn marked_encoding(&self) -> Option<(&'static Encoding, usize)> {
        Encoding::for_bom(&self.head).or(match self.head[..] {
            [1..=127, 0, 1..=127, 0, ..] => Some((UTF_16LE, 0)),
            [0, 1..=127, 0, 1..=127, ..] => Some((UTF_16BE, 0)),
            _ => None,
        })
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn head_text(&self) -> String {
        self.marked_encoding().map_or(UTF_8, |marked| marked.0).decode(&self.head).0.into_owned()
    }

    pub fn kind(&self) -> Result<Kind> {
        match self.head[..] {
            [0, 0, 0x27, 0x0a, ..] => return Ok(Kind::Shapefile),
            _ if self.head.starts_with(b"SQLite format 3\0") => return Ok(Kind::GeoPackage),
            [b'f', b'c', b'b', _, b'f', b'c', b'b', ..] => return Ok(Kind::FlatCityBuf),
            [b'P', b'K', 3, 4, ..] => return Ok(Kind::Zip),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(self.fail("it is in UTF-32; save it as UTF-8"));
            }
            _ => {}
        }
        let head = self.head_text();
        let head = head.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1e}'));
        let mut words = head
            .split(['\n', '\r'])
            .filter_map(|line| line.split_whitespace().next())
            .filter(|word| !word.starts_with('#'));
        match words.next() {
            None if head.is_empty() => Err(self.fail("the file is empty")),
            Some(word) if word.starts_with('{') => Ok(Kind::Json),
            Some(word) if word.starts_with('<') => Ok(Kind::Xml),
            Some(word) if word.trim_start_matches(['S', 'T', 'C', 'N', '4']).starts_with("OFF") => {
                Ok(Kind::Off)
            }
            // The keyword of OFF may be left out.
            Some(word) if word.parse::<u32>().is_ok() && super::output::ending(&self.path) == "off" => {
                Ok(Kind::Off)
            }
            Some("v" | "vn" | "vt" | "o" | "g" | "s" | "mtllib" | "usemtl") => Ok(Kind::Obj),
            _ => Err(self.fail("line 1: it starts like none of CityJSON, CityGML, 3map, OFF and OBJ")),
        }
    }

    pub fn into_reader(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.rest)
    }

    pub fn into_bytes(self, progress: &Progress) -> Result<Vec<u8>> {
        let too_large = self.fail("it is over the limit of 4 GB; split it into tiles");
        progress.stage("Reading", self.length.unwrap_or(SIZE_LIMIT))?;
        let path = self.path.clone();
        let fail = |error: io::Error| Error::file(path.display(), error);
        if let Some(length) = self.length.filter(|&length| length > BLOCK) {
            let mut bytes = if length > SIZE_LIMIT { return Err(too_large) } else { vec![0; length] };
            bytes.par_chunks_mut(BLOCK).enumerate().try_for_each(|(index, block)| {
                let mut file = File::open(&path).map_err(fail)?;
                file.seek(io::SeekFrom::Start((index * BLOCK) as u64))
                    .and_then(|_| file.read_exact(block))
                    .map_err(fail)?;
                progress.advance(block.len())
            })?;
            return Ok(bytes);
        }
        let (mut reader, mut bytes) = (self.into_reader(), Vec::new());
        while (&mut reader).take(BLOCK as u64).read_to_end(&mut bytes).map_err(fail)? > 0 {
            progress.advance(BLOCK)?;
            if bytes.len() > SIZE_LIMIT {
                return Err(too_large);
            }
        }
        Ok(bytes)
    }

    /// Text that is not marked and not UTF-8 is taken as Windows-1252, with a warning.
    pub fn into_text(self, progress: &Progress) -> Result<(String, Warnings)> {
        let (marked, path) = (self.marked_encoding(), self.path.clone());
        let mut bytes = self.into_bytes(progress)?;
        if let Some((_, mark)) = marked {
            bytes.drain(..mark);
        }
        let (text, warnings) = match marked.filter(|marked| marked.0 != UTF_8) {
            Some((encoding, _)) => {
                (encoding.decode_without_bom_handling(&bytes).0.into_owned(), Warnings::default())
            }
            None => decoded(bytes, &path),
        };
        if text.len() > SIZE_LIMIT {
            return Err(Error::file(
                path.display(),
                "as UTF-8 it is over the limit of 4 GB; split it into tiles",
            ));
        }
        Ok((text, warnings))
    }
}

/// UTF-8, or else Windows-1252 with a warning.
pub(super) fn decoded(bytes: Vec<u8>, path: &Path) -> (String, Warnings) {
    let mut warnings = Warnings::default();
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        warnings.general("the text is not UTF-8 and was read as Windows-1252", path.display());
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    });
    (text, warnings)
}

struct Counted<R> {
    inner: R,
    bytes: usize,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|read| self.bytes += read)
    }
}

/// Stops a gzip stream that grows beyond any real model's ratio.
struct Unpacked<R> {
    inner: flate2::read::MultiGzDecoder<Counted<R>>,
    bytes: usize,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self
            .inner
            .read(buffer)
            .map_err(|error| io::Error::other(format!("damaged gzip data: {error}")))?;
        self.bytes += read;
        if self.bytes > unpacking_limit(self.inner.get_ref().bytes) {
            return Err(io::Error::other(format!(
                "it unpacks to over {EXPANSION_LIMIT} times its size, which is the limit"
            )));
        }
        Ok(read)
    }
}
