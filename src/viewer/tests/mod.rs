mod workbench;

use super::actions::Action;
use super::app::App;
use super::command::Command;
use super::command::{Part, Purpose};
use super::jobs::{Kind, outcome};
use super::settings::Settings;
use crate::scene::coloring::Coloring;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::{LoadOptions, Model};
use bevy_egui::egui::{self, Key};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

/// The whole window but its 3D image.
struct Window(Harness<'static, App>);

impl Window {
    fn new() -> Self {
        let app = App::new(Settings::default(), std::sync::Arc::new(|| ()));
        let mut window = Self(
            Harness::builder()
                .with_size([1280.0, 900.0])
                .build_ui_state(|ui, app: &mut App| _ = app.show(ui), app),
        );
        window.settle();
        window
    }

    fn town() -> Self {
        let mut window = Self::new();
        window.click(&["Open the Sample"]);
        window
    }

    fn settle(&mut self) {
        self.0.run_steps(3);
        while !self.0.state().state.jobs.is_empty() || self.0.state().flight.is_some() {
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.0.step();
        }
        self.0.run_steps(3);
    }

    fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.0.get_all_by_label(label).next().unwrap().click();
            self.settle();
        }
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    fn send(&mut self, command: Command) {
        self.0.state_mut().commands.push(command);
        self.settle();
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    fn stage(&self) -> &Stage {
        self.0.state().state.stage().unwrap()
    }

    fn visible(&mut self) -> usize {
        let frame = self.0.state_mut().content().unwrap().0;
        frame.styles.visible(&frame.scene).count()
    }
}

#[test]
fn no_two_actions_share_a_shortcut_or_a_title() {
    for (position, action) in Action::all().enumerate() {
        let clashes = |other: &Action| {
            other.title() == action.title()
                || (action.shortcut().is_some() && other.shortcut() == action.shortcut())
        };
        assert_eq!(Action::all().skip(position + 1).find(clashes), None, "{action:?}");
    }
}

#[test]
fn one_click_reaches_a_single_edge_and_names_its_building() {
    let mut window = Window::town();
    window.click(&["Zero-area cells", "Next"]);
    assert!(window.shows("Object: old-row-2") && window.stage().is_focused());
    window.click(&["Next"]);
    assert!(window.shows("Object: old-row-4"));
    window.click(&["Previous"]);
    assert!(window.shows("Object: old-row-2"));
}

#[test]
fn the_volumes_list_finds_a_merged_row_and_hides_it() {
    let mut window = Window::town();
    let all = window.visible();
    window.click(&["Volumes", "Merges several objects", "Row of volume 14"]);
    assert!(window.shows("It merges 6 objects") && !window.shows("Row of volume 2"));
    window.click(&["Visibility of volume 14", "Visibility of volume 14"]);
    assert_eq!(window.visible(), all - 32);
}

#[test]
fn links_and_betas_lead_through_a_shared_wall() {
    let mut window = Window::town();
    window.click(&["Objects", "canal-street-1", "Closed: Volume 1", "Shared area: 80.00 m²"]);
    assert!(window.shows("Its object: canal-street-2"));
    window.0.get_by_label_contains("5 darts: ").click();
    window.settle();
    let Some(&Selection::Dart(first)) = window.stage().selection() else { panic!("no dart is selected") };
    window.click(&["β3"]);
    assert!(window.shows("Object: canal-street-2"));
    [Key::ArrowRight, Key::ArrowUp, Key::ArrowRight].into_iter().for_each(|key| window.press(key));
    assert_eq!(window.stage().selection(), Some(&Selection::Dart(first)));
}

#[test]
fn a_legend_entry_hides_its_faces_and_show_all_undoes_that() {
    let mut window = Window::town();
    let all = window.visible();
    window.press(Key::Num2);
    window.click(&["RoofSurface"]);
    assert_eq!(window.visible(), all - window.stage().scene.stats.semantics["RoofSurface"]);
    window.click(&["Show All"]);
    assert_eq!(window.visible(), all);
}

#[test]
fn typing_and_scrolling_in_a_panel_leave_the_view_alone() {
    let mut window = Window::town();
    window.click(&["Objects"]);
    let camera = window.stage().camera;
    window.0.get_by_role(egui::accesskit::Role::TextInput).click();
    window.settle();
    window.0.get_by_role(egui::accesskit::Role::TextInput).type_text("tower");
    [Key::T, Key::Num2].into_iter().for_each(|key| window.press(key));
    let scroll = |window: &mut Window, x: f32| {
        window.0.hover_at(egui::pos2(x, 400.0));
        window.0.event(egui::Event::MouseWheel {
            unit: egui::MouseWheelUnit::Point,
            delta: [0.0, 90.0].into(),
            modifiers: Default::default(),
            phase: egui::TouchPhase::Move,
        });
        window.settle();
    };
    scroll(&mut window, 100.0);
    assert!(window.shows("1 object found"));
    assert_eq!((window.stage().camera, window.stage().coloring()), (camera, &Coloring::Volume));
    scroll(&mut window, 640.0);
    assert_ne!(window.stage().camera, camera);
}

#[test]
fn a_failed_or_stale_load_leaves_the_model_alone() {
    let mut window = Window::town();
    window.send(Command::Open(vec!["tests/cases/truncated.city.json".into()]));
    assert!(
        window.shows("truncated.city.json: line 1") && window.0.state().title() == "Sample town - lccview"
    );
    window.0.state_mut().commands.push(Command::Open(vec!["assets/sample-later.city.json".into()]));
    window.send(Command::Open(vec!["tests/cases/cube.city.json".into()]));
    assert_eq!(window.0.state().title(), "cube.city.json - lccview");
    window.0.state_mut().commands.push(Command::Do(Action::OpenSample));
    window.send(Command::Cancel);
    assert_eq!(window.0.state().title(), "cube.city.json - lccview");
}

#[test]
fn the_check_joins_the_findings_with_its_matrix() {
    let mut window = Window::town();
    window.click(&["Check Consistency", "Overlapping faces", "Next"]);
    assert!(
        window.shows("Object: church-tower")
            && window.shows("Object: church-nave")
            && window.shows("Face: meet\tmeet\tmeet")
    );
}

#[test]
fn other_rules_rebuild_the_open_model() {
    let mut window = Window::town();
    window.click(&["Tools"]);
    window.0.get_by_label_contains("LoD and Rules").click();
    window.settle();
    window.click(&["Never merge objects", "Apply"]);
    assert!(window.shows("47 volumes"));
}

#[test]
fn footprints_are_asked_about_and_then_sliced_in_time() {
    let mut window = Window::new();
    window.send(Command::Open(vec!["assets/sample-plan.geojson".into()]));
    window.click(&["Add an Axis", "Extrude"]);
    assert_eq!(window.stage().scene.stats.dimension, 4);
    window.0.state_mut().state.wanted_slice = Some(vec![1920.0]);
    window.settle();
    window.click(&["Objects", "works"]);
    assert!(window.shows("3 objects") && window.shows("time: 1910 to 1985"));
}

#[test]
fn a_comparison_lists_its_changes_side_by_side() {
    let mut window = Window::town();
    window.send(Command::UseFiles(
        Purpose::Compare(Default::default()),
        vec!["assets/sample-later.city.json".into()],
    ));
    window.click(&["Changed"]);
    assert!(window.stage().coloring() == &Coloring::Change && window.shows("Volume, m³: 480.00\t660.00"));
}

#[test]
fn parts_are_saved_as_whole_files() {
    let (mut window, folder) = (Window::town(), tempfile::tempdir().unwrap());
    window.click(&["Objects", "almshouse", "Hide", "church-nave"]);
    let saved = [Part::Selected, Part::Visible, Part::WithoutNoise].map(|part| {
        let path = folder.path().join("part.json");
        window.send(Command::UseFiles(Purpose::Save(part), vec![path.clone()]));
        let stats = Model::open([path], &LoadOptions::default()).unwrap().stats();
        (stats.objects, stats.volumes.zero_area, stats.source)
    });
    assert_eq!(saved, [(1, 0, "stored"), (40, 4, "stored"), (41, 0, "stored")]);
}

#[test]
fn every_action_runs_with_and_without_a_selection() {
    use Action::*;
    let mut window = Window::town();
    for (action, selection) in Action::all().flat_map(|a| [(a, false), (a, true)]) {
        window.0.state_mut().panels.dialog = None;
        let selection = selection.then(|| Selection::Finding(window.stage().scene.findings[0].clone()));
        window.0.state_mut().commands.extend([Command::Select(selection), Command::Do(action)]);
        window.0.run_steps(2);
        window.0.state_mut().flight = None;
        window.settle();
        // An edit may say that it has nothing to do.
        let may_refuse = [Triangulate, MergeFaces, FillHole, SewNeighbours, MergeVolumes].contains(&action);
        let notice = window.0.state_mut().state.notice.take();
        assert!(
            notice.is_none_or(|notice| !notice.is_error || (may_refuse && !notice.text.contains("bug"))),
            "{action:?}"
        );
        window.send(Command::Do(RejectRepair));
        window.send(Command::Do(Undo));
    }
}

#[test]
fn quitting_waits_for_a_save_and_stays_if_that_fails() {
    for succeeds in [true, false] {
        let (mut window, (release, held)) = (Window::town(), std::sync::mpsc::channel::<()>());
        window.0.state_mut().start(Kind::Save, "Saving".into(), move |_| {
            let _ = held.recv();
            if succeeds { outcome(|_| ()) } else { Err(crate::Error::request("the disk is full")) }
        });
        window.0.state_mut().commands.push(Command::Do(Action::Quit));
        window.0.run_steps(3);
        assert!(!window.0.state().is_closed());
        drop(release);
        window.settle();
        assert_eq!(window.0.state().is_closed(), succeeds);
    }
}

#[test]
fn settings_of_version_1_open_whole_and_later_ones_are_not_overwritten() {
    let (folder, text) =
        (tempfile::tempdir().unwrap(), include_str!("../../../tests/fixtures/settings-1.json"));
    let path = folder.path().join("settings.json");
    for text in [text.to_owned(), text.replace("_settings\": 1", "_settings\": 2, \"new\": 1")] {
        std::fs::write(&path, &text).unwrap();
        let settings = Settings::read(&path);
        assert!(settings.dark && settings.picture_scale == 4 && settings.recent.len() == 1);
        settings.save().unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap().trim(), text.trim());
    }
}
