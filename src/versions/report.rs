//! The result of a comparison, as values.

use crate::base::warnings::Warning;
use serde::Serialize;
use serde_json::Value;

pub(super) const KINDS: [&str; 5] = ["changed", "added", "removed", "attributes", "semantics"];

/// How many objects fared which way. A split or a merge counts as one change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ObjectCounts {
    /// With the same geometry.
    pub unchanged: usize,
    /// In geometry.
    pub changed: usize,
    /// Only in the new version.
    pub added: usize,
    /// Only in the old version.
    pub removed: usize,
}

/// Something of the old version and of the new.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Both<T> {
    pub old: T,
    pub new: T,
}

impl<T> From<[T; 2]> for Both<T> {
    fn from([old, new]: [T; 2]) -> Self {
        Self { old, new }
    }
}

/// What differs in geometry. Faces are numbered through the objects of their version, from 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct GeometryChange {
    pub faces: Both<Vec<usize>>,
    pub face_count: Both<usize>,
    /// In metres; zero for an added or removed object.
    pub moved: f64,
    pub area: Both<f64>,
    pub area_change: f64,
    pub volume: Both<f64>,
    pub volume_change: f64,
    /// Both are closed. Otherwise a volume is only the space under the faces, down to their lowest point.
    pub closed: bool,
    pub topology_differs: bool,
}

/// An attribute, or the number of faces of a semantic type.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ValueChange {
    pub name: String,
    #[serde(flatten)]
    pub values: Both<Value>,
}

/// One entry of [`Comparison::changes`]. Serialised, it also says what differs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// `changed`, `added` or `removed` for geometry; `attributes` or `semantics` otherwise.
    pub kind: &'static str,
    /// The ids in the old version: none if added, several if merged.
    pub old: Vec<String>,
    /// The ids in the new version: none if removed, several if split.
    pub new: Vec<String>,
    #[serde(flatten)]
    pub(crate) geometry: Option<GeometryChange>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) values: Vec<ValueChange>,
}

impl Change {
    pub(crate) fn is_geometric(&self) -> bool {
        self.geometry.is_some()
    }

    /// `a`, or `a → b, c`.
    pub(crate) fn title(&self) -> String {
        let ids = [&self.old, &self.new].map(|ids| ids.join(", "));
        if self.old == self.new || self.new.is_empty() || self.old.is_empty() {
            ids.into_iter().max().unwrap_or_default()
        } else {
            ids.join(" → ")
        }
    }
}

/// What `lccview compare --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The objects by their fate.
    pub objects: ObjectCounts,
    /// How many metres higher the new version is, if nearly all objects agree on that.
    pub height_offset: Option<f64>,
    /// Changes of geometry, then of attributes, then of semantics.
    pub changes: Vec<Change>,
    /// Those of loading both, and of comparing.
    pub warnings: Vec<Warning>,
}
