//! Dropping repeated corners and spikes, and the rings and faces that have nothing else.

use crate::city::body::{Polygon, Ring};
use crate::repair::step::{Step, Steps};

pub(in crate::repair) fn clean(faces: &mut Vec<Polygon>, steps: &mut Steps) {
    faces.retain_mut(|face| {
        let corners = face.corners().count();
        face.rings.iter_mut().for_each(clean_ring);
        let is_left = face.rings.first().is_some_and(|outer| outer.len() >= 3);
        face.rings.retain(|ring| ring.len() >= 3);
        steps.add_if(!is_left, Step::DroppedFaces);
        steps.add_if(is_left && face.corners().count() < corners, Step::CleanedRings);
        is_left
    });
}

fn clean_ring(ring: &mut Ring) {
    let mut kept = 0;
    for position in 0..ring.len() {
        let corner = ring[position];
        match ring[..kept] {
            [.., last] if last == corner => {}
            [.., before, _] if before == corner => kept -= 1,
            _ => {
                ring[kept] = corner;
                kept += 1;
            }
        }
    }
    // The same again where the ring's end meets its start.
    let mut first = 0;
    loop {
        match ring[first..kept] {
            [start, .., end] if start == end => kept -= 1,
            [_, second, .., end] if second == end => first += 1,
            [start, .., before, _] if start == before => kept -= 1,
            _ => break,
        }
    }
    ring.truncate(kept);
    ring.drain(..first);
}
