//! Giving the space that several solids take up to one of them.

use crate::city::body::Polygon;
use crate::geometry::bounds::Bounds;
use crate::repair::net::Net;
use crate::repair::outline::print_of;
use crate::repair::sheet::Sheet;
use rustc_hash::FxHashMap;

/// A face, and the shells that have it: each with its own copy, and whether that faces the same way.
type Copies<'a> = Vec<(usize, &'a Polygon, bool)>;

/// The faces of what is left of each shell of a refined net. Where shells overlap, the earliest keeps the space.
pub(in crate::repair) fn subtract(net: &Net) -> Vec<Vec<Polygon>> {
    let (mut distinct, mut positions) = (Vec::<Copies>::new(), FxHashMap::default());
    for (shell, face) in
        net.shells.iter().enumerate().flat_map(|(shell, faces)| faces.iter().map(move |face| (shell, face)))
    {
        let (edges, is_forward) = print_of(face);
        let (position, first_way) = *positions.entry(edges).or_insert((distinct.len(), is_forward));
        distinct.resize_with(distinct.len().max(position + 1), Vec::new);
        distinct[position].push((shell, face, is_forward == first_way));
    }
    let bounds = Vec::from_iter(net.shells.iter().map(|faces| {
        Bounds::of(faces.iter().flat_map(Polygon::corners).map(|corner| net.pool.points[corner]))
    }));

    let mut kept = vec![Vec::new(); net.shells.len()];
    for copies in distinct {
        let face = copies[0].1;
        let has_copy = |shell: usize| copies.iter().any(|copy| copy.0 == shell);
        let point = std::cell::LazyCell::new(|| {
            Sheet::new(&net.pool.points, face)
                .map_or(net.pool.points[face.rings[0][0]], |sheet| sheet.inner_point())
        });
        let own_bounds = face.bounds(&net.pool.points);
        let holds_face = |&shell: &usize| {
            !has_copy(shell)
                && bounds[shell].meets(&own_bounds)
                && bounds[shell].holds(*point)
                && net.pool.encloses(&net.shells[shell], *point)
        };
        let around = (0..net.shells.len()).find(holds_face);
        // A shell whose copy faces the same way lies behind the face, and any other in front of it.
        let [behind, in_front] = [true, false].map(|is_same| {
            copies.iter().filter(|copy| copy.2 == is_same).map(|copy| copy.0).chain(around).min()
        });
        for (owner, is_same) in [(behind, true), (in_front, false)].into_iter().filter(|_| behind != in_front)
        {
            let Some(owner) = owner else { continue };
            let own_copy = copies.iter().find(|copy| (copy.0, copy.2) == (owner, is_same));
            kept[owner].push(own_copy.map(|copy| copy.1.clone()).unwrap_or_else(|| {
                let mut new = Polygon::new(face.rings.clone());
                if !is_same {
                    new.turn();
                }
                new
            }));
        }
    }
    kept
}
