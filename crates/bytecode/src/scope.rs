//! The names of the Direct3D features that Weft recognises and leaves out.

pub(crate) const COMPUTE: &str = "compute shaders";
pub(crate) const HULL: &str = "hull shaders";
pub(crate) const DOMAIN: &str = "domain shaders";
pub(crate) const TESSELLATION: &str = "the hull and domain stages";
pub(crate) const PATCHES: &str = "patches, which feed the hull and domain stages,";
pub(crate) const UAVS: &str = "UAVs (unordered access views)";
pub(crate) const CLASS_LINKAGE: &str = "class linkage and interfaces";
pub(crate) const MODEL_5_1: &str = "shaders of model 5.1";
pub(crate) const DXIL: &str = "DXIL shaders (model 6)";
pub(crate) const EFFECTS: &str = "effects (fx_* profiles)";
pub(crate) const LIBRARIES: &str = "shader libraries (lib_* profiles)";
pub(crate) const TEXTURE_SHADERS: &str = "texture shaders (tx_1_0)";
pub(crate) const ROOT_SIGNATURES: &str = "root signatures";
pub(crate) const STENCIL_REFERENCE: &str = "stencil reference outputs (SV_StencilRef)";
pub(crate) const INNER_COVERAGE: &str = "inner coverage inputs (SV_InnerCoverage)";
