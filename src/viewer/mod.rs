//! The window and pictures: the only module that uses bevy, egui and rfd.
//!
//! `window` hosts an [`app::App`] in bevy. The panels read its state and queue commands, and the app
//! carries those out, so that all but `window` and `render` runs in tests without a GPU.

mod actions;
mod analyses;
pub(crate) mod app;
mod command;
mod commands;
mod editing;
mod files;
mod fonts;
mod jobs;
mod panels;
pub(crate) mod render;
mod settings;
mod state;
mod theme;
#[cfg(feature = "internals")]
pub(crate) mod timing;
pub(crate) mod window;

pub(crate) use theme::LIGHT_BACKGROUND;

#[cfg(test)]
mod tests;
