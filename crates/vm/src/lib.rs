//! The shader virtual machine. Internal to weft3d.
