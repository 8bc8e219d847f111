//! An animated model in a resizable window, with its frame rate in the title. Escape closes it.

mod knot;

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Instant;

use knot::Knot;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct App {
    knot: Knot,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    started: Instant,
    /// Since when frames have been counted, and how many.
    counted: (Instant, u32),
    outcome: Result<()>,
}

fn main() -> Result<()> {
    let started = Instant::now();
    let mut app = App { knot: Knot::new()?, surface: None, started, counted: (started, 0), outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let window = Rc::new(events.create_window(Window::default_attributes().with_title("Weft"))?);
        self.surface = Some(softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window)?);
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let window = surface.window().clone();
        let size = window.inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        surface.resize(width, height)?;
        let mut pixels = surface.buffer_mut()?;
        self.knot.draw(&mut pixels, size.width, size.height, self.started.elapsed().as_secs_f32())?;
        pixels.present()?;

        self.counted.1 += 1;
        let seconds = self.counted.0.elapsed().as_secs_f64();
        if seconds >= 1.0 {
            window.set_title(&format!("Weft: {width}x{height}, {:.1} fps", f64::from(self.counted.1) / seconds));
            self.counted = (Instant::now(), 0);
        }
        window.request_redraw();
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_on_error(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw();
                self.stop_on_error(events, outcome);
            }
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => events.exit(),
            WindowEvent::CloseRequested => events.exit(),
            _ => {}
        }
    }
}
