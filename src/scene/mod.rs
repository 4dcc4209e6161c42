//! What is shown, as plain data: meshes, colours, visibility, selection, picking and the camera.

pub(crate) mod camera;
pub(crate) mod chips;
mod choosing;
pub(crate) mod coloring;
mod contacts;
pub(crate) mod display;
mod elements;
pub(crate) mod found;
pub(crate) mod frame;
pub(crate) mod gltf;
pub(crate) mod health;
pub(crate) mod inspect;
pub(crate) mod lists;
mod looks;
pub(crate) mod mesh;
mod overlay;
pub(crate) mod paint;
pub(crate) mod palette;
pub(crate) mod pick;
pub(crate) mod problems;
mod scales;
pub(crate) mod selection;
mod shades;
pub(crate) mod spotlight;
pub(crate) mod stage;
mod still;
pub(crate) mod styles;
pub(crate) mod table;

pub(crate) use overlay::Overlay;
pub(crate) use paint::Atlas;
pub(crate) use still::Scene;
