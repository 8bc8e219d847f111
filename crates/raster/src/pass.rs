//! Runs a pass.
use crate::*;

/// Runs passes, and keeps their working memory for the next.
#[derive(Default)]
pub struct Rasterizer {}

impl Rasterizer {
    /// Clears, draws, resolves and stores.
    pub fn run(
        &mut self,
        _framebuffer: Framebuffer<'_>,
        _draws: &[Draw],
        _control: &Control<'_>,
    ) -> Result<Statistics, Fault> {
        todo!()
    }

    /// For each draw of the last pass, its counts if it was [`counted`](Draw::counted), else zeros.
    pub fn draw_counts(&self) -> &[Counts] {
        todo!()
    }
}
