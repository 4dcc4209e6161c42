//! Small cities for unit tests.

use crate::formats::cityjson::write::Layout;
use crate::{LoadOptions, Model};
use serde_json::{Value, json};

pub type Polygon = Vec<Vec<[i64; 3]>>;

/// The faces of a box, outwards: bottom, top, south, east, north, west.
pub fn cuboid([x, y, z]: [i64; 3], [u, v, w]: [i64; 3]) -> Vec<Polygon> {
    let corner = |i: usize| [[x, u][i & 1], [y, v][i >> 1 & 1], [z, w][i >> 2]];
    let faces = [[2, 3, 1, 0], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    faces.iter().map(|face| vec![face.map(corner).to_vec()]).collect()
}

/// A file in whole metres with one MultiSurface for each object.
pub fn file(objects: &[(impl AsRef<str>, Vec<Polygon>)]) -> Value {
    let (mut members, mut vertices) = (serde_json::Map::new(), Vec::new());
    for (id, polygons) in objects {
        let mut ring = |ring: &Vec<[i64; 3]>| {
            vertices.extend_from_slice(ring);
            Vec::from_iter(vertices.len() - ring.len()..vertices.len())
        };
        let boundaries: Vec<Vec<_>> =
            polygons.iter().map(|polygon| polygon.iter().map(&mut ring).collect()).collect();
        let geometry = json!({"type": "MultiSurface", "lod": "2", "boundaries": boundaries});
        members.insert(id.as_ref().into(), json!({"type": "Building", "geometry": [geometry]}));
    }
    let transform = json!({"scale": [1, 1, 1], "translate": [1000, 2000, 0]});
    json!({"type": "CityJSON", "version": "2.0", "transform": transform, "CityObjects": members, "vertices": vertices})
}

pub fn in_millimetres(objects: &[(impl AsRef<str>, Vec<Polygon>)]) -> Value {
    let mut file = file(objects);
    file["transform"]["scale"] = json!([0.001, 0.001, 0.001]);
    file
}

/// A file in millimetres with a building for each solid, named by its number. A solid is a list of shells.
pub fn solids(solids: &[Vec<Vec<Polygon>>]) -> Value {
    let mut file = in_millimetres(&Vec::from_iter(
        solids.iter().enumerate().map(|(n, shells)| (n.to_string(), shells.concat())),
    ));
    for (object, shells) in file["CityObjects"].as_object_mut().unwrap().values_mut().zip(solids) {
        let geometry = &mut object["geometry"][0];
        let mut polygons = geometry["boundaries"].as_array().unwrap().clone().into_iter();
        geometry["boundaries"] =
            shells.iter().map(|shell| Value::from_iter(polygons.by_ref().take(shell.len()))).collect();
        geometry["type"] = "Solid".into();
    }
    file
}

pub fn saved(model: &Model, layout: Layout) -> String {
    let mut text = Vec::new();
    model.selection(layout).write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn reopened(model: &Model) -> Model {
    Model::from_bytes("test.json", saved(model, Layout::Document), &LoadOptions::default()).unwrap()
}

pub fn open(file: &Value) -> Model {
    Model::from_bytes("test.json", file.to_string(), &LoadOptions::default()).unwrap()
}

pub fn model(objects: &[(impl AsRef<str>, Vec<Polygon>)]) -> Model {
    open(&file(objects))
}

pub fn sample() -> Model {
    Model::from_bytes("sample", include_str!("../assets/sample.city.json"), &LoadOptions::default()).unwrap()
}

pub fn reversed(polygon: &Polygon) -> Polygon {
    polygon.iter().map(|ring| ring.iter().rev().copied().collect()).collect()
}

/// Other names, and another order of objects, faces, holes and first corners.
pub fn shuffled(
    objects: &[(String, Vec<Polygon>)],
    random: &mut fastrand::Rng,
) -> Vec<(String, Vec<Polygon>)> {
    let mut objects = objects.to_vec();
    random.shuffle(&mut objects);
    for (number, (id, polygons)) in objects.iter_mut().enumerate() {
        *id = format!("{}-{number}", random.u8(..));
        random.shuffle(polygons);
        for polygon in polygons {
            random.shuffle(&mut polygon[1..]);
            polygon.iter_mut().for_each(|ring| {
                let turn = random.usize(..ring.len());
                ring.rotate_left(turn);
            });
        }
    }
    objects
}
