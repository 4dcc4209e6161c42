//! The list of city objects: their tree, or the results of a search.

use super::search::{Search, choose};
use super::widgets::{labelled_row, paint_fold, rows};
use crate::base::ids::ObjectId;
use crate::base::text::counted;
use crate::scene::stage::Stage;
use crate::viewer::command::Command;
use bevy_egui::egui::Ui;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct ObjectList {
    search: Search,
    expanded: FxHashSet<ObjectId>,
    rows: Option<Vec<(ObjectId, u8)>>,
    /// The selected object that the list last scrolled to.
    revealed: Option<ObjectId>,
}

impl ObjectList {
    pub fn forget(&mut self) {
        *self = Self { search: std::mem::take(&mut self.search), ..Self::default() };
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &Stage, commands: &mut Vec<Command>) {
        let (scene, selected) = (&*stage.scene, stage.selected_object());
        if self.search.show(ui, "Search ids, types, attributes or name=value", f32::INFINITY, stage) {
            self.rows = None;
        }
        let to_reveal = selected.filter(|_| std::mem::replace(&mut self.revealed, selected) != selected);
        for ancestor in
            std::iter::successors(to_reveal, |object| scene.parents[object].first().copied()).skip(1)
        {
            self.rows.take_if(|_| self.expanded.insert(ancestor));
        }
        let listed = self.rows.get_or_insert_with(|| scene.object_rows(&self.search.text, &self.expanded));
        self.search.follow(listed.iter().map(|row| row.0), stage, commands);
        let is_tree = self.search.text.trim().is_empty();
        ui.weak(if is_tree {
            counted(scene.stats.objects, "object")
        } else {
            format!("{} found", counted(listed.len(), "object"))
        });
        let mut toggled = None;
        rows(
            ui,
            "objects",
            listed.len(),
            to_reveal.and_then(|object| listed.iter().position(|row| row.0 == object)),
            |ui, row| {
                let (object, indent) = (listed[row].0, 14.0 * f32::from(listed[row].1.min(8)));
                let texts = [scene.city().id(object), scene.city().object_type(object)];
                let response = labelled_row(ui, texts, indent + 14.0, stage.is_selected(object));
                let folds = is_tree && !scene.children[object].is_empty();
                if folds {
                    paint_fold(ui, response.rect, indent, self.expanded.contains(&object));
                }
                let on_fold = folds
                    && response
                        .interact_pointer_pos()
                        .is_some_and(|place| place.x < response.rect.left() + indent + 20.0);
                if response.clicked() && on_fold {
                    toggled = Some(object);
                } else if response.clicked() {
                    choose(ui, object, commands);
                }
            },
        );
        if let Some(object) = toggled {
            if !self.expanded.remove(&object) {
                self.expanded.insert(object);
            }
            self.rows = None;
            ui.ctx().request_repaint();
        }
    }
}
