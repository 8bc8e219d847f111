/* Generated from the Rust source by the tests of weft3d-capi. Do not edit. */

/* Weft: a software rasterizer that runs Direct3D shader bytecode on the CPU.
 *
 * Errors. A call that can fail returns a WeftStatus, and weft_last_error() then says why. A failed call leaves every
 * object usable. Nothing unwinds into the caller.
 *
 * Pointers. NULL is refused unless a comment allows it, or the count beside it is 0. Every destroy function accepts
 * it. Any other pointer must be valid and aligned for its type and count, and memory that a call writes must not
 * overlap its other arguments. Strings are UTF-8 and end in NUL. Calls copy what they need, except for the pixels of a
 * WeftTarget. A create function that fails sets its result to NULL.
 *
 * Structs. Start from zeros, which are the defaults, and set struct_size to the sizeof of the struct. Later versions
 * only add fields at the end, so old programs keep working with new libraries, and the other way round as long as the
 * new fields are zero. Enumerations that Direct3D 11 has use its numbers.
 *
 * Objects. They may be destroyed in any order; what still needs one keeps it alive. Any number of threads may use an
 * object at once through a const pointer, and one thread at a time through a plain pointer. */

#ifndef WEFT_H
#define WEFT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

/* The outcome of a call. Later versions may add failures. */
typedef uint32_t WeftStatus;
enum {
    /* Success. */
    WEFT_STATUS_OK = 0,
    /* A pointer that is needed was NULL. */
    WEFT_STATUS_NULL_POINTER = 1,
    /* An argument makes no sense, alone or beside the others. */
    WEFT_STATUS_INVALID_ARGUMENT = 2,
    /* A shader is damaged, breaks a rule, or uses something that Weft does not run. */
    WEFT_STATUS_INVALID_SHADER = 3,
    /* The shaders, the vertex layout, the states and the targets do not fit together. */
    WEFT_STATUS_INVALID_PIPELINE = 4,
    /* A shader has nothing of that name. */
    WEFT_STATUS_UNKNOWN_NAME = 5,
    /* A size or a count is past a limit. */
    WEFT_STATUS_LIMIT_EXCEEDED = 6,
    /* The system refused memory or threads. */
    WEFT_STATUS_OUT_OF_RESOURCES = 7,
    /* One invocation of a shader passed its work limit, as an endless loop does. */
    WEFT_STATUS_INVOCATION_WORK_EXCEEDED = 8,
    /* A frame passed its work limit. */
    WEFT_STATUS_FRAME_WORK_EXCEEDED = 9,
    /* weft_renderer_cancel() stopped the work. */
    WEFT_STATUS_CANCELLED = 10,
    /* This CPU lacks the SIMD level. */
    WEFT_STATUS_SIMD_UNAVAILABLE = 11,
    /* A bug in Weft. Please report the message. */
    WEFT_STATUS_INTERNAL_ERROR = 12
};

/* Why this thread's last failed call failed; empty if none has. The text stands until its next failure. */
const char *weft_last_error(void);

/* ---- Formats ---- */

/* The layout of a texel or of a vertex attribute: a DXGI_FORMAT number, or from 1000 one that only Direct3D 9 has.
 * Channels are named from the lowest byte or bit up, and are UNORM unless the name says otherwise. */
