// Faces, edges and vertices of one chunk. Positions are relative to the eye, and colours are sRGB.

struct Placing {
    // The chunk's origin in two parts, so that nothing jitters close up.
    high: vec4<f32>,
    low: vec4<f32>,
    // Of the explosion, from the chunk's origin.
    pivot: vec4<f32>,
}

struct Vertex { position: vec3<f32>, slot: u32 }
struct Facing { centre: vec3<f32>, normal_and_size: u32 }
struct Edge { first: u32, second: u32, across: u32 }

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var atlas: texture_2d<f32>;
@group(0) @binding(2) var atlas_sampler: sampler;
@group(1) @binding(0) var<uniform> placing: Placing;
@group(1) @binding(1) var<storage, read> vertices: array<Vertex>;
@group(1) @binding(2) var<storage, read> facings: array<Facing>;
@group(1) @binding(3) var<storage, read> edges: array<Edge>;
@group(1) @binding(4) var<storage, read> styles: array<u32>;
@group(1) @binding(5) var<storage, read> texture_points: array<vec4<f32>>;

const HIDDEN = 1u << 24u;
const GHOST = 1u << 25u;
const SELECTED = 1u << 26u;
const WIREFRAME = 1u << 27u;
const BOLD = 1u << 28u;
const CLOSED = 1u << 29u;
const OPEN = 0xffffffffu;
const SPECK = 0xfffffffeu;

const SELECTION = vec3(0.04, 0.42, 1.0);
const OPEN_EDGE = vec3(1.0, 0.18, 0.44);
const NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

fn seen(position: vec3<f32>, slot: u32) -> vec3<f32> {
    let moved = position + (facings[slot].centre - placing.pivot.xyz) * frame.light.w;
    return (moved + placing.high.xyz) + placing.low.xyz;
}

fn metres_per_unit(point: vec3<f32>) -> f32 {
    return frame.viewport.w * mix(1.0, dot(point, frame.forward.xyz), frame.forward.w);
}

fn sight(point: vec3<f32>) -> vec3<f32> {
    return select(frame.forward.xyz, normalize(point), frame.forward.w > 0.0);
}

fn beyond_section(point: vec3<f32>) -> f32 {
    return dot(point, frame.section.xyz) + frame.section.w;
}

struct Face {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) color: vec4<f32>,
    @location(1) cut: f32,
    @location(2) texture_point: vec2<f32>,
    @location(3) @interpolate(flat) cell: vec2<f32>,
    // The colour of its volume's cut, if a section can show one.
    @location(4) @interpolate(flat) cap: vec4<f32>,
}

fn face(index: u32, position: vec3<f32>, slot: u32, ghost: u32, side: f32) -> Face {
    var out: Face;
    let style = styles[slot];
    if (style & (HIDDEN | GHOST | WIREFRAME)) != ghost {
        out.clip = NOWHERE;
        return out;
    }
    let point = seen(position, slot);
    let normal = unpack4x8snorm(facings[slot].normal_and_size).xyz * side;
    let color = unpack4x8unorm(style).rgb;
    out.cap = vec4(mix(color, vec3(0.1, 0.1, 0.14), 0.6), f32((style & CLOSED) != 0u && any(frame.section.xyz != vec3(0.0))));
    let light = 0.73 + 0.2 * dot(normal, frame.light.xyz) + 0.09 * normal.z + 0.09 * max(dot(normal, frame.light.xyz), 0.0);
    out.color = vec4(color * min(light, 1.0), 1.0);
    if ghost != 0u {
        out.color = vec4(mix(out.color.rgb, frame.ghost.rgb, 0.25), 1.0) * frame.ghost.a;
    }
    out.clip = frame.clip_from_eye * vec4(point, 1.0);
    out.cut = beyond_section(point);
    out.cell.x = -1.0;
    if frame.shown.w > 0u {
        out.texture_point = texture_points[index].xy;
        out.cell = texture_points[index].zw;
    }
    return out;
}

@vertex
fn front_vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3<f32>, @location(1) slot: u32) -> Face {
    return face(index, position, slot, 0u, 1.0);
}

@vertex
fn back_vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3<f32>, @location(1) slot: u32) -> Face {
    return face(index, position, slot, 0u, -1.0);
}

@vertex
fn ghost_vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3<f32>, @location(1) slot: u32) -> Face {
    return face(index, position, slot, GHOST, 1.0);
}

@vertex
fn selected_vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3<f32>, @location(1) slot: u32) -> Face {
    var out = face(index, position, slot, styles[slot] & WIREFRAME, 1.0);
    if (styles[slot] & SELECTED) == 0u {
        out.clip = NOWHERE;
    }
    return out;
}

@fragment
fn selected_fragment(in: Face) -> @location(0) vec4<f32> {
    if in.cut > 0.0 {
        discard;
    }
    return vec4(1.0);
}

