//! Materials and textures, decoded when they are wanted.

use super::geometry::{read_values, spread_values};
use crate::base::ids::NONE;
use crate::city::{City, Geometry, Span};
use crate::formats::json::{Cursor, members_of};
use serde_json::Value;
use std::ops::Range;

/// The appearance of all files and features of a city, in one numbering.
#[derive(Default)]
pub(crate) struct Appearance {
    pub materials: Vec<Value>,
    /// Each with the file that names it.
    pub textures: Vec<(Value, u32)>,
    pub texture_points: Vec<[f64; 2]>,
    /// For each scope, its materials, textures and texture points.
    scopes: Vec<[Range<usize>; 3]>,
}

/// A ring's texture, and a texture point for each corner.
pub(crate) type Mapping = Option<(u32, Vec<u32>)>;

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
                    "vertices-texture" => all
                        .texture_points
                        .extend(list().iter().map(|uv| [0, 1].map(|i| uv[i].as_f64().unwrap_or(0.0)))),
                    _ => {}
                }
            }
            all.scopes.push([
                starts[0]..all.materials.len(),
                starts[1]..all.textures.len(),
                starts[2]..all.texture_points.len(),
            ]);
        }
        all
    }

    /// The themes of a geometry's `material` or `texture`.
    pub fn themes(city: &City, member: Span) -> Vec<(String, Span)> {
        members_of(city.text(), member)
    }

    /// An index into list `list` of a scope. A template's indices count from the start of its file.
    fn global(&self, city: &City, scope: u32, geometry: &Geometry, list: usize, index: u64) -> Option<u32> {
        let file = city.scopes()[scope as usize].file;
        let scope = if geometry.instanced {
            city.scopes().partition_point(|scope| scope.file < file)
        } else {
            scope as usize
        };
        self.scopes[scope][list].clone().nth(index as usize).map(|index| index as u32)
    }

    /// Each polygon's material in one theme, or `NONE`.
    pub fn materials_of(&self, city: &City, scope: u32, geometry: &Geometry, theme: Span) -> Vec<u32> {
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
        materials
            .iter()
            .map(|&index| self.global(city, scope, geometry, 0, index.into()).unwrap_or(NONE))
            .collect()
    }

    /// The mapping of each ring of each polygon in one theme.
    pub fn mappings_of(
        &self,
        city: &City,
        scope: u32,
        geometry: &Geometry,
        theme: Span,
    ) -> Vec<Vec<Mapping>> {
        let theme = city.value(theme);
        let (mut solid, mut in_solid, mut mappings) = (0, 0, Vec::new());
        for shell in geometry.shells.range() {
            if shell > geometry.shells.start as usize {
                (solid, in_solid) =
                    if city.is_cavity(shell) { (solid, in_solid + 1) } else { (solid + 1, 0) };
            }
            let values = &theme["values"];
            let values =
                [values, &values[in_solid], &values[solid][in_solid]][geometry.kind.depth().max(3) - 3];
            for (position, polygon) in city.polygons_of_shell(shell).enumerate() {
                let mapping = |(ring, corners): (usize, &[u32])| {
                    let (texture, points) = values[position][ring].as_array()?.split_first()?;
                    let global = |list: usize, index: &Value| {
                        self.global(city, scope, geometry, list, index.as_u64()?)
                    };
                    let points: Option<Vec<u32>> =
                        points.get(..corners.len())?.iter().map(|point| global(2, point)).collect();
                    global(1, texture).zip(points)
                };
                mappings.push(city.rings_of(polygon).enumerate().map(mapping).collect());
            }
        }
        mappings
    }
}
