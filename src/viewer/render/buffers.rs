//! What is on the GPU. Geometry goes there once; a change of style rewrites one word per element.

use super::pipelines::{FORMAT, Pipelines};
use super::{Gpu, Uniforms};
use crate::scene::frame::Frame;
use crate::scene::mesh::Chunk;
use crate::scene::{Atlas, Overlay};
use bytemuck::cast_slice;
use glam::DVec3;
use std::sync::Arc;
use wgpu::BufferUsages as Usage;
use wgpu::util::DeviceExt;

pub(super) struct ChunkBuffers {
    /// In the order of the shader's bindings: placing, vertices, facings, edges, styles, texture points.
    bound: [wgpu::Buffer; 6],
    triangles: wgpu::Buffer,
    group: wgpu::BindGroup,
}

fn buffer(gpu: &Gpu, contents: &[u8], usage: Usage) -> wgpu::Buffer {
    // A binding may not be empty.
    let contents = if contents.is_empty() { &[0; 16] } else { contents };
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents,
        usage: usage | Usage::COPY_DST,
    })
}

pub(super) fn bind(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: &[wgpu::BindingResource],
) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

impl ChunkBuffers {
    fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        chunk: &Chunk,
        styles: &[u32],
        texture_points: &[[f32; 4]],
    ) -> Self {
        let storage = |contents: &[u8]| buffer(gpu, contents, Usage::STORAGE);
        let bound = [
            buffer(gpu, &[0; 48], Usage::UNIFORM),
            buffer(gpu, cast_slice(&chunk.vertices), Usage::STORAGE | Usage::VERTEX),
            storage(cast_slice(&chunk.facings)),
            storage(cast_slice(&chunk.edges)),
            storage(cast_slice(styles)),
            storage(cast_slice(texture_points)),
        ];
        let group =
            bind(gpu, &pipelines.chunk_layout, &bound.each_ref().map(wgpu::Buffer::as_entire_binding));
        Self { bound, triangles: buffer(gpu, cast_slice(&chunk.triangles), Usage::INDEX), group }
    }

    pub fn place(&self, gpu: &Gpu, chunk: &Chunk, frame: &Frame) {
        let offset = chunk.origin - frame.camera.eye();
        let parts = [
            offset,
            offset - offset.as_vec3().as_dvec3(),
            DVec3::from(frame.display.explode.pivot) - chunk.origin,
        ];
        gpu.queue.write_buffer(
            &self.bound[0],
            0,
            cast_slice(&parts.map(|part| part.as_vec3().extend(0.0).to_array())),
        );
    }

    pub fn draw_faces(&self, chunk: &Chunk, pass: &mut wgpu::RenderPass) {
        pass.set_bind_group(1, &self.group, &[]);
        pass.set_vertex_buffer(0, self.bound[1].slice(..));
        pass.set_index_buffer(self.triangles.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..3 * chunk.triangles.len() as u32, 0, 0..1);
    }

    pub fn draw_edges(&self, chunk: &Chunk, pass: &mut wgpu::RenderPass) {
        pass.set_bind_group(1, &self.group, &[]);
        pass.draw(0..6 * chunk.edges.len() as u32, 0..1);
    }

    pub fn draw_dots(&self, chunk: &Chunk, pass: &mut wgpu::RenderPass) {
        pass.set_bind_group(1, &self.group, &[]);
        pass.draw(0..6 * chunk.vertices.len() as u32, 0..1);
    }
}

pub(super) struct Resident {
    pub uniforms: wgpu::Buffer,
    pub frame_group: wgpu::BindGroup,
    /// The first so many of the scene's.
    pub chunks: Vec<ChunkBuffers>,
    pub overlay: Option<(Arc<Overlay>, ChunkBuffers)>,
    pub contacts: Option<(Arc<Overlay>, ChunkBuffers)>,
    /// What the buffers were last filled from.
    frame: Option<Frame>,
}

