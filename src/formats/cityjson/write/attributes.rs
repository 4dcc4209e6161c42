//! Adding attributes to a file's own text, with every other byte as it was.

use super::Layout;
use super::images::Images;
use super::splice::{Change, splice};
use crate::base::ids::ObjectId;
use crate::city::City;
use crate::formats::json::{find, members_of};
use crate::formats::output::Out;
use serde_json::Value;
use std::io;
use std::path::Path;

pub(crate) type Attributes = Vec<(String, Value)>;

/// Whether the city's text can stand as a file of this layout at `target`, with its textures still found.
pub(crate) fn can_be_copied(city: &City, layout: Layout, target: &Path) -> bool {
    let format = if layout == Layout::Document { "CityJSON" } else { "CityJSONSeq" };
    let loses_images = || Images::new(city, Some(target)).have_moved() && city.text().contains("\"image\"");
    matches!(city.files(), [file] if file.format == format && !file.is_relocated)
        && city.edits().is_empty()
        && !loses_images()
}

/// An attribute that an object has already is replaced.
pub(crate) fn copy_with(out: Out, city: &City, mut added: Vec<(ObjectId, Attributes)>) -> io::Result<()> {
    added.retain(|(object, _)| city.is_present(*object));
    added.sort_by_key(|(object, _)| city.object(*object).json.start);
    let (text, mut done) = (city.text(), 0);
    for (object, attributes) in added {
        let json = city.object(object).json;
        out.write_all(
            &text.as_bytes()[std::mem::replace(&mut done, json.end as usize)..json.start as usize],
        )?;
        let members = members_of(text, json);
        let before = find(&members, "attributes");
        let changes =
            Vec::from_iter(attributes.iter().map(|(name, value)| (name.as_str(), Change::to(value))));
        let write_attributes = |out: Out| splice(out, text, before, &members_of(text, before), &changes);
        splice(out, text, json, &members, &[("attributes", Change::Stream(&write_attributes))])?;
    }
    out.write_all(&text.as_bytes()[done..])
}