typedef uint32_t WeftFormat;
enum {
    WEFT_FORMAT_R8 = 61,
    WEFT_FORMAT_R8_SNORM = 63,
    WEFT_FORMAT_R8UI = 62,
    WEFT_FORMAT_R8I = 64,
    WEFT_FORMAT_RG8 = 49,
    WEFT_FORMAT_RG8_SNORM = 51,
    WEFT_FORMAT_RG8UI = 50,
    WEFT_FORMAT_RG8I = 52,
    WEFT_FORMAT_RGBA8 = 28,
    WEFT_FORMAT_RGBA8_SNORM = 31,
    WEFT_FORMAT_RGBA8UI = 30,
    WEFT_FORMAT_RGBA8I = 32,
    WEFT_FORMAT_R16 = 56,
    WEFT_FORMAT_R16_SNORM = 58,
    WEFT_FORMAT_R16UI = 57,
    WEFT_FORMAT_R16I = 59,
    WEFT_FORMAT_R16F = 54,
    WEFT_FORMAT_RG16 = 35,
    WEFT_FORMAT_RG16_SNORM = 37,
    WEFT_FORMAT_RG16UI = 36,
    WEFT_FORMAT_RG16I = 38,
    WEFT_FORMAT_RG16F = 34,
    WEFT_FORMAT_RGBA16 = 11,
    WEFT_FORMAT_RGBA16_SNORM = 13,
    WEFT_FORMAT_RGBA16UI = 12,
    WEFT_FORMAT_RGBA16I = 14,
    WEFT_FORMAT_RGBA16F = 10,
    WEFT_FORMAT_R32UI = 42,
    WEFT_FORMAT_R32I = 43,
    WEFT_FORMAT_R32F = 41,
    WEFT_FORMAT_RG32UI = 17,
    WEFT_FORMAT_RG32I = 18,
    WEFT_FORMAT_RG32F = 16,
    WEFT_FORMAT_RGB32UI = 7,
    WEFT_FORMAT_RGB32I = 8,
    WEFT_FORMAT_RGB32F = 6,
    WEFT_FORMAT_RGBA32UI = 3,
    WEFT_FORMAT_RGBA32I = 4,
    WEFT_FORMAT_RGBA32F = 2,
    WEFT_FORMAT_RGBA8_SRGB = 29,
    WEFT_FORMAT_BGRA8 = 87,
    WEFT_FORMAT_BGRA8_SRGB = 91,
    WEFT_FORMAT_BGRX8 = 88,
    WEFT_FORMAT_BGRX8_SRGB = 93,
    WEFT_FORMAT_B5G6R5 = 85,
    WEFT_FORMAT_B5G5R5A1 = 86,
    WEFT_FORMAT_BGRA4 = 115,
    WEFT_FORMAT_RGB10A2 = 24,
    WEFT_FORMAT_RGB10A2UI = 25,
    WEFT_FORMAT_BGR10A2 = 1000,
    WEFT_FORMAT_RG11B10F = 26,
    WEFT_FORMAT_RGB9E5 = 67,
    WEFT_FORMAT_A8 = 65,
    WEFT_FORMAT_L8 = 1001,
    WEFT_FORMAT_A8L8 = 1002,
    WEFT_FORMAT_L16 = 1003,
    WEFT_FORMAT_V8U8 = 1004,
    WEFT_FORMAT_RGBA8_USCALED = 1005,
    WEFT_FORMAT_RG16_SSCALED = 1006,
    WEFT_FORMAT_RGBA16_SSCALED = 1007,
    WEFT_FORMAT_RGB10_USCALED = 1008,
    WEFT_FORMAT_RGB10_SNORM = 1009,
    WEFT_FORMAT_D16 = 55,
    WEFT_FORMAT_D24S8 = 45,
    WEFT_FORMAT_D32F = 40,
    WEFT_FORMAT_D32F_S8 = 20,
    WEFT_FORMAT_X24G8UI = 47,
    WEFT_FORMAT_X32G8X24UI = 22,
    WEFT_FORMAT_BC1 = 71,
    WEFT_FORMAT_BC1_SRGB = 72,
    WEFT_FORMAT_BC2 = 74,
    WEFT_FORMAT_BC2_SRGB = 75,
    WEFT_FORMAT_BC3 = 77,
    WEFT_FORMAT_BC3_SRGB = 78,
    WEFT_FORMAT_BC4 = 80,
    WEFT_FORMAT_BC4_SNORM = 81,
    WEFT_FORMAT_BC5 = 83,
    WEFT_FORMAT_BC5_SNORM = 84,
    WEFT_FORMAT_BC6H = 95,
    WEFT_FORMAT_BC6H_SIGNED = 96,
    WEFT_FORMAT_BC7 = 98,
    WEFT_FORMAT_BC7_SRGB = 99
};

/* ---- Renderers and shaders ---- */

/* Creates resources and runs passes. Renderers share nothing with each other. */
typedef struct WeftRenderer WeftRenderer;

/* Passes that share one allowance of work. */
typedef struct WeftFrame WeftFrame;

/* A validated vertex, geometry or pixel shader of any model from 1.1 to 5.0. It belongs to no renderer. */
typedef struct WeftShader WeftShader;

/* An instruction set. All give the same bits. */
typedef uint32_t WeftSimd;
enum {
    WEFT_SIMD_PORTABLE = 1,
    WEFT_SIMD_AVX2 = 2,
    WEFT_SIMD_AVX512 = 3
};

/* The choices for a renderer. None of them changes a picture. */
typedef struct WeftRendererDesc {
    size_t struct_size;
    /* 0 starts one thread for each core. 1 starts none: the calling thread does the work. */
    uint32_t threads;
    /* 0 takes the best that the CPU has. */
    WeftSimd simd;
    /* The most scalar operations of one shader invocation; 0 for the default. */
    uint64_t invocation_work_limit;
    /* The most scalar operations of one frame; 0 for the default. */
    uint64_t frame_work_limit;
    /* The most bytes in buffers, textures and recorded draws; 0 for the default. */
    uint64_t memory_limit;
} WeftRendererDesc;

/* Creates a renderer. `desc` may be NULL. */
WeftStatus weft_renderer_create(const WeftRendererDesc *desc, WeftRenderer **result);

/* Its threads have ended once the renderer and all its textures, frames and passes are destroyed. */
void weft_renderer_destroy(WeftRenderer *renderer);

/* Makes running and later work end with WEFT_STATUS_CANCELLED, until weft_renderer_resume(). Any thread may call it. */
WeftStatus weft_renderer_cancel(const WeftRenderer *renderer);

