//! Recognising a reference system in well-known text, as a Shapefile's .prj has it.
//!
//! ESRI's dialect has no codes, and its own names for systems, methods and parameters. What all
//! dialects agree on is the datum, whose names the EPSG database lists, and the parameters' values.

use super::epsg::{System, Unit, WEB_MERCATOR, epsg_url};
use proj_core::{AxisOrder, CrsDef, lookup_epsg};
use std::collections::BTreeSet;

const CODES: std::ops::Range<u32> = 2000..33000;
const DEPTH_LIMIT: usize = 16;

/// `KEYWORD[value, ..., CHILD[...], ...]`.
#[derive(Default)]
struct Node<'a> {
    keyword: &'a str,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads the values and children in `rest`, up to the closing bracket or the end.
    fn read(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Self {
        let mut node = Self { keyword, ..Self::default() };
        while depth < DEPTH_LIMIT
            && let Some(at) = rest.find(['[', ']', ',', '"'])
        {
            let (word, mark) = (rest[..at].trim(), rest.as_bytes()[at]);
            *rest = &rest[at + 1..];
            match mark {
                b'[' => node.children.push(Self::read(word, rest, depth + 1)),
                b'"' => {
                    let (quoted, after) = rest.split_once('"').unwrap_or((rest, ""));
                    node.values.push(quoted);
                    *rest = after;
                }
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if mark == b']' {
                break;
            }
        }
        node
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords
            .iter()
            .any(|keyword| self.keyword.trim_start_matches('\u{feff}').eq_ignore_ascii_case(keyword))
    }

    /// The first with one of the keywords, at any depth.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if child.is(keywords) { Some(child) } else { child.find(keywords) })
    }

    fn name(&self) -> &'a str {
        self.values.first().unwrap_or(&"")
    }

    fn number(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok()
    }

    /// Its own code, and not that of a part.
    fn code(&self) -> Option<u32> {
        let is_code =
            |child: &&Self| child.is(&["AUTHORITY", "ID"]) && child.name().eq_ignore_ascii_case("EPSG");
        self.children.iter().find(is_code)?.values.get(1)?.parse().ok()
    }

    /// The metres in its unit, which WKT 2 may give on each axis.
    fn length_unit(&self) -> Option<f64> {
        let of_axes =
            self.children.iter().filter(|child| child.is(&["AXIS"])).flat_map(|axis| &axis.children);
        let unit = self.children.iter().chain(of_axes).find(|child| child.is(&["UNIT", "LENGTHUNIT"]))?;
        unit.number().filter(|metres| (0.001..=1000.0).contains(metres))
    }

    /// The values of the projection's parameters, but for those that dialects leave out or spell otherwise.
    fn parameters(&self) -> Vec<f64> {
        let all = self
            .find(&["CONVERSION"])
            .unwrap_or(self)
            .children
            .iter()
            .filter(|child| child.is(&["PARAMETER"]));
        all.filter_map(Self::number).filter(|value| ![0.0, 1.0, 90.0].contains(&value.abs())).collect()
    }
}

/// What a text says of its system.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definition {
    /// The address of its EPSG code, or else its own name.
    pub reference_system: Option<String>,
    pub unit: Option<Unit>,
    /// How many horizontal units, or metres beside degrees, are in one of height; `None` if it names none.
    pub height_factor: Option<f64>,
}

impl Definition {
    pub fn of(mut text: &str) -> Self {
        let root = Node::read("", &mut text, 0);
        let projected = root.find(&["PROJCS", "PROJCRS", "PROJECTEDCRS"]);
        let Some(horizontal) =
            projected.or_else(|| root.find(&["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS"]))
        else {
            return Self::default();
        };
        let metres = projected.and_then(Node::length_unit).unwrap_or(1.0);
        let is_known = |code: &u32| System::with_code(*code).is_some();
        let whole = root.children.first().and_then(Node::code).filter(is_known);
        let code = whole.or_else(|| horizontal.code()).or_else(|| code_of(horizontal, projected.is_some()));
        let height = root.find(&["VERTCS", "VERT_CS", "VERTCRS"]).and_then(Node::length_unit);
        let usual = code.and_then(System::with_code).map_or(metres, |system| system.metres_per_height);
        Self {
            reference_system: Some(code.map_or_else(|| horizontal.name().to_owned(), epsg_url)),
            unit: Some(if projected.is_some() { Unit::Length(metres) } else { Unit::Degree }),
            height_factor: height.map(|own| own / usual).filter(|factor| !are_alike(*factor, 1.0)),
        }
    }
}

fn are_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(1.0)
}

