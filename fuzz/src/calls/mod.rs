//! Sequences of calls to the public API.

mod choices;
mod state;

use weft3d::{
    Bindings, Buffer, BufferView, Bump, ColorAttachment, DepthAttachment, Dimension, Format, IndexFormat, Input,
    Limits, Output, Pass, Query, Rect, Region, Renderer, Result, Simd, Stage, Surface, Texture, TextureDesc,
    TextureView, Viewport,
};

use choices::Choices;

const COLORS: [Format; 3] = [Format::Rgba8Unorm, Format::Rgba16Float, Format::Rgba32Float];
const SIDE: u32 = 70;

/// No call panics, and every call gives the same on the portable level as on the best one.
pub fn calls(input: &[u8]) {
    let [portable, best] = [Simd::Portable, Simd::best()].map(|simd| Session::new(simd, input).run());
    let difference = portable.iter().zip(&best).position(|(left, right)| left != right);
    assert_eq!(difference, None, "the levels differ: {:?}", difference.map(|call| (&portable[call], &best[call])));
}

struct Session<'a> {
    choose: Choices<'a>,
    renderer: Renderer,
    textures: Vec<Texture>,
    buffers: Vec<Buffer>,
    query: Query,
}

impl<'a> Session<'a> {
    fn new(simd: Simd, input: &'a [u8]) -> Self {
        let limits = Limits::default().with_invocation_work(1 << 8).with_frame_work(1 << 21).with_memory(8 << 20);
        let renderer = Renderer::builder().simd(simd).threads(1).limits(limits).build().expect("a level of this CPU");
        let texels: Vec<u8> = (0..=255).collect();
        let textures =
            vec![renderer.create_texture_with(&TextureDesc::d2(8, 8, COLORS[0]), &texels).expect("a texture")];
        let buffers = vec![renderer.create_buffer(&texels).expect("a buffer")];
        Self { choose: Choices(input), renderer, textures, buffers, query: Query::new() }
    }

    /// For each call, what it read back, or `None` if it was refused.
    fn run(mut self) -> Vec<Option<Vec<u8>>> {
        let calls = std::iter::from_fn(|| (!self.choose.0.is_empty()).then(|| self.call()));
        calls.map(|outcome| outcome.inspect_err(|error| assert!(!error.to_string().is_empty())).ok()).take(24).collect()
    }

    fn call(&mut self) -> Result<Vec<u8>> {
        let (texture, buffer) = (self.choose.of(&self.textures), self.choose.of(&self.buffers));
        match self.choose.byte() % 16 {
            0 | 1 => {
                let desc = self.texture_desc();
                self.textures.push(self.renderer.create_texture(&desc)?);
            }
            2 => {
                let vertices = self.vertices();
                self.buffers.push(self.renderer.create_buffer(&vertices)?);
            }
            3 => {
                let (region, seed) = (self.region(), self.choose.byte());
                let mut random = fastrand::Rng::with_seed(seed.into());
                let mut texels = texture.to_vec(region)?;
                random.fill(&mut texels);
                texture.write(region, &texels, if self.choose.seldom() { self.choose.size(99) } else { 0 })?;
            }
            4 => texture.copy_from(self.region(), &self.choose.of(&self.textures), self.region())?,
            5 if self.choose.flag() => texture.generate_mips()?,
            5 => texture.resolve_from(&self.choose.of(&self.textures))?,
            6 if self.choose.flag() => buffer.write(self.choose.size(64), &self.vertices())?,
            6 => buffer.copy_from(
                self.choose.size(64),
                &self.choose.of(&self.buffers),
                self.choose.size(9)..self.choose.size(64),
            )?,
            7 => return texture.to_vec(self.region()),
            8 => return self.run_over_arrays(),
            _ => return self.pass(),
        }
        Ok(Vec::new())
    }

