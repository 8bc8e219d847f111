//! What a frame must do around its draws, worked out once: which zeros, mips, resolves and stores are ever seen.
//!
//! Every target starts each frame as zeros. A pass that is first to touch a surface gets those as its clear colour;
//! only a surface that is read before it is drawn costs a pass of its own.

use std::collections::BTreeSet;

use weft3d::Format;

use crate::error::Origin;
use crate::plan::{IMAGE, Plan, Step, Surface};

/// An image that a draw samples, as its samples or resolved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Read {
    pub image: usize,
    pub samples: bool,
}

#[derive(Debug)]
pub(crate) struct Attachment {
    pub surface: Surface,
    /// The colour; for depth, the depth and the stencil value.
    pub clear: [Option<f64>; 4],
    /// Whether anything later needs the memory that is drawn to.
    pub store: bool,
    pub resolve: bool,
}

#[derive(Debug)]
pub(crate) struct ScheduledPass {
    pub origin: Origin,
    /// Its position among the plan's steps, unless it only makes zeros.
    pub step: Option<usize>,
    /// The colour targets in order, then any depth target.
    pub attachments: Vec<Attachment>,
    /// A depth buffer for this pass alone: its format, depth and stencil value.
    pub own_depth: Option<(Format, f32, u8)>,
    reads: BTreeSet<Read>,
}

#[derive(Debug)]
pub(crate) enum Operation {
    Pass(ScheduledPass),
    /// The plan's step at this position.
    Copy(usize),
    GenerateMips(usize),
}

/// `reads` has an entry for each of the plan's steps.
pub(super) fn schedule(plan: &Plan, reads: Vec<BTreeSet<Read>>) -> Vec<Operation> {
    let mut stale = vec![BTreeSet::new(); plan.images.len()];
    for step in &plan.steps {
        let written: Vec<&Surface> = match step {
            Step::Pass(pass) => pass.surfaces().collect(),
            Step::Copy(copy) => vec![&copy.to],
        };
        written.into_iter().for_each(|surface| stale[surface.image].extend(slices(surface)));
    }
    let mut forward = Forward { plan, stale, stale_mips: vec![false; plan.images.len()], operations: Vec::new() };
    for (index, (step, reads)) in plan.steps.iter().zip(reads).enumerate() {
        match step {
            Step::Pass(pass) => {
                reads.iter().for_each(|read| forward.read(read.image, pass.origin));
                let colors = pass
                    .colors
                    .iter()
                    .map(|(surface, clear)| (surface, clear.map_or([None; 4], |color| color.map(Some))));
                let depth_clear =
                    [pass.clear_depth.map(f64::from), pass.clear_stencil.map(f64::from), Some(0.0), Some(0.0)];
                let targets = colors.chain(pass.depth_target.iter().map(|surface| (surface, depth_clear)));
                let attachments = targets.map(|(surface, clear)| forward.attach(surface, clear, pass.origin)).collect();
                let own_depth = plan
                    .own_depth(pass)
                    .map(|format| (format, pass.clear_depth.unwrap_or(1.0), pass.clear_stencil.unwrap_or(0)));
                forward.operations.push(Operation::Pass(ScheduledPass {
                    origin: pass.origin,
                    step: Some(index),
                    attachments,
                    own_depth,
                    reads,
                }));
            }
            Step::Copy(copy) => {
                forward.read(copy.from.image, copy.origin);
                forward.zero(copy.to.image, slices(&copy.to), copy.origin);
                forward.stale_mips[copy.to.image] = plan.images[copy.to.image].generated_mips;
                forward.operations.push(Operation::Copy(index));
            }
        }
    }
    decide_stores(plan, &mut forward.operations);
    forward.operations
}

