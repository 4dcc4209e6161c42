//! The sheets of objects, volumes, faces and darts.

use super::{MOST_ROWS, Row, Sheet, dart_link, face_link, link, plain, row, volume_link};
use crate::base::groups::Partition;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::base::text::{counted, decimal, grouped};
use crate::lcc::{Outline, VolumeKind};
use crate::scene::coloring::kind_name;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use serde_json::Value;
use std::collections::BTreeMap;

/// Nested values as rows with dotted names.
fn flatten(name: &str, value: &Value, rows: &mut Vec<Row>) {
    let nested = |inner: &dyn std::fmt::Display| {
        if name.is_empty() { inner.to_string() } else { format!("{name}.{inner}") }
    };
    match value {
        Value::Object(members) => {
            members.iter().for_each(|(inner, value)| flatten(&nested(inner), value, rows))
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            (1..).zip(items).for_each(|(n, item)| flatten(&nested(&n), item, rows))
        }
        _ if name.is_empty() => {}
        _ => rows.push(row(name, plain(value))),
    }
}

impl Stage {
    pub(super) fn object_sheet(&self, object: ObjectId) -> Sheet {
        let (scene, city) = (&*self.scene, self.scene.city());
        let mut attributes = Vec::new();
        flatten("", &city.value(city.object(object).attributes), &mut attributes);
        let mut inherited = Vec::new();
        scene.parents[object]
            .iter()
            .take(1)
            .for_each(|&parent| flatten("", &city.value(city.object(parent).attributes), &mut inherited));
        inherited.retain(|row| attributes.iter().all(|own| own.label != row.label));
        let geometries = city.geometries()[city.object(object).geometries.range()].iter().map(|geometry| {
            let parts = counted(
                city.polygons_of(geometry).len(),
                ["point", "line", "polygon"][geometry.kind.depth().min(3) - 1],
            );
            row(
                format!("LoD {}", geometry.lod),
                format!(
                    "{}{}, {parts}",
                    geometry.kind.name(),
                    if geometry.instanced { " instance" } else { "" }
                ),
            )
        });
        Sheet::new(city.object_type(object), "")
            .with("", [row("Id", city.id(object))])
            .with("Attributes", attributes)
            .with("Attributes of its parent", inherited)
            .with(
                "Parents",
                scene.parents[object]
                    .iter()
                    .map(|&parent| self.object_link(city.object_type(parent), parent)),
            )
            .with(
                "Children",
                scene.children[object].iter().map(|&child| self.object_link(city.object_type(child), child)),
            )
            .with("Geometries", geometries)
            .with(
                "Volumes",
                scene
                    .volumes_of(&scene.elements_of_object(object))
                    .into_iter()
                    .map(|volume| self.described(volume)),
            )
    }

    /// The vertices and edges of a volume's own surface.
    fn surface_counts(&self, faces: &[FaceId]) -> [usize; 2] {
        let complex = self.scene.complex();
        let darts: Vec<Dart> = faces.iter().flat_map(|&face| complex.darts_of(face)).collect();
        let local = |dart: Dart| darts.binary_search(&dart).unwrap_or(0) as u32;
        let (mut vertices, mut sewn) = (Partition::new(darts.len()), 0);
        for (own, twin) in
            (0..).zip(&darts).filter_map(|(own, &dart)| Some((own, complex.map.beta(2, dart)?)))
        {
            vertices.join(own, local(complex.next(twin)));
            sewn += 1;
        }
        [vertices.sets(), darts.len() - sewn / 2]
    }