// Of the line in which a section meets a face.
const CUT_COLOR = vec3(0.85, 0.1, 0.25);

fn surface(in: Face) -> vec4<f32> {
    let columns = f32(max(frame.shown.w, 1u));
    let across = dpdx(in.texture_point) / columns;
    let down = dpdy(in.texture_point) / columns;
    let cut_line = 2.5 * frame.viewport.z * fwidth(in.cut);
    if in.cut > 0.0 {
        discard;
    }
    if in.cut > -cut_line {
        return vec4(CUT_COLOR, 1.0) * in.color.a;
    }
    if in.cell.x < 0.0 {
        return in.color;
    }
    let margin = 0.5 * columns / f32(textureDimensions(atlas).x);
    let mirrored = 1.0 - abs(2.0 * fract(0.5 * in.texture_point) - 1.0);
    let wrapped = select(fract(in.texture_point), mirrored, in.cell.y > 1.5);
    let within = clamp(select(in.texture_point, wrapped, in.cell.y > 0.0), vec2(margin), vec2(1.0 - margin));
    let cell = vec2(f32(u32(in.cell.x) % u32(columns)), f32(u32(in.cell.x) / u32(columns)));
    let texel = textureSampleGrad(atlas, atlas_sampler, (cell + within) / columns, across, down);
    if texel.a < 0.3 {
        discard;
    }
    return in.color * vec4(texel.rgb, 1.0);
}

@fragment
fn front_fragment(in: Face) -> @location(0) vec4<f32> {
    return surface(in);
}

// The back of a face is darker and hatched, whatever its colour. Seen through a section, the backs of a
// closed volume fill just the cut, and are drawn as that.
@fragment
fn back_fragment(in: Face) -> @location(0) vec4<f32> {
    let stripe = smoothstep(0.1, 0.3, abs(fract((in.clip.x + in.clip.y) / (8.0 * frame.viewport.z)) - 0.5));
    let hatched = mix(surface(in).rgb, vec3(0.3, 0.3, 0.42), 0.22) * (0.76 + 0.09 * stripe);
    return vec4(mix(hatched, in.cap.rgb, in.cap.a), 1.0);
}

struct Line {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) color: vec4<f32>,
    // Pixels along and across the line, from its middle.
    @location(1) @interpolate(linear) offset: vec2<f32>,
    // Half its length and width in pixels, and how dark its rim is.
    @location(2) @interpolate(flat) shape: vec3<f32>,
    @location(3) cut: f32,
}

// One corner of the screen-space box around a line that is `width` units wide.
fn line(index: u32, start: vec3<f32>, end: vec3<f32>, color: vec4<f32>, width: f32, rim: f32) -> Line {
    var out: Line;
    // Drawn a little nearer, so that its own faces do not cover it.
    var a = frame.clip_from_eye * vec4(start - sight(start) * metres_per_unit(start) * (1.0 + width), 1.0);
    var b = frame.clip_from_eye * vec4(end - sight(end) * metres_per_unit(end) * (1.0 + width), 1.0);
    var cuts = vec2(beyond_section(start), beyond_section(end));
    let room = vec2(a.w - 1.5 * a.z, b.w - 1.5 * b.z);
    if frame.forward.w > 0.0 && min(room.x, room.y) < 0.0 {
        if max(room.x, room.y) <= 0.0 {
            out.clip = NOWHERE;
            return out;
        }
        let share = room.x / (room.x - room.y);
        let crossing = mix(a, b, share);
        cuts = select(cuts, vec2(mix(cuts.x, cuts.y, share)), room < vec2(0.0));
        a = select(a, crossing, room.x < 0.0);
        b = select(b, crossing, room.y < 0.0);
    }
    let run = (b.xy / b.w - a.xy / a.w) * frame.viewport.xy * 0.5;
    let along = select(vec2(1.0, 0.0), normalize(run), length(run) > 0.001);
    // Two triangles, as bit masks over the six corners.
    let corner = vec2(f32((0x32u >> (index % 6u)) & 1u), f32((0x2cu >> (index % 6u)) & 1u)) * 2.0 - 1.0;
    let half_width = 0.5 * width * frame.viewport.z;
    let step = (along * corner.x + vec2(-along.y, along.x) * corner.y) * (half_width + 0.5);
    out.clip = select(a, b, corner.x > 0.0);
    out.clip += vec4(step * 2.0 / frame.viewport.xy * out.clip.w, 0.0, 0.0);
    out.offset = corner * (vec2(0.5 * length(run), 0.0) + half_width + 0.5);
    out.shape = vec3(0.5 * length(run), half_width, rim);
    out.cut = select(cuts.x, cuts.y, corner.x > 0.0);
    out.color = color;
    return out;
}

