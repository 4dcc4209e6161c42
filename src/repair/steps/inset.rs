//! Keeping a badly warped roof near its plane.
//!
//! A diagonal through a warped face lies as far from the plane as its corners do, all along. Here the
//! middle stays in the plane, and only a rim leads out to the corners.

use crate::base::groups::around;
use crate::city::body::{PointId, Polygon, Semantic};
use crate::geometry::slope::Slope;
use crate::repair::gauge::Gauge;
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::step::Step;

/// A face whose heights are further from its plane, in metres, is badly warped.
const BADLY: f64 = 0.08;

/// The rim takes this share of the way to the centre; at 1, the middle is a point. Whether any face got one.
pub(in crate::repair) fn inset(soup: &mut Soup, rim: f64, gauge: &Gauge) -> bool {
    let count = soup.faces.len();
    for face in std::mem::take(&mut soup.faces) {
        let pieces = with_rim(soup, &face, rim, gauge).unwrap_or_else(|| vec![face]);
        soup.faces.extend(pieces);
    }
    soup.steps.add_if(soup.faces.len() > count, Step::CutFaces);
    soup.faces.len() > count
}

fn with_rim(soup: &mut Soup, face: &Polygon, rim: f64, gauge: &Gauge) -> Option<Vec<Polygon>> {
    let sheet = Sheet::new(&soup.points, face)
        .filter(|sheet| face.rings.len() == 1 && sheet.is_lying() && sheet.height_error() > BADLY)?;
    let (ring, centre) = (&face.rings[0], sheet.plane.origin.truncate());
    let is_seen_from_centre = |[from, to]: [glam::DVec3; 2]| {
        (from.truncate() - centre).perp_dot(to.truncate() - centre) * sheet.plane.normal.z > 0.0
    };
    sheet.edges().all(is_seen_from_centre).then_some(())?;
    let places = ring.iter().map(|corner| soup.points[corner].truncate().lerp(centre, rim));
    let inner = Vec::from_iter(places.map(|place| gauge.grid.snap(place.extend(sheet.height_at(place)))));
    let inner: Vec<PointId> = inner.into_iter().map(|at| soup.add_point(at)).collect();
    let strips = around(ring).zip(around(&inner)).flat_map(|((a, b), (d, c))| [vec![a, b, c], vec![a, c, d]]);
    let mut pieces = Vec::from_iter(strips.chain([inner.clone()]).map(|ring| face.with_rings(vec![ring])));
    // A narrow rim stands upright, like a fascia, and is then no roof.
    for piece in pieces.iter_mut().filter(|piece| {
        gauge.city.semantic_type(piece).is_some() && Slope::of(soup.normal(piece)) == Slope::Wall
    }) {
        piece.semantic = Semantic::Named(Slope::Wall.semantic_type());
    }
    Some(pieces)
}
