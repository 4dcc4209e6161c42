//! Closing each loop of open edges with planar faces.

use crate::base::groups::around;
use crate::city::body::{PointId, Polygon, Ring};
use crate::geometry::plane::Plane;
use crate::geometry::slope::Slope;
use crate::repair::gauge::Gauge;
use crate::repair::outline::{Edge, loops, unmatched};
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A loop that is not planar may have this many edges; the work grows with their cube.
const MOST_EDGES: usize = 120;
/// Normals with a lesser dot product are those of a face and one that is folded back onto it.
const FOLDED_BACK: f64 = -0.995;

pub(in crate::repair) fn fill(soup: &mut Soup, gauge: &Gauge) {
    let rims = unmatched(soup.faces.iter().flat_map(Polygon::edges).map(|(from, to)| (to, from)));
    // For each edge that a new face may have, the normal of the face on its other side.
    let mut beyond: FxHashMap<Edge, DVec3> = FxHashMap::default();
    for face in &soup.faces {
        let normal = soup.normal(face);
        beyond.extend(face.edges().map(|(from, to)| ((to, from), normal)));
    }
    let mut lids: Vec<Polygon> = Vec::new();
    for mut ring in loops(&rims) {
        while ring.len() <= MOST_EDGES && !is_planar(soup, &ring, gauge) {
            let Some((start, corners)) = best_stretch(soup, &ring, &beyond, gauge) else { break };
            ring.rotate_left(start);
            let lid = Polygon::new(vec![ring[..corners].to_vec()]);
            beyond.insert((ring[0], ring[corners - 1]), soup.normal(&lid));
            ring.drain(1..corners - 1);
            lids.push(lid);
        }
        lids.push(Polygon::new(vec![ring]));
    }
    soup.steps.add_if(!lids.is_empty(), Step::FilledHoles);
    let lids = nested(soup, lids, gauge);
    soup.faces.extend(lids);
}

fn is_planar(soup: &Soup, corners: &[PointId], gauge: &Gauge) -> bool {
    let points = Vec::from_iter(corners.iter().map(|corner| soup.points[corner]));
    Plane::fitted(&points, points.len()).is_none_or(|plane| plane.warp(&points) <= gauge.planarity() / 2.0)
}

/// The start and the number of corners of the planar stretch of a loop that makes the best face when one
/// edge closes it: no mere triangle, then a wall, then the longest, then the one with the shortest new edge.
fn best_stretch(
    soup: &Soup,
    ring: &Ring,
    beyond: &FxHashMap<Edge, DVec3>,
    gauge: &Gauge,
) -> Option<(usize, usize)> {
    let (twice, mut candidates) = (ring.repeat(2), Vec::new());
    for start in 0..ring.len() {
        let stretches = (3..ring.len()).map(|corners| &twice[start..start + corners]);
        for stretch in stretches.take_while(|stretch| is_planar(soup, stretch, gauge)) {
            let normal = soup.normal(&Polygon::new(vec![stretch.to_vec()]));
            let folds_back =
                |edge: Edge| beyond.get(&edge).is_some_and(|other| other.dot(normal) < FOLDED_BACK);
            let chord = soup.points[stretch[0]].distance(soup.points[stretch[stretch.len() - 1]]);
            let merit = (stretch.len() > 3, Slope::of(normal) == Slope::Wall, stretch.len(), -chord);
            candidates.extend((!around(stretch).any(folds_back)).then_some((merit, start, stretch)));
        }
    }
    candidates.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
    let is_sound =
        |stretch: &[PointId]| gauge.flaw(&soup.points, &Polygon::new(vec![stretch.to_vec()])).is_none();
    candidates
        .into_iter()
        .find(|candidate| is_sound(candidate.2))
        .map(|(_, start, stretch)| (start, stretch.len()))
}

/// Makes a hole of each lid that lies in a larger one and faces against it, as over a courtyard.
fn nested(soup: &Soup, mut lids: Vec<Polygon>, gauge: &Gauge) -> Vec<Polygon> {
    lids.sort_by(|a, b| soup.area_of(b).total_cmp(&soup.area_of(a)));
    let mut faces: Vec<Polygon> = Vec::new();
    for lid in lids {
        let (normal, corner) = (soup.normal(&lid), soup.points[lid.rings[0][0]]);
        let is_around = |face: &&mut Polygon| {
            let holds_lid =
                |sheet: Sheet| sheet.plane.height(corner).abs() <= gauge.planarity() && sheet.covers(corner);
            soup.normal(face).dot(normal) < FOLDED_BACK
                && Sheet::new(&soup.points, face).is_some_and(holds_lid)
        };
        match faces.iter_mut().take(MOST_EDGES).find(is_around) {
            Some(face) => face.rings.extend(lid.rings),
            None => faces.push(lid),
        }
    }
    faces
}
