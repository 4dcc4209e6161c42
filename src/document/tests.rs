use super::*;
use crate::LoadOptions;
use crate::base::ids::{FaceId, VolumeId};
use crate::scene::camera::Camera;
use crate::scene::display::{Explode, Presence, Section};
use crate::scene::pick::PickMode;
use crate::scene::{mesh, styles};
use crate::testing::{cuboid, model};
use glam::DVec2;
use glam::DVec3;

const SIZE: DVec2 = DVec2::new(800.0, 600.0);

fn stage_of(model: Model) -> Stage {
    let mut stage = Document::stage_at(&Arc::new(model), None, &Progress::default()).unwrap();
    stage.camera = stage.camera_on_all(stage.camera, SIZE);
    stage
}

fn town(opening: &Opening) -> Document {
    Document::open(Origin::Sample, &LoadOptions::default(), opening, &Progress::default()).unwrap()
}

/// Three boxes in a row, the first two sharing a wall, and a single edge.
fn row() -> Stage {
    let edge = vec![vec![vec![[9, 0, 0], [9, 0, 2], [9, 0, 2]]]];
    stage_of(model(&[
        ("a", cuboid([0; 3], [2; 3])),
        ("b", cuboid([2, 0, 0], [4, 2, 2])),
        ("c", cuboid([5, 0, 0], [7, 2, 2])),
        ("edge", edge),
    ]))
}

fn real([x, y, z]: [f64; 3]) -> DVec3 {
    DVec3::new(x + 1000.0, y + 2000.0, z)
}

fn picked(stage: &mut Stage, point: [f64; 3], mode: PickMode) -> Option<Selection> {
    let place = Lens { camera: stage.camera, size: SIZE }.place_of(real(point)).unwrap();
    stage.frame().pick(SIZE, place).map(|hit| hit.selection(&stage.scene, mode))
}

#[test]
fn each_mode_picks_its_own_kind_of_thing_in_both_projections() {
    let mut stage = row();
    for orthographic in [false, true] {
        stage.camera.orthographic = orthographic;
        let mut pick = |mode| picked(&mut stage, [2.3, 0.1, 2.0], mode).unwrap();
        assert_eq!(
            [PickMode::Object, PickMode::Volume, PickMode::Face].map(&mut pick),
            [Selection::Object(ObjectId(1)), Selection::Volume(VolumeId(1)), Selection::Face(FaceId(7))]
        );
        let (Selection::Dart(dart), Selection::Vertex(corner)) =
            (pick(PickMode::Edge), pick(PickMode::Vertex))
        else {
            panic!()
        };
        assert_eq!(
            stage.scene.complex().edge(stage.scene.city(), dart),
            [real([2.0, 0.0, 2.0]), real([4.0, 0.0, 2.0])]
        );
        assert_eq!(corner, dart);
        assert_eq!(
            picked(&mut stage, [9.02, 0.0, 1.0], PickMode::Object),
            Some(Selection::Object(ObjectId(3)))
        );
    }
}

#[test]
fn hidden_clipped_and_moved_faces_are_not_picked_where_they_were() {
    let mut stage = row();
    stage.camera.pitch = std::f64::consts::FRAC_PI_2;
    let face = |stage: &mut Stage| picked(stage, [6.0, 1.0, 1.0], PickMode::Face);
    assert_eq!(face(&mut stage), Some(Selection::Face(FaceId(13))));
    stage.display.section =
        Some(Section { point: real([0.0, 0.0, 1.0]).to_array(), normal: [0.0, 0.0, 1.0] });
    assert_eq!(face(&mut stage), Some(Selection::Face(FaceId(12))));
    stage.set_presence([12], Presence::Hidden);
    assert_eq!(face(&mut stage), None);
    stage.show_all();
    stage.display.explode = Explode { factor: 1.0, pivot: real([0.0, 1.0, 1.0]).to_array() };
    assert_eq!(face(&mut stage), Some(Selection::Face(FaceId(7))));
}

#[test]
fn a_selection_grows_through_shared_faces() {
    let mut stage = town(&Opening { select: Some("canal-street-3".into()), ..Opening::default() }).stage;
    let size = |selection| if let Some(Selection::Volumes(volumes)) = selection { volumes.len() } else { 1 };
    assert_eq!([false, true].map(|whole| size(stage.grown(whole))), [3, 8]);
    stage.isolate();
    assert_eq!(stage.styles().visible(&stage.scene).count(), 7);
}

