// What all shaders know of the view. It is put in front of each.

struct Frame {
    clip_from_eye: mat4x4<f32>,
    // The direction of sight; w is 1 in perspective.
    forward: vec4<f32>,
    // The direction of the light; w is the factor of explosion.
    light: vec4<f32>,
    // A plane; what lies on its positive side is cut away.
    section: vec4<f32>,
    // The target's size in pixels, pixels per unit, and metres per unit at a depth of one metre.
    viewport: vec4<f32>,
    // Whether faces, edges and open edges are shown, and the atlas's columns.
    shown: vec4<u32>,
    ghost: vec4<f32>,
    // What turns a stored depth into metres, the strength of the shadows, and 1 if anything is selected.
    depth: vec4<f32>,
}
