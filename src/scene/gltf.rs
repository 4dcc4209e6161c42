//! The visible faces in their present colours, as binary glTF with one node for each city object.

use super::still::Scene;
use super::styles::{HIDDEN, Styles};
use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::formats::output::write_file;
use glam::{DVec3, Vec3};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;

const FLOAT: u32 = 5126;
const UNSIGNED_SHORT: u32 = 5123;
const ARRAY_BUFFER: u32 = 34962;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Corner {
    position: [f32; 3],
    color: [u16; 4],
}

/// glTF's colours are proportional to light, and ours to what the eye sees.
fn linear(byte: u8) -> u16 {
    let seen = f32::from(byte) / 255.0;
    let light = if seen <= 0.04045 { seen / 12.92 } else { ((seen + 0.055) / 1.055).powf(2.4) };
    (light * f32::from(u16::MAX)).round() as u16
}

/// Three corners to a triangle, with y up and relative to `origin`.
fn corners_by_object(scene: &Scene, styles: &Styles, origin: DVec3) -> BTreeMap<ObjectId, Vec<Corner>> {
    let mut objects: BTreeMap<ObjectId, Vec<Corner>> = BTreeMap::new();
    for (chunk, styles) in scene.chunks.iter().zip(&styles.chunks) {
        for triangle in &chunk.triangles {
            let vertices = triangle.map(|vertex| chunk.vertices[vertex as usize]);
            let slot = vertices[0].slot as usize;
            if styles[slot] & HIDDEN == 0 {
                let [red, green, blue, _] = styles[slot].to_le_bytes().map(linear);
                objects.entry(scene.object_of(chunk.elements[slot])).or_default().extend(vertices.map(
                    |vertex| {
                        let place =
                            (chunk.origin - origin + Vec3::from(vertex.position).as_dvec3()).as_vec3();
                        Corner { position: [place.x, place.z, -place.y], color: [red, green, blue, u16::MAX] }
                    },
                ));
            }
        }
    }
    objects
}

fn description(scene: &Scene, objects: &BTreeMap<ObjectId, Vec<Corner>>, origin: DVec3) -> Value {
    let (city, mut length) = (scene.city(), 0);
    let (mut nodes, mut meshes, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    for (&object, corners) in objects {
        let positions = corners.iter().map(|corner| Vec3::from(corner.position));
        let [min, max] =
            [Vec3::min, Vec3::max].map(|pick| positions.clone().reduce(pick).unwrap_or_default().to_array());
        let (id, count, first) = (city.id(object), corners.len(), accessors.len());
        nodes.push(
            json!({"name": id, "mesh": meshes.len(), "extras": {"id": id, "type": city.object_type(object)}}),
        );
        meshes.push(json!({"name": id, "primitives": [{"attributes": {"POSITION": first, "COLOR_0": first + 1}, "material": 0}]}));
        let color_offset = length + std::mem::offset_of!(Corner, color);
        accessors.extend([
            json!({"bufferView": 0, "byteOffset": length, "componentType": FLOAT, "type": "VEC3", "count": count, "min": min, "max": max}),
            json!({"bufferView": 0, "byteOffset": color_offset, "componentType": UNSIGNED_SHORT, "normalized": true, "type": "VEC4", "count": count}),
        ]);
        length += size_of_val(&corners[..]);
    }
    let place = json!({"origin": city.reported(origin), "referenceSystem": city.reference_system()});
    json!({
        "asset": {"version": "2.0", "generator": "lccview"},
        "scene": 0,
        "scenes": [{"nodes": Vec::from_iter(0..nodes.len()), "extras": place}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": [{"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0}}],
        "accessors": accessors,
        "bufferViews": [{"buffer": 0, "byteLength": length, "byteStride": size_of::<Corner>(), "target": ARRAY_BUFFER}],
        "buffers": [{"byteLength": length}],
    })
}

pub(crate) fn save(scene: &Scene, styles: &Styles, path: &Path) -> Result<()> {
    let origin = scene.bounds.centre().with_z(scene.bounds.min.z);
    let objects = corners_by_object(scene, styles, origin);
    if objects.is_empty() {
        return Err(Error::file(path.display(), "no face is visible, so there is nothing to save"));
    }
    let mut text = description(scene, &objects, origin).to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let binary: usize = objects.values().map(|corners| size_of_val(&corners[..])).sum();
    let whole = u32::try_from(28 + text.len() + binary)
        .map_err(|_| Error::file(path.display(), "glTF holds at most 4 GB"))?;
    let word = |number: usize| (number as u32).to_le_bytes();
    write_file(path, |out| {
        out.write_all([*b"glTF", word(2), whole.to_le_bytes(), word(text.len()), *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        out.write_all([word(binary), *b"BIN\0"].as_flattened())?;
        objects.values().try_for_each(|corners| out.write_all(bytemuck::cast_slice(corners)))
    })
}
