//! An orbiting camera with Z up, in `f64` metres.

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3};
use serde::{Deserialize, Serialize};
use std::f64::consts::FRAC_PI_2;

/// The tangent of half the vertical field of view.
const HALF_VIEW: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Camera {
    pub target: [f64; 3],
    /// From the target. It sets the scale of an orthographic view too.
    pub distance: f64,
    /// Radians to the left of north that the camera looks.
    pub yaw: f64,
    /// Radians below the horizon.
    pub pitch: f64,
    pub orthographic: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { target: [0.0; 3], distance: 10.0, yaw: -0.45, pitch: 0.62, orthographic: false }
    }
}

/// The line of sight through a place on the screen.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub origin: DVec3,
    /// One step of it goes one metre deeper into the view.
    pub direction: DVec3,
}

/// A camera looking through a viewport of some size; places in it count from its top left corner.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Lens {
    pub camera: Camera,
    pub size: DVec2,
}

impl Camera {
    fn turn(&self) -> DQuat {
        DQuat::from_rotation_z(self.yaw) * DQuat::from_rotation_x(FRAC_PI_2 - self.pitch)
    }

    /// Right, up and backwards, as columns.
    pub fn axes(&self) -> DMat3 {
        DMat3::from_quat(self.turn())
    }

    pub fn eye(&self) -> DVec3 {
        DVec3::from(self.target) + self.axes().z_axis * self.distance
    }

    /// Turns around `pivot`, which keeps its place on the screen.
    pub fn orbit(&mut self, pivot: DVec3, yaw: f64, pitch: f64) {
        let offset = self.turn().inverse() * (DVec3::from(self.target) - pivot);
        (self.yaw, self.pitch) = (self.yaw + yaw, (self.pitch + pitch).clamp(-FRAC_PI_2, FRAC_PI_2));
        self.target = (pivot + self.turn() * offset).to_array();
    }

    /// Moves the target along the line of sight to the depth of `point`; the picture stays as it is.
    pub fn focus_on(&mut self, point: DVec3) {
        let (back, depth) = (self.axes().z_axis, (self.eye() - point).dot(self.axes().z_axis));
        if self.orthographic || depth > 0.0 {
            self.target = (self.eye() - back * depth).to_array();
            self.distance = if self.orthographic { self.distance } else { depth };
        }
    }

    /// Scales the view around `point`, which keeps its place on the screen.
    pub fn zoom(&mut self, point: DVec3, factor: f64) {
        let factor = (self.distance * factor).clamp(0.002, 1e8) / self.distance;
        self.target = (point + (DVec3::from(self.target) - point) * factor).to_array();
        self.distance *= factor;
    }

    /// A share of the way to another view.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let turn = (other.yaw - self.yaw + std::f64::consts::PI).rem_euclid(std::f64::consts::TAU)
            - std::f64::consts::PI;
        Self {
            target: DVec3::from(self.target).lerp(other.target.into(), share).to_array(),
            distance: self.distance + (other.distance - self.distance) * share,
            yaw: self.yaw + turn * share,
            pitch: self.pitch + (other.pitch - self.pitch) * share,
            orthographic: other.orthographic,
        }
    }
}

impl Lens {
    fn half_views(&self) -> DVec2 {
        DVec2::new(self.size.x / self.size.y, 1.0) * HALF_VIEW
    }

    /// What one unit of the viewport measures at a depth.
    pub fn metres_per_unit(&self, depth: f64) -> f64 {
        2.0 * HALF_VIEW * if self.camera.orthographic { self.camera.distance } else { depth } / self.size.y
    }

    /// A round length of at most 120 units at the target's depth: its units, and its label.
    pub fn scale_bar(&self) -> (f32, String) {
        let metres_per_unit = self.metres_per_unit(self.camera.distance);
        let most = 120.0 * metres_per_unit;
        let power = 10_f64.powf(most.log10().floor());
        let metres =
            [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&metres| metres <= most).unwrap_or(power);
        let (factor, unit) = [(1e3, "km"), (1.0, "m"), (1e-2, "cm")]
            .into_iter()
            .find(|unit| metres >= 0.99 * unit.0)
            .unwrap_or((1e-3, "mm"));
        ((metres / metres_per_unit) as f32, format!("{} {unit}", (metres / factor) as f32))
    }

    /// How near to the eye a perspective view begins.
    pub fn near(&self) -> f64 {
        (self.camera.distance * 1e-3).min(0.005)
    }

    /// From metres relative to the eye. Depth is reversed, and in perspective has no far end, so that
    /// floats resolve it evenly. `reach` is the farthest that anything is from the eye.
    pub fn clip_from_eye(&self, reach: f64) -> DMat4 {
        let half = self.half_views() * self.camera.distance;
        let projection = match self.camera.orthographic {
            true => DMat4::orthographic_rh(-half.x, half.x, -half.y, half.y, reach, -reach),
            false => DMat4::perspective_infinite_reverse_rh(
                2.0 * HALF_VIEW.atan(),
                self.size.x / self.size.y,
                self.near(),
            ),
        };
        projection * DMat4::from_mat3(self.camera.axes().transpose())
    }

    pub fn ray(&self, place: DVec2) -> Ray {
        let (axes, offset) = (
            self.camera.axes(),
            (place - self.size / 2.0) * DVec2::new(1.0, -1.0) * self.metres_per_unit(1.0),
        );
        match self.camera.orthographic {
            true => Ray { origin: self.camera.eye() + axes * offset.extend(0.0), direction: -axes.z_axis },
            false => Ray { origin: self.camera.eye(), direction: axes * offset.extend(-1.0) },
        }
    }

    /// `None` behind the eye.
    pub fn place_of(&self, point: DVec3) -> Option<DVec2> {
        let seen = self.camera.axes().transpose() * (point - self.camera.eye());
        let place = seen.truncate() * DVec2::new(1.0, -1.0) / self.metres_per_unit(-seen.z) + self.size / 2.0;
        (self.camera.orthographic || seen.z < 0.0).then_some(place)
    }

    /// The camera after the scene is dragged by `shift` at the target's depth.
    pub fn panned(&self, shift: DVec2) -> Camera {
        let step = self.camera.axes()
            * DVec3::new(-shift.x, shift.y, 0.0)
            * self.metres_per_unit(self.camera.distance);
        Camera { target: (DVec3::from(self.camera.target) + step).to_array(), ..self.camera }
    }

    /// The camera, turned as it is, with the points filling `share` of the view.
    pub fn fitted(&self, points: &[DVec3], share: f64) -> Camera {
        let Some(&origin) = points.first() else { return self.camera };
        let (axes, half) = (self.camera.axes(), self.half_views() * share);
        let slope = if self.camera.orthographic { DVec2::ZERO } else { half };
        // How far the four sides of the view must be pushed out to hold each point.
        let (mut high, mut low, mut depth) = (DVec2::MIN, DVec2::MIN, 0.0);
        for seen in points.iter().map(|&point| axes.transpose() * (point - origin)) {
            (high, low) =
                (high.max(seen.truncate() + slope * seen.z), low.max(slope * seen.z - seen.truncate()));
            depth += seen.z / points.len() as f64;
        }
        let back =
            ((high + low) / (2.0 * half)).max_element() - if self.camera.orthographic { 0.0 } else { depth };
        let target = origin + axes * ((high - low) / 2.0).extend(depth);
        Camera {
            target: target.to_array(),
            distance: if back > 1e-6 { back.max(0.01) } else { 5.0 },
            ..self.camera
        }
    }
}
