//! The attributes of features and surfaces, as JSON.

use crate::base::error::Result;
use crate::base::text::quoted;
use crate::formats::xml::{Element, Xml};
use serde_json::{Map, Value};

pub(super) type Attributes = Map<String, Value>;

/// The semantic surface of CityJSON for a surface with these properties.
pub(super) fn surface_json(kind: &str, id: Option<&str>, properties: Attributes) -> String {
    if properties.is_empty() {
        let id = id.map_or_else(String::new, |id| [",\"id\":", &quoted(id)].concat());
        return ["{\"type\":\"", kind, "\"", &id, "}"].concat();
    }
    let mut nested = Attributes::from_iter(id.map(|id| ("id".to_owned(), id.into())));
    properties.into_iter().for_each(|(name, value)| insert(&mut nested, &name, value));
    let mut attributes = Attributes::new();
    nested.into_iter().for_each(|(name, value)| insert_flat(&mut attributes, name, value));
    if let Some(own) = attributes.shift_remove("type") {
        attributes.insert("type_".into(), own);
    }
    attributes.shift_insert(0, "type".into(), kind.into());
    Value::from(attributes).to_string()
}

pub(super) fn scalar(text: &str, numeric: bool) -> Value {
    let number = text
        .parse::<i64>()
        .map(Value::from)
        .ok()
        .or_else(|| text.parse().ok().filter(|n: &f64| n.is_finite()).map(Value::from));
    number.filter(|_| numeric).unwrap_or_else(|| text.into())
}

/// A name that comes again makes a list.
pub(super) fn insert(attributes: &mut Attributes, name: &str, value: Value) {
    match attributes.get_mut(name) {
        None => drop(attributes.insert(name.into(), value)),
        Some(Value::Array(list)) => list.push(value),
        Some(first) => *first = vec![first.take(), value].into(),
    }
}

/// A semantic surface of CityJSON may hold no object, so the members of one get names such as `set.member`.
fn insert_flat(attributes: &mut Attributes, name: String, value: Value) {
    let inner: Vec<(String, Value)> = match value {
        Value::Object(members) => members.into_iter().collect(),
        Value::Array(list) if list.iter().any(Value::is_object) => {
            (1..).map(|n: u32| n.to_string()).zip(list).collect()
        }
        plain => return drop(attributes.insert(name, plain)),
    };
    inner.into_iter().for_each(|(member, value)| insert_flat(attributes, format!("{name}.{member}"), value));
}

/// Any element as nested members, or as its text.
pub(super) fn read_tree(xml: &mut Xml) -> Result<Value> {
    let mut members = Attributes::new();
    xml.children(|xml, child| read_tree(xml).map(|value| insert(&mut members, &child.name, value)))?;
    Ok(if members.is_empty() { xml.last_text().into() } else { members.into() })
}

/// A generic attribute or a set of them, named by an XML attribute up to 2.0 and by a child in 3.0.
pub(super) fn read_generic(xml: &mut Xml, element: &Element, attributes: &mut Attributes) -> Result<()> {
    let kind = element.name.to_ascii_lowercase();
    let numeric = ["int", "double", "measure"].iter().any(|start| kind.starts_with(start));
    let (mut name, mut value, mut set) =
        (element.attribute("name").unwrap_or_default().into_owned(), None, Attributes::new());
    xml.children(|xml, child| match child.name.as_str() {
        "name" => xml.text().map(|text| name = text.into()),
        "value" => xml.text().map(|text| value = Some(scalar(&text, numeric))),
        "genericAttribute" => xml.children(|xml, inner| read_generic(xml, inner, &mut set)),
        name if name.contains("Attribute") => read_generic(xml, child, &mut set),
        _ => xml.skip(),
    })?;
    insert(attributes, &name, value.unwrap_or_else(|| set.into()));
    Ok(())
}
