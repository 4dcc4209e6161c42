//! The sheets of findings, inconsistent pairs and changes.

use super::{Row, Sheet, columns, dart_link, face_link, plain, row, volume_link};
use crate::base::text::{decimal, grouped};
use crate::scene::problems::contact_wording;
use crate::scene::stage::Stage;

impl Stage {
    pub(super) fn finding_sheet(&self, index: usize) -> Sheet {
        let (scene, complex, finding) = (&*self.scene, self.scene.complex(), &self.scene.findings[index]);
        let dart = finding.first_dart(complex);
        let place = [
            volume_link("Volume", complex.volume_of(finding.faces[0])),
            dart_link("First dart", dart),
            self.place("At", complex.start(scene.city(), dart)),
        ];
        let [_, title, meaning] = finding.defect.wording();
        Sheet::new(title, meaning)
            .with("", finding.objects(complex).into_iter().map(|object| self.object_link("Object", object)))
            .with("Where", place)
            .with("Faces", finding.faces.iter().map(|&face| face_link(self.surface_name(face), face)))
    }

    pub(super) fn polygon(&self, polygon: &crate::PolygonRef) -> Vec<Row> {
        let face =
            self.scene.face_of_polygon(polygon.index).map(|face| face_link(self.surface_name(face), face));
        let place = row("In the file", format!("geometry {}, polygon {}", polygon.geometry, polygon.polygon));
        [self.object_link("Object", polygon.owner), place].into_iter().chain(face).collect()
    }

    pub(super) fn contact_sheet(&self, finding: &crate::Finding) -> Sheet {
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

    pub(super) fn change_sheet(&self, change: &crate::Change) -> Sheet {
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
