//! A model as a scene: a camera that frames it, and draws with the built-in shaders.

use std::path::Path;
use std::sync::Arc;

use glam::{DMat4, DVec3, dvec3};
use weft3d::{Compare, CullMode, Format, TargetBlend, TextureDesc, Topology};

use super::{Alpha, Material, Model, Part, gltf, obj};
use crate::camera::{Camera, Transform};
use crate::error::{Error, Origin, Result, one_line};
use crate::expression::{BuiltIn, Expression};
use crate::files::{Files, has_extension};
use crate::limits::{BOOKKEEPING, Budget};
use crate::memory::check_available;
use crate::mesh::{Column, Mesh, Semantic, Stream};
use crate::options::Options;
use crate::plan::{
    Binding, Draw, IMAGE, Image, Need, Pass, Plan, Setting, ShaderFile, Slot, State, Step, USUAL_SIZE, Value,
};

/// In the order of [`Plan::shaders`].
const SHADERS: [(&str, &[u8]); 3] = [
    ("lit.vs.cso", include_bytes!("shaders/lit.vs.cso")),
    ("lit.ps.cso", include_bytes!("shaders/lit.ps.cso")),
    ("lit.masked.cso", include_bytes!("shaders/lit.masked.cso")),
];
/// The same dark grey in linear light and in sRGB.
const BACKGROUND: [[f64; 4]; 2] = [[0.0176, 0.0194, 0.0252, 1.0], [0.1412, 0.149, 0.1725, 1.0]];
/// From the model to the camera: in front, a little to the right and above.
const OUTLOOK: DVec3 = dvec3(0.5, 0.35, 1.0);
/// The share of the view's width or height that the model fills.
const FILL: f64 = 0.88;
/// Degrees a second: one turn in 10 seconds.
const ORBIT: f64 = 36.0;

pub(crate) fn stage(path: &Path, options: &Options, files: &mut Files, budget: &mut Budget) -> Result<Plan> {
    let load = if has_extension(path, &["obj"]) { obj::load } else { gltf::load };
    build(path, load(path, files, budget)?, options, budget).map_err(|cause| Error::in_file(path, cause))
}

fn build(path: &Path, mut model: Model, options: &Options, budget: &mut Budget) -> Result<Plan, String> {
    let usual = TextureDesc::d2(USUAL_SIZE[0], USUAL_SIZE[1], Format::Rgba8UnormSrgb).samples(4);
    let mut plan = Plan::new(path, usual, Origin::File, options);
    let image = plan.images[IMAGE].desc;
    let encode_srgb = !image.format.is_srgb() && image.format.kind() == weft3d::ChannelKind::Unorm;
    let camera = Arc::new(frame(&model, f64::from(image.width) / f64::from(image.height.max(1)))?);
    plan.shaders.extend(SHADERS.map(|(name, bytes)| ShaderFile { path: name.into(), bytes: bytes.into() }));
    plan.images.extend(model.images.drain(..).map(|(name, texels)| Image::texture(&name, Origin::File, texels, true)));
    let centres: Vec<DVec3> =
        model.parts.iter().map(|part| centre(part.geometry.positions().map(|p| p.as_dvec3()))).collect();
    for part in &mut model.parts {
        plan.meshes.push(mesh(part, budget)?);
    }

    // A material has a dozen settings.
    budget.spend(3 * BOOKKEEPING * model.materials.len() as u64 + BOOKKEEPING * model.placements.len() as u64)?;
    let materials: Vec<_> = model.materials.iter().map(|material| material_settings(material, encode_srgb)).collect();
    let shared = [
        ("world_view_projection", BuiltIn::WorldViewProjection),
        ("world", BuiltIn::World),
        ("normal_matrix", BuiltIn::NormalMatrix),
        ("view", BuiltIn::View),
        ("eye", BuiltIn::CameraPosition),
    ];
    let shared = shared.map(|(name, value)| Setting::built_in(name, [Expression::of(value).into()], Need::Here));
    let unlit = Setting::built_in("unlit", [Value::Number(1.0)], Need::Here);
    // Opaque parts first, then blended ones from far to near.
    let nearness = |&(part, world): &(usize, DMat4)| match model.materials[model.parts[part].material].alpha {
        Alpha::Blend => -camera.position.distance(place(world, centres[part])),
        _ => f64::NEG_INFINITY,
    };
    let mut placements = std::mem::take(&mut model.placements);
    placements.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
    let mut draws = Vec::new();
    for (index, world) in placements {
        let (part, mut draw) = (&model.parts[index], Draw::new(Origin::File, camera.clone()));
        let material = &model.materials[part.material];
        draw.mesh = index;
        draw.shaders = [Some(0), None, Some(if matches!(material.alpha, Alpha::Mask(_)) { 2 } else { 1 })];
        draw.state = plan.add_state(state(material, world.determinant() < 0.0));
        draw.transform = vec![Transform::Matrix(world)];
        draw.settings = [&shared[..], &materials[part.material]].concat();
        // Points and lines without normals are not lit (glTF 2.0 §3.7.2.1).
        draw.settings.extend((!plan.meshes[index].has(&Semantic::parse("NORMAL"))).then(|| unlit.clone()));
        let maps = (0..).zip(&material.maps).filter_map(|(slot, map)| Some((Slot::Number(slot), map.as_ref()?)));
        draw.bindings.extend(
            maps.map(|(slot, map)| Binding::of_image(Origin::File, slot, 1 + map.image, map.sampler, Need::Here)),
        );
        draws.push(draw);
    }
    plan.steps.push(Step::Pass(Pass::on_image(Origin::File, Some(BACKGROUND[usize::from(encode_srgb)]), draws)));
    plan.warnings.extend(model.warnings.iter().map(|warning| one_line(&Error::in_file(path, warning).to_string())));
    Ok(plan)
}