/* Lets a cancelled renderer work again. */
WeftStatus weft_renderer_resume(const WeftRenderer *renderer);

/* Starts a frame, to be named in the WeftPassDesc of each of its passes. */
WeftStatus weft_frame_create(const WeftRenderer *renderer, WeftFrame **result);

/* Passes that were begun in it go on. */
void weft_frame_destroy(WeftFrame *frame);

/* Reads bytecode, assembly text or an fxc /Fh header, told apart by content. `name` stands in error messages. */
WeftStatus weft_shader_create(const char *name, const void *source, size_t size, WeftShader **result);

/* Pipelines that use it keep working. */
void weft_shader_destroy(WeftShader *shader);

/* ---- Buffers and textures ---- */

/* Vertices, indices, constants or shader data. A draw sees the contents as they were when it was recorded. */
typedef struct WeftBuffer WeftBuffer;

/* An image to sample or to draw to. A draw sees it as it was when the draw was recorded, and a pass writes it when it
 * finishes. */
typedef struct WeftTexture WeftTexture;

/* The kind of a texture. The faces of a cube are layers, in the order +X, -X, +Y, -Y, +Z, -Z. */
typedef uint32_t WeftDimension;
enum {
    WEFT_DIMENSION_1D = 1,
    WEFT_DIMENSION_2D = 2,
    WEFT_DIMENSION_3D = 3,
    WEFT_DIMENSION_CUBE = 4
};

/* The shape of a texture. */
typedef struct WeftTextureDesc {
    size_t struct_size;
    /* 0 for 2D. */
    WeftDimension dimension;
    WeftFormat format;
    uint32_t width;
    /* 0 for 1. */
    uint32_t height;
    /* 0 for 1. */
    uint32_t depth;
    /* 0 for 1, or for the 6 of a cube. */
    uint32_t layers;
    /* 0 for 1. More than the size allows, such as UINT32_MAX, gives all levels down to one texel. */
    uint32_t mips;
    /* 0 for 1; else 2, 4 or 8. */
    uint32_t samples;
} WeftTextureDesc;

/* A box in one mip level. Where one is expected, NULL stands for the whole first level. */
typedef struct WeftRegion {
    size_t struct_size;
    uint32_t mip;
    uint32_t x;
    uint32_t y;
    /* The first layer, cube face or depth slice. */
    uint32_t z;
    /* 0 reaches to the edge, as for `height` and `depth`. */
    uint32_t width;
    uint32_t height;
    uint32_t depth;
    /* Must be 0. */
    uint32_t reserved;
} WeftRegion;

/* Part of a texture, to be sampled. Where one is expected, NULL stands for the whole texture. */
typedef struct WeftViewDesc {
    size_t struct_size;
    uint32_t first_mip;
    /* 0 reaches to the last. */
    uint32_t mip_count;
    uint32_t first_layer;
    /* 0 reaches to the last. */
    uint32_t layer_count;
    /* 0 for the texture's own; else a 2D array may be seen as cubes, or the other way round. */
    WeftDimension dimension;
    /* 0 for the texture's own; else one with texels of the same size. */
    WeftFormat format;
} WeftViewDesc;

/* Creates a buffer with a copy of `data`, or with zeros if that is NULL. */
WeftStatus weft_buffer_create(const WeftRenderer *renderer, const void *data, size_t size, WeftBuffer **result);

/* Draws that use it still happen. */
void weft_buffer_destroy(WeftBuffer *buffer);

/* Replaces bytes. If an unfinished pass has taken vertices or indices from the buffer, all of it is copied first. */
WeftStatus weft_buffer_write(const WeftBuffer *buffer, size_t offset, const void *data, size_t size);

/* Reads bytes back. */
WeftStatus weft_buffer_read(const WeftBuffer *buffer, size_t offset, void *data, size_t size);

/* Copies bytes from `source`, which may be the same buffer. */
WeftStatus weft_buffer_copy(
    const WeftBuffer *buffer,
    size_t offset,
    const WeftBuffer *source,
    size_t source_offset,
    size_t size);

/* Creates a texture of zero bytes. */
WeftStatus weft_texture_create(const WeftRenderer *renderer, const WeftTextureDesc *desc, WeftTexture **result);

/* Draws that use it still happen. */
void weft_texture_destroy(WeftTexture *texture);

/* Replaces a region with rows of texels, or of compressed blocks, that are `row_pitch` bytes apart (0: tight).
 * Each slice follows the last row of the one before. */
WeftStatus weft_texture_write(
    const WeftTexture *texture,
    const WeftRegion *region,
    const void *data,
    size_t size,
    size_t row_pitch);

/* Reads a region back, laid out as for weft_texture_write(). */
WeftStatus weft_texture_read(
    const WeftTexture *texture,
    const WeftRegion *region,
    void *data,
    size_t size,
    size_t row_pitch);

