//! Faults that did not stop the work, grouped by cause.

use serde::Serialize;
use std::fmt;

/// A fault that did not stop the work. Repeats of one cause are one warning with a count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// What is wrong and what was done about it.
    pub cause: String,
    /// The id of the first city object concerned.
    pub object: Option<String>,
    /// The place or value of the first occurrence; may be empty.
    pub detail: String,
    /// How often it occurred.
    pub count: usize,
    #[serde(skip)]
    pub(crate) title: &'static str,
    /// The object and the detail of each occurrence.
    #[serde(skip)]
    pub(crate) cases: Vec<(Option<String>, String)>,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(object) = &self.object {
            write!(f, "{object}: ")?;
        }
        f.write_str(&self.cause)?;
        if !self.detail.is_empty() {
            write!(f, " ({})", self.detail)?;
        }
        if self.count > 1 {
            write!(f, "; and {} more like it", super::text::grouped(self.count - 1))?;
        }
        Ok(())
    }
}

/// Warnings in the order of their first occurrence. Causes are fixed texts, so the list stays short.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings(pub Vec<Warning>);

impl Warnings {
    pub fn object(&mut self, id: &str, cause: &'static str, detail: impl fmt::Display) {
        self.add(Some(id), cause, detail);
    }

    pub fn general(&mut self, cause: &'static str, detail: impl fmt::Display) {
        self.add(None, cause, detail);
    }

    fn add(&mut self, id: Option<&str>, cause: &'static str, detail: impl fmt::Display) {
        let (object, detail) = (id.map(str::to_owned), detail.to_string());
        match self.0.iter_mut().find(|known| known.title == cause) {
            Some(known) => {
                known.count += 1;
                known.cases.push((object, detail));
            }
            None => {
                let cases = vec![(object.clone(), detail.clone())];
                self.0.push(Warning {
                    cause: cause.to_owned(),
                    object,
                    detail,
                    count: 1,
                    title: cause,
                    cases,
                });
            }
        }
    }

    /// The counts and first cases alone, which take no more room however many there are.
    pub fn without_cases(&self) -> Self {
        Self(self.0.iter().map(|warning| Warning { cases: Vec::new(), ..warning.clone() }).collect())
    }

    pub fn append(&mut self, other: Warnings) {
        for warning in other.0 {
            match self.0.iter_mut().find(|known| known.title == warning.title) {
                Some(known) => {
                    known.count += warning.count;
                    known.cases.extend(warning.cases);
                }
                None => self.0.push(warning),
            }
        }
    }
}
