//! The table of formats. A new format is one row here.

use super::ChannelKind::{Float, Sint, Snorm, Sscaled, Uint, Unorm, Uscaled};
use super::layout::{Layout, NONE, array, blocks, depth, luminance, packed};

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $dxgi:literal, $layout:expr;)*) => {
        /// How a texel or a vertex attribute is stored.
        ///
        /// Channels are named from the lowest bits up, as in DXGI, and are little-endian. Channels that a format lacks
        /// read as (0, 0, 0, 1); a Direct3D 9 shader samples them as 1, but for the colour of [`Format::A8Unorm`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &'static [Format] = &[$(Format::$variant),*];
        }

        /// Name, `DXGI_FORMAT` number (0 for none) and layout, in the order of the variants.
        pub(super) static TABLE: [(&str, u32, Layout); Format::ALL.len()] = [$(($name, $dxgi, $layout)),*];
    };
}

formats! {
    /// One 8-bit unsigned normalized channel.
    R8Unorm = "r8", 61, array(Unorm, 1, 8);
    /// One 8-bit signed normalized channel.
    R8Snorm = "r8_snorm", 63, array(Snorm, 1, 8);
    /// One 8-bit unsigned integer channel.
    R8Uint = "r8ui", 62, array(Uint, 1, 8);
    /// One 8-bit signed integer channel.
    R8Sint = "r8i", 64, array(Sint, 1, 8);
    /// Two 8-bit unsigned normalized channels.
    Rg8Unorm = "rg8", 49, array(Unorm, 2, 8);
    /// Two 8-bit signed normalized channels.
    Rg8Snorm = "rg8_snorm", 51, array(Snorm, 2, 8);
    /// Two 8-bit unsigned integer channels.
    Rg8Uint = "rg8ui", 50, array(Uint, 2, 8);
    /// Two 8-bit signed integer channels.
    Rg8Sint = "rg8i", 52, array(Sint, 2, 8);
    /// Four 8-bit unsigned normalized channels; Direct3D 9's `UBYTE4N`.
    Rgba8Unorm = "rgba8", 28, array(Unorm, 4, 8);
    /// Four 8-bit signed normalized channels; Direct3D 9's `Q8W8V8U8`.
    Rgba8Snorm = "rgba8_snorm", 31, array(Snorm, 4, 8);
    /// Four 8-bit unsigned integer channels.
    Rgba8Uint = "rgba8ui", 30, array(Uint, 4, 8);
    /// Four 8-bit signed integer channels.
    Rgba8Sint = "rgba8i", 32, array(Sint, 4, 8);
    /// One 16-bit unsigned normalized channel.
    R16Unorm = "r16", 56, array(Unorm, 1, 16);
    /// One 16-bit signed normalized channel.
    R16Snorm = "r16_snorm", 58, array(Snorm, 1, 16);
    /// One 16-bit unsigned integer channel.
    R16Uint = "r16ui", 57, array(Uint, 1, 16);
    /// One 16-bit signed integer channel.
    R16Sint = "r16i", 59, array(Sint, 1, 16);
    /// One 16-bit float channel.
    R16Float = "r16f", 54, array(Float, 1, 16);
    /// Two 16-bit unsigned normalized channels; Direct3D 9's `G16R16` and `USHORT2N`.
    Rg16Unorm = "rg16", 35, array(Unorm, 2, 16);
    /// Two 16-bit signed normalized channels; Direct3D 9's `V16U16` and `SHORT2N`.
    Rg16Snorm = "rg16_snorm", 37, array(Snorm, 2, 16);
    /// Two 16-bit unsigned integer channels.
    Rg16Uint = "rg16ui", 36, array(Uint, 2, 16);
    /// Two 16-bit signed integer channels.
    Rg16Sint = "rg16i", 38, array(Sint, 2, 16);
    /// Two 16-bit float channels; Direct3D 9's `FLOAT16_2`.
    Rg16Float = "rg16f", 34, array(Float, 2, 16);
    /// Four 16-bit unsigned normalized channels; Direct3D 9's `USHORT4N`.
    Rgba16Unorm = "rgba16", 11, array(Unorm, 4, 16);
    /// Four 16-bit signed normalized channels; Direct3D 9's `SHORT4N`.
    Rgba16Snorm = "rgba16_snorm", 13, array(Snorm, 4, 16);
    /// Four 16-bit unsigned integer channels.
    Rgba16Uint = "rgba16ui", 12, array(Uint, 4, 16);
    /// Four 16-bit signed integer channels.
    Rgba16Sint = "rgba16i", 14, array(Sint, 4, 16);
    /// Four 16-bit float channels; Direct3D 9's `FLOAT16_4`.
    Rgba16Float = "rgba16f", 10, array(Float, 4, 16);
    /// One 32-bit unsigned integer channel.
    R32Uint = "r32ui", 42, array(Uint, 1, 32);
    /// One 32-bit signed integer channel.
    R32Sint = "r32i", 43, array(Sint, 1, 32);
    /// One 32-bit float channel; Direct3D 9's `FLOAT1`.
    R32Float = "r32f", 41, array(Float, 1, 32);
    /// Two 32-bit unsigned integer channels.
    Rg32Uint = "rg32ui", 17, array(Uint, 2, 32);
    /// Two 32-bit signed integer channels.
    Rg32Sint = "rg32i", 18, array(Sint, 2, 32);
    /// Two 32-bit float channels; Direct3D 9's `FLOAT2`.
    Rg32Float = "rg32f", 16, array(Float, 2, 32);
    /// Three 32-bit unsigned integer channels.
    Rgb32Uint = "rgb32ui", 7, array(Uint, 3, 32);
    /// Three 32-bit signed integer channels.
    Rgb32Sint = "rgb32i", 8, array(Sint, 3, 32);
    /// Three 32-bit float channels; Direct3D 9's `FLOAT3`.
    Rgb32Float = "rgb32f", 6, array(Float, 3, 32);
    /// Four 32-bit unsigned integer channels.
    Rgba32Uint = "rgba32ui", 3, array(Uint, 4, 32);
    /// Four 32-bit signed integer channels.
    Rgba32Sint = "rgba32i", 4, array(Sint, 4, 32);
    /// Four 32-bit float channels; Direct3D 9's `FLOAT4`.
    Rgba32Float = "rgba32f", 2, array(Float, 4, 32);
    /// Four 8-bit channels: sRGB colour and linear alpha.
    Rgba8UnormSrgb = "rgba8_srgb", 29, array(Unorm, 4, 8).srgb();
    /// Blue, green, red and alpha bytes; Direct3D 9's `A8R8G8B8` and `D3DCOLOR`.
    Bgra8Unorm = "bgra8", 87, packed(Unorm, 4, [(16, 8), (8, 8), (0, 8), (24, 8)]);
    /// Blue, green and red bytes in sRGB, and linear alpha.
    Bgra8UnormSrgb = "bgra8_srgb", 91, packed(Unorm, 4, [(16, 8), (8, 8), (0, 8), (24, 8)]).srgb();
    /// Blue, green and red bytes, and an unused one; Direct3D 9's `X8R8G8B8`.
    Bgrx8Unorm = "bgrx8", 88, packed(Unorm, 4, [(16, 8), (8, 8), (0, 8), NONE]);
    /// Blue, green and red bytes in sRGB, and an unused one.
    Bgrx8UnormSrgb = "bgrx8_srgb", 93, packed(Unorm, 4, [(16, 8), (8, 8), (0, 8), NONE]).srgb();
    /// 16 bits with blue lowest; Direct3D 9's `R5G6B5`.
    B5G6R5Unorm = "b5g6r5", 85, packed(Unorm, 2, [(11, 5), (5, 6), (0, 5), NONE]);
    /// 16 bits with blue lowest; Direct3D 9's `A1R5G5B5`.
    B5G5R5A1Unorm = "b5g5r5a1", 86, packed(Unorm, 2, [(10, 5), (5, 5), (0, 5), (15, 1)]);
    /// 16 bits with blue lowest; Direct3D 9's `A4R4G4B4`.
    Bgra4Unorm = "bgra4", 115, packed(Unorm, 2, [(8, 4), (4, 4), (0, 4), (12, 4)]);
    /// 10 normalized bits for each colour, with red lowest, and 2 for alpha.
    Rgb10A2Unorm = "rgb10a2", 24, packed(Unorm, 4, [(0, 10), (10, 10), (20, 10), (30, 2)]);
    /// 10 integer bits for each colour, with red lowest, and 2 for alpha.
    Rgb10A2Uint = "rgb10a2ui", 25, packed(Uint, 4, [(0, 10), (10, 10), (20, 10), (30, 2)]);
    /// Direct3D 9's `A2R10G10B10`: blue lowest.
    Bgr10A2Unorm = "bgr10a2", 0, packed(Unorm, 4, [(20, 10), (10, 10), (0, 10), (30, 2)]);
    /// Unsigned floats of 11, 11 and 10 bits.
    Rg11B10Float = "rg11b10f", 26, packed(Float, 4, [(0, 11), (11, 11), (22, 10), NONE]);
    /// Three 9-bit mantissas that share an exponent. Not a render target.
    Rgb9E5Float = "rgb9e5", 67, packed(Float, 4, [(0, 9), (9, 9), (18, 9), NONE]).read_only();
    /// Alpha alone; colour reads as 0.
    A8Unorm = "a8", 65, packed(Unorm, 1, [NONE, NONE, NONE, (0, 8)]);
    /// 8-bit luminance, read as red, green and blue. Not a render target.
    L8Unorm = "l8", 0, luminance(1, 8, NONE);
    /// A byte of luminance, then a byte of alpha. Not a render target.
    A8L8Unorm = "a8l8", 0, luminance(2, 8, (8, 8));
    /// 16-bit luminance, read as red, green and blue. Not a render target.
    L16Unorm = "l16", 0, luminance(2, 16, NONE);
    /// Direct3D 9's bump map: signed u, then v, sampled as (u, v, 1, 1). Not a render target.
    V8U8Snorm = "v8u8", 0, array(Snorm, 2, 8).read_only();
    /// Direct3D 9's `UBYTE4`: four bytes, read as floats from 0 to 255. For vertices.
    Rgba8Uscaled = "rgba8_uscaled", 0, array(Uscaled, 4, 8).read_only();
    /// Direct3D 9's `SHORT2`: two signed 16-bit integers, read as floats. For vertices.
    Rg16Sscaled = "rg16_sscaled", 0, array(Sscaled, 2, 16).read_only();
    /// Direct3D 9's `SHORT4`: four signed 16-bit integers, read as floats. For vertices.
    Rgba16Sscaled = "rgba16_sscaled", 0, array(Sscaled, 4, 16).read_only();
    /// Direct3D 9's `UDEC3`: three unsigned 10-bit integers, read as floats. For vertices.
    Rgb10Uscaled = "rgb10_uscaled", 0, packed(Uscaled, 4, [(0, 10), (10, 10), (20, 10), NONE]).read_only();
    /// Direct3D 9's `DEC3N`: three signed normalized 10-bit channels. For vertices.
    Rgb10Snorm = "rgb10_snorm", 0, packed(Snorm, 4, [(0, 10), (10, 10), (20, 10), NONE]).read_only();
    /// 16-bit depth.
    D16Unorm = "d16", 55, depth(Unorm, 2, 16);
    /// Depth in the low 24 bits and stencil in the high 8.
    D24UnormS8Uint = "d24s8", 45, depth(Unorm, 4, 24).stencil();
    /// 32-bit float depth.
    D32Float = "d32f", 40, depth(Float, 4, 32);
    /// 32-bit float depth, a byte of stencil and three unused bytes.
    D32FloatS8Uint = "d32f_s8", 20, depth(Float, 8, 32).stencil();
    /// Views the stencil of [`Format::D24UnormS8Uint`] as green.
    X24G8Uint = "x24g8ui", 47, packed(Uint, 4, [NONE, (24, 8), NONE, NONE]).read_only();
    /// Views the stencil of [`Format::D32FloatS8Uint`] as green.
    X32G8X24Uint = "x32g8x24ui", 22, packed(Uint, 8, [NONE, (32, 8), NONE, NONE]).read_only();
    /// DXT1: colour and 1-bit alpha, in 4x4 blocks of 8 bytes.
    Bc1Unorm = "bc1", 71, blocks(8, Format::Rgba8Unorm);
    /// [`Format::Bc1Unorm`] with sRGB colour.
    Bc1UnormSrgb = "bc1_srgb", 72, blocks(8, Format::Rgba8UnormSrgb);
    /// DXT3: colour and 4-bit alpha, in 4x4 blocks of 16 bytes.
    Bc2Unorm = "bc2", 74, blocks(16, Format::Rgba8Unorm);
    /// [`Format::Bc2Unorm`] with sRGB colour.
    Bc2UnormSrgb = "bc2_srgb", 75, blocks(16, Format::Rgba8UnormSrgb);
    /// DXT5: colour and smooth alpha, in 4x4 blocks of 16 bytes.
    Bc3Unorm = "bc3", 77, blocks(16, Format::Rgba8Unorm);
    /// [`Format::Bc3Unorm`] with sRGB colour.
    Bc3UnormSrgb = "bc3_srgb", 78, blocks(16, Format::Rgba8UnormSrgb);
    /// One unsigned channel, in 4x4 blocks of 8 bytes.
    Bc4Unorm = "bc4", 80, blocks(8, Format::R16Unorm);
    /// One signed channel, in 4x4 blocks of 8 bytes.
    Bc4Snorm = "bc4_snorm", 81, blocks(8, Format::R16Snorm);
    /// Two unsigned channels, in 4x4 blocks of 16 bytes.
    Bc5Unorm = "bc5", 83, blocks(16, Format::Rg16Unorm);
    /// Two signed channels, in 4x4 blocks of 16 bytes.
    Bc5Snorm = "bc5_snorm", 84, blocks(16, Format::Rg16Snorm);
    /// Unsigned half-float colour, in 4x4 blocks of 16 bytes.
    Bc6hUfloat = "bc6h", 95, blocks(16, Format::Rgba16Float);
    /// Signed half-float colour, in 4x4 blocks of 16 bytes.
    Bc6hSfloat = "bc6h_signed", 96, blocks(16, Format::Rgba16Float);
    /// High-quality colour and alpha, in 4x4 blocks of 16 bytes.
    Bc7Unorm = "bc7", 98, blocks(16, Format::Rgba8Unorm);
    /// [`Format::Bc7Unorm`] with sRGB colour.
    Bc7UnormSrgb = "bc7_srgb", 99, blocks(16, Format::Rgba8UnormSrgb);
}
