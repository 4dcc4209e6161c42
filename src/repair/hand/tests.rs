use super::*;
use crate::testing::{cuboid, open, reopened, solids};
use serde_json::json;

/// Two boxes of 64 and 32 m³ that touch in 8 m², each with its floor first and its roof second.
fn pair() -> Model {
    open(&solids(&[vec![cuboid([0; 3], [4000; 3])], vec![cuboid([4000, 0, 0], [8000, 4000, 2000])]]))
}

/// As it comes back from its file.
fn edited(model: &Model, edit: Edit) -> Model {
    let (progress, mut edits) = (Progress::default(), model.city.edits().clone());
    edits.apply_all(edit.patches(model, &progress).unwrap());
    reopened(&model.with_edits(edits, &progress).unwrap())
}

fn figures(model: &Model) -> (usize, usize, f64) {
    (model.complex.faces.len(), model.stats().open_darts, model.stats().enclosed_volume)
}

#[test]
fn what_one_tool_does_to_a_roof_another_undoes() {
    let (roof, whole) = (|| vec![FaceId(1)], (12, 0, 96.0));
    let open = edited(&pair(), Edit::DeleteFaces(roof()));
    assert_eq!(
        [figures(&open), figures(&edited(&open, Edit::FillHoles(vec![FaceId(2)])))],
        [(11, 4, 32.0), whole]
    );
    assert!(Edit::FillHoles(vec![FaceId(0)]).patches(&open, &Progress::default()).is_err());
    let turned = edited(&pair(), Edit::TurnFaces(roof()));
    assert_eq!((turned.stats().open_darts, figures(&edited(&turned, Edit::TurnFaces(roof())))), (8, whole));
    let halved = edited(&pair(), Edit::Triangulate(roof()));
    assert_eq!(
        [figures(&halved), figures(&edited(&halved, Edit::MergeFaces(roof())))],
        [(13, 0, 96.0), whole]
    );
    assert_eq!(
        edited(&pair(), Edit::SetSemantic(roof(), Some("RoofSurface"))).stats().semantics["RoofSurface"],
        1
    );
}

#[test]
fn a_vertex_moves_in_all_its_faces_and_welds_to_the_nearest() {
    let moved = edited(&pair(), Edit::MoveVertex(Dart(0), DVec3::Z * 3.9));
    assert_eq!((moved.point(Dart(0))[2], moved.stats().open_darts), (3.9, 0));
    let welded = edited(&moved, Edit::WeldVertex(Dart(0)));
    assert_eq!((welded.point(Dart(0))[2], welded.stats().cells[0], welded.stats().open_darts), (4.0, 15, 0));
}

#[test]
fn neighbours_are_sewn_and_then_merged_into_one_valid_solid() {
    let merge = || Edit::MergeVolumes([VolumeId(0), VolumeId(1)]);
    assert!(merge().patches(&pair(), &Progress::default()).is_err());
    let sewn = edited(&pair(), Edit::SewNeighbours(vec![ObjectId(0), ObjectId(1)]));
    let merged = edited(&sewn, merge());
    assert_eq!(
        (sewn.stats().shared_area, figures(&merged), merged.complex.volumes.len()),
        (8.0, (11, 0, 96.0), 1)
    );
    assert!(crate::validate(&merged, &Default::default()).unwrap().iter().all(|feature| feature.validity));
    assert_eq!(edited(&sewn, Edit::DeleteObjects(vec![ObjectId(0)])).stats().objects, 1);
}

#[test]
fn a_merged_building_takes_its_other_lods_along() {
    let mut file = solids(&[vec![cuboid([0; 3], [4000; 3])], vec![cuboid([4000, 0, 0], [8000, 4000, 4000])]]);
    for id in ["0", "1"] {
        let (part, head) = (&mut file["CityObjects"][id], format!("head {id}"));
        let mut coarse = part["geometry"][0].clone();
        let footprint =
            json!({"type": "MultiSurface", "lod": "0", "boundaries": [coarse["boundaries"][0][0]]});
        (part["geometry"][0]["lod"], coarse["lod"]) = (json!("2"), json!("1"));
        part["geometry"].as_array_mut().unwrap().push(coarse);
        (part["type"], part["parents"]) = (json!("BuildingPart"), json!([head]));
        file["CityObjects"][head] = json!({"type": "Building", "children": [id], "geometry": [footprint]});
    }
    let merged = edited(&open(&file), Edit::MergeVolumes([VolumeId(0), VolumeId(1)]));
    assert_eq!((figures(&merged), merged.complex.volumes.len()), ((10, 0, 128.0), 1));
    let objects = merged.city.objects_by_id();
    let geometries = ["0", "head 0", "1", "head 1"].map(|id| merged.city.geometries_of(objects[id]).len());
    assert_eq!(geometries, [3, 2, 0, 0]);
}
