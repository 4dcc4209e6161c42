//! Inputs of any size, in millimetres.

use std::collections::HashMap;
use std::f64::consts::TAU;

type Point = [i64; 3];
/// Polygons, each of rings.
pub type Shape = Vec<Vec<Vec<Point>>>;

/// Terraces of ten gabled houses that share their walls.
pub fn houses(count: usize) -> Vec<Shape> {
    let columns = (count as f64).sqrt() as i64 / 10 * 10 + 10;
    let house = |number: i64| {
        let (x, y) = (number % columns * 6017 + number % columns / 10 * 9001, number / columns * 21_013);
        let gable = |x: i64| {
            vec![[x, y, 0], [x, y + 9876, 0], [x, y + 9876, 6123], [x, y + 4938, 9457], [x, y, 6123]]
        };
        let (west, east) = (gable(x), gable(x + 6017));
        let sides = (0..5).map(|i| vec![west[i], west[(i + 1) % 5], east[(i + 1) % 5], east[i]]);
        sides.chain([west.iter().rev().copied().collect(), east.clone()]).map(|ring| vec![ring]).collect()
    };
    (0..count as i64).map(house).collect()
}

const SURFACES: [&str; 7] = [
    "GroundSurface",
    "WallSurface",
    "RoofSurface",
    "RoofSurface",
    "WallSurface",
    "WallSurface",
    "WallSurface",
];

