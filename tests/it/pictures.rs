//! Tests that render, and look at the pixels.

use super::{case, program, succeed};
use image::RgbaImage;
use serde_json::json;

fn picture(words: &str) -> RgbaImage {
    let folder = tempfile::tempdir().unwrap();
    succeed(&format!("screenshot {words} -o {{tmp}}/a.png"), folder.path());
    image::open(folder.path().join("a.png")).unwrap().into_rgba8()
}

/// A picture of the file from straight above (1000 pixels to 1.2 `distance` m), or from below.
fn plan(file: &serde_json::Value, target: [f64; 3], distance: f64, pitch: f64, flags: &str) -> RgbaImage {
    let folder = tempfile::tempdir().unwrap();
    let view = json!({"lccview_view": 1, "camera": {"target": target, "distance": distance, "yaw": 0, "pitch": pitch.to_radians(), "orthographic": false}});
    [("a.json", file), ("view.json", &view)]
        .iter()
        .for_each(|(name, value)| std::fs::write(folder.path().join(name), value.to_string()).unwrap());
    picture(&format!(
        "{0}/a.json --view {0}/view.json --size 200x200 --background transparent {flags}",
        folder.path().display()
    ))
}

pub fn is_red(pixel: &image::Rgba<u8>) -> bool {
    pixel[0] > 150 && pixel[1] < 65 && pixel[2] < 55
}

#[test]
fn a_roof_is_red_and_a_wall_near_white() {
    let town = super::json_of("assets/sample.city.json");
    assert!(is_red(&plan(&town, [85_003.0, 446_002.5, 8.0], 5.0, 90.0, "--color-by semantic")[(100, 100)]));
    assert!(
        plan(&town, [85_003.0, 446_000.0, 3.0], 5.0, 0.0, "--color-by semantic")[(100, 100)]
            .0
            .iter()
            .all(|&part| part > 200)
    );
}

#[test]
fn merged_buildings_have_one_colour_per_volume_and_two_per_object() {
    let halves = |flags| {
        let picture = plan(&case("missing_party_wall"), [1.0, 0.5, 1.0], 4.0, 90.0, flags);
        assert_eq!([picture[(60, 100)][3], picture[(2, 2)][3]], [255, 0]);
        picture[(60, 100)] == picture[(140, 100)]
    };
    assert_eq!(["--color-by volume", "--color-by object"].map(halves), [true, false]);
}

#[test]
fn a_single_edge_shows_from_near_and_from_twenty_kilometres() {
    for distance in [0.05, 20_000.0] {
        let mut file = case("noise");
        file["CityObjects"]["a"]["geometry"][0]["boundaries"] = json!([[[24, 25, 26]]]);
        let picture = plan(&file, [3.0, 0.0, 1.0], distance, 0.0, "--only noise");
        let width = (0..200).filter(|&x| picture[(x, 100)][3] > 128).count();
        assert!((3..8).contains(&width), "{width} pixels at {distance} m");
    }
}

#[test]
fn a_building_smaller_than_a_pixel_is_still_a_dot() {
    assert!(plan(&case("cube"), [0.5; 3], 20_000.0, 45.0, "--color-by object")[(100, 100)][3] > 128);
}

#[test]
fn a_corner_at_utm_coordinates_is_sharp_from_one_centimetre() {
    let picture =
        plan(&case("far_from_origin"), [680_000.2, 5_400_000.2, 370.2], 0.01, 90.0, "--color-by object");
    assert_eq!([(97, 103), (103, 103), (97, 97)].map(|place| picture[place][3]), [255, 0, 0]);
}

#[test]
fn a_face_is_even_from_the_front_and_hatched_from_behind() {
    let shades = |pitch| {
        let picture = plan(&case("concave"), [0.5, 0.5, 0.0], 1.0, pitch, "--color-by object");
        picture.pixels().map(|pixel| pixel.0).collect::<std::collections::BTreeSet<_>>().len()
    };
    assert!(shades(90.0) == 1 && shades(-90.0) > 1);
}

#[test]
fn tiles_join_and_the_legend_is_drawn_on_request() {
    let (large, small) = (picture("--sample --size 2600x1300"), picture("--sample --size 1300x650 --legend"));
    let differs =
        |x: u32, y: u32| (0..3).any(|part| large[(2 * x, 2 * y)][part].abs_diff(small[(x, y)][part]) > 40);
    assert!(
        (0..650).flat_map(|y| (900..1150).map(move |x| (x, y))).filter(|&(x, y)| differs(x, y)).count()
            < 6000
    );
    assert_ne!(large[(30, 1270)], small[(15, 635)]);
}

#[test]
fn no_driver_no_display_and_no_folder_are_errors_with_advice() {
    for (words, backend, advice) in [
        ("screenshot --sample -o a.png", "noop", "mesa-vulkan-drivers"),
        ("screenshot --sample --size 9x9 -o no/such/a.png", "", "no folder no/such"),
        ("--sample", "", "no display"),
    ] {
        if advice == "no display" && !cfg!(target_os = "linux") {
            continue;
        }
        let output = program()
            .args(words.split(' '))
            .envs((!backend.is_empty()).then_some(("WGPU_BACKEND", backend)))
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(advice),
            "{words}"
        );
    }
}

#[test]
fn a_texture_is_that_of_the_default_theme_and_wraps_as_it_says() {
    let folder = tempfile::tempdir().unwrap();
    let halves = RgbaImage::from_fn(64, 64, |x, _| {
        image::Rgba(if x < 32 { [200, 0, 0, 255] } else { [0, 0, 200, 255] })
    });
    halves.save(folder.path().join("halves.png")).unwrap();
    let (model, points) = (folder.path().join("a.json"), json!([[0, 0], [2, 0], [2, 1], [0, 1]]));
    let themes = json!({"bare": {"values": [[[null]]]}, "painted": {"values": [[[0, 0, 1, 2, 3]]]}});
    let square =
        json!({"type": "MultiSurface", "lod": "2", "boundaries": [[[0, 1, 2, 3]]], "texture": themes});
    for (mode, expected) in [("wrap", "rbrb"), ("mirror", "rbbr"), ("clamp", "rbbb")] {
        let texture = json!({"type": "PNG", "image": "halves.png", "wrapMode": mode});
        let file = json!({
            "type": "CityJSON", "version": "1.0", "vertices": [[0, 0, 0], [8, 0, 0], [8, 8, 0], [0, 8, 0]],
            "CityObjects": {"a": {"type": "LandUse", "geometry": [square]}},
            "appearance": {"textures": [texture], "vertices-texture": points, "default-theme-texture": "painted"},
        });
        std::fs::write(&model, file.to_string()).unwrap();
        let picture = picture(&format!(
            "{} --color-by appearance --look down --size 200x200 --background transparent",
            model.display()
        ));
        let row: Vec<_> = (0..200).map(|x| picture[(x, 100)]).filter(|pixel| pixel[3] == 255).collect();
        let letter = |quarter: usize| match row[row.len() * (2 * quarter + 1) / 8].0 {
            [120..=255, _, 0..60, _] => 'r',
            [0..60, _, 120..=255, _] => 'b',
            _ => '?',
        };
        assert_eq!(String::from_iter((0..4).map(letter)), expected, "{mode}");
    }
}
