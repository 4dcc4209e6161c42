//! Start tags and their namespaces.

use super::decoded;
use quick_xml::events::attributes::Attributes;
use std::borrow::Cow;

/// A start tag.
#[derive(Default)]
pub(crate) struct Element {
    /// Without its prefix.
    pub name: String,
    /// It is in a namespace of GML or CityGML, or in none.
    pub standard: bool,
    attributes: String,
    /// See [`lone_equals`].
    lone_equals: Option<usize>,
    /// What `name` and `standard` were made from: the name with its prefix, and [`Namespaces::changes`].
    origin: (Vec<u8>, usize),
}

impl Element {
    /// The attribute with this name, whatever its prefix.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        if self.attributes.is_empty() {
            return None;
        }
        if let Some(equals) = self.lone_equals {
            let prefix = self.attributes.as_bytes()[..equals].strip_suffix(name.as_bytes())?;
            let value = &self.attributes[equals + 2..self.attributes.len() - 1];
            return matches!(prefix.last(), Some(b':' | b' ')).then_some(value.into());
        }
        if !self.attributes.contains(name) {
            return None;
        }
        let mut attributes = Attributes::new(&self.attributes, 0);
        let found = attributes
            .with_checks(false)
            .flatten()
            .find(|a| a.key.local_name().as_ref() == name.as_bytes())?;
        found
            .unescape_value()
            .ok()
            .or_else(|| Some(String::from_utf8_lossy(&found.value).into_owned().into()))
    }
}

/// The position of the `=` if the text is one attribute that is no namespace and needs no unescaping,
/// as on nearly all tags that have any.
fn lone_equals(attributes: &[u8]) -> Option<usize> {
    let equals = memchr::memchr(b'=', attributes)?;
    let (key, value) = (attributes[..equals].strip_prefix(b" ")?, &attributes[equals + 1..]);
    let value = value.strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    let is_plain_key = key.iter().all(u8::is_ascii_graphic) && !key.starts_with(b"xmlns");
    (is_plain_key && memchr::memchr2(b'"', b'&', value).is_none()).then_some(equals)
}

/// A namespace prefix in scope.
#[derive(Clone)]
struct Binding {
    prefix: Vec<u8>,
    standard: bool,
    /// Of the element that declares it.
    depth: usize,
}

#[derive(Clone, Default)]
pub(super) struct Namespaces {
    bindings: Vec<Binding>,
    /// How often `bindings` has changed.
    changes: usize,
}

impl Namespaces {
    /// Takes in what a tag at this depth declares, and describes it in `element`.
    #[inline]
    pub fn enter(&mut self, name: &[u8], attributes: &[u8], depth: usize, element: &mut Element) {
        element.attributes.clear();
        if !attributes.is_empty() {
            element.attributes.push_str(&decoded(attributes));
            element.lone_equals = lone_equals(element.attributes.as_bytes());
            if element.lone_equals.is_none() && element.attributes.contains("xmlns") {
                self.declare(&element.attributes, depth);
            }
        }
        // An element is used again at one depth, where the same name tends to come again.
        if element.origin.1 != self.changes || element.origin.0 != name {
            self.name(name, element);
        }
    }

    /// Forgets what the element at this depth has declared.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        while self.bindings.pop_if(|binding| binding.depth >= depth).is_some() {
            self.changes += 1;
        }
    }

    fn declare(&mut self, attributes: &str, depth: usize) {
        const STANDARDS: [&str; 3] = ["opengis.net/citygml", "opengis.net/gml", "citygml.org/citygml"];
        for attribute in Attributes::new(attributes, 0).with_checks(false).flatten().take(256) {
            let Some(prefix) = attribute.key.as_ref().strip_prefix(b"xmlns") else { continue };
            let (prefix, uri) = (prefix.strip_prefix(b":").unwrap_or(prefix), decoded(&attribute.value));
            let standard = uri.is_empty() || STANDARDS.iter().any(|host| uri.contains(host));
            self.bindings.push(Binding { prefix: prefix.to_vec(), standard, depth });
            self.changes += 1;
        }
    }

    fn name(&self, whole: &[u8], element: &mut Element) {
        let colon = whole.iter().position(|&byte| byte == b':');
        let (prefix, local) = colon.map_or((&b""[..], whole), |colon| (&whole[..colon], &whole[colon + 1..]));
        element.name.clear();
        element.name.push_str(&decoded(local));
        // Prefixes are too short to be worth a call of `memcmp`.
        let is_own =
            |binding: &&Binding| binding.prefix.len() == prefix.len() && binding.prefix.iter().eq(prefix);
        element.standard =
            self.bindings.iter().rev().take(512).find(is_own).is_none_or(|binding| binding.standard);
        whole.clone_into(&mut element.origin.0);
        element.origin.1 = self.changes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attribute_is_found_by_its_whole_name_however_it_is_written() {
        let id_in = |attributes: &str| {
            let mut element = Element::default();
            Namespaces::default().enter(b"a", attributes.as_bytes(), 0, &mut element);
            element.attribute("id").map(String::from)
        };
        let alike = [r#" id="é=""#, r#" gml:id="é=""#, "\tid = 'é='", r#" b="" id="é=""#, r#" id="&#233;=""#];
        assert_eq!(alike.map(id_in), alike.map(|_| Some("é=".to_owned())));
        assert_eq!([r#" grid="1""#, r#" b="id""#, r#" id=""#, ""].map(id_in), [None, None, None, None]);
    }
}
