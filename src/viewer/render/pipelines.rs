//! The pipelines of the scene's shader.

use wgpu::{BindingType, BufferBindingType, CompareFunction, Face, ShaderStages};

/// Not an sRGB format: the shader's colours are sRGB already, and blend as in a drawing program.
pub(super) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(super) const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// Where the selection is.
pub(super) const MASK: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
pub(super) const SAMPLES: u32 = 4;

pub(super) struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    pub chunk_layout: wgpu::BindGroupLayout,
    pub front: wgpu::RenderPipeline,
    pub back: wgpu::RenderPipeline,
    pub ghosts: wgpu::RenderPipeline,
    pub edges: wgpu::RenderPipeline,
    pub dots: wgpu::RenderPipeline,
    pub overlay: wgpu::RenderPipeline,
    pub selected: wgpu::RenderPipeline,
    pub finish: wgpu::RenderPipeline,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |types: &[BindingType], visibility: ShaderStages| {
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let (uniform, storage) =
            (buffer(BufferBindingType::Uniform), buffer(BufferBindingType::Storage { read_only: true }));
        let sample_type = wgpu::TextureSampleType::Float { filterable: true };
        let atlas = BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let frame_layout = layout(
            &[uniform, atlas, BindingType::Sampler(wgpu::SamplerBindingType::Filtering)],
            ShaderStages::VERTEX_FRAGMENT,
        );
        let chunk_layout =
            layout(&[uniform, storage, storage, storage, storage, storage], ShaderStages::VERTEX);
        let bind_group_layouts = &[Some(&frame_layout), Some(&chunk_layout)];
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts,
            immediate_size: 0,
        });
        let shader = |label: &str, text: &str| {
            let source = wgpu::ShaderSource::Wgsl([include_str!("frame.wgsl"), text].concat().into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
        };
        let module = shader("scene", include_str!("scene.wgsl"));
        let attributes = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint32];
        let vertices = [wgpu::VertexBufferLayout {
            array_stride: 16,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes,
        }];

        // A solid pass culls one side, and is pushed back by a constant and a share of its slope.
        let pipeline = |vertex: &str,
                        fragment: &str,
                        solid: Option<(Face, i32, f32)>,
                        depth_compare: CompareFunction| {
            let blend = solid.is_none().then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            let bias = solid.map(|(_, constant, slope_scale)| wgpu::DepthBiasState {
                constant,
                slope_scale,
                clamp: 0.0,
            });
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers: if fragment == "line_fragment" { &[] } else { &vertices },
                },
                primitive: wgpu::PrimitiveState {
                    cull_mode: solid.map(|solid| solid.0),
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(solid.is_some()),
                    depth_compare: Some(depth_compare),
                    stencil: Default::default(),
                    bias: bias.unwrap_or_default(),
                }),
                multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(wgpu::ColorTargetState {
                        format: FORMAT,
                        blend,
                        write_mask: wgpu::ColorWrites::ALL,
                    })],
                }),
                multiview_mask: None,
                cache: None,
            })
        };
        let finish = shader("finish", include_str!("finish.wgsl"));
        let over = wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..FORMAT.into()
        };
        let nearer = CompareFunction::Greater;
        Self {
            // Backs go further back than fronts, so that the two sides of a shared face never flicker.
            front: pipeline("front_vertex", "front_fragment", Some((Face::Back, -2, -0.8)), nearer),
            back: pipeline("back_vertex", "back_fragment", Some((Face::Front, -60, -1.3)), nearer),
            ghosts: pipeline("ghost_vertex", "front_fragment", None, nearer),
            edges: pipeline("edge_vertex", "line_fragment", None, nearer),
            dots: pipeline("dot_vertex", "line_fragment", None, nearer),
            overlay: pipeline("overlay_vertex", "line_fragment", None, CompareFunction::Always),
            selected: flat_pipeline(
                device,
                Some(&layout),
                &module,
                ["selected_vertex", "selected_fragment"],
                &vertices,
                MASK.into(),
            ),
            finish: flat_pipeline(device, None, &finish, ["whole_screen", "finish"], &[], over),
            frame_layout,
            chunk_layout,
        }
    }
}

/// One that has no depth and one sample.
fn flat_pipeline(
    device: &wgpu::Device,
    layout: Option<&wgpu::PipelineLayout>,
    module: &wgpu::ShaderModule,
    [vertex, fragment]: [&str; 2],
    buffers: &[wgpu::VertexBufferLayout],
    target: wgpu::ColorTargetState,
) -> wgpu::RenderPipeline {
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers,
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &[Some(target)],
        }),
        multiview_mask: None,
        cache: None,
    })
}
