//! A scene of any origin: a scene file, a model, or a lone pixel shader.

use std::path::Path;
use std::sync::Arc;

use weft3d::{Bindings, Format, Renderer, Shader, TextureDesc};

use crate::error::{Error, Origin, Result};
use crate::expression::{BUILT_INS, BuiltIn, Expression};
use crate::files::Files;
use crate::limits::Budget;
use crate::mesh::{Mesh, Shape};
use crate::options::{InputKind, Options, Time};
use crate::plan::{Draw, IMAGE, Need, Pass, Plan, Setting, ShaderFile, State, Step, USUAL_SIZE};
use crate::render::Prepared;
use crate::{model, overrides, prepare, shader, text};

/// What shader playgrounds call the built-in values.
const OTHER_NAMES: [(&str, BuiltIn); 4] = [
    ("resolution", BuiltIn::Size),
    ("iResolution", BuiltIn::Size),
    ("iTime", BuiltIn::Time),
    ("iFrame", BuiltIn::Frame),
];

/// A scene with all its files read. Its shaders are not decoded yet.
#[derive(Debug, Clone)]
pub struct Scene(Arc<Plan>);

impl Scene {
    /// Reads the scene file, model or pixel shader at `path`, and everything that it names.
    ///
    /// # Errors
    /// The first fault in any of those files, or in `options`.
    pub fn load(path: &Path, options: &Options, files: &mut Files) -> Result<Self> {
        let budget = &mut Budget::default();
        let mut plan = match InputKind::of(path) {
            InputKind::Scene => text::read(path, options, files, budget)?,
            InputKind::Model => model::stage(path, options, files, budget)?,
            InputKind::Shader => {
                let mut plan = lone_shader(path, options, budget)?;
                let bytes = shader::read(path, None, &options.hlsl, files)?;
                plan.shaders.push(ShaderFile { path: path.to_owned(), bytes });
                plan
            }
        };
        plan.check_image()?;
        overrides::apply(&mut plan, options, files, budget)?;
        Ok(Self(Arc::new(plan)))
    }

    /// The image's width and height.
    pub fn size(&self) -> [u32; 2] {
        let image = &self.0.images[IMAGE].desc;
        [image.width, image.height]
    }

    /// What was left out, such as a glTF extension. Each begins with its file, and is safe to print.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Compiles the shaders, and uploads the meshes and textures.
    ///
    /// # Errors
    /// A shader is invalid, lacks a name that the scene uses, or does not fit its draw; or a limit is passed.
    pub fn prepare(&self, renderer: &Renderer) -> Result<Prepared> {
        prepare::prepare(self.0.clone(), renderer)
    }
}

/// The constants and textures that `shader` has as a lone shader with these `options`, for running it by itself.
///
/// # Errors
/// An option names what the shader lacks, or a file that cannot be read.
pub fn shader_bindings(
    renderer: &Renderer,
    shader: &Shader,
    options: &Options,
    time: Time,
    files: &mut Files,
) -> Result<Bindings> {
    let budget = &mut Budget::default();
    let mut plan = lone_shader(Path::new(shader.name()), options, budget)?;
    overrides::apply(&mut plan, options, files, budget)?;
    prepare::lone_bindings(&plan, shader, renderer, time)
}

/// One draw of shader 0 over the whole image. Constants that are named after a built-in value get it.
fn lone_shader(path: &Path, options: &Options, budget: &mut Budget) -> Result<Plan> {
    let mut plan =
        Plan::new(path, TextureDesc::d2(USUAL_SIZE[0], USUAL_SIZE[1], Format::Rgba8Unorm), Origin::File, options);
    plan.meshes.push(Mesh::of_shape("fullscreen", Shape::Fullscreen, budget).map_err(Error::new)?);
    let mut draw = Draw::new(Origin::File, Arc::default());
    draw.shaders = [None, None, Some(0)];
    draw.state = plan.add_state(State::default());
    draw.initial_values = true;
    let offer =
        |&(name, value): &(&str, BuiltIn)| Setting::built_in(name, [Expression::of(value).into()], Need::Offered);
    draw.settings.extend(BUILT_INS.iter().filter(|(_, value)| !value.needs_camera()).chain(&OTHER_NAMES).map(offer));
    plan.steps.push(Step::Pass(Pass::on_image(Origin::File, None, vec![draw])));
    Ok(plan)
}