fn place(world: DMat4, point: DVec3) -> DVec3 {
    (world * point.extend(1.0)).truncate()
}

/// The middle of the box around the finite points; NaN if there are none.
fn centre(points: impl Iterator<Item = DVec3>) -> DVec3 {
    let grow = |(low, high): (DVec3, DVec3), point| (low.min(point), high.max(point));
    let (low, high) = points.filter(|point| point.is_finite()).fold((DVec3::INFINITY, DVec3::NEG_INFINITY), grow);
    (low + high) / 2.0
}

/// A camera as near as it can be with the whole model in view, from every side that its orbit passes.
fn frame(model: &Model, aspect: f64) -> Result<Camera, String> {
    /// Beyond this many vertices in all, each part counts by the corners of its box.
    const MOST_MEASURED: usize = 1 << 24;
    let vertices: usize = model.placements.iter().map(|&(part, _)| model.parts[part].geometry.vertex_count()).sum();
    let outline = |part: &Part| {
        let points = part.geometry.positions().filter(|point| point.is_finite());
        if vertices <= MOST_MEASURED {
            return points.collect();
        }
        let (low, high) =
            points.fold((glam::Vec3::INFINITY, glam::Vec3::NEG_INFINITY), |(low, high), p| (low.min(p), high.max(p)));
        (0..8)
            .map(|corner| {
                glam::Vec3::select(glam::BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0), high, low)
            })
            .collect()
    };
    let measured: usize = model.parts.iter().map(|part| part.geometry.vertex_count()).sum();
    check_available(2 * size_of::<glam::Vec3>() as u64 * measured.min(MOST_MEASURED) as u64)?;
    let outlines: Vec<Vec<glam::Vec3>> = model.parts.iter().map(outline).collect();
    let points = || {
        let placed = model
            .placements
            .iter()
            .flat_map(|&(part, world)| outlines[part].iter().map(move |p| place(world, p.as_dvec3())));
        placed.filter(|point| point.is_finite())
    };
    let look_at = Some(centre(points())).filter(|centre| centre.is_finite()).ok_or("has nothing to draw")?;

    let fov: f64 = 30.0;
    let half_height = libm::tan(fov.to_radians() / 2.0) * FILL;
    let outlook = OUTLOOK.normalize();
    let (sin, cos) = (outlook.y, (1.0 - outlook.y * outlook.y).sqrt());
    let (mut distance, mut radius) = (0.0f64, 0.0f64);
    for offset in points().map(|point| point - look_at) {
        // Seen from the orbit, the point runs round a level circle.
        let (ring, height) = (offset.with_y(0.0).length(), offset.y);
        let vertical = [1.0, -1.0]
            .map(|side| height * (sin + side * cos / half_height) + ring * (cos - side * sin / half_height).abs());
        let horizontal = height * sin + ring * (cos * cos + 1.0 / (half_height * aspect * half_height * aspect)).sqrt();
        distance = distance.max(vertical[0]).max(vertical[1]).max(horizontal);
        radius = radius.max(offset.length());
    }
    // A model that is a single point has no size to go by.
    let (distance, radius) = if radius > 0.0 { (distance, radius) } else { (4.0, 1.0) };
    let (near, far) = ((distance - 1.1 * radius).max(distance / 100.0), distance + 1.1 * radius);
    Ok(Camera {
        position: look_at + outlook * distance,
        look_at,
        fov,
        near,
        far,
        orbit: ORBIT,
        right_handed: true,
        ..Camera::default()
    })
}