#[test]
fn touching_volumes_and_objects_differ_in_colour() {
    let cells = (0..216).map(|n| [n % 6, n / 6 % 6, n / 36]);
    let mut stage = stage_of(model(&Vec::from_iter(
        cells.map(|low| (format!("{low:?}"), cuboid(low, low.map(|value| value + 1)))),
    )));
    for coloring in [Coloring::Volume, Coloring::Object] {
        stage.set_coloring(coloring).unwrap();
        let color = |face: FaceId| stage.paint().of(&stage.scene, face.0).0;
        let complex = stage.scene.complex();
        assert!(
            complex
                .face_ids()
                .all(|face| complex.other_side(face).is_none_or(|other| color(other) != color(face)))
        );
    }
}

#[test]
fn filters_and_legend_entries_hide_what_they_should() {
    let mut stage = town(&Opening::default()).stage;
    let mut visible = |only| {
        stage.filter.only = only;
        stage.styles().visible(&stage.scene).count()
    };
    assert_eq!([Only::Noise, Only::Shared].map(|only| visible(Some(only))), [6, 22]);
    let all = visible(None);
    stage.set_coloring(Coloring::Semantic).unwrap();
    stage.filter.hidden_entries.insert("RoofSurface".into());
    assert_eq!(
        stage.styles().visible(&stage.scene).count(),
        all - stage.scene.stats.semantics["RoofSurface"]
    );
}

#[test]
fn numbers_get_a_ramp_and_text_gets_categories() {
    let mut stage = town(&Opening::default()).stage;
    let mut labels = |name: &str| {
        stage.set_coloring(Coloring::Attribute(name.into()))?;
        Ok::<_, String>(Vec::from_iter(stage.paint().legend.iter().map(|entry| entry.label.clone())))
    };
    assert_eq!(labels("function").unwrap()[..2], ["dwelling", "shop"]);
    assert_eq!(labels("yearOfConstruction").unwrap()[..2], ["under 1594", "1594 to 1669"]);
    assert!(labels("colour").unwrap_err().contains("measuredHeight"));
}

#[test]
fn bridges_and_diagonals_are_no_edges() {
    let stage = stage_of(Model::open(["tests/cases/courtyard.city.json"], &LoadOptions::default()).unwrap());
    assert_eq!(stage.scene.chunks[0].edges.iter().filter(|edge| edge.across != mesh::SPECK).count(), 24);
}

#[test]
fn a_fit_holds_the_model_and_zoom_and_orbit_keep_their_point_in_place() {
    let stage = row();
    let lens = Lens { camera: stage.camera, size: SIZE };
    let places =
        Vec::from_iter(stage.scene.city().points().iter().map(|&point| lens.place_of(point).unwrap() / SIZE));
    assert!(places.iter().all(|place| place.min_element() > 0.049 && place.max_element() < 0.951));
    assert!(places.iter().any(|place| place.max_element() > 0.949));
    let (point, mut camera): (_, Camera) = (real([7.0, 0.0, 2.0]), stage.camera);
    camera.focus_on(point);
    camera.zoom(point, 0.001);
    camera.orbit(point, 1.0, 0.3);
    assert!(
        Lens { camera, size: SIZE }.place_of(point).unwrap().abs_diff_eq(lens.place_of(point).unwrap(), 1e-3)
    );
}

#[test]
fn the_inspector_links_a_volume_to_its_neighbour() {
    let sheet = row().sheet(&Selection::Volume(VolumeId(0)), &|_| Vec::new());
    let rows = Vec::from_iter(sheet.sections.iter().flat_map(|section| &section.1));
    let find = |label: &str| rows.iter().find(|row| row.label == label).unwrap();
    assert_eq!(
        ["Euler characteristic", "Enclosed", "Shared area"].map(|label| find(label).values[0].as_str()),
        ["2", "8.00 m³", "4.00 m²"]
    );
    assert_eq!(find("Neighbour").link, Some(Selection::Volume(VolumeId(1))));
}

#[test]
fn objects_are_found_by_id_type_and_attribute() {
    let scene = town(&Opening::default()).stage.scene;
    let found = |search| scene.object_rows(search, &Default::default()).len();
    assert_eq!(
        ["CHURCH", "vegetation", "worship", "function = shop", "nothing"].map(found),
        [2, 12, 2, 6, 0]
    );
}

#[test]
fn a_view_of_version_1_opens_whole() {
    let view = SavedView::read(std::path::Path::new("tests/fixtures/view-1.json")).unwrap();
    let document = town(&Opening { view: Some(view.clone()), ..Opening::default() });
    assert_eq!(document.stage.presence().iter().filter(|&&presence| presence == Presence::Hidden).count(), 8);
    let written: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/fixtures/view-1.json")).unwrap();
    assert_eq!(serde_json::json!(document.view()), written);
}

