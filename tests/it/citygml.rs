//! CityGML.

use super::{json_of, parse, warnings};
use serde_json::json;

const FEATURES: &str = include_str!("../fixtures/features.gml");

#[test]
fn links_orientation_instances_and_tins_are_read_once_each() {
    let stats = parse(FEATURES).unwrap().stats();
    assert_eq!((stats.objects, stats.darts, stats.volumes.closed, stats.enclosed_volume), (4, 18, 1, 2.0));
    assert_eq!(
        json!(stats.semantics),
        json!({"Door": 1, "GroundSurface": 1, "RoofSurface": 1, "WallSurface": 2})
    );
    assert_eq!(stats.bbox, Some([0.0, -5.0, 0.0, 14.0, 2.0, 6.0]));
    // The polygon in an extension's property is not read, but it is named.
    assert_eq!(
        Vec::from_iter(stats.warnings.iter().map(|warning| &warning.detail)),
        ["<Polygon> at line 12"]
    );
}

#[test]
fn attributes_and_parts_survive_in_any_declared_encoding() {
    let latin: Vec<u8> = FEATURES.replace("UTF-8", "ISO-8859-1").chars().map(|letter| letter as u8).collect();
    let wide: Vec<u8> = format!("\u{feff}{}", FEATURES.replace("UTF-8", "UTF-16"))
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    for bytes in [FEATURES.into(), format!("\u{feff}{FEATURES}").into(), latin, wide] {
        let folder = tempfile::tempdir().unwrap();
        parse(bytes).unwrap().save(folder.path().join("a.json")).unwrap();
        let file = json_of(folder.path().join("a.json"));
        assert_eq!(
            file["CityObjects"]["tent"]["attributes"],
            json!({"name": "Straße & Zelt", "rent": 1.5, "function": "1000", "measuredHeight": 3})
        );
        assert_eq!(file["CityObjects"]["porch"]["parents"], json!(["tent"]));
        assert_eq!(file["metadata"]["referenceSystem"], "https://www.opengis.net/def/crs/EPSG/0/25832");
    }
}

#[test]
fn entities_and_links_to_other_files_are_never_followed() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("private"), "hidden words").unwrap();
    let doctype = format!(
        "<!DOCTYPE a [<!ENTITY e SYSTEM \"{}\">]><CityModel",
        folder.path().join("private").display()
    );
    let model = parse(
        FEATURES
            .replace("<CityModel", &doctype)
            .replace("Zelt", "&e;")
            .replace("\"#west", "\"other.gml#west"),
    )
    .unwrap();
    assert!(warnings(&model).contains("other.gml#west"));
    model.save(folder.path().join("a.json")).unwrap();
    assert_eq!(
        json_of(folder.path().join("a.json"))["CityObjects"]["tent"]["attributes"]["name"],
        "Straße & &e;"
    );
}

#[test]
fn damage_is_placed_by_line() {
    assert!(
        parse(&FEATURES[..FEATURES.find("<b:function>").unwrap()])
            .unwrap_err()
            .contains("line 10: the file ends")
    );
    assert!(
        warnings(&parse(FEATURES.replace("2 0 0 0 2 0 0 0 3", "2 0 0 0 2 0 0 x 3")).unwrap())
            .contains("line 31")
    );
}

fn triangle(id: &str, list: &str) -> String {
    format!(
        "<MultiSurface><m><Polygon id='{id}'><exterior><LinearRing><posList>{list}</posList></LinearRing></exterior></Polygon></m></MultiSurface>"
    )
}

fn stats_of(features: &[String]) -> lccview::Stats {
    parse(format!("<CityModel><member>{}</member></CityModel>", features.join("</member><member>")))
        .unwrap()
        .stats()
}

#[test]
fn a_namespace_ends_with_its_element() {
    let text = FEATURES.replace("<b:function>", "<b:address><a xmlns='urn:other'/></b:address><b:function>");
    assert_eq!(parse(text).unwrap().stats(), parse(FEATURES).unwrap().stats());
}