/// A name, a size, and what makes the shape at a size.
type Recipe = (&'static str, usize, fn(usize) -> Shape);

pub const SHAPES: [Recipe; 4] = [
    ("triangles in a TIN", 2_000_000, tin),
    ("points in a ring", 100_000, ring),
    ("holes in a face", 2000, sieve),
    ("faces on one edge", 10_000, fan),
];

fn tin(triangles: usize) -> Shape {
    let side = (triangles as f64 / 2.0).sqrt() as i64;
    let point = |x: i64, y: i64| [x * 1000, y * 1000, (x * 7 + y * 13) % 900];
    let pair = |(x, y)| {
        [
            vec![vec![point(x, y), point(x + 1, y), point(x + 1, y + 1)]],
            vec![vec![point(x, y), point(x + 1, y + 1), point(x, y + 1)]],
        ]
    };
    (0..side * side).map(|cell| (cell % side, cell / side)).flat_map(pair).collect()
}

fn on_circle(step: usize, steps: usize, radius: f64) -> Point {
    let (sin, cos) = (TAU * step as f64 / steps as f64).sin_cos();
    [(radius * cos) as i64, (radius * sin) as i64, 0]
}

fn ring(points: usize) -> Shape {
    vec![vec![
        (0..points).map(|step| on_circle(step, points, (100 * points + step * 7919 % 1000) as f64)).collect(),
    ]]
}

fn sieve(holes: usize) -> Shape {
    let side = (holes as f64).sqrt().ceil() as i64;
    let square = |x: i64, y: i64, size: i64| {
        vec![[x, y, 0], [x, y + size, 0], [x + size, y + size, 0], [x + size, y, 0]]
    };
    let holes = (0..holes as i64).map(|hole| square(hole % side * 1000 + 300, hole / side * 1000 + 300, 400));
    vec![std::iter::once(square(0, 0, side * 1000).into_iter().rev().collect()).chain(holes).collect()]
}

fn fan(faces: usize) -> Shape {
    let fin = |step: usize| {
        vec![vec![
            [0, 0, 1000 * (step % 2) as i64],
            [0, 0, 1000 * (1 - step % 2) as i64],
            on_circle(step, faces, 1e6),
        ]]
    };
    (0..faces).map(fin).collect()
}

/// The members `CityObjects` and `vertices`.
fn members(shapes: &[Shape], first: usize) -> String {
    let (mut numbers, mut vertices) = (HashMap::new(), Vec::new());
    let mut number = |point: &Point| {
        *numbers.entry(*point).or_insert_with(|| {
            vertices.push(*point);
            vertices.len() - 1
        })
    };
    let object = |(position, shape): (usize, &Shape)| {
        let shell: Vec<Vec<Vec<usize>>> = shape
            .iter()
            .map(|rings| rings.iter().map(|ring| ring.iter().map(&mut number).collect()).collect())
            .collect();
        let semantics = serde_json::json!({
            "surfaces": SURFACES.map(|name| serde_json::json!({"type": name})),
            "values": [Vec::from_iter((0..shell.len()).map(|polygon| polygon % 7))],
        });
        let attributes = serde_json::json!({"roofType": "1030", "eaves": 6.123, "ridge": 9.457, "year": 1900 + position % 100});
        let geometry =
            serde_json::json!({"type": "Solid", "lod": "2", "boundaries": [shell], "semantics": semantics});
        format!(
            r#""GUID_{position:036}":{{"type":"Building","attributes":{attributes},"geometry":[{geometry}]}}"#
        )
    };
    let objects: Vec<String> = (first..).zip(shapes).map(object).collect();
    format!(r#""CityObjects":{{{}}},"vertices":{}"#, objects.join(","), serde_json::json!(vertices))
}

pub fn cityjson(shapes: &[Shape]) -> String {
    let transform = r#"{"scale":[0.001,0.001,0.001],"translate":[80000,450000,0]}"#;
    format!(r#"{{"type":"CityJSON","version":"2.0","transform":{transform},{}}}"#, members(shapes, 0))
}

pub fn sequence(shapes: &[Shape]) -> String {
    let feature = |n: usize| {
        format!("\n{{\"type\":\"CityJSONFeature\",\"id\":\"GUID_{n:036}\",{}}}", members(&shapes[n..=n], n))
    };
    cityjson(&[]) + &(0..shapes.len()).map(feature).collect::<String>()
}

pub fn citygml(shapes: &[Shape]) -> String {
    let surface = |(name, rings): (&&str, &Vec<Vec<Point>>)| {
        let corner = |[x, y, z]: &Point| {
            format!(
                "{} {} {} ",
                (80_000_000 + x) as f64 / 1e3,
                (450_000_000 + y) as f64 / 1e3,
                *z as f64 / 1e3
            )
        };
        let list: String = rings[0].iter().chain(&rings[0][..1]).map(corner).collect();
        let polygon = format!(
            "<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>{list}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>"
        );
        let geometry =
            format!("<gml:MultiSurface><gml:surfaceMember>{polygon}</gml:surfaceMember></gml:MultiSurface>");
        format!(
            "<bldg:boundedBy><bldg:{name}><bldg:lod2MultiSurface>{geometry}</bldg:lod2MultiSurface></bldg:{name}></bldg:boundedBy>\n"
        )
    };
    let building = |(n, shape): (usize, &Shape)| {
        let surfaces: String = SURFACES.iter().zip(shape).map(surface).collect();
        format!(
            "<cityObjectMember><bldg:Building gml:id=\"b{n}\">\n{surfaces}</bldg:Building></cityObjectMember>\n"
        )
    };
    let namespaces = r#"xmlns="http://www.opengis.net/citygml/2.0" xmlns:gml="http://www.opengis.net/gml" xmlns:bldg="http://www.opengis.net/citygml/building/2.0""#;
    format!(
        "<CityModel {namespaces}>\n{}</CityModel>",
        shapes.iter().enumerate().map(building).collect::<String>()
    )
}

/// Terraces of L-shaped houses of several depths and heights, on a slant.
pub fn footprints(count: usize) -> String {
    let columns = (count as f64).sqrt() as usize + 1;
    let feature = |n: usize| {
        let (x, y, depth) =
            ((n % columns * 6 + n % columns / 10 * 8) as f64, (n / columns * 25) as f64, (9 + n % 3) as f64);
        let corners = [
            [0.0, 0.0],
            [6.0, 0.0],
            [6.0, depth],
            [3.0, depth],
            [3.0, depth + 4.0],
            [0.0, depth + 4.0],
            [0.0, 0.0],
        ];
        let ring = corners.map(|[u, v]| {
            [80_000.0 + 0.96 * (x + u) - 0.28 * (y + v), 450_000.0 + 0.28 * (x + u) + 0.96 * (y + v)]
        });
        serde_json::json!({"type": "Feature", "properties": {"height": 6 + n % 4}, "geometry": {"type": "Polygon", "coordinates": [ring]}}).to_string()
    };
    format!(
        r#"{{"type":"FeatureCollection","features":[{}]}}"#,
        Vec::from_iter((0..count).map(feature)).join(",")
    )
}
