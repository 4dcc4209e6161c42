//! What a face is by its slope alone.

use super::tolerance::TOLERANCE;
use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slope {
    Ground,
    Roof,
    Wall,
}

impl Slope {
    /// Of a face whose normal, of any length, points out of its solid.
    pub fn of(normal: DVec3) -> Self {
        match normal.normalize_or_zero().z {
            rise if rise.abs() <= TOLERANCE.upright.to_radians().sin() => Self::Wall,
            0.0.. => Self::Roof,
            _ => Self::Ground,
        }
    }

    pub fn semantic_type(self) -> &'static str {
        match self {
            Self::Ground => "GroundSurface",
            Self::Roof => "RoofSurface",
            Self::Wall => "WallSurface",
        }
    }

    pub fn of_semantic_type(name: &str) -> Option<Self> {
        [Self::Ground, Self::Roof, Self::Wall].into_iter().find(|slope| slope.semantic_type() == name)
    }
}
