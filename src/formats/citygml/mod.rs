//! CityGML 1.0, 2.0 and 3.0, and IndoorGML. One pass collects features and a graph of geometries; links are
//! resolved afterwards, as they may point forwards.

mod appearance;
mod assemble;
mod attributes;
mod dressing;
mod family;
mod features;
mod gather;
mod gml;
mod graph;
mod indoor;
mod vocabulary;

use super::xml::{Element, Xml};
use crate::base::error::{Error, Result};
use crate::city::City;

/// Documents that are joined end to end are one model.
pub(super) fn read(mut xml: Xml, mut root: Element) -> Result<City> {
    let mut reader = features::Reader::default();
    loop {
        if root.name == "CityModel" || root.name == "FeatureCollection" {
            xml.collect_children(&mut reader)?;
        } else if root.name == "IndoorFeatures" {
            reader.read_indoor(&mut xml, &root)?;
        } else if vocabulary::object_type(&root.name).is_some() {
            reader.read_member(&mut xml, &root)?;
        } else {
            return Err(
                xml.error(format!("this is not CityGML: its root is <{}>, not <CityModel>", root.name))
            );
        }
        match xml.root() {
            Ok(next) if next.name == root.name => root = next,
            Ok(next) => {
                break reader.warnings.general(
                    "what follows the end of the model is skipped",
                    format_args!("<{}> at line {}", next.name, xml.line()),
                );
            }
            Err(_) => break,
        }
    }
    assemble::assemble(reader, &xml.path).map_err(|cause| Error::file(xml.path.display(), cause))
}
