//! Expands BC1 to BC7 blocks when they are uploaded.

use super::{Image, Region};

impl Image {
    pub(super) fn expand_blocks(&mut self, _region: &Region) {
        if self.blocks.is_some() {
            todo!()
        }
    }
}
