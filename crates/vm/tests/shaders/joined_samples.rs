//! Several textures that are sampled at one place: the VM reads them together, and the interpreter one by one.

use std::sync::Arc;

use fastrand::Rng;
use weft3d_texture::{Address, Format, Image, ImageDesc, Region, Sampler, View};
use weft3d_vm::{Bindings, Port, Resource};

use crate::harness::{Trial, load};

/// One more than a call has room for.
const TEXTURES: usize = 5;

fn noise(rng: &mut Rng, format: Format, width: u32) -> Resource {
    let desc = ImageDesc { mips: 3, ..ImageDesc::new_2d(format, width, 40) };
    let mut image = Image::new(desc).unwrap();
    for mip in 0..desc.mips {
        let [width, height, _] = desc.mip_size(mip);
        // Small bytes keep half floats finite.
        let most = if format == Format::Rgba16Float { 100 } else { 255 };
        let texels: Vec<_> = (0..format.row_bytes(width) * height as usize).map(|_| rng.u8(..=most)).collect();
        image.write(&Region::whole(&desc, mip), &texels, None).unwrap();
    }
    Resource::Texture(View::new(Arc::new(image)))
}

/// Most slots are alike. The others differ in one thing, or are empty.
fn bindings(rng: &mut Rng) -> Bindings {
    use Format::*;
    let format = |rng: &mut Rng| [Rgba8Unorm, Rgba8Unorm, Bgrx8Unorm, Rgba8UnormSrgb, Rgba16Float][rng.usize(..5)];
    let sampler = |rng: &mut Rng| {
        let filter = [Sampler::trilinear(), Sampler::bilinear(), Sampler::point(), Sampler::anisotropic(2)];
        let address = [Address::Wrap, Address::Clamp, Address::Border, Address::Mirror][rng.usize(..4)];
        filter[rng.usize(..4).min(rng.usize(..4))].with_address(address)
    };
    let (mut bindings, usual) = (Bindings::default(), (format(rng), sampler(rng)));
    for slot in 0..TEXTURES {
        let oddity = rng.u8(..10);
        let (format, width) = (if oddity == 0 { format(rng) } else { usual.0 }, if oddity == 1 { 72 } else { 64 });
        bindings.set_resource(slot, (oddity != 2).then(|| noise(rng, format, width)));
        bindings.slots_mut().samplers[slot] = Some(if oddity == 3 { sampler(rng) } else { usual.1 });
    }
    bindings
}

fn shader(instruction: &str, lod: &str) -> weft3d_bytecode::Validated {
    let mut text = String::from("ps_4_0 / dcl_input_ps linear v0.xyzw / dcl_temps 1");
    for i in 0..TEXTURES {
        text += &format!(" / dcl_sampler s{i}, mode_default / dcl_resource_texture2d (float,float,float,float) t{i}");
        text += &format!(" / dcl_output o{i}.xyzw");
    }
    for (i, swizzle) in ["xyzw", "yyyy", "xyzx", "wzyx", "zwzw"].into_iter().enumerate() {
        text += &format!(" / {instruction} r0.xyzw, v0.xyxx, t{i}.{swizzle}, s{i}{lod}");
        text += &format!(" / add o{i}.xyzw, r0.xyzw, v0.zzzz");
    }
    load(&(text + " / ret"))
}

#[test]
fn each_texture_gives_what_it_gives_alone() {
    let shaders = [
        shader("sample", ""),
        shader("sample_aoffimmi(1,-2,0)", ""),
        shader("sample_b", ", v0.z"),
        shader("sample_l", ", l(0.5)"),
        shader("sample_d", ", v0.zwzz, v0.wzww"),
    ];
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (bindings, scale) = (bindings(rng), rng.f32().powi(2) * 0.1);
        let planes = [(); 4].map(|()| [rng.f32() * 1.2 - 0.1, (rng.f32() - 0.5) * scale, (rng.f32() - 0.5) * scale]);
        let input = |lane: usize, port: &Port| {
            let (x, y) = (lane / 16 * 4 + (lane & 4) / 2 + lane % 2, (lane & 8) / 4 + (lane & 2) / 2);
            let [origin, dx, dy] = planes[usize::from(port.component)];
            (origin + (dx * x as f32 + dy * y as f32) * (1.0 + x as f32 / 64.0)).to_bits()
        };
        let trial = Trial::new(&shaders[seed as usize % shaders.len()], &bindings, &input);
        assert_eq!(trial.compare().err(), None, "seed {seed}");
    }
}