    pub(super) fn volume_sheet(&self, id: VolumeId) -> Sheet {
        let (scene, complex) = (&*self.scene, self.scene.complex());
        let (volume, faces) = (complex.volume(id), &scene.volume_faces[id]);
        let [vertices, edges] = self.surface_counts(faces);
        let mut shared: BTreeMap<VolumeId, (f64, FaceId)> = BTreeMap::new();
        for (face, other) in faces.iter().filter_map(|&face| Some((face, complex.other_side(face)?))) {
            shared.entry(complex.volume_of(other)).or_insert((0.0, face)).0 += complex.face_area[face];
        }
        let mut rows = vec![
            row("Kind", kind_name(volume.kind)),
            row("Faces", grouped(faces.len())),
            row("Edges", grouped(edges)),
            row("Vertices", grouped(vertices)),
        ];
        rows.push(row(
            "Euler characteristic",
            (vertices as i64 - edges as i64 + faces.len() as i64).to_string(),
        ));
        rows.push(row("Area", format!("{} m²", decimal(volume.area, 2))));
        rows.extend(
            (volume.kind == VolumeKind::Closed)
                .then(|| row("Enclosed", format!("{} m³", decimal(volume.enclosed, 2)))),
        );
        let objects = &scene.volume_objects[id];
        let neighbour = |(&other, &(area, face)): (&VolumeId, &(f64, FaceId))| {
            [
                volume_link("Neighbour", other),
                link("Shared area", format!("{} m²", decimal(area, 2)), Selection::Face(face)),
            ]
        };
        Sheet::new(
            format!("Volume {}", id.0 + 1),
            &if objects.len() > 1 {
                format!("It merges {} objects.", grouped(objects.len()))
            } else {
                String::new()
            },
        )
        .with("", rows)
        .with(
            "Objects",
            objects.iter().map(|&object| self.object_link(scene.city().object_type(object), object)),
        )
        .with("Neighbours through β3", shared.iter().flat_map(neighbour))
        .with("Faces", faces.iter().take(MOST_ROWS).map(|&face| face_link(self.surface_name(face), face)))
    }

    pub(super) fn face_sheet(&self, face: FaceId) -> Sheet {
        let (city, complex) = (self.scene.city(), self.scene.complex());
        let (normal, points) = (complex.normal(city, face), Vec::from_iter(complex.points_of(city, face)));
        let mut rows = vec![
            self.owner(face),
            row("Semantic surface", self.surface_name(face)),
            volume_link("Volume", complex.volume_of(face)),
        ];
        match complex.other_side(face) {
            Some(other) => rows.extend([
                volume_link("Other side", complex.volume_of(other)),
                self.object_link("Its object", complex.face(other).object),
                face_link("Its face", other),
            ]),
            None => rows.push(row("Other side", "no volume")),
        }
        let mut shape = vec![row("Area", format!("{} m²", decimal(complex.face_area[face], 3)))];
        if complex.face_area[face] > 0.0 {
            shape.push(row("Slope", format!("{}°", decimal(normal.z.abs().min(1.0).acos().to_degrees(), 1))));
            shape.push(row(
                "Off its plane",
                format!("{} mm", decimal(crate::geometry::warp(&points, normal) * 1000.0, 1)),
            ));
        }
        shape.extend(
            Some(Outline::default().trace(complex, city, face).len() - 1)
                .filter(|&holes| holes > 0)
                .map(|holes| row("Holes", grouped(holes))),
        );
        shape.push(dart_link(counted(points.len(), "dart"), complex.first_dart(face)));
        let mut attributes = Vec::new();
        city.surfaces()
            .get(complex.face(face).surface as usize)
            .into_iter()
            .for_each(|surface| flatten("", &city.value(surface.json), &mut attributes));
        attributes.retain(|row| row.label != "type");
        Sheet::new(format!("Face {}", face.0 + 1), "")
            .with("", rows)
            .with("Shape", shape)
            .with("Surface attributes", attributes)
    }

    pub(super) fn dart_sheet(&self, dart: Dart) -> Sheet {
        let (city, complex) = (self.scene.city(), self.scene.complex());
        let ([from, to], face) = (complex.edge(city, dart), complex.face_of(dart));
        let names = ["β0, previous", "β1, next", "β2, across the edge", "β3, other side"];
        let betas = (0..4).map(|i| {
            complex
                .map
                .beta(i, dart)
                .map_or_else(|| row(names[i], "free"), |other| dart_link(names[i], other))
        });
        let cells = [
            link("Vertex", "Its start", Selection::Vertex(dart)),
            face_link(self.surface_name(face), face),
            volume_link("Volume", complex.volume_of(face)),
            self.owner(face),
        ];
        let edge = [
            self.place("From", from),
            self.place("To", to),
            row("Length", format!("{} m", decimal(from.distance(to), 3))),
        ];
        Sheet::new(format!("Dart {}", dart.0 + 1), "")
            .with("", betas)
            .with("Belongs to", cells)
            .with("Edge", edge)
    }
}
