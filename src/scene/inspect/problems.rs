//! The sheets of findings and changes.

use super::{MOST_ROWS, Row, Sheet, columns, dart_link, face_link, plain, row, volume_link};
use crate::base::text::{decimal, grouped};
use crate::finding::{Evidence, Finding, Site};
use crate::scene::stage::Stage;

/// Which kinds of cell of two polygons meet, as a table.
fn matrix(entries: &[&str]) -> Vec<Row> {
    const CELLS: [&str; 3] = ["Vertex", "Edge", "Face"];
    let meet = |a: usize, b: usize| {
        entries.contains(&[&CELLS[a.min(b)][..1], &CELLS[a.max(b)][..1]].concat().as_str())
    };
    let rows =
        (0..3).map(|a| columns(CELLS[a], (0..3).map(|b| if meet(a, b) { "meet" } else { "–" }.to_owned())));
    std::iter::once(columns("", CELLS.map(String::from))).chain(rows).collect()
}

impl Stage {
    pub(super) fn finding_sheet(&self, finding: &Finding) -> Sheet {
        let (complex, wording) = (self.scene.complex(), finding.kind.wording());
        let mut facts: Vec<Row> =
            finding.objects().into_iter().map(|object| self.object_link("Object", object)).collect();
        facts.extend(finding.kind.code().map(|code| row("Code", code.number().to_string())));
        facts.extend(finding.at.map(|at| self.place("At", at)));
        if let Evidence::Dart(dart) = finding.evidence {
            facts.extend([
                volume_link("Volume", complex.volume_of(complex.face_of(dart))),
                dart_link("First dart", dart),
            ]);
        }
        let cells =
            if let Evidence::Matrix(entries) = &finding.evidence { matrix(entries) } else { Vec::new() };
        Sheet::new(wording.title, &format!("{}\n\n{}", finding.sentence, wording.meaning))
            .with("", facts)
            .with("Cells that meet", cells)
            .with("In the file", finding.sites.iter().take(MOST_ROWS).filter_map(|&site| self.site_row(site)))
    }

    /// It leads to the polygon's face, if there is one.
    fn site_row(&self, site: Site) -> Option<Row> {
        let within =
            [site.polygon.map(|n| format!(", polygon {n}")), site.shell.map(|n| format!(", shell {n}"))];
        let lod = site.used(self.scene.city()).map(|used| {
            let is_shown = self.scene.model.choice.geometries.contains(&used);
            let remark = if is_shown { "" } else { ", not shown" };
            format!(" (LoD {}{remark})", self.scene.city().geometry(used).lod)
        });
        let label = format!(
            "Geometry {}{}{}",
            site.geometry?,
            lod.unwrap_or_default(),
            within.into_iter().flatten().next().unwrap_or_default()
        );
        let polygon = site.polygon.and(site.polygons(self.scene.city()));
        let face = polygon.and_then(|polygon| self.scene.faces_of_polygon(polygon.start).first());
        Some(face.map_or_else(|| row(&label, ""), |&face| face_link(&label, face)))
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
            let volumes = [geometry.volume.old, geometry.volume.new].map(|volume| decimal(volume, 2));
            both.push(if geometry.closed {
                columns("Volume, m³", volumes)
            } else {
                row("Volume", "none, as it is not closed")
            });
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
