//! GeoPackage, IndoorGML and glTF.

use super::*;

#[test]
fn a_geopackage_is_extruded_from_its_own_z_past_a_damaged_row() {
    let folder = tempfile::tempdir().unwrap();
    let output =
        run("extrude tests/fixtures/plans.gpkg --height höhe --base z -o {tmp}/a.json", folder.path());
    assert!(String::from_utf8_lossy(&output.stderr).contains("3: a feature has no sound polygon"));
    let stats = open(folder.path().join("a.json")).stats();
    assert_eq!((stats.enclosed_volume, stats.shared_area), (96.0 * 4.0 + 100.0 * 6.5, 40.0));
    assert_eq!(stats.bbox, Some([85000.0, 446000.0, 2.0, 85020.0, 446010.0, 8.5]));
    assert!(
        json_of(folder.path().join("a.json"))["metadata"]["referenceSystem"]
            .as_str()
            .unwrap()
            .ends_with("28992")
    );
}

#[test]
fn the_cells_of_indoorgml_are_volumes_that_share_their_wall() {
    let model = open("tests/fixtures/rooms.gml");
    assert_eq!(
        (model.stats().volumes.closed, model.stats().shared_area, model.stats().enclosed_volume),
        (2, 12.0, 96.0)
    );
    assert_eq!(model.objects().next().unwrap().attributes["name"], "Kitchen");
}

#[test]
fn gltf_has_each_object_by_name_upright_and_in_its_colours() {
    let folder = tempfile::tempdir().unwrap();
    succeed("convert assets/sample.city.json --color-by semantic -o {tmp}/a.glb", folder.path());
    let bytes = std::fs::read(folder.path().join("a.glb")).unwrap();
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(8)), (&b"glTF"[..], bytes.len()));
    let (text, binary) = (&bytes[20..20 + word(12)], &bytes[28 + word(12)..]);
    let file: Value = serde_json::from_slice(text).unwrap();
    let nodes = file["nodes"].as_array().unwrap();
    assert!(nodes.len() == 41 && nodes.iter().any(|node| node["name"] == "town-hall"));
    assert_eq!(file["buffers"][0]["byteLength"], binary.len());
    let height = |corner: &[u8]| f32::from_le_bytes(corner[4..8].try_into().unwrap());
    let top = binary.chunks(20).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap();
    let [red, green] = [12, 14].map(|at| u16::from_le_bytes([top[at], top[at + 1]]));
    assert!(height(top) == 36.0 && red / 2 > green, "the spire is a red roof");
}

#[test]
fn a_geopackage_with_a_column_name_that_is_not_utf8_still_opens() {
    let (mut bytes, folder) =
        (std::fs::read("tests/fixtures/plans.gpkg").unwrap(), tempfile::tempdir().unwrap());
    let at = memchr::memmem::find(&bytes, "höhe".as_bytes()).unwrap();
    bytes[at + 2] = b'o';
    std::fs::write(folder.path().join("a.gpkg"), bytes).unwrap();
    succeed("extrude {tmp}/a.gpkg --height 1 -o {tmp}/a.json", folder.path());
    assert_eq!(open(folder.path().join("a.json")).stats().enclosed_volume, 196.0);
}

/// Well-known binary: a header, a count, and the parts.
fn binary(kind: u32, parts: &[Vec<u8>]) -> Vec<u8> {
    [&[1], &kind.to_le_bytes()[..], &(parts.len() as u32).to_le_bytes(), &parts.concat()].concat()
}

fn curve(kind: u32, points: &[[f64; 2]]) -> Vec<u8> {
    binary(
        kind,
        &Vec::from_iter(points.iter().map(|point| point.map(|own| (own + 1000.0).to_le_bytes()).concat())),
    )
}

/// Writes `a.gpkg` with one geometry in each layer.
fn write_geopackage(folder: &Path, layers: &[(&str, Vec<u8>)]) {
    let database = rusqlite::Connection::open(folder.join("a.gpkg")).unwrap();
    let tables =
        "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);";
    database.execute_batch(tables).unwrap();
    for (name, geometry) in layers {
        let tables = format!(
            "CREATE TABLE {name} (geom); INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geom', 'GEOMETRY', 0);"
        );
        database.execute_batch(&tables).unwrap();
        database
            .execute(
                &format!("INSERT INTO {name} VALUES (?1)"),
                [[b"GP\0\x01\0\0\0\0", &geometry[..]].concat()],
            )
            .unwrap();
    }
}

fn extruded_volume(words: &str, folder: &Path) -> f64 {
    succeed(&format!("extrude {words} --height 1 -o {{tmp}}/out.json"), folder);
    open(folder.join("out.json")).stats().enclosed_volume
}

