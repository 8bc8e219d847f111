//! Targets to draw on in pixel coordinates, and the description of one draw.

use std::ops::Range;
use std::sync::LazyLock;

use weft3d::{
    AlphaTest, BlendState, ColorAttachment, DepthAttachment, DepthStencilState, Fog, Format, IndexFormat, Pass,
    Pipeline, RasterizerState, Rect, Region, Renderer, Result, Shader, Stage, Statistics, TargetBlend, Texture,
    TextureDesc, Topology, VertexAttribute, Viewport,
};

use crate::shaders;

/// A clip-space position and a value.
pub type Vertex = [[f32; 4]; 2];

pub const ONE: [f32; 4] = [1.0; 4];

/// The standard sample positions, in sixteenths of a pixel from its centre (§19.2.4).
pub fn sample_offsets(samples: u32) -> &'static [[i32; 2]] {
    match samples {
        1 => &[[0, 0]],
        2 => &[[4, 4], [-4, -4]],
        4 => &[[-2, -6], [6, -2], [-6, 2], [2, 6]],
        _ => &[[1, -3], [-1, 3], [5, 1], [-3, -5], [-5, 5], [-7, -1], [3, 7], [7, -7]],
    }
}

/// One triangle over the whole viewport, clockwise.
pub fn cover(depth: f32, value: [f32; 4]) -> Vec<Vertex> {
    [[-1.0, 1.0], [3.0, 1.0], [-1.0, -3.0]].map(|[x, y]| [[x, y, depth, 1.0], value]).to_vec()
}

/// The same point on the screen, at another w.
pub fn at_w([position, value]: Vertex, w: f32) -> Vertex {
    [position.map(|coordinate| coordinate * w), value]
}

#[track_caller]
pub fn assert_close<const N: usize>(got: [f32; N], want: [f64; N], tolerance: f64) {
    let close = got.iter().zip(want).all(|(&got, want)| (f64::from(got) - want).abs() <= tolerance);
    assert!(close, "{got:?} is not within {tolerance} of {want:?}");
}

#[derive(Clone)]
pub struct Draw {
    pub vs: Shader,
    pub gs: Option<Shader>,
    pub ps: Option<Shader>,
    pub topology: Topology,
    pub rasterizer: RasterizerState,
    pub depth_stencil: DepthStencilState,
    pub blend: BlendState,
    pub alpha_test: Option<AlphaTest>,
    pub fog: Option<Fog>,
    pub vertices: Vec<Vertex>,
    pub indices: Option<Vec<u32>>,
    pub instances: Range<u32>,
    pub viewports: Vec<Viewport>,
    pub scissors: Vec<Rect>,
    pub clip_planes: Vec<[f32; 4]>,
    pub blend_constant: [f32; 4],
    pub stencil_reference: u8,
    pub pixel_constants: Vec<[f32; 4]>,
}

impl Draw {
    /// Triangles that write their leading vertex's value, under Direct3D 11 rules.
    pub fn of(vertices: impl Into<Vec<Vertex>>) -> Self {
        static SHADERS: LazyLock<[Shader; 2]> =
            LazyLock::new(|| [shaders::vertex_with("", ""), shaders::show_value("constant")]);
        Self {
            vs: SHADERS[0].clone(),
            gs: None,
            ps: Some(SHADERS[1].clone()),
            topology: Topology::TriangleList,
            rasterizer: RasterizerState::default(),
            depth_stencil: DepthStencilState::default(),
            blend: BlendState::default(),
            alpha_test: None,
            fog: None,
            vertices: vertices.into(),
            indices: None,
            instances: 0..1,
            viewports: Vec::new(),
            scissors: Vec::new(),
            clip_planes: Vec::new(),
            blend_constant: [0.0; 4],
            stencil_reference: 0,
            pixel_constants: Vec::new(),
        }
    }