    fn texture_desc(&mut self) -> TextureDesc {
        let format = self.choose.format(&[COLORS[0], COLORS[1], Format::D32Float]);
        let [width, height, depth] = [20, 20, 4].map(|bound| self.choose.number(bound).wrapping_add(1));
        match self.choose.byte() % 8 {
            0 => TextureDesc::d1(width, format).mips(self.choose.number(4)),
            1 => TextureDesc::d3(width, height, depth, format).all_mips(),
            2 => TextureDesc::cube(width, format).all_mips(),
            3 => TextureDesc::d2(width, height, format).layers(depth),
            4 => TextureDesc::d2(width, height, format).samples(self.choose.of(&[2, 4, 8, 3])),
            _ => TextureDesc::d2(width, height, format).all_mips(),
        }
    }

    fn region(&mut self) -> Region {
        let mut number = |bound| self.choose.number(bound);
        match number(3) {
            0 => Region::all(),
            1 => Region::all().mip(number(3)).slices(number(2), number(3)),
            _ => Region::all().rect(number(5), number(5), number(9), number(9)),
        }
    }

    fn view(&mut self) -> TextureView {
        let view = self.choose.of(&self.textures).view();
        match self.choose.byte() % 8 {
            0 => view.mips(self.choose.range(2, 2)).layers(self.choose.range(2, 6)),
            1 => view.dimension(self.choose.of(&[Dimension::D1, Dimension::D2, Dimension::D3, Dimension::Cube])),
            2 => view.format(self.choose.of(Format::ALL)),
            _ => view,
        }
    }

    /// A position and a texture coordinate for each vertex.
    fn vertices(&mut self) -> Vec<[f32; 8]> {
        let vertex = |choose: &mut Choices| {
            let [x, y, z, u, v] = choose.floats();
            [x, y, z.abs() / 2.0, if choose.seldom() { choose.float() } else { 1.0 }, u, v, z, x]
        };
        (0..3 + self.choose.byte() % 4).map(|_| vertex(&mut self.choose)).collect()
    }

    fn bind(&mut self, bindings: &mut Bindings) -> Result<()> {
        let (slot, buffer) = (self.choose.number(2), self.choose.of(&self.buffers));
        match self.choose.byte() % 8 {
            0 => bindings.set_floats(slot, &self.choose.floats::<4>()),
            1 => bindings.set_constant_buffer(slot, &buffer),
            2 => bindings.set_bump(slot, Bump::new(self.choose.floats())),
            3 => {
                let view = BufferView::typed(&buffer, self.choose.format(&COLORS));
                bindings.set_buffer(2, view.range(self.choose.size(2)..self.choose.size(200)))
            }
            _ => {
                bindings.set_sampler(slot, self.choose.sampler()).and_then(|()| bindings.set_texture(slot, self.view()))
            }
        }
    }

    fn run_over_arrays(&mut self) -> Result<Vec<u8>> {
        let (mut bindings, vertices) = (Bindings::new(), self.vertices());
        self.bind(&mut bindings)?;
        let position = Input::interleaved("POSITION", &vertices, self.choose.format(&COLORS), self.choose.size(20));
        let inputs = [position, Input::interleaved("TEXCOORD", &vertices, COLORS[2], 16).stride(self.choose.size(40))];
        let (mut results, shader) = ([[0f32; 4]; 6], &state::FAMILIES[0].vertex);
        self.renderer.run_shader(
            shader,
            &bindings,
            self.choose.size(7),
            &inputs,
            &mut [Output::new("POSITION", &mut results)],
        )?;
        Ok(results.as_flattened().iter().flat_map(|result| result.to_le_bytes()).collect())
    }

