//! Planes, and the one that fits some points best.

use super::tolerance::TOLERANCE;
use super::{ring_normal, spanning_normal};
use glam::{DMat3, DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub origin: DVec3,
    /// Of unit length.
    pub normal: DVec3,
}

impl Plane {
    /// The plane with the least sum of squared distances, facing the way that the first `outer` points
    /// turn. `None` if they all lie on a line.
    pub fn fitted(points: &[DVec3], outer: usize) -> Option<Self> {
        let first = *points.first()?;
        let origin = first + points.iter().map(|&point| point - first).sum::<DVec3>() / points.len() as f64;
        let turning = ring_normal(points[..outer].iter().copied());
        let guess = Self { origin, normal: turning.normalize_or_zero() };
        if guess.normal != DVec3::ZERO && guess.warp(points) <= TOLERANCE.on_line {
            return Some(guess);
        }
        let normal = least_direction(points, origin).or_else(|| spanning_normal(points).try_normalize())?;
        Some(Self { origin, normal: if normal.dot(turning) < 0.0 { -normal } else { normal } })
    }

    /// The signed distance.
    #[inline]
    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.normal)
    }

    /// The distance of the farthest point.
    pub fn warp(&self, points: &[DVec3]) -> f64 {
        points.iter().fold(0.0, |most, &point| most.max(self.height(point).abs()))
    }

    /// Gives a point's place in the plane, in true lengths, as seen against the normal.
    pub fn chart(self) -> impl Fn(DVec3) -> DVec2 + Copy {
        let across = self.normal.any_orthonormal_vector();
        let up = self.normal.cross(across);
        move |point| DVec2::new((point - self.origin).dot(across), (point - self.origin).dot(up))
    }
}

/// The direction in which the points spread least. It is the strongest eigenvector of their covariance's
/// adjugate, which repeated squaring brings out.
fn least_direction(points: &[DVec3], centre: DVec3) -> Option<DVec3> {
    const SQUARINGS: usize = 8;
    let square = |offset: DVec3| DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = points.iter().map(|&point| square(point - centre)).sum();
    let mut power = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    for _ in 0..SQUARINGS {
        power *= power.diagonal().element_sum().recip();
        power *= power;
    }
    power.col(power.diagonal().max_position()).try_normalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_tilt_of_the_fitted_plane_fits_better() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let tilt =
                glam::DQuat::from_scaled_axis(DVec3::new(random.f64(), random.f64(), random.f64()) * 4.0);
            let size = DVec3::new(30.0, [0.02, 1.0, 20.0][random.usize(..3)], 0.005);
            let points = Vec::from_iter(
                (0..7).map(|_| tilt * (DVec3::new(random.f64(), random.f64(), random.f64()) * size)),
            );
            let plane = Plane::fitted(&points, points.len()).unwrap();
            let misfit = |normal: DVec3| {
                points.iter().map(|&point| Plane { normal, ..plane }.height(point).powi(2)).sum::<f64>()
            };
            for nudge in [DVec3::X, DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y] {
                assert!(misfit(plane.normal) < misfit((plane.normal + tilt * nudge * 1e-3).normalize()));
            }
        }
    }
}
