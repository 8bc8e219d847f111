//! Reads vertex buffers into the vertex shader's input rows.

use weft3d_simd::{Row, Simd, Vector};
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
            self.address(s, draw, element, stream.map_or(0, |stream| stream.stride), lanes);
            let size = element.format.bytes();
            for lane in (0..lanes).step_by(S::LANES) {
                let addresses = &self.addresses.0[lane..][..S::LANES];
                let words = s.load_records(
                    #[inline(always)]
                    |offset| read(bytes, addresses[offset] as usize, size),
                );
                for (row, word) in self.words.iter_mut().zip(words) {
                    row.set(lane, word);
                }
            }
            if !element.verbatim {
                decode_rows(s.level(), element.format, &self.words, &mut self.channels, 0..lanes);
            }
            let channels = if element.verbatim { &self.words } else { &self.channels };
            for &(channel, row) in &element.rows {
                inputs[row] = channels[channel];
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
#[inline(always)]
fn read(bytes: &[u8], address: usize, size: usize) -> [u32; 4] {
    match bytes.get(address..address.wrapping_add(16)) {
        Some(wide) => bytemuck::pod_read_unaligned(wide),
        None => read_near_end(bytes, address, size),
    }
}

#[cold]
#[inline(never)]
fn read_near_end(bytes: &[u8], address: usize, size: usize) -> [u32; 4] {
    let mut words = [0; 4];
    if let Some(element) = bytes.get(address..).and_then(|rest| rest.get(..size)) {
        bytemuck::bytes_of_mut(&mut words)[..size].copy_from_slice(element);
    }
    words
}