#[test]
fn a_texture_beside_the_model_is_read_and_a_missing_one_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::from_pixel(4, 4, image::Rgb([0, 200, 0])).save(folder.path().join("green.png")).unwrap();
    let mut file = crate::testing::file(&[("a", cuboid([0; 3], [2; 3]))]);
    let textures = ["green.png", "gone.png", "https://example.org/a.png"]
        .map(|image| serde_json::json!({"type": "PNG", "image": image}));
    file["appearance"] =
        serde_json::json!({"textures": textures, "vertices-texture": [[0, 0], [1, 0], [1, 1], [0, 1]]});
    file["CityObjects"]["a"]["geometry"][0]["texture"] =
        serde_json::json!({"summer": {"values": [[[1, 0, 1, 2, 3]], [[0, 0, 1, 2, 3]], [[2, 0, 1, 2, 3]]]}});
    std::fs::write(folder.path().join("a.json"), file.to_string()).unwrap();
    let mut stage = stage_of(Model::open([folder.path().join("a.json")], &LoadOptions::default()).unwrap());
    stage.set_coloring(Coloring::Appearance(None)).unwrap();
    let paint = stage.paint();
    assert_eq!((paint.legend[0].count, paint.warnings.0[0].count), (Some(1), 2));
    assert_eq!(paint.atlas.as_ref().unwrap().levels[1].get_pixel(0, 0).0, [0, 200, 0, 255]);
}

#[test]
fn a_selected_shared_face_is_outlined_through_its_volumes() {
    let mut stage = row();
    let scene = stage.scene.clone();
    for (is_shared, tinted, outlines) in [(true, 1, 1), (false, 1, 0)] {
        let face =
            scene.complex().face_ids().find(|&face| scene.complex().other_side(face).is_some() == is_shared);
        stage.select(face.map(Selection::Face), false);
        let frame = stage.frame();
        assert_eq!(
            frame.styles.chunks.concat().iter().filter(|&style| style & styles::SELECTED != 0).count(),
            tinted
        );
        assert_eq!(frame.overlay.styles.len(), outlines);
    }
}

#[test]
fn a_view_that_was_saved_in_feet_still_looks_at_its_building() {
    let view = r#"{"lccview_view": 1, "camera": {"target": [988050, 211025, 15], "distance": 200, "yaw": 0, "pitch": 1, "orthographic": false}}"#;
    let opening = Opening { view: Some(serde_json::from_str(view).unwrap()), ..Opening::default() };
    let origin = Origin::Files(vec!["tests/cases/reported/gml_nyc_feet.gml".into()]);
    let document = Document::open(origin, &Default::default(), &opening, &Default::default()).unwrap();
    let (camera, centre) = (document.stage.camera, document.stage.scene.bounds.centre());
    assert!(
        !document.needs_fit
            && centre.distance(camera.target.into()) < 0.01
            && (camera.distance - 60.96).abs() < 0.01
    );
}

#[test]
fn long_lines_are_spread_over_chunks_that_fit_any_device() {
    let mut file = crate::testing::file(&[("a", cuboid([0; 3], [2; 3]))]);
    let line = Vec::from_iter((0..1050).map(|point| point % 4));
    file["CityObjects"]["a"]["geometry"][0] =
        serde_json::json!({"type": "MultiLineString", "lod": "1", "boundaries": vec![line; 1100]});
    let scene =
        crate::scene::Scene::new(Arc::new(crate::testing::open(&file)), &Progress::default()).unwrap();
    let sizes = Vec::from_iter(scene.chunks.iter().map(|chunk| chunk.vertices.len()));
    assert_eq!(sizes, [550 * 1050; 2]);
}

#[test]
fn a_place_is_given_to_a_tenth_of_a_millimetre() {
    let mut file = crate::testing::in_millimetres(&[("a", cuboid([0; 3], [2000; 3]))]);
    file["transform"]["translate"] = serde_json::json!([93055.53826, -0.00001, 17.9475004425]);
    let stage = stage_of(crate::testing::open(&file));
    let sheet = stage.sheet(&Selection::Vertex(crate::Dart(0)), &|_| Vec::new());
    let mut rows = sheet.sections.iter().flat_map(|section| &section.1);
    assert_eq!(rows.find(|row| row.label == "At").unwrap().values[0], "93055.5383, 2, 17.9475");
}

#[test]
fn a_new_section_cuts_the_houses_and_not_only_the_tower() {
    let mut stage = stage_of(model(&[
        ("tower", cuboid([0; 3], [2, 2, 100])),
        ("house", cuboid([3, 0, 0], [5, 2, 6])),
        ("other house", cuboid([6, 0, 0], [8, 2, 6])),
    ]));
    assert_eq!(stage.section_start().z, 3.0);
    stage.select(Some(Selection::Volume(VolumeId(0))), false);
    assert_eq!(stage.section_start().z, 50.0);
}
