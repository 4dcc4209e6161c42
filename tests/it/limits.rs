//! Input that is past a limit, or claims more than it holds, is refused at once.

use super::{case, parse};
use serde_json::json;
use std::io::Write;

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    parse(bytes).unwrap_err()
}

#[test]
fn deep_nesting_is_refused() {
    assert!(refusal(format!("{{\"a\":{}", "[".repeat(1_000_000))).contains("nested over 100"));
    assert!(refusal(format!("<CityModel>{}", "<a>".repeat(1_000_000))).contains("nested over 200"));
}

#[test]
fn a_gzip_bomb_is_refused() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packed.write_all(&[&b"{"[..], &[b' '; 1 << 20]].concat()).unwrap();
    assert!(refusal(packed.finish().unwrap().repeat(5000)).contains("over 500 times its size"));
}

#[test]
fn instances_that_would_fill_the_memory_are_refused() {
    let mut file = case("template_only");
    file["geometry-templates"]["templates"][0]["boundaries"] = json!([vec![[[0, 1, 2, 3]]; 10_000]]);
    file["CityObjects"]["a"]["geometry"] = json!(vec![&file["CityObjects"]["a"]["geometry"][0]; 3000]);
    assert!(refusal(file.to_string()).contains("120,000,000 corners"));
}

#[test]
fn links_that_double_again_and_again_are_refused() {
    let level = |n: usize| {
        format!(
            "<lod1Geometry><MultiSurface id='s{n}'>{}</MultiSurface></lod1Geometry>",
            format!("<m href='#s{}'/>", n + 1).repeat(4)
        )
    };
    let text = format!(
        "<CityModel><member><Building>{}</Building></member></CityModel>",
        (0..30).map(level).collect::<String>()
    );
    assert!(refusal(text).contains("XLinks repeat"));
}

#[test]
fn claimed_counts_allocate_nothing() {
    assert!(refusal("OFF\n99999999999999 1 0\n0 0 0\n").contains("ends before all its vertices"));
    let mut file = case("darts_triangle");
    file["+darts"]["count"] = json!(1e15);
    assert_eq!(parse(file.to_string()).unwrap().stats().source, "reconstructed");
}

#[test]
fn a_shapefile_is_read_and_a_false_count_in_it_is_refused() {
    use shapefile::{Point, Polygon, PolygonRing, dbase};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.shp");
    let table = dbase::TableWriterBuilder::new().add_numeric_field("height".try_into().unwrap(), 8, 2);
    let mut writer = shapefile::Writer::from_path(&path, table).unwrap();
    let ring = [[500.0, 0.0], [500.0, 2.0], [502.0, 2.0], [502.0, 0.0]].map(|[x, y]| Point::new(x, y));
    let record =
        std::collections::HashMap::from([("height".to_owned(), dbase::FieldValue::Numeric(Some(2.5)))]);
    writer
        .write_shape_and_record(&Polygon::new(PolygonRing::Outer(ring.into())), &dbase::Record::from(record))
        .unwrap();
    drop(writer);
    let mut options = lccview::ExtrudeOptions::default();
    options.height = Some("HEIGHT".into());
    assert_eq!(lccview::extrude(&path, &options).unwrap().stats().enclosed_volume, 10.0);
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[148..152].copy_from_slice(&i32::MAX.to_le_bytes());
    std::fs::write(&path, bytes).unwrap();
    assert!(
        lccview::extrude(&path, &options).unwrap_err().to_string().contains("record at byte 100 is damaged")
    );
}