    /// Adds the values up, so that a sample that is drawn twice shows it.
    pub fn adding(topology: Topology, vertices: impl Into<Vec<Vertex>>) -> Self {
        Self { topology, blend: TargetBlend::ADD.into(), ..Self::of(vertices) }
    }

    pub fn shaded_by(self, ps: Shader) -> Self {
        Self { ps: Some(ps), ..self }
    }

    pub fn pipeline(&self, layout: &[VertexAttribute]) -> Result<Pipeline> {
        let mut builder = Pipeline::builder(&self.vs).vertex_layout(layout.to_vec()).topology(self.topology);
        builder = builder.rasterizer(self.rasterizer).depth_stencil(self.depth_stencil).blend(self.blend);
        builder = self.gs.iter().fold(builder, |builder, gs| builder.geometry_shader(gs));
        builder = self.ps.iter().fold(builder, |builder, ps| builder.pixel_shader(ps));
        builder = self.alpha_test.into_iter().fold(builder, |builder, test| builder.alpha_test(test));
        self.fog.into_iter().fold(builder, |builder, fog| builder.fog(fog)).build()
    }

    pub fn record(&self, renderer: &Renderer, pass: &mut Pass) -> Result<()> {
        let attribute = |semantic, offset| VertexAttribute::new(semantic, Format::Rgba32Float, offset);
        pass.set_pipeline(&self.pipeline(&[attribute("POSITION", 0), attribute("TEXCOORD", 16)])?);
        pass.set_vertex_buffer(0, &renderer.create_buffer(&self.vertices)?, 32, 0)?;
        pass.set_viewports(&self.viewports)?;
        pass.set_scissors(&self.scissors)?;
        pass.set_clip_planes(&self.clip_planes)?;
        pass.set_blend_constant(self.blend_constant);
        pass.set_stencil_reference(self.stencil_reference);
        pass.bindings(Stage::Pixel).set_constants(0, &self.pixel_constants)?;
        let Some(indices) = &self.indices else {
            return pass.draw(0..self.vertices.len() as u32, self.instances.clone());
        };
        pass.set_index_buffer(&renderer.create_buffer(indices)?, IndexFormat::Uint32, 0);
        pass.draw_indexed(0..indices.len() as u32, 0, self.instances.clone())
    }
}

/// Colour targets that start as zeros, and perhaps a depth buffer that starts as 1 with stencil 0.
pub struct Canvas {
    pub renderer: Renderer,
    pub desc: TextureDesc,
    pub colors: Vec<Texture>,
    pub depth: Option<Texture>,
}

impl Canvas {
    /// One float target.
    pub fn new(width: u32, height: u32) -> Self {
        Self::multisampled(width, height, 1)
    }

    pub fn multisampled(width: u32, height: u32, samples: u32) -> Self {
        Self::of(TextureDesc::d2(width, height, Format::Rgba32Float).samples(samples))
    }

    pub fn of(desc: TextureDesc) -> Self {
        Self::on(Renderer::builder().threads(1).build().unwrap(), desc)
    }

    pub fn on(renderer: Renderer, desc: TextureDesc) -> Self {
        Self { colors: vec![renderer.create_texture(&desc).unwrap()], depth: None, desc, renderer }
    }

    pub fn with_depth(self, format: Format) -> Self {
        let mut desc = self.desc;
        desc.format = format;
        let depth = self.renderer.create_texture(&desc).unwrap();
        let canvas = Self { depth: Some(depth), ..self };
        canvas.clear_depth(1.0, 0);
        canvas
    }

    pub fn clear_depth(&self, depth: f32, stencil: u8) {
        let attachment = DepthAttachment::new(self.depth.as_ref().unwrap()).clear(depth).clear_stencil(stencil);
        self.renderer.pass().depth(attachment).begin().unwrap().finish().unwrap();
    }

    /// The vertex at a point of the screen, at depth 0.5.
    pub fn at(&self, x: f32, y: f32, value: [f32; 4]) -> Vertex {
        [[2.0 * x / self.desc.width as f32 - 1.0, 1.0 - 2.0 * y / self.desc.height as f32, 0.5, 1.0], value]
    }

