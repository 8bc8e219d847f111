//! Reads vertex buffers into the vertex shader's input rows.

use weft3d_simd::texel::{Places, REACH};
use weft3d_simd::{BATCH, Row, Simd, Vector, prefetch_at};
use weft3d_texture::decode_rows;

use crate::pipeline::fetch::Element;
use crate::{Draw, VertexStep};

#[derive(Debug, Default)]
pub struct Fetcher {
    /// Each lane's `SV_VertexID`.
    vertices: Row,
    /// Each lane's `SV_InstanceID`.
    instances: Row,
    addresses: Row,
    words: [Row; 4],
    channels: [Row; 4],
}

impl Fetcher {
    /// Makes the lanes stand for `count` vertices from number `first` on, where each instance has all of `ids`.
    pub fn choose(&mut self, ids: &[u32], first_instance: u32, first: usize, count: usize) {
        let (mut instance, mut rest) = (first_instance + (first / ids.len()) as u32, &ids[first % ids.len()..]);
        let mut lane = 0;
        while lane < count {
            let taken = rest.len().min(count - lane);
            self.vertices.0[lane..lane + taken].copy_from_slice(&rest[..taken]);
            self.instances.0[lane..lane + taken].fill(instance);
            (lane, instance, rest) = (lane + taken, instance.wrapping_add(1), ids);
        }
        // Idle lanes read a vertex that exists, since reading past a buffer is slow.
        self.vertices.0[count..count.next_multiple_of(16)].fill(ids[0]);
        self.instances.0[count..count.next_multiple_of(16)].fill(first_instance);
    }

    #[inline(always)]
    pub fn fetch<S: Simd>(&mut self, s: S, draw: &Draw, lanes: usize, inputs: &mut [Row]) {
        let plan = &draw.pipeline.fetch;
        for element in &plan.elements {
            let stream = draw.streams.get(element.slot).and_then(Option::as_ref);
            let bytes = stream.and_then(|stream| stream.bytes.get(stream.offset..)).unwrap_or_default();
            let stride = stream.map_or(0, |stream| stream.stride);
            self.address(s, draw, element, stride, lanes);
            let last_inside = u32::try_from(bytes.len()).unwrap_or(u32::MAX).saturating_sub(REACH as u32);
            for lane in (0..lanes).step_by(S::LANES) {
                let addresses = self.addresses.i32(s, lane);
                // A mesh's vertices mostly come in order, so the next batch will read what lies this far ahead.
                let ahead = (self.addresses.0[lane % BATCH] as usize).wrapping_add(BATCH.wrapping_mul(stride as usize));
                for vertex in (0..S::LANES).step_by(2) {
                    prefetch_at(bytes, ahead.wrapping_add(vertex.wrapping_mul(stride as usize)));
                }
                let words = if addresses.lt_unsigned(s.u32(last_inside)).all() {
                    Places::new(bytes, addresses).records(0)
                } else {
                    let (addresses, size) = (&self.addresses.0[lane..][..S::LANES], element.format.bytes());
                    s.load_records(
                        #[inline(always)]
                        |offset| read(bytes, addresses[offset] as usize, size),
                    )
                };
                for (channel, word) in words.into_iter().enumerate() {
                    match element.rows[channel] {
                        _ if !element.verbatim => self.words[channel].set(lane, word),
                        Some(row) => inputs[row].set(lane, word),
                        None => {}
                    }
                }
            }
            if !element.verbatim {
                decode_rows(s.level(), element.format, &self.words, &mut self.channels, 0..lanes);
                for (row, channel) in element.rows.iter().zip(&self.channels) {
                    if let Some(row) = *row {
                        inputs[row] = *channel;
                    }
                }
            }
            for &(from, to) in &element.copies {
                inputs[to] = inputs[from];
            }
        }
        for &(row, bits) in &plan.constants {
            inputs[row] = Row::splat(bits);
        }
        for (row, ids) in [(plan.vertex_id, &self.vertices), (plan.instance_id, &self.instances)] {
            if let Some(row) = row {
                inputs[row] = *ids;
            }
        }
    }

    /// Addresses wrap at 32 bits (D3D11.3 §8.19.1).
    #[inline(always)]
    fn address<S: Simd>(&mut self, s: S, draw: &Draw, element: &Element, stride: u32, lanes: usize) {
        let first_vertex = if draw.indices.is_some() { draw.base_vertex as u32 } else { draw.elements.start };
        let (first, steps) = match element.step {
            VertexStep::Vertex => (first_vertex, &self.vertices),
            VertexStep::Instance(1) => (draw.instances.start, &self.instances),
            VertexStep::Instance(rate) => {
                self.words[0].0 = self.instances.0.map(|instance| instance.checked_div(rate).unwrap_or(0));
                (draw.instances.start, &self.words[0])
            }
        };
        for lane in (0..lanes).step_by(S::LANES) {
            let address = (steps.i32(s, lane) + s.u32(first)) * s.u32(stride) + s.u32(element.offset);
            self.addresses.set(lane, address.bits());
        }
    }
}

/// The `size` bytes at `address`, followed by anything; zeros if they are not all in the buffer.
#[inline(never)]
fn read(bytes: &[u8], address: usize, size: usize) -> [u32; 4] {
    let mut words = [0; 4];
    match bytes.get(address..).unwrap_or_default() {
        rest if rest.len() >= 16 => words = bytemuck::pod_read_unaligned(&rest[..16]),
        rest if rest.len() >= size => bytemuck::bytes_of_mut(&mut words)[..size].copy_from_slice(&rest[..size]),
        _ => {}
    }
    words
}
