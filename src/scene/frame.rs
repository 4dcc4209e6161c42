//! What the renderer and the picker are given.

use super::camera::Camera;
use super::display::Display;
use super::overlay::Overlay;
use super::still::Scene;
use super::styles::Styles;
use std::sync::Arc;

/// All that is needed to draw one picture.
#[derive(Clone)]
pub(crate) struct Frame {
    pub scene: Arc<Scene>,
    pub styles: Arc<Styles>,
    pub overlay: Arc<Overlay>,
    pub camera: Camera,
    pub display: Display,
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.styles, &other.styles)
            && Arc::ptr_eq(&self.overlay, &other.overlay)
            && (self.camera, self.display) == (other.camera, other.display)
    }
}
