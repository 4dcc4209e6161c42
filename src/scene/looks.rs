//! The colouring by appearance: materials, and textures packed into one image.

use super::paint::{Atlas, Key, Paint};
use super::palette::{NEUTRAL, Rgb};
use super::still::Scene;
use crate::base::ids::{FaceId, NONE};
use crate::city::City;
use crate::formats::cityjson::appearance::{Appearance, Mapping};
use image::RgbaImage;
use image::imageops::{self, FilterType};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// What every device supports.
const ATLAS_SIZE: u32 = 8192;

impl Scene {
    pub fn themes(&self) -> Vec<String> {
        let city = self.city().as_read();
        let dressed = city.object_ids().flat_map(|object| city.all_of(object)).filter(|&used| {
            !city.geometry(used).texture.is_empty() || !city.geometry(used).material.is_empty()
        });
        // Themes recur, so a sample of a large model has them all.
        let step = city.geometries().len() / 5000 * 2 + 1;
        let themes: BTreeSet<String> =
            dressed.step_by(step).flat_map(|used| Appearance::themes(city, used)).collect();
        themes.into_iter().collect()
    }
}

/// Without a theme, each geometry shows the file's default one, or else its first.
pub(super) fn paint(scene: &Scene, theme: Option<&str>) -> Result<Paint, String> {
    let (city, themes) = (scene.city(), scene.themes());
    if themes.is_empty() {
        return Err("the model has no materials or textures".into());
    } else if let Some(theme) = theme.filter(|theme| !themes.iter().any(|known| known == theme)) {
        return Err(format!("there is no theme {theme:?}; the model has {themes:?}"));
    }
    let appearance = Appearance::read(city);
    let color_of = |material: &serde_json::Value| {
        [0, 1, 2].map(|i| (material["diffuseColor"][i].as_f64().unwrap_or(0.8) * 255.0).round() as u8)
    };
    let colors: Vec<Rgb> = appearance.materials.iter().map(color_of).collect();
    let mut looks: Vec<(u32, Vec<Mapping>)> = vec![(NONE, Vec::new()); city.polygon_count()];
    for &used in &scene.model.choice.geometries {
        let (dress, own) = (appearance.dress(city, used), &mut looks[city.polygons_of(city.geometry(used))]);
        let [for_materials, for_textures] = appearance.default_themes.each_ref().map(Option::as_deref);
        if let Some(materials) = chosen(&dress.materials, theme, for_materials) {
            own.iter_mut().zip(materials).for_each(|(look, &material)| look.0 = material);
        }
        if let Some(mappings) = chosen(&dress.textures, theme, for_textures) {
            own.iter_mut().zip(mappings).for_each(|(look, mappings)| look.1.clone_from(mappings));
        }
    }

    let mut paint = Paint::empty(Key::Element);
    let wanted: BTreeSet<u32> =
        looks.iter().flat_map(|look| look.1.iter().flatten()).map(|mapping| mapping.0).collect();
    let (levels, columns, cells) = pack(city, &appearance, &wanted, &mut paint);
    let faces = &scene.complex().faces;
    let look_of = |element: usize| faces.get(element).map(|face| &looks[face.polygon as usize]);
    let cell_of = |element: usize| look_of(element).and_then(|look| cells.get(&look.1.first()?.as_ref()?.0));
    let class = |element: usize| match (
        cell_of(element),
        look_of(element).and_then(|look| colors.get(look.0 as usize)),
    ) {
        (Some(_), _) => (0, [255; 3]),
        (None, Some(&color)) => (1, color),
        _ => (2, NEUTRAL),
    };
    let classes: Vec<(usize, Rgb)> = (0..scene.element_count()).map(class).collect();
    let entries = [0, 1, 2].map(|class| {
        let own = || classes.iter().filter(move |entry| entry.0 == class);
        let swatches: Vec<Rgb> =
            own().map(|entry| entry.1).collect::<BTreeSet<_>>().into_iter().take(6).collect();
        if swatches.is_empty() {
            NONE
        } else {
            paint.add_entry(["Texture", "Material", "No appearance"][class], &swatches, Some(own().count())).1
        }
    });
    paint.table = classes.iter().map(|&(class, color)| (color, entries[class])).collect();

    let points_of = |&element: &u32| {
        let mut points = vec![[0.0, 0.0, -1.0, 0.0]; scene.points_of(element).count()];
        let (Some(look), Some(&(cell, wrap))) = (look_of(element as usize), cell_of(element as usize)) else {
            return points;
        };
        // A dart starts at one of its polygon's corners, and takes that corner's texture point.
        let rings = city
            .rings_of(faces[element as usize].polygon as usize)
            .zip(&look.1)
            .filter_map(|(ring, mapping)| Some(ring.iter().zip(&mapping.as_ref()?.1)));
        let key = |point: glam::DVec3| {
            crate::geometry::grid_key(point, scene.model.options.sewing().steps_per_metre())
        };
        let by_place: FxHashMap<_, _> = rings
            .flatten()
            .map(|(&corner, &point)| (key(city.point(corner)), appearance.texture_points[point as usize]))
            .collect();
        for (point, place) in points.iter_mut().zip(scene.complex().points_of(city, FaceId(element))) {
            let [u, v] = by_place.get(&key(place)).copied().unwrap_or_default();
            *point = [u as f32, 1.0 - v as f32, cell as f32, f32::from(wrap as u8)];
        }
        points
    };
    if !cells.is_empty() {
        let points = scene
            .chunks
            .par_iter()
            .map(|chunk| chunk.elements.iter().flat_map(points_of).collect())
            .collect();
        paint.atlas = Some(Arc::new(Atlas { levels, columns, points }));
    }
    Ok(paint)
}

