//! FlatCityBuf, read as the CityJSONSeq that it encodes.
//!
//! `fcb_core` verifies and decodes the buffers. Its own reader is not used, as that trusts the header
//! and the lengths in the file, and stops at the first damaged feature.

mod soundness;

use super::cityjson;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use fcb_core::deserializer::{to_cj_feature, to_cj_metadata};
use fcb_core::{Header, MAGIC_BYTES_SIZE, PackedRTree};
use rayon::prelude::*;
use serde_json::{Map, Value};
use std::ops::Range;
use std::path::Path;

pub(super) fn read(bytes: Vec<u8>, path: &Path, progress: &Progress) -> Result<City> {
    let fail = |cause: String| Error::file(path.display(), cause);
    let (header, first_feature) = header_of(&bytes).map_err(|cause| fail(format!("its header: {cause}")))?;
    let mut text = first_line(&header).map_err(|cause| fail(format!("its header: {cause}")))?;

    let buffers: Vec<Range<usize>> =
        std::iter::successors(buffer_at(&bytes, first_feature), |last| buffer_at(&bytes, last.end)).collect();
    progress.stage("Decoding", buffers.len())?;
    let decode =
        |buffer: &Range<usize>| progress.advance(1).map(|()| line_of(&bytes[buffer.clone()], &header));
    let lines: Vec<Result<String, String>> = buffers.par_iter().map(decode).collect::<Result<_>>()?;

    let (mut warnings, mut has_features) = (Warnings::default(), false);
    for (number, (line, buffer)) in (1..).zip(lines.into_iter().zip(&buffers)) {
        match line {
            Ok(line) => {
                text.extend(["\n", &line]);
                has_features = true;
            }
            Err(cause) => warnings.general(
                "a damaged feature is skipped",
                format_args!("feature {number} at byte {}: {cause}", buffer.start),
            ),
        }
    }
    let end = buffers.last().map_or(first_feature, |last| last.end);
    if end < bytes.len() || (buffers.len() as u64) < header.features_count() {
        warnings.general(
            "the file is cut off or damaged, and the rest of its features are missing",
            format_args!("at byte {end}, after {} of {}", buffers.len(), header.features_count()),
        );
    }
    if let Some(first) = warnings.0.first().filter(|_| !has_features) {
        return Err(fail(format!("no feature can be read ({})", first.detail)));
    }
    drop(bytes);
    if text.len() > super::input::SIZE_LIMIT {
        return Err(fail("as CityJSON it is over the limit of 4 GB; split it into tiles".into()));
    }
    let mut city = cityjson::pieces::read(text, path, None, progress)?;
    city.set_format("FlatCityBuf");
    city.warnings_mut().append(warnings);
    Ok(city)
}

/// A buffer with the four bytes of its length, if the file holds all of it.
fn buffer_at(bytes: &[u8], start: usize) -> Option<Range<usize>> {
    let length = u32::from_le_bytes(*bytes.get(start..)?.first_chunk()?) as usize;
    Some(start..start + 4 + length).filter(|buffer| length > 0 && buffer.end <= bytes.len())
}

/// The verifier's messages go on for lines about the tables around the fault.
fn first_sentence(error: impl ToString) -> String {
    error.to_string().lines().next().unwrap_or_default().trim_end_matches('.').to_owned()
}

/// The header, and where the features start behind the indexes.
fn header_of(bytes: &[u8]) -> Result<(Header<'_>, usize), String> {
    let buffer = buffer_at(bytes, MAGIC_BYTES_SIZE).ok_or("the file ends in it")?;
    if !fcb_core::check_magic_bytes(bytes) {
        return Err(format!("version {} of FlatCityBuf is not known", bytes[3]));
    }
    let header = fcb_core::size_prefixed_root_as_header(&bytes[buffer.clone()]).map_err(|error| {
        format!("it is damaged, or from a draft of the format ({})", first_sentence(error))
    })?;
    // A count that the file could not hold must not overflow the index's size.
    let features = header.features_count().min(u32::MAX.into()) as usize;
    let by_place = match header.index_node_size() {
        node_size @ 2.. if features > 0 => PackedRTree::index_size(features, node_size),
        _ => 0,
    };
    let by_attribute: usize =
        header.attribute_index().iter().flatten().map(|index| index.length() as usize).sum();
    Ok((header, buffer.end + by_place + by_attribute))
}

fn first_line(header: &Header) -> Result<String, String> {
    header.templates().iter().flatten().try_for_each(|template| soundness::geometry(&template, header))?;
    let mut line = serde_json::json!(to_cj_metadata(header).map_err(first_sentence)?);
    if let Some(metadata) =
        line["metadata"].as_object_mut().filter(|_| header.geographical_extent().is_none())
    {
        metadata.shift_remove("geographicalExtent");
    }
    // The decoder's maps come in another order each time.
    line.sort_all_objects();
    Ok(line.to_string())
}

fn line_of(buffer: &[u8], header: &Header) -> Result<String, String> {
    let feature = fcb_core::size_prefixed_root_as_city_feature(buffer).map_err(first_sentence)?;
    let objects = Vec::from_iter(feature.objects().iter().flatten());
    objects.iter().try_for_each(|object| soundness::object(object, header))?;
    // The decoder wants common columns even where each object has its own.
    let columns = header.columns().or_else(|| objects.iter().find_map(|object| object.columns()));
    let mut line = serde_json::json!(
        to_cj_feature(feature, columns, header.semantic_columns()).map_err(first_sentence)?
    );

    // The decoder's maps come in another order each time.
    let mut in_file_order = Map::new();
    for id in objects.iter().map(|object| object.id()) {
        let mut object = line["CityObjects"][id].take();
        if object.is_null() {
            return Err(format!("the id {id} is given twice"));
        }
        object.get_mut("geometry").into_iter().for_each(Value::sort_all_objects);
        in_file_order.insert(id.to_owned(), object);
    }
    line["CityObjects"] = in_file_order.into();
    Ok(line.to_string())
}
