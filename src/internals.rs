//! The tasks that the benchmark and the fuzzer run. No part of the stable API.

use crate::base::error::{Error, Result};
use crate::base::ids::FaceId;
use crate::base::progress::Progress;
use crate::base::rounds::rounds;
use crate::city::choice::LodChoice;
use crate::consistency::Survey;
use crate::document::{Document, Move, Origin};
use crate::extrude::extrude_plans;
use crate::formats::cityjson::write::Layout;
use crate::formats::input::Input;
use crate::formats::plans::Plans;
use crate::model::Source;
use crate::repair::{Edit, Job, RepairOptions};
use crate::scene::coloring::Coloring;
use crate::scene::display::Only;
use crate::scene::found::Validation;
use crate::scene::stage::Stage;
use crate::validate::{ValidateOptions, verdicts};
use crate::versions::Versions;
use crate::walls::{Detail, MeasureOptions, Walls};
use crate::{CheckOptions, CompareOptions, ExtrudeOptions, LoadOptions, Model};
use glam::DVec2;
use std::hint::black_box;
use std::path::PathBuf;
use std::sync::Arc;

/// Named stages with their seconds.
pub type Timings = Vec<(&'static str, f64)>;

/// Runs `read`, `stats`, `meshes`, `convert`, `validate`, `measure`, `repair`, `check`, `compare`, `extrude` or `window` on its arguments.
pub fn run(task: &str, arguments: &[String]) -> Result<Timings> {
    let progress = Progress::default();
    let load = |position: usize| {
        Model::load(&[PathBuf::from(&arguments[position])], &LoadOptions::default(), &progress)
    };
    match task {
        "read" => std::mem::forget(Source::read(
            &[PathBuf::from(&arguments[0])],
            &LoadOptions::default(),
            &progress,
        )?),
        "stats" => {
            let model = load(0)?;
            progress.stage("Counting cells", 1)?;
            black_box(model.stats());
            std::mem::forget(model);
        }
        "meshes" => {
            std::mem::forget(black_box(Document::stage_at(&Arc::new(load(0)?), None, &progress)?.frame()))
        }
        "convert" => {
            let model = load(0)?;
            progress.stage("Saving", 1)?;
            model.save(&arguments[1])?;
            std::mem::forget(model);
        }
        "validate" => {
            let city =
                Source::read(&[PathBuf::from(&arguments[0])], &LoadOptions::default(), &progress)?.city;
            let chosen = vec![true; city.objects().len()];
            black_box(verdicts(&city, &chosen, LodChoice::All, &ValidateOptions::default(), &progress)?);
            std::mem::forget(city);
        }
        "measure" => {
            let model = load(0)?;
            black_box(
                Walls::find(&model, &MeasureOptions::default(), Detail::Area, &progress)?.report(&model.city),
            );
            std::mem::forget(model);
        }
        "repair" => {
            let model = load(0)?;
            let options = RepairOptions { share_walls: true, ..RepairOptions::default() };
            let (outcomes, city) = Job::of_model(&model, &options).run_to_city(&progress)?;
            let repaired = model.with_city(city, &progress)?;
            progress.stage("Saving", 1)?;
            repaired.save(&arguments[1])?;
            std::mem::forget((model, outcomes, repaired));
        }
        "check" => {
            let model = load(0)?;
            let (report, survey) = Survey::of(&model, &CheckOptions::default(), &progress)?;
            black_box((report, survey.findings().next()));
            std::mem::forget(survey);
        }
        "compare" => drop(Versions::new(&load(0)?, &load(1)?, &CompareOptions::default(), &progress)?),
        "extrude" => {
            let options = ExtrudeOptions {
                height: Some(arguments[1].clone()),
                along: arguments[2..].to_vec(),
                ..ExtrudeOptions::default()
            };
            extrude_plans(&Plans::read(arguments[0].as_ref(), None, &progress)?, &options, &progress)?;
        }
        "window" => return interact(&arguments[0]),
        _ => return Err(Error::request(format!("there is no task {task:?}"))),
    }
    progress.stage("", 0)?;
    Ok(progress.stages().windows(2).map(|pair| (pair[0].0, (pair[1].1 - pair[0].1).as_secs_f64())).collect())
}

/// What a user waits for in the window, drawing apart.
fn interact(path: &str) -> Result<Timings> {
    const SIZE: DVec2 = DVec2::new(1000.0, 700.0);
    let origin = Origin::Files(vec![path.into()]);
    let mut document =
        Document::open(origin, &LoadOptions::default(), &Default::default(), &Progress::default())?;
    document.fit_once(SIZE);
    let (frame, stage) = (document.stage.frame(), &mut document.stage);
    let picks = rounds(1000, |n| {
        _ = black_box(frame.pick(SIZE, DVec2::new((n % 40) as f64 / 40.0, (n / 40) as f64 / 25.0) * SIZE))
    });
    let colorings = [Coloring::Semantic, Coloring::Object, Coloring::Kind, Coloring::Type, Coloring::Volume];
    let mut restyle = |change: &dyn Fn(&mut Stage, usize)| {
        rounds(5, |n| {
            change(stage, n);
            black_box(stage.frame());
        })[4]
    };
    let timings = [
        ("Pick, median", picks[500]),
        ("Pick, 99th percentile", picks[990]),
        ("Colouring, slowest", restyle(&|stage, n| _ = stage.set_coloring(colorings[n].clone()))),
        ("Visibility, slowest", restyle(&|stage, n| stage.filter.only = (n % 2 == 1).then_some(Only::Noise))),
    ];
    document.stage.found.validation = Some(Arc::new(Validation::run(&document.whole, &Progress::default())?));
    let edits = rounds(5, |n| {
        let patches = Edit::TurnFaces(vec![FaceId(n as u32)])
            .patches(&document.whole, &Progress::default())
            .unwrap_or_default();
        if let Ok(revision) =
            document.basis().revise(Move::Make(String::new(), patches), &Progress::default())
        {
            std::mem::forget(document.take(revision));
            black_box((document.stage.frame(), document.stage.finding_groups(Default::default())));
        }
    });
    let timings = timings.into_iter().chain([("Edit, median", edits[2])]);
    #[cfg(feature = "viewer")]
    let timings = timings.chain(crate::viewer::timing::frames(document));
    Ok(timings.collect())
}

/// Sends bytes through every reader that takes them, and what they hold through every later step.
pub fn exercise(bytes: &[u8]) {
    let progress = Progress::default();
    let height = ExtrudeOptions {
        height: Some("height".into()),
        along: vec!["time=0:".into()],
        ..ExtrudeOptions::default()
    };
    let plans =
        Input::from_bytes("fuzz", bytes.to_vec()).and_then(|input| Plans::read_input(input, None, &progress));
    let extruded = plans.and_then(|plans| extrude_plans(&plans, &height, &progress));
    for model in [Model::from_bytes("fuzz", bytes, &LoadOptions::default()), extruded].into_iter().flatten() {
        assert!(model.stats().valid, "the map is not valid");
        let near = CheckOptions { near_miss: Some(0.01), ..CheckOptions::default() };
        black_box((
            crate::check(&model, &near).is_ok(),
            model.slice(&[]).is_ok(),
            model.without_noise(&progress).is_ok(),
        ));
        black_box(crate::measure(&model, &MeasureOptions::default()).is_ok());
        let everything = RepairOptions { solids: true, share_walls: true, ..RepairOptions::default() };
        let repaired = crate::repair(&model, &everything).map(|(repaired, _)| repaired.stats().valid);
        assert!(repaired.unwrap_or(true), "the repaired map is not valid");
        for layout in [Layout::Document, Layout::Sequence] {
            let mut saved = Vec::new();
            model.selection(layout).write(&mut saved).expect("writing to memory fails");
            if let Err(error) = Model::from_bytes("saved", saved, &LoadOptions::default()) {
                panic!("what was saved does not open: {error}");
            }
        }
        assert!(
            crate::link(&model, &model, &CompareOptions::default())
                .is_ok_and(|linked| linked.map().is_valid()),
            "the link is not valid"
        );
        let Ok(mut stage) = Document::stage_at(&Arc::new(model), None, &progress) else { continue };
        black_box((stage.set_coloring(Coloring::Appearance(None)).is_ok(), stage.frame()));
    }
    black_box((
        crate::formats::plans::storeys::parse(&String::from_utf8_lossy(bytes)).is_ok(),
        crate::formats::plans::dbase::read_table(bytes, None),
    ));
}
