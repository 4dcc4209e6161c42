//! What the inspector says about a selection, as plain rows.

use super::coloring::kind_name;
use super::problems::{NEAR_MISS, contact_wording};
use super::selection::Selection;
use super::stage::Stage;
use crate::base::groups::Partition;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::base::text::{counted, decimal, grouped};
use crate::lcc::{Outline, VolumeKind};
use glam::DVec3;
use serde_json::Value;
use std::collections::BTreeMap;

const MOST_ROWS: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub label: String,
    /// One value, or several side by side.
    pub values: Vec<String>,
    pub link: Option<Selection>,
}

#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub title: String,
    /// What it means, in plain words.
    pub note: String,
    pub sections: Vec<(String, Vec<Row>)>,
}

fn row(label: impl Into<String>, value: impl Into<String>) -> Row {
    Row { label: label.into(), values: vec![value.into()], link: None }
}

fn columns(label: impl Into<String>, values: impl IntoIterator<Item = String>) -> Row {
    Row { label: label.into(), values: values.into_iter().collect(), link: None }
}

fn link(label: impl Into<String>, value: impl Into<String>, to: Selection) -> Row {
    Row { link: Some(to), ..row(label, value) }
}

fn volume_link(label: impl Into<String>, volume: VolumeId) -> Row {
    link(label, format!("Volume {}", volume.0 + 1), Selection::Volume(volume))
}

fn face_link(label: impl Into<String>, face: FaceId) -> Row {
    link(label, format!("Face {}", face.0 + 1), Selection::Face(face))
}

