//! Shapefiles: the shapes through their index, with the table and the projection beside them.

use super::dbase::{CodePage, read_table};
use super::{Feature, Plans};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::formats::input::Input;
use crate::geometry::wkt::Definition;
use glam::DVec2;
use serde_json::{Map, Value};
use shapefile::{Shape, ShapeReader};
use std::io::Cursor;

const HEADER: usize = 100;
const MULTIPATCH: usize = 31;

pub(in crate::formats) struct Shapes {
    /// Without those whose row is deleted.
    pub list: Vec<(Shape, Map<String, Value>)>,
    /// What the .prj file says.
    pub system: Definition,
    pub warnings: Warnings,
}

impl Shapes {
    pub fn read(mut input: Input, progress: &Progress) -> Result<Self> {
        let (path, mut companions) = (&input.path.clone(), std::mem::take(&mut input.companions));
        let (bytes, mut beside) =
            (&input.into_bytes(progress)?, |ending: &str| companions.take(path, ending));
        let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
        let sound = sound_records(bytes, beside("shx").as_deref()).map_err(|cause| fail(&cause))?;
        let shapes =
            ShapeReader::new(Cursor::new(sound)).and_then(ShapeReader::read).map_err(|error| fail(&error))?;
        let mut warnings = Warnings::default();
        let rows = match beside("dbf") {
            Some(table) => {
                let label = String::from_utf8_lossy(&beside("cpg").unwrap_or_default()).trim().to_lowercase();
                let code_page = CodePage::of(&label, table.get(29).copied().unwrap_or(0));
                if code_page.is_none() && !label.is_empty() {
                    warnings.general(
                        "the .cpg names an unknown code page; text is read as UTF-8 or Windows-1252",
                        &label,
                    );
                }
                let rows = read_table(&table, code_page).filter(|rows| rows.len() == shapes.len());
                let cause =
                    format!("it is damaged, or has not one row for each of the {} shapes", shapes.len());
                rows.ok_or_else(|| Error::file(path.with_extension("dbf").display(), cause))?
            }
            None => {
                warnings.general("the Shapefile has no .dbf beside it, and so no attributes", path.display());
                vec![Some(Map::new()); shapes.len()]
            }
        };
        let list = shapes.into_iter().zip(rows).filter_map(|(shape, row)| Some((shape, row?))).collect();
        let system = Definition::of(&String::from_utf8_lossy(&beside("prj").unwrap_or_default()));
        Ok(Self { list, system, warnings })
    }
}

pub(super) fn has_multipatches(head: &[u8]) -> bool {
    number(head, 32) == Some(MULTIPATCH)
}

pub(super) fn read(input: Input, progress: &Progress) -> Result<Plans> {
    let path = input.path.clone();
    if has_multipatches(input.head()) {
        return Err(Error::file(
            path.display(),
            "it holds multipatches, a city model already; footprints must be polygons",
        ));
    }
    let Shapes { list, system, warnings } = Shapes::read(input, progress)?;
    let feature = |(shape, attributes)| Feature {
        id: None,
        attributes,
        polygons: vec![rings(&shape)],
        level: lowest(&shape).map(|z| z * system.height_factor.unwrap_or(1.0)),
    };
    let features = list.into_iter().map(feature).collect();
    Ok(Plans {
        path,
        features,
        reference_system: system.reference_system,
        unit: system.unit,
        warnings,
        layers: Vec::new(),
    })
}

fn lowest(shape: &Shape) -> Option<f64> {
    let Shape::PolygonZ(polygon) = shape else { return None };
    polygon.rings().iter().flat_map(|ring| ring.points()).map(|point| point.z).reduce(f64::min)
}

fn rings(shape: &Shape) -> Vec<Vec<DVec2>> {
    macro_rules! flat {
        ($polygon:expr) => {
            $polygon
                .rings()
                .iter()
                .map(|ring| ring.points().iter().map(|p| DVec2::new(p.x, p.y)).collect())
                .collect()
        };
    }
    match shape {
        Shape::Polygon(polygon) => flat!(polygon),
        Shape::PolygonM(polygon) => flat!(polygon),
        Shape::PolygonZ(polygon) => flat!(polygon),
        _ => Vec::new(),
    }
}

fn number(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// Lengths and offsets count pairs of bytes, with the highest byte first.
fn extent(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize * 2)
}

/// The file with only the records that its index names, as editors leave stale ones behind.
/// The shapefile crate allocates by the counts that a record claims, so they are checked here.
fn sound_records(bytes: &[u8], index: Option<&[u8]>) -> Result<Vec<u8>, String> {
    let length = extent(bytes, 24).filter(|length| (HEADER..=bytes.len()).contains(length));
    let length = length.ok_or("the file is shorter than its header says")?;
    if let Some(kind) = number(bytes, 32).filter(|kind| ![0, 5, 15, 25, MULTIPATCH].contains(kind)) {
        let name = if kind % 10 == 3 { "lines" } else { "points" };
        return Err(format!("it holds {name}; footprints must be polygons"));
    }
    let record =
        |at: usize| bytes.get(at..at + 8 + extent(bytes, at + 4)?).filter(|record| is_sound(&record[8..]));
    let starts: Vec<usize> = match index.and_then(|index| index.get(HEADER..)) {
        Some(entries) => entries.chunks_exact(8).filter_map(|entry| extent(entry, 0)).collect(),
        None => std::iter::successors(Some(HEADER), |&at| Some(at + record(at)?.len()))
            .take_while(|&at| at < length)
            .collect(),
    };
    let mut sound = bytes[..HEADER].to_vec();
    for at in starts {
        sound.extend(
            record(at).ok_or_else(|| format!("the record at byte {at} is damaged, or is no polygon"))?,
        );
        if sound.len() > bytes.len() {
            return Err("its index names a record several times".into());
        }
    }
    let pairs = (sound.len() / 2) as u32;
    sound[24..28].copy_from_slice(&pairs.to_be_bytes());
    Ok(sound)
}

fn is_sound(record: &[u8]) -> bool {
    match (number(record, 0), number(record, 36).zip(number(record, 40))) {
        (Some(0), _) => record.len() == 4,
        (Some(kind @ (5 | 15 | 25 | MULTIPATCH)), Some((parts, points))) => {
            let starts = (0..parts).map(|part| number(record, 44 + 4 * part)).chain([Some(points)]);
            let per_part = if kind == MULTIPATCH { 8 } else { 4 };
            let (flat, extra) = (44 + per_part * parts + 16 * points, 16 + 8 * points);
            (0..=2).any(|more| record.len() == flat + more * extra && (kind != 5 || more == 0))
                && (parts == 0 || number(record, 44) == Some(0))
                && starts.is_sorted_by(|a, b| a < b)
        }
        _ => false,
    }
}