/// The texels that the operation copies or filters. The renderer counts only the work of passes.
pub(super) fn texels_moved(operation: &Operation, plan: &Plan) -> u64 {
    let texels = |size: [u32; 3]| size.into_iter().map(u64::from).product();
    match operation {
        Operation::Pass(_) => 0,
        Operation::Copy(step) => match &plan.steps[*step] {
            Step::Copy(copy) => {
                // A rectangle past its source is refused later, with a better message.
                let [width, height, _] = plan.images[copy.from.image].desc.mip_size(copy.from.mip);
                texels([copy.rect[2].min(width), copy.rect[3].min(height), copy.from.layers.len() as u32])
            }
            Step::Pass(_) => 0,
        },
        Operation::GenerateMips(image) => {
            let image = &plan.images[*image];
            texels([image.desc.width, image.desc.height, image.slices(0)])
        }
    }
}

/// A mip level and a layer.
type Slice = (u32, u32);

fn slices(surface: &Surface) -> impl Iterator<Item = Slice> + use<> {
    let mip = surface.mip;
    surface.layers.clone().map(move |layer| (mip, layer))
}

struct Forward<'a> {
    plan: &'a Plan,
    /// For each image, what still holds the frame before.
    stale: Vec<BTreeSet<Slice>>,
    stale_mips: Vec<bool>,
    operations: Vec<Operation>,
}

impl Forward<'_> {
    fn read(&mut self, image: usize, origin: Origin) {
        let stale = self.stale[image].clone();
        self.zero(image, stale.into_iter(), origin);
        if std::mem::take(&mut self.stale_mips[image]) {
            self.operations.push(Operation::GenerateMips(image));
        }
    }

    fn attach(&mut self, surface: &Surface, mut clear: [Option<f64>; 4], origin: Origin) -> Attachment {
        let stale = &mut self.stale[surface.image];
        if slices(surface).all(|slice| stale.contains(&slice)) {
            clear = clear.map(|value| value.or(Some(0.0)));
        }
        if clear.iter().all(Option::is_some) {
            slices(surface).for_each(|slice| _ = stale.remove(&slice));
        }
        self.zero(surface.image, slices(surface), origin);
        self.stale_mips[surface.image] = self.plan.images[surface.image].generated_mips;
        Attachment { surface: surface.clone(), clear, store: true, resolve: false }
    }

    fn zero(&mut self, image: usize, slices: impl Iterator<Item = Slice>, origin: Origin) {
        for (mip, layer) in slices.filter(|slice| self.stale[image].remove(slice)) {
            let surface = Surface { image, mip, layers: layer..layer + 1 };
            let attachments = vec![Attachment { surface, clear: [Some(0.0); 4], store: true, resolve: false }];
            self.operations.push(Operation::Pass(ScheduledPass {
                origin,
                step: None,
                attachments,
                own_depth: None,
                reads: BTreeSet::new(),
            }));
            self.stale_mips[image] = self.plan.images[image].generated_mips;
        }
    }
}

/// Walks back from the finished picture, noting what is still to be read of each image.
fn decide_stores(plan: &Plan, operations: &mut [Operation]) {
    let mut wanted = BTreeSet::from([Read { image: IMAGE, samples: false }]);
    for operation in operations.iter_mut().rev() {
        let pass = match operation {
            Operation::Pass(pass) => pass,
            Operation::Copy(step) => {
                if let Step::Copy(copy) = &plan.steps[*step] {
                    wanted.extend([copy.from.image, copy.to.image].map(|image| Read { image, samples: false }));
                }
                continue;
            }
            Operation::GenerateMips(_) => continue,
        };
        for attachment in &mut pass.attachments {
            let (index, image) = (attachment.surface.image, &plan.images[attachment.surface.image]);
            let (is_multisampled, is_depth) = (image.desc.samples > 1, image.desc.format.is_depth());
            let (drawn, resolved) =
                (Read { image: index, samples: is_multisampled }, Read { image: index, samples: false });
            attachment.store = wanted.contains(&drawn) || !(is_multisampled || is_depth);
            attachment.resolve = is_multisampled && !is_depth && wanted.contains(&resolved);
            if image.desc.mips == 1 && attachment.surface.layers == (0..image.slices(0)) {
                wanted.remove(&drawn);
                wanted.remove(&resolved);
            }
            wanted.extend(attachment.clear.contains(&None).then_some(drawn));
        }
        wanted.extend(&pass.reads);
    }
}
