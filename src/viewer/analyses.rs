//! The work that runs in the background for the scene that is shown.

use super::app::App;
use super::command::Command;
use super::jobs::{Kind, outcome};
use super::panels::Tab;
use crate::base::error::Error;
use crate::base::text::{counted, grouped};
use crate::consistency::{CheckOptions, check_with_progress};
use crate::document::Document;
use crate::scene::coloring::Coloring;
use crate::scene::found::{self, Found};
use crate::scene::paint::Paint;
use crate::scene::stage::Stage;

impl App {
    pub(super) fn color(&mut self, coloring: Coloring) {
        self.state.jobs.retain(|job| job.kind != Kind::Paint);
        let Some(Document { stage, .. }) = &mut self.state.document else { return };
        if !matches!(coloring, Coloring::Appearance(_)) {
            let needs_check = coloring == Coloring::Consistency && stage.found.check.is_none();
            stage.set_coloring(coloring).unwrap_or_else(|cause| self.tell(cause, true));
            if needs_check {
                self.check(None);
            }
            return;
        }
        let scene = stage.scene.clone();
        self.start(Kind::Paint, "Reading the appearance".into(), move |_| {
            let paint = Paint::new(&scene, &coloring, &Found::default()).map_err(Error::request)?;
            outcome(move |app| {
                paint.warnings.0.first().into_iter().for_each(|warning| app.tell(warning, false));
                if let Some(document) = &mut app.state.document {
                    document.stage.set_paint(coloring, paint);
                }
            })
        });
    }

    pub(super) fn check(&mut self, near_miss: Option<f64>) {
        let Some(scene) = self.state.stage().map(|stage| stage.scene.clone()) else { return };
        self.start(Kind::Check, "Checking consistency".into(), move |progress| {
            let report = check_with_progress(
                &scene.model,
                &CheckOptions { near_miss, ..CheckOptions::default() },
                progress,
            )?;
            let findings = found::shared(report.to_findings(scene.city()));
            let [inconsistent, touching] =
                [report.pairs.inconsistent, report.pairs.intersecting].map(grouped);
            let invalid = counted(report.invalid_polygons, "invalid polygon");
            outcome(move |app| {
                app.tell(
                    format!("{inconsistent} of {touching} touching pairs are inconsistent; {invalid}."),
                    false,
                );
                let Some(Document { stage, .. }) = &mut app.state.document else { return };
                stage.found.check = Some(findings);
                let coloring = stage.coloring().clone();
                app.panels.show_stage(stage, Some(Tab::Findings));
                app.commands.extend((coloring == Coloring::Consistency).then_some(Command::Color(coloring)));
            })
        });
    }

    /// Makes the next slice once the last is done, so that dragging a slider never queues work up.
    pub(super) fn follow_sliders(&mut self) {
        let Some(document) =
            self.state.document.as_ref().filter(|document| {
                document.at != self.state.wanted_slice && !self.state.is_running(Kind::Slice)
            })
        else {
            return;
        };
        let (whole, at) = (document.whole.clone(), self.state.wanted_slice.clone());
        self.start(Kind::Slice, "Slicing".into(), move |progress| {
            let stage: Result<Stage, Error> = Document::stage_at(&whole, at.as_deref(), progress);
            outcome(move |app| {
                app.state.jobs.retain(|job| !matches!(job.kind, Kind::Check | Kind::Paint));
                let Some(document) = &mut app.state.document else { return };
                match stage {
                    Ok(stage) => {
                        document.swap_stage(stage, at);
                        app.panels.show_stage(&document.stage, None);
                    }
                    Err(error) => {
                        app.state.wanted_slice.clone_from(&document.at);
                        app.tell(error, true);
                    }
                }
            })
        });
    }
}
