//! Edits, undo and repairs, and keeping unsaved work from being lost.

use super::app::App;
use super::jobs::{Kind, outcome};
use super::panels::{Dialog, Tab};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::text::counted;
use crate::document::{Basis, Document, Move};
use crate::repair::{Edit, Outcome, RepairOptions, Status};
use crate::scene::stage::Stage;
use std::path::{Path, PathBuf};

impl App {
    /// `None` unless an edit can start now.
    fn basis(&self) -> Option<Basis> {
        self.state
            .document
            .as_ref()
            .filter(|_| self.state.is_enabled(super::actions::Action::Repair))
            .map(Document::basis)
    }

    fn revise(
        &mut self,
        title: String,
        step: impl FnOnce(&Basis, &Progress) -> Result<Move> + Send + 'static,
    ) {
        let Some(basis) = self.basis() else { return };
        self.state.notice = None;
        self.start(Kind::Edit, title, move |progress| {
            let step = step(&basis, progress)?;
            let revision = basis.revise(step, progress)?;
            outcome(move |app| {
                app.forget_scene();
                let Some(document) = &mut app.state.document else { return };
                let old = document.take(revision);
                // A check that the user has run is kept current too.
                let was_checked = old.found.check.is_some();
                std::thread::spawn(move || drop(old));
                app.panels.show_stage(&document.stage, None);
                if was_checked {
                    app.check_quietly();
                }
            })
        });
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        self.revise(edit.title(), move |basis, progress| {
            Ok(Move::Make(edit.title(), edit.patches(&basis.model, progress)?))
        });
    }

    pub(super) fn edit_selection(&mut self, edit: impl FnOnce(&Stage) -> Option<Edit>) {
        self.state.stage().and_then(edit).into_iter().for_each(|edit| self.edit(edit));
    }

    /// `depth` is given the number of edits that are done.
    pub(super) fn travel(&mut self, depth: impl FnOnce(usize) -> usize) {
        let Some(now) = self.state.document.as_ref().map(|document| document.history.depth()) else { return };
        let depth = depth(now);
        self.revise(if depth < now { "Undoing" } else { "Redoing" }.into(), move |_, _| Ok(Move::To(depth)));
    }

    pub(super) fn repair(&mut self, options: RepairOptions, of_selection: bool) {
        let Some(basis) = self.basis() else { return };
        let objects = self.state.stage().filter(|_| of_selection).map(Stage::selected_objects);
        (self.repair_options, self.state.notice) = (options.clone(), None);
        self.start(Kind::Edit, "Repairing".into(), move |progress| {
            let proposal = basis.propose(objects.as_deref(), &options, progress)?;
            outcome(move |app| match (proposal, &mut app.state.document) {
                (Ok(review), Some(document)) => {
                    document.begin_review(review);
                    app.panels.show_stage(&document.stage, Some(Tab::Repair));
                    app.state.settings.lists = true;
                }
                (Ok(_), None) => {}
                (Err(left), _) => app.tell(why_unchanged(&left, &options), false),
            })
        });
    }

    pub(super) fn accept_outcome(&mut self, position: Option<usize>, is_accepted: bool) {
        let review = self.state.document.as_mut().and_then(|document| document.review.as_mut());
        for (own, entry) in review.into_iter().flat_map(|review| &mut review.outcomes).enumerate() {
            if position.is_none_or(|position| position == own) {
                entry.1 = is_accepted && entry.0.status() == Status::Repaired;
            }
        }
    }

    pub(super) fn flip_review(&mut self) {
        if let Some(document) = &mut self.state.document {
            document.flip_review();
            self.panels.show_stage(&document.stage, None);
        }
    }

    pub(super) fn end_review(&mut self, accepts: bool) {
        let Some(document) = &mut self.state.document else { return };
        let step = document.end_review().filter(|_| accepts);
        self.panels.show_stage(&document.stage, Some(Tab::Findings));
        step.into_iter().for_each(|step| self.revise("Making the repairs".into(), |_, _| Ok(step)));
    }

    /// Does something that drops the open model, after asking if that would lose work.
    pub(super) fn unless_unsaved(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        self.held_up = Some(Box::new(then));
        match &self.state.document {
            // A save that is running goes on with it when it is done.
            Some(document)
                if document.is_unsaved() && self.saving_state == Some(document.history.state()) => {}
            Some(document) if document.is_unsaved() => self.ask(Dialog::Unsaved(document.origin.name())),
            _ => self.proceed(),
        }
    }

    pub(super) fn proceed(&mut self) {
        self.held_up.take().into_iter().for_each(|then| then(self));
    }

    /// Saves unsaved work into a folder, for a window that cannot go on. The next start lists it as recent.
    pub(super) fn rescue(&mut self, folder: &Path) -> Option<Result<PathBuf>> {
        let document =
            self.state.document.take().filter(|document| document.is_unsaved() && !self.wants_to_close)?;
        let name = document.origin.name();
        let path = |number: usize| {
            folder.join(format!("{}-rescued-{number}.city.json", name.split('.').next().unwrap_or_default()))
        };
        let path = (1..).map(path).find(|path| !path.exists())?;
        // If the folder cannot be made, saving says so.
        let _ = std::fs::create_dir_all(folder);
        Some(document.whole.save(&path).map(|_| {
            self.state.settings.remember(&path);
            let _ = self.state.settings.save();
            path
        }))
    }
}

fn why_unchanged(left: &[Outcome], options: &RepairOptions) -> String {
    match left.first().and_then(Outcome::reason) {
        Some(reason) => format!("{} could not be repaired: {reason}.", counted(left.len(), "feature")),
        None if options.solids && options.share_walls => "There is nothing to repair.".into(),
        None => "It is valid as it is. Repair… can also make solids of surfaces, and share walls.".into(),
    }
}
