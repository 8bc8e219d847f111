//! Every key of version 1 of the format. Files are checked against this table, and the JSON Schema is written from it.

use super::grammar::Shape::{self, Choice, Either, Flag, Integer, List, Named, Number, Table, Text, Tuple, Value};
use super::grammar::{Key, Section};
use super::names::{self, DepthTests, Formats};
use crate::mesh::SHAPES;

/// Declares a group of keys, each as `"key": shape, "help";`.
macro_rules! keys {
    ($group:ident { $($name:literal: $shape:expr, $help:literal;)* }) => {
        static $group: [Key; <[&str]>::len(&[$($name),*])] = [$(Key($name, $shape, $help)),*];
    };
}

/// Declares a kind of table, with its own keys and those of shared groups.
macro_rules! section {
    ($section:ident $name:literal $(+ $shared:ident)* { $($keys:tt)* }) => {
        pub(super) static $section: Section = {
            keys!(OWN { $($keys)* });
            Section { name: $name, groups: &[&OWN $(, &$shared)*] }
        };
    };
}

/// One, or a list of them.
macro_rules! several {
    ($shape:expr) => {
        Either(&[$shape, List(&$shape)])
    };
}

const VECTOR: Shape = Tuple(&Number, 3);
const COLOR: Shape = Tuple(&Number, 4);
const FORMAT: Shape = Choice(&Formats);
const NUMBERS: Shape = List(&Either(&[Number, List(&Either(&[Number, List(&Number)]))]));
/// One, or the first and a count.
const SPAN: Shape = Either(&[Integer, Tuple(&Integer, 2)]);

section!(SCENE "scene" + PASS_KEYS + DRAW_KEYS {
    "version": Integer, "The version of the format. Default 1.";
    "size": Tuple(&Integer, 2), "The image's width and height. Default [1280, 720].";
    "format": FORMAT, "The image's format. Default rgba8.";
    "samples": Integer, "Samples for each pixel of the image: 1, 2, 4 or 8.";
    "camera": Table(&CAMERA), "The camera of every pass and draw that names no other.";
    "cameras": Named(&Table(&CAMERA)), "Further cameras, by name.";
    "constants": Named(&Value), "Constants by name, for every draw whose shaders have them.";
    "textures": Named(&Either(&[Text, Table(&TEXTURE)])), "Textures by name: a file, or a table.";
    "targets": Named(&Table(&TARGET)), "Images that one pass draws to and a later one samples. They start as zeros.";
    "buffers": Named(&Table(&BUFFER)), "Bytes for shaders, vertices or indices.";
    "meshes": Named(&Either(&[Text, Table(&MESH)])), "Meshes by name: a model file, or a table.";
    "presets": Named(&Table(&PRESET)), "Draw keys that several draws share, by name.";
    "pass": List(&Table(&PASS)), "The passes, in order.";
    "preset": several!(Text), "Presets that the one draw starts from.";
});

section!(CAMERA "camera" {
    "position": VECTOR, "Where the camera is. Default [0, 0, -4].";
    "look_at": VECTOR, "The point in the middle of the view. Default [0, 0, 0].";
    "up": VECTOR, "Default [0, 1, 0].";
    "fov": Number, "The vertical field of view in degrees. Default 45.";
    "orthographic": Number, "The height of a view without perspective.";
    "aspect": Number, "Width over height. Default: the viewport's.";
    "near": Number, "The distance of depth 0. Default 0.1.";
    "far": Number, "The distance of depth 1. Default 100.";
    "orbit": Number, "Degrees a second around `up` through `look_at`.";
    "handedness": Choice(&names::HANDS), "Default left, as is usual in Direct3D. glTF and OBJ are right-handed.";
});

keys!(SAMPLER_KEYS {
    "filter": Choice(&names::FILTERS), "Default trilinear. `bilinear` takes the nearest mip level.";
    "min_filter": Choice(&names::AXIS_FILTERS), "The filter where the texture shrinks.";
    "mag_filter": Choice(&names::AXIS_FILTERS), "The filter where the texture is enlarged.";
    "mip_filter": Choice(&names::AXIS_FILTERS), "The filter between mip levels.";
    "anisotropy": Integer, "The most taps along a stretched footprint, 1 to 16.";
    "address": several!(Choice(&names::ADDRESSES)), "For all axes, or a list for u, v and w. Default wrap.";
    "border": COLOR, "The colour of the `border` mode. Default transparent black.";
    "lod_bias": Number, "Added to the level of detail.";
    "min_lod": Number, "The sharpest level of detail.";
    "max_lod": Number, "The coarsest level of detail.";
    "compare": Choice(&names::COMPARES), "The test of comparison sampling. Default less_equal.";
});