/* Copies the bytes of `from` in `source` to the corner of `to`. The texels of both must be equally large. */
WeftStatus weft_texture_copy(
    const WeftTexture *texture,
    const WeftRegion *to,
    const WeftTexture *source,
    const WeftRegion *from);

/* Fills every mip level but the first with a box filter of the one before, in linear light for sRGB. */
WeftStatus weft_texture_generate_mips(const WeftTexture *texture);

/* Fills a texture with the mean of the samples of `source`. Resolving within the pass is faster. */
WeftStatus weft_texture_resolve(const WeftTexture *texture, const WeftTexture *source);

/* ---- Constants, textures and samplers ---- */

/* The constants, textures, buffers and samplers of one stage. What is not set reads as zero. */
typedef struct WeftBindings WeftBindings;

/* A test of a new value against a stored one. */
typedef uint32_t WeftCompare;
enum {
    WEFT_COMPARE_NEVER = 1,
    WEFT_COMPARE_LESS = 2,
    WEFT_COMPARE_EQUAL = 3,
    WEFT_COMPARE_LESS_EQUAL = 4,
    WEFT_COMPARE_GREATER = 5,
    WEFT_COMPARE_NOT_EQUAL = 6,
    WEFT_COMPARE_GREATER_EQUAL = 7,
    WEFT_COMPARE_ALWAYS = 8
};

/* How neighbouring texels, or mip levels, are combined. 0 is linear. */
typedef uint32_t WeftFilter;
enum {
    WEFT_FILTER_POINT = 1,
    WEFT_FILTER_LINEAR = 2
};

/* What a coordinate outside 0 to 1 reads. 0 clamps. */
typedef uint32_t WeftAddress;
enum {
    WEFT_ADDRESS_WRAP = 1,
    WEFT_ADDRESS_MIRROR = 2,
    WEFT_ADDRESS_CLAMP = 3,
    WEFT_ADDRESS_BORDER = 4,
    WEFT_ADDRESS_MIRROR_ONCE = 5
};

/* How a texture is filtered and addressed. Zeros are trilinear and clamped. */
typedef struct WeftSamplerDesc {
    size_t struct_size;
    WeftFilter min_filter;
    WeftFilter mag_filter;
    WeftFilter mip_filter;
    /* From 2 to 16 turns anisotropic filtering on. */
    uint32_t max_anisotropy;
    /* For u, v and w. */
    WeftAddress address[3];
    /* For comparison instructions and Direct3D 9's shadow lookup; 0 is less-or-equal. */
    WeftCompare compare;
    float border_color[4];
    float lod_bias;
    /* Nonzero applies `min_lod` and `max_lod`. */
    uint32_t clamp_lod;
    float min_lod;
    float max_lod;
} WeftSamplerDesc;

/* Creates bindings with nothing set. */
WeftStatus weft_bindings_create(WeftBindings **result);

/* Passes keep their copies. */
void weft_bindings_destroy(WeftBindings *bindings);

/* Unsets everything. */
WeftStatus weft_bindings_clear(WeftBindings *bindings);

/* Sets `count` floats from the start of the register c`first` on, for models 1 to 3. */
WeftStatus weft_bindings_set_floats(WeftBindings *bindings, uint32_t first, const float *floats, size_t count);

/* Sets `count` integers from the start of the register i`first` on. */
WeftStatus weft_bindings_set_ints(WeftBindings *bindings, uint32_t first, const int32_t *ints, size_t count);

/* Sets `count` registers from b`first` on. Nonzero is true. */
WeftStatus weft_bindings_set_bools(WeftBindings *bindings, uint32_t first, const int32_t *bools, size_t count);

/* Fills cb`slot` with a copy of `data`, for models 4 and 5. */
WeftStatus weft_bindings_set_constants(WeftBindings *bindings, uint32_t slot, const void *data, size_t size);

/* Binds a buffer to cb`slot`, so that later draws see its updates. */
WeftStatus weft_bindings_set_constant_buffer(WeftBindings *bindings, uint32_t slot, const WeftBuffer *buffer);

/* Binds a texture to t`slot`, or for models 1 to 3 to s`slot`. */
WeftStatus weft_bindings_set_texture(
    WeftBindings *bindings,
    uint32_t slot,
    const WeftTexture *texture,
    const WeftViewDesc *view);

/* Binds `size` bytes of a buffer to t`slot`: with a format as a typed buffer, with 0 as a raw or structured one. */
WeftStatus weft_bindings_set_buffer(
    WeftBindings *bindings,
    uint32_t slot,
    const WeftBuffer *buffer,
    WeftFormat format,
    size_t offset,
    size_t size);

/* Empties t`slot`. */
WeftStatus weft_bindings_unset_resource(WeftBindings *bindings, uint32_t slot);

/* Sets s`slot`. */
WeftStatus weft_bindings_set_sampler(WeftBindings *bindings, uint32_t slot, const WeftSamplerDesc *sampler);

