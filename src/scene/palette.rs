//! The colours.

use crate::base::groups::mix;

/// In sRGB.
pub(crate) type Rgb = [u8; 3];

pub(crate) const fn rgb(hex: u32) -> Rgb {
    [(hex >> 16) as u8, (hex >> 8) as u8, hex as u8]
}

/// For things that only need telling apart. They differ in hue, since shading changes lightness.
pub(crate) const DISTINCT: [Rgb; 12] = [
    rgb(0x4f8fdd),
    rgb(0xf28e3c),
    rgb(0x5cb85c),
    rgb(0xe0595b),
    rgb(0xa57bd9),
    rgb(0x8490a3),
    rgb(0x3fc1c0),
    rgb(0xf097c8),
    rgb(0xa47a55),
    rgb(0xb3d765),
    rgb(0xa9cdf2),
    rgb(0xc04d9a),
];

/// Okabe and Ito's set, then some of Paul Tol's: safe for colour-blind readers.
pub(crate) const SAFE: [Rgb; 10] = [
    rgb(0x56b4e9),
    rgb(0xe69f00),
    rgb(0x009e73),
    rgb(0xd55e00),
    rgb(0xcc79a7),
    rgb(0xf0e442),
    rgb(0x0072b2),
    rgb(0x882255),
    rgb(0x999933),
    rgb(0x332288),
];

pub(crate) const VALID: Rgb = rgb(0xa9d3c4);
pub(crate) const AT_FAULT: Rgb = rgb(0xc8102e);
pub(crate) const NEUTRAL: Rgb = rgb(0xd3d5d9);
pub(crate) const UNKNOWN: Rgb = rgb(0x9a9ea6);

/// Viridis, from 0 to 1.
pub(crate) fn ramp(share: f64) -> Rgb {
    let stops = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725].map(rgb);
    let place = share.clamp(0.0, 1.0) * 5.0;
    let below = (place as usize).min(4);
    [0, 1, 2].map(|i| {
        (f64::from(stops[below][i]) * (1.0 + below as f64 - place)
            + f64::from(stops[below + 1][i]) * (place - below as f64))
            .round() as u8
    })
}

pub(super) fn hash_of(name: &str) -> u64 {
    name.bytes().fold(0, |hash, byte| mix(hash ^ u64::from(byte)))
}

/// Every semantic type of CityJSON 2.0 has its own colour; an extension's type gets one by its name.
pub(crate) fn semantic(name: &str) -> Rgb {
    rgb(match name {
        "RoofSurface" => 0xd8372d,
        "WallSurface" => 0xf6f4ef,
        "GroundSurface" => 0x6b6f76,
        "ClosureSurface" => 0xc9a8e0,
        "OuterCeilingSurface" => 0xe3b778,
        "OuterFloorSurface" => 0xb98a5e,
        "Window" => 0x6db7e8,
        "Door" => 0x7d4a22,
        "InteriorWallSurface" => 0xeadfb4,
        "CeilingSurface" => 0xf2c6c2,
        "FloorSurface" => 0xa8935a,
        "WaterSurface" => 0x3f8fd6,
        "WaterGroundSurface" => 0x27496d,
        "WaterClosureSurface" => 0x8fdde0,
        "TrafficArea" => 0x4b4f57,
        "AuxiliaryTrafficArea" => 0x8db36b,
        "TransportationMarking" => 0xf5e04a,
        "TransportationHole" => 0x22252a,
        _ => return DISTINCT[(hash_of(name) % DISTINCT.len() as u64) as usize],
    })
}

/// As the GPU reads it.
pub(super) fn packed([red, green, blue]: Rgb) -> u32 {
    u32::from_le_bytes([red, green, blue, 0])
}
