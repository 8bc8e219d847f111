//! Direct3D shader bytecode and assembly. Internal to weft3d.