section!(TEXTURE "texture" + SAMPLER_KEYS {
    "file": several!(Text), "PNG, JPEG, TGA, BMP, HDR, EXR or DDS. A list gives layers, cube faces or slices.";
    "values": NUMBERS, "Texels in place of a file, as the shader sees them, row by row.";
    "size": List(&Integer), "Width, height and layers of `values`. Default [1, 1, 1].";
    "format": FORMAT, "The format of `values`, or one to convert the file to.";
    "kind": Choice(&names::KINDS), "Default 2d, or what a DDS file says.";
    "mips": Flag, "Use the file's mip levels, or make them with a box filter. Default true.";
    "srgb": Flag, "The stored colours are sRGB.";
});

section!(TARGET "target" + SAMPLER_KEYS {
    "size": Tuple(&Integer, 2), "Default: the image's.";
    "scale": Number, "The size as a share of the image's.";
    "format": FORMAT, "A colour or a depth format. Default rgba8.";
    "kind": Choice(&names::KINDS), "Default 2d.";
    "layers": Integer, "Layers of an array, cubes of a cube array, or slices of a volume.";
    "mips": Either(&[Flag, Integer]), "true: a full chain, made after each pass. A number: levels that passes fill.";
    "samples": Integer, "Samples for each pixel: 1, 2, 4 or 8.";
});

section!(BUFFER "buffer" {
    "file": Text, "A file whose bytes are taken as they are.";
    "values": NUMBERS, "Numbers in place of a file.";
    "format": FORMAT, "How `values` are stored, and how a typed view reads. Default r32f.";
});

section!(MESH "mesh" {
    "file": Text, "glTF or OBJ, as stored: no node transforms, no change of axes or winding.";
    "part": Text, "The name of a glTF mesh or an OBJ object. Default: the first mesh, or all objects.";
    "primitive": Integer, "One primitive of the part. Default: all.";
    "shape": Choice(&SHAPES), "A built-in shape.";
    "segments": Tuple(&Integer, 2), "The shape's divisions along u and v.";
    "topology": Choice(&names::TOPOLOGIES), "Default triangles, or what the file says.";
    "attributes": Named(&Either(&[NUMBERS, Table(&ATTRIBUTE)])),
        "By semantic: a list with a value for each vertex, or a table.";
    "indices": Either(&[NUMBERS, Text]), "A list, in which -1 restarts a strip, or a buffer's name. Default: in order.";
    "index_format": Choice(&names::INDEX_FORMATS), "Default r32ui.";
    "vertices": Integer, "How many vertices a mesh without attributes has.";
});

section!(ATTRIBUTE "attribute" {
    "values": NUMBERS, "The values, as the shader sees them.";
    "buffer": Text, "The name of a buffer, in place of `values`.";
    "format": FORMAT, "Default: 32-bit floats, or the buffer's.";
    "offset": Integer, "Bytes from the buffer's start to the first value.";
    "stride": Integer, "Bytes from one value in the buffer to the next. Default: the format's size.";
    "step": Integer, "Advance once for so many instances, not for each vertex.";
});

keys!(PASS_KEYS {
    "clear": Either(&[COLOR, List(&Either(&[COLOR, Choice(&names::KEEP)]))]),
        "A colour, or a list with one for each target. Default: keep.";
    "clear_depth": Either(&[Number, Choice(&names::KEEP)]), "Default 1.";
    "clear_stencil": Either(&[Integer, Choice(&names::KEEP)]), "Default 0.";
    "depth_format": Choice(&names::DEPTH_FORMATS),
        "Of the pass's own depth buffer. Default d32f, or d32f_s8 if a draw uses stencil.";
    "draw": List(&Table(&DRAW)), "The draws, in order.";
});

section!(PASS "pass" + PASS_KEYS {
    "target": several!(Either(&[Text, Table(&SURFACE)])),
        "One target, a list of up to 8, or [] for none. Default: the image.";
    "depth_target": Either(&[Text, Table(&SURFACE)]),
        "A target with a depth format, in place of the pass's own buffer.";
    "camera": Text, "The name of the camera of this pass.";
    "constants": Named(&Value), "Constants by name, for every draw of the pass whose shaders have them.";
    "copy": Table(&COPY), "Copies texels in place of drawing.";
});

