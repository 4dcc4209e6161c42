//! Ids made unique, and the parent/child tree made sound.

use super::City;
use crate::base::groups::{Lists, first_equal, mix};
use crate::base::ids::ObjectId;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

impl City {
    /// Renames the second object with an id to `id~2`, and so on.
    pub fn make_ids_unique(&mut self) {
        let objects = &self.objects;
        let hashes: Vec<u64> =
            objects.par_iter().map(|object| mix(FxBuildHasher.hash_one(&object.id))).collect();
        let first = first_equal(&hashes, |a, b| objects[a].id == objects[b].id);
        let repeats: Vec<usize> =
            (0..first.len()).filter(|&object| first[object] as usize != object).collect();
        if repeats.is_empty() {
            return;
        }
        let mut taken: FxHashSet<Box<str>> = objects.iter().map(|object| object.id.clone()).collect();
        let mut copies = FxHashMap::default();
        for object in repeats {
            let id = std::mem::take(&mut self.objects[object].id);
            let copy = copies.entry(first[object]).or_insert(1);
            self.objects[object].id = loop {
                *copy += 1;
                let name: Box<str> = format!("{id}~{copy}").into();
                if taken.insert(name.clone()) {
                    break name;
                }
            };
            let detail = format_args!("now {}", self.objects[object].id);
            self.warnings.object(&id, "a duplicate id; the later object is kept under a new name", detail);
        }
    }

    /// Sorts `family`, and cuts each cycle in it.
    pub fn settle_family(&mut self) {
        self.family.par_sort_unstable();
        self.family.dedup();
        let children = self.children();
        let (mut seen, mut on_path) = (vec![false; self.objects.len()], vec![false; self.objects.len()]);
        let mut cut = FxHashSet::default();
        let mut path = Vec::new();
        for root in self.object_ids() {
            if !std::mem::replace(&mut seen[root], true) {
                path.push((root, 0));
            }
            while let Some((parent, next)) = path.pop() {
                let child = children[parent].get(next);
                on_path[parent] = child.is_some();
                let Some(&child) = child else { continue };
                path.push((parent, next + 1));
                if on_path[child] {
                    cut.insert((parent, child));
                    let cause = "its parent links form a circle; one link is ignored";
                    self.warnings.object(&self.objects[child].id, cause, "");
                } else if !std::mem::replace(&mut seen[child], true) {
                    path.push((child, 0));
                }
            }
        }
        self.family.retain(|link| !cut.contains(link));
    }

    pub fn children(&self) -> Lists<ObjectId> {
        Lists::by_key(self.objects.len(), self.family.iter().map(|&(parent, child)| (parent.index(), child)))
    }

    pub fn parents(&self) -> Lists<ObjectId> {
        Lists::by_key(self.objects.len(), self.family.iter().map(|&(parent, child)| (child.index(), parent)))
    }

    /// The features: each object without parents, followed by its descendants. An object with several
    /// parents is in one feature only. The members of a group are features of their own.
    pub fn features(&self) -> Lists<ObjectId> {
        let is_part = |link: &&(ObjectId, ObjectId)| self.object_type(link.0) != "CityObjectGroup";
        let links = self.family.iter().filter(is_part);
        let parts = Lists::by_key(self.objects.len(), links.map(|&(parent, child)| (parent.index(), child)));
        let mut has_parent = vec![false; self.objects.len()];
        parts.items.iter().for_each(|part| has_parent[part] = true);
        let (mut features, mut seen) = (Lists::default(), vec![false; self.objects.len()]);
        for root in self.object_ids().filter(|&object| !has_parent[object] && self.is_present(object)) {
            let mut pending = vec![root];
            while let Some(object) = pending.pop() {
                features.items.push(object);
                pending.extend(
                    parts[object].iter().rev().filter(|&part| !std::mem::replace(&mut seen[part], true)),
                );
            }
            features.close();
        }
        features
    }

    /// Whether an object lies inside a building, and so is no part of its outer shape.
    pub fn is_interior(&self, object: ObjectId) -> bool {
        matches!(
            self.object_type(object),
            "BuildingRoom" | "BuildingStorey" | "BuildingUnit" | "BuildingFurniture"
        )
    }

    /// For each object, the one that heads its feature.
    pub fn feature_of_objects(&self) -> Vec<ObjectId> {
        let mut heads: Vec<ObjectId> = self.object_ids().collect();
        self.features()
            .iter()
            .for_each(|feature| feature.iter().for_each(|object| heads[object] = feature[0]));
        heads
    }

    /// Marks the parents of the marked objects, and theirs.
    pub fn mark_ancestors(&self, marked: &mut [bool]) {
        let parents = self.parents();
        let mut pending: Vec<usize> = (0..marked.len()).filter(|&object| marked[object]).collect();
        while let Some(object) = pending.pop() {
            let above = parents[object].iter().map(|parent| parent.index());
            pending.extend(above.filter(|&parent| !std::mem::replace(&mut marked[parent], true)));
        }
    }
}

/// An object and all below it, each once.
pub(crate) fn with_descendants(object: ObjectId, children: &Lists<ObjectId>) -> Vec<ObjectId> {
    let (mut family, mut next) = (vec![object], 0);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(&member) = family.get(next) {
        family.extend(children[member].iter().filter(|&&child| seen.insert(child)));
        next += 1;
    }
    family
}
