//! Cameras and object transforms, as matrices at a given time.
//!
//! Matrices here act on column vectors, as glam's do. Read as HLSL rows, their columns are the matrix for
//! `mul(position, matrix)`.

use glam::{DMat4, DQuat, DVec3, EulerRot};

/// A viewpoint and its lens. Angles are in degrees.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Camera {
    pub position: DVec3,
    pub look_at: DVec3,
    pub up: DVec3,
    /// The vertical field of view.
    pub fov: f64,
    /// The height of the view, if it has no perspective.
    pub orthographic: Option<f64>,
    /// Width over height, if it is not the viewport's.
    pub aspect: Option<f64>,
    pub near: f64,
    pub far: f64,
    /// Degrees a second around `up` through `look_at`.
    pub orbit: f64,
    pub right_handed: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            position: DVec3::new(0.0, 0.0, -4.0),
            look_at: DVec3::ZERO,
            up: DVec3::Y,
            fov: 45.0,
            orthographic: None,
            aspect: None,
            near: 0.1,
            far: 100.0,
            orbit: 0.0,
            right_handed: false,
        }
    }
}

impl Camera {
    /// Refuses what would give matrices full of NaN.
    pub fn check(&self) -> Result<(), &'static str> {
        let Some(forward) = (self.look_at - self.position).try_normalize() else {
            return Err("the camera's `position` and `look_at` are the same point");
        };
        if forward.cross(self.up.normalize_or_zero()).length() < 1e-9 {
            Err("the camera looks along its `up`; give another, such as `up = [0, 0, 1]`")
        } else if self.fov <= 0.0 || self.fov >= 180.0 {
            Err("the camera's `fov` must be between 0 and 180 degrees")
        } else if self.orthographic.is_some_and(|height| height <= 0.0) {
            Err("the camera's `orthographic` height must be above 0")
        } else if self.aspect.is_some_and(|aspect| aspect <= 0.0) {
            Err("the camera's `aspect` must be above 0")
        } else if self.near == self.far {
            Err("the camera's `near` and `far` must differ")
        } else if self.orthographic.is_none() && self.near.min(self.far) <= 0.0 {
            Err("the camera's `near` and `far` must be above 0")
        } else {
            Ok(())
        }
    }

    pub fn eye(&self, seconds: f64) -> DVec3 {
        let turn = DQuat::from_axis_angle(self.up.normalize(), (self.orbit * seconds).to_radians());
        self.look_at + turn * (self.position - self.look_at)
    }

    pub fn view(&self, seconds: f64) -> DMat4 {
        let look_at = if self.right_handed { DMat4::look_at_rh } else { DMat4::look_at_lh };
        look_at(self.eye(seconds), self.look_at, self.up.normalize())
    }

    /// Depth runs from 0 at `near` to 1 at `far`.
    pub fn projection(&self, aspect: f64) -> DMat4 {
        let left_handed = match self.orthographic {
            Some(height) => {
                let (x, y) = (height * aspect / 2.0, height / 2.0);
                DMat4::orthographic_lh(-x, x, -y, y, self.near, self.far)
            }
            None => DMat4::perspective_lh(self.fov.to_radians(), aspect, self.near, self.far),
        };
        left_handed * DMat4::from_scale(DVec3::new(1.0, 1.0, if self.right_handed { -1.0 } else { 1.0 }))
    }
}

/// One step of an object's way into the world.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Transform {
    /// Scale, then rotate, then spin, then move. `spin` is in degrees a second.
    Parts {
        scale: DVec3,
        rotation: DVec3,
        spin: DVec3,
        position: DVec3,
    },
    Matrix(DMat4),
}

impl Transform {
    pub fn moves(&self) -> bool {
        matches!(self, Self::Parts { spin, .. } if *spin != DVec3::ZERO)
    }

    /// The steps applied first to last.
    pub fn world(steps: &[Self], seconds: f64) -> DMat4 {
        steps.iter().fold(DMat4::IDENTITY, |world, step| step.matrix(seconds) * world)
    }

    fn matrix(&self, seconds: f64) -> DMat4 {
        // Roll about z, pitch about x, then yaw about y, as in D3DXMatrixRotationYawPitchRoll.
        let turn =
            |by: DVec3| DQuat::from_euler(EulerRot::YXZ, by.y.to_radians(), by.x.to_radians(), by.z.to_radians());
        match *self {
            Self::Parts { scale, rotation, spin, position } => {
                DMat4::from_scale_rotation_translation(scale, turn(spin * seconds) * turn(rotation), position)
            }
            Self::Matrix(matrix) => matrix,
        }
    }
}
