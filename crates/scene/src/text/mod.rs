//! Scene files: TOML text to a [`Plan`].

mod backslashes;
mod constants;
mod cost;
mod draw;
mod grammar;
mod images;
mod keys;
mod meshes;
mod names;
mod node;
mod pass;
mod sampling;
mod schema;
mod state;
mod viewpoint;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use grammar::Choices;
pub use schema::json_schema;
use weft3d::{Format, TextureDesc};

use self::grammar::Shape;
use self::node::{Node, Source};
use crate::camera::Camera;
use crate::error::{Origin, Result};
use crate::files::Files;
use crate::limits::{self, Budget};
use crate::options::{Options, parse_format};
use crate::plan::{Plan, Resource, USUAL_SIZE};
use crate::suggest::unknown;

/// The newest version of the format. A new one is needed only if an existing key must change its meaning.
const VERSION: i64 = 1;

pub(crate) fn read(path: &Path, options: &Options, files: &mut Files, budget: &mut Budget) -> Result<Plan> {
    let text = files.read_text(path, limits::SCENE_FILE)?;
    cost::check(&text).map_err(|cause| Origin::File.error(path, cause))?;
    let text = backslashes::mend_paths(&text);
    let source = Source::new(path, &text);
    let document = source.parse()?;
    let root = Node::root(&source, &document);
    // Before the keys: those of a later version are not typing errors.
    if let Some(node) = root.get("version") {
        let version: i64 = node.integer()?;
        if !(1..=VERSION).contains(&version) {
            return Err(
                node.error(format!("this scene is of version {version}, and this Weft reads version {VERSION}"))
            );
        }
    }
    Shape::Table(&keys::SCENE).check(root)?;

    let [width, height] = root.read("size", |size| size.array(Node::integer))?.unwrap_or(USUAL_SIZE);
    let mut image = TextureDesc::d2(width, height, root.read("format", format)?.unwrap_or(Format::Rgba8Unorm));
    root.set("samples", &mut image.samples, Node::integer)?;
    let origin = root.get("size").filter(|_| options.size.is_none()).map_or(Origin::File, Node::origin);
    let named_camera = |node: Node| Ok((node.key.to_owned(), viewpoint::camera(node)?));
    let mut reader = Reader {
        plan: Plan::new(path, image, origin, options),
        root,
        options,
        files,
        budget,
        camera: Arc::new(root.read("camera", viewpoint::camera)?.unwrap_or_default()),
        resources: HashMap::new(),
        meshes: HashMap::new(),
        shaders: HashMap::new(),
        presets: HashMap::new(),
        queries: HashMap::new(),
        draws: 0,
    };
    reader.plan.check_image()?;
    reader.plan.cameras = root.entries_of("cameras").into_iter().map(named_camera).collect::<Result<_>>()?;
    reader.read_resources()?;
    reader.read_meshes()?;
    reader.read_steps()?;
    Ok(reader.plan)
}

fn format(node: Node) -> Result<Format> {
    node.blame(parse_format(node.text()?))
}

/// A plan as it grows, and the names that the file has given to its parts.
struct Reader<'a> {
    plan: Plan,
    root: Node<'a>,
    options: &'a Options,
    files: &'a mut Files,
    budget: &'a mut Budget,
    camera: Arc<Camera>,
    resources: HashMap<&'a str, Resource>,
    meshes: HashMap<&'a str, usize>,
    shaders: HashMap<draw::ShaderKey<'a>, usize>,
    /// The constants of each preset that has been used.
    presets: HashMap<&'a str, Vec<Arc<crate::plan::Setting>>>,
    queries: HashMap<&'a str, usize>,
    draws: usize,
}

impl Reader<'_> {
    fn path(&self, node: Node) -> Result<PathBuf> {
        node.blame(self.files.resolve(&self.plan.path, node.text()?))
    }

    /// The texture, target or buffer that `node` names.
    fn resource(&self, node: Node) -> Result<Resource> {
        let name = node.text()?;
        self.resources.get(name).cloned().ok_or_else(|| {
            let images = self.plan.images.iter().map(|image| &*image.name);
            node.error(unknown(
                "texture, target or buffer",
                name,
                images.chain(self.plan.buffers.iter().map(|b| &*b.name)),
            ))
        })
    }

    /// The camera that `node` names.
    fn named_camera(&self, node: Node) -> Result<Arc<Camera>> {
        node.blame(crate::expression::find_camera(&self.plan.cameras, node.text()?))
            .map(|camera| Arc::new(camera.clone()))
    }
}
