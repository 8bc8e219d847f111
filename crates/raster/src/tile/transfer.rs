//! Brings a tile in from the targets, and back out.

use weft3d_simd::{Level, Portable, Simd, Vector, dispatch};
use weft3d_texture::{Format, encode_texel};

use super::depth_stencil::DepthEncoding;
use super::planes::{Plane, PlaneLayout};
use super::resolve::resolve;
use super::stripes::{Destination, Stripes};
use crate::limits::MAX_TARGETS;
use crate::screen::Bounds;
use crate::{Framebuffer, Surface};

/// One colour or depth target.
struct Target<'a> {
    format: Format,
    /// The first of its planes, and how many each sample has.
    first: usize,
    words: usize,
    memory: Option<Stripes<'a>>,
    /// For each plane of a sample, the word to start from, unless that comes from memory.
    clear: [Option<u32>; 4],
    store: bool,
    resolve: Option<Stripes<'a>>,
}

/// The targets of a pass, shared by the workers.
pub struct Targets<'a> {
    targets: [Option<Target<'a>>; MAX_TARGETS + 1],
    samples: usize,
    level: Level,
}

impl<'a> Targets<'a> {
    /// The framebuffer has been checked.
    pub fn new(framebuffer: Framebuffer<'a>, layout: PlaneLayout, level: Level) -> Self {
        let (height, layers, samples) =
            (framebuffer.height as usize, framebuffer.layers as usize, framebuffer.samples as usize);
        let stripes = |surface: Option<Surface<'a>>, format: Format, samples: usize| {
            surface.map(|surface| Stripes::new(surface, format.bytes(), height, layers * samples, level))
        };
        let mut targets = [const { None }; MAX_TARGETS + 1];
        for (index, color) in framebuffer.colors.into_iter().enumerate() {
            targets[index] = color.map(|color| Target {
                format: color.format,
                first: layout.colors[index],
                words: color.format.words(),
                clear: color.clear.map_or([None; 4], |channels| encode_texel(color.format, channels).map(Some)),
                store: color.store,
                memory: stripes(color.memory, color.format, samples),
                resolve: stripes(color.resolve, color.format, 1),
            });
        }
        targets[MAX_TARGETS] = framebuffer.depth.map(|depth| {
            let encode =
                |value| DepthEncoding::of(Some(depth.format)).encode(Portable.f32(value).saturate()).to_array()[0];
            Target {
                format: depth.format,
                first: layout.depth,
                words: layout.depth_words,
                clear: [depth.clear_depth.map(encode), depth.clear_stencil.map(u32::from), None, None],
                store: depth.store,
                memory: stripes(depth.memory, depth.format, samples),
                resolve: None,
            }
        });
        Self { targets, samples, level }
    }

    /// With `drawn` false, these two skip the targets that a tile without primitives leaves as they are.
    fn needed(&self, drawn: bool) -> impl Iterator<Item = &Target<'a>> {
        self.targets.iter().flatten().filter(move |target| drawn || target.resolve.is_some() || target.stores_a_clear())
    }

    pub fn load(&self, layer: u32, pixels: Bounds, drawn: bool, planes: &mut [Plane]) {
        for target in self.needed(drawn) {
            let planes = planes[target.first..].chunks_exact_mut(target.words).take(self.samples);
            for (slice, planes) in (layer as usize * self.samples..).zip(planes) {
                let memory = target.memory.as_ref().filter(|_| target.clear[..target.words].contains(&None));
                if let Some(memory) = memory {
                    memory.load(slice, pixels, planes);
                    dispatch!(self.level, _s => unpack_depth(target.format, planes));
                }
                for (plane, clear) in planes.iter_mut().zip(target.clear) {
                    if clear.is_some() || memory.is_none() {
                        dispatch!(self.level, _s => plane.words_mut().fill(clear.unwrap_or(0)));
                    }
                }
            }
        }
    }

    /// Where the first target goes.
    pub fn destination(&self, layer: u32, pixels: Bounds) -> Destination {
        let Some(target) = &self.targets[0] else { return Destination::default() };
        match (&target.resolve, &target.memory) {
            (Some(memory), _) => memory.destination(layer as usize, pixels),
            (_, Some(memory)) if target.store => memory.destination(layer as usize * self.samples, pixels),
            _ => Destination::default(),
        }
    }

    /// This uses the planes up.
    pub fn store(&self, layer: u32, pixels: Bounds, drawn: bool, planes: &mut [Plane]) {
        for target in self.needed(drawn) {
            let planes = &mut planes[target.first..][..self.samples * target.words];
            if let Some(memory) = target.memory.as_ref().filter(|_| target.store && (drawn || target.stores_a_clear()))
            {
                for (slice, planes) in (layer as usize * self.samples..).zip(planes.chunks_exact_mut(target.words)) {
                    if let (Format::D24UnormS8Uint, [depth, stencil]) = (target.format, &mut *planes) {
                        depth
                            .words_mut()
                            .iter_mut()
                            .zip(stencil.words())
                            .for_each(|(depth, stencil)| *depth |= stencil << 24);
                    }
                    memory.store(slice, pixels, planes);
                }
            }
            if let Some(memory) = &target.resolve {
                resolve(self.level, target.format, planes);
                memory.store(layer as usize, pixels, planes);
            }
        }
    }
}

impl Target<'_> {
    fn stores_a_clear(&self) -> bool {
        self.store && self.memory.is_some() && self.clear[..self.words].iter().any(Option::is_some)
    }
}

/// Gives depth and stencil a plane each, and makes sure that depth is not negative, as the tests assume.
#[inline(always)]
fn unpack_depth(format: Format, planes: &mut [Plane]) {
    let (depth, rest) = planes.split_at_mut(1);
    let depths = depth[0].words_mut().iter_mut();
    match (format, rest) {
        (Format::D24UnormS8Uint, [stencil]) => {
            depths
                .zip(stencil.words_mut())
                .for_each(|(depth, stencil)| (*depth, *stencil) = (*depth & 0xff_ffff, *depth >> 24));
        }
        (Format::D32Float | Format::D32FloatS8Uint, rest) => {
            depths.for_each(|depth| *depth = depth.cast_signed().max(0).cast_unsigned());
            rest.iter_mut().for_each(|stencil| stencil.words_mut().iter_mut().for_each(|value| *value &= 0xff));
        }
        _ => {}
    }
}
