//! Scene files, models and images for the weft command. Internal to weft3d-cli.
