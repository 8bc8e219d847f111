//! Runs egui's own demo for a second of its time, and saves the last frame: `egui [FILE]`.

mod painter;

use egui::{Event, RawInput, Rect, pos2};
use painter::Painter;
use weft3d::{ColorAttachment, Renderer, Statistics};

const SIZE: [u32; 2] = [1400, 900];
const FRAMES: u32 = 4;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (context, mut demo) = (egui::Context::default(), egui_demo_lib::DemoWindows::default());
    egui_extras::install_image_loaders(&context);
    let mut painter = Painter::new(Renderer::new())?;
    let mut image = image::RgbaImage::new(SIZE[0], SIZE[1]);
    let (mut statistics, mut patches) = (Statistics::default(), 0);
    for frame in 0..FRAMES {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(SIZE[0] as f32, SIZE[1] as f32))),
            time: Some(f64::from(frame) / f64::from(FRAMES)),
            events: vec![Event::PointerMoved(pos2(SIZE[0] as f32 - 90.0, 400.0))],
            ..RawInput::default()
        };
        let output = context.run(input, |context| {
            demo.ui(context);
            // Each new digit is a glyph that egui patches into its font texture.
            let text = egui::RichText::new(format!("Drawn by Weft, frame {frame}")).size(30.0);
            egui::TopBottomPanel::bottom("caption").show(context, |ui| ui.label(text));
        });
        let primitives = context.tessellate(output.shapes, output.pixels_per_point);
        let target = ColorAttachment::new(&mut image).clear([0.16, 0.2, 0.26, 1.0]);
        statistics += painter.paint(target, output.pixels_per_point, &primitives, &output.textures_delta)?;
        patches += output.textures_delta.set.iter().filter(|(_, delta)| !delta.is_whole()).count();
    }
    let Statistics { draws, counts, .. } = statistics;
    println!("{FRAMES} frames, {draws} draws, {} triangles, {patches} texture patches", counts.input_primitives);
    image.save(std::env::args().nth(1).unwrap_or("egui.png".into()))?;
    Ok(())
}
