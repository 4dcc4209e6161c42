//! FlatCityBuf, on files that the format's own library writes.

use super::*;
use fcb_core::attribute::{AttributeSchema, AttributeSchemaMethods};
use fcb_core::header_writer::HeaderWriterOptions;
use fcb_core::{CJType, CJTypeKind, FcbWriter};

/// A model as a sequence, and that sequence encoded with both kinds of index.
fn encoded(path: &str) -> (Model, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let sequence = folder.path().join("a.jsonl");
    open(path).save(&sequence).unwrap();
    let lines = std::io::BufReader::new(std::fs::File::open(&sequence).unwrap());
    let Ok(CJType::Seq(read)) = fcb_core::read_cityjson_from_reader(lines, CJTypeKind::Seq) else { panic!() };
    let mut schema = AttributeSchema::new();
    let objects = read.features.iter().flat_map(|feature| feature.city_objects.values());
    objects.filter_map(|object| object.attributes.as_ref()).for_each(|own| schema.add_attributes(own));
    let options = HeaderWriterOptions {
        write_index: true,
        feature_count: read.features.len() as u64,
        index_node_size: 16,
        attribute_indices: schema.keys().min().map(|name| vec![(name.clone(), None)]),
        geographical_extent: None,
    };
    let (mut writer, mut bytes) =
        (FcbWriter::new(read.cj, Some(options), Some(schema), None).unwrap(), Vec::new());
    read.features.iter().for_each(|feature| writer.add_feature(feature).unwrap());
    writer.write(&mut bytes).unwrap();
    (open(sequence), bytes)
}

#[test]
fn a_file_opens_as_the_sequence_that_it_encodes() {
    for path in
        ["assets/sample.city.json", "tests/cases/template_only.city.json", "tests/cases/cavity.city.json"]
    {
        let (original, bytes) = encoded(path);
        let model = parse(bytes).unwrap();
        let figures = |model: &Model| {
            let stats = model.stats();
            (stats.objects, stats.cells, stats.semantics, stats.bbox, stats.enclosed_volume.round())
        };
        assert_eq!(figures(&model), figures(&original), "{path}");
        for object in original.objects() {
            assert_eq!(
                model.objects().find(|own| own.id == object.id).unwrap().attributes,
                object.attributes
            );
        }
    }
}

#[test]
fn a_file_converts_to_the_same_bytes_each_time_and_keeps_its_system() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.fcb"), encoded("assets/sample.city.json").1).unwrap();
    let [first, second] = ["1.json", "2.json"].map(|name| {
        succeed(&format!("convert {{tmp}}/a.fcb -o {{tmp}}/{name}"), folder.path());
        std::fs::read_to_string(folder.path().join(name)).unwrap()
    });
    assert!(first == second && first.contains("EPSG/0/7415"));
}

#[test]
fn a_cut_file_opens_as_far_as_it_goes_and_says_so() {
    let (original, bytes) = encoded("assets/sample.city.json");
    let model = parse(&bytes[..bytes.len() - 10]).unwrap();
    assert!(warnings(&model).contains("cut off") && model.stats().objects + 5 > original.stats().objects);
    assert_eq!(parse(&bytes[..40]).err().unwrap(), "test: its header: the file ends in it");
}

#[test]
fn no_damaged_byte_stops_the_other_features() {
    let (mut random, (_, bytes)) =
        (fastrand::Rng::with_seed(1), encoded("tests/cases/house_and_garage.city.json"));
    let mut skips = 0;
    for _ in 0..1500 {
        let mut damaged = bytes.clone();
        damaged[random.usize(8..bytes.len())] = random.choice([0, 1, 0x7f, 0xff]).unwrap();
        if let Some(model) =
            parse(damaged).ok().filter(|model| warnings(model).contains("feature is skipped"))
        {
            assert_eq!(model.stats().objects, 1);
            skips += 1;
        }
    }
    assert!(skips > 100, "{skips}");
}
