//! What the inspector says about a selection, as plain rows.

mod cells;
mod feature;
mod problems;

use super::coloring::kind_name;
use super::selection::Selection;
use super::stage::Stage;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::base::text::{counted, decimal, grouped, plain, rounded_to};
use glam::DVec3;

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
            Selection::Object(object) => {
                self.with_feature(self.object_sheet(object), object).with("Intervals", axes(&[object]))
            }
            Selection::Several(ref items) => self.sheet_of_several(items),
            Selection::Contact(pair) => self.contact_sheet(pair),
            Selection::Volume(volume) => {
                let objects = &scene.volume_objects[volume];
                let sheet = self.volume_sheet(volume).with("Intervals", axes(objects));
                if let [only] = *objects { self.with_feature(sheet, only) } else { sheet }
            }
            Selection::Face(face) => {
                self.with_feature(self.face_sheet(face), scene.complex().face(face).object)
            }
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
            Selection::Finding(ref finding) => self.finding_sheet(finding),
            Selection::Change(index) => {
                self.found.change(index).map(|change| self.change_sheet(change)).unwrap_or_default()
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
        let city = self.scene.city();
        // A tenth of a millimetre, which spares the reader the long tail of a file's translation.
        let decimals = if city.frame().is_some_and(|frame| frame.is_in_degrees()) { 9 } else { 4 };
        let [x, y, z] = city.reported(point);
        row(label, format!("{}, {}, {}", rounded_to(x, decimals), rounded_to(y, decimals), rounded_to(z, 4)))
    }

    fn surface_name(&self, face: FaceId) -> &str {
        self.scene.city().surface_type(self.scene.complex().face(face).surface).unwrap_or("No semantics")
    }
}
