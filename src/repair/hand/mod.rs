//! Editing by hand, with the tools of repair. Nothing here is validated: the user has the last word.

mod faces;
mod vertices;
mod volumes;

use super::gauge::Gauge;
use super::soup::Soup;
use super::{Job, RepairOptions};
use crate::base::error::{Error, Result};
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::base::progress::Progress;
use crate::base::text::counted;
use crate::city::body::{Body, Semantic};
use crate::city::choice::Used;
use crate::city::patch::{Address, Patch};
use crate::model::Model;
use glam::DVec3;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    DeleteFaces(Vec<FaceId>),
    TurnFaces(Vec<FaceId>),
    Triangulate(Vec<FaceId>),
    /// The holes that these faces border on.
    FillHoles(Vec<FaceId>),
    /// One face alone takes in all that is in its plane and hangs together with it.
    MergeFaces(Vec<FaceId>),
    SetSemantic(Vec<FaceId>, Option<&'static str>),
    /// The vertex at which the dart starts, by so many metres.
    MoveVertex(Dart, DVec3),
    /// Onto the nearest other vertex of its geometry.
    WeldVertex(Dart),
    /// With their descendants.
    DeleteObjects(Vec<ObjectId>),
    SewNeighbours(Vec<ObjectId>),
    MergeVolumes([VolumeId; 2]),
}

/// A geometry with some of its polygons chosen.
struct Chosen {
    body: Body,
    /// For each shell and each of its polygons.
    is_chosen: Vec<Vec<bool>>,
}

impl Edit {
    /// For the history.
    pub fn title(&self) -> String {
        let with = |verb: &str, faces: &[FaceId]| format!("{verb} {}", counted(faces.len(), "face"));
        match self {
            Self::DeleteFaces(faces) => with("Delete", faces),
            Self::TurnFaces(faces) => with("Turn", faces),
            Self::Triangulate(faces) => with("Triangulate", faces),
            Self::FillHoles(_) => "Fill a hole".into(),
            Self::MergeFaces(_) => "Merge coplanar faces".into(),
            Self::SetSemantic(faces, Some(name)) => format!("{} {name}", with("Make", faces)),
            Self::SetSemantic(faces, None) => with("Clear the type of", faces),
            Self::MoveVertex(..) => "Move a vertex".into(),
            Self::WeldVertex(_) => "Weld a vertex".into(),
            Self::DeleteObjects(objects) => format!("Delete {}", counted(objects.len(), "object")),
            Self::SewNeighbours(_) => "Sew neighbours".into(),
            Self::MergeVolumes(_) => "Merge two volumes".into(),
        }
    }

    /// Fails, saying why, if there is nothing to do.
    pub fn patches(&self, model: &Model, progress: &Progress) -> Result<Vec<Patch>> {
        let options = RepairOptions { share_walls: true, ..RepairOptions::default() };
        let job = Job::of_model(model, &options);
        let gauge = Gauge::new(&model.city, job.grid, options.tolerance);
        let in_shells =
            |faces: &[FaceId], change: &dyn Fn(&mut Soup, &[bool])| change_shells(model, faces, change);
        let (patches, otherwise) = match self {
            Self::DeleteFaces(faces) => {
                (in_shells(faces, &faces::each(|face| face.rings.clear())), "No face is selected.")
            }
            Self::TurnFaces(faces) => {
                (in_shells(faces, &faces::each(|face| face.turn())), "No face is selected.")
            }
            Self::SetSemantic(faces, name) => {
                let semantic = name.map_or(Semantic::Cleared, Semantic::Named);
                (
                    in_shells(faces, &faces::each(|face| face.semantic = semantic)),
                    "The faces have that type already.",
                )
            }
            Self::Triangulate(faces) => (
                in_shells(faces, &faces::triangulate),
                "The faces are triangles already, or cross themselves.",
            ),
            Self::FillHoles(faces) => (
                in_shells(faces, &|soup, chosen| faces::fill_beside(soup, chosen, &gauge)),
                "No hole borders on the selection.",
            ),
            Self::MergeFaces(faces) => (
                in_shells(faces, &|soup, chosen| faces::merge_coplanar(soup, chosen, &gauge)),
                "No faces there share an edge and a plane.",
            ),
            Self::MoveVertex(dart, by) => (
                vertices::moved(model, *dart, |from| gauge.grid.snap(from + *by)),
                "That is less than the file's coordinates can hold.",
            ),
            Self::WeldVertex(dart) => (vertices::welded(model, *dart), "The geometry has no other vertex."),
            Self::DeleteObjects(objects) => (
                Vec::from_iter(objects.iter().map(|&object| Patch::Object { object, is_present: false })),
                "No object is selected.",
            ),
            Self::SewNeighbours(objects) => {
                let mut chosen = vec![false; job.chosen.len()];
                objects.iter().for_each(|object| chosen[object] = true);
                let outcomes = Job { chosen: &chosen, ..job }.run(progress)?;
                (
                    outcomes.into_iter().flat_map(|outcome| outcome.patches).collect(),
                    "They have no contact that is still to be sewn, or cannot be made valid.",
                )
            }
            Self::MergeVolumes(pair) => (
                volumes::merged(model, *pair).map_err(Error::request)?,
                "They share no face; sew them first.",
            ),
        };
        if patches.is_empty() { Err(Error::request(otherwise)) } else { Ok(patches) }
    }
}

/// The geometries of some faces, with the polygons of those chosen.
fn chosen_polygons(model: &Model, faces: impl IntoIterator<Item = FaceId>) -> BTreeMap<Address, Chosen> {
    let (city, mut all) = (&*model.city, BTreeMap::new());
    for face in faces.into_iter().map(|face| model.complex.face(face)) {
        let used = Used { object: face.object, geometry: face.geometry };
        let site = crate::finding::Site::polygon(city, used, face.polygon as usize);
        let Some(shell) = site.shell.map(|shell| shell as usize) else { continue };
        let chosen = all.entry(city.address_of(used)).or_insert_with(|| {
            let body = city.body(used).into_owned();
            Chosen {
                is_chosen: body.shells.iter().map(|shell| vec![false; shell.polygons.len()]).collect(),
                body,
            }
        });
        let first = city.polygons_of_shell(city.geometry(used).shells.range().start + shell).start;
        chosen.is_chosen[shell][face.polygon as usize - first] = true;
    }
    all
}

/// Changes each shell that has any of the faces. Gives a patch for each geometry that then differs.
fn change_shells(model: &Model, faces: &[FaceId], change: &dyn Fn(&mut Soup, &[bool])) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (address, Chosen { mut body, is_chosen }) in chosen_polygons(model, faces.iter().copied()) {
        let (mut all, mut has_changed) = (Soup::default(), false);
        for (shell, is_chosen) in body.shells.iter_mut().zip(is_chosen) {
            let before = Soup::gathered(&shell.polygons, |corner| (body.points[corner], 0.0));
            let mut after = before.clone();
            if is_chosen.contains(&true) {
                change(&mut after, &is_chosen);
            }
            has_changed |= (&after.points, &after.faces) != (&before.points, &before.faces);
            shell.polygons = all.adopt(&after);
        }
        body.points = all.points;
        if body.polygons().any(|face| model.city.semantic_type(face).is_some()) {
            super::item::name_new_faces(&mut body);
        }
        patches.extend(has_changed.then(|| Patch::set(address, body)));
    }
    patches
}

#[cfg(test)]
mod tests;
