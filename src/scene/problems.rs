//! The groups of the findings list, and of the list of changes.

use super::selection::Selection;
use super::stage::Stage;

pub(crate) struct Group {
    pub title: &'static str,
    /// In plain words.
    pub meaning: &'static str,
    pub items: Vec<Selection>,
}

/// By the dimension of the contact, then invalid polygons.
const CONTACTS: [[&str; 2]; 4] = [
    ["Contacts in a point", "Two polygons meet in a point that is not a vertex of both, as at a T-junction."],
    [
        "Contacts along a line",
        "Two polygons meet along a line that is not an edge of both: one stands on or cuts through the other.",
    ],
    [
        "Overlapping faces",
        "Two polygons cover a common area without being the same polygon, as in a partly shared wall.",
    ],
    [
        "Invalid polygons",
        "The polygon is warped, crosses itself, has no area or has a misplaced hole. It takes part in no pair.",
    ],
];
pub(super) const NEAR_MISS: [&str; 2] = [
    "Near misses",
    "A vertex lies very close to another polygon without touching it, often because of rounding.",
];

pub(super) fn contact_wording(finding: &crate::Finding) -> [&'static str; 2] {
    CONTACTS[finding.dimension.map_or(3, usize::from)]
}

fn group([title, meaning]: [&'static str; 2], items: impl Iterator<Item = Selection>) -> Option<Group> {
    Some(Group { title, meaning, items: items.collect() }).filter(|group| !group.items.is_empty())
}

impl Stage {
    pub fn finding_groups(&self) -> Vec<Group> {
        let (mut groups, mut numbers) = (Vec::new(), 0..);
        for same in self.scene.findings.chunk_by(|a, b| a.defect == b.defect) {
            let [_, title, meaning] = same[0].defect.wording();
            groups.extend(group([title, meaning], numbers.by_ref().take(same.len()).map(Selection::Finding)));
        }
        if let Some(report) = &self.check {
            for wording in CONTACTS {
                let own = report
                    .findings
                    .iter()
                    .enumerate()
                    .filter(|(_, finding)| contact_wording(finding) == wording);
                groups.extend(group(wording, own.map(|(index, _)| Selection::Contact(index))));
            }
            groups.extend(group(
                NEAR_MISS,
                (0..report.near_misses.as_ref().map_or(0, Vec::len)).map(Selection::NearMiss),
            ));
        }
        let warnings = (0..self.scene.model.warnings().len()).map(Selection::Warning);
        groups.extend(group(
            ["Warnings", "What was wrong with the file, and what was done about it."],
            warnings,
        ));
        groups
    }

    pub fn change_groups(&self) -> Vec<Group> {
        let kinds = [
            ("changed", ["Changed", "The geometry differs between the versions."]),
            ("added", ["Added", "The object is only in the new version."]),
            ("removed", ["Removed", "The object is only in the old version."]),
            ("attributes", ["Attributes", "Attributes differ, whatever the geometry does."]),
            ("semantics", ["Semantics", "Corresponding faces have another semantic type."]),
        ];
        let changes = || self.comparison.iter().flat_map(|comparison| comparison.changes.iter().enumerate());
        let of_kind = |(kind, wording)| {
            group(
                wording,
                changes()
                    .filter(|(_, change)| change.kind == kind)
                    .map(|(index, _)| Selection::Change(index)),
            )
        };
        kinds.into_iter().filter_map(of_kind).collect()
    }

    /// What an item of a group is called in the list, and a word on its size or kind.
    pub fn caption(&self, item: &Selection) -> [String; 2] {
        let (scene, counted) = (&*self.scene, crate::base::text::counted);
        let caption = match *item {
            Selection::Finding(index) => {
                let finding = &scene.findings[index];
                Some([scene.city().id(scene.complex().face(finding.faces[0]).object).into(), finding.size()])
            }
            Selection::Contact(index) => {
                self.contact(index).map(|found| [found.a.object.clone(), found.summary()])
            }
            Selection::NearMiss(index) => self
                .near_miss(index)
                .map(|miss| [miss.a.object.clone(), format!("{:.1} mm", miss.distance * 1000.0)]),
            Selection::Warning(index) => scene
                .model
                .warnings()
                .get(index)
                .map(|warning| [warning.cause.clone(), format!("{}×", warning.count)]),
            Selection::Change(index) => self.change(index).map(|change| {
                let volume =
                    change.geometry.as_ref().map(|geometry| format!("{:+.0} m³", geometry.volume_change));
                [change.title(), volume.unwrap_or_else(|| counted(change.values.len(), "value"))]
            }),
            _ => None,
        };
        caption.unwrap_or_default()
    }
}
