//! The steps of a repair, one to a file. Each works on a soup of faces, and none judges its own result.

pub(super) mod arrange;
pub(super) mod clean_rings;
pub(super) mod cut_faces;
pub(super) mod doubles;
pub(super) mod fill_holes;
pub(super) mod flatten;
pub(super) mod inset;
pub(super) mod merge;
pub(super) mod orient;
pub(super) mod pinches;
pub(super) mod plan;
pub(super) mod subtract;
