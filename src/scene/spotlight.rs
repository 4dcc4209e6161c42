//! Some objects that stay solid while all others fade.

use super::found::Found;
use super::still::Scene;
use crate::base::ids::ObjectId;
use crate::finding::Kind;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Spotlight {
    /// The features that have a kind of finding. The list of findings shows no other kind.
    Fault(Kind),
    /// A search and its hits.
    Search(String, Arc<[ObjectId]>),
}

impl Spotlight {
    pub(super) fn lit_objects(&self, scene: &Scene, found: &Found) -> Vec<bool> {
        let mut is_lit = vec![false; scene.feature_of.len()];
        match self {
            Self::Fault(kind) => {
                let findings =
                    scene.findings.iter().chain(found.findings()).filter(|finding| finding.kind == *kind);
                findings
                    .flat_map(|finding| &finding.sites)
                    .for_each(|site| is_lit[scene.feature_of[site.object]] = true);
            }
            Self::Search(_, hits) => hits.iter().for_each(|hit| is_lit[hit] = true),
        }
        scene.city().object_ids().map(|object| is_lit[object] || is_lit[scene.feature_of[object]]).collect()
    }
}
