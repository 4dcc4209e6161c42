//! The groups of the findings list, and of the list of changes.

use super::selection::Selection;
use super::stage::Stage;
use crate::finding::Finding;
use std::sync::Arc;

pub(crate) struct Group {
    pub title: &'static str,
    /// In plain words.
    pub meaning: &'static str,
    pub items: Vec<Selection>,
}

fn group([title, meaning]: [&'static str; 2], items: impl Iterator<Item = Selection>) -> Option<Group> {
    Some(Group { title, meaning, items: items.collect() }).filter(|group| !group.items.is_empty())
}

impl Stage {
    /// Those of the scene and of the analyses.
    pub fn findings(&self) -> impl Iterator<Item = &Arc<Finding>> {
        self.scene.findings.iter().chain(self.found.findings())
    }

    pub fn finding_groups(&self) -> Vec<Group> {
        let mut findings: Vec<&Arc<Finding>> = self.findings().collect();
        findings.sort_by_key(|finding| finding.kind);
        let of_kind = |same: &[&Arc<Finding>]| {
            let wording = same[0].kind.wording();
            group(
                [wording.title, wording.meaning],
                same.iter().map(|&finding| Selection::Finding(finding.clone())),
            )
        };
        findings.chunk_by(|a, b| a.kind == b.kind).filter_map(of_kind).collect()
    }

    pub fn change_groups(&self) -> Vec<Group> {
        let kinds = [
            ("changed", ["Changed", "The geometry differs between the versions."]),
            ("added", ["Added", "The object is only in the new version."]),
            ("removed", ["Removed", "The object is only in the old version."]),
            ("attributes", ["Attributes", "Attributes differ, whatever the geometry does."]),
            ("semantics", ["Semantics", "Corresponding faces have another semantic type."]),
        ];
        let changes =
            || self.found.comparison.iter().flat_map(|comparison| comparison.changes.iter().enumerate());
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
            Selection::Finding(ref finding) => {
                let name = finding
                    .sites
                    .first()
                    .map_or(finding.sentence.as_str(), |site| scene.city().id(site.object));
                Some([name.into(), finding.size.to_string()])
            }
            Selection::Change(index) => self.found.change(index).map(|change| {
                let volume =
                    change.geometry.as_ref().map(|geometry| format!("{:+.0} m³", geometry.volume_change));
                [change.title(), volume.unwrap_or_else(|| counted(change.values.len(), "value"))]
            }),
            _ => None,
        };
        caption.unwrap_or_default()
    }
}
