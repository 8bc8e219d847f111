//! Fits the polynomials of `sincos`, `exp2` and `log2` by Remez exchange, and prints `src/math/coefficients.rs`:
//!
//! ```sh
//! cargo run -p weft3d-simd --example fit_coefficients > coefficients.rs
//! ```

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, SQRT_2};

/// Points at which the error is examined.
const GRID: usize = 200_000;
/// The exchange converges quadratically; this is ample.
const EXCHANGES: usize = 20;
/// The cheap reduction picks its multiple of pi from a rounded product, so it can leave a little over pi/2.
const REDUCED_ANGLE: f64 = FRAC_PI_2 + 0.002;

/// Asks for the polynomial P that minimises the largest `|weight(u) * (P(u) - target(u))|` over `range`.
struct Problem {
    name: &'static str,
    formula: &'static str,
    error_kind: &'static str,
    terms: usize,
    range: (f64, f64),
    target: fn(f64) -> f64,
    weight: fn(f64) -> f64,
}

const PROBLEMS: [Problem; 4] = [
    Problem {
        name: "SIN",
        formula: "sin r = r P(r²)",
        error_kind: "absolute",
        terms: 4,
        range: (0.0, REDUCED_ANGLE * REDUCED_ANGLE),
        target: |z| z.sqrt().sin() / z.sqrt(),
        weight: f64::sqrt,
    },
    Problem {
        name: "COS",
        formula: "cos r = 1 + r² P(r²)",
        error_kind: "absolute",
        terms: 4,
        range: (0.0, REDUCED_ANGLE * REDUCED_ANGLE),
        target: |z| (z.sqrt().cos() - 1.0) / z,
        weight: |z| z,
    },
    Problem {
        name: "EXP2",
        formula: "2^f = 1 + f P(f)",
        error_kind: "relative",
        terms: 5,
        range: (0.0, 1.0),
        target: |f| (f * LN_2).exp_m1() / f,
        weight: |f| f / f.exp2(),
    },
    Problem {
        name: "LOG2",
        formula: "log2(1 + t) = t P(t)",
        error_kind: "relative",
        terms: 8,
        range: (FRAC_1_SQRT_2 - 1.0, SQRT_2 - 1.0),
        target: |t| t.ln_1p() / (t * LN_2),
        weight: |t| t * LN_2 / t.ln_1p(),
    },
];

impl Problem {
    /// The middles of equal cells, which avoids the removable singularity at 0.
    fn grid(&self) -> impl Iterator<Item = f64> {
        let (low, high) = self.range;
        (0..GRID).map(move |i| low + (high - low) * (i as f64 + 0.5) / GRID as f64)
    }

    fn error(&self, coefficients: &[f64], u: f64) -> f64 {
        let value = coefficients.iter().rfold(0.0, |sum, c| sum * u + c);
        (self.weight)(u) * (value - (self.target)(u))
    }

    /// The polynomial whose error has one size and alternating signs at `nodes`.
    fn level(&self, nodes: &[f64]) -> Vec<f64> {
        let equation = |(i, &u): (usize, &f64)| {
            let sign = if i % 2 == 0 { 1.0 } else { -1.0 };
            let powers = (0..self.terms).map(|power| u.powi(power as i32));
            powers.chain([sign / (self.weight)(u), (self.target)(u)]).collect()
        };
        let mut solution = solve(nodes.iter().enumerate().map(equation).collect());
        solution.truncate(self.terms);
        solution
    }

    /// Where the error peaks, once for each stretch over which it keeps its sign.
    fn peaks(&self, coefficients: &[f64]) -> Vec<f64> {
        let errors: Vec<_> = self.grid().map(|u| (u, self.error(coefficients, u))).collect();
        let stretches = errors.chunk_by(|a, b| (a.1 < 0.0) == (b.1 < 0.0));
        stretches.filter_map(|run| run.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))).map(|p| p.0).collect()
    }

    fn fit(&self) -> Vec<f64> {
        let (low, high) = self.range;
        let spread = |i| (FRAC_PI_2 * (i as f64 + 0.5) / (self.terms + 1) as f64).sin().powi(2);
        let mut nodes: Vec<f64> = (0..=self.terms).map(|i| low + (high - low) * spread(i)).collect();
        for _ in 0..EXCHANGES {
            nodes = self.peaks(&self.level(&nodes));
            assert_eq!(nodes.len(), self.terms + 1, "the error of {} does not alternate", self.name);
        }
        self.level(&nodes)
    }
}

/// Gauss-Jordan elimination with partial pivoting. Each row ends in its right-hand side.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for column in 0..size {
        rows[column..].sort_by(|a, b| b[column].abs().total_cmp(&a[column].abs()));
        let pivot = rows[column].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != column) {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(value, p)| *value -= factor * p);
        }
    }
    (0..size).map(|i| rows[i][size] / rows[i][i]).collect()
}

fn main() {
    println!("//! Minimax coefficients, lowest power first, as `examples/fit_coefficients.rs` prints them.");
    for problem in &PROBLEMS {
        let rounded: Vec<f32> = problem.fit().into_iter().map(|c| c as f32).collect();
        let widened: Vec<f64> = rounded.iter().map(|&c| c.into()).collect();
        let worst = problem.grid().map(|u| problem.error(&widened, u).abs()).fold(0.0, f64::max);
        let Problem { name, formula, error_kind, terms, .. } = problem;
        println!("\n/// `{formula}`, with {error_kind} error {worst:.1e} in exact arithmetic.");
        println!("pub(super) const {name}: [f32; {terms}] = {rounded:?};");
    }
}
