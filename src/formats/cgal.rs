//! CGAL's `.3map`: a linear cell complex in XML, with the cell attributes that cityjson2lcc uses.

use super::Contents;
use super::mesh::city_for;
use super::output::Out;
use super::xml::Xml;
use crate::base::error::{Error, Result};
use crate::base::groups::mix;
use crate::base::ids::{Dart, NONE, ObjectId, present};
use crate::base::text::printable;
use crate::city::{City, Names, tidy};
use crate::cmap::CombinatorialMap;
use crate::geometry::tolerance::is_usable;
use crate::lcc::stored::StoredMap;
use crate::lcc::{Complex, Face};
use glam::DVec3;
use std::io;

/// A cell's attribute: one of its darts, and its point or its id.
struct Attribute {
    dimension: usize,
    dart: u32,
    point: Option<DVec3>,
    id: Option<String>,
}

fn dart_number(xml: &mut Xml) -> Result<u32> {
    let number = xml.text()?.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
    number.ok_or_else(|| xml.error("expected the number of a dart, from 1"))
}

fn read_attribute(xml: &mut Xml, dimension: usize) -> Result<Attribute> {
    let mut attribute = Attribute { dimension, dart: NONE, point: None, id: None };
    xml.children(|xml, part| match part.name.as_str() {
        "d" => dart_number(xml).map(|dart| attribute.dart = dart),
        "p" => {
            let mut numbers = Vec::new();
            xml.children(|xml, _| xml.text().map(|text| numbers.push(text.parse().unwrap_or(f64::NAN))))?;
            attribute.point =
                <[f64; 3]>::try_from(numbers).ok().map(DVec3::from).filter(|&point| is_usable(point));
            attribute.point.map(drop).ok_or_else(|| xml.error("a point needs three numbers"))
        }
        _ => xml.children(|xml, field| {
            xml.text().map(|text| {
                attribute.id = attribute.id.take().or((field.name == "guid").then(|| text.into()))
            })
        }),
    })?;
    Ok(attribute)
}

pub(super) fn read(mut xml: Xml) -> Result<Contents> {
    let (mut betas, mut attributes, mut has_darts) = (vec![Vec::new(); 3], Vec::new(), false);
    xml.children(|xml, section| match section.name.as_str() {
        "darts" => {
            has_darts = true;
            xml.children(|xml, _| {
                let mut own = [NONE; 3];
                xml.children(|xml, beta| match beta.attribute("i").and_then(|i| i.parse::<usize>().ok()) {
                    Some(i @ 1..=3) => dart_number(xml).map(|dart| own[i - 1] = dart),
                    None if beta.name == "v" => xml.skip(),
                    _ => Err(xml.error("only β1, β2 and β3 can be read")),
                })?;
                betas.iter_mut().zip(own).for_each(|(table, other)| table.push(other));
                Ok(())
            })
        }
        _ => xml.children(|xml, cells| {
            let dimension = cells.attribute("index").and_then(|index| index.parse().ok()).unwrap_or(1);
            xml.children(|xml, entry| {
                if entry.name == "a" {
                    read_attribute(xml, dimension).map(|a| attributes.push(a))
                } else {
                    xml.skip()
                }
            })
        }),
    })?;
    let fail = |cause: String| Error::file(xml.path.display(), cause);
    if !has_darts {
        return Err(fail("this XML is neither CityGML nor a 3map: it has no <darts>".into()));
    }
    let map = CombinatorialMap::from_betas(betas);
    if let Some(defect) = map.first_defect() {
        return Err(fail(format!("it is not a valid map: {defect}")));
    }

    let (mut city, name) = city_for(&xml.path, "3map");
    let mut ids = Names::default();
    let mut spread = |dimension: usize| {
        let (cells, mut values) = (map.cells(dimension).into_labels(), vec![NONE; map.len()]);
        for attribute in attributes.iter().filter(|attribute| attribute.dimension == dimension) {
            let Some(&cell) = cells.get(attribute.dart as usize) else { continue };
            let id = attribute.id.as_deref().filter(|_| dimension > 0).map(|id| ids.number(id));
            values[cell as usize] = attribute
                .point
                .filter(|_| dimension == 0)
                .map(|point| city.add_point(point))
                .or(id)
                .unwrap_or(NONE);
        }
        cells.iter().map(|&cell| values[cell as usize]).collect::<Vec<u32>>()
    };
    let [points, of_face, of_volume] = [0, 2, 3].map(&mut spread);
    if let Some(dart) = points.iter().position(|&point| point == NONE) {
        return Err(fail(format!("dart {} has no point", dart + 1)));
    }
    // The two sides of a shared face have one attribute; each side's volume knows better.
    let shared: Vec<bool> = map.darts().map(|dart| !map.is_free(3, dart)).collect();
    let owner = |dart: Dart| {
        let (face, volume) = (of_face[dart], of_volume[dart]);
        let mut order = if shared[dart] { [volume, face] } else { [face, volume] }.into_iter();
        let object = ObjectId(order.find(|&id| id != NONE).unwrap_or_else(|| ids.number(&name)));
        Face { object, geometry: NONE, polygon: NONE, surface: NONE, holed: false }
    };
    let mut complex = StoredMap { map, points }.into_complex(&city, owner);
    complex.add_polygons(
        &mut city,
        |city, id| (city.add_object(&ids.list[id], "GenericCityObject", ""), Default::default()),
        |_| None,
    );
    Ok(Contents { complex: Some(complex), ..city.into() })
}

pub(crate) fn write(out: Out, city: &City, complex: &Complex) -> io::Result<()> {
    let map = &complex.map;
    out.write_all(b"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<data><darts>")?;
    for dart in map.darts() {
        out.write_all(b"<d>")?;
        for i in 1..=3 {
            present(map.betas[i][dart])
                .map_or(Ok(()), |other| write!(out, "<b i=\"{i}\">{}</b>", other + 1))?;
        }
        out.write_all(b"</d>")?;
    }
    out.write_all(b"</darts><attributes>")?;
    // CGAL matches these against the C++ type names of the program that loads the file.
    for (dimension, info, point) in [
        (0, "11Vertex_info", "N4CGAL7Point_3INS_5EpickEEE"),
        (2, "9Face_info", "void"),
        (3, "11Volume_info", "void"),
    ] {
        write!(out, "<dimension index=\"{dimension}\"><type>{info}</type><type_point>{point}</type_point>")?;
        for dart in map.one_dart_per_cell(dimension) {
            write!(out, "<a><d>{}</d>", dart.0 + 1)?;
            if dimension == 0 {
                let [x, y, z] = complex.start(city, dart).to_array().map(tidy);
                write!(out, "<p><x>{x}</x><y>{y}</y><z>{z}</z></p></a>")?;
                continue;
            }
            out.write_all(b"<v>")?;
            if dimension == 3 {
                let [r, g, b, ..] = mix(dart.0.into()).to_le_bytes();
                write!(
                    out,
                    "<status>3</status><color-r>{r}</color-r><color-g>{g}</color-g><color-b>{b}</color-b>"
                )?;
            }
            let id = printable(city.id(complex.face(complex.face_of(dart)).object));
            write!(out, "<guid>{}</guid></v></a>", quick_xml::escape::escape(id))?;
        }
        out.write_all(b"</dimension>")?;
    }
    out.write_all(b"</attributes></data>\n")
}
