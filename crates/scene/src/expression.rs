//! What a constant can be bound to: the time, the size, a camera's matrices, and products of those.
//!
//! ```text
//! product = factor { "*" factor }
//! factor  = number | name | camera "." name | ("inverse" | "transpose") "(" product ")"
//! ```

use glam::{DMat4, DVec3};

use crate::camera::{Camera, Transform};
use crate::options::Time;
use crate::suggest::unknown;

/// Bounds the parser's recursion.
const LONGEST: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Time,
    Frame,
    Size,
    TexelSize,
    Aspect,
    CameraPosition,
    World,
    NormalMatrix,
    View,
    Projection,
    WorldView,
    ViewProjection,
    WorldViewProjection,
}

pub(crate) const BUILT_INS: [(&str, BuiltIn); 13] = [
    ("time", BuiltIn::Time),
    ("frame", BuiltIn::Frame),
    ("size", BuiltIn::Size),
    ("texel_size", BuiltIn::TexelSize),
    ("aspect", BuiltIn::Aspect),
    ("camera_position", BuiltIn::CameraPosition),
    ("world", BuiltIn::World),
    ("normal_matrix", BuiltIn::NormalMatrix),
    ("view", BuiltIn::View),
    ("projection", BuiltIn::Projection),
    ("world_view", BuiltIn::WorldView),
    ("view_projection", BuiltIn::ViewProjection),
    ("world_view_projection", BuiltIn::WorldViewProjection),
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expression {
    Number(f64),
    /// With a camera of its own, or the draw's.
    BuiltIn(BuiltIn, Option<Box<Camera>>),
    Inverse(Box<Expression>),
    Transpose(Box<Expression>),
    Product(Box<Expression>, Box<Expression>),
}

/// The value of an expression. A matrix is kept as [`crate::camera`] describes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    /// The first so many components.
    Vector(DVec3, usize),
    Matrix(DMat4),
}

/// What the built-in names mean for one draw of one frame.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub time: Time,
    /// Of the draw's viewport.
    pub size: [f64; 2],
    pub camera: &'a Camera,
    pub transform: &'a [Transform],
}

/// A scene's named cameras.
pub(crate) type Cameras<'a> = &'a [(String, Camera)];

impl Expression {
    pub fn parse(text: &str, cameras: Cameras) -> Result<Self, String> {
        if text.len() > LONGEST {
            return Err(format!("an expression is limited to {LONGEST} characters"));
        }
        let mut parser = Parser { rest: text, cameras };
        let expression = parser.product()?;
        match parser.rest.trim() {
            "" => Ok(expression),
            rest => Err(format!(
                "`{text}` cannot go on with `{rest}`: only `*`, `inverse()` and `transpose()` combine values"
            )),
        }
    }

    pub fn of(built_in: BuiltIn) -> Self {
        Self::BuiltIn(built_in, None)
    }

    /// Whether the value can differ between frames.
    pub fn moves(&self, around: &Surroundings) -> bool {
        match self {
            Self::Number(_) | Self::BuiltIn(BuiltIn::Size | BuiltIn::TexelSize | BuiltIn::Aspect, _) => false,
            Self::BuiltIn(BuiltIn::Time | BuiltIn::Frame, _) => true,
            Self::BuiltIn(_, camera) => {
                camera.as_deref().unwrap_or(around.camera).orbit != 0.0 || around.transform.iter().any(Transform::moves)
            }
            Self::Inverse(inner) | Self::Transpose(inner) => inner.moves(around),
            Self::Product(left, right) => left.moves(around) || right.moves(around),
        }
    }

    pub fn evaluate(&self, around: &Surroundings) -> Result<Quantity, &'static str> {
        use Quantity::{Matrix, Vector};
        let matrix = |inner: &Self| match inner.evaluate(around)? {
            Matrix(matrix) => Ok(matrix),
            Vector(..) => Err("`inverse` and `transpose` take a matrix"),
        };
        Ok(match self {
            Self::Number(number) => scalar(*number),
            Self::BuiltIn(name, camera) => name.evaluate(camera.as_deref().unwrap_or(around.camera), around),
            Self::Inverse(inner) => Matrix(matrix(inner)?.inverse()),
            Self::Transpose(inner) => Matrix(matrix(inner)?.transpose()),
            Self::Product(left, right) => match (left.evaluate(around)?, right.evaluate(around)?) {
                (Matrix(first), Matrix(second)) => Matrix(second * first),
                (Vector(by, 1), Vector(vector, width)) | (Vector(vector, width), Vector(by, 1)) => {
                    Vector(vector * by.x, width)
                }
                (Vector(point, 3), Matrix(matrix)) => Vector(matrix.project_point3(point), 3),
                _ => return Err("`*` takes two matrices, a point and a matrix, or a number and a vector"),
            },
        })
    }
}

