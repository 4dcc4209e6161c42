//! The lists of findings and of changes: groups that open, with a way to step through them.

use super::widgets::{captioned_row, paint_fold, rows};
use crate::scene::problems::{Group, Grouping};
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::viewer::command::Command;
use bevy_egui::egui::Ui;

#[derive(Default)]
pub(super) struct GroupList {
    pub grouping: Grouping,
    groups: Vec<Group>,
    /// The one group whose items are listed.
    open: Option<usize>,
    /// The group and position of the item visited last.
    current: Option<(usize, usize)>,
    needs_reveal: bool,
}

impl GroupList {
    /// The place in the list is kept if its item is still there.
    pub fn set_groups(&mut self, groups: Vec<Group>) {
        let visited = self.current.map(|(group, position)| &self.groups[group].items[position]);
        let place_in = |(group, own): (usize, &Group)| {
            Some((group, own.items.iter().position(|item| Some(item) == visited)?))
        };
        self.current = visited.and_then(|_| groups.iter().enumerate().find_map(place_in));
        self.open = self
            .current
            .filter(|_| self.open.is_some())
            .map(|current| current.0)
            .or((groups.len() == 1).then_some(0));
        self.groups = groups;
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    fn visit(&mut self, group: usize, position: usize) -> Selection {
        (self.open, self.current, self.needs_reveal) = (Some(group), Some((group, position)), true);
        self.groups[group].items[position].clone()
    }

    pub fn step(&mut self, forwards: bool) -> Option<Selection> {
        let (count, last) = (self.groups.len(), |group: usize| self.groups[group].items.len() - 1);
        let (group, position) = match (self.current, forwards) {
            (None, _) => (0..count).next().map(|first| (first, 0))?,
            (Some((group, position)), true) if position < last(group) => (group, position + 1),
            (Some((group, _)), true) => ((group + 1) % count, 0),
            (Some((group, 0)), false) => ((group + count - 1) % count, last((group + count - 1) % count)),
            (Some((group, position)), false) => (group, position - 1),
        };
        Some(self.visit(group, position))
    }

    pub fn show(&mut self, ui: &mut Ui, name: &str, stage: &Stage, commands: &mut Vec<Command>) {
        // The open group's items follow its title.
        let (open, listed) =
            (self.open.unwrap_or(0), self.open.map_or(0, |open| self.groups[open].items.len()));
        let reveal = self
            .current
            .filter(|_| std::mem::take(&mut self.needs_reveal))
            .map(|(group, position)| group + 1 + position);
        let mut clicked = None;
        rows(ui, name, self.groups.len() + listed, reveal, |ui, row| {
            if let Some(position) = row.checked_sub(open + 1).filter(|&position| position < listed) {
                let item = &self.groups[open].items[position];
                let response = captioned_row(
                    ui,
                    &stage.caption(item, self.grouping),
                    26.0,
                    stage.selection() == Some(item),
                );
                clicked = response.clicked().then_some((open, Some(position))).or(clicked);
            } else {
                let group = if row > open { row - listed } else { row };
                let Group { caption, meaning, .. } = &self.groups[group];
                let response = captioned_row(ui, caption, 12.0, false)
                    .on_hover_text(format!("{}\n{meaning}", caption.label));
                paint_fold(ui, response.rect, 0.0, self.open == Some(group));
                clicked = response.clicked().then_some((group, None)).or(clicked);
            }
        });
        match clicked {
            Some((group, None)) if self.open == Some(group) => self.open = None,
            Some((group, position)) => {
                commands.push(Command::Visit(self.visit(group, position.unwrap_or(0))))
            }
            None => {}
        }
    }
}
