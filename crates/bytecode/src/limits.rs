//! What a shader may not exceed. Each limit is at or above Direct3D 11's, where that has one.

/// Bytes in a shader file, whatever its form.
pub const FILE_BYTES: usize = 64 << 20;
/// Instructions in a program, and also its declarations.
pub const INSTRUCTIONS: usize = 1 << 18;
/// Depth of `if`, `loop`, `rep` and `switch` in one routine.
pub const FLOW_NESTING: usize = 64;
/// Depth of subroutine calls.
pub const CALL_NESTING: usize = 32;
/// Instructions in a program when every call is replaced by its subroutine.
pub const EXPANDED_INSTRUCTIONS: usize = 1 << 18;
/// Depth of flow control when every call is replaced by its subroutine; a call counts as one level.
pub const EXPANDED_NESTING: usize = 256;
/// Depth of registers inside the indices of registers.
pub const INDEX_NESTING: usize = 4;
/// Depth of `#if`, of macros inside macros, and of parentheses in a condition.
pub const DIRECTIVE_NESTING: usize = 64;
/// Bytes that all uses of macros in a text expand to.
pub const MACRO_BYTES: usize = 8 << 20;

/// `r#` in models 1 to 3.
pub const D3D9_TEMPS: u32 = 32;
/// `c#` in models 1 to 3, which the software profiles reach.
pub const D3D9_FLOAT_CONSTANTS: u32 = 8192;
/// `i#`, and also `b#`, in the software profiles. The others have 16.
pub const D3D9_FLOW_CONSTANTS: u32 = 2048;
/// `v#`, and also `o#`, in models 1 to 3.
pub const D3D9_VARYINGS: u32 = 16;

/// `r#` and the elements of every `x#` together, in models 4 and 5.
pub const TEMPS: u32 = 4096;
/// `v#`, and also `o#`, in models 4 and 5.
pub const VARYINGS: u32 = 32;
/// Colour outputs of a pixel shader.
pub const TARGETS: u32 = 8;
/// `cb#`.
pub const CONSTANT_BUFFERS: u32 = 15;
/// Four-component elements in a constant buffer, and also in the immediate one.
pub const CONSTANT_BUFFER_ELEMENTS: u32 = 4096;
/// `t#` in models 4 and 5.
pub const RESOURCES: u32 = 128;
/// `s#`.
pub const SAMPLERS: u32 = 16;
/// Samples that a multisampled texture is declared with.
pub const SAMPLES: u32 = 32;
/// Values in a `printf` or an `errorf`.
pub const MESSAGE_OPERANDS: usize = 64;
/// Bytes in an element of a structured buffer.
pub const STRUCTURE_STRIDE: u32 = 2048;
/// Clip and cull distances together.
pub const DISTANCES: usize = 8;
/// Vertices that one geometry shader invocation emits.
pub const GS_OUTPUT_VERTICES: u32 = 1024;
/// Scalars that one geometry shader invocation emits.
pub const GS_OUTPUT_SCALARS: u32 = 1024;
/// Instances of a geometry shader.
pub const GS_INSTANCES: u32 = 32;
/// Output streams of a geometry shader.
pub const GS_STREAMS: u32 = 4;

/// Elements in a signature.
pub const SIGNATURE_ELEMENTS: usize = 1024;
/// Bytes that reflection data takes once it is read, with one more for each number of each constant.
pub const REFLECTION_BYTES: usize = 16 << 20;
/// Numbers in one named constant.
pub const CONSTANT_NUMBERS: u32 = 1 << 20;
/// Depth of structs inside structs in reflection data.
pub const STRUCT_NESTING: usize = 32;
/// Bytes in a name in a signature or in reflection data.
pub const NAME_BYTES: usize = 1024;
