//! Writing a city, or a part of it, as a new CityJSON 2.0 file without unused vertices.

use super::appearance::Appearance;
use super::{darts, higher, upgrade};
use crate::base::groups::{Lists, first_equal};
use crate::base::ids::{NONE, ObjectId, present};
use crate::base::text::{quoted, strict_json};
use crate::city::{City, Geometry, Transform};
use crate::formats::json::members_of;
use crate::formats::output::{Out, push_array, push_integer, write_items};
use crate::geometry::bounds::Bounds;
use crate::geometry::tolerance::TOLERANCE;
use crate::geometry::{hash_key, nearest};
use crate::lcc::Complex;
use crate::lcc::higher::HigherComplex;
use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;
use serde_json::json;
use std::io::{self, Write};

/// What goes into the file.
pub(crate) struct Selection<'a> {
    pub city: &'a City,
    /// For each object, whether it is written with its geometry. Their ancestors are written without.
    pub objects: &'a [bool],
    /// For each polygon, whether it is left out; may be empty.
    pub dropped: &'a [bool],
    /// Must lie wholly within what is written.
    pub complex: Option<&'a Complex>,
    pub higher: Option<&'a HigherComplex>,
    /// The fewest decimals that coordinates keep.
    pub precision: u8,
}

/// New indices for the entries of a list that are used.
struct Renumbering(Vec<u32>);

impl Renumbering {
    fn of(used: impl Iterator<Item = bool>) -> Self {
        let mut next = 0..;
        Self(used.map(|used| if used { next.next().unwrap_or(NONE) } else { NONE }).collect())
    }

    fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&old| self.0[old] != NONE)
    }
}

