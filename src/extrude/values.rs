//! Where a feature's heights and intervals come from: attributes, numbers or its own z, with fallbacks.

use crate::base::error::{Error, Result};
use crate::base::warnings::Warnings;
use crate::formats::plans::{Feature, Plans, length_in, number_in};
use serde_json::Value;

/// Products of three differences must fit 128 bits.
const GRID_LIMIT: f64 = 1e12;

/// Why a feature is skipped, and the value at fault.
pub(super) type Skip = (&'static str, String);

const NO_VALUE: &str = "a feature has no usable value and is skipped";

enum Term<'a> {
    Constant(Value),
    Attribute(&'a str),
    Level,
}

impl<'a> Term<'a> {
    fn parse(text: &str, known: &[&'a str]) -> Option<Self> {
        let text = text.trim();
        let exact = known.iter().find(|name| **name == text);
        let name = exact.or_else(|| known.iter().find(|name| name.eq_ignore_ascii_case(text)));
        name.map(|name| Self::Attribute(name))
            .or_else(|| text.eq_ignore_ascii_case("z").then_some(Self::Level))
            .or_else(|| number_in(&text.into()).map(|_| Self::Constant(text.into())))
    }

    fn raw(&self, feature: &Feature) -> Value {
        match self {
            Self::Constant(value) => value.clone(),
            Self::Attribute(name) => feature.attributes.get(*name).cloned().unwrap_or_default(),
            Self::Level => feature.level.into(),
        }
    }
}

/// Terms with their factors; the first that has a number for a feature counts.
#[derive(Default)]
pub(super) struct Source<'a>(Vec<(Term<'a>, f64)>);

impl<'a> Source<'a> {
    /// Reads such as `height,building:levels*3`. An attribute or a number that is the whole text wins.
    pub fn parse(
        text: Option<&str>,
        plans: &Plans,
        known: &[&'a str],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let Some(text) = text.map(str::trim).filter(|text| !text.is_empty()) else {
            return Ok(Self::default());
        };
        let term = |text: &str| {
            let with_factor = || {
                let (name, factor) = text.rsplit_once('*')?;
                Term::parse(name, known).zip(factor.trim().parse().ok())
            };
            Term::parse(text, known).map(|term| (term, 1.0)).or_else(with_factor).ok_or_else(|| {
                let known = if known.is_empty() { "no attributes".to_owned() } else { known.join(", ") };
                let name = text.rsplit_once('*').map_or(text, |parts| parts.0).trim();
                Error::file(
                    plans.path.display(),
                    format!("there is no attribute {name:?}; the features have {known}"),
                )
            })
        };
        if let Ok(whole) = term(text) {
            return Ok(Self(vec![whole]));
        }
        // One tile of a download may lack an attribute altogether, which is what fallbacks are for.
        let (found, missing): (Vec<_>, Vec<_>) =
            text.split(',').map(|own| (own, term(own))).partition(|own| own.1.is_ok());
        for (name, error) in missing {
            if found.is_empty() {
                error?;
            }
            warnings.general(
                "no feature has an attribute that is asked for, so the fallbacks are used",
                name.trim(),
            );
        }
        Ok(Self(found.into_iter().flat_map(|own| own.1).collect()))
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.0[..], [(Term::Constant(_), _)])
    }

    pub fn takes_level(&self) -> bool {
        self.0.iter().any(|term| matches!(term.0, Term::Level))
    }

    pub fn raw(&self, feature: &Feature) -> Value {
        self.0.iter().map(|term| term.0.raw(feature)).find(|value| !value.is_null()).unwrap_or_default()
    }

    pub fn skip(&self, feature: &Feature, cause: &'static str) -> Skip {
        let name = if let Some((Term::Attribute(name), _)) = self.0.first() { name } else { "the value" };
        (cause, format!("{name} is {}", self.raw(feature)))
    }

    /// The first number that is above zero, since 0 and -9999 often stand for a height that is not known.
    pub fn first_positive(&self, feature: &Feature, unit: f64) -> Option<f64> {
        self.numbers(feature, unit).find(|&number| number > 0.0 && number < GRID_LIMIT)
    }

    fn numbers(&self, feature: &Feature, unit: f64) -> impl Iterator<Item = f64> {
        self.0.iter().filter_map(move |(term, factor)| Some(length_in(&term.raw(feature), unit)? * factor))
    }

    /// In a unit of so many metres. `None` where there is no source, or the value is empty and that is allowed.
    pub fn number(&self, feature: &Feature, unit: f64, may_be_empty: bool) -> Result<Option<f64>, Skip> {
        let found = self.numbers(feature, unit).next();
        let is_empty =
            |value: Value| value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty());
        match found.filter(|number| number.abs() < GRID_LIMIT) {
            None if !(self.0.is_empty() || (may_be_empty && is_empty(self.raw(feature)))) => {
                Err(self.skip(feature, NO_VALUE))
            }
            number => Ok(number),
        }
    }
}