// Of an edge's two elements, the one that shows more decides how it looks.
fn rank(style: u32) -> u32 {
    return select(1u + u32((style & GHOST) == 0u) + 2u * u32((style & SELECTED) != 0u), 0u, (style & HIDDEN) != 0u);
}

// Edges fade as their face gets small on the screen, so that a distant city keeps its colours.
fn fade(slot: u32, point: vec3<f32>) -> f32 {
    let size = exp2(unpack4x8snorm(facings[slot].normal_and_size).w * (127.0 / 8.0));
    return smoothstep(2.5, 20.0, size / max(metres_per_unit(point), 1e-9));
}

// A volume that shrinks below a few pixels stays a dot, so that scattered buildings can be found.
fn speck(index: u32, point: vec3<f32>, size: f32, style: u32) -> Line {
    let strength = 1.0 - smoothstep(1.5, 3.5, size / max(metres_per_unit(point), 1e-9));
    if (style & (HIDDEN | GHOST)) != 0u || strength <= 0.0 || metres_per_unit(point) < 0.0 {
        return Line(NOWHERE, vec4(0.0), vec2(0.0), vec3(0.0), 0.0);
    }
    return line(index, point, point, vec4(unpack4x8unorm(style).rgb * 0.8, strength), 3.0, 0.0);
}

@vertex
fn edge_vertex(@builtin(vertex_index) index: u32) -> Line {
    let edge = edges[index / 6u];
    var slot = vertices[edge.first].slot;
    if edge.across == SPECK {
        return speck(index, seen(vertices[edge.first].position, slot), bitcast<f32>(edge.second), styles[slot]);
    }
    if edge.across != OPEN && rank(styles[edge.across]) > rank(styles[slot]) {
        slot = edge.across;
    }
    let style = styles[slot];
    let start = seen(vertices[edge.first].position, slot);
    let end = seen(vertices[edge.second].position, slot);
    let own = unpack4x8unorm(style).rgb;
    let strength = fade(slot, select(start, end, dot(end, frame.forward.xyz) > dot(start, frame.forward.xyz)));
    var color = vec4(own * 0.3, 0.75 * strength * f32(frame.shown.y));
    var width = 1.1;
    var rim = 0.0;
    if (style & GHOST) != 0u {
        color = vec4(frame.ghost.rgb, 0.3 * color.a);
    } else if (style & BOLD) != 0u {
        color = vec4(select(own, SELECTION, (style & SELECTED) != 0u), 1.0);
        width = select(3.8, 6.5, (style & SELECTED) != 0u);
        rim = 0.6;
    } else if edge.across == OPEN && frame.shown.z != 0u {
        color = vec4(OPEN_EDGE, 1.0);
        width = 1.2 + 1.3 * strength;
    } else if (style & SELECTED) != 0u {
        color = vec4(SELECTION * 0.55, 0.9 * strength);
        width = 1.4;
    } else if (style & WIREFRAME) != 0u || frame.shown.x == 0u {
        color = vec4(own * 0.8, 0.35 + 0.65 * strength);
        width = 1.4;
    }
    if (style & HIDDEN) != 0u || color.a < 0.02 {
        return Line(NOWHERE, color, vec2(0.0), vec3(0.0), 0.0);
    }
    return line(index, start, end, color, width, rim);
}

@vertex
fn dot_vertex(@builtin(vertex_index) index: u32) -> Line {
    let vertex = vertices[index / 6u];
    let point = seen(vertex.position, vertex.slot);
    if (styles[vertex.slot] & (HIDDEN | GHOST)) != 0u {
        return Line(NOWHERE, vec4(0.0), vec2(0.0), vec3(0.0), 0.0);
    }
    return line(index, point, point, vec4(0.13, 0.3, 0.75, 1.0), 1.0 + 4.5 * fade(vertex.slot, point), 0.0);
}

@vertex
fn overlay_vertex(@builtin(vertex_index) index: u32) -> Line {
    let edge = edges[index / 6u];
    let start = seen(vertices[edge.first].position, edge.across);
    let end = seen(vertices[edge.second].position, edge.across);
    let color = vec4(unpack4x8unorm(styles[edge.across]).rgb, 1.0);
    var out = line(index, start, end, color, select(5.0, 12.0, all(start == end)), 0.5);
    out.cut = 0.0;
    return out;
}

@fragment
fn line_fragment(in: Line) -> @location(0) vec4<f32> {
    let inside = in.shape.y - length(vec2(max(abs(in.offset.x) - in.shape.x, 0.0), in.offset.y));
    let rim = in.shape.z * saturate(frame.viewport.z - inside + 0.3);
    return vec4(in.color.rgb * (1.0 - rim), 1.0) * in.color.a * saturate(inside + 0.5) * f32(in.cut <= 0.0);
}
