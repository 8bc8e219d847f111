//! What makes targets and draws unfit for a pass.

use weft3d_texture::Format;

use crate::limits::{MAX_CLIP_PLANES, MAX_TARGET_LAYERS, MAX_TARGET_SIZE, MAX_VIEWPORTS, VIEWPORT_BOUND};
use crate::{Draw, Framebuffer, Surface, TargetFormats, Viewport};

pub fn framebuffer(framebuffer: &Framebuffer<'_>) -> Result<(), String> {
    let &Framebuffer { width, height, layers, samples, .. } = framebuffer;
    framebuffer.formats().check()?;
    if ![width, height].iter().all(|size| (1..=MAX_TARGET_SIZE).contains(size)) {
        return Err(format!(
            "the targets are {width}x{height}; each side must be from 1 to the limit of {MAX_TARGET_SIZE}"
        ));
    }
    if !(1..=MAX_TARGET_LAYERS).contains(&layers) {
        return Err(format!("the targets have {layers} layers; they need from 1 to the limit of {MAX_TARGET_LAYERS}"));
    }
    let holds = |memory: &Option<Surface<'_>>, format, slices| {
        memory.as_ref().map_or(Ok(()), |memory| surface(memory, format, [width, height, slices]))
    };
    for (index, color) in framebuffer.colors.iter().enumerate() {
        let Some(color) = color else { continue };
        holds(&color.memory, color.format, layers * samples).map_err(|reason| format!("target {index} {reason}"))?;
        holds(&color.resolve, color.format, layers).map_err(|reason| format!("the resolve target {index} {reason}"))?;
    }
    let Some(depth) = &framebuffer.depth else { return Ok(()) };
    holds(&depth.memory, depth.format, layers * samples).map_err(|reason| format!("the depth target {reason}"))
}

fn surface(surface: &Surface<'_>, format: Format, size: [u32; 3]) -> Result<(), String> {
    let [width, height, slices] = size.map(u128::from);
    let (row_pitch, slice_pitch) = (surface.row_pitch as u128, surface.slice_pitch as u128);
    let row = width * format.bytes() as u128;
    let slice = (height - 1) * row_pitch + row;
    let (needed, given) = ((slices - 1) * slice_pitch + slice, surface.bytes.len() as u128);
    if row_pitch < row {
        Err(format!("has a row pitch of {row_pitch} bytes, but a row of {width} {} texels takes {row}", format.name()))
    } else if slices > 1 && slice_pitch < slice {
        Err(format!("has a slice pitch of {slice_pitch} bytes, but a slice takes {slice}"))
    } else if given < needed {
        Err(format!("has {given} bytes, but {height} rows at a pitch of {row_pitch} need {needed}"))
    } else {
        Ok(())
    }
}

pub fn draw(draw: &Draw, formats: TargetFormats) -> Result<(), String> {
    if draw.pipeline.formats != formats {
        return Err("its pipeline was linked for other targets".to_owned());
    }
    let dynamic = &draw.dynamic;
    let lists = [
        ("viewports", dynamic.viewports.len(), MAX_VIEWPORTS),
        ("scissor rectangles", dynamic.scissors.len(), MAX_VIEWPORTS),
        ("clip planes", dynamic.clip_planes.len(), MAX_CLIP_PLANES),
    ];
    if let Some((what, count, limit)) = lists.into_iter().find(|(_, count, limit)| count > limit) {
        return Err(format!("{count} {what} pass the limit of {limit}"));
    }
    dynamic.viewports.iter().try_for_each(viewport)
}

fn viewport(&Viewport { x, y, width, height, min_depth, max_depth }: &Viewport) -> Result<(), String> {
    let within = [x, y, x + width, y + height].iter().all(|edge| edge.abs() <= VIEWPORT_BOUND);
    if !within || width < 0.0 || height < 0.0 {
        return Err(format!(
            "the viewport of {width}x{height} at ({x}, {y}) must have no negative side and lie within the limit of ±{VIEWPORT_BOUND}"
        ));
    }
    if ![min_depth, max_depth].iter().all(|depth| (0.0..=1.0).contains(depth)) {
        return Err(format!("the viewport's depths {min_depth} and {max_depth} must be from 0 to 1"));
    }
    Ok(())
}
