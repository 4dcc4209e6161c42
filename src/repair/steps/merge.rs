//! Joining neighbouring faces wherever the result is a sound polygon.

use crate::base::groups::Partition;
use crate::city::body::Polygon;
use crate::repair::fins::Fins;
use crate::repair::gauge::Gauge;
use crate::repair::outline::rings_around;
use crate::repair::soup::Soup;

/// Faces that bend more than this against each other, in radians, are not tried.
const MOST_BEND: f64 = 0.35;
/// Each try validates the whole of a face, so this many corners in all bound the work.
const MOST_CORNERS: usize = 300_000;

/// Whether both are pieces of one polygon, or both are new and of one type.
pub(in crate::repair) fn are_kin(a: &Polygon, b: &Polygon) -> bool {
    (a.origin, a.semantic) == (b.origin, b.semantic)
}

/// The flattest edges go first. A joined face has the place and the looks of its first part.
pub(in crate::repair) fn merge(
    soup: &mut Soup,
    gauge: &Gauge,
    may_join: impl Fn(&Polygon, &Polygon) -> bool,
) {
    let mut joints: Vec<(f64, [usize; 2])> = Vec::new();
    for on_edge in Fins::of(soup).by_edge() {
        if let [a, b] = on_edge
            && a.is_forward != b.is_forward
            && may_join(&soup.faces[a.face], &soup.faces[b.face])
        {
            let bend = soup.normal(&soup.faces[a.face]).distance(soup.normal(&soup.faces[b.face]));
            joints.extend((bend < MOST_BEND).then_some((bend, [a.face.min(b.face), a.face.max(b.face)])));
        }
    }
    joints.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let (mut joined, mut work) = (Partition::new(soup.faces.len()), 0);
    for (_, pair) in joints {
        let [first, second] = pair.map(|face| joined.root(face as u32));
        if first == second || work > MOST_CORNERS {
            continue;
        }
        let [kept, gone] = [first.min(second), first.max(second)].map(|face| face as usize);
        let edges = soup.faces[kept].edges().chain(soup.faces[gone].edges());
        let union = soup.faces[kept].with_rings(rings_around(&soup.points, edges));
        work += union.corners().count();
        if gauge.flaw(&soup.points, &union).is_none() {
            joined.join(first, second);
            soup.faces[kept] = union;
            soup.faces[gone].rings.clear();
        }
    }
    soup.faces.retain(|face| !face.rings.is_empty());
}