fn chosen<'a, T>(themes: &'a [(String, T)], asked: Option<&str>, default: Option<&str>) -> Option<&'a T> {
    let named = themes.iter().find(|own| Some(own.0.as_str()) == asked.or(default));
    named.or(themes.first().filter(|_| asked.is_none())).map(|own| &own.1)
}

/// What lies beyond a texture's edge, by the numbers that the shader knows.
#[derive(Clone, Copy)]
enum Wrap {
    Clamp,
    Repeat,
    Mirror,
}

/// Only files beside the model are read: no address, and no absolute path, which on Windows may be a server's.
fn image_path(model: &Path, name: &str) -> Result<PathBuf, String> {
    let name = PathBuf::from(name.replace('\\', "/"));
    if name.to_string_lossy().contains(':')
        || name.components().any(|part| matches!(part, Component::RootDir | Component::Prefix(_)))
    {
        return Err("only paths relative to the model are read".into());
    }
    Some(model.with_file_name("").join(name))
        .filter(|path| path.is_file())
        .ok_or_else(|| "no such file".into())
}

/// The atlas's levels and columns, and for each texture that could be read its cell and how it wraps.
fn pack(
    city: &City,
    appearance: &Appearance,
    wanted: &BTreeSet<u32>,
    paint: &mut Paint,
) -> (Vec<RgbaImage>, u32, FxHashMap<u32, (u32, Wrap)>) {
    const MISSING: &str = "a texture's image cannot be read; its faces are drawn without it";
    let mut users: std::collections::BTreeMap<PathBuf, Vec<u32>> = Default::default();
    for &texture in wanted {
        let (json, file) = &appearance.textures[texture as usize];
        let name = json["image"].as_str().unwrap_or_default();
        match image_path(&city.files()[*file as usize].path, name) {
            Ok(path) => users.entry(path).or_default().push(texture),
            Err(cause) => paint.warnings.general(MISSING, format_args!("{name}: {cause}")),
        }
    }
    let columns = ((users.len() as f64).sqrt().ceil() as u32).clamp(1, ATLAS_SIZE / 4);
    let side = (1 << (ATLAS_SIZE / columns).ilog2()).min(if users.is_empty() { 1 } else { 2048 });
    let read = |path: &PathBuf| -> image::ImageResult<RgbaImage> {
        let image = image::ImageReader::open(path)?.with_guessed_format()?.decode()?;
        Ok(imageops::resize(&image.into_rgba8(), side, side, FilterType::Triangle))
    };
    let images: Vec<_> = users.par_iter().map(|(path, _)| read(path)).collect();
    let (mut atlas, mut cells) = (RgbaImage::new(columns * side, columns * side), FxHashMap::default());
    for (cell, (image, (path, textures))) in (0..columns * columns).zip(images.into_iter().zip(&users)) {
        match image {
            Ok(image) => {
                imageops::replace(
                    &mut atlas,
                    &image,
                    (cell % columns * side).into(),
                    (cell / columns * side).into(),
                );
                let wrap = |texture: u32| match appearance.textures[texture as usize].0["wrapMode"].as_str() {
                    Some("clamp" | "border" | "none") => Wrap::Clamp,
                    Some("mirror") => Wrap::Mirror,
                    _ => Wrap::Repeat,
                };
                cells.extend(textures.iter().map(|&texture| (texture, (cell, wrap(texture)))));
            }
            Err(cause) => paint.warnings.general(MISSING, format_args!("{}: {cause}", path.display())),
        }
    }
    let halved = |image: &RgbaImage| {
        (image.width() > 4 * columns)
            .then(|| imageops::thumbnail(image, image.width() / 2, image.width() / 2))
    };
    (std::iter::successors(Some(atlas), halved).collect(), columns, cells)
}
