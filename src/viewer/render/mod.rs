//! Drawing a frame on bevy's render device. The window and pictures both go through here.
//!
//! The passes are our own and not a bevy material: edges are quads that the vertex shader makes from
//! the faces' buffers, where a mesh of them would take four times the memory of the faces.

mod buffers;
mod legend;
mod ornaments;
mod passes;
mod pen;
pub(crate) mod picture;
mod pipelines;

use crate::base::error::{Error, Result};
use crate::geometry::bounds::Bounds;
use crate::scene::camera::Lens;
use crate::scene::frame::Frame;
use crate::scene::mesh::Chunk;
use crate::scene::styles::Passes;
use bevy::render::renderer::initialize_renderer;
use bevy::render::settings::{RenderResources, WgpuSettings};
use buffers::Resident;
use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, UVec2};
use pipelines::{DEPTH, FORMAT, MASK, Pipelines, SAMPLES};

#[derive(Clone)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    pub fn of(
        device: &bevy::render::renderer::RenderDevice,
        queue: &bevy::render::renderer::RenderQueue,
    ) -> Self {
        Self { device: device.wgpu_device().clone(), queue: wgpu::Queue::clone(queue) }
    }

    /// Fails with advice where bevy would panic.
    pub fn check_driver() -> Result<()> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        bevy::tasks::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default())).map(drop).map_err(|_| {
            Error::request(
                "no graphics driver with Vulkan, Metal or DirectX 12 was found. On Debian or Ubuntu, \
                 `apt install libvulkan1 mesa-vulkan-drivers` brings one that also works without a graphics card",
            )
        })
    }

    /// Needs no display.
    pub fn headless() -> Result<Self> {
        Self::check_driver()?;
        let settings = WgpuSettings::default();
        let RenderResources(device, queue, ..) = bevy::tasks::block_on(initialize_renderer(
            settings.backends.unwrap_or_default(),
            None,
            &settings,
        ));
        Ok(Self::of(&device, &queue))
    }
}

/// The size and setting of a picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Canvas {
    /// In pixels.
    pub size: UVec2,
    /// Pixels to a unit, in which line widths are given.
    pub scale: f64,
    pub background: [u8; 4],
}

impl Canvas {
    fn is_dark(&self) -> bool {
        self.background[3] > 0 && self.background[..3].iter().map(|&part| u32::from(part)).sum::<u32>() < 384
    }
}

/// As `Frame` in the shader.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniforms {
    clip_from_eye: [f32; 16],
    forward: [f32; 4],
    light: [f32; 4],
    section: [f32; 4],
    viewport: [f32; 4],
    shown: [u32; 4],
    ghost: [f32; 4],
    depth: [f32; 4],
}

pub(crate) struct Renderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    resident: Resident,
    /// Colour and depth with several samples, the mask of the selection, and the resolved colour.
    targets: Option<[wgpu::Texture; 4]>,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu.device);
        Self { resident: Resident::new(&gpu, &pipelines), gpu, pipelines, targets: None }
    }

    /// Sends up to about `budget` bytes of what the frame needs. True once all is there.
    pub fn upload(&mut self, frame: &Frame, budget: usize) -> bool {
        self.resident.update(&self.gpu, &self.pipelines, frame, budget)
    }

    fn targets(&mut self, size: UVec2) -> [wgpu::Texture; 4] {
        let texture = |(format, sample_count, usage)| {
            self.gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            })
        };
        let (none, read) = (wgpu::TextureUsages::empty(), wgpu::TextureUsages::TEXTURE_BINDING);
        let kept =
            self.targets.take().filter(|targets| UVec2::new(targets[0].width(), targets[0].height()) == size);
        let make = || {
            [
                (FORMAT, SAMPLES, none),
                (DEPTH, SAMPLES, read),
                (MASK, 1, read),
                (FORMAT, 1, wgpu::TextureUsages::COPY_SRC),
            ]
            .map(texture)
        };
        self.targets.insert(kept.unwrap_or_else(make)).clone()
    }

    /// Draws the part of the canvas of `size` pixels at `corner`. Returns the commands, not yet
    /// submitted, and the texture that they fill with premultiplied sRGB.
    pub fn draw(
        &mut self,
        frame: &Frame,
        canvas: Canvas,
        corner: UVec2,
        size: UVec2,
    ) -> (wgpu::CommandEncoder, wgpu::Texture) {
        let targets = self.targets(size);
        let (lens, eye) =
            (Lens { camera: frame.camera, size: canvas.size.as_dvec2() / canvas.scale }, frame.camera.eye());
        let reach = frame
            .scene
            .chunks
            .iter()
            .map(|chunk| frame.bounds_of(chunk))
            .fold(Bounds::of([eye]), Bounds::union)
            .size()
            .length();
        let reach = 1.5 * reach + 1.0;
        let zoom = canvas.size.as_dvec2() / size.as_dvec2();
        let shift = (canvas.size.as_dvec2() - (2 * corner + size).as_dvec2()) / size.as_dvec2()
            * DVec2::new(1.0, -1.0);
        let tile_from_clip = DMat4::from_translation(shift.extend(0.0)) * DMat4::from_scale(zoom.extend(1.0));
        let clip_from_eye = tile_from_clip * lens.clip_from_eye(reach);
        let uniforms = Uniforms::new(frame, lens, canvas, size, (clip_from_eye, reach));
        self.gpu.queue.write_buffer(&self.resident.uniforms, 0, bytemuck::bytes_of(&uniforms));

        let chunks = frame.scene.chunks.iter().zip(&self.resident.chunks).zip(&frame.styles.passes);
        let margin = 1.0 + 16.0 * canvas.scale / f64::from(size.min_element());
        let seen = chunks.filter(|((chunk, _), passes)| {
            **passes != Passes::default() && is_in_view(frame.bounds_of(chunk), eye, clip_from_eye, margin)
        });
        let seen = seen.map(|((chunk, buffers), &passes)| (chunk, buffers, passes)).collect();
        let encoder = passes::Drawing { renderer: self, frame, seen }.encode(&targets, canvas.background);
        let [.., resolved] = targets;
        (encoder, resolved)
    }
}

