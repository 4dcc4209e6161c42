//! The contacts of a model: the common areas of faces of different solids that lie against each other.

use crate::base::error::Result;
use crate::base::groups::Lists;
use crate::base::ids::FaceId;
use crate::base::progress::Progress;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::facing::{Common, Faces};
use crate::geometry::meeting::Triangle;
use crate::lcc::Outline;
use crate::model::Model;
use glam::DVec3;
use rayon::prelude::*;

#[derive(Clone, Debug)]
pub(crate) struct Contact {
    pub faces: [FaceId; 2],
    pub area: f64,
    /// The furthest that the two are apart there.
    pub gap: f64,
    /// Convex polygons on the first face; see [`Detail`].
    pub pieces: Option<Box<Lists<DVec3>>>,
}

/// What is kept of each contact.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Area,
    /// Its pieces too, for drawing.
    Shape,
}

/// All contacts within `gap` metres, in an order that does not depend on the threads.
pub(crate) fn find(model: &Model, gap: f64, detail: Detail, progress: &Progress) -> Result<Vec<Contact>> {
    let (city, complex) = (&*model.city, &model.complex);
    // Open shells may be sewn across objects, so a solid is what one object has of one volume.
    let solid_of = |&face: &FaceId| (complex.face(face).object, complex.volume_of(face));
    let is_outer =
        |&face: &FaceId| complex.face_area[face] > 0.0 && !city.is_interior(complex.face(face).object);
    let mut faces: Vec<FaceId> = complex.face_ids().filter(is_outer).collect();
    faces.par_sort_by_key(solid_of);
    let solids: Vec<&[FaceId]> = faces.chunk_by(|a, b| solid_of(a) == solid_of(b)).collect();
    let boxed =
        |own: &&[FaceId]| Faces::new(own.iter().map(|&face| complex.bounds_of(city, [face])).collect());
    let places: Vec<Faces> = solids.par_iter().map(boxed).collect();
    let index = BoxIndex::new(&places.iter().map(|own| own.bounds).collect::<Vec<Bounds>>());
    let layer = |solid: usize| {
        let geometry = city.geometries().get(complex.face(solids[solid][0]).geometry as usize);
        geometry.map(|geometry| model.choice.layer(geometry))
    };

    progress.stage("Finding contacts", solids.len())?;
    let with_later_solids = |outline: &mut Outline, first: usize| {
        let (mut near, mut contacts) = (Vec::new(), Vec::new());
        index.meeting(&places[first].bounds.grown(gap), |second| {
            near.extend((second > first).then_some(second))
        });
        near.sort_unstable();
        for second in near.into_iter().filter(|&second| layer(second) == layer(first)) {
            let face = |which: usize, position: usize| solids[[first, second][which]][position];
            for pair in places[first]
                .opposed(&places[second], gap, |which, position| complex.normal(city, face(which, position)))
            {
                let faces = [0, 1].map(|which| face(which, pair[which]));
                let [own, other] = faces.map(|face| -> Vec<Triangle> {
                    outline.triangulate(complex, city, face);
                    outline.triangulator.corners().collect()
                });
                let Some(common) = Common::of(&own, &other, gap) else { continue };
                let pieces = (detail == Detail::Shape).then(|| Box::new(common.pieces));
                contacts.push(Contact { faces, area: common.area, gap: common.gap, pieces });
            }
        }
        progress.advance(1).map(|()| contacts)
    };
    let found: Vec<Vec<Contact>> = (0..solids.len())
        .into_par_iter()
        .map_init(Outline::default, with_later_solids)
        .collect::<Result<_>>()?;
    Ok(found.into_iter().flatten().collect())
}
