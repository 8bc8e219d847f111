//! The progress bar of an animation: one line on standard error, and only on a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const BAR_WIDTH: usize = 30;
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// Counts finished frames, and wipes its line when dropped.
pub struct Progress {
    total: usize,
    done: usize,
    visible: bool,
    started: Instant,
    next_redraw: Instant,
    line_width: usize,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let now = Instant::now();
        let visible = io::stderr().is_terminal();
        Self { total, done: 0, visible, started: now, next_redraw: now, line_width: 0 }
    }

    pub fn advance(&mut self) {
        self.done += 1;
        let now = Instant::now();
        if !self.visible || now < self.next_redraw {
            return;
        }
        self.next_redraw = now + REDRAW_INTERVAL;
        let share = self.done as f64 / self.total as f64;
        let left = (now - self.started).as_secs_f64() * (1.0 / share - 1.0);
        let bar = "#".repeat((share * BAR_WIDTH as f64) as usize);
        let line = format!("[{bar:-<BAR_WIDTH$}] {}/{} frames, {left:.0} s left", self.done, self.total);
        self.line_width = self.line_width.max(line.len());
        self.draw(&line);
    }

    /// Padding and a carriage return work on every terminal, with no escape sequence.
    fn draw(&self, line: &str) {
        _ = io::stderr().write_all(format!("{line:width$}\r", width = self.line_width).as_bytes());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.line_width > 0 {
            self.draw("");
        }
    }
}
