//! D3D11.3 §7.18 in doubles, one sample at a time, sharing no addressing or filtering with the crate.

use weft3d_texture::{Address, Dimension, Filter, Sampler, View, decode_texel, encode_texel};

type Color = [f64; 4];

/// Right, down and outward of each cube face, from the figure in §5.3.8.
const FACES: [[[f64; 3]; 3]; 6] = [
    [[0., 0., -1.], [0., -1., 0.], [1., 0., 0.]],
    [[0., 0., 1.], [0., -1., 0.], [-1., 0., 0.]],
    [[1., 0., 0.], [0., 0., 1.], [0., 1., 0.]],
    [[1., 0., 0.], [0., 0., -1.], [0., -1., 0.]],
    [[1., 0., 0.], [0., -1., 0.], [0., 0., 1.]],
    [[-1., 0., 0.], [0., -1., 0.], [0., 0., -1.]],
];

pub struct Model<'a> {
    pub view: &'a View,
    pub sampler: &'a Sampler,
    pub offset: [i8; 3],
}

fn mix(a: Color, b: Color, share: f64) -> Color {
    std::array::from_fn(|channel| a[channel] * (1.0 - share) + b[channel] * share)
}

/// The face that a direction points at, and the position on it from 0 to 1.
fn project(direction: [f64; 3]) -> (usize, [f64; 2]) {
    let along = |axis: [f64; 3]| (0..3).map(|i| axis[i] * direction[i]).sum::<f64>();
    let face = (0..6).max_by(|&a, &b| along(FACES[a][2]).total_cmp(&along(FACES[b][2]))).unwrap();
    (face, [0, 1].map(|axis| along(FACES[face][axis]) / along(FACES[face][2]) * 0.5 + 0.5))
}

fn address(texel: i64, size: i64, mode: Address) -> Option<i64> {
    let reflected = if texel < 0 { -texel - 1 } else { texel };
    match mode {
        Address::Wrap => Some(texel.rem_euclid(size)),
        Address::Mirror if reflected / size % 2 == 1 => Some(size - 1 - reflected % size),
        Address::Mirror => Some(reflected % size),
        Address::Clamp => Some(texel.clamp(0, size - 1)),
        Address::MirrorOnce => Some(reflected.min(size - 1)),
        _ => (0..size).contains(&texel).then_some(texel),
    }
}

impl Model<'_> {
    pub fn sample(&self, coords: [f64; 4], lod: f64) -> Color {
        let filter = if lod <= 0.0 { self.sampler.mag_filter } else { self.sampler.min_filter };
        let lod = lod.clamp(0.0, f64::from(self.view.image().desc().mips - 1));
        let level = |mip: f64| self.level(coords, mip as u32, filter == Filter::Linear);
        match self.sampler.mip_filter {
            Filter::Linear => mix(level(lod.floor()), level(lod.ceil()), lod.fract()),
            _ => level((lod + 0.5).floor()),
        }
    }

    fn level(&self, [u, v, w, cube]: [f64; 4], mip: u32, linear: bool) -> Color {
        let desc = self.view.image().desc();
        let size = desc.mip_size(mip).map(i64::from);
        let element = |index: f64, count: u32| index.round_ties_even().clamp(0.0, f64::from(count - 1)) as i64;
        let (face, on_face) = project([u, v, w]);
        let (position, axes, layer) = match desc.dimension {
            Dimension::D1 => ([u, 0.0, 0.0], 1, element(v, desc.layers)),
            Dimension::D2 => ([u, v, 0.0], 2, element(w, desc.layers)),
            Dimension::D3 => ([u, v, w], 3, 0),
            _ => ([on_face[0], on_face[1], 0.0], 2, 6 * element(cube, desc.layers / 6)),
        };
        let mut sum = [0.0; 4];
        for corner in 0..if linear { 1 << axes } else { 1 } {
            let (mut texel, mut weight) = ([0; 3], 1.0);
            for axis in 0..axes {
                let scaled = position[axis] * size[axis] as f64 - if linear { 0.5 } else { 0.0 };
                let far = corner >> axis & 1;
                texel[axis] = scaled.floor() as i64 + far;
                if linear {
                    weight *= if far == 1 { scaled - scaled.floor() } else { 1.0 - (scaled - scaled.floor()) };
                }
            }
            let color = match desc.dimension {
                Dimension::Cube if linear => self.cube_texel(mip, layer, face, [texel[0], texel[1]], size[0]),
                Dimension::Cube => {
                    self.texel(mip, [texel[0].min(size[0] - 1), texel[1].min(size[0] - 1), layer + face as i64])
                }
                _ => self.addressed_texel(mip, layer, texel, axes, size),
            };
            sum = std::array::from_fn(|channel| sum[channel] + color[channel] * weight);
        }
        sum
    }

    fn addressed_texel(&self, mip: u32, layer: i64, mut texel: [i64; 3], axes: usize, size: [i64; 3]) -> Color {
        for axis in 0..axes {
            match address(texel[axis] + i64::from(self.offset[axis]), size[axis], self.sampler.address[axis]) {
                Some(inside) => texel[axis] = inside,
                None => {
                    return self.decode(encode_texel(self.view.format(), self.sampler.border_color.map(f32::to_bits)));
                }
            }
        }
        self.texel(mip, [texel[0], texel[1], texel[2] + layer])
    }

    fn cube_texel(&self, mip: u32, layer: i64, face: usize, [x, y]: [i64; 2], size: i64) -> Color {
        let (inside_x, inside_y) = (x.clamp(0, size - 1), y.clamp(0, size - 1));
        if x != inside_x && y != inside_y {
            let [a, b, c] = [[inside_x, y], [x, inside_y], [inside_x, inside_y]]
                .map(|at| self.cube_texel(mip, layer, face, at, size));
            return std::array::from_fn(|channel| (a[channel] + b[channel] + c[channel]) / 3.0);
        }
        // A texel past the edge is the one that a direction just past the edge points at.
        let [right, down] = [x, y].map(|texel| ((texel as f64 + 0.5) / size as f64 * 2.0 - 1.0).clamp(-1.0001, 1.0001));
        let [r, d, outward] = FACES[face];
        let (face, [u, v]) = project(std::array::from_fn(|i| r[i] * right + d[i] * down + outward[i]));
        self.texel(mip, [(u * size as f64) as i64, (v * size as f64) as i64, layer + face as i64])
    }

    fn texel(&self, mip: u32, at: [i64; 3]) -> Color {
        let (layout, size) = (self.view.image().mip_layout(mip), self.view.format().bytes());
        let start = at[0] as usize * size + at[1] as usize * layout.row_pitch + at[2] as usize * layout.slice_pitch;
        let mut words = [0u32; 4];
        bytemuck::bytes_of_mut(&mut words)[..size].copy_from_slice(&self.view.image().mip_bytes(mip)[start..][..size]);
        self.decode(words)
    }

    fn decode(&self, words: [u32; 4]) -> Color {
        decode_texel(self.view.format(), words).map(|bits| f32::from_bits(bits).into())
    }
}
