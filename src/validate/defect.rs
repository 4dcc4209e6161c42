//! What a check finds in a body, before it is known whose body that is.

use crate::finding::{Code, Finding, Kind, Site, Size};
use glam::DVec3;

/// A shell or a polygon of the body, each counted through all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part {
    pub shell: u32,
    pub polygon: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Defect {
    pub code: Code,
    pub parts: Vec<Part>,
    /// In metres. The first point is the defect's place.
    pub marks: Vec<Vec<DVec3>>,
    pub size: Size,
    pub sentence: String,
}

impl Defect {
    pub(super) fn new(
        code: Code,
        parts: impl Into<Vec<Part>>,
        marks: Vec<Vec<DVec3>>,
        sentence: impl Into<String>,
    ) -> Self {
        Self { code, parts: parts.into(), marks, size: Size::None, sentence: sentence.into() }
    }

    pub(super) fn sized(self, size: Size) -> Self {
        Self { size, ..self }
    }

    pub(super) fn into_finding(self, sites: Vec<Site>) -> Finding {
        let at = self.marks.iter().flatten().next().copied();
        Finding {
            at,
            size: self.size,
            marks: self.marks,
            ..Finding::new(Kind::Invalid(self.code), sites, self.sentence)
        }
    }
}