/* Sets a texture stage's D3DTSS_BUMPENVMAT00, 01, 10 and 11, and its luminance scale and offset, for ps_1_x. */
WeftStatus weft_bindings_set_bump(
    WeftBindings *bindings,
    uint32_t stage,
    const float matrix[4],
    float luminance_scale,
    float luminance_offset);

/* Sets every constant that has an initial value in the shader's source. */
WeftStatus weft_bindings_set_defaults(WeftBindings *bindings, const WeftShader *shader);

/* Sets a constant by a path such as "world" or "lights[1].color". The numbers come as in an HLSL initialiser, matrices
 * row by row whatever their packing, and are converted to the constant's type. */
WeftStatus weft_bindings_set_named_floats(
    WeftBindings *bindings,
    const WeftShader *shader,
    const char *path,
    const float *floats,
    size_t count);

/* The same from integers, which a float may not hold exactly. A `uint` takes their bits. */
WeftStatus weft_bindings_set_named_ints(
    WeftBindings *bindings,
    const WeftShader *shader,
    const char *path,
    const int32_t *ints,
    size_t count);

/* Binds a texture to the slot that `name` has in the shader. */
WeftStatus weft_bindings_set_named_texture(
    WeftBindings *bindings,
    const WeftShader *shader,
    const char *name,
    const WeftTexture *texture,
    const WeftViewDesc *view);

/* Sets the sampler that has `name` in the shader. */
WeftStatus weft_bindings_set_named_sampler(
    WeftBindings *bindings,
    const WeftShader *shader,
    const char *name,
    const WeftSamplerDesc *sampler);

/* ---- Fixed-function states ---- */

/* The faces that are dropped. 0 drops none. */
typedef uint32_t WeftCull;
enum {
    WEFT_CULL_NONE = 1,
    WEFT_CULL_FRONT = 2,
    WEFT_CULL_BACK = 3
};

/* How much of a triangle is drawn. 0 is solid. */
typedef uint32_t WeftFill;
enum {
    WEFT_FILL_WIREFRAME = 2,
    WEFT_FILL_SOLID = 3
};

/* What becomes of a stencil value. 0 keeps it. */
typedef uint32_t WeftStencilOp;
enum {
    WEFT_STENCIL_OP_KEEP = 1,
    WEFT_STENCIL_OP_ZERO = 2,
    WEFT_STENCIL_OP_REPLACE = 3,
    WEFT_STENCIL_OP_INCREMENT_CLAMP = 4,
    WEFT_STENCIL_OP_DECREMENT_CLAMP = 5,
    WEFT_STENCIL_OP_INVERT = 6,
    WEFT_STENCIL_OP_INCREMENT_WRAP = 7,
    WEFT_STENCIL_OP_DECREMENT_WRAP = 8
};

/* A blend factor. 0 is one for the source, and zero for the destination. */
typedef uint32_t WeftBlend;
enum {
    WEFT_BLEND_ZERO = 1,
    WEFT_BLEND_ONE = 2,
    WEFT_BLEND_SRC_COLOR = 3,
    WEFT_BLEND_INV_SRC_COLOR = 4,
    WEFT_BLEND_SRC_ALPHA = 5,
    WEFT_BLEND_INV_SRC_ALPHA = 6,
    WEFT_BLEND_DEST_ALPHA = 7,
    WEFT_BLEND_INV_DEST_ALPHA = 8,
    WEFT_BLEND_DEST_COLOR = 9,
    WEFT_BLEND_INV_DEST_COLOR = 10,
    WEFT_BLEND_SRC_ALPHA_SATURATE = 11,
    WEFT_BLEND_CONSTANT = 14,
    WEFT_BLEND_INV_CONSTANT = 15,
    WEFT_BLEND_SRC1_COLOR = 16,
    WEFT_BLEND_INV_SRC1_COLOR = 17,
    WEFT_BLEND_SRC1_ALPHA = 18,
    WEFT_BLEND_INV_SRC1_ALPHA = 19
};

/* How the shader's term and the target's combine. 0 adds. */
typedef uint32_t WeftBlendOp;
enum {
    WEFT_BLEND_OP_ADD = 1,
    WEFT_BLEND_OP_SUBTRACT = 2,
    WEFT_BLEND_OP_REVERSE_SUBTRACT = 3,
    WEFT_BLEND_OP_MIN = 4,
    WEFT_BLEND_OP_MAX = 5
};

/* Culling, filling, depth bias, clipping and points. */
typedef struct WeftRasterizerDesc {
    size_t struct_size;
    WeftFill fill;
    WeftCull cull;
    /* Nonzero makes counter-clockwise triangles the front faces. */
    uint32_t front_counter_clockwise;
    /* Added as it is under Direct3D 9 rules, and in steps of the depth format under Direct3D 11's. */
    float depth_bias;
    float slope_scaled_depth_bias;
    float depth_bias_clamp;
    /* Nonzero clamps depth to the viewport's range and does not clip it. */
    uint32_t disable_depth_clip;
    /* Nonzero draws lines as rectangles, as Direct3D's MultisampleEnable does. */
    uint32_t quadrilateral_lines;
    /* Nonzero is D3DSHADE_FLAT. */
    uint32_t flat_shading;
    /* Nonzero makes every TEXCOORD run across a point. */
    uint32_t point_sprites;
    /* In pixels, unless the vertex shader writes a size; 0 for 1. */
    float point_size;
    /* 0 for 1. */
    float min_point_size;
    /* 0 for the largest. */
    float max_point_size;
    /* Must be 0. */
    uint32_t reserved;
} WeftRasterizerDesc;

