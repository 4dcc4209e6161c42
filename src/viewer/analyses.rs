//! The work that runs in the background for the scene that is shown.

use super::app::App;
use super::jobs::{Kind, outcome};
use super::panels::Tab;
use crate::base::error::Error;
use crate::base::text::{counted, grouped};
use crate::consistency::{CheckOptions, check_with_progress};
use crate::document::{Document, Origin};
use crate::scene::Scene;
use crate::scene::coloring::Coloring;
use crate::scene::found::{self, Found, Validation};
use crate::scene::paint::Paint;
use crate::scene::stage::Stage;
use crate::validate::import;
use crate::walls::{Detail, MeasureOptions, Walls};
use std::path::PathBuf;
use std::sync::Arc;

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
        self.run_check(near_miss, true);
    }

    pub(super) fn check_quietly(&mut self) {
        self.run_check(None, false);
    }

    fn run_check(&mut self, near_miss: Option<f64>, is_announced: bool) {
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
                app.learn(&scene, |found| found.check = Some(findings));
                if is_announced {
                    app.tell(
                        format!("{inconsistent} of {touching} touching pairs are inconsistent; {invalid}."),
                        false,
                    );
                    app.panels.tab = Tab::Findings;
                }
            })
        });
    }

    /// Gives a result to the stage of a scene, if that is still there.
    fn learn(&mut self, scene: &Arc<Scene>, change: impl FnOnce(&mut Found)) {
        if let Some(document) = &mut self.state.document {
            if let Some(stage) = document.stage_of(scene) {
                stage.learn(change);
            }
            self.panels.refresh(&document.stage);
        }
    }

    /// Validates each new scene and finds its contacts. All times or scales at once are no solids to judge.
    pub(super) fn survey(&mut self) {
        let is_sliding = self.state.is_running(Kind::Slice);
        let Some(Document { stage, .. }) = &mut self.state.document else { return };
        if is_sliding
            || stage.scene.model.higher.is_some()
            || std::mem::replace(&mut stage.found.is_surveyed, true)
        {
            return;
        }
        let (scene, needs_validation, needs_walls) =
            (stage.scene.clone(), stage.found.validation.is_none(), stage.found.walls.is_none());
        if needs_validation {
            let scene = scene.clone();
            self.start(Kind::Survey, "Validating".into(), move |progress| {
                let validation = Arc::new(Validation::run(&scene.model, progress)?);
                // A report that was opened meanwhile stays.
                outcome(move |app| app.learn(&scene, |found| _ = found.validation.get_or_insert(validation)))
            });
        }
        if needs_walls {
            self.start(Kind::Survey, "Finding contacts".into(), move |progress| {
                let walls = Walls::find(&scene.model, &MeasureOptions::default(), Detail::Shape, progress)?;
                outcome(move |app| app.learn(&scene, |found| found.walls = Some(Arc::new(walls))))
            });
        }
    }

    /// Without a path, the report that the model's file carries.
    pub(super) fn open_report(&mut self, path: Option<PathBuf>) {
        let Some(scene) = self.state.stage().map(|stage| stage.scene.clone()) else { return };
        self.start(Kind::Check, "Reading the report".into(), move |_| {
            let imported = path
                .as_ref()
                .map_or_else(|| import::embedded(scene.city()), |path| import::read(scene.city(), path))?;
            let name =
                path.map_or_else(|| "the embedded report".into(), |path| Origin::Files(vec![path]).name());
            outcome(move |app| {
                imported.warnings.0.first().into_iter().for_each(|warning| app.tell(warning, false));
                app.learn(&scene, |found| {
                    found.validation = Some(Arc::new(Validation::of_verdicts(imported.verdicts, Some(name))))
                });
                app.panels.tab = Tab::Findings;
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
                app.forget_scene();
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
