//! What a verified buffer may still get wrong, and the decoder would panic on, allocate for or pass over.

use fcb_core::{CityObject, Column, ColumnType, Geometry, GeometryType, Header};

/// In a list of counts, stands for `null`.
const NULL: u32 = u32::MAX;

type Verdict = Result<(), String>;

pub(super) fn object(object: &CityObject, header: &Header) -> Verdict {
    let columns = Vec::from_iter(object.columns().or(header.columns()).iter().flatten());
    let values = object.attributes().map_or(&[][..], |values| values.bytes());
    attributes(values, &columns)
        .and_then(|()| object.geometry().iter().flatten().try_for_each(|own| geometry(&own, header)))
        .map_err(|cause| format!("{}: {cause}", object.id()))
}

pub(super) fn geometry(geometry: &Geometry, header: &Header) -> Verdict {
    let columns = Vec::from_iter(header.semantic_columns().iter().flatten());
    for values in geometry.semantics_objects().iter().flatten().filter_map(|surface| surface.attributes()) {
        attributes(values.bytes(), &columns)?;
    }
    let depth = match geometry.type_() {
        GeometryType::MultiPoint => 1,
        GeometryType::MultiLineString => 2,
        GeometryType::MultiSurface | GeometryType::CompositeSurface => 3,
        GeometryType::Solid => 4,
        _ => 5,
    };
    // Each list counts the entries of the next. Lists above a geometry's own depth are not read.
    let lists = [
        geometry.solids(),
        geometry.shells(),
        geometry.surfaces(),
        geometry.strings(),
        geometry.boundaries(),
    ];
    let lists = lists.map(|list| Vec::from_iter(list.iter().flatten()));
    let mut are_sound = counts_fit(&lists[5 - depth..]);
    for theme in geometry.texture().iter().flatten() {
        let lists = [theme.solids(), theme.shells(), theme.surfaces(), theme.strings()];
        are_sound &=
            counts_fit(&lists.map(|list| Vec::from_iter(list.iter().flatten()))[(5 - depth).min(2)..]);
    }
    for theme in geometry.material().iter().flatten().filter(|_| depth == 5) {
        let solids = theme.solids().iter().flatten().filter(|&shells| shells != NULL).collect();
        are_sound &= counts_fit(&[solids, Vec::from_iter(theme.shells().iter().flatten())]);
    }
    if are_sound { Ok(()) } else { Err("a geometry counts more rings, faces or corners than it has".into()) }
}

fn counts_fit(lists: &[Vec<u32>]) -> bool {
    lists
        .windows(2)
        .all(|pair| pair[0].iter().map(|&count| u64::from(count)).sum::<u64>() <= pair[1].len() as u64)
}

/// Values follow each other, each after the number of its column.
fn attributes(mut values: &[u8], columns: &[Column]) -> Verdict {
    while !values.is_empty() {
        let (number, rest) = values.split_first_chunk().ok_or("its attributes are cut off")?;
        let number = u16::from_le_bytes(*number);
        let column = columns.iter().find(|column| column.index() == number && number < columns.len() as u16);
        let column =
            column.ok_or_else(|| format!("an attribute is of column {number}, which does not exist"))?;
        values = after_value(rest, column.type_())
            .ok_or_else(|| format!("the attribute {} is no {:?}", column.name(), column.type_()))?;
    }
    Ok(())
}

/// The bytes behind a sound value.
fn after_value(bytes: &[u8], kind: ColumnType) -> Option<&[u8]> {
    let length = match kind {
        ColumnType::Bool | ColumnType::Byte | ColumnType::UByte => 1,
        ColumnType::Short | ColumnType::UShort => 2,
        ColumnType::Int | ColumnType::UInt | ColumnType::Float => 4,
        ColumnType::Long | ColumnType::ULong | ColumnType::Double => 8,
        _ => {
            let (length, rest) = bytes.split_first_chunk()?;
            let (value, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            let is_sound = match kind {
                ColumnType::String | ColumnType::DateTime => std::str::from_utf8(value).is_ok(),
                ColumnType::Json => serde_json::from_slice::<serde_json::Value>(value).is_ok(),
                _ => kind == ColumnType::Binary,
            };
            return is_sound.then_some(rest);
        }
    };
    bytes.get(length..)
}
