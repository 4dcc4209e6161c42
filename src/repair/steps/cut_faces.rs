//! Replacing each unsound face by sound ones that cover the same surface.

use super::merge::merge;
use crate::city::body::{PointId, Polygon};
use crate::finding::Code;
use crate::repair::gauge::Gauge;
use crate::repair::net::{Net, Scope};
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use glam::DVec3;

/// A ring that has no plane to be triangulated in may have this many corners; the work is quadratic.
const MOST_TWISTED: usize = 2000;

/// Whether any face was unsound. Edges may have got new points, which their other faces still lack.
pub(in crate::repair) fn cut_unsound(soup: &mut Soup, gauge: &Gauge) -> bool {
    let mut has_cut = false;
    for face in std::mem::take(&mut soup.faces) {
        let pieces = match gauge.flaw(&soup.points, &face) {
            None => vec![face],
            Some(_) => {
                has_cut = true;
                let pieces = sound_pieces(soup.with_faces([&face]), gauge);
                soup.adopt(&pieces)
            }
        };
        soup.faces.extend(pieces);
    }
    if has_cut {
        soup.compact();
    }
    has_cut
}

/// For a soup of one face.
fn sound_pieces(mut soup: Soup, gauge: &Gauge) -> Soup {
    // Both sides of a shared wall must be cut alike, so the face is first written in a standard way.
    let is_turned = standardise(&mut soup);
    drop_stray_holes(&mut soup);
    let is_warped = |soup: &Soup| {
        soup.faces
            .iter()
            .all(|face| matches!(gauge.flaw(&soup.points, face), Some(Code::OffPlane | Code::Folded)))
    };
    if !is_warped(&soup) || triangles(&soup.points, &soup.faces[0]).is_none() {
        untangle(&mut soup, gauge);
    }
    for face in std::mem::take(&mut soup.faces) {
        if gauge.flaw(&soup.points, &face).is_none() {
            soup.faces.push(face);
            continue;
        }
        let triangles = triangles(&soup.points, &face).unwrap_or_else(|| twisted(&soup.points, &face));
        let pieces = triangles.into_iter().map(|corners| face.with_rings(vec![corners.into()]));
        soup.faces.extend(pieces.filter(|piece| gauge.flaw(&soup.points, piece).is_none()));
    }
    merge(&mut soup, gauge, |_, _| true);
    soup.steps.add([Step::DroppedFaces, Step::CleanedRings, Step::CutFaces][soup.faces.len().min(2)]);
    if is_turned {
        soup.turn();
    }
    soup
}

/// Starts each ring at its least corner, and makes the outer one go on to the lesser neighbour. Whether that turned it.
fn standardise(soup: &mut Soup) -> bool {
    let order = |a: &PointId, b: &PointId| {
        soup.points[a].to_array().partial_cmp(&soup.points[b].to_array()).unwrap_or(std::cmp::Ordering::Equal)
    };
    let rings = &mut soup.faces[0].rings;
    for ring in rings.iter_mut() {
        let least = (0..ring.len()).min_by(|&a, &b| order(&ring[a], &ring[b]));
        ring.rotate_left(least.unwrap_or(0));
    }
    let is_turned = matches!(&rings[0][..], [_, second, .., last] if order(second, last).is_gt());
    rings.iter_mut().filter(|_| is_turned).for_each(|ring| ring[1..].reverse());
    rings[1..].sort_by(|a, b| order(&a[0], &b[0]));
    soup.compact();
    is_turned
}

/// A hole cuts out nothing if it is outside the outer ring, inside another hole, or a ring given twice.
fn drop_stray_holes(soup: &mut Soup) {
    let face = &soup.faces[0];
    let Some(sheet) = Sheet::new(&soup.points, face).filter(|_| face.rings.len() > 1) else { return };
    let covered = |hole: usize, other: usize| -> Vec<bool> {
        let own = face.rings[hole].iter().filter(|corner| !face.rings[other].contains(corner));
        own.map(|corner| sheet.ring_covers(&face.rings[other], soup.points[corner])).collect()
    };
    let is_within = |hole: usize, other: usize| match &covered(hole, other)[..] {
        [] => other < hole,
        corners => !corners.contains(&false),
    };
    let cuts = |&hole: &usize| {
        hole == 0
            || (covered(hole, 0).contains(&true)
                && !(1..face.rings.len()).any(|other| is_within(hole, other)))
    };
    soup.faces[0].rings = (0..face.rings.len()).filter(cuts).map(|ring| face.rings[ring].clone()).collect();
}

/// Gives the rings a corner wherever they touch or cross, and makes a face of each region that they enclose.
fn untangle(soup: &mut Soup, gauge: &Gauge) {
    let warp = Sheet::new(&soup.points, &soup.faces[0]).map_or(0.0, |sheet| sheet.warp);
    let reaches = gauge.reaches();
    Net::on(soup, (2.0 * warp).clamp(reaches[0], reaches[reaches.len() - 1]), Scope::All, gauge, Net::node);
    let pieces = |face: &Polygon| {
        Sheet::new(&soup.points, face).map(|sheet| sheet.pieces(&[]).unwrap_or_else(|| vec![face.clone()]))
    };
    soup.faces = soup.faces.iter().filter_map(pieces).flatten().collect();
}

/// `None` if the face crosses itself as seen against its plane.
pub(in crate::repair) fn triangles(points: &[DVec3], face: &Polygon) -> Option<Vec<[PointId; 3]>> {
    Some(Sheet::new(points, face)?.divided(&[])?.concat())
}

/// Triangles for a ring in space, by cutting off the corner with the shortest diagonal again and again.
fn twisted(points: &[DVec3], face: &Polygon) -> Vec<[PointId; 3]> {
    let (mut ring, mut triangles) = (face.rings[0].clone(), Vec::new());
    while (3..=MOST_TWISTED).contains(&ring.len()) {
        let ear = |tip: usize| [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
        let diagonal = |tip: usize| points[ear(tip)[0]].distance(points[ear(tip)[2]]);
        let tip = (0..ring.len()).min_by(|&a, &b| diagonal(a).total_cmp(&diagonal(b))).unwrap_or(0);
        triangles.push(ear(tip));
        ring.remove(tip);
    }
    triangles
}
