//! The lines that point at the selection: a dart's arrow, a shared face, a finding's marks, the tape.

use super::elements::Elements;
use super::mesh::Chunk;
use super::palette::{Rgb, packed, rgb};
use super::selection::{Chosen, Selection};

/// Its edges are drawn a few pixels wide, at any distance.
pub(super) const BOLD: u32 = 1 << 28;
use crate::base::ids::Dart;
use crate::lcc::Outline;
use glam::DVec3;

const POINTER: Rgb = rgb(0x1f6fff);
pub(super) const FAULT: Rgb = rgb(0xff2d6f);
const TAPE: Rgb = rgb(0x00c2a8);

/// What is drawn beside the scene's own elements, with the style of each of its slots.
pub(crate) struct Overlay {
    pub chunk: Chunk,
    pub styles: Vec<u32>,
}

impl Overlay {
    /// Lines, which go over everything else.
    pub(super) fn new(scene: &Elements, chosen: &Chosen, tape: &[(DVec3, u32)]) -> Self {
        let (city, complex) = (scene.city(), scene.complex());
        let (mut lines, mut styles) = (Vec::new(), Vec::new());
        let mut add = |points: Vec<DVec3>, element: Option<&u32>, color: Rgb| {
            let centre = element.map_or(points[0], |&element| scene.anchor_of(element));
            lines.push((points, centre));
            styles.push(packed(color) | BOLD);
        };
        let first = chosen.elements.first();
        match chosen.selection.as_ref() {
            Some(&Selection::Dart(dart)) => add(arrow(scene, dart), first, POINTER),
            Some(&Selection::Vertex(dart)) => add(vec![complex.start(city, dart)], first, POINTER),
            // It lies inside, where its tint is not seen.
            Some(&Selection::Face(face)) if complex.other_side(face).is_some() => {
                for ring in Outline::default().trace(complex, city, face).iter() {
                    add(
                        ring.iter().chain(&ring[..1]).map(|&dart| complex.start(city, dart)).collect(),
                        first,
                        POINTER,
                    );
                }
            }
            Some(Selection::Finding(finding)) => {
                finding.marks.iter().for_each(|mark| add(mark.clone(), first, FAULT))
            }
            _ => {}
        }
        tape.iter().for_each(|(point, element)| add(vec![*point], Some(element), TAPE));
        if let [from, to] = tape {
            add(vec![from.0, to.0], Some(&from.1), TAPE);
        }
        Self { chunk: Chunk::of_lines(&lines), styles }
    }
}

/// A half arrow along the dart, set a little into its face so that β2 and β3 visibly differ from it.
fn arrow(scene: &Elements, dart: Dart) -> Vec<DVec3> {
    let (city, complex) = (scene.city(), scene.complex());
    let ([from, to], face) = (complex.edge(city, dart), complex.face_of(dart));
    let (along, length) = (to - from, from.distance(to));
    let inward = complex
        .normal(city, face)
        .cross(along)
        .try_normalize()
        .unwrap_or_else(|| along.normalize_or(DVec3::X).any_orthonormal_vector());
    let area = complex.face_area[face];
    let inset = inward * (0.07 * length).min(if area > 0.0 { 0.2 * area / length } else { length });
    let (tail, tip) = (from + along * 0.1 + inset, to - along * 0.1 + inset);
    vec![tail, tip, tip + inset - along.normalize_or_zero() * inset.length() * 2.2]
}