section!(SURFACE "surface" {
    "use": Text, "The name of the target or texture.";
    "mip": Integer, "The mip level. Default 0.";
    "layer": SPAN, "A layer, cube face or slice, or [first, count]. Default: all.";
});

section!(COPY "copy" {
    "from": Either(&[Text, Table(&SURFACE)]), "A texture or a target.";
    "to": Either(&[Text, Table(&SURFACE)]), "A target with texels of the same size.";
    "rect": Tuple(&Integer, 4), "x, y, width and height in `from`. Default: all.";
    "at": Tuple(&Integer, 2), "The corner in `to`. Default [0, 0].";
});

const SHADER_FILE: Shape = Either(&[Text, Table(&SHADER)]);
const RECT: Shape = Tuple(&Integer, 4);
const VIEWPORT: Shape = Either(&[Tuple(&Number, 4), Tuple(&Number, 6)]);

keys!(DRAW_KEYS {
    "mesh": Text, "The name of a mesh or a built-in shape, or a model file. Default fullscreen.";
    "vs": SHADER_FILE, "The vertex shader. Default: one generated to match the pixel shader.";
    "gs": SHADER_FILE, "The geometry shader.";
    "ps": SHADER_FILE, "The pixel shader. Without one, only depth and stencil are drawn.";
    "first": Integer, "The first index or vertex.";
    "count": Integer, "How many indices or vertices. Default: the rest.";
    "base_vertex": Integer, "Added to each index.";
    "instances": Integer, "Default 1.";
    "first_instance": Integer, "Where attributes with a `step` start.";
    "camera": Text, "The name of the camera of this draw.";
    "transform": several!(Table(&TRANSFORM)), "The object's place in the world. A list is applied first to last.";
    "constants": Named(&Value), "Constants by name, for each stage that has them.";
    "vs_constants": Named(&Value), "The vertex shader's constants, by register (c0, i0, b0, cb0) or name.";
    "gs_constants": Named(&Value), "The geometry shader's constants, by register or name.";
    "ps_constants": Named(&Value), "The pixel shader's constants, by register or name.";
    "textures": Either(&[List(&Table(&BINDING)), Named(&Either(&[Text, Table(&BINDING)]))]),
        "A list of bindings, or a table by the names in the shader.";
    "cull": Choice(&names::CULLS), "The winding on screen that is dropped. Default none.";
    "front_face": Choice(&names::WINDINGS), "The winding on screen of front faces. Default cw.";
    "fill": Choice(&names::FILLS), "Default solid.";
    "lines": Choice(&names::LINES), "The rule for lines. Default diamond.";
    "flat_shading": Flag, "Direct3D 9's flat shading of COLOR varyings.";
    "points": Table(&POINTS), "The size of points, and sprites.";
    "viewport": Either(&[VIEWPORT, List(&VIEWPORT)]),
        "[x, y, width, height], maybe with min and max depth, or a list of them.";
    "scissor": several!(RECT), "[x, y, width, height], or a list with one for each viewport.";
    "clip_planes": List(&Tuple(&Number, 4)), "Direct3D 9's user clip planes, in clip space.";
    "depth": Choice(&DepthTests), "The depth test. Default off, which writes nothing either.";
    "depth_write": Flag, "Default true.";
    "depth_clip": Flag, "Clip to the near and far planes. Default true.";
    "depth_bias": Table(&DEPTH_BIAS), "Moves triangles in depth.";
    "stencil": Table(&STENCIL), "The stencil test.";
    "blend": several!(Either(&[Choice(&names::BLENDS), Table(&BLEND)])),
        "For all targets, or a list with one for each. Default off.";
    "blend_constant": COLOR, "For the `constant` factors. Default [1, 1, 1, 1].";
    "write_mask": several!(Text), "Letters of `rgba`, for all targets or as a list with one for each.";
    "alpha_to_coverage": Flag, "Cover a share of the samples that equals the alpha.";
    "sample_mask": Integer, "The samples that may be drawn, sample 0 in the lowest bit.";
    "alpha_test": Table(&ALPHA_TEST), "Direct3D 9's alpha test.";
    "fog": Table(&FOG), "Direct3D 9's fog.";
    "query": Text, "Counts this draw's samples and invocations under a name.";
});

