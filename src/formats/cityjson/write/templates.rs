//! The templates of all files, as one list in a new file.

use super::geometry::Source;
use super::numbering::Numbering;
use super::splice::{Change, push_list, splice_into};
use super::{Selection, Writer};
use crate::city::Span;
use crate::formats::json::{find, items_of, members_of};

/// One file's templates, and where they and their vertices start in the new lists.
#[derive(Default)]
pub(super) struct Library {
    whole: Span,
    pub templates: Vec<Span>,
    pub vertices: Vec<Span>,
    pub first_template: u32,
    pub first_vertex: u32,
}

/// A library for each file.
#[derive(Default)]
pub(super) struct Templates(pub Vec<Library>);

impl Templates {
    /// A part of a model takes a file's templates along only if it has an instance of one.
    pub fn new(selection: &Selection) -> Self {
        let city = selection.city;
        let mut is_wanted = vec![selection.objects.is_none(); city.files().len()];
        for object in
            city.object_ids().filter(|object| selection.objects.is_some_and(|chosen| chosen[object]))
        {
            let file = city.scopes()[city.object(object).scope as usize].file;
            is_wanted[file as usize] |= city.geometries_of(object).iter().any(|geometry| geometry.instanced);
        }
        let (mut first_template, mut first_vertex, mut libraries) = (0, 0, Vec::new());
        for (file, is_wanted) in city.files().iter().zip(is_wanted) {
            let whole = if is_wanted { file.member("geometry-templates") } else { Span::default() };
            let members = members_of(city.text(), whole);
            let [templates, vertices] =
                ["templates", "vertices-templates"].map(|name| items_of(city.text(), find(&members, name)));
            let counts = (templates.len() as u32, vertices.len() as u32);
            libraries.push(Library { whole, templates, vertices, first_template, first_vertex });
            first_template += counts.0;
            first_vertex += counts.1;
        }
        Self(libraries)
    }
}

impl Writer<'_> {
    /// The member `geometry-templates` of a new file.
    pub(super) fn templates_member(&self, numbering: &mut dyn Numbering) -> Change<'static> {
        let (text, libraries) = (self.city.text(), &self.templates.0);
        let Some(first) = libraries.iter().find(|library| !library.templates.is_empty()) else {
            return Change::Remove;
        };
        let templates = Change::written(|out| {
            let all = (0..)
                .zip(libraries)
                .flat_map(|(file, library)| library.templates.iter().map(move |&json| (file, json)));
            push_list(out, all, |out, (file, json)| {
                self.copy_geometry(out, json, Source::Template { file }, numbering)
            });
        });
        let vertices = Change::written(|out| {
            let all = libraries.iter().flat_map(|library| &library.vertices);
            push_list(out, all, |out, &vertex| out.extend_from_slice(self.city.json(vertex).as_bytes()));
        });
        let changes = [("templates", templates), ("vertices-templates", vertices)];
        Change::written(|out| splice_into(out, text, first.whole, &members_of(text, first.whole), &changes))
    }
}
