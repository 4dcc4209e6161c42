//! Whether a result is still the same building.

use super::gauge::Gauge;
use super::lump::Lump;
use super::sheet::Sheet;
use super::soup::Soup;
use crate::city::body::Polygon;
use crate::geometry::bounds::Bounds;
use crate::geometry::slope::Slope;
use glam::DVec2;

/// Heights are compared on a grid of this many places each way.
const PLACES: usize = 32;
/// In metres.
const SAME_HEIGHT: f64 = 0.1;
/// The share of the covered places at which the height may differ.
const STRAY_PLACES: f64 = 0.014;

/// Worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// It is thrown away.
    Other,
    /// Walls stand loose beside the solid.
    Partial,
    /// Nothing that could be seen is lost, but a roof or floor is new, or much that was hidden has gone.
    Completed,
    Same,
}

/// The lowest and the highest surface over each place, and by how much warped faces leave them in doubt.
fn envelope(soups: &[&Soup], bounds: Bounds) -> Vec<Option<[f64; 3]>> {
    // No place lies on a round coordinate, where edges would.
    const OFFSET: f64 = 0.4371;
    let (origin, cell) = (bounds.min.truncate(), bounds.size().truncate() / PLACES as f64);
    let mut heights = vec![None; PLACES * PLACES];
    for sheet in soups
        .iter()
        .flat_map(|soup| soup.faces.iter().filter_map(|face| Sheet::new(&soup.points, face)))
        .filter(Sheet::is_lying)
    {
        let [first, last] = [sheet.bounds.min, sheet.bounds.max].map(|corner| {
            ((corner.truncate() - origin) / cell).as_usizevec2().min(glam::USizeVec2::splat(PLACES - 1))
        });
        for (column, row) in
            (first.x..=last.x).flat_map(|column| (first.y..=last.y).map(move |row| (column, row)))
        {
            let place = origin + (DVec2::new(column as f64, row as f64) + OFFSET) * cell;
            if sheet.covers_in_plan(place) {
                let height = sheet.height_at(place);
                let [low, high, doubt] = heights[row * PLACES + column].get_or_insert([height, height, 0.0]);
                (*low, *high, *doubt) =
                    (height.min(*low), height.max(*high), sheet.height_error().max(*doubt));
            }
        }
    }
    heights
}

fn area_where(soups: &[&Soup], test: impl Fn(&Soup, &Polygon) -> bool) -> f64 {
    soups
        .iter()
        .map(|soup| {
            soup.faces.iter().filter(|face| test(soup, face)).map(|face| soup.area_of(face)).sum::<f64>()
        })
        .sum()
}

/// `Same` if top and bottom are where they were, and `Completed` if they have only moved outwards or within a face's warp.
pub(super) fn of_outlines(before: &[&Soup], after: &[&Soup]) -> Likeness {
    let bounds = before.iter().chain(after).fold(Bounds::EMPTY, |all, soup| all.union(soup.bounds()));
    let (old, new) = (envelope(before, bounds), envelope(after, bounds));
    let has_roof_or_floor = old.iter().any(Option::is_some);
    let (mut covered, mut grown, mut lost) = (0.0, 0.0, 0.0);
    for pair in old.into_iter().zip(new).filter(|pair| *pair != (None, None)) {
        covered += 1.0;
        match pair {
            (Some(old), Some(new)) if (0..2).all(|side| (old[side] - new[side]).abs() <= SAME_HEIGHT) => {}
            (Some([low, high, doubt]), Some(new))
                if (new[0] - low).max(high - new[1]) <= SAME_HEIGHT + doubt =>
            {
                grown += 1.0
            }
            (None, _) if !has_roof_or_floor => grown += 1.0,
            _ => lost += 1.0,
        }
    }
    match STRAY_PLACES * covered {
        allowed if lost > allowed => Likeness::Other,
        allowed if lost + grown > allowed => Likeness::Completed,
        _ => Likeness::Same,
    }
}

pub(super) fn of(before: &Soup, result: &[Lump], gauge: &Gauge) -> Likeness {
    let after: Vec<&Soup> = result.iter().flat_map(Lump::shells).collect();
    let has_solid = result.iter().any(Lump::is_solid);
    let loose: Vec<&Soup> =
        result.iter().filter(|lump| has_solid && !lump.is_solid()).flat_map(Lump::shells).collect();
    let (old_area, new_area) = (before.area(), area_where(&after, |_, _| true));
    let loose_walls = area_where(&loose, |soup, face| Slope::of(soup.normal(face)) == Slope::Wall);
    let is_roof = |soup: &Soup, face: &Polygon| match face.origin {
        Some(_) => gauge.city.semantic_type(face) == Some(Slope::Roof.semantic_type()),
        None => Slope::of(soup.normal(face)) == Slope::Roof,
    };
    let (old_roof, new_roof) = (area_where(&[before], is_roof), area_where(&after, is_roof));
    let faces: usize = after.iter().map(|soup| soup.faces.len()).sum();

    let invents_most = area_where(&after, |_, face| face.origin.is_none()) > 3.0 * old_area;
    let by_areas = if invents_most
        || (has_solid && new_area < 0.4 * old_area)
        || area_where(&loose, |_, _| true) > 0.4 * new_area
    {
        return Likeness::Other;
    } else if loose_walls > 0.02 * new_area {
        Likeness::Partial
    } else if new_area < 0.9 * old_area
        || (new_roof - old_roof).abs() > 0.03 * old_roof + 0.1
        || faces > 3 * before.faces.len() + 20
    {
        Likeness::Completed
    } else {
        Likeness::Same
    };
    by_areas.min(of_outlines(&[before], &after))
}
