//! The groups of the findings list, and of the list of changes.

use super::selection::Selection;
use super::spotlight::Spotlight;
use super::stage::Stage;
use crate::base::text::{counted, signed};
use crate::finding::{Finding, Severity};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Grouping {
    #[default]
    Building,
    Kind,
}

/// A row of a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Caption {
    pub label: String,
    /// A word on its size or number.
    pub note: String,
    pub severity: Option<Severity>,
    pub code: Option<u16>,
}

pub(crate) struct Group {
    pub caption: Caption,
    /// In plain words.
    pub meaning: &'static str,
    pub items: Vec<Selection>,
}

fn group([title, meaning]: [&'static str; 2], items: impl Iterator<Item = Selection>) -> Option<Group> {
    let items: Vec<Selection> = items.collect();
    let caption =
        Caption { label: title.into(), note: crate::base::text::grouped(items.len()), ..Caption::default() };
    (!items.is_empty()).then_some(Group { caption, meaning, items })
}

impl Stage {
    /// Those of the scene and of the analyses.
    pub fn findings(&self) -> impl Iterator<Item = &Arc<Finding>> {
        self.scene.findings.iter().chain(self.found.findings())
    }

    /// Worst first: by severity, then by the number of findings, and within a kind by size.
    pub fn finding_groups(&self, grouping: Grouping) -> Vec<Group> {
        let is_listed = |finding: &&Arc<Finding>| !matches!(self.spotlight(), Some(Spotlight::Fault(kind)) if *kind != finding.kind);
        let size = |finding: &Finding| finding.size.measure().map_or(0.0, |measure| measure.0);
        let mut findings: Vec<&Arc<Finding>> = self.findings().filter(is_listed).collect();
        findings.sort_by(|a, b| a.kind.cmp(&b.kind).then(size(b).total_cmp(&size(a))));
        let mut groups: BTreeMap<_, Vec<&Arc<Finding>>> = BTreeMap::new();
        for finding in findings {
            let feature = finding
                .sites
                .first()
                .map(|site| self.scene.feature_of[site.object])
                .filter(|_| grouping == Grouping::Building);
            groups.entry(feature.ok_or(finding.kind)).or_default().push(finding);
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_cached_key(|(_, own)| {
            let severity = own[0].kind.severity();
            (
                severity,
                std::cmp::Reverse(own.iter().filter(|finding| finding.kind.severity() == severity).count()),
            )
        });
        let titled = |(key, own): (Result<_, _>, Vec<&Arc<Finding>>)| {
            let (kind, wording) = (own[0].kind, own[0].kind.wording());
            let mut group = group(
                [wording.title, wording.meaning],
                own.into_iter().map(|finding| Selection::Finding(finding.clone())),
            )?;
            (group.caption.severity, group.caption.code) =
                (Some(kind.severity()), kind.code().map(|code| code.number()));
            if let Ok(feature) = key {
                (group.caption.label, group.meaning) =
                    (self.scene.city().id(feature).to_owned(), wording.title);
            }
            Some(group)
        };
        groups.into_iter().filter_map(titled).collect()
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

    /// An item of a group says what the group's title does not.
    pub fn caption(&self, item: &Selection, grouping: Grouping) -> Caption {
        match *item {
            Selection::Finding(ref finding) => {
                let label = match (finding.sites.first(), grouping) {
                    (None, _) => &finding.sentence,
                    (Some(_), Grouping::Building) => finding.kind.wording().title,
                    (Some(site), Grouping::Kind) => self.scene.city().id(site.object),
                };
                let kind = Some(finding.kind).filter(|_| grouping == Grouping::Building);
                let (severity, code) = (
                    kind.map(|kind| kind.severity()),
                    kind.and_then(|kind| kind.code()).map(|code| code.number()),
                );
                Caption { label: label.into(), note: finding.size.to_string(), severity, code }
            }
            Selection::Change(index) if let Some(change) = self.found.change(index) => {
                let note = match &change.geometry {
                    Some(geometry) if geometry.closed => format!("{} m³", signed(geometry.volume_change, 0)),
                    Some(geometry) => format!("{} m²", signed(geometry.area_change, 0)),
                    None => counted(change.values.len(), "value"),
                };
                Caption { label: change.title(), note, ..Caption::default() }
            }
            _ => Caption::default(),
        }
    }
}
