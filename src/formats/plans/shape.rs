//! Shapefiles: the shapes, the table beside them, its code page and the projection.

use super::{Feature, Plans};
use crate::base::error::{Error, Result};
use crate::city::reference::epsg_url;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use glam::DVec2;
use serde_json::{Map, Value};
use shapefile::{Shape, ShapeReader};
use std::io::Cursor;
use std::path::Path;

pub(super) fn read(bytes: &[u8], path: &Path) -> Result<Plans> {
    let beside = |ending: &str| {
        [ending.to_owned(), ending.to_uppercase()]
            .iter()
            .find_map(|e| std::fs::read(path.with_extension(e)).ok())
    };
    let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
    check_counts(bytes).map_err(|cause| fail(&cause))?;
    let shapes =
        ShapeReader::new(Cursor::new(bytes)).and_then(ShapeReader::read).map_err(|error| fail(&error))?;
    let mut plans = Plans { path: path.to_owned(), ..Plans::default() };
    let rows = match beside("dbf") {
        Some(table) => {
            let label = String::from_utf8_lossy(&beside("cpg").unwrap_or_default()).trim().to_lowercase();
            let encoding = code_page(&label, table.get(29).copied().unwrap_or(0));
            if encoding.is_none() && !label.is_empty() {
                plans.warnings.general(
                    "the .cpg names an unknown code page; text is read as UTF-8 or Windows-1252",
                    &label,
                );
            }
            let rows = read_table(&table, encoding).filter(|rows| rows.len() == shapes.len());
            let cause = format!("it is damaged, or has not one row for each of the {} shapes", shapes.len());
            rows.ok_or_else(|| Error::file(path.with_extension("dbf").display(), cause))?
        }
        None => {
            plans
                .warnings
                .general("the Shapefile has no .dbf beside it, and so no attributes", path.display());
            vec![Some(Map::new()); shapes.len()]
        }
    };
    let features = shapes.iter().zip(rows).filter_map(|(shape, row)| {
        Some(Feature { id: None, attributes: row?, polygons: vec![rings(shape)] })
    });
    plans.features = features.collect();
    if let Some(projection) = beside("prj") {
        let text = String::from_utf8_lossy(&projection);
        plans.geographic = Some(text.contains("GEOG") && !text.contains("PROJ"));
        let unit = text.rsplit_once("UNIT[\"").map(|parts| parts.1.to_lowercase());
        plans.has_other_unit = unit.is_some_and(|unit| {
            ["foot", "feet", "yard"]
                .iter()
                .any(|name| unit.split('"').next().is_some_and(|own| own.contains(name)))
        });
        plans.reference_system =
            code_of(&text).map(epsg_url).or_else(|| text.split('"').nth(1).map(str::to_owned));
    }
    Ok(plans)
}

/// The encoding that a .cpg file names, or else the table's language driver.
fn code_page(label: &str, driver: u8) -> Option<&'static Encoding> {
    let drivers = [
        (0x13, "932"),
        (0x4d, "936"),
        (0x4e, "949"),
        (0x4f, "950"),
        (0x65, "866"),
        (0xc8, "1250"),
        (0xc9, "1251"),
        (0xca, "1254"),
        (0xcb, "1253"),
    ];
    let by_driver = drivers.iter().find(|known| known.0 == driver && label.is_empty()).map(|known| known.1);
    let name = match by_driver.unwrap_or(label.trim_start_matches(|c: char| !c.is_ascii_digit())) {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "874" => "windows-874".into(),
        "65001" => "utf-8".into(),
        number => number.strip_prefix("8859").map_or_else(
            || format!("cp{number}"),
            |part| format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
        ),
    };
    Encoding::for_label(label.as_bytes()).or_else(|| Encoding::for_label(name.as_bytes()))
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