struct Writer<'a> {
    selection: &'a Selection<'a>,
    city: &'a City,
    present: Vec<bool>,
    relatives: [(&'static str, Lists<ObjectId>); 2],
    volumes: Option<Lists<i64>>,
    appearance: Appearance,
    /// Materials, textures and texture points.
    looks: [Renumbering; 3],
    vertex: Vec<u32>,
}

impl Selection<'_> {
    fn keeps(&self, polygon: usize) -> bool {
        self.dropped.get(polygon) != Some(&true)
            && self.city.rings_of(polygon).next().is_some_and(|ring| !ring.is_empty())
    }

    fn geometries(&self, object: ObjectId) -> impl Iterator<Item = (usize, &Geometry)> {
        let all =
            self.city.object(object).geometries.range().map(|index| (index, &self.city.geometries()[index]));
        all.filter(move |(_, geometry)| {
            self.objects[object] && self.city.polygons_of(geometry).any(|p| self.keeps(p))
        })
    }

    /// CityJSON is written longitude first.
    fn ordered(&self, point: DVec3) -> DVec3 {
        if self.city.frame().is_some_and(|frame| frame.latitude_first) { point.yxz() } else { point }
    }

    /// The files' own transform if they agree, or else the coarsest decimal grid that holds the
    /// points, as long as its integers fit 32 bits.
    fn transform(&self, points: &[DVec3], extent: Bounds) -> Transform {
        let shared = self.city.files().first().and_then(|file| file.transform);
        if let Some(own) = shared.filter(|_| self.city.files().iter().all(|file| file.transform == shared)) {
            return Transform { scale: self.ordered(own.scale), translate: self.ordered(own.translate) };
        }
        let translate = if extent.is_empty() { DVec3::ZERO } else { extent.min.floor() };
        let scale = std::array::from_fn(|axis| {
            let (least, reach) = if self.city.frame().is_some() && axis < 2 {
                (self.precision + 6, 0.0)
            } else {
                (self.precision, extent.size()[axis] + 1.0)
            };
            let steps = |decimals: u8| 10_f64.powi(decimals.into());
            let holds = |decimals: u8| {
                let on_grid = |steps: f64| (steps - nearest(steps) as f64).abs() <= TOLERANCE.on_grid;
                points.par_iter().all(|point| on_grid((point[axis] - translate[axis]) * steps(decimals)))
            };
            let is_last = |decimals: u8| reach * steps(decimals + 1) > f64::from(i32::MAX) || holds(decimals);
            1.0 / steps((least..least + 3).find(|&decimals| is_last(decimals)).unwrap_or(least + 3))
        });
        Transform { scale: scale.into(), translate }
    }

    pub fn write(&self, out: Out) -> io::Result<()> {
        let city = self.city;
        let mut present = self.objects.to_vec();
        city.mark_ancestors(&mut present);
        let appearance = Appearance::read(city);
        let (used_points, looks) = self.usage(&present, &appearance);
        let points: Vec<DVec3> =
            used_points.kept().map(|point| self.ordered(city.file_points()[point])).collect();
        let extent = Bounds::of(points.iter().copied());
        let transform = self.transform(&points, extent);
        let stored = |point: usize| transform.stored_from_real(points[point]).to_array().map(nearest);
        let hashes: Vec<u64> =
            (0..points.len()).into_par_iter().map(|point| hash_key(stored(point))).collect();
        let first = first_equal(&hashes, |a, b| stored(a) == stored(b));
        let distinct = Renumbering::of((0..).zip(&first).map(|(point, &first)| point == first));
        let vertex = used_points.0.iter().map(|&used| {
            crate::base::ids::present(used).map_or(NONE, |used| distinct.0[first[used] as usize])
        });
        let writer = Writer {
            selection: self,
            city,
            relatives: [("parents", city.parents()), ("children", city.children())],
            volumes: self.complex.map(|complex| darts::volumes_of_objects(city, complex)),
            vertex: vertex.collect(),
            present,
            appearance,
            looks,
        };

        let transform =
            json!({"scale": transform.scale.to_array(), "translate": transform.translate.to_array()});
        write!(out, "{{\"type\":\"CityJSON\",\"version\":\"2.0\",\"transform\":{transform}")?;
        for (name, value) in upgrade::root_members(city, extent) {
            write!(out, ",{}:{value}", quoted(&name))?;
        }
        out.write_all(b",\"CityObjects\":{")?;
        let objects: Vec<ObjectId> = city.object_ids().filter(|object| writer.present[object]).collect();
        write_items(out, objects.len(), b",", |index, text| drop(writer.object(objects[index], text)))?;
        out.write_all(b"},\"vertices\":[")?;
        let distinct: Vec<usize> = distinct.kept().collect();
        write_items(out, distinct.len(), b",", |index, text| push_array(text, stored(distinct[index])))?;
        out.write_all(b"]")?;
        writer.appearance(out)?;
        if let Some(complex) = self.complex {
            let mut numbers = vec![0; city.geometries().len()];
            objects.iter().for_each(|&object| {
                (0..).zip(self.geometries(object)).for_each(|(number, (index, _))| numbers[index] = number)
            });
            out.write_all(b",\"+darts\":")?;
            darts::write(
                out,
                city,
                complex,
                |point| writer.vertex[point as usize],
                |geometry| numbers[geometry],
            )?;
        }
        if let Some(complex) = self.higher {
            out.write_all(b",\"+lccComplex\":")?;
            higher::write(out, city, complex, |point| self.ordered(city.file_from_metres(point)))?;
        }
        out.write_all(b"}\n")
    }

    /// The points, and the parts of the appearance, that the file refers to.
    fn usage(&self, present: &[bool], appearance: &Appearance) -> (Renumbering, [Renumbering; 3]) {
        let city = self.city;
        let mut points = vec![false; city.points().len()];
        let mut looks =
            [appearance.materials.len(), appearance.textures.len(), appearance.texture_points.len()]
                .map(|len| vec![false; len]);
        self.complex
            .iter()
            .flat_map(|complex| &complex.corners.items)
            .for_each(|&point| points[point as usize] = true);
        let has_location = memchr::memmem::Finder::new("\"location\"");
        for object in city.object_ids().filter(|object| present[object]) {
            let (json, scope) = (city.object(object).json, city.object(object).scope);
            let members =
                has_location.find(city.json(json).as_bytes()).map(|_| members_of(city.text(), json));
            for (_, span) in members.into_iter().flatten().filter(|member| member.0 == "address") {
                upgrade::addresses(city.value(span), |index| {
                    point_in_scope(city, scope, index).map(|point| points[point] = true).map(|()| 0)
                });
            }
            for (_, geometry) in self.geometries(object) {
                let kept =
                    || city.polygons_of(geometry).enumerate().filter(|&(_, polygon)| self.keeps(polygon));
                kept()
                    .flat_map(|(_, polygon)| city.corners_of(polygon))
                    .for_each(|&point| points[point as usize] = true);
                for (_, theme) in Appearance::themes(city, geometry.material)
                    .into_iter()
                    .filter(|_| !appearance.materials.is_empty())
                {
                    let materials = appearance.materials_of(city, scope, geometry, theme);
                    kept()
                        .filter_map(|(own, _)| crate::base::ids::present(materials[own]))
                        .for_each(|material| looks[0][material] = true);
                }
                for (_, theme) in Appearance::themes(city, geometry.texture) {
                    let mappings = appearance.mappings_of(city, scope, geometry, theme);
                    for (texture, corners) in kept().flat_map(|(own, _)| mappings[own].iter().flatten()) {
                        looks[1][*texture as usize] = true;
                        corners.iter().for_each(|&corner| looks[2][corner as usize] = true);
                    }
                }
            }
        }
        (Renumbering::of(points.into_iter()), looks.map(|used| Renumbering::of(used.into_iter())))
    }
}

