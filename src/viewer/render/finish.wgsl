// What is laid over the drawn scene: ambient occlusion from its depths, and the outline of the selection.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var depths: texture_depth_multisampled_2d;
@group(0) @binding(2) var selected: texture_2d<f32>;

const SELECTION = vec3(0.04, 0.42, 1.0);
const PAIRS = 12;
const GOLDEN_ANGLE = 2.39996;
// Shadows reach this many metres, but no more units of the screen than the margin of a picture's tiles.
const REACH = 5.0;
const MOST_UNITS = 36.0;

@vertex
fn whole_screen(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn within(pixel: vec2<i32>) -> vec2<i32> {
    return clamp(pixel, vec2(0), vec2<i32>(frame.viewport.xy) - 1);
}

fn metres(depth: f32) -> f32 {
    return select(frame.depth.x + frame.depth.y * depth, frame.depth.x / max(depth, 1e-30), frame.forward.w > 0.0);
}

// Two samples on opposite sides rise and fall alike on a plane, so what they rise together is a hollow.
fn occlusion(pixel: vec2<i32>) -> f32 {
    let depth = textureLoad(depths, pixel, 0);
    if depth <= 0.0 || frame.depth.z == 0.0 {
        return 0.0;
    }
    let here = metres(depth);
    let metres_per_pixel = frame.viewport.w * mix(1.0, here, frame.forward.w) / frame.viewport.z;
    let radius = clamp(REACH / metres_per_pixel, 5.0 * frame.viewport.z, MOST_UNITS * frame.viewport.z);
    // Neighbouring pixels turn the spiral differently, which trades bands for a fine grain.
    let turn = 6.2832 * fract(52.9829 * fract(dot(vec2<f32>(pixel), vec2(0.0671106, 0.0058372))));
    var sum = 0.0;
    for (var pair = 0; pair < PAIRS; pair++) {
        let angle = turn + GOLDEN_ANGLE * f32(pair);
        let step = vec2<i32>(round(vec2(cos(angle), sin(angle)) * (1.0 + radius * (f32(pair) + 0.5) / f32(PAIRS))));
        let ahead = textureLoad(depths, within(pixel + step), 0);
        let behind = textureLoad(depths, within(pixel - step), 0);
        let is_on_screen = all(within(pixel + step) == pixel + step) && all(within(pixel - step) == pixel - step);
        if min(ahead, behind) > 0.0 && is_on_screen {
            let rise = (here - vec2(metres(ahead), metres(behind))) / (length(vec2<f32>(step)) * metres_per_pixel);
            let angles = atan(rise);
            // What stands far in front hides nothing from the sky.
            sum += max(angles.x + angles.y - 0.05, 0.0) * (1.0 - smoothstep(3.0, 14.0, max(rise.x, rise.y)));
        }
    }
    return frame.depth.z * min(sum / f32(PAIRS), 1.0);
}

// The share of a circle of so many units that is selected.
fn selected_around(pixel: vec2<i32>, units: f32) -> f32 {
    var sum = 0.0;
    for (var step = 0; step < 12; step++) {
        let angle = 0.5236 * f32(step);
        sum += textureLoad(selected, within(pixel + vec2<i32>(round(vec2(cos(angle), sin(angle)) * units * frame.viewport.z))), 0).r;
    }
    return sum / 12.0;
}

@fragment
fn finish(@builtin(position) place: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = vec2<i32>(place.xy);
    let shadow = vec4(0.02, 0.03, 0.08, 1.0) * occlusion(pixel);
    if frame.depth.w == 0.0 {
        return shadow;
    }
    // A white line between the selection and the blue one keeps them apart on any colour.
    let is_outside = 1.0 - textureLoad(selected, pixel, 0).r;
    let white = saturate(6.0 * selected_around(pixel, 1.2));
    let blue = max(white, saturate(5.0 * (selected_around(pixel, 3.6) + selected_around(pixel, 2.4))));
    return mix(shadow, vec4(mix(SELECTION, vec3(1.0), white), 1.0), is_outside * blue);
}
