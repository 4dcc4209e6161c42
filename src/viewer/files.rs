//! Opening, rebuilding and saving, with the dialogs that ask where.

use super::app::App;
use super::command::{Command, Part, Purpose};
use super::jobs::{Kind, outcome};
use super::panels::{Dialog, ExtrudeForm};
use super::render::picture::Picture;
use super::state::Notice;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::document::SavedView;
use crate::document::{Comparing, Document, Opening, Origin};
use crate::formats::output::{ending, write_file};
use crate::formats::plans::Plans;
use crate::model::Format;
use crate::{LoadOptions, Warning};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

impl App {
    pub(super) fn browse(&mut self, purpose: Purpose) {
        if self.state.is_running(Kind::Dialog) {
            return;
        }
        let name = self.state.document.as_ref().map(|document| document.origin.name()).unwrap_or_default();
        let name =
            purpose.suffix().map(|suffix| format!("{}{suffix}", name.split('.').next().unwrap_or_default()));
        if !self.has_system_dialogs {
            self.panels.dialog = Some(Dialog::Path(purpose, name.unwrap_or_default()));
            return;
        }
        let mut dialog = rfd::AsyncFileDialog::new()
            .set_title(purpose.title())
            .set_file_name(name.clone().unwrap_or_default());
        if let Some(folder) = self.state.settings.recent.first().and_then(|path| path.parent()) {
            dialog = dialog.set_directory(folder);
        }
        self.start(Kind::Dialog, "The file dialog".into(), move |_| {
            let asked = Instant::now();
            let chosen: Option<Vec<rfd::FileHandle>> = match purpose {
                Purpose::Open => bevy::tasks::block_on(dialog.pick_files()),
                Purpose::OpenFolder => bevy::tasks::block_on(dialog.pick_folder()).map(|folder| vec![folder]),
                _ if name.is_some() => bevy::tasks::block_on(dialog.save_file()).map(|file| vec![file]),
                _ => bevy::tasks::block_on(dialog.pick_file()).map(|file| vec![file]),
            };
            // rfd reports a missing dialog program like Cancel, only faster than anyone can click.
            let has_no_dialog = asked.elapsed() < Duration::from_millis(400);
            outcome(move |app| match chosen {
                Some(files) => {
                    app.use_files(purpose, files.iter().map(|file| file.path().to_owned()).collect())
                }
                None if has_no_dialog => {
                    app.panels.dialog = Some(Dialog::Path(purpose, name.unwrap_or_default()))
                }
                // A dialog that fails later cannot be told from one that was cancelled.
                None => {
                    app.state.notice = Some(Notice {
                        text: "No file was chosen.".into(),
                        is_error: false,
                        offer: Some(purpose),
                    })
                }
            })
        });
    }