fn scalar(value: f64) -> Quantity {
    Quantity::Vector(DVec3::new(value, 0.0, 0.0), 1)
}

impl BuiltIn {
    /// Whether it depends on the camera or the object's transform.
    pub fn needs_camera(self) -> bool {
        !matches!(self, Self::Time | Self::Frame | Self::Size | Self::TexelSize | Self::Aspect)
    }

    fn evaluate(self, camera: &Camera, around: &Surroundings) -> Quantity {
        use Quantity::{Matrix, Vector};
        let (seconds, [width, height]) = (around.time.seconds, around.size);
        let world = || Transform::world(around.transform, seconds);
        let view = || camera.view(seconds);
        let projection = || camera.projection(camera.aspect.unwrap_or(width / height));
        match self {
            Self::Time => scalar(seconds),
            Self::Frame => scalar(around.time.frame as f64),
            Self::Size => Vector(DVec3::new(width, height, 0.0), 2),
            Self::TexelSize => Vector(DVec3::new(1.0 / width, 1.0 / height, 0.0), 2),
            Self::Aspect => scalar(width / height),
            Self::CameraPosition => Vector(camera.eye(seconds), 3),
            Self::World => Matrix(world()),
            Self::NormalMatrix => Matrix(normal_matrix(world())),
            Self::View => Matrix(view()),
            Self::Projection => Matrix(projection()),
            Self::WorldView => Matrix(view() * world()),
            Self::ViewProjection => Matrix(projection() * view()),
            Self::WorldViewProjection => Matrix(projection() * view() * world()),
        }
    }
}

/// The inverse transpose of the upper left 3x3; its cofactors alone where the matrix flattens space.
pub(crate) fn normal_matrix(world: DMat4) -> DMat4 {
    let [x, y, z] = [world.x_axis, world.y_axis, world.z_axis].map(|axis| axis.truncate());
    let determinant = x.dot(y.cross(z));
    let scale = if determinant == 0.0 { 1.0 } else { determinant.recip() };
    DMat4::from_mat3(glam::DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * scale)
}

struct Parser<'a> {
    rest: &'a str,
    cameras: Cameras<'a>,
}

impl Parser<'_> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    fn product(&mut self) -> Result<Expression, String> {
        let mut product = self.factor()?;
        while self.eat('*') {
            product = Expression::Product(Box::new(product), Box::new(self.factor()?));
        }
        Ok(product)
    }

    fn factor(&mut self) -> Result<Expression, String> {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(text.find(['*', '(', ')', ' ', '\t']).unwrap_or(text.len()));
        self.rest = rest;
        if self.eat('(') {
            let function = match word {
                "inverse" => Expression::Inverse,
                "transpose" => Expression::Transpose,
                _ => return Err(unknown("function", word, ["inverse", "transpose"])),
            };
            let argument = Box::new(self.product()?);
            return if self.eat(')') { Ok(function(argument)) } else { Err(format!("`{word}(` lacks its `)`")) };
        }
        if let Ok(number) = word.parse() {
            return Ok(Expression::Number(number));
        }
        if word.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            let hint = if word.contains(',') { "; write a decimal point, not a decimal comma" } else { "" };
            return Err(format!("`{word}` is not a number{hint}"));
        }
        let (camera, name) = match word.rsplit_once('.') {
            Some((camera, name)) => (Some(Box::new(find_camera(self.cameras, camera)?.clone())), name),
            None => (None, word),
        };
        match BUILT_INS.iter().find(|(known, _)| *known == name) {
            Some(&(_, built_in)) => Ok(Expression::BuiltIn(built_in, camera)),
            None => Err(unknown("built-in value", name, BUILT_INS.map(|(known, _)| known))),
        }
    }
}

pub(crate) fn find_camera<'a>(cameras: Cameras<'a>, name: &str) -> Result<&'a Camera, String> {
    let found = cameras.iter().find(|(known, _)| known == name);
    found.map(|(_, camera)| camera).ok_or_else(|| unknown("camera", name, cameras.iter().map(|(known, _)| &**known)))
}