fn words(name: &str) -> BTreeSet<String> {
    name.split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether a word names one grid or datum, as "gk25fin" does and "zone" or "1989" does not.
fn is_telling(word: &str) -> bool {
    word.len() > 5 && word.contains(|c: char| c.is_ascii_digit()) && word.contains(char::is_alphabetic)
}

/// The system whose name is most alike, of those that have its name, or its parameters and either its datum
/// or a telling word of its name.
fn code_of(system: &Node, is_projected: bool) -> Option<u32> {
    let name = words(system.name());
    if name.contains("mercator") && (name.contains("pseudo") || name.contains("web")) {
        return Some(WEB_MERCATOR);
    }
    let datum = system.find(&["DATUM", "ENSEMBLE"])?.name();
    let datum =
        [datum, datum.trim_start_matches("D_")].into_iter().find_map(proj_core::lookup_datum_code_for_name);
    let (parameters, metres) = (system.parameters(), system.length_unit().unwrap_or(1.0));
    let has_same_parameters = |other: &CrsDef| {
        let Some(projected) = other.as_projected() else { return true };
        let text = proj_wkt::to_wkt(other).unwrap_or_default();
        let others =
            Node::read("", &mut &*text, 0).children.first().map(Node::parameters).unwrap_or_default();
        let are_among =
            |some: &[f64], all: &[f64]| some.iter().all(|&a| all.iter().any(|&b| are_alike(a, b)));
        are_alike(projected.linear_unit_to_meter(), metres)
            && !others.is_empty()
            && are_among(&parameters, &others)
            && are_among(&others, &parameters)
    };
    let of_kind = CODES
        .filter_map(lookup_epsg)
        .filter(|other| other.is_horizontal_2d() && other.is_projected() == is_projected);
    let fitting = of_kind.filter(|other| {
        let other_name = words(other.name());
        let is_on_datum = datum.is_some() && proj_core::lookup_datum_code_for_crs(other.epsg()) == datum;
        // EPSG files some national grids under their own realisation of the datum that ESRI names.
        let is_namesake = is_projected && other_name.intersection(&name).any(|word| is_telling(word));
        other_name == name || ((is_on_datum || is_namesake) && has_same_parameters(other))
    });
    // A Shapefile has east first, so of twins that differ only in that, it means this one.
    let unlikeness = |other: &CrsDef| {
        let is_north_first =
            proj_core::lookup_authority_axis_order(other.epsg()) == Some(AxisOrder::NorthEast);
        (words(other.name()).symmetric_difference(&name).count(), is_north_first)
    };
    fitting.min_by_key(unlikeness).map(|best| best.epsg())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn transverse(name: &str, datum: &str, method: &str, [east, meridian, scale]: [f64; 3]) -> String {
        let parameters = [
            ("False_Easting", east),
            ("False_Northing", 0.0),
            ("Central_Meridian", meridian),
            ("Scale_Factor", scale),
        ];
        let parameters = parameters.map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#)).concat();
        format!(
            r#"PROJCS["{name}",GEOGCS["GCS",DATUM["{datum}"],UNIT["Degree",0.01745]],PROJECTION["{method}"],{parameters}UNIT["Meter",1.0]]"#
        )
    }

    #[test]
    fn systems_that_differ_only_in_their_datum_or_axes_are_told_apart() {
        for (name, datum, method, parameters, code) in [
            (
                "NAD_1983_UTM_Zone_18N",
                "D_North_American_1983",
                "Transverse_Mercator",
                [5e5, -75.0, 0.9996],
                26918,
            ),
            ("WGS_1984_UTM_Zone_18N", "D_WGS_1984", "Transverse_Mercator", [5e5, -75.0, 0.9996], 32618),
            ("ETRS_1989_UTM_Zone_33N", "D_ETRS_1989", "Transverse_Mercator", [5e5, 15.0, 0.9996], 25833),
            (
                "DHDN_3_Degree_Gauss_Zone_3",
                "D_Deutsches_Hauptdreiecksnetz",
                "Gauss_Kruger",
                [35e5, 9.0, 1.0],
                31467,
            ),
            ("ETRS_1989_GK25FIN", "D_ETRS_1989", "Gauss_Kruger", [255e5, 25.0, 1.0], 3879),
        ] {
            assert_eq!(
                Definition::of(&transverse(name, datum, method, parameters)).reference_system,
                Some(epsg_url(code))
            );
        }
    }

    #[test]
    fn a_system_of_its_own_keeps_its_name_and_its_unit_of_height() {
        let text = transverse("Site", "D_ETRS_1989", "Transverse_Mercator", [123.0, 15.0, 0.9996]);
        let own = Definition::of(&format!(r#"{text},VERTCS["Quay",UNIT["Foot",0.3048]]"#));
        assert_eq!(
            (own.reference_system.as_deref(), own.unit, own.height_factor),
            (Some("Site"), Some(Unit::Length(1.0)), Some(0.3048))
        );
        assert!(Definition::of(&"[".repeat(100_000)).unit.is_none());
    }
}