/* The depth and stencil tests. */
typedef struct WeftDepthStencilDesc {
    size_t struct_size;
    /* With 0, depth is neither tested nor written. */
    WeftCompare depth_test;
    /* Nonzero tests depth but does not write it. */
    uint32_t disable_depth_write;
    /* For front and back faces, as are the next three. If both are 0, there is no stencil test; one 0 always passes. */
    WeftCompare stencil_test[2];
    WeftStencilOp stencil_fail[2];
    WeftStencilOp stencil_depth_fail[2];
    WeftStencilOp stencil_pass[2];
    /* The complement of Direct3D's StencilReadMask. */
    uint32_t stencil_ignored_bits;
    /* The complement of Direct3D's StencilWriteMask. */
    uint32_t stencil_kept_bits;
} WeftDepthStencilDesc;

/* Blending for one target: op(shader * source, target * destination). */
typedef struct WeftBlendDesc {
    size_t struct_size;
    WeftBlend source;
    WeftBlend destination;
    WeftBlendOp op;
    WeftBlend alpha_source;
    WeftBlend alpha_destination;
    WeftBlendOp alpha_op;
    /* The complement of Direct3D's write mask: 1 keeps red as it is, 2 green, 4 blue, 8 alpha. */
    uint32_t kept_channels;
    /* Must be 0. */
    uint32_t reserved;
} WeftBlendDesc;

/* Direct3D 9's fog, which applies to pixel shaders below model 3. */
typedef struct WeftFogDesc {
    size_t struct_size;
    /* As D3DRS_FOGTABLEMODE: 0 takes the vertex shader's oFog, 1 is exp, 2 is exp2, 3 is linear. */
    uint32_t mode;
    /* Nonzero takes the distance from w, not from the depth. */
    uint32_t eye_relative;
    float color[3];
    float start;
    float end;
    float density;
} WeftFogDesc;

/* ---- Pipelines ---- */

/* Shaders and fixed-function state. It belongs to no renderer, and is compiled at its first draw. */
typedef struct WeftPipeline WeftPipeline;

/* How vertices form primitives. 0 is a list of triangles. */
typedef uint32_t WeftTopology;
enum {
    WEFT_TOPOLOGY_POINT_LIST = 1,
    WEFT_TOPOLOGY_LINE_LIST = 2,
    WEFT_TOPOLOGY_LINE_STRIP = 3,
    WEFT_TOPOLOGY_TRIANGLE_LIST = 4,
    WEFT_TOPOLOGY_TRIANGLE_STRIP = 5,
    WEFT_TOPOLOGY_TRIANGLE_FAN = 6,
    WEFT_TOPOLOGY_LINE_LIST_ADJACENCY = 10,
    WEFT_TOPOLOGY_LINE_STRIP_ADJACENCY = 11,
    WEFT_TOPOLOGY_TRIANGLE_LIST_ADJACENCY = 12,
    WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJACENCY = 13
};

/* Where one input of a vertex shader comes from. */
typedef struct WeftVertexAttribute {
    size_t struct_size;
    /* With its index, in any letter case: "POSITION", "TEXCOORD1". */
    const char *semantic;
    WeftFormat format;
    /* Bytes from the start of a vertex. */
    uint32_t offset;
    /* The vertex buffer. */
    uint32_t slot;
    /* Nonzero moves on by instance, not by vertex. */
    uint32_t per_instance;
    /* The instances that share an element; with 0, all share the first. */
    uint32_t instance_step_rate;
    /* Must be 0. */
    uint32_t reserved;
} WeftVertexAttribute;

/* A pipeline. The vertex shader's model selects the rules: Direct3D 9's up to model 3, then Direct3D 11's. */
typedef struct WeftPipelineDesc {
    size_t struct_size;
    const WeftShader *vertex_shader;
    /* May be NULL, as may all the pointers below. */
    const WeftShader *geometry_shader;
    const WeftShader *pixel_shader;
    const WeftVertexAttribute *attributes;
    size_t attribute_count;
    const WeftRasterizerDesc *rasterizer;
    const WeftDepthStencilDesc *depth_stencil;
    /* One for all targets, or one for each. */
    const WeftBlendDesc *blends;
    size_t blend_count;
    const WeftFogDesc *fog;
    WeftTopology topology;
    /* Nonzero turns the alpha for target 0 into coverage. */
    uint32_t alpha_to_coverage;
    /* The complement of Direct3D's sample mask. */
    uint32_t disabled_samples;
    /* Direct3D 9's alpha test; 0 for none. */
    WeftCompare alpha_test;
    /* From 0 to 1. */
    float alpha_reference;
    /* Must be 0. */
    uint32_t reserved;
} WeftPipelineDesc;

