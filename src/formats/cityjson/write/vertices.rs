//! The list of vertices: which of the file's stay, and which are added.

use super::Writer;
use super::numbering::compacted;
use super::splice::{lead, push_list, push_text};
use crate::base::groups::{first_equal, mix};
use crate::base::ids::NONE;
use crate::city::patch::Content;
use crate::formats::json::items_of;
use crate::formats::output::{Out, push_array, write_items};
use crate::geometry::frame::east_first;
use glam::DVec3;
use rayon::prelude::*;
use std::io;

pub(super) struct VertexList {
    /// For each vertex of a kept document, whether it stays.
    own: Vec<bool>,
    /// The points that follow those.
    added: Vec<u32>,
}

impl VertexList {
    pub fn keeps_all(&self) -> bool {
        self.own.iter().all(|&stays| stays)
    }
}

impl Writer<'_> {
    /// A new file has east first, unless its templates are laid out along projected axes.
    pub(super) fn swaps_axes(&self) -> bool {
        let has_templates =
            || self.city.files().iter().any(|file| !file.member("geometry-templates").is_empty());
        let frame = self.city.frame().filter(|frame| self.kept.is_none() && frame.is_north_first);
        frame.is_some_and(|frame| frame.is_in_degrees() || !has_templates())
    }

    pub(super) fn ordered(&self, point: DVec3) -> DVec3 {
        east_first(point, self.swaps_axes())
    }

    /// The numbers that are written for a point of the city.
    pub(super) fn stored(&self, point: u32) -> DVec3 {
        self.ordered(self.grid.rounded_from_real(self.city.file_points()[point as usize]))
    }

    pub(super) fn push_vertex(&self, text: &mut Vec<u8>, point: u32) {
        let numbers = self.stored(point).to_array();
        match self.grid.transform {
            Some(_) => push_array(text, numbers.map(|whole| whole as i64)),
            None => push_list(text, numbers, push_text),
        }
    }

    /// The list, and the position in it of each point of the city. `used` tells which points are referred to.
    pub(super) fn vertex_list(&self, mut used: Vec<bool>) -> (VertexList, Vec<u32>) {
        let own_count = self.kept.map_or(0, |_| self.city.scopes()[0].points.end);
        let others: Vec<u32> = (own_count..used.len() as u32).filter(|&point| used[point as usize]).collect();

        // Another point is written only if no earlier one has the same numbers.
        let candidates: Vec<u32> =
            (0..own_count).filter(|_| !others.is_empty()).chain(others.iter().copied()).collect();
        let hash = |&point: &u32| {
            self.stored(point).to_array().iter().fold(0, |hash, number| mix(hash ^ number.to_bits()))
        };
        let hashes: Vec<u64> = candidates.par_iter().map(hash).collect();
        let first = first_equal(&hashes, |a, b| self.stored(candidates[a]) == self.stored(candidates[b]));
        let twins = first[candidates.len() - others.len()..].iter().map(|&twin| candidates[twin as usize]);
        let twins: Vec<(u32, u32)> = others.iter().copied().zip(twins).collect();
        twins.iter().for_each(|&(_, twin)| used[twin as usize] = true);

        let own = self.staying_vertices(&used[..own_count as usize]);
        let mut positions = compacted(own.iter().copied());
        positions.resize(used.len(), NONE);
        let (first_added, mut added) = (own.iter().filter(|&&stays| stays).count(), Vec::new());
        for (point, twin) in twins {
            if point == twin {
                positions[point as usize] = (first_added + added.len()) as u32;
                added.push(point);
            } else {
                positions[point as usize] = positions[twin as usize];
            }
        }
        (VertexList { own, added }, positions)
    }

    /// A vertex goes only if a patch took its last use away.
    fn staying_vertices(&self, used: &[bool]) -> Vec<bool> {
        let (read, edits) = (self.city.as_read(), self.city.edits());
        let mut stays = vec![true; used.len()];
        let touched = read.object_ids().filter(|&object| edits.touches(object));
        for geometry in touched.flat_map(|object| read.all_of(object)) {
            if edits.has_removed(geometry.object)
                || *edits.content(read.address_of(geometry)) != Content::AsRead
            {
                let corners =
                    read.polygons_of(read.geometry(geometry)).flat_map(|polygon| read.corners_of(polygon));
                for corner in corners.map(|&corner| corner as usize).filter(|&corner| corner < used.len()) {
                    stays[corner] = used[corner];
                }
            }
        }
        stays
    }

    pub(super) fn write_vertices(&self, out: Out, list: &VertexList) -> io::Result<()> {
        let (text, member) =
            (self.city.text(), self.kept.map(|file| file.member("vertices")).unwrap_or_default());
        let whole = if member.is_empty() { "[]" } else { self.city.json(member) };
        let (entries, end) = whole.split_at(whole[..whole.len() - 1].trim_end().len());
        if list.keeps_all() {
            out.write_all(entries.as_bytes())?;
        } else {
            let items = items_of(text, member);
            let staying: Vec<usize> = (0..items.len()).filter(|&vertex| list.own[vertex]).collect();
            out.write_all(b"[")?;
            write_items(out, staying.len(), b",", |position, out| {
                let vertex = staying[position];
                let after = vertex.checked_sub(1).map_or(member.start + 1, |before| items[before].end);
                out.extend_from_slice(lead(text, after, items[vertex].end));
            })?;
        }
        if list.own.contains(&true) && !list.added.is_empty() {
            out.write_all(b",")?;
        }
        write_items(out, list.added.len(), b",", |position, out| {
            self.push_vertex(out, list.added[position])
        })?;
        out.write_all(end.as_bytes())
    }
}
