//! Everything about a model that does not change while it is looked at.

use super::elements::Elements;
use super::{mesh, shades};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::finding::Finding;
use crate::model::{Model, Stats};
use std::sync::Arc;

pub(crate) struct Scene {
    elements: Elements,
    pub stats: Stats,
    pub summary: Vec<(&'static str, Vec<(String, String)>)>,
    pub chunks: Vec<mesh::Chunk>,
    /// Those of loading and sewing.
    pub findings: Vec<Arc<Finding>>,
    /// For each volume, object and component, its place in the palette.
    pub shades: [Vec<u8>; 3],
}

impl Scene {
    pub fn new(model: Arc<Model>, progress: &Progress) -> Result<Self> {
        progress.stage("Counting cells", 1)?;
        let (stats, survey) = rayon::join(|| model.stats(), || model.survey());
        progress.stage("Choosing colours", 1)?;
        let elements = Elements::new(model, survey.core);
        Ok(Self {
            summary: elements.model.summary(&stats),
            findings: survey.findings.into_iter().map(Arc::new).collect(),
            shades: shades::of(&elements),
            chunks: mesh::chunks(&elements, progress)?,
            elements,
            stats,
        })
    }
}

impl std::ops::Deref for Scene {
    type Target = Elements;

    #[inline]
    fn deref(&self) -> &Elements {
        &self.elements
    }
}