fn dart_link(label: impl Into<String>, dart: Dart) -> Row {
    link(label, format!("Dart {}", dart.0 + 1), Selection::Dart(dart))
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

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

impl Sheet {
    fn new(title: impl Into<String>, note: &str) -> Self {
        Self { title: title.into(), note: note.into(), sections: Vec::new() }
    }

    fn with(mut self, title: &str, rows: impl IntoIterator<Item = Row>) -> Self {
        let mut rows = rows.into_iter();
        let mut shown: Vec<Row> = rows.by_ref().take(MOST_ROWS).collect();
        shown.extend(
            Some(rows.count())
                .filter(|&more| more > 0)
                .map(|more| row("", format!("and {} more", grouped(more)))),
        );
        self.sections.extend((!shown.is_empty()).then(|| (title.into(), shown)));
        self
    }
}

impl Stage {
    pub fn statistics(&self) -> Sheet {
        let sections = self.scene.summary.iter();
        sections.fold(Sheet::new("Statistics", ""), |sheet, (title, rows)| {
            sheet.with(title, rows.iter().map(|(label, value)| row(label, value)))
        })
    }

    /// `intervals` gives an object's stretch of each extra axis.
    pub fn sheet(&self, selection: &Selection, intervals: &dyn Fn(&str) -> Vec<(String, String)>) -> Sheet {
        let scene = &*self.scene;
        let axes = |objects: &[ObjectId]| {
            objects
                .iter()
                .take(1)
                .flat_map(|&object| intervals(scene.city().id(object)))
                .map(|(axis, text)| row(axis, text))
                .collect::<Vec<_>>()
        };
        match *selection {
            Selection::Object(object) => self.object_sheet(object).with("Intervals", axes(&[object])),
            Selection::Volume(volume) => {
                self.volume_sheet(volume).with("Intervals", axes(&scene.volume_objects[volume.index()]))
            }
            Selection::Face(face) => self.face_sheet(face),
            Selection::Dart(dart) => self.dart_sheet(dart),
            Selection::Vertex(dart) => {
                let darts = scene.complex().map.darts_of_cell(0, dart).into_iter();
                let rows = [
                    self.place("At", scene.complex().start(scene.city(), dart)),
                    self.owner(scene.complex().face_of(dart)),
                ];
                Sheet::new("Vertex", "")
                    .with("", rows)
                    .with("Darts that start here", darts.map(|dart| dart_link("", dart)))
            }
            Selection::Volumes(ref volumes) => {
                let sum = |measure: fn(&crate::lcc::Volume) -> f64| {
                    decimal(volumes.iter().map(|&volume| measure(scene.complex().volume(volume))).sum(), 2)
                };
                let totals = [
                    row("Area", format!("{} m²", sum(|volume| volume.area))),
                    row("Enclosed", format!("{} m³", sum(|volume| volume.enclosed))),
                ];
                Sheet::new(counted(volumes.len(), "volume"), "")
                    .with("", totals)
                    .with("Volumes", volumes.iter().map(|&volume| self.described(volume)))
            }
            Selection::Finding(index) => self.finding_sheet(index),
            Selection::Contact(index) => {
                self.contact(index).map(|finding| self.contact_sheet(finding)).unwrap_or_default()
            }
            Selection::NearMiss(index) => self.near_miss(index).map_or_else(Sheet::default, |miss| {
                let rows = [row("Distance", miss.summary()), self.place("At", miss.position)];
                Sheet::new("Near miss", NEAR_MISS[1])
                    .with("", rows)
                    .with("The vertex", self.polygon(&miss.a))
                    .with("Is near", self.polygon(&miss.b))
            }),
            Selection::Warning(index) => {
                let warning = &scene.model.warnings()[index];
                let object = warning
                    .object
                    .as_deref()
                    .and_then(|id| scene.object_named(id))
                    .map(|object| self.object_link("First in", object));
                let detail = (!warning.detail.is_empty()).then(|| row("Detail", &warning.detail));
                Sheet::new("Warning", &warning.cause)
                    .with("", object.into_iter().chain(detail).chain([row("Times", grouped(warning.count))]))
            }
            Selection::Change(index) => {
                self.change(index).map(|change| self.change_sheet(change)).unwrap_or_default()
            }
        }
    }

    fn object_link(&self, label: &str, object: ObjectId) -> Row {
        link(label, self.scene.city().id(object), Selection::Object(object))
    }

    fn owner(&self, face: FaceId) -> Row {
        self.object_link("Object", self.scene.complex().face(face).object)
    }

    fn described(&self, volume: VolumeId) -> Row {
        volume_link(kind_name(self.scene.complex().volume(volume).kind), volume)
    }

    fn place(&self, label: &str, point: DVec3) -> Row {
        row(label, self.scene.city().reported(point).map(|number| number.to_string()).join(", "))
    }

    fn object_sheet(&self, object: ObjectId) -> Sheet {
        let (scene, city) = (&*self.scene, self.scene.city());
        let mut attributes = Vec::new();
        flatten("", &city.value(city.object(object).attributes), &mut attributes);
        let geometries = city.geometries[city.object(object).geometries.range()].iter().map(|geometry| {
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
            .with(
                "Parents",
                scene.parents[object.index()]
                    .iter()
                    .map(|&parent| self.object_link(city.object_type(parent), parent)),
            )
            .with(
                "Children",
                scene.children[object.index()]
                    .iter()
                    .map(|&child| self.object_link(city.object_type(child), child)),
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

    fn volume_sheet(&self, id: VolumeId) -> Sheet {
        let (scene, complex) = (&*self.scene, self.scene.complex());
        let (volume, faces) = (complex.volume(id), &scene.volume_faces[id.index()]);
        let [vertices, edges] = self.surface_counts(faces);
        let mut shared: BTreeMap<VolumeId, (f64, FaceId)> = BTreeMap::new();
        for (face, other) in faces.iter().filter_map(|&face| Some((face, complex.other_side(face)?))) {
            shared.entry(complex.volume_of(other)).or_insert((0.0, face)).0 +=
                complex.face_area[face.index()];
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
        let objects = &scene.volume_objects[id.index()];
        let neighbour = |(&other, &(area, face)): (&VolumeId, &(f64, FaceId))| {
            [
                volume_link("Neighbour", other),
                link("shares", format!("{} m²", decimal(area, 2)), Selection::Face(face)),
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

    fn surface_name(&self, face: FaceId) -> &str {
        self.scene.city().surface_type(self.scene.complex().face(face).surface).unwrap_or("none")
    }

    fn face_sheet(&self, face: FaceId) -> Sheet {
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
                self.object_link("of", complex.face(other).object),
                face_link("as", other),
            ]),
            None => rows.push(row("Other side", "no volume")),
        }
        let mut shape = vec![row("Area", format!("{} m²", decimal(complex.face_area[face.index()], 3)))];
        if complex.face_area[face.index()] > 0.0 {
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
        city.surfaces
            .get(complex.face(face).surface as usize)
            .into_iter()
            .for_each(|surface| flatten("", &city.value(surface.json), &mut attributes));
        attributes.retain(|row| row.label != "type");
        Sheet::new(format!("Face {}", face.0 + 1), "")
            .with("", rows)
            .with("Shape", shape)
            .with("Surface attributes", attributes)
    }

    fn dart_sheet(&self, dart: Dart) -> Sheet {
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

    fn finding_sheet(&self, index: usize) -> Sheet {
        let (scene, complex, finding) = (&*self.scene, self.scene.complex(), &self.scene.findings[index]);
        let mut objects: Vec<ObjectId> =
            finding.faces.iter().map(|&face| complex.face(face).object).collect();
        objects.sort_unstable();
        objects.dedup();
        let dart = finding.darts.first().copied().unwrap_or_else(|| complex.first_dart(finding.faces[0]));
        let place = [
            volume_link("Volume", complex.volume_of(finding.faces[0])),
            dart_link("First dart", dart),
            self.place("At", complex.start(scene.city(), dart)),
        ];
        let [_, title, meaning] = finding.defect.wording();
        Sheet::new(title, meaning)
            .with("", objects.iter().map(|&object| self.object_link("Object", object)))
            .with("Where", place)
            .with("Faces", finding.faces.iter().map(|&face| face_link(self.surface_name(face), face)))
    }

    fn polygon(&self, polygon: &crate::PolygonRef) -> Vec<Row> {
        let face =
            self.scene.face_of_polygon(polygon.index).map(|face| face_link(self.surface_name(face), face));
        let place = row("In the file", format!("geometry {}, polygon {}", polygon.geometry, polygon.polygon));
        [self.object_link("Object", polygon.owner), place].into_iter().chain(face).collect()
    }

    fn contact_sheet(&self, finding: &crate::Finding) -> Sheet {
        let (names, [title, meaning]) = (["V", "E", "F"], contact_wording(finding));
        let entry = |a: usize, b: usize| {
            if finding.matrix.contains(&[names[a.min(b)], names[a.max(b)]].concat().as_str()) {
                "1"
            } else {
                "0"
            }
            .to_owned()
        };
        let matrix = ["Vertex", "Edge", "Face"]
            .into_iter()
            .enumerate()
            .map(|(a, name)| columns(name, (0..3).map(|b| entry(a, b))));
        let at = row("At", finding.at.map(|number| number.to_string()).join(", "));
        Sheet::new(title, meaning)
            .with("", finding.reason.map(|reason| row("Reason", reason)).into_iter().chain([at]))
            .with(
                "Intersection matrix",
                std::iter::once(columns("", names.map(String::from)))
                    .chain(matrix)
                    .filter(|_| finding.b.is_some()),
            )
            .with(if finding.b.is_some() { "First polygon" } else { "Polygon" }, self.polygon(&finding.a))
            .with("Second polygon", finding.b.iter().flat_map(|polygon| self.polygon(polygon)))
    }

    fn change_sheet(&self, change: &crate::Change) -> Sheet {
        let named = |label: &'static str, ids: &[String]| {
            ids.iter()
                .map(|id| {
                    self.scene
                        .object_named(id)
                        .map_or_else(|| row(label, id), |object| self.object_link(label, object))
                })
                .collect::<Vec<_>>()
        };
        let (mut both, mut differences) = (vec![columns("", ["Old", "New"].map(String::from))], Vec::new());
        if let Some(geometry) = &change.geometry {
            both.push(columns("Faces", [geometry.face_count.old, geometry.face_count.new].map(grouped)));
            both.push(columns(
                "Area, m²",
                [geometry.area.old, geometry.area.new].map(|area| decimal(area, 2)),
            ));
            both.push(columns(
                "Volume, m³",
                [geometry.volume.old, geometry.volume.new].map(|volume| decimal(volume, 2)),
            ));
            if change.kind == "changed" {
                both.push(columns(
                    "Faces concerned",
                    [&geometry.faces.old, &geometry.faces.new].map(|faces| grouped(faces.len())),
                ));
                differences.push(row("Moved up to", format!("{} m", decimal(geometry.moved, 3))));
                differences
                    .push(row("Topology", if geometry.topology_differs { "differs" } else { "the same" }));
            }
        }
        both.extend(
            change
                .values
                .iter()
                .map(|value| columns(&value.name, [&value.values.old, &value.values.new].map(plain))),
        );
        let title = if change.is_geometric() {
            format!("Object {}", change.kind)
        } else {
            format!("Changed {}", change.kind)
        };
        Sheet::new(title, "")
            .with("", [named("Old", &change.old), named("New", &change.new), differences].concat())
            .with("Side by side", both)
    }
}