#[test]
fn linked_polygons_and_surfaces_are_neither_lost_nor_doubled() {
    let ceiling = format!(
        "<boundedBy><CeilingSurface id='c'><lod2MultiSurface>{}</lod2MultiSurface></CeilingSurface></boundedBy>",
        triangle("p", "0 0 1 0 0 1 0 0")
    );
    let turned = "<lod2MultiSurface><OrientableSurface orientation='-'><baseSurface href='#p'/></OrientableSurface></lod2MultiSurface>";
    let stats = stats_of(&[
        format!(
            "<Building><lod2MultiSurface href='#p'/><part><BuildingPart>{ceiling}</BuildingPart></part></Building>"
        ),
        format!("<Building><boundedBy><FloorSurface>{turned}</FloorSurface></boundedBy></Building>"),
        "<Building><boundedBy href='#c'/><boundedBy href='#gone'/></Building>".into(),
    ]);
    assert_eq!(
        (json!(stats.semantics), stats.area, stats.warnings[0].detail.as_str()),
        (json!({"CeilingSurface": 2, "FloorSurface": 1}), 1.5, "gone")
    );
}

#[test]
fn a_line_of_a_higher_lod_does_not_hide_the_faces() {
    let line = "<lod2MultiCurve><LineString><posList>0 0 0 0 0 5</posList></LineString></lod2MultiCurve>";
    let stats = stats_of(&[format!(
        "<Building><lod1MultiSurface>{}</lod1MultiSurface>{line}</Building>",
        triangle("p", "0 0 0 1 0 0 0 1 0")
    )]);
    assert_eq!((stats.geometries, stats.darts), (2, 3));
}

#[test]
fn the_reference_system_decides_which_degree_comes_first() {
    for (system, first) in
        [("EPSG:4326", "latitude"), ("urn:ogc:def:crs:OGC:1.3:CRS84", "longitude"), ("EPSG:4612", "latitude")]
    {
        let surface = triangle("p", "4 52 0 4.0001 52 0 4 52 9")
            .replace("<MultiSurface", &format!("<MultiSurface srsName='{system}'"));
        let stats =
            stats_of(&[format!("<Building><lod1MultiSurface>{surface}</lod1MultiSurface></Building>")]);
        assert!(stats.warnings[0].detail.starts_with(first), "{system}");
    }
}

#[test]
fn materials_and_textures_stay_on_their_corners_and_surfaces_hold_no_objects() {
    let folder = tempfile::tempdir().unwrap();
    super::succeed("convert tests/fixtures/textured.gml -o {tmp}/a.json", folder.path());
    let file = json_of(folder.path().join("a.json"));
    let (geometry, appearance) = (&file["CityObjects"]["a"]["geometry"][0], &file["appearance"]);
    assert_eq!(
        (&geometry["material"]["summer"]["value"], &appearance["materials"][0]["name"]),
        (&json!(0), &json!("brick"))
    );
    assert!(appearance["textures"][0]["image"].as_str().unwrap().ends_with("tests/fixtures/wall.png"));
    let (mappings, index) = (&geometry["texture"]["summer"]["values"], |value: &serde_json::Value| {
        value.as_u64().unwrap() as usize
    });
    for (ring, corner) in (0..2).flat_map(|ring| (0..3).map(move |corner| (ring, corner))) {
        // The image covers 8 by 8 metres of the wall.
        let vertex = &file["vertices"][index(&geometry["boundaries"][0][ring][corner])];
        let point = &appearance["vertices-texture"][index(&mappings[0][ring][corner + 1])];
        assert_eq!(
            [0, 2].map(|axis| vertex[axis].as_f64().unwrap() / 8000.0),
            [0, 1].map(|axis| point[axis].as_f64().unwrap())
        );
    }
    assert_eq!(mappings[1], json!([[null]]));
    assert_eq!(geometry["semantics"]["surfaces"], json!([{"type": "WallSurface", "paint.coats": 2}]));
}

