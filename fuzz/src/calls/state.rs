//! Pipelines and samplers with any state.

use std::sync::LazyLock;

use weft3d::{
    Address, AlphaTest, BlendEquation, BlendFactor, BlendOp, BlendState, Compare, CullMode, DepthStencilState,
    FillMode, Fog, FogMode, Format, Pipeline, PointState, RasterizerState, Result, Sampler, Shader, StencilFace,
    StencilOp, StencilState, TargetBlend, Topology, VertexAttribute, VertexStep, WriteMask,
};

use super::choices::Choices;

/// Shaders that link with each other: a vertex shader, pixel shaders, and from model 4 a geometry shader.
pub(super) struct Family {
    pub vertex: Shader,
    pub pixels: Vec<Shader>,
    geometry: Option<Shader>,
}

pub(super) static FAMILIES: LazyLock<[Family; 2]> = LazyLock::new(|| {
    [include_str!("d3d9.txt"), include_str!("d3d11.txt")].map(|text| {
        let mut shaders = text.split("\n\n").map(|source| Shader::new("shader", source).expect("a valid shader"));
        let vertex = shaders.next().expect("a vertex shader");
        let (pixels, geometry): (Vec<_>, Vec<_>) = shaders.partition(|shader| shader.stage() == weft3d::Stage::Pixel);
        Family { vertex, pixels, geometry: geometry.into_iter().next() }
    })
});

impl Choices<'_> {
    pub fn pipeline(&mut self) -> Result<Pipeline> {
        use Topology::*;
        let family = &FAMILIES[usize::from(self.flag())];
        let mut builder = Pipeline::builder(&family.vertex)
            .vertex_layout(
                [("POSITION", 0), ("TEXCOORD", 16)].map(|(semantic, offset)| self.attribute(semantic, offset)),
            )
            .rasterizer(self.rasterizer())
            .depth_stencil(self.depth_stencil());
        if let Some(geometry) = family.geometry.as_ref().filter(|_| self.seldom()) {
            builder = builder.geometry_shader(geometry);
        }
        if !self.seldom() {
            builder = builder.pixel_shader(&self.of(&family.pixels));
        }
        if self.flag() {
            let adjacency =
                self.of(&[LineListAdjacency, LineStripAdjacency, TriangleListAdjacency, TriangleStripAdjacency]);
            builder =
                builder.topology(self.of(&[PointList, LineList, LineStrip, TriangleStrip, TriangleFan, adjacency]));
        }
        if self.flag() {
            builder = builder.blend(self.blend());
        }
        if family.geometry.is_none() && self.seldom() {
            let [start, end, density] = self.floats();
            let mode = self.of(&[
                FogMode::Vertex,
                FogMode::Linear { start, end },
                FogMode::Exp { density },
                FogMode::Exp2 { density },
            ]);
            let fog = Fog::new(mode, self.floats()).with_eye_relative(self.flag());
            builder = builder.fog(fog).alpha_test(AlphaTest::new(self.compare(), self.float()));
        }
        builder.build()
    }

    fn attribute(&mut self, semantic: &str, offset: u32) -> VertexAttribute {
        let attribute = VertexAttribute::new(semantic, self.format(&[Format::Rgba32Float, Format::Rgb32Float]), offset);
        match self.seldom() {
            true => VertexAttribute::new(semantic, attribute.format, self.number(40))
                .with_slot(self.number(2))
                .with_step(if self.flag() { VertexStep::Instance(self.number(3)) } else { VertexStep::Vertex }),
            false => attribute,
        }
    }

    fn rasterizer(&mut self) -> RasterizerState {
        let mut state =
            RasterizerState::default().with_cull(self.of(&[CullMode::None, CullMode::None, CullMode::Back]));
        if self.flag() {
            state.fill = self.of(&[FillMode::Solid, FillMode::Wireframe]);
            [state.depth_bias, state.slope_scaled_depth_bias, state.depth_bias_clamp] = self.floats();
            [state.front_counter_clockwise, state.depth_clip, state.quadrilateral_lines, state.flat_shading] =
                [(); 4].map(|()| self.flag());
            state.points = PointState::default().with_size(8.0 * self.float().abs()).with_sprite(self.flag());
        }
        state
    }

    fn compare(&mut self) -> Compare {
        use Compare::*;
        self.of(&[Always, Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, Never])
    }

    fn depth_stencil(&mut self) -> DepthStencilState {
        let mut state = DepthStencilState::default().with_depth_write(self.flag());
        state.depth_test = self.flag().then(|| self.compare());
        state.stencil = self.seldom().then(|| {
            let faces = StencilState::new(self.stencil_face()).with_back(self.stencil_face());
            faces.with_read_mask(self.byte()).with_write_mask(self.byte())
        });
        state
    }

    fn stencil_face(&mut self) -> StencilFace {
        use StencilOp::*;
        let operations = [Keep, Zero, Replace, IncrementClamp, DecrementClamp, Invert, IncrementWrap, DecrementWrap];
        let [fail, depth_fail, pass] = [(); 3].map(|()| self.of(&operations));
        StencilFace::default().with_compare(self.compare()).with_fail(fail).with_depth_fail(depth_fail).with_pass(pass)
    }

    fn blend(&mut self) -> BlendState {
        use BlendFactor::*;
        let [color, alpha] = [(); 2].map(|()| {
            let rare =
                self.of(&[SrcAlphaSaturate, Constant, InvConstant, Src1Color, InvSrc1Alpha, DestColor, InvSrcColor]);
            let [source, destination] =
                [(); 2].map(|()| self.of(&[Zero, One, SrcAlpha, InvSrcAlpha, InvDestAlpha, rare]));
            let operations = [BlendOp::Add, BlendOp::Subtract, BlendOp::ReverseSubtract, BlendOp::Min, BlendOp::Max];
            BlendEquation::new(source, destination).with_op(self.of(&operations))
        });
        let target = TargetBlend::new(color, alpha).with_write_mask(WriteMask::from_bits(!self.byte()));
        BlendState::new(target).with_alpha_to_coverage(self.seldom()).with_sample_mask(!self.number(4))
    }

    pub fn sampler(&mut self) -> Sampler {
        use Address::*;
        let anisotropic = Sampler::anisotropic(self.number(18));
        let sampler = self.of(&[Sampler::point(), Sampler::bilinear(), Sampler::trilinear(), anisotropic]);
        let sampler =
            sampler.with_address(self.of(&[Wrap, Mirror, Clamp, Border, MirrorOnce])).with_compare(self.compare());
        match self.flag() {
            true => sampler
                .with_border(self.floats())
                .with_lod_bias(self.float())
                .with_lod_range(self.float(), self.float()),
            false => sampler,
        }
    }
}
