//! The lists of findings and of changes: groups that open, with a way to step through them.

use super::widgets::{action_button, action_buttons, labelled_row, paint_fold, rows};
use crate::base::text::grouped;
use crate::scene::problems::Group;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::Ui;

#[derive(Default)]
pub(super) struct GroupList {
    groups: Vec<Group>,
    /// The one group whose items are listed.
    open: Option<usize>,
    /// The group and position of the item visited last.
    current: Option<(usize, usize)>,
    needs_reveal: bool,
}

pub(super) fn show_buttons(app: &mut Access, ui: &mut Ui, for_findings: bool) {
    ui.horizontal_wrapped(|ui| {
        action_buttons(app, ui, &[Action::Previous, Action::Next]);
        if for_findings {
            action_button(app, ui, Action::Check, "Check");
            action_button(app, ui, Action::ExportFindings, "Export…");
        }
    });
}

impl GroupList {
    pub fn set_groups(&mut self, groups: Vec<Group>) {
        let is_same =
            self.groups.iter().map(|group| &group.items).eq(groups.iter().map(|group| &group.items));
        *self = if is_same { std::mem::take(self) } else { Self { groups, ..Self::default() } };
    }

    pub fn total(&self) -> usize {
        self.groups.iter().map(|group| group.items.len()).sum()
    }

    fn visit(&mut self, group: usize, position: usize) -> Selection {
        (self.open, self.current, self.needs_reveal) = (Some(group), Some((group, position)), true);
        self.groups[group].items[position].clone()
    }

    pub fn step(&mut self, forwards: bool) -> Option<Selection> {
        let (count, last) = (self.groups.len(), |group: usize| self.groups[group].items.len() - 1);
        let (group, position) = match (self.current.filter(|_| count > 0), forwards) {
            (None, _) => (0..count).next().map(|first| (first, 0))?,
            (Some((group, position)), true) if position < last(group) => (group, position + 1),
            (Some((group, _)), true) => ((group + 1) % count, 0),
            (Some((group, 0)), false) => ((group + count - 1) % count, last((group + count - 1) % count)),
            (Some((group, position)), false) => (group, position - 1),
        };
        Some(self.visit(group, position))
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &Stage, commands: &mut Vec<Command>, if_empty: &str) {
        if self.groups.is_empty() {
            ui.weak(if_empty);
        }
        // The open group's items follow its title.
        let (open, listed) =
            (self.open.unwrap_or(0), self.open.map_or(0, |open| self.groups[open].items.len()));
        let reveal = self
            .current
            .filter(|_| std::mem::take(&mut self.needs_reveal))
            .map(|(group, position)| group + 1 + position);
        let mut clicked = None;
        // The titles after a long group stay in sight, below the list.
        let is_pinned = |group: usize| self.open.is_some_and(|open| group > open) && listed > 12;
        let title = |ui: &mut Ui, group: usize, clicked: &mut Option<_>| {
            let Group { title, meaning, items } = &self.groups[group];
            let response =
                labelled_row(ui, [title, &grouped(items.len())], 14.0, false).on_hover_text(*meaning);
            paint_fold(ui, response.rect, 0.0, self.open == Some(group));
            *clicked = response.clicked().then_some((group, None)).or(*clicked);
        };
        let pinned: Vec<usize> = (0..self.groups.len()).filter(|&group| is_pinned(group)).collect();
        let height = (ui.available_height() - super::widgets::ROW * pinned.len() as f32).max(0.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.allocate_ui([ui.available_width(), height].into(), |ui| {
            rows(ui, if_empty, self.groups.len() - pinned.len() + listed, reveal, |ui, row| {
                match row.checked_sub(open + 1).filter(|&position| position < listed) {
                    None => title(ui, if row > open { row - listed } else { row }, &mut clicked),
                    Some(position) => {
                        let [label, note] = stage.caption(&self.groups[open].items[position]);
                        if labelled_row(
                            ui,
                            [&label, &note],
                            22.0,
                            self.current == Some((open, position)) && stage.is_focused(),
                        )
                        .clicked()
                        {
                            clicked = Some((open, Some(position)));
                        }
                    }
                }
            });
        });
        pinned.into_iter().for_each(|group| title(ui, group, &mut clicked));
        match clicked {
            Some((group, None)) if self.open == Some(group) => self.open = None,
            Some((group, position)) => {
                commands.push(Command::Visit(self.visit(group, position.unwrap_or(0))))
            }
            None => {}
        }
    }
}