fn point_in_scope(city: &City, scope: u32, index: u64) -> Option<usize> {
    city.scopes()[scope as usize].points.range().nth(index as usize)
}

/// Writes `[a,b,c]`.
fn push_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    text.push(b'[');
    for (index, item) in items.into_iter().enumerate() {
        text.extend((index > 0).then_some(b','));
        push(text, item);
    }
    text.push(b']');
}

fn push_index(text: &mut Vec<u8>, index: Option<u32>) {
    match index.filter(|&index| index != NONE) {
        Some(index) => push_integer(text, index),
        None => text.extend_from_slice(b"null"),
    }
}

impl Writer<'_> {
    fn object(&self, id: ObjectId, text: &mut Vec<u8>) -> io::Result<()> {
        const REWRITTEN: [&str; 10] = [
            "type",
            "geometry",
            "parent",
            "parents",
            "children",
            "Parts",
            "Installations",
            "ConstructionElements",
            "members",
            "+lccVolumes",
        ];
        let (city, object) = (self.city, self.city.object(id));
        write!(
            text,
            "{}:{{\"type\":{}",
            quoted(&object.id),
            quoted(upgrade::object_type(city.object_type(id), !self.relatives[0].1[id].is_empty()))
        )?;
        let members = members_of(city.text(), object.json);
        let listed = |name: &str| {
            members
                .iter()
                .find(|member| member.0 == name)
                .and_then(|member| city.value(member.1).as_array().cloned())
        };
        let relatives = |which: usize| {
            self.relatives[which].1[id]
                .iter()
                .filter(|other| self.present[**other])
                .map(|&other| city.id(other))
        };
        for (name, span) in members.iter().filter(|member| !REWRITTEN.contains(&member.0.as_str())) {
            write!(text, ",{}:", quoted(name))?;
            match name.as_str() {
                "address" => {
                    let vertex =
                        |index| point_in_scope(city, object.scope, index).map(|point| self.vertex[point]);
                    write!(text, "{}", upgrade::addresses(city.value(*span), vertex))?;
                }
                "children_roles" => {
                    let roles: Vec<_> = listed("children")
                        .into_iter()
                        .flatten()
                        .zip(listed(name).into_iter().flatten())
                        .collect();
                    let role =
                        |child: &str| roles.iter().find(|role| role.0 == child).map(|role| role.1.clone());
                    write!(text, "{}", json!(Vec::from_iter(relatives(1).map(role))))?;
                }
                _ => text.extend_from_slice(strict_json(city.json(*span)).as_bytes()),
            }
        }
        for which in (0..2).filter(|&which| {
            relatives(which).next().is_some() || (which == 1 && city.object_type(id) == "CityObjectGroup")
        }) {
            write!(text, ",\"{}\":{}", self.relatives[which].0, json!(Vec::from_iter(relatives(which))))?;
        }
        if self.selection.geometries(id).next().is_some() {
            text.extend_from_slice(b",\"geometry\":");
            push_list(text, self.selection.geometries(id), |text, (_, geometry)| {
                drop(self.geometry(geometry, object.scope, text))
            });
        }
        if let Some(volumes) = self.volumes.as_ref().map(|all| &all[id]).filter(|volumes| !volumes.is_empty())
        {
            text.extend_from_slice(b",\"+lccVolumes\":");
            push_array(text, volumes.iter().copied());
        }
        text.write_all(b"}")
    }

    /// Writes something for each polygon, nested like the geometry's boundaries.
    fn per_polygon(&self, geometry: &Geometry, text: &mut Vec<u8>, push: impl Fn(&mut Vec<u8>, usize)) {
        let polygons = |shell: usize| {
            self.city.polygons_of_shell(shell).filter(|&polygon| self.selection.keeps(polygon))
        };
        let shells: Vec<usize> =
            geometry.shells.range().filter(|&shell| polygons(shell).next().is_some()).collect();
        let push_shell = |text: &mut Vec<u8>, &shell: &usize| push_list(text, polygons(shell), &push);
        match geometry.kind.depth() {
            5 => push_list(text, shells.chunk_by(|_, &next| self.city.is_cavity(next)), |text, solid| {
                push_list(text, solid, push_shell)
            }),
            4 => push_list(text, &shells, push_shell),
            _ => push_list(text, shells.iter().flat_map(|&shell| polygons(shell)), &push),
        }
    }

    fn geometry(&self, geometry: &Geometry, scope: u32, text: &mut Vec<u8>) -> io::Result<()> {
        let city = self.city;
        let first = city.polygons_of(geometry).start;
        write!(
            text,
            "{{\"type\":\"{}\",\"lod\":\"{}\",\"boundaries\":",
            geometry.kind.name(),
            upgrade::lod(geometry.lod)
        )?;
        let push_ring = |text: &mut Vec<u8>, ring: &[u32]| {
            push_array(text, ring.iter().map(|&point| self.vertex[point as usize].into()))
        };
        self.per_polygon(geometry, text, |text, polygon| match geometry.kind.depth() {
            1 => push_integer(text, self.vertex[city.corners_of(polygon)[0] as usize]),
            2 => push_ring(text, city.corners_of(polygon)),
            _ => push_list(text, city.rings_of(polygon), push_ring),
        });
        if !geometry.surfaces.is_empty() {
            text.extend_from_slice(b",\"semantics\":{\"surfaces\":");
            push_list(text, &city.surfaces()[geometry.surfaces.range()], |text, surface| {
                match present(surface.kind) {
                    Some(_) if !surface.json.is_empty() => {
                        text.extend_from_slice(strict_json(city.json(surface.json)).as_bytes())
                    }
                    kind => drop(write!(
                        text,
                        "{{\"type\":{}}}",
                        quoted(kind.map_or("+Unknown", |kind| &city.type_names()[kind]))
                    )),
                }
            });
            text.extend_from_slice(b",\"values\":");
            self.per_polygon(geometry, text, |text, polygon| {
                push_index(text, Some(city.own_surface_of(polygon)))
            });
            text.push(b'}');
        }
        for (list, name, member) in [(0, "material", geometry.material), (1, "texture", geometry.texture)] {
            let themes = Appearance::themes(city, member);
            for (index, (theme, values)) in themes.iter().enumerate() {
                write!(
                    text,
                    "{}{}:{{\"values\":",
                    if index == 0 { format!(",\"{name}\":{{") } else { ",".into() },
                    quoted(theme)
                )?;
                if list == 0 {
                    let materials = self.appearance.materials_of(city, scope, geometry, *values);
                    self.per_polygon(geometry, text, |text, p| {
                        push_index(text, self.looks[0].0.get(materials[p - first] as usize).copied())
                    });
                } else {
                    let mappings = self.appearance.mappings_of(city, scope, geometry, *values);
                    self.per_polygon(geometry, text, |text, p| {
                        push_list(text, &mappings[p - first], |text, ring| self.mapping(ring, text))
                    });
                }
                text.extend_from_slice(if index + 1 == themes.len() { b"}}" } else { b"}" });
            }
        }
        text.write_all(b"}")
    }

    fn mapping(&self, mapping: &super::appearance::Mapping, text: &mut Vec<u8>) {
        let Some((texture, points)) = mapping else { return text.extend_from_slice(b"[null]") };
        let points = points.iter().map(|&point| self.looks[2].0[point as usize]);
        push_array(text, std::iter::once(self.looks[1].0[*texture as usize]).chain(points).map(i64::from));
    }

    fn appearance(&self, out: Out) -> io::Result<()> {
        let (all, [materials, textures, points]) = (&self.appearance, &self.looks);
        if materials.kept().chain(textures.kept()).next().is_none() {
            return Ok(());
        }
        let texture = |index: usize| {
            let (mut json, file) = all.textures[index].clone();
            let files = [0, file as usize].map(|file| &self.city.files()[file].path);
            if let Some(path) = json["image"]
                .as_str()
                .filter(|_| file > 0)
                .and_then(|image| upgrade::image_path(files[0], files[1], image))
            {
                json["image"] = path.into();
            }
            json
        };
        let mut member = json!({
            "materials": Vec::from_iter(materials.kept().map(|index| &all.materials[index])),
            "textures": Vec::from_iter(textures.kept().map(texture)),
            "vertices-texture": Vec::from_iter(points.kept().map(|index| all.texture_points[index])),
        });
        for (name, span) in members_of(self.city.text(), self.city.scopes()[0].appearance) {
            if name.starts_with("default-theme") {
                member[name] = self.city.value(span);
            }
        }
        write!(out, ",\"appearance\":{member}")
    }
}