    /// Vertices of value 1.
    pub fn points(&self, points: &[[f32; 2]]) -> Vec<Vertex> {
        points.iter().map(|&[x, y]| self.at(x, y, ONE)).collect()
    }

    /// Runs one pass that keeps what the targets hold.
    pub fn pass(&self, record: impl FnOnce(&mut Pass) -> Result<()>) -> Result<Statistics> {
        let mut builder = self.renderer.pass();
        builder = self.colors.iter().fold(builder, |builder, color| builder.color(ColorAttachment::new(color)));
        builder = self.depth.iter().fold(builder, |builder, depth| builder.depth(DepthAttachment::new(depth)));
        let mut pass = builder.begin()?;
        record(&mut pass)?;
        pass.finish()
    }

    #[track_caller]
    pub fn draw_all(&self, draws: &[Draw]) -> Statistics {
        self.pass(|pass| draws.iter().try_for_each(|draw| draw.record(&self.renderer, pass))).unwrap()
    }

    #[track_caller]
    pub fn draw(&self, draw: Draw) -> &Self {
        self.draw_all(&[draw]);
        self
    }

    /// The texels of target 0 in row order.
    pub fn texels<T: bytemuck::Pod>(&self) -> Vec<T> {
        texels(&self.colors[0], Region::all())
    }

    pub fn depth_texels<T: bytemuck::Pod>(&self) -> Vec<T> {
        texels(self.depth.as_ref().unwrap(), Region::all())
    }

    pub fn pixel(&self, x: u32, y: u32) -> [f32; 4] {
        texels(&self.colors[0], Region::all().rect(x, y, 1, 1))[0]
    }

    /// Every sample of target 0 as floats, pixel by pixel, as a shader loads them.
    pub fn samples(&self) -> Vec<[f32; 4]> {
        let TextureDesc { width, height, samples, .. } = self.desc;
        if samples == 1 && self.desc.format == Format::Rgba32Float {
            return self.texels();
        }
        let (kind, load) =
            if samples == 1 { ("texture2d", "ld o0, r0, t0") } else { ("texture2dms(0)", "ldms o0, r0, t0, r1.x") };
        let load = shaders::pixel_with(
            "",
            &format!(
                "dcl_resource_{kind} (float,float,float,float) t0
                 dcl_input_ps_siv linear noperspective v0.xy, position
                 dcl_temps 2 | ftou r0.xy, v0.xyxx | mov r0.zw, l(0, 0, 0, 0)
                 udiv r0.x, r1.x, r0.x, l({samples}) | {load}"
            ),
        );
        let wide = Self::on(self.renderer.clone(), TextureDesc::d2(width * samples, height, Format::Rgba32Float));
        wide.pass(|pass| {
            pass.bindings(Stage::Pixel).set_texture(0, &self.colors[0])?;
            Draw::of(cover(0.0, ONE)).shaded_by(load).record(&self.renderer, pass)
        })
        .unwrap();
        wide.texels()
    }

    /// The red channel of every sample.
    pub fn reds(&self) -> Vec<f32> {
        self.samples().iter().map(|sample| sample[0]).collect()
    }

    /// The red channel as rows of digits, with `.` for 0 and `?` for anything else.
    pub fn picture(&self) -> Vec<String> {
        let digit =
            |red: &f32| (0_u8..10).position(|digit| f32::from(digit) == *red).map_or('?', |i| b".123456789"[i].into());
        self.reds()
            .chunks((self.desc.width * self.desc.samples) as usize)
            .map(|row| row.iter().map(digit).collect())
            .collect()
    }
}

pub fn texels<T: bytemuck::Pod>(texture: &Texture, region: Region) -> Vec<T> {
    bytemuck::pod_collect_to_vec(&texture.to_vec(region).unwrap())
}
