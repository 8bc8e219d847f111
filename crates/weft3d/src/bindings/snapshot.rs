//! Turning bindings into the immutable form that a draw keeps, without allocating in a steady frame.

use std::sync::Arc;

use weft3d_raster::{DynamicState, VertexStream};
use weft3d_simd::{prefetch, set_bits};
use weft3d_vm::{self as vm, Bytes, Resource, Slots};

use super::{BoundView, CONSTANT_BUFFER_BYTES, FLOATS, SLOTS_CHANGED};
use crate::memory::Charge;
use crate::resource::Version;
use crate::{Bindings, Error, Format, Result};

const ITEMS_AHEAD: usize = 4;

/// Shared values whose memory is used again once their pass is over.
#[derive(Default)]
pub(crate) struct Pool<T> {
    items: Vec<Arc<T>>,
    used: usize,
}

impl<T: Default + Clone> Pool<T> {
    /// Lets `fill` overwrite a value from an earlier pass, or a new one.
    pub fn share(&mut self, fill: impl FnOnce(&mut T) -> Result<()>) -> Result<Arc<T>> {
        if self.used == self.items.len() {
            self.items.push(Arc::default());
        }
        if let Some(later) = self.items.get(self.used + ITEMS_AHEAD) {
            prefetch(std::slice::from_ref(&**later));
        }
        let item = &mut self.items[self.used];
        self.used += 1;
        fill(Arc::make_mut(item))?;
        Ok(item.clone())
    }

    /// Makes all values free again, after `release` has dropped the resources in each.
    fn recycle(&mut self, release: impl Fn(&mut T)) {
        self.items[..self.used].iter_mut().for_each(|item| release(Arc::make_mut(item)));
        self.used = 0;
    }
}

/// The memory behind the snapshots of one pass.
#[derive(Default)]
pub(crate) struct Store {
    bytes: Pool<Vec<u8>>,
    slots: Pool<Slots>,
    bindings: Pool<vm::Bindings>,
    pub dynamic: Pool<DynamicState>,
    pub streams: Pool<Vec<Option<VertexStream>>>,
    /// Keeps the versions that draws hold counted, also if their resources are dropped or updated meanwhile.
    charges: Vec<Arc<Charge>>,
    /// Roughly the bytes that the pass has taken from here.
    pub recorded: usize,
}

impl Store {
    pub fn copy(&mut self, data: &[u8]) -> Result<Bytes> {
        self.recorded += data.len() + size_of::<Vec<u8>>();
        self.bytes.share(|bytes| {
            bytes.clear();
            // Otherwise every item would in time grow to the size of the largest.
            if bytes.capacity() > 4096.max(4 * data.len()) {
                *bytes = Vec::new();
            }
            bytes.try_reserve_exact(data.len()).map_err(|_| Error::OutOfMemory { bytes: data.len() as u64 })?;
            bytes.extend_from_slice(data);
            Ok(())
        })
    }

    pub fn keep<T>(&mut self, version: Version<T>) -> Arc<T> {
        self.recorded += size_of::<Resource>();
        self.charges.push(version.charge);
        version.data
    }

    /// Lets go of every resource. The draws are gone by now.
    pub fn recycle(&mut self) {
        self.bindings.recycle(vm::Bindings::clear);
        self.slots.recycle(|slots| slots.resources.clear());
        self.streams.recycle(Vec::clear);
        self.bytes.used = 0;
        self.dynamic.used = 0;
        self.charges.clear();
        self.recorded = 0;
    }
}

/// The last snapshot of one stage's bindings, which is kept up to date part by part.
#[derive(Default)]
pub(crate) struct Snapshot {
    bindings: vm::Bindings,
    /// The copy of `bindings` that draws share, unless they have changed since.
    shared: Option<Arc<vm::Bindings>>,
    /// What it was taken from.
    source: Bindings,
    /// The parts of `source` that it has yet to catch up with.
    changed: u32,
    /// How often each `cb#` had been written when it was copied.
    constant_stamps: [u64; FLOATS],
    /// The same, summed over all views.
    view_stamps: u64,
}

impl Snapshot {
    /// A snapshot for use outside a pass.
    pub fn of(source: &Bindings) -> Result<vm::Bindings> {
        let mut snapshot = Self::default();
        snapshot.follow(source);
        snapshot.update(&mut Store::default())?;
        Ok(snapshot.bindings)
    }

