//! Turning faces so that neighbours agree, and closed shells face outwards.

use crate::base::groups::Partition;
use crate::repair::fins::Fins;
use crate::repair::soup::Soup;
use crate::repair::step::Step;

pub(in crate::repair) fn orient(soup: &mut Soup) {
    // Each face is there twice, as it is and turned. A set holds the ways that agree with each other.
    let (fins, count) = (Fins::of(soup), soup.faces.len());
    let (mut ways, mut has_rim) = (Partition::new(2 * count), vec![false; count]);
    for on_edge in fins.by_edge() {
        if let [a, b] = on_edge {
            let (first, second, clash) =
                (2 * a.face as u32, 2 * b.face as u32, u32::from(a.is_forward == b.is_forward));
            ways.join(first, second + clash);
            ways.join(first + 1, second + 1 - clash);
        } else {
            on_edge.iter().for_each(|fin| has_rim[fin.face] = true);
        }
    }
    let ways = ways.into_labels();
    let (mut area, mut volume, mut is_open) =
        (vec![0.0; 2 * count], vec![0.0; 2 * count], vec![false; 2 * count]);
    for ((face, &[kept, turned]), has_rim) in soup.faces.iter().zip(ways.as_chunks().0).zip(has_rim) {
        area[kept as usize] += soup.area_of(face);
        volume[kept as usize] += soup.cone(face);
        volume[turned as usize] -= soup.cone(face);
        [kept, turned].iter().for_each(|&way| is_open[way as usize] |= has_rim);
    }
    // An open patch has no outside, so as little of it is turned as can be.
    let merit = |way: u32| {
        (
            if is_open[way as usize] { area[way as usize] } else { volume[way as usize] },
            std::cmp::Reverse(way),
        )
    };
    for (face, &[kept, turned]) in soup.faces.iter_mut().zip(ways.as_chunks().0) {
        if merit(turned) > merit(kept) {
            face.turn();
            soup.steps.add(Step::TurnedFaces);
        }
    }
}
