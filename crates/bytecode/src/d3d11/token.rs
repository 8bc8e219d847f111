//! The numbers that the decoder and the encoder share, from `d3d11TokenizedProgramFormat.hpp`.

pub(super) const CUSTOM_DATA: u32 = 53;
pub(super) const RESOURCE: u32 = 88;
pub(super) const CONSTANT_BUFFER: u32 = 89;
pub(super) const SAMPLER: u32 = 90;
pub(super) const INDEX_RANGE: u32 = 91;
pub(super) const OUTPUT_TOPOLOGY: u32 = 92;
pub(super) const INPUT_PRIMITIVE: u32 = 93;
pub(super) const MAX_OUTPUT_VERTICES: u32 = 94;
/// This and the next two are each followed by their `_sgv` and `_siv` forms, in the order of `SystemUse`.
pub(super) const INPUT: u32 = 95;
pub(super) const INPUT_PS: u32 = 98;
pub(super) const OUTPUT: u32 = 101;
pub(super) const TEMPS: u32 = 104;
pub(super) const INDEXABLE_TEMP: u32 = 105;
pub(super) const GLOBAL_FLAGS: u32 = 106;
pub(super) const STREAM: u32 = 143;
pub(super) const RESOURCE_RAW: u32 = 161;
pub(super) const RESOURCE_STRUCTURED: u32 = 162;
pub(super) const GS_INSTANCES: u32 = 206;

/// The class of custom data that holds an immediate constant buffer.
pub(super) const IMMEDIATE_CONSTANTS: u32 = 3;
/// The class that holds a message, and the numbers that tell `printf` from `errorf` there.
pub(super) const MESSAGE: u32 = 4;
pub(super) const PRINTF: u32 = 0x20_0102;
pub(super) const ERRORF: u32 = 0x20_0103;

/// Another token follows that says more of this opcode or operand.
pub(super) const EXTENDED: u32 = 1 << 31;
pub(super) const SATURATE: u32 = 1 << 13;
pub(super) const NONZERO: u32 = 1 << 18;

/// The kinds of extended opcode token.
pub(super) const SAMPLE_CONTROLS: u32 = 1;
pub(super) const RESOURCE_DIMENSION: u32 = 2;
pub(super) const RESOURCE_RETURN_TYPES: u32 = 3;
/// The only kind of extended operand token.
pub(super) const MODIFIERS: u32 = 1;

/// The ways to store an index.
pub(super) const FIXED_INDEX: u32 = 0;
pub(super) const RELATIVE_INDEX: u32 = 2;
pub(super) const FIXED_PLUS_RELATIVE_INDEX: u32 = 3;