    /// Notes how `source` differs from what the snapshot was taken from.
    pub fn follow(&mut self, source: &Bindings) {
        self.changed |= self.source.assign(source);
    }

    pub fn clear(&mut self) {
        self.source.clear();
        self.bindings.clear();
        (self.shared, self.changed, self.view_stamps) = (None, 0, 0);
    }

    /// What the next draw keeps.
    pub fn share(&mut self, store: &mut Store) -> Result<Arc<vm::Bindings>> {
        self.update(store)?;
        if let Some(shared) = &self.shared {
            return Ok(shared.clone());
        }
        store.recorded += size_of::<vm::Bindings>();
        let shared = store.bindings.share(|copy| {
            copy.clone_from(&self.bindings);
            Ok(())
        })?;
        Ok(self.shared.insert(shared).clone())
    }

    /// Catches up with those differences, and with updates of the resources that are bound.
    fn update(&mut self, store: &mut Store) -> Result<()> {
        let (source, changed) = (&self.source, self.changed);
        let mut blocks = changed & (SLOTS_CHANGED - 1);
        for &(slot, ref buffer) in &source.constant_buffers {
            let stamp = buffer.versions.stamp();
            if blocks & (1 << slot) != 0 || stamp != self.constant_stamps[slot] {
                // A copy, so that the buffer's next update can happen in place.
                let bytes = buffer.versions.read()?.data;
                self.bindings.constant_buffers[slot] =
                    Some(store.copy(&bytes[..bytes.len().min(CONSTANT_BUFFER_BYTES)])?);
                (self.constant_stamps[slot], self.shared) = (stamp, None);
            }
            blocks &= !(1 << slot);
        }
        for index in set_bits(blocks.into()) {
            let block = &source.blocks[index];
            let copy = if block.is_empty() { None } else { Some(store.copy(block)?) };
            *self.bindings.constant_buffers.get_mut(index).unwrap_or(&mut self.bindings.floats) = copy;
            self.shared = None;
        }
        let view_stamps = source.views.iter().map(|(_, view)| view.stamp()).fold(0, u64::wrapping_add);
        if changed & SLOTS_CHANGED != 0 || view_stamps != self.view_stamps {
            let mut pool = std::mem::take(&mut store.slots);
            let slots = pool.share(|slots| fill_slots(slots, source, store));
            store.slots = pool;
            self.bindings.slots = Some(slots?);
            (self.view_stamps, self.shared) = (view_stamps, None);
        }
        self.changed = 0;
        Ok(())
    }
}

fn fill_slots(slots: &mut Slots, source: &Bindings, store: &mut Store) -> Result<()> {
    slots.resources.resize(source.views.iter().map(|(slot, _)| slot + 1).max().unwrap_or(0), None);
    for (slot, view) in &source.views {
        slots.resources[*slot] = Some(view.snapshot(store)?);
    }
    slots.samplers.fill(None);
    source.samplers.iter().for_each(|&(slot, sampler)| slots.samplers[slot] = Some(sampler));
    slots.bump = Default::default();
    source.bump.iter().for_each(|&(stage, bump)| slots.bump[stage] = bump);
    slots.integers.clone_from(&source.integers);
    slots.booleans.clone_from(&source.booleans);
    store.recorded += size_of::<Slots>() + size_of_val(&slots.resources[..]);
    store.recorded += size_of_val(&slots.integers[..]) + slots.booleans.len();
    Ok(())
}

impl BoundView {
    fn stamp(&self) -> u64 {
        match self {
            Self::Texture(view) => view.texture.versions().stamp(),
            Self::Buffer(view) => view.buffer.versions.stamp(),
            Self::Constants(_) => 0,
        }
    }

    fn snapshot(&self, store: &mut Store) -> Result<Resource> {
        Ok(match self {
            Self::Texture(view) => Resource::Texture(view.of(store.keep(view.texture.versions().read()?))?),
            Self::Buffer(view) => {
                let bytes = store.keep(view.buffer.versions.read()?);
                Resource::Buffer(vm::BufferView { bytes, range: view.range.clone(), format: view.format })
            }
            Self::Constants(bytes) => {
                let format = Some(Format::Rgba32Uint);
                Resource::Buffer(vm::BufferView { bytes: store.copy(bytes)?, range: 0..bytes.len(), format })
            }
        })
    }
}
