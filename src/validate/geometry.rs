//! Judging one body as what it declares itself to be. A stage that fails ends the later ones.

use super::defect::{Defect, Part};
use super::mesh::Mesh;
use super::points::Points;
use super::polygon::{self, Scratch, Verdict};
use super::rules::Rules;
use super::shell;
use super::solid::{self, Solid};
use crate::city::GeometryKind;
use crate::city::body::Body;
use crate::finding::Code;
use std::sync::Arc;

/// The solids of a valid body, of which a surface has none; or else its defects.
pub(crate) fn judge(body: &Body, rules: &Rules) -> Result<Vec<Solid>, Vec<Defect>> {
    let meshes = triangulated(body, rules)?;
    if body.kind == GeometryKind::MultiSurface {
        return Ok(Vec::new());
    }
    let must_close = body.kind.has_solids();
    let of_shells =
        meshes.iter().zip(&body.shells).map(|(mesh, own)| shell::judge(mesh, own.polygons.len(), must_close));
    gather(of_shells)?;
    if !must_close {
        return Ok(Vec::new());
    }

    let mut meshes = meshes.into_iter();
    let solids: Vec<Solid> =
        body.solids().map(|shells| Solid::new(meshes.by_ref().take(shells.len()).collect())).collect();
    gather(solids.iter().map(solid::judge))?;
    if body.kind == GeometryKind::CompositeSolid {
        let all: Vec<&Solid> = solids.iter().collect();
        let overlaps = solid::overlap::find(&all, rules.options.overlap, Code::SolidsOverlap);
        gather([Err(overlaps.into_iter().map(|overlap| overlap.1).collect())])?;
        gather([Err(solid::apart::find(&all, rules))])?;
    }
    Ok(solids)
}

/// Fails with all the defects, if there is any.
fn gather(verdicts: impl IntoIterator<Item = Result<(), Vec<Defect>>>) -> Result<(), Vec<Defect>> {
    let defects: Vec<Defect> = verdicts.into_iter().filter_map(Result::err).flatten().collect();
    if defects.is_empty() { Ok(()) } else { Err(defects) }
}

/// A mesh for each shell, if all polygons are sound. A MultiSurface needs none.
fn triangulated(body: &Body, rules: &Rules) -> Result<Vec<Mesh>, Vec<Defect>> {
    let (points, mut scratch) = (Arc::new(Points::new(&body.points, rules.grid)), Scratch::default());
    let (mut broken, mut folded, mut meshes, mut positions) = (Vec::new(), Vec::new(), Vec::new(), 0..);
    if body.shells.is_empty() {
        broken.push(Defect::new(Code::Empty, [], Vec::new(), "The geometry has no polygons."));
    }
    for (shell, own) in (0..).zip(&body.shells) {
        if own.polygons.is_empty() {
            broken.push(Defect::new(
                Code::Empty,
                [Part { shell, polygon: None }],
                Vec::new(),
                "It has no polygons.",
            ));
        }
        let snapped = points.snapped(own, rules.options.snap);
        if rules.is_strict {
            let corners = own.polygons.iter().flat_map(|polygon| polygon.corners());
            let near = corners.filter(|corner| points.exact[corner] != points.exact[snapped[corner]]).take(1);
            broken.extend(near.map(|corner| {
                Defect::new(
                    Code::RepeatedPoint,
                    [],
                    vec![vec![points.metres[corner]]],
                    "Two points are nearly one.",
                )
            }));
        }
        let (mut triangles, mut polygons) =
            (Vec::with_capacity(3 * own.polygons.len()), Vec::with_capacity(3 * own.polygons.len()));
        for (polygon, position) in own.polygons.iter().zip(&mut positions) {
            let part = Part { shell, polygon: Some(position) };
            match polygon::judge(polygon, part, (&points, &snapped), rules, &mut scratch, &mut triangles) {
                Verdict::Sound => polygons.resize(triangles.len(), position),
                Verdict::Folded(defect) => folded.push(defect),
                Verdict::Broken(defect) => broken.push(defect),
            }
        }
        if broken.is_empty() && folded.is_empty() && body.kind != GeometryKind::MultiSurface {
            meshes.push(Mesh::new(points.clone(), triangles, polygons, shell));
        }
    }
    gather([Err(broken)])?;
    gather([Err(folded)]).map(|()| meshes)
}
