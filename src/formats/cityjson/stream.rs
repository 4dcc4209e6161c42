//! A CityJSONSeq a few features at a time, in memory that does not grow with the file.

use super::document::read_after;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::City;
use crate::formats::input::Input;
use crate::formats::json::Cursor;
use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;

/// Enough for all cores to have work.
const BATCH_BYTES: usize = if cfg!(test) { 100 } else { 1 << 22 };

/// Each item is the city of the first line and the next few features.
pub(crate) struct Batches {
    path: PathBuf,
    reader: BufReader<Box<dyn Read + Send>>,
    header: Vec<u8>,
    next_header: Option<Vec<u8>>,
    /// The lines that earlier batches have taken.
    lines_done: usize,
    has_failed: bool,
}

impl Batches {
    /// Gives the input back if it is no sequence with its header on one line.
    pub fn open(input: Input) -> Result<Result<Self, Input>> {
        let is_named_so = ["jsonl", "ndjson"].contains(&crate::formats::output::ending(&input.path).as_str());
        if input.marked_encoding().is_some()
            || !(is_named_so || input.head_text().contains("\"CityJSONFeature\""))
        {
            return Ok(Err(input));
        }
        let path = input.path.clone();
        let (mut reader, mut header) =
            (BufReader::new(Box::new(input.into_reader()) as Box<dyn Read + Send>), Vec::new());
        let has_more = reader
            .read_until(b'\n', &mut header)
            .and_then(|_| reader.fill_buf().map(|rest| !rest.is_empty()));
        let has_more = has_more.map_err(|error| Error::file(path.display(), error))?;
        if has_more && is_bare(&header) {
            return Ok(Ok(Self {
                path,
                reader,
                header,
                next_header: None,
                lines_done: 0,
                has_failed: false,
            }));
        }
        Input::new(&path, Box::new(std::io::Cursor::new(header).chain(reader)), None).map(Err)
    }

    /// Reads on to the start of a feature; a feature that spans lines has the others indented.
    /// Where another sequence follows, its header takes over from the next batch on.
    fn next_text(&mut self) -> std::io::Result<Vec<u8>> {
        if let Some(header) = self.next_header.take() {
            (self.header, self.lines_done) = (header, self.lines_done + 1);
        }
        let mut text = self.header.clone();
        loop {
            let is_full = text.len() - self.header.len() >= BATCH_BYTES;
            match self.reader.fill_buf()?.first() {
                None => return Ok(text),
                Some(b'{') if is_full => return Ok(text),
                Some(_) => {}
            }
            let start = text.len();
            self.reader.read_until(b'\n', &mut text)?;
            if memchr::memmem::find(&text[start..], b"\"CityJSON\"").is_some() && is_bare(&text[start..]) {
                let header = text.split_off(start);
                if start > self.header.len() {
                    self.next_header = Some(header);
                    return Ok(text);
                }
                (text, self.header, self.lines_done) = (header.clone(), header, self.lines_done + 1);
            }
        }
    }
}

/// A header with objects of its own would bring them into every batch.
fn is_bare(line: &[u8]) -> bool {
    let (text, mut has_objects) = (String::from_utf8_lossy(line), false);
    let read = Cursor::new(&text, 0).members(|cursor, name| {
        cursor.skip().map(|value| has_objects |= name == "CityObjects" && text[value.range()].contains('"'))
    });
    read.is_ok() && !has_objects && !text.contains("\"CityJSONFeature\"")
}

impl Iterator for Batches {
    type Item = Result<City>;

    fn next(&mut self) -> Option<Result<City>> {
        let bytes = match (!self.has_failed).then(|| self.next_text())? {
            Ok(bytes) if bytes.len() == self.header.len() => return None,
            Ok(bytes) => bytes,
            Err(error) => {
                self.has_failed = true;
                return Some(Err(Error::file(self.path.display(), error)));
            }
        };
        let lines = memchr::memchr_iter(b'\n', &bytes[self.header.len()..]).count();
        let lines_before = self.lines_done;
        self.lines_done += lines;
        let (text, warnings) = crate::formats::input::decoded(bytes, &self.path);
        Some(read_after(text, &self.path, lines_before, &Progress::default()).map(|mut city| {
            city.warnings_mut().append(warnings);
            city
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_hold_every_feature_once_and_a_damaged_line_keeps_its_number() {
        let whole = crate::testing::saved(
            &crate::testing::sample(),
            crate::formats::cityjson::write::Layout::Sequence,
        );
        let mut lines: Vec<&str> = whole.lines().collect();
        lines.insert(6, "{\"type\": oops");
        let input = Input::from_bytes("a", lines.join("\n").into()).unwrap();
        let cities: Vec<City> = Batches::open(input).unwrap().ok().unwrap().map(Result::unwrap).collect();
        assert!(cities.len() > 20);
        assert_eq!(
            cities.iter().map(|city| city.objects().len()).sum::<usize>(),
            crate::testing::sample().city.objects().len()
        );
        let details: Vec<&str> =
            cities.iter().flat_map(|city| &city.warnings().0).map(|warning| &warning.detail[..7]).collect();
        assert_eq!(details, ["line 7:"]);
    }
}
