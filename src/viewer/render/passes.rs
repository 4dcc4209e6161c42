//! The three passes of a frame: the scene, the mask of the selection, and the finish over both.

use super::Renderer;
use super::buffers::{ChunkBuffers, bind};
use crate::scene::frame::Frame;
use crate::scene::mesh::Chunk;
use crate::scene::styles::Passes;
use wgpu::{BindingResource, Color, LoadOp, Operations, RenderPass, StoreOp, TextureView};

pub(super) struct Drawing<'a> {
    pub renderer: &'a Renderer,
    pub frame: &'a Frame,
    /// The chunks that are in view.
    pub seen: Vec<(&'a Chunk, &'a ChunkBuffers, Passes)>,
}

/// With a view to resolve into, the samples themselves are not kept.
fn begin<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    (view, resolve_target): (&TextureView, Option<&TextureView>),
    load: LoadOp<Color>,
    depth: Option<&TextureView>,
) -> RenderPass<'e> {
    let store = if resolve_target.is_some() { StoreOp::Discard } else { StoreOp::Store };
    let depth_ops = Some(Operations { load: LoadOp::Clear(0.0), store: StoreOp::Store });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target,
            ops: Operations { load, store },
        })],
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

impl Drawing<'_> {
    pub fn encode(&self, targets: &[wgpu::Texture; 4], background: [u8; 4]) -> wgpu::CommandEncoder {
        let Renderer { gpu, pipelines, resident, .. } = self.renderer;
        let overlays =
            resident.overlay.iter().chain(&resident.contacts).map(|(own, buffers)| (&own.chunk, buffers));
        self.seen
            .iter()
            .map(|entry| (entry.0, entry.1))
            .chain(overlays)
            .for_each(|(chunk, buffers)| buffers.place(gpu, chunk, self.frame));
        let [color, depth, mask, resolved] =
            targets.each_ref().map(|texture| texture.create_view(&Default::default()));
        let mut encoder = gpu.device.create_command_encoder(&Default::default());

        let [r, g, b, a] = background.map(|part| f64::from(part) / 255.0);
        let clear = LoadOp::Clear(Color { r: r * a, g: g * a, b: b * a, a });
        self.draw_scene(&mut begin(&mut encoder, (&color, Some(&resolved)), clear, Some(&depth)));

        // It has no depth, so that a selection shows through whatever hides it.
        let mut pass = begin(&mut encoder, (&mask, None), LoadOp::Clear(Color::BLACK), None);
        pass.set_bind_group(0, &resident.frame_group, &[]);
        self.draw(&mut pass, &pipelines.selected, |passes| passes.selected, ChunkBuffers::draw_faces);
        drop(pass);

        let inputs = [
            resident.uniforms.as_entire_binding(),
            BindingResource::TextureView(&depth),
            BindingResource::TextureView(&mask),
        ];
        let mut pass = begin(&mut encoder, (&resolved, None), LoadOp::Load, None);
        pass.set_pipeline(&pipelines.finish);
        pass.set_bind_group(0, &bind(gpu, &pipelines.finish.get_bind_group_layout(0), &inputs), &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        encoder
    }

    fn draw(
        &self,
        pass: &mut RenderPass,
        pipeline: &wgpu::RenderPipeline,
        is_needed: impl Fn(Passes) -> bool,
        draw: fn(&ChunkBuffers, &Chunk, &mut RenderPass),
    ) {
        pass.set_pipeline(pipeline);
        self.seen
            .iter()
            .filter(|entry| is_needed(entry.2))
            .for_each(|&(chunk, buffers, _)| draw(buffers, chunk, pass));
    }

    fn draw_scene(&self, pass: &mut RenderPass) {
        let (Renderer { pipelines, resident, .. }, display) = (self.renderer, self.frame.display);
        pass.set_bind_group(0, &resident.frame_group, &[]);
        self.draw(pass, &pipelines.back, |passes| display.faces && passes.solid, ChunkBuffers::draw_faces);
        self.draw(pass, &pipelines.front, |passes| display.faces && passes.solid, ChunkBuffers::draw_faces);
        resident.contacts.iter().for_each(|(own, buffers)| buffers.draw_faces(&own.chunk, pass));
        self.draw(pass, &pipelines.edges, |_| true, ChunkBuffers::draw_edges);
        self.draw(pass, &pipelines.dots, |passes| display.vertices && passes.solid, ChunkBuffers::draw_dots);
        self.draw(pass, &pipelines.ghosts, |passes| display.faces && passes.ghost, ChunkBuffers::draw_faces);
        pass.set_pipeline(&pipelines.overlay);
        resident.overlay.iter().for_each(|(own, buffers)| buffers.draw_edges(&own.chunk, pass));
    }
}
