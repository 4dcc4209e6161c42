//! Generates three samples in `assets/`: a small town, the same town some years later, and footprints.
//!
//! Run it from the project's root: `cargo run --release --no-default-features --example sample_town`.

use serde_json::{Map, Value, json};
use std::collections::HashMap;

type Point = [f64; 3];

const ORIGIN: Point = [85_000.0, 446_000.0, 0.0];
const SURFACES: [&str; 3] = ["GroundSurface", "WallSurface", "RoofSurface"];
const GROUND: usize = 0;
const WALL: usize = 1;
const ROOF: usize = 2;

/// A semantic surface, and its rings.
type Face = (usize, Vec<Vec<Point>>);

fn face(surface: usize, ring: &[Point]) -> Face {
    (surface, vec![ring.to_vec()])
}

/// The walls on a counter-clockwise ring.
fn walls(ring: &[[f64; 2]], top: f64) -> Vec<Face> {
    let wall = |(&[x, y], &[u, v]): (&[f64; 2], &[f64; 2])| {
        face(WALL, &[[x, y, 0.0], [u, v, 0.0], [u, v, top], [x, y, top]])
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).map(wall).collect()
}

fn rectangle([x, y, width, depth]: [f64; 4]) -> Vec<[f64; 2]> {
    vec![[x, y], [x + width, y], [x + width, y + depth], [x, y + depth]]
}

/// The ground, the walls, and a flat roof. Holes run clockwise.
fn block(rings: &[Vec<[f64; 2]>], height: f64) -> Vec<Face> {
    let at = |z: f64| -> Vec<Vec<Point>> {
        rings.iter().map(|ring| ring.iter().map(|&[x, y]| [x, y, z]).collect()).collect()
    };
    let ground = at(0.0).into_iter().map(|ring| ring.into_iter().rev().collect()).collect();
    [
        vec![(GROUND, ground)],
        rings.iter().flat_map(|ring| walls(ring, height)).collect(),
        vec![(ROOF, at(height))],
    ]
    .concat()
}

/// The ground, the walls to the south, east, north and west, and a roof whose ridge runs east and
/// is shortened by `hip` at each end.
fn house(plan @ [x, y, width, depth]: [f64; 4], eaves: f64, ridge: f64, hip: f64) -> Vec<Face> {
    let mut faces = block(&[rectangle(plan)], eaves);
    let corners = faces.pop().map(|roof| roof.1.concat()).unwrap_or_default();
    let (west, east) = ([x + hip, y + depth / 2.0, ridge], [x + width - hip, y + depth / 2.0, ridge]);
    for (wall, top, other) in [(2, east, west), (4, west, east)] {
        let mut slope = vec![corners[wall - 2], corners[wall - 1], top, other];
        slope.dedup();
        faces.push(face(ROOF, &slope));
        if hip == 0.0 {
            faces[wall].1[0].insert(3, top);
        } else {
            faces.push(face(ROOF, &[corners[wall - 1], corners[wall % 4], top]));
        }
    }
    faces
}

/// Turned a quarter to the left around a place.
fn turned(mut faces: Vec<Face>, [x, y]: [f64; 2]) -> Vec<Face> {
    faces
        .iter_mut()
        .flat_map(|face| face.1.iter_mut().flatten())
        .for_each(|p| *p = [x - p[1], y + p[0], p[2]]);
    faces
}

#[derive(Default)]
struct Town {
    objects: Map<String, Value>,
    vertices: Vec<[i64; 3]>,
    numbers: HashMap<[i64; 3], usize>,
}

impl Town {
    fn vertex(&mut self, point: Point) -> usize {
        let stored = point.map(|metres| (metres * 1000.0).round() as i64);
        *self.numbers.entry(stored).or_insert_with(|| {
            self.vertices.push(stored);
            self.vertices.len() - 1
        })
    }

    fn add(&mut self, id: &str, function: &str, year: usize, solid: bool, faces: &[Face]) {
        let mut ring =
            |ring: &Vec<Point>| -> Vec<usize> { ring.iter().map(|&point| self.vertex(point)).collect() };
        let polygons: Vec<Vec<Vec<usize>>> =
            faces.iter().map(|face| face.1.iter().map(&mut ring).collect()).collect();
        let nest = |list: Value| if solid { json!([list]) } else { list };
        let values: Vec<usize> = faces.iter().map(|face| face.0).collect();
        let height = faces.iter().flat_map(|face| face.1.concat()).fold(0.0, |top, point| point[2].max(top));
        let geometry = json!({
            "type": if solid { "Solid" } else { "MultiSurface" },
            "lod": "2",
            "boundaries": nest(json!(polygons)),
            "semantics": {"surfaces": SURFACES.map(|name| json!({"type": name})), "values": nest(json!(values))},
        });
        let attributes = json!({"function": function, "yearOfConstruction": year, "measuredHeight": height});
        self.objects
            .insert(id.into(), json!({"type": "Building", "attributes": attributes, "geometry": [geometry]}));
    }

