//! What is shown, as plain data: meshes, colours, visibility, selection, picking and the camera.

pub(crate) mod camera;
pub(crate) mod coloring;
pub(crate) mod display;
mod elements;
pub(crate) mod found;
pub(crate) mod frame;
pub(crate) mod inspect;
pub(crate) mod lists;
mod looks;
pub(crate) mod mesh;
mod overlay;
pub(crate) mod paint;
pub(crate) mod palette;
pub(crate) mod pick;
pub(crate) mod problems;
pub(crate) mod selection;
mod shades;
pub(crate) mod stage;
mod still;
pub(crate) mod styles;

pub(crate) use overlay::Overlay;
pub(crate) use paint::Atlas;
pub(crate) use still::Scene;