    fn pass(&mut self) -> Result<Vec<u8>> {
        let [width, height] = [SIDE, 20].map(|bound| self.choose.number(bound).wrapping_add(1));
        let format = self.choose.format(&COLORS);
        let mut pixels = vec![0u8; width.min(SIDE) as usize * height.min(SIDE) as usize * 16];
        let mut surface = Surface::new(&mut pixels, width, height, format);
        if self.choose.seldom() {
            surface = surface.row_pitch(4 * self.choose.number(SIDE) as usize);
        }
        let (builder, clear) = (self.renderer.pass(), self.choose.floats());
        let mut builder = match self.choose.byte() % 8 {
            0 => builder.color(ColorAttachment::new(self.view())),
            1 => builder.color(ColorAttachment::transient(format).resolve(surface)).samples(self.choose.of(&[2, 4, 8])),
            2 => builder
                .color(ColorAttachment::new(surface))
                .color(ColorAttachment::transient(self.choose.format(&COLORS))),
            3 => builder.size(width, height),
            _ => builder.color(ColorAttachment::new(surface).clear(clear)),
        };
        let depth_formats: Vec<_> = Format::ALL.iter().copied().filter(|format| format.is_depth()).collect();
        let depth = match self.choose.seldom() {
            true => DepthAttachment::new(self.view()),
            false => DepthAttachment::transient(self.choose.format(&depth_formats)),
        };
        if self.choose.flag() {
            builder = builder.depth(depth.clear(self.choose.float().abs()).clear_stencil(self.choose.byte()));
        }
        let mut pass = builder.begin()?;
        // A refused call must leave the pass usable.
        let refusals: Vec<u8> = (0..=self.choose.byte() % 4).map(|_| self.draw(&mut pass).is_err().into()).collect();
        match self.choose.byte() % 16 {
            0 => drop(pass),
            1 => drop(pass.check()?),
            2 => drop(pass.debug_pixels(&[[self.choose.number(8), self.choose.number(8)]])?),
            _ => drop(pass.finish()?),
        }
        Ok([refusals, self.query.samples().to_le_bytes().into(), pixels].concat())
    }

    fn draw(&mut self, pass: &mut Pass) -> Result<()> {
        pass.set_pipeline(&self.choose.pipeline()?);
        for _ in 0..self.choose.byte() % 4 {
            self.change_state(pass)?;
        }
        match self.choose.seldom() {
            true => pass.set_vertex_buffer(
                self.choose.number(2),
                &self.choose.of(&self.buffers),
                self.choose.number(40),
                self.choose.size(40),
            )?,
            false => pass.set_vertices(0, &self.vertices())?,
        }
        let (elements, instances) = (self.choose.range(2, 12), self.choose.range(2, 2));
        match self.choose.byte() % 4 {
            0 => pass.set_index_buffer(
                &self.choose.of(&self.buffers),
                self.choose.of(&[IndexFormat::Uint16, IndexFormat::Uint32]),
                self.choose.size(8),
            ),
            1 => pass.set_indices(&[(); 9].map(|()| self.choose.number(6)))?,
            _ => return pass.draw(elements, instances),
        }
        pass.draw_indexed(elements, self.choose.number(3).cast_signed(), instances)
    }

    fn change_state(&mut self, pass: &mut Pass) -> Result<()> {
        match self.choose.byte() % 12 {
            0 => {
                let [x, y, width, height] = self.choose.floats().map(|value| value * 30.0);
                let viewport =
                    Viewport::new(x, y, width, height).with_depth_range(self.choose.float(), self.choose.float());
                pass.set_viewports(&[viewport, Viewport::new(y, x, 9.0, 9.0)])?;
            }
            1 => {
                let [x, y, width, height] = [(); 4].map(|()| self.choose.number(30));
                pass.set_scissor(Rect::new(x.cast_signed(), y.cast_signed(), width, height));
            }
            2 => pass.set_clip_planes(&[self.choose.floats(), self.choose.floats()])?,
            3 => pass.set_blend_constant(self.choose.floats()),
            4 => pass.set_stencil_reference(self.choose.byte()),
            5 if self.choose.flag() => pass.begin_query(&self.query),
            5 => pass.end_query(),
            6 => self.bind(pass.bindings(Stage::Vertex))?,
            _ => self.bind(pass.bindings(Stage::Pixel))?,
        }
        Ok(())
    }
}