#[test]
fn the_arcs_of_a_geopackage_are_followed() {
    let sides = curve(2, &[[0.0, 20.0], [-20.0, 20.0], [-20.0, 0.0], [0.0, 0.0]]);
    let with_apse = binary(9, &[sides, curve(8, &[[0.0, 0.0], [10.0, 10.0], [0.0, 20.0]])]);
    let round_court = curve(8, &[[-12.0, 10.0], [-8.0, 10.0], [-12.0, 10.0]]);
    let folder = tempfile::tempdir().unwrap();
    write_geopackage(folder.path(), &[("church", binary(12, &[binary(10, &[with_apse, round_court])]))]);
    let area = 400.0 + std::f64::consts::PI * (50.0 - 4.0);
    assert!((extruded_volume("{tmp}/a.gpkg", folder.path()) - area).abs() < 0.1);
}

#[test]
fn a_layer_is_chosen_by_name_and_the_others_are_named() {
    let triangle = |side: f64| binary(10, &[curve(2, &[[0.0, 0.0], [side, 0.0], [0.0, side], [0.0, 0.0]])]);
    let folder = tempfile::tempdir().unwrap();
    write_geopackage(folder.path(), &[("parcels", triangle(20.0)), ("houses", triangle(10.0))]);
    assert_eq!(
        ["", " --layer Houses"].map(|flag| extruded_volume(&format!("{{tmp}}/a.gpkg{flag}"), folder.path())),
        [200.0, 50.0]
    );
    for (flag, status) in [("", 0), (" --layer roads", 2)] {
        let output =
            run(&format!("extrude {{tmp}}/a.gpkg{flag} --height 1 -o {{tmp}}/out.json"), folder.path());
        assert!(
            output.status.code() == Some(status)
                && String::from_utf8_lossy(&output.stderr).contains("parcels, houses")
        );
    }
}

#[test]
fn zipped_shapefiles_open_as_they_do_unpacked() {
    let folder = tempfile::tempdir().unwrap();
    for (archive, names) in [("plans.zip", &["ldid_850", "nyc_feet"][..]), ("model.zip", &["multipatch"])] {
        let mut zip = zip::ZipWriter::new(std::fs::File::create(folder.path().join(archive)).unwrap());
        for name in names
            .iter()
            .flat_map(|name| ["shp", "shx", "dbf", "prj"].map(|ending| format!("{name}.{ending}")))
        {
            zip.start_file(format!("data/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
            std::io::copy(
                &mut std::fs::File::open(format!("tests/cases/reported/{name}")).unwrap(),
                &mut zip,
            )
            .unwrap();
        }
        zip.finish().unwrap();
    }
    for (packed, plain) in [
        ("extrude {tmp}/plans.zip --height 3", "extrude tests/cases/reported/ldid_850.shp --height 3"),
        (
            "extrude {tmp}/plans.zip --layer nyc_feet --height 3",
            "extrude tests/cases/reported/nyc_feet.shp --height 3",
        ),
        ("convert {tmp}/model.zip", "convert tests/cases/reported/multipatch.shp"),
    ] {
        let [first, second] = [packed, plain].map(|words| {
            succeed(&format!("{words} -o {{tmp}}/out.json"), folder.path());
            json_of(folder.path().join("out.json"))
        });
        assert_eq!(first, second, "{packed}");
    }
}

#[test]
fn the_faces_of_a_multipatch_can_be_made_a_solid() {
    let folder = tempfile::tempdir().unwrap();
    succeed("repair tests/cases/reported/multipatch.shp --solids -o {tmp}/a.json", folder.path());
    assert_eq!(
        json_of(folder.path().join("a.json"))["CityObjects"]["feature-1"]["geometry"][0]["type"],
        "Solid"
    );
}

#[test]
fn heights_fall_back_past_what_stands_for_unknown_and_an_outline_outlasts_a_part_without_one() {
    let square = |x: f64, side: f64, properties: Value| {
        let ring =
            [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].map(|[u, v]| [1000.0 + x + u, 1000.0 + v]);
        serde_json::json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    let features = [
        square(0.0, 10.0, serde_json::json!({"height": -9999, "levels": 2, "building": "yes"})),
        square(1.0, 2.0, serde_json::json!({"building:part": "yes"})),
    ];
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.geojson"),
        serde_json::json!({"type": "FeatureCollection", "features": features}).to_string(),
    )
    .unwrap();
    for (flags, volume) in [("--base min_height,0", 600.0), ("--crs 2263", 600.0 * 0.3048_f64.powi(3))] {
        succeed(
            &format!("extrude {{tmp}}/a.geojson --height height,levels*3 {flags} -o {{tmp}}/a.json"),
            folder.path(),
        );
        assert!(
            (open(folder.path().join("a.json")).stats().enclosed_volume - volume).abs() < 0.01,
            "{flags}"
        );
    }
}
