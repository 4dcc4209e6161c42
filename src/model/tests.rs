//! Patches, and saving them.

use super::*;
use crate::base::ids::ObjectId;
use crate::city::body::{PointId, Semantic};
use crate::city::patch::{Content, Edits, Patch};
use crate::formats::cityjson::appearance::Appearance;
use crate::formats::cityjson::write::Layout;
use crate::testing::{cuboid, file, open, reopened, saved};
use glam::DVec3;
use serde_json::{Value, json};

/// Boxes with semantics, materials, members of their own, and a texture whose u is a corner's x.
fn dressed_town() -> Value {
    let boxes = Vec::from_iter(
        (0..5).map(|n| (format!("b{n}"), cuboid([4 * n, 0, 0], [4 * n + 4, 4, 4 + n % 2 * 4]))),
    );
    let mut file = file(&boxes);
    let uvs: Vec<Value> =
        file["vertices"].as_array().unwrap().iter().map(|vertex| json!([vertex[0], 0.5])).collect();
    file["appearance"] = json!({"materials": [{"name": "a"}, {"name": "b"}], "textures": [{"image": "t.png"}], "vertices-texture": uvs});
    for object in file["CityObjects"].as_object_mut().unwrap().values_mut() {
        let geometry = &mut object["geometry"][0];
        let mapping = |polygon: &Value| {
            json!([Vec::from_iter(std::iter::once(&json!(0)).chain(polygon[0].as_array().unwrap()))])
        };
        let mappings: Vec<Value> = geometry["boundaries"].as_array().unwrap().iter().map(mapping).collect();
        geometry["texture"] = json!({"photo": {"values": mappings}});
        geometry["material"] = json!({"paint": {"values": [0, 1, null, null, null, null]}});
        geometry["semantics"] = json!({"surfaces": [{"type": "GroundSurface"}, {"type": "RoofSurface", "slope": 0}], "values": [0, 1, null, null, null, null]});
        geometry["+quality"] = json!("surveyed");
    }
    file["CityObjects"]["b0"]["children"] = json!(["b1", "b2"]);
    file["CityObjects"]["b0"]["children_roles"] = json!(["first", "second"]);
    file
}

fn random_patch(city: &City, random: &mut fastrand::Rng) -> Option<Patch> {
    let object = ObjectId(random.u32(..4));
    let used = random.choice(Vec::from_iter(city.all_of(object)))?;
    let (mut address, mut body) = (city.address_of(used), city.body(used).into_owned());
    let position = random.usize(..body.shells[0].polygons.len());
    let polygon = &mut body.shells[0].polygons[position];
    match random.u8(..9) {
        0 => return Some(Patch::Object { object, is_present: false }),
        1 => return Some(Patch::Geometry(address, Content::Removed)),
        2 => address = city.free_addresses(object).next()?,
        3 => polygon.turn(),
        4 => polygon.semantic = Semantic::Named("WallSurface"),
        5 => body.retain(|other| other != position),
        _ => {
            // Cuts the polygon along a line from a new corner.
            let ring = polygon.rings[0].clone();
            let middle = body.points[ring[0]].midpoint(body.points[ring[1]]);
            if middle != middle.round() || ring.len() < 4 {
                return None;
            }
            let new = PointId(body.points.len() as u32);
            body.points.push(middle);
            polygon.rings[0][1] = new;
            let piece = polygon.with_rings(vec![vec![new, ring[1], ring[2]]]);
            body.shells[0].polygons.push(piece);
        }
    }
    Some(Patch::set(address, body))
}

/// The model after some random patches, and the patches that lead back.
fn patched(model: &Model, seed: u64) -> (Model, Vec<Patch>) {
    let (mut random, mut edits, mut undo) = (fastrand::Rng::with_seed(seed), Edits::default(), Vec::new());
    for _ in 0..random.usize(1..8) {
        let patch = random_patch(&model.city.with_edits(edits.clone()), &mut random);
        undo.splice(..0, edits.apply_all(patch));
    }
    (model.with_edits(edits, &Progress::default()).unwrap(), undo)
}

type Look = (String, Vec<DVec3>, Option<String>, Option<Value>);

/// Each polygon with its object, semantic type and material. Checks its texture on the way.
fn looks(model: &Model) -> Vec<Look> {
    let (city, appearance, mut looks) = (&*model.city, Appearance::read(&model.city), Vec::new());
    for &used in &model.choice.geometries {
        let (geometry, dress) = (city.geometry(used), appearance.dress(city, used));
        for (position, polygon) in city.polygons_of(geometry).enumerate() {
            let points: Vec<DVec3> =
                city.corners_of(polygon).iter().map(|&corner| city.point(corner)).collect();
            let (_, uvs) = dress.textures[0].1[position][0].as_ref().unwrap();
            let us = uvs.iter().map(|&uv| appearance.texture_points[uv as usize][0] + 1000.0);
            assert!(us.eq(points.iter().map(|point| point.x)));
            let semantic = city.surface_type(city.surface_of(geometry, polygon)).map(String::from);
            let material = appearance.materials.get(dress.materials[0].1[position] as usize).cloned();
            looks.push((city.id(used.object).to_owned(), points, semantic, material));
        }
    }
    looks
}