/* Creates a pipeline. Stages and states that do not fit together are refused at its first draw. */
WeftStatus weft_pipeline_create(const WeftPipelineDesc *desc, WeftPipeline **result);

/* Draws that use it still happen. */
void weft_pipeline_destroy(WeftPipeline *pipeline);

/* ---- What a pass draws to ---- */

/* Memory to draw to: part of a texture, or the caller's own pixels. With neither, the target exists only during the
 * pass and never leaves the cache, which suits depth and multisampled colour. */
typedef struct WeftTarget {
    size_t struct_size;
    const WeftTexture *texture;
    /* Rows as wide and high as the pass, top first. Nothing else may use them until the pass is finished or destroyed. */
    void *pixels;
    /* The bytes at `pixels`. */
    size_t size;
    /* Bytes from one row of `pixels` to the next; 0 for tight rows. */
    size_t row_pitch;
    /* With a texture, 0 stands for its own. */
    WeftFormat format;
    uint32_t mip;
    uint32_t first_layer;
    /* 0 for 1. */
    uint32_t layer_count;
} WeftTarget;

/* A colour target of a pass. */
typedef struct WeftColorAttachment {
    size_t struct_size;
    /* NULL leaves this output of the shader unbound. */
    const WeftTarget *target;
    /* Receives the mean of each pixel's samples. May be NULL. */
    const WeftTarget *resolve;
    /* Nonzero starts from `clear_color`, and not from what is there. */
    uint32_t clear;
    /* Nonzero leaves the target as it was. */
    uint32_t discard;
    /* In linear light. For an integer format it is rounded toward zero. */
    float clear_color[4];
} WeftColorAttachment;

/* The attachments of a pass, all of one size. */
typedef struct WeftPassDesc {
    size_t struct_size;
    /* NULL makes the pass a frame of its own. */
    const WeftFrame *frame;
    const WeftColorAttachment *colors;
    size_t color_count;
    /* Depth and stencil. May be NULL. */
    const WeftTarget *depth;
    /* 0 for the size of the textures, if only textures have memory. */
    uint32_t width;
    uint32_t height;
    /* 0 for those of the textures, or else 1. */
    uint32_t samples;
    /* Nonzero starts from `depth_value`. */
    uint32_t clear_depth;
    float depth_value;
    /* Nonzero starts from `stencil_value`. */
    uint32_t clear_stencil;
    uint32_t stencil_value;
    /* Nonzero leaves depth and stencil as they were. */
    uint32_t discard_depth;
} WeftPassDesc;

/* ---- Passes ---- */

/* Draws to one set of attachments. State stays set from one draw to the next, and each pass starts with none. */
typedef struct WeftPass WeftPass;

/* An occlusion query and a pipeline-statistics query in one. */
typedef struct WeftQuery WeftQuery;

/* The place of a shader in the pipeline. */
typedef uint32_t WeftStage;
enum {
    WEFT_STAGE_VERTEX = 1,
    WEFT_STAGE_GEOMETRY = 2,
    WEFT_STAGE_PIXEL = 3
};

/* Laid out as D3D11_VIEWPORT. It never grows. */
typedef struct WeftViewport {
    float x;
    float y;
    float width;
    float height;
    float min_depth;
    float max_depth;
} WeftViewport;

/* A rectangle of pixels. It never grows. */
typedef struct WeftRect {
    int32_t x;
    int32_t y;
    uint32_t width;
    uint32_t height;
} WeftRect;

/* Direct3D's pipeline statistics and occlusion count. Set struct_size before asking for them. */
typedef struct WeftCounts {
    size_t struct_size;
    uint64_t input_vertices;
    uint64_t input_primitives;
    uint64_t vertex_invocations;
    uint64_t geometry_invocations;
    uint64_t geometry_primitives;
    uint64_t clipper_invocations;
    uint64_t clipper_primitives;
    uint64_t pixel_invocations;
    uint64_t samples_passed;
} WeftCounts;

/* Starts recording. End the pass with weft_pass_finish() or weft_pass_destroy(). */
WeftStatus weft_pass_begin(const WeftRenderer *renderer, const WeftPassDesc *desc, WeftPass **result);

/* Clears, draws, resolves and stores; when it returns, the pixels are there. It destroys the pass, also on failure.
 * `counts` may be NULL. */
WeftStatus weft_pass_finish(WeftPass *pass, WeftCounts *counts);

/* Abandons a pass, which then changes nothing. */
void weft_pass_destroy(WeftPass *pass);

/* Sets the shaders and fixed-function state. */
WeftStatus weft_pass_set_pipeline(WeftPass *pass, const WeftPipeline *pipeline);

