//! Materials and textures, decoded when they are wanted.

use super::geometry::{read_values, spread_values};
use crate::base::ids::NONE;
use crate::city::choice::Used;
use crate::city::{City, Span};
use crate::formats::json::{Cursor, members_of};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::borrow::Cow;
use std::ops::Range;

/// What one file or feature has of each list.
#[derive(Clone, Default)]
pub(super) struct Ranges {
    pub materials: Range<usize>,
    pub textures: Range<usize>,
    pub texture_points: Range<usize>,
}

/// The appearance of all files and features of a city, in one numbering.
#[derive(Default)]
pub(crate) struct Appearance {
    pub materials: Vec<Value>,
    /// Each with the file that names it.
    pub textures: Vec<(Value, u32)>,
    /// Those of the files, then those that patches have made.
    pub texture_points: Vec<[f64; 2]>,
    /// The first that a file names for its materials, and for its textures.
    pub default_themes: [Option<String>; 2],
    scopes: Vec<Ranges>,
    pub(super) patched: FxHashMap<Used, Dress>,
}

/// A ring's texture, and a texture point for each corner.
pub(crate) type Mapping = Option<(u32, Vec<u32>)>;

/// The looks of one geometry, theme by theme.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dress {
    /// For each polygon its material, or `NONE`.
    pub materials: Vec<(String, Vec<u32>)>,
    /// For each ring of each polygon.
    pub textures: Vec<(String, Vec<Vec<Mapping>>)>,
}

/// The number among all of an index that counts from the start of `range`.
pub(super) fn global(range: &Range<usize>, index: u64) -> Option<u32> {
    range.clone().nth(usize::try_from(index).ok()?).map(|index| index as u32)
}

impl Appearance {
    pub fn read(city: &City) -> Self {
        let mut all = Self::default();
        for scope in city.scopes() {
            let starts = [all.materials.len(), all.textures.len(), all.texture_points.len()];
            for (name, span) in members_of(city.text(), scope.appearance) {
                let list = || if let Value::Array(list) = city.value(span) { list } else { Vec::new() };
                match name.as_str() {
                    "materials" => all.materials.extend(list()),
                    "textures" => {
                        all.textures.extend(list().into_iter().map(|texture| (texture, scope.file)))
                    }
                    "vertices-texture" => {
                        let point = |uv: &Value| [0, 1].map(|axis| uv[axis].as_f64().unwrap_or(0.0));
                        all.texture_points.extend(list().iter().map(point));
                    }
                    "default-theme-material" | "default-theme-texture" => {
                        let known = &mut all.default_themes[usize::from(name.ends_with("texture"))];
                        *known = known.take().or_else(|| city.value(span).as_str().map(str::to_owned));
                    }
                    _ => {}
                }
            }
            all.scopes.push(Ranges {
                materials: starts[0]..all.materials.len(),
                textures: starts[1]..all.textures.len(),
                texture_points: starts[2]..all.texture_points.len(),
            });
        }
        all.dress_patches(city);
        all
    }

    /// The names of the themes that a geometry as read has.
    pub fn themes(city: &City, used: Used) -> impl Iterator<Item = String> {
        let geometry = city.geometry(used);
        [geometry.texture, geometry.material]
            .into_iter()
            .flat_map(|member| members_of(city.text(), member))
            .map(|theme| theme.0)
    }

    pub(super) fn ranges(&self, scope: usize) -> Ranges {
        self.scopes.get(scope).cloned().unwrap_or_default()
    }

    pub fn dress(&self, city: &City, used: Used) -> Cow<'_, Dress> {
        self.patched.get(&used).map_or_else(|| Cow::Owned(self.dress_as_read(city, used)), Cow::Borrowed)
    }

    pub(super) fn dress_as_read(&self, city: &City, used: Used) -> Dress {
        let (geometry, own) = (city.geometry(used), city.object(used.object).scope as usize);
        // A template's indices count from the start of its file.
        let of_file = || city.scopes().partition_point(|scope| scope.file < city.scopes()[own].file);
        let ranges = self.ranges(if geometry.instanced { of_file() } else { own });
        let themes = |member: Span| members_of(city.text(), member).into_iter();
        Dress {
            materials: themes(geometry.material)
                .map(|(name, theme)| (name, materials(city, used, theme, &ranges)))
                .collect(),
            textures: themes(geometry.texture)
                .map(|(name, theme)| (name, mappings(city, used, theme, &ranges)))
                .collect(),
        }
    }
}

fn materials(city: &City, used: Used, theme: Span, ranges: &Ranges) -> Vec<u32> {
    let geometry = city.geometry(used);
    let mut materials = vec![NONE; city.polygons_of(geometry).len()];
    for (name, span) in members_of(city.text(), theme) {
        let mut values = Vec::new();
        let _ = read_values(&mut Cursor::new(city.text(), span.start as usize), 0, &mut values);
        match (name.as_str(), &values[..]) {
            ("value", [(all, 0)]) => materials.fill(*all),
            ("values", _) => drop(spread_values(city, geometry, &values, &mut materials)),
            _ => {}
        }
    }
    materials.iter().map(|&index| global(&ranges.materials, index.into()).unwrap_or(NONE)).collect()
}

fn mappings(city: &City, used: Used, theme: Span, ranges: &Ranges) -> Vec<Vec<Mapping>> {
    let (geometry, theme) = (city.geometry(used), city.value(theme));
    let (mut solid, mut in_solid, mut mappings) = (0, 0, Vec::new());
    for shell in geometry.shells.range() {
        if shell > geometry.shells.start as usize {
            (solid, in_solid) = if city.is_cavity(shell) { (solid, in_solid + 1) } else { (solid + 1, 0) };
        }
        let values = match geometry.kind.depth() {
            5 => &theme["values"][solid][in_solid],
            4 => &theme["values"][in_solid],
            _ => &theme["values"],
        };
        for (position, polygon) in city.polygons_of_shell(shell).enumerate() {
            let mapping = |(ring, corners): (usize, &[u32])| {
                let (texture, points) = values[position][ring].as_array()?.split_first()?;
                let point = |index: &Value| global(&ranges.texture_points, index.as_u64()?);
                let points: Option<Vec<u32>> = points.get(..corners.len())?.iter().map(point).collect();
                global(&ranges.textures, texture.as_u64()?).zip(points)
            };
            mappings.push(city.rings_of(polygon).enumerate().map(mapping).collect());
        }
    }
    mappings
}
