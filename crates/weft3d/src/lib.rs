//! A software rasterizer that runs Direct3D shader bytecode on the CPU.