/// Some megabytes of buildings without ids, each with a material, a skipped geometry and a link to the
/// next one's roof. `between` gives the text after each.
fn long_file(member: &str, between: impl Fn(usize) -> String) -> String {
    let building = |n: usize| {
        let (x, next) = (n * 10, (n + 1) % 1500);
        let ring = format!("{x} 0 0 {x} 5 0 {x} 5 5 {x} 0 0{}", " ".repeat(1000));
        format!(
            r##"<{member}><Building>
<appearance><Appearance><theme>t{}</theme><surfaceDataMember><X3DMaterial><target>#p{n}</target></X3DMaterial></surfaceDataMember></Appearance></appearance>
<lod1MultiSurface><MultiSurface><surfaceMember href="#p{next}"/><surfaceMember><Sphere/></surfaceMember></MultiSurface></lod1MultiSurface>
<boundedBy><RoofSurface id="r{n}"><lod2MultiSurface><MultiSurface><surfaceMember><Polygon id="p{n}"><exterior><LinearRing><posList>{ring}</posList></LinearRing></exterior></Polygon></surfaceMember></MultiSurface></lod2MultiSurface></RoofSurface></boundedBy>
</Building></{member}>{}
"##,
            n / 400,
            between(n)
        )
    };
    format!("<CityModel>{}</CityModel>", (0..1500).map(building).collect::<String>())
}

#[test]
fn a_file_that_is_read_on_all_cores_gives_what_it_gives_when_read_in_turn() {
    let decoy =
        |n: usize| format!("<!--{}-->", "</cityObjectMember>".repeat(if n == 700 { 30_000 } else { 0 }));
    let systems = |n: usize| {
        match n {
        300 => r#"<boundedBy><Envelope srsName="EPSG:28992"/></boundedBy>"#.to_owned(),
        900 => r#"<featureMember><Road><lod0Point><Point srsName="EPSG:4326"><pos>52 5 0</pos></Point></lod0Point></Road></featureMember>"#.to_owned(),
        _ => String::new(),
    }
    };
    let cases: [&dyn Fn(usize) -> String; 3] = [&|_| String::new(), &decoy, &systems];
    for between in cases {
        // The text is cut only behind a `cityObjectMember`.
        let [cut, whole] = ["cityObjectMember", "featureMember"].map(|member| {
            let (model, folder) = (parse(long_file(member, between)).unwrap(), tempfile::tempdir().unwrap());
            model.save(folder.path().join("a.json")).unwrap();
            (json_of(folder.path().join("a.json")), model.warnings().to_vec())
        });
        assert!(cut.0["CityObjects"]["Building-1500"].is_object() && !cut.1.is_empty());
        assert!(cut == whole);
    }
}

#[test]
fn a_fault_deep_in_a_long_file_has_its_line() {
    let text = long_file("cityObjectMember", |n| if n == 1200 { "<a></b>".into() } else { String::new() });
    let error = parse(text).err().unwrap();
    assert!(error.contains(&format!("line {}:", 1201 * 5)), "{error}");
}

#[test]
fn documents_that_are_joined_end_to_end_are_all_read() {
    assert_eq!(parse(FEATURES.repeat(2)).unwrap().stats().objects, 8);
    assert!(warnings(&parse(format!("{FEATURES}<other/>")).unwrap()).contains("<other>"));
}

#[test]
fn a_file_with_a_link_that_leads_nowhere_is_not_valid() {
    let folder = tempfile::tempdir().unwrap();
    let sound = std::fs::read_to_string("tests/cases/reported/gml_nyc_feet.gml").unwrap();
    let lost =
        sound.replacen("<gml:surfaceMember>", "<gml:surfaceMember href='#gone'/><gml:surfaceMember>", 1);
    for (text, status) in [(sound, 0), (lost, 1)] {
        std::fs::write(folder.path().join("a.gml"), text).unwrap();
        assert_eq!(super::run("validate {tmp}/a.gml", folder.path()).status.code(), Some(status));
    }
}
