//! A frame as a PNG file, drawn in tiles so that any size fits any device.

use super::pen::{Pen, fonts_for};
use super::{Canvas, Gpu, Renderer, legend, ornaments};
use crate::base::error::{Error, Result};
use crate::formats::output::write_file;
use crate::scene::camera::Lens;
use crate::scene::frame::Frame;
use crate::scene::paint::LegendEntry;
use glam::UVec2;
use image::{ImageEncoder, RgbaImage};
use std::path::Path;

const TILE: u32 = 2048;
/// Tiles overlap by this many units, as shadows and outlines come from what is beside a pixel.
const MARGIN: f64 = 40.0;
/// The most pixels along a side.
pub(crate) const LARGEST_SIDE: u32 = 16_384;

pub(crate) struct Picture {
    pub frame: Frame,
    pub canvas: Canvas,
    /// Its title and entries.
    pub legend: Option<(String, Vec<LegendEntry>)>,
    pub has_scale_bar: bool,
    pub has_north_arrow: bool,
}

impl Picture {
    pub fn save(&self, gpu: Gpu, path: &Path) -> Result<()> {
        let image = self.draw(gpu).map_err(|cause| Error::file(path.display(), cause))?;
        let encode = |out: crate::formats::output::Out| {
            image::codecs::png::PngEncoder::new(out).write_image(
                &image,
                image.width(),
                image.height(),
                image::ExtendedColorType::Rgba8,
            )
        };
        write_file(path, |out| encode(out).map_err(std::io::Error::other))
    }

    fn draw(&self, gpu: Gpu) -> Result<RgbaImage, String> {
        let size = self.canvas.size;
        if size.max_element() > LARGEST_SIDE {
            return Err(format!("a picture may be at most {LARGEST_SIDE} pixels wide and high"));
        }
        let mut renderer = Renderer::new(gpu);
        renderer.upload(&self.frame, usize::MAX);
        let mut image = RgbaImage::new(size.x, size.y);
        let corners = (0..size.y)
            .step_by(TILE as usize)
            .flat_map(|y| (0..size.x).step_by(TILE as usize).map(move |x| UVec2::new(x, y)));
        for corner in corners {
            let margin = UVec2::splat((MARGIN * self.canvas.scale) as u32);
            let (first, end) = (corner.saturating_sub(margin), (corner + TILE + margin).min(size));
            let tile = self.read_tile(&mut renderer, first, end - first)?;
            let inner = image::imageops::crop_imm(&tile, corner.x - first.x, corner.y - first.y, TILE, TILE);
            image::imageops::replace(&mut image, &*inner, corner.x.into(), corner.y.into());
        }
        // PNG has straight alpha.
        for pixel in image.pixels_mut().filter(|pixel| (1..255).contains(&pixel[3])) {
            (0..3).for_each(|part| {
                pixel[part] = (u32::from(pixel[part]) * 255 / u32::from(pixel[3])).min(255) as u8
            });
        }
        self.annotate(&mut image);
        Ok(image)
    }

    fn annotate(&self, image: &mut RgbaImage) {
        let (canvas, camera) = (self.canvas, self.frame.camera);
        let texts = self.legend.iter().flat_map(|(title, entries)| {
            entries.iter().map(|entry| entry.label.as_str()).chain([title.as_str()])
        });
        let fonts = fonts_for(texts);
        let mut pen = Pen::new(image, &fonts, canvas.scale as f32, canvas.is_dark());
        self.legend.iter().for_each(|(title, entries)| legend::draw(&mut pen, title, entries));
        if self.has_scale_bar {
            ornaments::scale_bar(&mut pen, Lens { camera, size: canvas.size.as_dvec2() / canvas.scale });
        }
        if self.has_north_arrow {
            ornaments::north_arrow(&mut pen, camera.yaw as f32);
        }
    }

    fn read_tile(&self, renderer: &mut Renderer, corner: UVec2, size: UVec2) -> Result<RgbaImage, String> {
        let (mut encoder, texture) = renderer.draw(&self.frame, self.canvas, corner, size);
        let (Gpu { device, queue }, stride) =
            (&renderer.gpu, (4 * size.x).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT));
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (stride * size.y).into(),
            usage,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        queue.submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
        mapped.recv().map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
        let rows = buffer.get_mapped_range(..);
        let pixels =
            rows.chunks(stride as usize).map(|row| &row[..4 * size.x as usize]).collect::<Vec<_>>().concat();
        RgbaImage::from_raw(size.x, size.y, pixels).ok_or_else(|| "the device returned too few pixels".into())
    }
}
