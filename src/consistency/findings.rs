//! A check's report as findings, in plain words.

use super::{CheckReport, Finding as Pair, NearMiss};
use crate::finding::{Evidence, Finding, Kind, Size};
use crate::geometry::bounds::Bounds;

impl CheckReport {
    /// The inconsistent pairs, the invalid polygons and the near misses.
    pub(crate) fn to_findings(&self, city: &crate::city::City) -> Vec<Finding> {
        let pairs = self.findings.iter().filter(|pair| !pair.consistent).map(|pair| of_pair(city, pair));
        pairs.chain(self.near_misses.iter().flatten().map(of_near_miss)).collect()
    }
}

fn of_pair(city: &crate::city::City, pair: &Pair) -> Finding {
    let has = |entry: &str| pair.matrix.contains(&entry);
    let length = Size::Metres(Bounds::of(pair.pieces.iter().flatten().copied()).size().length());
    let (kind, size, sentence) = match (pair.reason, pair.dimension) {
        (Some("misplaced hole"), _) => (Kind::InvalidPolygon, Size::None, "It has a misplaced hole.".into()),
        (Some(reason), _) => (Kind::InvalidPolygon, Size::None, format!("It is {reason}.")),
        (_, Some(2)) => {
            let area = Size::SquareMetres(pair.area.unwrap_or(0.0));
            (Kind::Overlap, area, format!("The polygons overlap by {area}."))
        }
        (_, Some(1)) if has("FF") => {
            (Kind::LineContact, length, format!("The polygons cut through each other for {length}."))
        }
        (_, Some(1)) if has("EF") => {
            (Kind::LineContact, length, format!("An edge lies on the other polygon for {length}."))
        }
        (_, Some(1)) => {
            (Kind::LineContact, length, format!("Edges with different ends run together for {length}."))
        }
        _ if has("VF") => (Kind::PointContact, Size::None, "A corner lies on the other polygon.".into()),
        _ if has("VE") => {
            (Kind::PointContact, Size::None, "A corner lies on an edge of the other polygon.".into())
        }
        _ => (Kind::PointContact, Size::None, "Two edges cross.".into()),
    };
    // Where there are lines, the points are only where triangles' diagonals cut them.
    let has_lines = pair.pieces.iter().any(|piece| piece.len() > 1);
    let shown = pair.pieces.iter().filter(|piece| piece.len() > 1 || !has_lines);
    let real = glam::DVec3::from(pair.at);
    Finding {
        at: Some(city.frame().map_or(real, |frame| frame.metres_from_file(real))),
        size,
        marks: shown.map(|piece| [&piece[..], &piece[..usize::from(piece.len() > 2)]].concat()).collect(),
        evidence: if pair.b.is_some() { Evidence::Matrix(pair.matrix.clone()) } else { Evidence::None },
        ..Finding::new(
            kind,
            [&pair.a].into_iter().chain(&pair.b).map(|polygon| polygon.site).collect(),
            sentence,
        )
    }
}

fn of_near_miss(miss: &NearMiss) -> Finding {
    let size = Size::Metres(miss.distance);
    let sentence = format!("A corner misses the nearest {} of the other polygon by {size}.", miss.near);
    let finding = Finding::new(Kind::NearMiss, vec![miss.a.site, miss.b.site], sentence);
    Finding { at: Some(miss.position), size, marks: vec![vec![miss.position]], ..finding }
}
