//! Rebuilding a shell from the arrangement of its own faces: they are cut where they meet, and those are
//! kept that part the outside from some enclosed space.

use super::doubles::drop_copies;
use crate::base::groups::{Partition, around};
use crate::city::body::Polygon;
use crate::repair::fins::{Fin, Fins};
use crate::repair::gauge::Gauge;
use crate::repair::net::{Net, Scope};
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::step::Step;

/// Leaves the outer faces in the soup, facing out, and returns those that have the outside on both sides.
pub(in crate::repair) fn arrange(soup: &mut Soup, reach: f64, gauge: &Gauge) -> Soup {
    Net::on(soup, reach, Scope::All, gauge, |net| net.refine(true));
    drop_copies(soup);
    soup.steps.add(Step::Arranged);

    // The front of face `f` is side `2 f` and its back `2 f + 1`. Sides that look at each other bound one cell.
    let count = soup.faces.len();
    let (mut cells, mut clumps) = (Partition::new(2 * count), Partition::new(count));
    for (before, fin) in Fins::of(soup).by_edge().flat_map(around::<Fin>) {
        cells.join(
            2 * before.face as u32 + u32::from(!before.is_forward),
            2 * fin.face as u32 + u32::from(fin.is_forward),
        );
        clumps.join(before.face as u32, fin.face as u32);
    }
    let (cells, clumps) = (cells.into_labels(), clumps.into_labels());
    let (cells, mut volume) = (cells.as_chunks::<2>().0, vec![0.0; 2 * count]);
    for (face, &[front, back]) in soup.faces.iter().zip(cells) {
        volume[front as usize] -= soup.cone(face);
        volume[back as usize] += soup.cone(face);
    }
    // The outside of a clump of faces is the cell whose volume is the negative of all others together.
    let mut outside: Vec<Option<u32>> = vec![None; count];
    for (&clump, &cell) in
        clumps.iter().zip(cells).flat_map(|(clump, own)| own.iter().map(move |cell| (clump, cell)))
    {
        let least = outside[clump as usize].get_or_insert(cell);
        if volume[cell as usize] < volume[*least as usize] {
            *least = cell;
        }
    }

    let mut parts: Vec<(Vec<Polygon>, Vec<Polygon>)> =
        vec![Default::default(); outside.iter().flatten().count()];
    for ((mut face, own), &clump) in std::mem::take(&mut soup.faces).into_iter().zip(cells).zip(&clumps) {
        let (hull, loose) = &mut parts[clump as usize];
        match own.map(|cell| Some(cell) == outside[clump as usize]) {
            [true, true] => loose.push(face),
            [true, false] => hull.push(face),
            [false, true] => {
                face.turn();
                hull.push(face);
            }
            [false, false] => {}
        }
    }
    let visible = Vec::from_iter((0..parts.len()).filter(|&clump| !is_buried(soup, &parts, clump)));
    let loose = soup.with_faces(visible.iter().flat_map(|&clump| &parts[clump].1));
    *soup = soup.with_faces(visible.iter().flat_map(|&clump| &parts[clump].0));
    loose
}

/// Whether a clump lies inside another, which it does not touch.
fn is_buried(soup: &Soup, parts: &[(Vec<Polygon>, Vec<Polygon>)], clump: usize) -> bool {
    let mut own = parts[clump].0.iter().chain(&parts[clump].1).filter(|_| parts.len() > 1);
    own.find_map(|face| Sheet::new(&soup.points, face)).is_some_and(|sheet| {
        let point = sheet.inner_point();
        parts.iter().enumerate().any(|(other, (hull, _))| other != clump && soup.encloses(hull, point))
    })
}
