//! Seeing the city's health, mending it, and keeping the work.

use super::*;
use crate::base::ids::FaceId;
use crate::viewer::panels::Dialog;

impl Window {
    fn case(name: &str) -> Self {
        let mut window = Self::new();
        window.send(Command::Open(vec![format!("tests/cases/{name}.city.json").into()]));
        window
    }

    fn valid(&self) -> usize {
        self.stage().health().valid.unwrap().part
    }

    fn act(&mut self, action: Action) {
        self.send(Command::Do(action));
    }

    fn type_into(&mut self, field: usize, text: &str) {
        self.0.get_all_by_role(egui::accesskit::Role::TextInput).nth(field).unwrap().click();
        self.settle();
        self.0.get_all_by_role(egui::accesskit::Role::TextInput).nth(field).unwrap().type_text(text);
        self.settle();
    }

    fn has_dialog(&self) -> bool {
        self.0.state().panels.dialog.is_some()
    }
}

#[test]
fn the_worst_finding_is_repaired_undone_redone_and_saved_valid() {
    let (mut window, folder) = (Window::town(), tempfile::tempdir().unwrap());
    let before = window.valid();
    window.click(&["Next"]);
    let camera = window.stage().camera;
    window.click(&["Repair Selection", "Before", "After", "Accept"]);
    assert!(window.valid() == before + 1 && window.0.state().title().contains("(unsaved)"));
    window.click(&["Undo"]);
    assert!(window.valid() == before && !window.0.state().title().contains("(unsaved)"));
    window.click(&["Redo"]);
    assert!(window.stage().camera == camera && window.stage().selection().is_some());
    window.click(&["Repair…", "Repair and Review", "Accept"]);
    window.send(Command::UseFiles(Purpose::Save(Part::All), vec![folder.path().join("a.json")]));
    window.send(Command::Open(vec![folder.path().join("a.json")]));
    let share = window.stage().health().valid.unwrap();
    assert!(
        window.0.state().title().starts_with("a.json") && share.part == share.whole && share.part > before
    );
}

#[test]
fn a_repair_is_accepted_building_by_building_or_rejected() {
    let mut window = Window::case("terrace_without_party_wall");
    window.click(&["Repair…", "Turn surfaces into solids", "Repair and Review"]);
    assert!(window.shows("2 features repaired") && window.shows("Added"));
    window.click(&["Reject"]);
    assert_eq!(
        (window.stage().scene.stats.volumes.closed, window.stage().coloring()),
        (0, &Coloring::Volume)
    );
    window.click(&["Repair…", "Repair and Review", "Accept a", "Accept"]);
    assert_eq!(window.stage().scene.stats.enclosed_volume, 360.0);
}

#[test]
fn unsaved_work_is_asked_about_and_is_rescued_from_a_failure() {
    let (mut window, folder) = (Window::case("cube"), tempfile::tempdir().unwrap());
    window.send(Command::Select(Some(Selection::Face(FaceId(0)))));
    window.press(Key::Delete);
    for dropping in [Action::Quit, Action::OpenSample, Action::Reload] {
        window.act(dropping);
        window.click(&["Cancel"]);
        assert!(!window.0.state().is_closed() && window.stage().scene.stats.open_darts == 4);
    }
    let path = window.0.state_mut().rescue(folder.path()).unwrap().unwrap();
    assert_eq!(Model::open([path], &LoadOptions::default()).unwrap().stats().open_darts, 4);
}

#[test]
fn an_edit_keeps_what_is_hidden_and_selected_and_the_history_goes_back() {
    let mut window = Window::case("house_and_garage");
    window.click(&["Objects", "b", "Hide"]);
    window.send(Command::Select(Some(Selection::Face(FaceId(2)))));
    window.click(&["Turn Faces"]);
    assert_eq!(
        (window.visible(), window.valid(), window.stage().selection()),
        (6, 1, Some(&Selection::Face(FaceId(2))))
    );
    window.click(&["Triangulate", "History", "As opened"]);
    assert_eq!((window.visible(), window.valid()), (6, 2));
}

