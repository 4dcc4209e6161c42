//! Uses every public item with its type spelled out, so that a break fails to compile.

use lccview::{
    AxisOrder, Change, CheckOptions, CheckReport, CombinatorialMap, CompareOptions, Comparison, Dart, Error,
    ExtrudeOptions, Finding, LinkMethod, LoadOptions, Matching, Model, NearMiss, ObjectCounts, PairCounts,
    PolygonRef, Rules, Stats, VolumeCounts, Warning,
};
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::path::PathBuf;

fn is_value<T: Clone + Debug + PartialEq + Send + Sync>(_: &T) {}
fn is_report<T: Clone + Debug + PartialEq + Send + Sync + serde::Serialize>(_: &T) {}

#[test]
fn loading_walking_and_saving() -> Result<(), Error> {
    fn is_error<
        E: std::error::Error + Send + Sync + 'static,
        M: Debug + Send + Sync,
        D: Copy + Ord + std::hash::Hash,
        W: Display,
    >() {
    }
    is_error::<Error, Model, Dart, Warning>();
    let _: fn() -> std::process::ExitCode = lccview::run_command_line;
    let _: ([Rules; 2], [AxisOrder; 4]) = (
        [Rules::Geometric, Rules::Published],
        [AxisOrder::Auto, AxisOrder::LonLat, AxisOrder::LatLon, AxisOrder::Metres],
    );
    let mut options = LoadOptions::default();
    (options.rules, options.precision, options.lod, options.axis_order) =
        (Rules::default(), 3_u8, String::from("best"), AxisOrder::default());
    (options.per_object, options.rebuild, options.filter, options.bbox) =
        (false, true, Some(String::new()), Some([-9.0_f64, -9.0, 9.0, 9.0]));
    is_value(&options);
    let model: Model = Model::open(["tests/cases/index_out_of_range.city.json"], &options)?;
    let warning: &Warning = &model.warnings()[0];
    let _: (&String, &Option<String>, &String, usize) =
        (&warning.cause, &warning.object, &warning.detail, warning.count);

    let map: &CombinatorialMap = model.map();
    is_value(map);
    let dart: Dart = map.darts().next().unwrap();
    let (next, face, volumes): (Option<Dart>, Vec<Dart>, Vec<Dart>) =
        (map.beta(1, dart), map.darts_of_cell(2, dart), map.one_dart_per_cell(3));
    assert_eq!(
        (
            next.map(Dart::index),
            face.len(),
            volumes.len(),
            map.darts().len(),
            map.dimension(),
            map.is_valid()
        ),
        (Some(1), 4, 2, 44, 3, true)
    );
    assert_eq!((model.point(dart), model.object_id(dart)), ([0.0, 1.0, 0.0], "good"));

    let stats: Stats = model.stats();
    is_report(&stats);
    let _: [usize; 7] = [
        stats.objects,
        stats.geometries,
        stats.dimension,
        stats.darts,
        stats.components,
        stats.shared_faces,
        stats.open_darts,
    ];
    let _: (&str, Vec<usize>, BTreeMap<String, usize>, Vec<Warning>) =
        (stats.source, stats.cells, stats.semantics, stats.warnings);
    let _: (f64, f64, Option<[f64; 6]>, bool) = (stats.area, stats.enclosed_volume, stats.bbox, stats.valid);
    let VolumeCounts { closed, open, lone_face, zero_area, .. } = stats.volumes;
    assert_eq!([closed, open, lone_face, zero_area], [1_usize, 1, 0, 0]);

    let folder = tempfile::tempdir().unwrap();
    let _: Vec<Warning> = model.save(folder.path().join("a.json"))?;
    assert_eq!(
        Model::from_bytes("a", std::fs::read(folder.path().join("a.json")).unwrap(), &options)?
            .map()
            .darts()
            .len(),
        44
    );
    Ok(())
}

#[test]
fn checking() -> Result<(), Error> {
    let mut options = CheckOptions::default();
    (options.planarity, options.near_miss, options.all) = (0.01_f64, Some(2.0_f64), false);
    is_value(&options);
    let report: CheckReport =
        lccview::check(&super::open("tests/cases/partly_shared_wall.city.json"), &options)?;
    is_report(&report);
    assert_eq!(
        [report.polygons, report.invalid_polygons, report.objects, report.inconsistent_objects],
        [12_usize, 0, 2, 2]
    );
    let PairCounts { intersecting, inconsistent, .. } = report.pairs;
    assert!(!report.is_clean() && intersecting > inconsistent);
    let _: (&BTreeMap<&str, PairCounts>, &BTreeMap<&str, usize>, &Vec<Warning>) =
        (&report.intersections, &report.point_contacts, &report.warnings);
    let finding: &Finding = &report.findings[0];
    let _: (&Option<PolygonRef>, bool, Option<u8>, [f64; 3]) =
        (&finding.b, finding.consistent, finding.dimension, finding.at);
    let _: (&Vec<&str>, Option<&str>, &String, usize, usize) =
        (&finding.matrix, finding.reason, &finding.a.object, finding.a.geometry, finding.a.polygon);
    let miss: NearMiss = report.near_misses.unwrap().remove(0);
    let _: (PolygonRef, PolygonRef, &str, f64, [f64; 3]) =
        (miss.a, miss.b, miss.near, miss.distance, miss.at);
    Ok(())
}