    fn add_tree(&mut self, number: usize, [x, y]: [f64; 2]) {
        let size = 1.0 + (number * 7 % 4) as f64 * 0.125;
        let matrix = [size, 0.0, 0.0, 0.0, 0.0, size, 0.0, 0.0, 0.0, 0.0, size, 0.0, 0.0, 0.0, 0.0, 1.0];
        let instance = json!({"type": "GeometryInstance", "template": 0, "boundaries": [self.vertex([x, y, 0.0])], "transformationMatrix": matrix});
        self.objects.insert(
            format!("tree-{number}"),
            json!({"type": "SolitaryVegetationObject", "geometry": [instance]}),
        );
    }

    /// Terraces whose houses share their walls, and a row that lacks its party walls.
    fn add_rows(&mut self, later: bool) {
        for (street, y, count, eaves) in [("canal-street", 0.0, 8, 6.0), ("mill-lane", 22.0, 5, 5.0)] {
            for n in 0..count {
                let raised = if later && street == "canal-street" && n == 7 { 3.0 } else { 0.0 };
                let faces = house([n as f64 * 6.0, y, 6.0, 10.0], eaves + raised, eaves + raised + 4.0, 0.0);
                self.add(&format!("{street}-{}", n + 1), "dwelling", 1880 + count * 4 + n / 3, true, &faces);
            }
        }
        for n in 0..6 {
            let mut faces = house([n as f64 * 7.0, 0.0, 7.0, 11.0], 8.5, 12.5, 0.0);
            let party_walls = [(4, n > 0), (2, n < 5)].into_iter().filter(|wall| wall.1);
            party_walls.for_each(|(wall, _)| drop(faces.remove(wall)));
            // Noise as exporters leave it: a wall of no width, and a stray triangle.
            let x = n as f64 * 7.0;
            faces.extend(
                (n % 2 == 1)
                    .then(|| face(WALL, &[[x, 11.0, 0.0], [x, 11.0, 0.0], [x, 11.0, 8.5], [x, 11.0, 8.5]])),
            );
            faces.extend(
                (n == 4).then(|| {
                    face(ROOF, &[[x + 5.0, 10.0, 10.0], [x + 2.0, 10.0, 10.0], [x + 3.5, 10.0, 12.0]])
                }),
            );
            self.add(
                &format!("old-row-{}", n + 1),
                "shop",
                1790 + n * 6,
                false,
                &turned(faces, [108.0, 0.0]),
            );
        }
    }

    fn add_centre(&mut self, later: bool) {
        let mut yard = rectangle([9.0, 55.0, 18.0, 12.0]);
        yard.reverse();
        self.add(
            "almshouse",
            if later { "museum" } else { "care" },
            1650,
            true,
            &block(&[rectangle([0.0, 46.0, 36.0, 30.0]), yard], 8.0),
        );
        // The tower touches the nave without sharing a face, which `check` finds.
        self.add("church-nave", "worship", 1520, true, &house([58.0, 52.0, 28.0, 14.0], 11.0, 18.0, 0.0));
        self.add("church-tower", "worship", 1545, true, &house([50.0, 55.0, 8.0, 8.0], 24.0, 36.0, 4.0));
        let mut hall = house([62.0, 0.0, 22.0, 13.0], 8.0, 13.0, 6.0);
        hall.push(face(ROOF, &[[68.0, 6.5, 13.0], [78.0, 6.5, 13.0], [78.0, 6.5, 13.0]]));
        self.add("town-hall", "office", 1905, false, &hall);
    }

