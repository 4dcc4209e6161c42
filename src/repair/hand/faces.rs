//! The hand tools that work on some faces of one shell.

use crate::base::groups::{Partition, around};
use crate::city::body::Polygon;
use crate::repair::fins::Fins;
use crate::repair::gauge::Gauge;
use crate::repair::outline::{loops, unmatched};
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::steps::cut_faces::triangles;
use crate::repair::steps::{fill_holes, merge};
use rustc_hash::FxHashSet;

fn chosen<'a>(soup: &'a Soup, is_chosen: &'a [bool]) -> impl Iterator<Item = &'a Polygon> {
    soup.faces.iter().zip(is_chosen).filter(|entry| *entry.1).map(|entry| entry.0)
}

pub(super) fn each(change: impl Fn(&mut Polygon)) -> impl Fn(&mut Soup, &[bool]) {
    move |soup, is_chosen| {
        soup.faces.iter_mut().zip(is_chosen).filter(|entry| *entry.1).for_each(|entry| change(entry.0))
    }
}

pub(super) fn triangulate(soup: &mut Soup, is_chosen: &[bool]) {
    let pieces = |(face, &is_chosen): (&Polygon, &bool)| {
        let triangles = Some(face)
            .filter(|_| is_chosen)
            .and_then(|face| triangles(&soup.points, face))
            .filter(|all| all.len() > 1);
        triangles.map_or_else(
            || vec![face.clone()],
            |all| all.into_iter().map(|corners| face.with_rings(vec![corners.into()])).collect(),
        )
    };
    soup.faces = soup.faces.iter().zip(is_chosen).flat_map(pieces).collect();
}

pub(super) fn fill_beside(soup: &mut Soup, is_chosen: &[bool], gauge: &Gauge) {
    let own: FxHashSet<_> = chosen(soup, is_chosen).flat_map(Polygon::edges).collect();
    let rims = loops(&unmatched(soup.faces.iter().flat_map(Polygon::edges)));
    let corners: FxHashSet<_> =
        rims.into_iter().filter(|rim| around(rim).any(|edge| own.contains(&edge))).flatten().collect();
    fill_holes::fill(soup, gauge);
    let lids = soup.faces.split_off(is_chosen.len());
    soup.faces
        .extend(lids.into_iter().filter(|lid| lid.rings[0].iter().all(|corner| corners.contains(corner))));
}

pub(super) fn merge_coplanar(soup: &mut Soup, is_chosen: &[bool], gauge: &Gauge) {
    let is_chosen = match is_chosen.iter().position(|&chosen| chosen) {
        Some(only) if chosen(soup, is_chosen).count() == 1 => in_its_plane(soup, only, gauge),
        _ => is_chosen.to_vec(),
    };
    let mut part = Soup { faces: chosen(soup, &is_chosen).cloned().collect(), ..soup.clone() };
    let count = part.faces.len();
    merge::merge(&mut part, gauge, |_, _| true);
    if part.faces.len() < count {
        let mut flags = is_chosen.iter();
        soup.faces.retain(|_| flags.next() == Some(&false));
        soup.faces.extend(part.faces);
    }
}

/// The faces that hang together with one, in its plane.
fn in_its_plane(soup: &Soup, first: usize, gauge: &Gauge) -> Vec<bool> {
    let plane = Sheet::new(&soup.points, &soup.faces[first]).map(|sheet| sheet.plane);
    let is_in_plane = |face: usize| {
        plane.is_some_and(|plane| {
            soup.faces[face]
                .corners()
                .all(|corner| plane.height(soup.points[corner]).abs() <= 2.0 * gauge.planarity())
        })
    };
    let mut joined = Partition::new(soup.faces.len());
    for on_edge in Fins::of(soup).by_edge().filter(|on_edge| on_edge.iter().all(|fin| is_in_plane(fin.face)))
    {
        joined.join(on_edge[0].face as u32, on_edge[on_edge.len() - 1].face as u32);
    }
    let labels = joined.into_labels();
    labels.iter().map(|&label| label == labels[first]).collect()
}
