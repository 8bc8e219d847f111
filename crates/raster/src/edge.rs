//! Exact coverage rules, one primitive at a time. Small triangles have a vectorized twin in `tile::setup`.

use crate::screen::{Bounds, PIXEL, Point};

/// `a * x + b * y + c` is not negative at the covered points, in subpixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    pub a: i64,
    pub b: i64,
    pub c: i64,
}

impl Edge {
    /// Zero along the line, and growing to its right as seen on the screen.
    fn through(from: Point, to: Point) -> Self {
        let (a, b) = (i64::from(from[1] - to[1]), i64::from(to[0] - from[0]));
        Self { a, b, c: -a * i64::from(from[0]) - b * i64::from(from[1]) }
    }

    fn times(self, sign: i64) -> Self {
        Self { a: self.a * sign, b: self.b * sign, c: self.c * sign }
    }

    fn plus(self, offset: i64) -> Self {
        Self { c: self.c + offset, ..self }
    }

    pub fn at(self, [x, y]: Point) -> i64 {
        self.a * i64::from(x) + self.b * i64::from(y) + self.c
    }

    /// Whether no point within `reach` of these pixels' centres is covered.
    pub fn excludes(self, pixels: Bounds, reach: i32) -> bool {
        let best = |axis: usize, slope: i64| match slope > 0 {
            true => pixels.max[axis] * PIXEL + reach,
            false => pixels.min[axis] * PIXEL - reach,
        };
        self.at([best(0, self.a), best(1, self.b)]) < 0
    }
}

/// Twice the area, positive if the corners run clockwise on the screen.
pub fn signed_area([first, second, third]: [Point; 3]) -> i64 {
    Edge::through(first, second).at(third)
}

/// A triangle's edges under the top-left rule (D3D11.3 §3.4.2.1).
pub fn triangle_edges(corners: [Point; 3]) -> [Edge; 3] {
    let sign = signed_area(corners).signum();
    [0, 1, 2].map(|index| {
        let edge = Edge::through(corners[index], corners[(index + 1) % 3]).times(sign);
        let top_left = edge.a > 0 || (edge.a == 0 && edge.b > 0);
        edge.plus(if top_left { 0 } else { -1 })
    })
}

/// The axis along which a line advances fastest; x if it is a tie.
pub fn major_axis(from: Point, to: Point) -> usize {
    usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs())
}

/// The pixels whose diamond a line exits (D3D11.3 §3.4.3), as edges and bounds that only they satisfy.
///
/// A line meets a diamond just where it crosses the diagonal across its major axis. So it covers a band one pixel
/// thick, and its ends only decide where that band starts and stops.
pub fn line_coverage(from: Point, to: Point) -> ([Edge; 3], Bounds) {
    let major = major_axis(from, to);
    let line = Edge::through(from, to);
    let across = if major == 0 { line.b } else { line.a };
    let (line, half) = (line.times(across.signum()), across.abs() * i64::from(PIXEL / 2));
    let edges = [line.plus(half), line.times(-1).plus(half - 1), Edge::default()];

    let step = (to[major] - from[major]).signum();
    let (first, end) = (next_diamond(from, major, step), next_diamond(to, major, step));
    if (end - first) * step <= 0 {
        return (edges, Bounds::EMPTY);
    }
    let mut bounds = Bounds::around(&[from, to], PIXEL + 1);
    (bounds.min[major], bounds.max[major]) = (first.min(end - step), first.max(end - step));
    (edges, bounds)
}

/// Along the major axis, the first pixel whose diamond a line at `point` has yet to exit.
fn next_diamond(point: Point, major: usize, step: i32) -> i32 {
    const HALF: i32 = PIXEL / 2;
    let nearest = point.map(|coordinate| (coordinate + HALF - 1).div_euclid(PIXEL));
    let offset @ [dx, dy] = [point[0] - nearest[0] * PIXEL, point[1] - nearest[1] * PIXEL];
    // A diamond owns its two lower edges and its bottom corner, and for a y-major line its right corner too.
    let owns_rim = dy > 0 || (major == 1 && dx == HALF);
    let inside = dx.abs() + dy.abs() < HALF + i32::from(owns_rim);
    nearest[major] + if !inside && offset[major] * step > 0 { step } else { 0 }
}