impl Uniforms {
    /// `reach` is that with which the projection was made.
    fn new(
        frame: &Frame,
        lens: Lens,
        canvas: Canvas,
        size: UVec2,
        (clip_from_eye, reach): (DMat4, f64),
    ) -> Self {
        let (camera, display) = (frame.camera, frame.display);
        let short = |vector: DVec3, last: f64| vector.extend(last).as_vec4().to_array();
        let plane = |section: crate::scene::display::Section| {
            short(
                section.normal.into(),
                (camera.eye() - DVec3::from(section.point)).dot(section.normal.into()),
            )
        };
        // The light turns with the camera, from above its left shoulder.
        let light = glam::DQuat::from_rotation_z(camera.yaw) * DVec3::new(-0.52, -0.5, 0.69);
        let [offset, slope] = if camera.orthographic { [reach, -2.0 * reach] } else { [lens.near(), 0.0] };
        // Behind a section's cut there are depths that are not seen.
        let shadows = if display.no_shadows || display.section.is_some() { 0.0 } else { 0.55 };
        let has_selection = frame.styles.passes.iter().any(|passes| passes.selected);
        Self {
            depth: short(DVec3::new(offset, slope, shadows), f64::from(has_selection)),
            clip_from_eye: clip_from_eye.as_mat4().to_cols_array(),
            forward: short(-camera.axes().z_axis, f64::from(!camera.orthographic)),
            light: short(light, display.explode.factor),
            section: display.section.map_or([0.0, 0.0, 0.0, -1.0], plane),
            viewport: short(size.as_dvec2().extend(canvas.scale), lens.metres_per_unit(1.0)),
            shown: [
                display.faces.into(),
                display.edges.into(),
                display.open_edges.into(),
                frame.styles.atlas.as_ref().map_or(0, |atlas| atlas.columns),
            ],
            ghost: if canvas.is_dark() { [0.62, 0.66, 0.72, 0.05] } else { [0.36, 0.4, 0.47, 0.05] },
        }
    }
}

impl Frame {
    fn bounds_of(&self, chunk: &Chunk) -> Bounds {
        let local = chunk
            .reach
            .exploded(self.display.explode.factor, DVec3::from(self.display.explode.pivot) - chunk.origin);
        Bounds { min: local.min + chunk.origin, max: local.max + chunk.origin }
    }
}

/// False if all corners are beyond one side of the view, which is widened by `margin` for wide lines.
fn is_in_view(bounds: Bounds, eye: DVec3, clip_from_eye: DMat4, margin: f64) -> bool {
    let corners = bounds.corners().map(|corner| clip_from_eye * (corner - eye).extend(1.0));
    [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)]
        .iter()
        .all(|&(axis, sign)| corners.iter().any(|corner| corner[axis] * sign <= corner.w * margin))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_boxes_in_the_view_are_drawn() {
        let lens = Lens { camera: Default::default(), size: DVec2::new(800.0, 600.0) };
        let (eye, axes) = (lens.camera.eye(), lens.camera.axes());
        let is_drawn =
            |centre: DVec3| is_in_view(Bounds::of([centre]).grown(1.0), eye, lens.clip_from_eye(1e3), 1.0);
        assert_eq!(
            [DVec3::ZERO, axes.z_axis * -9e3, axes.x_axis * 20.0, axes.z_axis * 30.0].map(is_drawn),
            [true, true, false, false]
        );
    }
}