section!(PRESET "preset" + DRAW_KEYS {});

section!(DRAW "draw" + DRAW_KEYS {
    "preset": several!(Text), "Presets to start from. Later ones, and then the draw's own keys, win.";
});

section!(SHADER "shader" {
    "file": Text, "Bytecode, assembly, an fxc header or HLSL.";
    "entry": Text, "The HLSL function.";
    "profile": Text, "The HLSL profile, such as ps_3_0.";
    "defines": List(&Text), "HLSL macros, each NAME or NAME=VALUE.";
});

section!(TRANSFORM "transform" {
    "scale": Either(&[Number, VECTOR]), "Applied first.";
    "rotation": VECTOR, "Degrees about x, y and z, applied in the order z, x, y.";
    "spin": VECTOR, "Degrees a second, applied after `rotation`.";
    "position": VECTOR, "Applied last.";
});

section!(BINDING "binding" + SAMPLER_KEYS {
    "slot": Integer, "Fills t# and s# of this number.";
    "name": Text, "The name in the shader, in place of `slot`.";
    "use": Text, "The name of a texture, target or buffer. Without it, only a sampler is set.";
    "sampler": Either(&[Integer, Text]), "The slot or name of the sampler, if it is not the texture's.";
    "stage": Choice(&names::STAGES), "Default: every stage.";
    "mip": SPAN, "A mip level, or [first, count]. Default: all.";
    "layer": SPAN, "A layer or cube face, or [first, count]. Default: all.";
    "format": FORMAT, "Reads the same bytes as another format.";
    "bump_matrix": Tuple(&Number, 4), "The 2x2 matrix of texbem and bem, row by row.";
    "bump_luminance": Tuple(&Number, 2), "The scale and offset of texbeml.";
});

section!(POINTS "points" {
    "size": Number, "In pixels, unless the vertex shader writes one. Default 1.";
    "min_size": Number, "Default 1.";
    "max_size": Number, "Default 8192.";
    "sprite": Flag, "Run every TEXCOORD from (0, 0) to (1, 1) over the point.";
});

section!(DEPTH_BIAS "depth_bias" {
    "constant": Number, "As it is under Direct3D 9 rules; in steps of the depth format under Direct3D 11's.";
    "slope": Number, "Times the steepest change of depth over one pixel.";
    "clamp": Number, "The limit of the bias. Default 0, which is none.";
});

keys!(STENCIL_FACE_KEYS {
    "compare": Choice(&names::COMPARES), "The reference against the stored value. Default always.";
    "fail": Choice(&names::STENCIL_OPS), "When the stencil test fails. Default keep.";
    "depth_fail": Choice(&names::STENCIL_OPS), "When it passes and the depth test fails. Default keep.";
    "pass": Choice(&names::STENCIL_OPS), "When both pass. Default keep.";
});

section!(STENCIL "stencil" + STENCIL_FACE_KEYS {
    "reference": Integer, "0 to 255. Default 0.";
    "read_mask": Integer, "Default 255.";
    "write_mask": Integer, "Default 255.";
    "back": Table(&STENCIL_BACK), "What differs for back faces.";
});

section!(STENCIL_BACK "stencil_back" + STENCIL_FACE_KEYS {});

keys!(EQUATION_KEYS {
    "source": Choice(&names::BLEND_FACTORS), "The factor of the shader's value. Default one.";
    "destination": Choice(&names::BLEND_FACTORS), "The factor of the target's value. Default zero.";
    "op": Choice(&names::BLEND_OPS), "Default add.";
});

section!(BLEND "blend" + EQUATION_KEYS {
    "alpha": Table(&BLEND_ALPHA), "What differs for the alpha channel.";
});

section!(BLEND_ALPHA "blend_alpha" + EQUATION_KEYS {});

section!(ALPHA_TEST "alpha_test" {
    "compare": Choice(&names::COMPARES), "The alpha against the reference. Default greater.";
    "reference": Number, "0 to 1. Default 0.";
});

section!(FOG "fog" {
    "mode": Choice(&names::FOGS), "Default vertex, which takes the factor from oFog.";
    "color": VECTOR, "Default black.";
    "start": Number, "Where linear fog begins. Default 0.";
    "end": Number, "Where linear fog hides everything. Default 1.";
    "density": Number, "Of exp and exp2 fog. Default 1.";
    "eye_relative": Flag, "Take the distance from w, not from depth.";
});