fn frame_group(
    gpu: &Gpu,
    pipelines: &Pipelines,
    uniforms: &wgpu::Buffer,
    atlas: Option<&Atlas>,
) -> wgpu::BindGroup {
    let blank = [image::RgbaImage::new(1, 1)];
    let levels = atlas.map_or(&blank[..], |atlas| &atlas.levels);
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: levels[0].width(),
            height: levels[0].height(),
            depth_or_array_layers: 1,
        },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texels = levels.iter().map(|level| level.as_raw().as_slice()).collect::<Vec<_>>().concat();
    let texture = gpu.device.create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &texels);
    let (linear, mipmap_filter) = (wgpu::FilterMode::Linear, wgpu::MipmapFilterMode::Linear);
    let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: linear,
        min_filter: linear,
        mipmap_filter,
        ..Default::default()
    });
    let view = texture.create_view(&Default::default());
    bind(
        gpu,
        &pipelines.frame_layout,
        &[
            uniforms.as_entire_binding(),
            wgpu::BindingResource::TextureView(&view),
            wgpu::BindingResource::Sampler(&sampler),
        ],
    )
}

impl Resident {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines) -> Self {
        let uniforms = buffer(gpu, &[0; size_of::<Uniforms>()], Usage::UNIFORM);
        Self {
            frame_group: frame_group(gpu, pipelines, &uniforms, None),
            uniforms,
            chunks: Vec::new(),
            overlay: None,
            contacts: None,
            frame: None,
        }
    }

    pub fn update(&mut self, gpu: &Gpu, pipelines: &Pipelines, frame: &Frame, mut budget: usize) -> bool {
        let before = self.frame.replace(frame.clone());
        if !before.as_ref().is_some_and(|before| Arc::ptr_eq(&before.scene, &frame.scene)) {
            self.chunks.clear();
        }
        let atlas = frame.styles.atlas.as_deref();
        let points = |chunk: usize| atlas.map_or(&[][..], |atlas| &atlas.points[chunk]);
        if before.as_ref().and_then(|before| before.styles.atlas.as_deref()).map(std::ptr::from_ref)
            != atlas.map(std::ptr::from_ref)
        {
            self.frame_group = frame_group(gpu, pipelines, &self.uniforms, atlas);
            for (index, chunk) in self.chunks.iter_mut().enumerate() {
                chunk.bound[5] = buffer(gpu, cast_slice(points(index)), Usage::STORAGE);
                chunk.group = bind(
                    gpu,
                    &pipelines.chunk_layout,
                    &chunk.bound.each_ref().map(wgpu::Buffer::as_entire_binding),
                );
            }
        }
        if let Some(before) = before.filter(|before| !Arc::ptr_eq(&before.styles, &frame.styles)) {
            let styles = self.chunks.iter().zip(&frame.styles.chunks).zip(&before.styles.chunks);
            styles
                .filter(|((_, new), old)| new != old)
                .for_each(|((chunk, new), _)| gpu.queue.write_buffer(&chunk.bound[4], 0, cast_slice(new)));
        }
        for (resident, wanted) in
            [(&mut self.overlay, Some(&frame.overlay)), (&mut self.contacts, frame.styles.contacts.as_ref())]
        {
            if resident.as_ref().map(|own| Arc::as_ptr(&own.0)) != wanted.map(Arc::as_ptr) {
                *resident = wanted.map(|own| {
                    (own.clone(), ChunkBuffers::new(gpu, pipelines, &own.chunk, &own.styles, &[]))
                });
            }
        }
        while let Some(chunk) = frame.scene.chunks.get(self.chunks.len()).filter(|_| budget > 0) {
            let index = self.chunks.len();
            self.chunks.push(ChunkBuffers::new(
                gpu,
                pipelines,
                chunk,
                &frame.styles.chunks[index],
                points(index),
            ));
            budget = budget.saturating_sub(2 * size_of_val(&chunk.vertices[..]));
        }
        self.chunks.len() == frame.scene.chunks.len()
    }
}