#[test]
fn patches_and_then_their_inverses_save_the_same_bytes() {
    let model = open(&dressed_town());
    for seed in 0..100 {
        let (changed, undo) = patched(&model, seed);
        let mut edits = changed.city.edits().clone();
        edits.apply_all(undo);
        let back = changed.with_edits(edits, &Progress::default()).unwrap();
        assert_eq!(saved(&back, Layout::Document), saved(&model, Layout::Document), "seed {seed}");
    }
}

#[test]
fn a_patched_model_opens_as_it_was_saved_with_its_looks() {
    let model = open(&dressed_town());
    for seed in 0..200 {
        let changed = patched(&model, seed).0;
        let again = reopened(&changed);
        assert_eq!(
            (again.map(), again.complex.stored, again.warnings()),
            (changed.map(), true, &[][..]),
            "seed {seed}"
        );
        assert_eq!(looks(&again), looks(&changed), "seed {seed}");
        let sequence =
            Model::from_bytes("seq", saved(&changed, Layout::Sequence), &LoadOptions::default()).unwrap();
        assert_eq!(looks(&sequence), looks(&changed), "seed {seed}");
    }
}

#[test]
fn untouched_objects_keep_their_content_and_no_vertex_is_left_unused() {
    let original = dressed_town();
    let content = |file: &Value, id: &str| {
        let mut object = file["CityObjects"][id].clone();
        for corner in object["geometry"][0]["boundaries"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .flat_map(|polygon| polygon[0].as_array_mut().unwrap())
        {
            *corner = file["vertices"][corner.as_u64().unwrap() as usize].clone();
        }
        object.as_object_mut().unwrap().remove("+lccVolumes");
        object
    };
    for seed in 0..100 {
        let changed = patched(&open(&original), seed).0;
        let file: Value = serde_json::from_str(&saved(&changed, Layout::Document)).unwrap();
        assert_eq!(content(&file, "b4"), content(&original, "b4"), "seed {seed}");
        let again = open(&file);
        let used: rustc_hash::FxHashSet<u32> = again.complex.corners.items.iter().copied().collect();
        assert_eq!(used.len(), again.city.points().len(), "seed {seed}");
    }
}

#[test]
fn a_patch_keeps_the_other_members_and_a_removed_child_takes_its_role_along() {
    let model = open(&dressed_town());
    let (used, mut edits) = (model.choice.geometries[0], Edits::default());
    let mut body = model.city.body(used).into_owned();
    body.retain(|position| position != 0);
    edits.apply_all([
        Patch::set(model.city.address_of(used), body),
        Patch::Object { object: ObjectId(1), is_present: false },
    ]);
    let file: Value = serde_json::from_str(&saved(
        &model.with_edits(edits, &Progress::default()).unwrap(),
        Layout::Document,
    ))
    .unwrap();
    let object = &file["CityObjects"]["b0"];
    assert_eq!((&object["children"], &object["children_roles"]), (&json!(["b2"]), &json!(["second"])));
    assert_eq!(
        (&object["geometry"][0]["+quality"], &object["geometry"][0]["semantics"]["surfaces"][1]["slope"]),
        (&json!("surveyed"), &json!(0))
    );
}

#[test]
fn darts_that_another_program_left_behind_are_rebuilt() {
    let stored: Value = serde_json::from_str(&saved(&open(&dressed_town()), Layout::Document)).unwrap();
    let changes: [fn(&mut Value); 6] = [
        |file| file["CityObjects"]["b1"]["geometry"][0]["boundaries"][2][0].as_array_mut().unwrap().reverse(),
        |file| drop(file["CityObjects"]["b1"]["geometry"][0]["boundaries"].as_array_mut().unwrap().pop()),
        |file| {
            file["CityObjects"]["b1"]["geometry"][0]["boundaries"]
                .as_array_mut()
                .unwrap()
                .push(json!([[0, 1, 2]]))
        },
        |file| file["CityObjects"]["new"] = file["CityObjects"]["b1"].clone(),
        |file| drop(file["CityObjects"].as_object_mut().unwrap().remove("b4")),
        |file| file["vertices"][0][2] = json!(-3),
    ];
    assert!(open(&stored).complex.stored);
    for (number, change) in changes.iter().enumerate() {
        let mut file = stored.clone();
        change(&mut file);
        let model = open(&file);
        assert!(
            !model.complex.stored
                && model.warnings().iter().any(|warning| warning.cause.contains("changed since")),
            "{number}"
        );
    }
}