/// Takes the part's geometry, with just the attributes that the shaders read.
fn mesh(part: &mut Part, budget: &mut Budget) -> Result<Mesh, String> {
    let geometry = &mut part.geometry;
    let read = ["POSITION", "NORMAL", "TANGENT", "COLOR", "TEXCOORD0", "TEXCOORD1"].map(Semantic::parse);
    geometry.columns.retain(|column| read.contains(&column.semantic));
    if geometry.topology == Topology::TriangleFan {
        geometry.unroll()?;
    }
    geometry.ensure_normals(budget)?;
    let mut mesh = Mesh::new(&part.name, geometry, budget)?;
    if geometry.column("COLOR").is_none() {
        let white = Stream::interleave(&[Column::new("COLOR", 4, vec![1.0; 4]).packed()], None, budget)?;
        mesh.streams.push(Stream { stride: 0, ..white });
    }
    geometry.columns.clear();
    Ok(mesh)
}

fn state(material: &Material, mirrored: bool) -> State {
    let mut state = State::default();
    state.rasterizer.front_counter_clockwise = !mirrored;
    state.rasterizer.cull = if material.double_sided { CullMode::None } else { CullMode::Back };
    state.depth_stencil.depth_test = Some(Compare::LessEqual);
    if material.alpha == Alpha::Blend {
        state.blend = TargetBlend::ALPHA.into();
        state.depth_stencil.depth_write = false;
    }
    state
}

fn material_settings(material: &Material, encode_srgb: bool) -> Vec<Arc<Setting>> {
    let flag = |on: bool| f32::from(u8::from(on));
    let mapping = material.maps.iter().flat_map(|map| match map {
        Some(map) => [&map.transform[0][..], &[flag(map.second_set)], &map.transform[1], &[1.0]].concat(),
        None => vec![0.0; 8],
    });
    let cutoff = if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 };
    let values: [(&str, &[f32]); 11] = [
        ("base_color", &material.base_color),
        ("emissive", &material.emissive),
        ("metallic", &[material.metallic]),
        ("roughness", &[material.roughness]),
        ("normal_scale", &[material.normal_scale]),
        ("occlusion_strength", &[material.occlusion_strength]),
        ("alpha_cutoff", &[cutoff]),
        ("mapping", &mapping.collect::<Vec<_>>()),
        ("unlit", &[flag(material.unlit)]),
        ("blended", &[flag(material.alpha == Alpha::Blend)]),
        ("encode_srgb", &[flag(encode_srgb)]),
    ];
    values
        .map(|(name, numbers)| {
            Setting::built_in(name, numbers.iter().map(|&number| Value::Number(number.into())), Need::Here)
        })
        .into()
}
