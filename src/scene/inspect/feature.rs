//! What the inspector says of whole features: their verdict, their measures and their neighbours.

use super::{Row, Sheet, face_link, link, row, volume_link};
use crate::base::ids::ObjectId;
use crate::base::text::{counted, decimal};
use crate::finding::Size;
use crate::scene::contacts;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::walls::Quantity;

fn square_metres(area: f64) -> String {
    format!("{} m²", decimal(area, 2))
}

impl Stage {
    /// Puts the feature that an object is in after the sheet's first section.
    pub(super) fn with_feature(&self, mut sheet: Sheet, object: ObjectId) -> Sheet {
        let (city, feature) = (self.scene.city(), self.scene.feature_of[object]);
        let sums = self.found.walls.as_ref().and_then(|walls| walls.of(feature));
        let measures = sums.into_iter().flat_map(|sums| {
            let is_told = |quantity: &Quantity| {
                *quantity != Quantity::Neighbours
                    && (*quantity != Quantity::InnerWall || sums.areas.inner_wall_area > 0.0)
            };
            Quantity::ALL.into_iter().filter(is_told).map(|quantity| {
                row(
                    quantity.title(),
                    quantity.of(sums).map_or("not closed".into(), |value| {
                        format!("{} {}", decimal(value, 2), quantity.unit())
                    }),
                )
            })
        });
        let neighbours = sums.into_iter().flat_map(|sums| &sums.neighbours);
        let neighbours = neighbours.map(|&(other, area)| {
            link(city.id(other), square_metres(area), Selection::Contact([feature, other]))
        });
        let own = Sheet::default()
            .with(city.object_type(feature), self.verdict_rows(feature).into_iter().chain(measures))
            .with("Neighbours", neighbours);
        let after_first = sheet.sections.len().min(1);
        sheet.sections.splice(after_first..after_first, own.sections);
        sheet
    }

    /// One row if it is valid, and else one for each code, which leads to its first case.
    fn verdict_rows(&self, feature: ObjectId) -> Vec<Row> {
        let Some(errors) =
            self.found.validation.as_ref().and_then(|validation| validation.errors.get(&feature))
        else {
            return Vec::new();
        };
        let mut firsts = errors.to_vec();
        firsts.sort_by_key(|finding| finding.kind);
        firsts.dedup_by_key(|finding| finding.kind);
        let rows = firsts
            .into_iter()
            .map(|finding| link("Invalid", finding.kind.wording().title, Selection::Finding(finding)));
        if errors.is_empty() { vec![row("Valid", "yes")] } else { rows.collect() }
    }

    pub(super) fn contact_sheet(&self, pair: [ObjectId; 2]) -> Sheet {
        let all = Vec::from_iter(self.found.contacts_of(&self.scene, pair));
        let area = |is_sewn: Option<bool>| {
            all.iter()
                .filter(|contact| {
                    is_sewn.is_none_or(|wanted| contacts::is_sewn(&self.scene, contact) == wanted)
                })
                .fold(0.0, |sum, contact| sum + contact.area)
        };
        let gap = Size::Metres(all.iter().map(|contact| contact.gap).fold(0.0, f64::max));
        Sheet::new("Contact", "Faces of the two lie against each other here.")
            .with("", pair.map(|feature| self.object_link(self.scene.city().object_type(feature), feature)))
            .with(
                "",
                [
                    row("Area", square_metres(area(None))),
                    row("Of that sewn", square_metres(area(Some(true)))),
                    row("Widest gap", gap.to_string()),
                ],
            )
            .with("Faces", all.iter().map(|contact| face_link(square_metres(contact.area), contact.faces[0])))
    }

    pub(super) fn sheet_of_several(&self, items: &[Selection]) -> Sheet {
        let item_row = |item: &Selection| match *item {
            Selection::Object(object) => Some(self.object_link("", object)),
            Selection::Volume(volume) => Some(volume_link("", volume)),
            Selection::Face(face) => Some(face_link(self.surface_name(face), face)),
            _ => None,
        };
        let faces = self.selected_faces();
        let area = faces.iter().fold(0.0, |sum, face| sum + self.scene.complex().face_area[face]);
        let totals = [
            row("Objects", counted(self.selected_objects().len(), "object")),
            row("Faces", counted(faces.len(), "face")),
            row("Area", square_metres(area)),
        ];
        Sheet::new(format!("{} selected", crate::base::text::grouped(items.len())), "")
            .with("", totals)
            .with("Selected", items.iter().filter_map(item_row))
    }
}
