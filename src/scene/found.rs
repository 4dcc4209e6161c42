//! What the analyses have found out about a scene so far.

use crate::finding::Finding;
use crate::versions::{Change, Comparison};
use std::sync::Arc;

pub(crate) type Findings = Arc<[Arc<Finding>]>;

pub(crate) fn shared(findings: Vec<Finding>) -> Findings {
    findings.into_iter().map(Arc::new).collect()
}

/// Each is `None` until it has been run.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub check: Option<Findings>,
    pub comparison: Option<Arc<Comparison>>,
}

impl Found {
    pub fn change(&self, index: usize) -> Option<&Change> {
        self.comparison.as_ref()?.changes.get(index)
    }

    pub fn findings(&self) -> impl Iterator<Item = &Arc<Finding>> {
        self.check.iter().flat_map(|findings| findings.iter())
    }
}
