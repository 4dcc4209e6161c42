//! Changes to a city. The city as read never changes: patches pile up in [`Edits`] beside it.

use super::City;
use super::body::Body;
use super::choice::Used;
use crate::base::ids::ObjectId;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Where a geometry is, whatever has been done to the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address {
    pub object: ObjectId,
    /// Its position in the object's list as read; added geometries count on from the end of that.
    pub slot: u32,
}

/// What stands at an address.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    /// Whatever the file has there, if anything.
    AsRead,
    Removed,
    Body(Arc<Body>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Patch {
    Geometry(Address, Content),
    Object { object: ObjectId, is_present: bool },
}

impl Patch {
    /// Replaces or adds a geometry. A body without polygons removes it.
    pub fn set(address: Address, mut body: Body) -> Self {
        body.prune();
        Self::Geometry(
            address,
            if body.shells.is_empty() { Content::Removed } else { Content::Body(body.into()) },
        )
    }

    pub fn object(&self) -> ObjectId {
        match *self {
            Self::Geometry(Address { object, .. }, _) | Self::Object { object, .. } => object,
        }
    }
}

/// All that differs from the city as read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edits {
    geometries: BTreeMap<Address, Content>,
    removed: BTreeSet<ObjectId>,
}

impl Edits {
    /// Returns the patch that undoes this one.
    pub fn apply(&mut self, patch: Patch) -> Patch {
        match patch {
            Patch::Geometry(address, content) => {
                let before = match content {
                    Content::AsRead => self.geometries.remove(&address),
                    content => self.geometries.insert(address, content),
                };
                Patch::Geometry(address, before.unwrap_or(Content::AsRead))
            }
            Patch::Object { object, is_present } => {
                let was_present =
                    if is_present { !self.removed.remove(&object) } else { self.removed.insert(object) };
                Patch::Object { object, is_present: was_present }
            }
        }
    }

    /// Returns the patches that undo these, in the order in which to apply them.
    pub fn apply_all(&mut self, patches: impl IntoIterator<Item = Patch>) -> Vec<Patch> {
        let mut inverses: Vec<Patch> = patches.into_iter().map(|patch| self.apply(patch)).collect();
        inverses.reverse();
        inverses
    }

    pub fn is_empty(&self) -> bool {
        self.geometries.is_empty() && self.removed.is_empty()
    }

    pub fn content(&self, address: Address) -> &Content {
        self.geometries.get(&address).unwrap_or(&Content::AsRead)
    }

    pub fn body(&self, address: Address) -> Option<&Body> {
        if let Content::Body(body) = self.content(address) { Some(body) } else { None }
    }

    /// The object's addresses that are not as read, in order.
    pub fn of_object(&self, object: ObjectId) -> impl DoubleEndedIterator<Item = (Address, &Content)> {
        let slots = Address { object, slot: 0 }..=Address { object, slot: u32::MAX };
        self.geometries.range(slots).map(|(&address, content)| (address, content))
    }

    pub fn removes_objects(&self) -> bool {
        !self.removed.is_empty()
    }

    pub fn has_removed(&self, object: ObjectId) -> bool {
        self.removed.contains(&object)
    }

    pub fn touches(&self, object: ObjectId) -> bool {
        self.has_removed(object) || self.of_object(object).next().is_some()
    }
}

impl City {
    pub fn edits(&self) -> &Edits {
        &self.edits
    }

    /// The city before any patch.
    pub fn as_read(&self) -> &City {
        self.original.as_deref().unwrap_or(self)
    }

    /// False for an object that a patch removed, and for a stand-in.
    pub fn is_present(&self, object: ObjectId) -> bool {
        !self.object(object).json.is_empty() && !self.edits.has_removed(object)
    }

    pub fn address_of(&self, used: Used) -> Address {
        Address { object: used.object, slot: self.geometry(used).number }
    }

    pub fn at(&self, address: Address) -> Option<Used> {
        let own = self.geometries_of(address.object);
        let position = own.binary_search_by_key(&address.slot, |geometry| geometry.number).ok()?;
        self.all_of(address.object).nth(position)
    }

    /// The addresses at which geometries can be added to an object.
    pub fn free_addresses(&self, object: ObjectId) -> impl Iterator<Item = Address> + use<> {
        let after_edits = self.edits.of_object(object).next_back().map_or(0, |(last, _)| last.slot + 1);
        (after_edits.max(self.object(object).slots)..).map(move |slot| Address { object, slot })
    }
}
