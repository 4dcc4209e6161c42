//! CityJSON as it is downloaded: sequences joined end to end, features apart from their header, and API replies.

use super::document;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::city::City;
use crate::formats::input::Input;
use crate::formats::joined::Joined;
use crate::formats::json::Cursor;
use serde_json::value::RawValue;
use std::path::Path;

/// Where roofer puts the first line of a sequence when it writes a file for each building.
pub(crate) const HEADER_FILE: &str = "metadata.json";

const LINE_ENDS: [char; 2] = ['\n', '\r'];
const HEADER_TYPE: &str = "\"CityJSON\"";
const FEATURE_TYPE: &str = "\"CityJSONFeature\"";

pub(crate) fn read(text: String, path: &Path, system: Option<&str>, progress: &Progress) -> Result<City> {
    if let Some(sequence) = sequence_of_reply(&text) {
        return document::read(sequence, path, progress);
    }
    let types: Vec<usize> = memchr::memmem::find_iter(text.as_bytes(), HEADER_TYPE).collect();
    if types.is_empty()
        && text.contains(FEATURE_TYPE)
        && let Some(header) = header_near(path, progress)
    {
        return document::read(format!("{} {text}", header.replace(LINE_ENDS, " ")), path, progress);
    }
    let mut starts = later_headers(&text, types.get(1..).unwrap_or_default());
    if starts.is_empty() {
        return document::read(text, path, progress);
    }
    starts.insert(0, 0);
    starts.push(text.len());
    let (mut joined, mut lines_before) = (Joined::in_system(system), 0);
    for piece in starts.windows(2).map(|ends| &text[ends[0]..ends[1]]) {
        joined.add(document::read_after(piece.to_owned(), path, lines_before, progress)?.into())?;
        lines_before += piece.matches('\n').count();
    }
    Ok(joined.finish()?.city)
}

/// Whether a line starts with a whole object of type CityJSON.
pub(super) fn is_header(line: &str) -> bool {
    let mut is_typed_so = false;
    let read = Cursor::new(line, 0).members(|cursor, name| {
        cursor.skip().map(|value| is_typed_so |= name == "type" && &line[value.range()] == HEADER_TYPE)
    });
    read.is_ok() && is_typed_so
}

/// The starts of the lines that are headers, of those with one of the places.
fn later_headers(text: &str, places: &[usize]) -> Vec<usize> {
    let (mut starts, mut line_end) = (Vec::new(), text.find(LINE_ENDS).unwrap_or(text.len()));
    for &place in places {
        if place > line_end {
            let start = text[..place].rfind(LINE_ENDS).map_or(0, |end| end + 1);
            line_end = text[place..].find(LINE_ENDS).map_or(text.len(), |length| place + length);
            starts.extend(
                (text[start..].starts_with('{') && is_header(&text[start..line_end])).then_some(start),
            );
        }
    }
    starts
}

fn header_near(path: &Path, progress: &Progress) -> Option<String> {
    let beside = path.ancestors().skip(1).take(4).map(|folder| folder.join(HEADER_FILE));
    let (text, _) =
        Input::open(&beside.into_iter().find(|file| file.is_file())?).ok()?.into_text(progress).ok()?;
    is_header(&text).then_some(text)
}

/// A reply of the 3DBAG API has the header as its `metadata`, beside one `feature` or several.
fn sequence_of_reply(text: &str) -> Option<String> {
    #[derive(serde::Deserialize)]
    struct Reply<'a> {
        #[serde(borrow)]
        metadata: &'a RawValue,
        feature: Option<&'a RawValue>,
        #[serde(default)]
        features: Vec<&'a RawValue>,
    }
    let head = &text[..text.floor_char_boundary(1 << 14)];
    let before_objects = &head[..head.rfind("\"CityObjects\"")?];
    let text = before_objects.contains("\"feature").then(|| crate::base::text::strict_json(text))?;
    let reply: Reply = serde_json::from_str(&text).ok()?;
    let lines = [reply.metadata].into_iter().chain(reply.feature).chain(reply.features);
    is_header(reply.metadata.get()).then(|| Vec::from_iter(lines.map(RawValue::get)).join("\n"))
}