/// The shapefile crate allocates by the counts that a record claims, so they are checked first.
fn check_counts(bytes: &[u8]) -> Result<(), String> {
    let word = |bytes: &[u8], at: usize| bytes.get(at..)?.first_chunk::<4>().copied();
    let number = |bytes: &[u8], at: usize| word(bytes, at).map(|word| u32::from_le_bytes(word) as usize);
    let length = word(bytes, 24)
        .map(|word| u32::from_be_bytes(word) as usize * 2)
        .filter(|length| (100..=bytes.len()).contains(length));
    let (length, mut at) = (length.ok_or("the file is shorter than its header says")?, 100);
    if let Some(kind) = number(bytes, 32).filter(|kind| ![0, 5, 15, 25].contains(kind)) {
        let name = if kind == 31 {
            "multipatches"
        } else if kind % 10 == 3 {
            "lines"
        } else {
            "points"
        };
        return Err(format!("it holds {name}; footprints must be polygons"));
    }
    while at < length {
        let sound = |record: &&[u8]| match number(record, 0) {
            Some(0) => record.len() == 4,
            Some(kind @ (5 | 15 | 25)) => {
                number(record, 36).zip(number(record, 40)).is_some_and(|(parts, points)| {
                    let starts = (0..parts).map(|part| number(record, 44 + 4 * part)).chain([Some(points)]);
                    let (flat, extra) = (44 + 4 * parts + 16 * points, 16 + 8 * points);
                    (0..=2).any(|more| record.len() == flat + more * extra && (kind != 5 || more == 0))
                        && (parts == 0 || number(record, 44) == Some(0))
                        && starts.is_sorted_by(|a, b| a < b)
                })
            }
            _ => false,
        };
        let size = word(bytes, at + 4).map(|word| u32::from_be_bytes(word) as usize * 2);
        let record = size.and_then(|size| bytes.get(at + 8..at + 8 + size)).filter(sound);
        at +=
            8 + record.ok_or_else(|| format!("the record at byte {at} is damaged, or is no polygon"))?.len();
    }
    Ok(())
}

/// The rows of a dBase table, `None` for a deleted one. The dbase crate drops those, which shifts
/// the rest against their shapes, and fails the whole table on one bad number.
pub(crate) fn read_table(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
) -> Option<Vec<Option<Map<String, Value>>>> {
    let text = |bytes: &[u8]| {
        let encoding =
            encoding.unwrap_or(if std::str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
        encoding.decode_without_bom_handling(bytes).0.split('\0').next().unwrap_or_default().trim().to_owned()
    };
    let header = bytes.first_chunk::<32>()?;
    let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
    let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
    let fields = bytes.get(32..start)?.chunks_exact(32).take_while(|field| field[0] != b'\r');
    let fields: Vec<(String, u8, usize)> =
        fields.map(|field| (text(&field[..11]), field[11], field[16].into())).collect();
    let row = |row: &[u8]| {
        let (mut rest, mut values) = (&row[1..], Map::new());
        for (name, kind, width) in &fields {
            let text = text(rest.split_off(..*width)?);
            let value = match kind {
                _ if text.is_empty() => Value::Null,
                b'N' | b'F' => text
                    .parse::<i64>()
                    .map_or_else(|_| text.replace(',', ".").parse::<f64>().ok().into(), Value::from),
                b'L' => (text != "?").then(|| "TtYy".contains(&text)).into(),
                b'D' if text.len() == 8 && text.is_ascii() => {
                    format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).into()
                }
                _ => text.into(),
            };
            values.insert(name.clone(), value);
        }
        Some((row[0] != b'*').then_some(values))
    };
    bytes[start..].chunks_exact(width.max(1)).take(count).map(row).collect()
}

/// The EPSG code that a projection gives, or that its ESRI name is known to have.
fn code_of(projection: &str) -> Option<u32> {
    let authority = projection.trim_end().strip_suffix("]]").and_then(|rest| rest.rsplit_once("[\"EPSG\","));
    if let Some(code) = authority.and_then(|parts| parts.1.trim_matches(['"', ' ']).parse().ok()) {
        return Some(code);
    }
    let name = projection.split('"').nth(1)?;
    let zone = |prefix: &str, suffix: char, base: u32| {
        Some(base + u32::from(name.strip_prefix(prefix)?.strip_suffix(suffix)?.parse::<u8>().ok()?))
    };
    let named = [
        ("RD_New", 28992),
        ("British_National_Grid", 27700),
        ("LV95", 2056),
        ("Lambert_93", 2154),
        ("Web_Mercator_Auxiliary_Sphere", 3857),
        ("Pseudo-Mercator", 3857),
    ];
    (named.iter().find(|known| name.ends_with(known.0)).map(|known| known.1))
        .or_else(|| zone("WGS_1984_UTM_Zone_", 'N', 32600))
        .or_else(|| zone("WGS_1984_UTM_Zone_", 'S', 32700))
        .or_else(|| zone("ETRS_1989_UTM_Zone_", 'N', 25800))
}
