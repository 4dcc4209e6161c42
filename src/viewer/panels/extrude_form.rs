//! The form that asks which attributes footprints are extruded by.

use super::dialogs::{field, typed_path};
use crate::ExtrudeOptions;
use crate::document::Origin;
use crate::formats::plans::{Plans, number_in};
use crate::viewer::command::Command;
use bevy_egui::egui::{self, Ui};
use std::path::PathBuf;

#[derive(Default)]
pub(crate) struct ExtrudeForm {
    path: PathBuf,
    features: usize,
    /// The one that the form is about is first.
    layers: Vec<String>,
    /// Each attribute with a value of it, those with numbers first.
    attributes: Vec<(String, String)>,
    height: String,
    base: String,
    top: String,
    storey: String,
    elevations: String,
    /// Name, from and to.
    axes: Vec<[String; 3]>,
}

impl ExtrudeForm {
    pub fn new(plans: &Plans) -> Self {
        let example = |name: &str| {
            plans
                .features
                .iter()
                .find_map(|feature| feature.attributes.get(name).filter(|value| !value.is_null()))
        };
        let mut names = plans.attribute_names();
        names.sort_by_key(|name| example(name).and_then(number_in).is_none());
        let shown = |name: &str| {
            example(name).map(|value| value.to_string().chars().take(24).collect()).unwrap_or_default()
        };
        let attributes = names.iter().map(|&name| (name.to_owned(), shown(name))).collect();
        let form =
            Self { path: plans.path.clone(), features: plans.features.len(), attributes, ..Self::default() };
        Self {
            layers: plans.layers.clone(),
            height: form.guess(&["height", "hoogte", "hoehe", "hauteur"]),
            base: form.guess(&["base", "ground"]),
            ..form
        }
    }

    fn guess(&self, words: &[&str]) -> String {
        let names = self.attributes.iter().map(|attribute| &attribute.0);
        names
            .filter(|name| words.iter().any(|word| name.to_lowercase().contains(word)))
            .min_by_key(|name| name.len())
            .cloned()
            .unwrap_or_default()
    }

    /// Returns what to load once a height is given.
    pub(super) fn show(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) -> Option<Origin> {
        let value = |ui: &mut Ui, text: &mut String, hint: &str| {
            ui.add(
                egui::TextEdit::singleline(text)
                    .hint_text(egui::RichText::new(hint).italics())
                    .min_size([150.0, 0.0].into())
                    .desired_width(150.0),
            );
            let parent = ui.layer_id();
            ui.menu_button("⏷", |ui| {
                super::widgets::keep_above(ui, parent);
                egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                    let chosen = self.attributes.iter().filter(|(name, example)| {
                        ui.add(egui::Button::new(name).right_text(example)).clicked()
                    });
                    chosen.for_each(|attribute| text.clone_from(&attribute.0));
                });
            });
        };
        field(ui, "File", |ui| {
            _ = ui.weak(format!(
                "{}, {}",
                Origin::Files(vec![self.path.clone()]).name(),
                crate::base::text::counted(self.features, "feature")
            ))
        });
        if self.layers.len() > 1 {
            let (mut chosen, mut options) = (0, Vec::from_iter(self.layers.iter().enumerate()));
            options.sort_by_key(|option| option.1);
            field(ui, "Layer", |ui| super::widgets::choice(ui, "layer", &mut chosen, &options));
            commands.extend(
                (chosen > 0).then(|| Command::OpenLayer(self.path.clone(), self.layers[chosen].clone())),
            );
        }
        field(ui, "Height", |ui| value(ui, &mut self.height, "attribute or number"));
        field(ui, "Base", |ui| value(ui, &mut self.base, "0, or z for the outline's"));
        field(ui, "Top", |ui| value(ui, &mut self.top, "in place of the height"));
        field(ui, "Storey", |ui| {
            value(ui, &mut self.storey, "none");
            ui.add_visible(
                !self.storey.is_empty(),
                egui::TextEdit::singleline(&mut self.elevations)
                    .hint_text("path of the elevation CSV")
                    .desired_width(190.0),
            );
        });
        for [name, from, to] in &mut self.axes {
            ui.add(egui::TextEdit::singleline(name).min_size([60.0, 0.0].into()));
            ui.horizontal(|ui| {
                value(ui, from, "from");
                value(ui, to, "to");
            });
            ui.end_row();
        }
        field(ui, "", |ui| {
            if self.axes.len() < 2
                && ui.button("Add an Axis").on_hover_text("Time, scale or any other interval").clicked()
            {
                let time = ["time".into(), self.guess(&["built", "year"]), self.guess(&["destroy", "demol"])];
                self.axes.push(if self.axes.is_empty() {
                    time
                } else {
                    ["scale".into(), "0".into(), "1".into()]
                });
            }
            if !self.axes.is_empty() && ui.button("Remove the Axis").clicked() {
                self.axes.pop();
            }
        });
        let given = |text: &String| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let options = ExtrudeOptions {
            layer: self.layers.first().cloned(),
            height: given(&self.height),
            base: given(&self.base),
            top: given(&self.top),
            storeys: given(&self.storey).zip(given(&self.elevations).map(|path| typed_path(&path))),
            along: self.axes.iter().map(|[name, from, to]| format!("{name}={from}:{to}")).collect(),
            ..ExtrudeOptions::default()
        };
        (options.height.is_some() || options.top.is_some() || options.storeys.is_some())
            .then(|| Origin::Extruded(self.path.clone(), options))
    }
}