#[test]
fn extruding_and_slicing() -> Result<(), Error> {
    let mut options = ExtrudeOptions::default();
    (options.height, options.base, options.precision) = (Some(String::from("height")), None::<String>, 3_u8);
    (options.storeys, options.along) =
        (None::<(String, PathBuf)>, vec![String::from("time=built:demolished")]);
    is_value(&options);
    let model: Model = lccview::extrude("assets/sample-plan.geojson", &options)?;
    let axes: &[String] = model.axes();
    assert_eq!((axes, model.slice(&[("time", 1920.0)])?.stats().objects), (&["time".to_owned()][..], 3));
    Ok(())
}

#[test]
fn comparing_and_linking() -> Result<(), Error> {
    let _: [Matching; 4] = [Matching::default(), Matching::Auto, Matching::Id, Matching::Geometry];
    let _: [LinkMethod; 4] =
        [LinkMethod::default(), LinkMethod::Simple, LinkMethod::Collapse, LinkMethod::Modify];
    let mut options = CompareOptions::default();
    (options.matching, options.tolerance, options.remove_offset, options.link) =
        (Matching::Id, 0.001_f64, false, LinkMethod::Simple);
    is_value(&options);
    let (old, new) = (super::open("assets/sample.city.json"), super::open("assets/sample-later.city.json"));
    let comparison: Comparison = lccview::compare(&old, &new, &options)?;
    is_report(&comparison);
    let ObjectCounts { unchanged, changed, added, removed, .. } = comparison.objects;
    assert_eq!([unchanged, changed, added, removed], [38_usize, 2, 1, 1]);
    let change: &Change = &comparison.changes[0];
    let _: (&str, &Vec<String>, &Vec<String>, Option<f64>, &Vec<Warning>) =
        (change.kind, &change.old, &change.new, comparison.height_offset, &comparison.warnings);
    assert_eq!(lccview::link(&old, &new, &options)?.map().dimension(), 4);
    Ok(())
}

#[test]
fn validating_measuring_and_repairing() -> Result<(), Error> {
    use lccview::{FeatureVerdict, MeasureOptions, Measures, RepairOptions, ValidateOptions};
    let model = super::open("assets/sample.city.json");
    let invalid = |model: &Model| -> Result<Vec<FeatureVerdict>, Error> {
        Ok(lccview::validate(model, &ValidateOptions::default())?
            .into_iter()
            .filter(|verdict| !verdict.validity)
            .collect())
    };
    let before = invalid(&model)?;
    assert_eq!((before.len(), before[0].errors[0].code), (4, 102_u16));
    let mut options = RepairOptions::default();
    (options.solids, options.share_walls, options.tolerance) = (true, true, 0.01_f64);
    let (mended, report) = lccview::repair(&model, &options)?;
    assert_eq!((invalid(&mended)?.len(), report.features.left), (0, 0));
    let measures: Measures = lccview::measure(&mended, &MeasureOptions::default())?;
    assert!((measures.totals.areas.shared_wall_area - 2.0 * mended.stats().shared_area).abs() < 1e-6);
    Ok(())
}

#[test]
fn objects_faces_volumes_and_faults() -> Result<(), Error> {
    let model = super::open("assets/sample.city.json");
    let row: lccview::CityObject = model.objects().find(|object| object.id == "old-row-2").unwrap();
    assert_eq!(
        (row.kind, row.parents.len(), row.attributes["function"].as_str()),
        ("Building", 0, Some("shop"))
    );
    let faces: Vec<lccview::Face> = model.faces().collect();
    let shared = faces.iter().find(|face| face.other_side.is_some()).unwrap();
    assert_eq!(
        (shared.semantic, model.object_id(shared.dart.unwrap())),
        (Some("WallSurface"), shared.object)
    );
    assert_ne!(faces[shared.other_side.unwrap()].volume, shared.volume);
    let enclosed: f64 = model.volumes().filter_map(|volume: lccview::Volume| volume.enclosed).sum();
    assert!((enclosed - model.stats().enclosed_volume).abs() < 1e-6);
    assert_eq!(model.faults().iter().filter(|fault: &&lccview::Fault| fault.kind == "hole").count(), 1);

    let mut options = ExtrudeOptions::default();
    (options.top, options.along) = (Some("7".into()), vec!["time=1900:2000".into()]);
    let model = lccview::extrude("assets/sample-plan.geojson", &options)?;
    let corners: Vec<Vec<f64>> =
        model.map().darts().map(|dart| model.coordinates(dart)[2..].to_vec()).collect();
    assert!(corners.contains(&vec![7.0, 2000.0]) && corners.contains(&vec![0.0, 1900.0]));
    Ok(())
}

#[test]
fn kinds_of_error_and_cancelling() -> Result<(), Error> {
    use lccview::{ErrorKind, Progress};
    let (progress, mut options) = (Progress::default(), LoadOptions::default());
    let model = Model::open_with_progress(["assets/sample.city.json"], &options, &progress)?;
    assert_ne!(progress.now().0, Progress::default().now().0);
    progress.cancel();
    let errors = [
        lccview::validate_with_progress(&model, &Default::default(), &progress).err(),
        lccview::measure_with_progress(&model, &Default::default(), &progress).err(),
        lccview::repair_with_progress(&model, &Default::default(), &progress).err(),
        lccview::check_with_progress(&model, &Default::default(), &progress).err(),
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::Cancelled; 4]);
    assert_eq!(Model::open(["missing"], &options).unwrap_err().kind(), ErrorKind::File);
    (options.crs, options.y_up) = (Some(String::from("nonsense")), false);
    assert_eq!(Model::open(["assets/sample.city.json"], &options).unwrap_err().kind(), ErrorKind::Request);
    Ok(())
}