    fn add_outskirts(&mut self, later: bool) {
        for n in 0..5 {
            let plan = [2.0 + n as f64 * 21.0, 88.0 + (n % 2) as f64 * 3.0, 13.0, 9.0];
            let mut faces =
                if later && n == 1 { block(&[rectangle(plan)], 9.0) } else { house(plan, 4.5, 8.5, 4.0) };
            if n == 3 {
                faces[5].1[0].reverse();
            }
            self.add(&format!("villa-{}", n + 1), "dwelling", 1930 + n * 9, n != 3, &faces);
        }
        let mut barn = house([96.0, 56.0, 12.0, 8.0], 4.0, 7.0, 0.0);
        barn.remove(5);
        if later {
            self.add("library", "office", 2024, true, &block(&[rectangle([94.0, 68.0, 15.0, 12.0])], 14.0));
        } else {
            self.add("barn", "storage", 1860, false, &barn);
        }
        let square = (0..8).map(|n| [44.0 + (n % 4) as f64 * 13.0, 25.0 + (n / 4) as f64 * 14.0]);
        square
            .chain([[15.0, 61.0], [44.0, 78.0], [62.0, 77.0], [80.0, 78.0]])
            .enumerate()
            .for_each(|(n, place)| self.add_tree(n + 1, place));
    }

    fn file(later: bool) -> Value {
        let mut town = Self::default();
        town.add_rows(later);
        town.add_centre(later);
        town.add_outskirts(later);
        json!({
            "type": "CityJSON",
            "version": "2.0",
            "metadata": {"title": "The lccview sample town", "referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/7415"},
            "transform": {"scale": [0.001, 0.001, 0.001], "translate": ORIGIN},
            "CityObjects": town.objects,
            "vertices": town.vertices,
            "geometry-templates": tree_template(),
        })
    }
}

/// A closed tree of triangles: hexagons for the trunk and the crown, and a tip.
fn tree_template() -> Value {
    let levels = [(0.25, 0.0), (0.25, 1.8), (1.9, 2.6), (2.2, 4.2), (1.3, 5.8)];
    let corner = |n: usize| {
        let ((radius, z), (sin, cos)) = (levels[n / 6], ((n % 6 * 60) as f64).to_radians().sin_cos());
        [radius * cos, radius * sin, z].map(|metres| (metres * 125.0).round() / 125.0)
    };
    let points: Vec<Point> = (0..30).map(corner).chain([[0.0, 0.0, 6.4]]).collect();
    let mut shell = vec![json!([[5, 4, 3, 2, 1, 0]])];
    for n in 0..30 {
        let next = n / 6 * 6 + (n + 1) % 6;
        shell.extend(if n < 24 {
            vec![json!([[n, next, next + 6, n + 6]])]
        } else {
            vec![json!([[n, next, 30]])]
        });
    }
    json!({"templates": [{"type": "Solid", "lod": "2", "boundaries": [shell]}], "vertices-templates": points})
}

/// A street that grows over a century, and a works that gives way to a tower.
fn plan() -> Value {
    let feature = |id: String,
                   rings: Vec<Vec<[f64; 2]>>,
                   height: f64,
                   built: usize,
                   demolished: Option<usize>| {
        let closed = |ring: &Vec<[f64; 2]>| -> Vec<[f64; 2]> {
            ring.iter().chain(&ring[..1]).map(|&[x, y]| [x + ORIGIN[0], y + ORIGIN[1]]).collect()
        };
        let geometry = json!({"type": "Polygon", "coordinates": Vec::from_iter(rings.iter().map(closed))});
        json!({"type": "Feature", "id": id, "properties": {"height": height, "built": built, "demolished": demolished}, "geometry": geometry})
    };
    let house = |n: usize| {
        let plan = [n as f64 * 7.0, 0.0, 7.0, 10.0 + (n % 3) as f64 * 2.0];
        feature(
            format!("house-{}", n + 1),
            vec![rectangle(plan)],
            6.0 + (n * 5 % 4) as f64 * 2.0,
            1900 + n * 12,
            None,
        )
    };
    let mut yard = rectangle([7.0, 31.0, 14.0, 10.0]);
    yard.reverse();
    let others = [
        feature("school".into(), vec![rectangle([0.0, 24.0, 28.0, 24.0]), yard], 9.0, 1935, None),
        feature("works".into(), vec![rectangle([34.0, 24.0, 28.0, 20.0])], 6.0, 1910, Some(1985)),
        feature("tower".into(), vec![rectangle([44.0, 30.0, 14.0, 18.0])], 30.0, 1995, None),
    ];
    let crs = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}});
    json!({"type": "FeatureCollection", "crs": crs, "features": Vec::from_iter((0..9).map(house).chain(others))})
}

fn main() -> std::io::Result<()> {
    let files = [
        ("sample.city.json", Town::file(false)),
        ("sample-later.city.json", Town::file(true)),
        ("sample-plan.geojson", plan()),
    ];
    files
        .iter()
        .try_for_each(|(name, content)| std::fs::write(format!("assets/{name}"), format!("{content}\n")))
}