/* Gives one stage a copy of `bindings`. Call it again after changing them; that is cheap. */
WeftStatus weft_pass_set_bindings(WeftPass *pass, WeftStage stage, const WeftBindings *bindings);

/* Binds a vertex buffer whose vertex 0 is at the byte `offset`. */
WeftStatus weft_pass_set_vertex_buffer(
    WeftPass *pass,
    uint32_t slot,
    const WeftBuffer *buffer,
    uint32_t stride,
    size_t offset);

/* Binds a copy of `size` bytes of vertices, for data that is drawn once. */
WeftStatus weft_pass_set_vertices(WeftPass *pass, uint32_t slot, const void *data, size_t size, uint32_t stride);

/* Binds an index buffer whose indices have `index_size` bytes, 2 or 4, and whose index 0 is at the byte `offset`. */
WeftStatus weft_pass_set_index_buffer(WeftPass *pass, const WeftBuffer *buffer, uint32_t index_size, size_t offset);

/* Binds a copy of `count` indices of `index_size` bytes, for data that is drawn once. */
WeftStatus weft_pass_set_indices(WeftPass *pass, const void *indices, size_t count, uint32_t index_size);

/* Sets the viewports. With none, as at the start, one covers the attachments. */
WeftStatus weft_pass_set_viewports(WeftPass *pass, const WeftViewport *viewports, size_t count);

/* Sets one scissor rectangle for each viewport. A viewport without one is not scissored. */
WeftStatus weft_pass_set_scissors(WeftPass *pass, const WeftRect *rects, size_t count);

/* Sets `count` user clip planes of four floats each, which keep what has dot(plane, clip-space position) >= 0. */
WeftStatus weft_pass_set_clip_planes(WeftPass *pass, const float *planes, size_t count);

/* Sets the colour of WEFT_BLEND_CONSTANT. */
WeftStatus weft_pass_set_blend_constant(WeftPass *pass, const float color[4]);

/* Sets the reference value of the stencil test, from its low 8 bits. */
WeftStatus weft_pass_set_stencil_reference(WeftPass *pass, uint32_t reference);

/* Records a draw, as DrawInstanced does. `instance_count` is 1 for a draw without instancing. */
WeftStatus weft_pass_draw(
    WeftPass *pass,
    uint32_t vertex_count,
    uint32_t instance_count,
    uint32_t first_vertex,
    uint32_t first_instance);

/* Records a draw, as DrawIndexedInstanced does. */
WeftStatus weft_pass_draw_indexed(
    WeftPass *pass,
    uint32_t index_count,
    uint32_t instance_count,
    uint32_t first_index,
    int32_t base_vertex,
    uint32_t first_instance);

/* Creates a query whose counts are all zero. */
WeftStatus weft_query_create(WeftQuery **result);

/* Passes that count for it are not disturbed. */
void weft_query_destroy(WeftQuery *query);

/* Makes a query count the draws from here to the matching weft_pass_end_query(). Queries may nest. */
WeftStatus weft_pass_begin_query(WeftPass *pass, const WeftQuery *query);

/* Ends the innermost open query. */
WeftStatus weft_pass_end_query(WeftPass *pass);

/* Gives the query's counts from the last finished pass that used it. */
WeftStatus weft_query_counts(const WeftQuery *query, WeftCounts *counts);

/* ---- Shaders over arrays, with no rasterizer ---- */

/* An array that feeds one input of a shader. Components that it lacks come from (0, 0, 0, 1). */
typedef struct WeftInput {
    size_t struct_size;
    /* A semantic or a register: "TEXCOORD1", "v0". */
    const char *name;
    const void *data;
    /* The bytes at `data`. */
    size_t size;
    /* Bytes from one element to the next; 0 for tight elements. */
    size_t stride;
    WeftFormat format;
    /* Must be 0. */
    uint32_t reserved;
} WeftInput;

/* An array that receives one output of a shader. */
typedef struct WeftOutput {
    size_t struct_size;
    /* A semantic or a register. NULL asks instead for one byte for each invocation: 1 if it was discarded, else 0. */
    const char *name;
    /* Receives `components` 32-bit values for each invocation. */
    void *data;
    /* From 1 to 4. */
    size_t components;
} WeftOutput;

/* Runs a vertex or pixel shader `count` times. Every semantic that it reads needs an input. For derivatives, each
 * four consecutive invocations of a pixel shader are a quad. */
WeftStatus weft_run_shader(
    const WeftRenderer *renderer,
    const WeftShader *shader,
    const WeftBindings *bindings,
    size_t count,
    const WeftInput *inputs,
    size_t input_count,
    const WeftOutput *outputs,
    size_t output_count);

/* Computes sines and cosines with the kernel that shaders use, to within 1e-6 for every finite float. */
WeftStatus weft_sincos(const float *angles, float *sines, float *cosines, size_t count);

#ifdef __cplusplus
}
#endif

#endif
