//! Checks `sincos` against `f64` on all 2³² inputs, and prints the worst errors inside and outside ±100π. It fails
//! if one exceeds 1e-6, a result leaves [-1, 1], a special value is wrong or two SIMD levels differ.
//!
//! ```sh
//! cargo run --release -p weft3d-simd --example check_sincos [-- PLOT.svg]
//! ```

use std::f64::consts::PI;
use std::fmt::Write;
use std::process::ExitCode;
use std::{env, fs, thread};

use weft3d_simd::Level;
use weft3d_simd::math::sincos_slice;

const BOUND: f64 = 1e-6;
const DIRECT3D_BOUND: f64 = 8e-4;
/// Inputs for each call; they share an exponent.
const BLOCK: u32 = 1 << 12;

#[derive(Clone, Copy, Default)]
struct Worst {
    error: f64,
    angle: f32,
}

impl Worst {
    fn raise(&mut self, other: Self) {
        if other.error > self.error {
            *self = other;
        }
    }
}

/// What was found among the inputs of one exponent.
#[derive(Clone, Copy, Default)]
struct Findings {
    inside: Worst,
    outside: Worst,
    /// Of the sine and of the cosine.
    errors: [f64; 2],
    faults: u64,
}

impl Findings {
    fn record(&mut self, angle: f32, results: [f32; 2], exact: [f64; 2]) {
        let is_sound = if !angle.is_finite() {
            results.iter().all(|result| result.is_nan())
        } else if !angle.is_normal() {
            results.map(f32::to_bits) == [0f32.copysign(angle), 1.0].map(f32::to_bits)
        } else {
            results.iter().all(|result| result.abs() <= 1.0)
        };
        self.faults += u64::from(!is_sound);
        let worst = if f64::from(angle.abs()) <= 100.0 * PI { &mut self.inside } else { &mut self.outside };
        for function in 0..2 {
            let error = (f64::from(results[function]) - exact[function]).abs();
            self.errors[function] = self.errors[function].max(error);
            worst.raise(Worst { error, angle });
        }
    }
}

fn evaluate(level: Level, angles: &[f32]) -> [Vec<f32>; 2] {
    let (mut sines, mut cosines) = (vec![0.0; angles.len()], vec![0.0; angles.len()]);
    sincos_slice(level, angles, &mut sines, &mut cosines);
    [sines, cosines]
}

fn check_exponent(exponent: u32) -> Findings {
    let mut findings = Findings::default();
    for first in (exponent << 23..(exponent + 1) << 23).step_by(BLOCK as usize) {
        let angles: Vec<f32> =
            (first..first + BLOCK).flat_map(|bits| [bits, bits | 1 << 31]).map(f32::from_bits).collect();
        let [sines, cosines] = evaluate(Level::PORTABLE, &angles);
        for level in Level::available().skip(1) {
            for (ours, theirs) in [&sines, &cosines].into_iter().zip(evaluate(level, &angles)) {
                let differs = |(a, b): &(&f32, f32)| a.to_bits() != b.to_bits() && !(a.is_nan() && b.is_nan());
                findings.faults += ours.iter().zip(theirs).filter(differs).count() as u64;
            }
        }
        for i in (0..angles.len()).step_by(2) {
            let (sin, cos) = f64::from(angles[i]).sin_cos();
            findings.record(angles[i], [sines[i], cosines[i]], [sin, cos]);
            findings.record(angles[i + 1], [sines[i + 1], cosines[i + 1]], [-sin, cos]);
        }
    }
    findings
}

/// The findings for each of the 256 exponents.
fn check_all() -> Vec<Findings> {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(256);
    let shares: Vec<Vec<Findings>> = thread::scope(|scope| {
        let share = |first| scope.spawn(move || (first as u32..256).step_by(threads).map(check_exponent).collect());
        let workers: Vec<_> = (0..threads).map(share).collect();
        workers.into_iter().map(|worker| worker.join().expect("no worker panics")).collect()
    });
    (0..256).map(|exponent| shares[exponent % threads][exponent / threads]).collect()
}

/// The worst error of each binade from 2⁻⁸ up, on logarithmic axes, beside the two bounds.
fn plot(findings: &[Findings]) -> Result<String, std::fmt::Error> {
    let x = |power: f64| 60.0 + (power + 8.0) * 4.7;
    let y = |error: f64| 20.0 + (-2.5 - error.max(1e-8).log10()) * 44.0;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 310" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(svg, r#"<rect width="720" height="310" fill="white"/>"#)?;
    for power in -8..=-3 {
        let y = y(10f64.powi(power));
        writeln!(svg, r##"<path d="M60 {y:.0}H700" stroke="#ddd"/><text x="22" y="{:.0}">1e{power}</text>"##, y + 4.0)?;
    }
    for power in (0..=128).step_by(16) {
        let label = format!(r#"2<tspan dy="-5" font-size="9">{power}</tspan>"#);
        writeln!(svg, r#"<text x="{:.0}" y="282" text-anchor="middle">{label}</text>"#, x(power.into()))?;
    }
    writeln!(svg, r#"<text x="380" y="302" text-anchor="middle">magnitude of the angle, in radians</text>"#)?;
    let bounds = [
        (DIRECT3D_BOUND, (100.0 * PI).log2(), "Direct3D allows 0.0008, up to 100π"),
        (BOUND, 128.0, "Weft's bound: 1e-6"),
    ];
    for (bound, end, label) in bounds {
        writeln!(svg, r##"<path d="M60 {:.1}H{:.1}" stroke="#c33" stroke-dasharray="5 3"/>"##, y(bound), x(end))?;
        writeln!(svg, r##"<text x="64" y="{:.0}" fill="#c33">{label}</text>"##, y(bound) - 8.0)?;
    }
    for (function, (name, colour)) in [("sine", "#1f6fb4"), ("cosine", "#2a8f4a")].into_iter().enumerate() {
        let height = |power: i32| y(findings[(power + 127) as usize].errors[function]);
        let steps: String =
            (-8..128).map(|power| format!("V{:.1}H{:.1}", height(power), x(f64::from(power + 1)))).collect();
        writeln!(svg, r#"<path d="M60 {:.1}{steps}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#, height(-8))?;
        writeln!(svg, r#"<text x="540" y="{}" fill="{colour}">worst error of the {name}</text>"#, 104 + 16 * function)?;
    }
    Ok(svg + "</svg>\n")
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let findings = check_all();
    let mut total = Findings::default();
    for part in &findings {
        total.inside.raise(part.inside);
        total.outside.raise(part.outside);
        total.faults += part.faults;
    }
    let levels: Vec<_> = Level::available().map(Level::name).collect();
    println!("levels: {}", levels.join(", "));
    for (place, worst) in [("inside", total.inside), ("outside", total.outside)] {
        println!("worst error {place} ±100π: {:.2e}, at {:e}", worst.error, worst.angle);
    }
    println!("results out of range, wrong on special values or differing between levels: {}", total.faults);
    if let Some(path) = env::args().nth(1) {
        fs::write(&path, plot(&findings)?).map_err(|error| format!("{path}: {error}"))?;
    }
    let passes = total.faults == 0 && total.inside.error.max(total.outside.error) <= BOUND;
    Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