#[test]
fn a_click_on_a_house_tells_its_party_wall_and_a_neighbour_leads_to_the_contact() {
    let mut window = Window::case("house_and_garage");
    window.send(Command::Select(Some(Selection::Face(FaceId(1)))));
    assert!(window.shows("Party wall: 12.00 m²"));
    window.click(&["b: 12.00 m²"]);
    assert!(
        window.shows("Of that sewn: 0.00 m²")
            && window.0.state_mut().content().unwrap().0.styles.contacts.is_some()
    );
    window.click(&["Sew Neighbours"]);
    assert_eq!(window.stage().scene.stats.shared_area, 12.0);
}

#[test]
fn the_table_sorts_filters_selects_and_exports() {
    let (mut window, folder) = (Window::case("house_and_garage"), tempfile::tempdir().unwrap());
    window.click(&["Table"]);
    window.type_into(0, "volume < 100");
    assert!(window.shows("Row of b") && !window.shows("Row of a"));
    window.press(Key::Enter);
    assert!(window.shows("Id: b"));
    window.click(&["End “volume < 100”: 1 hit", "Sort by Volume m³", "Sort by Volume m³"]);
    let app = window.0.state_mut();
    let table = app.panels.table.current(app.state.stage().unwrap()).clone();
    window.send(Command::UseFiles(Purpose::Table(table), vec![folder.path().join("a.csv")]));
    let text = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert_eq!(
        Vec::from_iter(text.lines().map(|line| &line[..10])),
        ["id,type,va", "b,Building", "a,Building"]
    );
}

#[test]
fn an_empty_view_says_why_and_its_chip_ends_that() {
    let mut window = Window::case("cube");
    window.act(Action::OnlyNoise);
    assert!(window.shows("Only noise is shown, and there is none."));
    window.click(&["End Noise only"]);
    assert_eq!(window.visible(), 6);
}

#[test]
fn each_dialog_works_twice() {
    let (mut window, folder) = (Window::town(), tempfile::tempdir().unwrap());
    for (shown, lod, value) in [("Best LoD", "All LoDs", "all"), ("All LoDs", "Best LoD", "best")] {
        window.act(Action::Rebuild);
        window.0.get_all_by_value(shown).last().unwrap().click();
        window.settle();
        window.click(&[lod, "Apply"]);
        assert_eq!(window.0.state().state.document.as_ref().unwrap().options.lod, value);

        window.act(Action::CheckNearMisses);
        window.press(Key::Enter);
        assert!(window.shows("touching pairs"));

        let had_bar = window.0.state().state.settings.picture_scale_bar;
        window.act(Action::ExportPicture);
        window.click(&["With the scale bar", "Cancel"]);
        assert_ne!(window.0.state().state.settings.picture_scale_bar, had_bar);

        window.act(Action::Shortcuts);
        window.click(&["Close"]);
        window.click(&["Repair…", "Repair and Review", "Reject"]);

        window.send(Command::Select(Some(Selection::Vertex(crate::Dart(0)))));
        window.act(Action::MoveVertex);
        window.0.state_mut().panels.dialog = Some(Dialog::MoveVertex([0.0, 0.0, -1.0]));
        window.settle();
        window.click(&["Move"]);
        assert_eq!(window.stage().scene.model.point(crate::Dart(0))[2], -1.0);
        window.act(Action::Undo);

        window.send(Command::TypePath(Purpose::SaveView));
        window.type_into(0, folder.path().join(format!("{value}.json")).to_str().unwrap());
        window.press(Key::Enter);
        assert!(folder.path().join(format!("{value}.json")).exists() && !window.has_dialog());
    }
    for (shown, method) in [("Collapsing", "Simple links"), ("Collapsing", "Adding corners")] {
        window.act(Action::Compare);
        window.0.get_by_value(shown).click();
        window.settle();
        window.click(&[method]);
        assert!(window.0.query_by_value(method).is_some());
        window.click(&["Cancel"]);
    }
}