    pub(super) fn use_files(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        let Some(mut path) = paths.first().cloned() else { return };
        if let Some(usual) =
            purpose.suffix().filter(|_| ending(&path).is_empty()).and_then(|suffix| suffix.rsplit('.').next())
        {
            path.set_extension(usual);
            if path.exists() {
                return self.tell(
                    format!("{} exists already; give the whole name to replace it", path.display()),
                    true,
                );
            }
        }
        let canvas =
            self.state.canvas(self.view_size(), self.state.settings.picture_scale.clamp(1, 4).into());
        let (purpose, document) = match (purpose, &mut self.state.document) {
            (Purpose::Open | Purpose::OpenFolder, _) => return self.open(paths, Opening::default()),
            (purpose, Some(document)) => (purpose, document),
            (_, None) => return,
        };
        let (scene, target) = (document.stage.scene.clone(), path.clone());
        match purpose {
            Purpose::Compare(how) => self.compare(Some(Origin::Files(paths)), how),
            Purpose::Report => self.open_report(Some(path)),
            Purpose::Save(Part::All) => {
                let (whole, state) = (document.whole.clone(), document.history.state());
                // The other formats lose attributes and semantics, so the work still counts as unsaved.
                let is_whole = Format::layout_of(&path).is_ok();
                self.saving_state = is_whole.then_some(state);
                let then = move |app: &mut Self| {
                    if is_whole && app.saving_state.take() == Some(state) {
                        app.state.document.iter_mut().for_each(|document| document.saved = Some(state));
                        app.proceed();
                    }
                };
                self.save_and(path, move || whole.save(target), then);
            }
            Purpose::Table(table) => {
                self.save(path, move || write_file(&target, |out| table.write_csv(out)).map(|()| Vec::new()))
            }
            Purpose::Changes => {
                let Some(comparison) = document.stage.found.comparison.clone() else { return };
                self.save(path, move || comparison.save(&target).map(|()| Vec::new()));
            }
            Purpose::Save(Part::WithoutNoise) => {
                let whole = document.whole.clone();
                self.save(path, move || whole.without_noise(&Progress::default())?.save(target));
            }
            Purpose::Save(part) => {
                let elements = if part == Part::Selected {
                    document.stage.selected().to_vec()
                } else {
                    document.stage.styles().visible(&scene).collect()
                };
                self.save(path, move || {
                    let mut kept = vec![false; scene.city().objects().len()];
                    elements.into_iter().for_each(|element| kept[scene.object_of(element)] = true);
                    scene.model.part(|object| kept[object], &Progress::default())?.save(target)
                });
            }
            Purpose::Picture => {
                let (stage, Some(gpu)) = (&mut document.stage, self.gpu.clone()) else { return };
                let legend = self.state.settings.picture_legend.then(|| stage.legend());
                let background =
                    if self.state.settings.picture_transparent { [0; 4] } else { canvas.background };
                let picture = Picture {
                    frame: stage.frame(),
                    canvas: super::render::Canvas { background, ..canvas },
                    legend,
                    has_scale_bar: self.state.settings.picture_scale_bar,
                    has_north_arrow: self.state.settings.picture_north_arrow,
                };
                self.save(path, move || picture.save(gpu, &target).map(|()| Vec::new()));
            }
            Purpose::Mesh => {
                let styles = document.stage.styles();
                self.save(path, move || {
                    crate::scene::gltf::save(&scene, &styles, &target).map(|()| Vec::new())
                });
            }
            Purpose::Findings => {
                let findings: Vec<_> = document.stage.findings().cloned().collect();
                self.save(path, move || {
                    scene.model.save_findings(findings.iter().map(Arc::as_ref), &target).map(|()| Vec::new())
                });
            }
            Purpose::SaveView => {
                let view = document.view();
                self.save(path, move || view.write(&target).map(|()| Vec::new()));
            }
            Purpose::LoadView => match SavedView::read(&path) {
                Ok(view) => self.load_view(view, &path),
                Err(error) => self.tell(error, true),
            },
            Purpose::Open | Purpose::OpenFolder => {}
        }
    }

    /// What has been found stays, unless the view needs another complex.
    fn load_view(&mut self, view: SavedView, path: &Path) {
        let Some(document) = &mut self.state.document else { return };
        let options = view.load_options(&document.options);
        if !view.looks_at(&document.stage) {
            self.tell(
                format!("{} looks at a place far from this model; it is a view of another.", path.display()),
                true,
            );
        } else if options == document.options && document.ranges.is_empty() {
            self.flight = None;
            self.color(view.color_by.clone());
            self.on_lists(|stage| view.apply(stage));
        } else {
            self.rebuild_with(options, Opening { view: Some(view), ..Opening::default() });
        }
    }

    /// Without another model, with another LoD of the open one.
    pub(super) fn compare(&mut self, new: Option<Origin>, how: Comparing) {
        if let Some(document) = &self.state.document {
            let both = Box::new([document.origin.clone(), new.unwrap_or_else(|| document.origin.clone())]);
            self.load_with(Origin::Compared(both, how), document.options.clone(), Opening::default());
        }
    }

    fn save(&mut self, path: PathBuf, write: impl FnOnce() -> Result<Vec<Warning>> + Send + 'static) {
        self.save_and(path, write, |_| ());
    }

    fn save_and(
        &mut self,
        path: PathBuf,
        write: impl FnOnce() -> Result<Vec<Warning>> + Send + 'static,
        then: impl FnOnce(&mut Self) + Send + 'static,
    ) {
        self.start(Kind::Save, "Saving".into(), move |_| {
            let warnings: String = write()?.iter().map(|warning| format!(" Note: {warning}.")).collect();
            outcome(move |app| {
                app.tell(format!("Saved {}.{warnings}", path.display()), false);
                then(app);
            })
        });
    }

    /// Footprints are first asked about; anything else is loaded.
    pub(crate) fn open(&mut self, paths: Vec<PathBuf>, opening: Opening) {
        let Some(path) = paths.iter().take(8).find(|path| Plans::are_in(path)).cloned() else {
            return self.load(Origin::Files(paths), opening);
        };
        self.open_plans(path, None);
    }

