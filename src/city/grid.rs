//! The places that a file can hold: whole steps of its transform.

use super::{City, Transform};
use crate::geometry::bounds::Bounds;
use crate::geometry::frame::LocalFrame;
use crate::geometry::nearest;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rayon::prelude::*;

/// Without a transform, every number is on the grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Grid {
    pub transform: Option<Transform>,
    frame: Option<LocalFrame>,
}

impl Grid {
    /// The grid that the city was read from. Of files with different transforms, the finest.
    pub fn of(city: &City) -> Self {
        let transforms: Option<Vec<Transform>> = city.files.iter().map(|file| file.transform).collect();
        let coarseness = |transform: &Transform| transform.scale.abs().element_sum();
        let finest = transforms.into_iter().flatten().min_by(|a, b| coarseness(a).total_cmp(&coarseness(b)));
        Self { transform: finest, frame: city.frame() }
    }

    /// The grid of a new file: the files' own if they agree, or else the coarsest decimal one that holds
    /// the points as read. It has `precision` decimals at least, and more only while its integers fit 32 bits.
    pub fn for_new_file(city: &City, precision: u8) -> Self {
        let first = city.files.first().and_then(|file| file.transform);
        if first.is_some() && city.files.iter().all(|file| file.transform == first) {
            return Self { transform: first, frame: city.frame() };
        }
        let points = city.as_read().file_points();
        let extent = Bounds::of(points.iter().copied());
        let translate = if extent.is_empty() { DVec3::ZERO } else { extent.min.floor() };
        let steps = |decimals: u8| 10_f64.powi(decimals.into());
        let scale = std::array::from_fn(|axis| {
            // A millionth of a degree is about a tenth of a metre.
            let in_degrees = city.frame().is_some_and(|frame| frame.is_in_degrees()) && axis < 2;
            let fewest = if in_degrees { precision + 6 } else { precision };
            let holds_all = |decimals: u8| {
                let on_grid = |point: &DVec3| is_whole((point[axis] - translate[axis]) * steps(decimals));
                points.par_iter().all(on_grid)
            };
            let is_finest = |decimals: u8| {
                !in_degrees && (extent.size()[axis] + 1.0) * steps(decimals + 1) > f64::from(i32::MAX)
            };
            let enough = (fewest..fewest + 3).find(|&decimals| is_finest(decimals) || holds_all(decimals));
            1.0 / steps(enough.unwrap_or(fewest + 3))
        });
        Self { transform: Some(Transform { scale: scale.into(), translate }), frame: city.frame() }
    }

    /// The numbers that a file holds for one of its real points. Those off the grid stay as they are.
    #[inline]
    pub fn stored_from_real(&self, real: DVec3) -> DVec3 {
        let whole = |steps: f64| if is_whole(steps) { nearest(steps) as f64 } else { steps };
        // Adding zero turns -0 into 0, so that equal points have equal bits.
        self.transform.map_or(real, |transform| transform.stored_from_real(real).map(whole)) + 0.0
    }

    /// The numbers that are written for a real point.
    #[inline]
    pub fn rounded_from_real(&self, real: DVec3) -> DVec3 {
        let whole = |steps: f64| nearest(steps) as f64;
        self.transform.map_or(real, |transform| transform.stored_from_real(real).map(whole)) + 0.0
    }

    #[inline]
    fn real_from_metres(&self, point: DVec3) -> DVec3 {
        self.frame.map_or(point, |frame| frame.file_from_metres(point))
    }

    #[inline]
    pub fn stored_from_metres(&self, point: DVec3) -> DVec3 {
        self.stored_from_real(self.real_from_metres(point))
    }

    #[inline]
    pub fn metres_from_stored(&self, stored: DVec3) -> DVec3 {
        let real = self.transform.map_or(stored, |transform| transform.real_from_stored(stored));
        self.frame.map_or(real, |frame| frame.metres_from_file(real))
    }

    /// The point in metres as it comes back from a saved file.
    #[inline]
    pub fn snap(&self, point: DVec3) -> DVec3 {
        match self.transform {
            Some(_) => self.metres_from_stored(self.rounded_from_real(self.real_from_metres(point))),
            None => point,
        }
    }

    /// The metres in one stored unit along each axis.
    pub fn unit(&self) -> DVec3 {
        let scale = self.transform.map_or(DVec3::ONE, |transform| transform.scale.abs());
        self.frame.map_or(scale, |frame| scale * frame.metres_per_unit())
    }

    /// Whether the stored axes are left-handed, as with the latitude first.
    pub fn is_mirrored(&self) -> bool {
        let flips = self.transform.is_some_and(|transform| transform.scale.element_product() < 0.0);
        flips != self.frame.is_some_and(|frame| frame.is_north_first)
    }

    /// The same city's real coordinates, with the rounding that they get when a file is read.
    pub fn unrounded(self) -> Self {
        Self { transform: None, ..self }
    }

    /// The longest step, in metres; zero without a transform.
    pub fn step(&self) -> f64 {
        self.transform.map_or(0.0, |_| self.unit().max_element())
    }
}

#[inline]
fn is_whole(steps: f64) -> bool {
    (steps - nearest(steps) as f64).abs() <= TOLERANCE.on_grid
}
