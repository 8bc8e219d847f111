//! Cameras and transforms.

use glam::DVec3;

use super::names::HANDS;
use super::node::Node;
use crate::camera::{Camera, Transform};
use crate::error::Result;

fn vector(node: Node) -> Result<DVec3> {
    if node.value.is_array() {
        node.array(Node::finite).map(DVec3::from_array)
    } else {
        node.finite().map(DVec3::splat)
    }
}

pub(super) fn camera(node: Node) -> Result<Camera> {
    node.exclude("orthographic", &["fov"])?;
    let mut camera = Camera::default();
    node.set("position", &mut camera.position, vector)?;
    node.set("look_at", &mut camera.look_at, vector)?;
    node.set("up", &mut camera.up, vector)?;
    node.set("fov", &mut camera.fov, Node::finite)?;
    node.set("near", &mut camera.near, Node::finite)?;
    node.set("far", &mut camera.far, Node::finite)?;
    node.set("orbit", &mut camera.orbit, Node::finite)?;
    node.set("handedness", &mut camera.right_handed, |hand| hand.choice(&HANDS))?;
    camera.orthographic = node.read("orthographic", Node::finite)?;
    camera.aspect = node.read("aspect", Node::finite)?;
    node.blame(camera.check()).map(|()| camera)
}

pub(super) fn transform(node: Node) -> Result<Transform> {
    Ok(Transform::Parts {
        scale: node.read("scale", vector)?.unwrap_or(DVec3::ONE),
        rotation: node.read("rotation", vector)?.unwrap_or_default(),
        spin: node.read("spin", vector)?.unwrap_or_default(),
        position: node.read("position", vector)?.unwrap_or_default(),
    })
}