    pub(super) fn open_plans(&mut self, path: PathBuf, layer: Option<String>) {
        self.start(Kind::Load, "Reading footprints".into(), move |progress| {
            let form = ExtrudeForm::new(&Plans::read(&path, layer.as_deref(), progress)?);
            outcome(move |app| app.panels.dialog = Some(Dialog::Extrude(form)))
        });
    }

    pub(crate) fn load(&mut self, origin: Origin, opening: Opening) {
        // Flags such as --filter are about the files on the command line, not those opened later.
        let next = LoadOptions { lod: "best".into(), filter: None, bbox: None, ..self.options.clone() };
        let options = std::mem::replace(&mut self.options, next);
        self.load_with(origin, options, opening);
    }

    pub(super) fn load_with(&mut self, origin: Origin, options: LoadOptions, opening: Opening) {
        self.unless_unsaved(move |app| {
            app.replace_document(format!("Opening {}", origin.name()), false, move |progress| {
                Document::open(origin, &options, &opening, progress)
            });
        });
    }

    /// The present way of looking, for another build of the same model.
    fn carried_over(&self) -> Opening {
        let select = self
            .state
            .stage()
            .and_then(|stage| Some(stage.scene.city().id(stage.selected_object()?).to_owned()));
        Opening {
            view: self.state.document.as_ref().map(Document::view),
            select,
            lenient: true,
            ..Opening::default()
        }
    }

    pub(super) fn reload(&mut self) {
        if let Some(document) = &self.state.document {
            self.load_with(document.origin.clone(), document.options.clone(), self.carried_over());
        }
    }

    pub(super) fn rebuild(&mut self, options: LoadOptions) {
        self.rebuild_with(options, self.carried_over());
    }

    /// Builds the complex again from the city in memory, unless it has to be extruded or compared anew.
    fn rebuild_with(&mut self, options: LoadOptions, opening: Opening) {
        let Some(document) = &self.state.document else { return };
        let (origin, whole, comparison) =
            (document.origin.clone(), document.whole.clone(), document.stage.found.comparison.clone());
        let is_same = options == document.options;
        if !is_same && matches!(origin, Origin::Extruded(..) | Origin::Compared(..)) {
            return self.load_with(origin, options, opening);
        }
        self.replace_document("Rebuilding".into(), true, move |progress| {
            let model =
                if is_same { whole } else { Arc::new(whole.source().clone().build(&options, progress)?) };
            Document::show(origin, &options, model, comparison, &opening, progress)
        });
    }

    /// If making the new document fails, the open one stays.
    fn replace_document(
        &mut self,
        title: String,
        keeps_history: bool,
        make: impl FnOnce(&Progress) -> Result<Document> + Send + 'static,
    ) {
        self.state.notice = None;
        self.state.jobs.retain(|job| job.kind != Kind::Edit);
        self.start(Kind::Load, title, move |progress| {
            let mut document = make(progress)?;
            let city = &document.whole.city;
            let texts = city.objects().iter().flat_map(|object| [&*object.id, city.json(object.attributes)]);
            let escaped: Vec<String> = city
                .objects()
                .iter()
                .take(2000)
                .map(|object| city.value(object.attributes).to_string())
                .collect();
            let fonts = super::fonts::for_texts(
                texts.chain(escaped.iter().map(String::as_str)).chain([document.origin.name().as_str()]),
            );
            outcome(move |app| {
                match &document.origin {
                    Origin::Files(paths) if paths.len() == 1 => app.state.settings.remember(&paths[0]),
                    Origin::Extruded(path, _) => app.state.settings.remember(path),
                    _ => {}
                }
                app.state.jobs.retain(|job| matches!(job.kind, Kind::Save | Kind::Dialog));
                app.commands.retain(|command| matches!(command, Command::Open(_)));
                (app.flight, app.state.wanted_slice, app.new_fonts) = (None, document.at.clone(), fonts);
                app.state.is_measuring = false;
                match app.state.document.as_mut().filter(|_| keeps_history) {
                    Some(old) => {
                        (document.history, document.saved) = (std::mem::take(&mut old.history), old.saved)
                    }
                    None => (app.saving_state, app.held_up) = (None, None),
                }
                app.panels.show_document(&document);
                document
                    .stage
                    .paint()
                    .warnings
                    .0
                    .first()
                    .into_iter()
                    .for_each(|warning| app.tell(warning, false));
                // Freeing a large model takes a moment.
                let old = app.state.document.replace(document);
                std::thread::spawn(move || drop(old));
            })
        });
    }
}