#[test]
fn a_mistyped_height_brings_the_form_back_and_an_extrusion_counts_as_unsaved() {
    let mut window = Window::new();
    window.send(Command::Open(vec!["assets/sample-plan.geojson".into()]));
    window.type_into(0, "x");
    window.click(&["Extrude"]);
    assert!(window.has_dialog() && window.shows("heightx"));
    window.click(&["Cancel"]);
    window.send(Command::Open(vec!["assets/sample-plan.geojson".into()]));
    window.click(&["Extrude"]);
    window.act(Action::Quit);
    assert!(!window.0.state().is_closed());
    window.click(&["Discard"]);
    assert!(window.0.state().is_closed());
}

#[test]
fn escape_closes_a_menu_and_keeps_the_selection() {
    let mut window = Window::town();
    window.click(&["Next", "Tools"]);
    window.press(Key::Escape);
    assert!(window.stage().selection().is_some() && !window.shows("LoD and Rules"));
}

#[test]
fn a_view_keeps_the_check_and_one_of_another_model_is_refused() {
    let (mut window, folder) = (Window::town(), tempfile::tempdir().unwrap());
    let path = vec![folder.path().join("a.view.json")];
    window.act(Action::Check);
    [Purpose::SaveView, Purpose::LoadView]
        .into_iter()
        .for_each(|purpose| window.send(Command::UseFiles(purpose, path.clone())));
    assert!(window.stage().found.check.is_some());
    window.send(Command::Open(vec!["tests/cases/cube.city.json".into()]));
    window.send(Command::UseFiles(Purpose::LoadView, path));
    assert!(window.shows("it is a view of another"));
}

#[test]
fn a_report_replaces_the_verdicts_until_the_model_is_validated_again() {
    let (mut window, folder) = (Window::case("house_and_garage"), tempfile::tempdir().unwrap());
    let error = serde_json::json!({"code": 203, "id": "coid=a|geom=0|shell=0|face=1", "info": "too far"});
    let report = serde_json::json!({"type": "val3dity_report", "features": [{"id": "a", "errors": [error]}]});
    std::fs::write(folder.path().join("r.json"), report.to_string()).unwrap();
    window.send(Command::UseFiles(Purpose::Report, vec![folder.path().join("r.json")]));
    window.click(&["Next"]);
    assert!(window.shows("The report says: too far") && window.stage().selected() == [1]);
    window.act(Action::Validate);
    assert_eq!(window.valid(), 2);
}

#[test]
fn deleting_a_piece_of_a_face_does_not_select_the_other_piece() {
    let mut window = Window::case("cube");
    window.send(Command::Select(Some(Selection::Face(FaceId(0)))));
    window.act(Action::Triangulate);
    window.press(Key::Delete);
    assert_eq!(window.visible(), 6);
    assert!(matches!(window.stage().selection(), Some(Selection::Object(_))));
}

#[test]
fn the_form_for_footprints_goes_from_layer_to_layer() {
    let folder = tempfile::tempdir().unwrap();
    let mut zip = zip::ZipWriter::new(std::fs::File::create(folder.path().join("a.zip")).unwrap());
    for (name, source) in [("plan", "assets/sample-plan.geojson"), ("yard", "tests/cases/courtyard.geojson")]
    {
        zip.start_file(format!("{name}.geojson"), zip::write::SimpleFileOptions::default()).unwrap();
        std::io::copy(&mut std::fs::File::open(source).unwrap(), &mut zip).unwrap();
    }
    zip.finish().unwrap();
    let mut window = Window::new();
    window.send(Command::Open(vec![folder.path().join("a.zip")]));
    assert!(window.has_dialog() && !window.shows("1 feature"));
    window.send(Command::OpenLayer(folder.path().join("a.zip"), "yard".into()));
    assert!(window.shows("1 feature"));
}
