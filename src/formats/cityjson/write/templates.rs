//! The templates of all files, as one list in a new file.

use super::geometry::Source;
use super::numbering::Numbering;
use super::splice::{Change, push_list, splice_into};
use super::{Selection, Writer};
use crate::city::Span;
use crate::formats::json::{find, items_of, members_of};
use glam::{DMat3, DMat4, DVec3};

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
    /// The matrix of an instance that has moved. It also makes up for the rounding of the reference point.
    pub(super) fn turned_matrix(&self, matrix: Span, turn: DMat3, anchor: Option<u32>) -> Change<'static> {
        let Ok(rows) = serde_json::from_value::<[f64; 16]>(self.city.value(matrix)) else {
            return Change::to(self.city.json(matrix));
        };
        let shift = anchor.map_or(DVec3::ZERO, |anchor| {
            let (exact, rounded) = (self.city.point(anchor), self.grid.snap(self.city.point(anchor)));
            match self.city.frame().filter(|frame| !frame.is_in_degrees()) {
                Some(frame) => frame.file_from_metres(exact) - frame.file_from_metres(rounded),
                None => exact - rounded,
            }
        });
        let mut matrix = DMat4::from_cols_array(&rows).transpose();
        // A last row of zeros stands for the usual one.
        if matrix.row(3) == glam::DVec4::ZERO {
            matrix.w_axis.w = 1.0;
        }
        let turned = DMat4::from_mat3_translation(turn, shift) * matrix;
        Change::to(serde_json::json!(turned.transpose().to_cols_array()))
    }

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
