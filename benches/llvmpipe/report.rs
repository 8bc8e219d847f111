//! The results, as a Markdown table and as a chart.

use std::fmt;

pub const HEADING: &str = "\
| Scene      | llvmpipe ms | Weft ms |  Ratio | llvmpipe first ms | Weft first ms | Pixels that differ |
|------------|------------:|--------:|-------:|------------------:|--------------:|-------------------:|";

/// One scene's times, in milliseconds. A first frame includes compiling the shaders.
pub struct Row {
    pub scene: String,
    pub llvmpipe: f64,
    pub llvmpipe_first: f64,
    pub weft: f64,
    pub weft_first: f64,
    /// The share of pixels that differ.
    pub differing: f64,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.llvmpipe / self.weft
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { scene, llvmpipe, llvmpipe_first, weft, weft_first, differing } = self;
        write!(f, "| {scene:10} | {llvmpipe:11.1} | {weft:7.1} | {:5.2}x ", self.ratio())?;
        write!(f, "| {llvmpipe_first:17.0} | {weft_first:13.0} | {:17.2}% |", differing * 100.0)
    }
}

pub fn geometric_mean(rows: &[Row]) -> f64 {
    (rows.iter().map(|row| row.ratio().ln()).sum::<f64>() / rows.len() as f64).exp()
}

/// An SVG with a pair of bars for each scene.
pub fn chart(rows: &[Row], setting: &str) -> String {
    const PEER: &str = "#9aa3ad";
    const WEFT: &str = "#1f6fb4";
    let scale = 500.0 / rows.iter().map(|row| row.llvmpipe.max(row.weft)).fold(0.0, f64::max);
    let bar = |y: usize, time: f64, colour: &str, note: &str| {
        let width = time * scale;
        format!(
            r#"<rect x="90" y="{y}" width="{width:.1}" height="14" fill="{colour}"/>
<text x="{:.1}" y="{}">{time:.1}{note}</text>"#,
            96.0 + width,
            y + 11
        )
    };
    let height = 80 + 40 * rows.len();
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {height}"
font-family="sans-serif" font-size="12">"#
        ),
        format!(r#"<rect width="720" height="{height}" fill="white"/>"#),
        r#"<text x="90" y="24" font-size="14">Milliseconds for a frame; shorter is better</text>"#.into(),
        format!(r#"<rect x="500" y="13" width="12" height="12" fill="{PEER}"/><text x="517" y="23">llvmpipe</text>"#),
        format!(r#"<rect x="590" y="13" width="12" height="12" fill="{WEFT}"/><text x="607" y="23">Weft</text>"#),
        format!(r##"<text x="90" y="{}" fill="#555">{}</text>"##, height - 14, setting.replace(['<', '>', '&'], " ")),
    ];
    for (row, y) in rows.iter().zip((44..).step_by(40)) {
        lines.push(format!(r#"<text x="82" y="{}" text-anchor="end">{}</text>"#, y + 19, row.scene));
        lines.push(bar(y, row.llvmpipe, PEER, ""));
        lines.push(bar(y + 15, row.weft, WEFT, &format!(" ({:.1}x as fast)", row.ratio())));
    }
    lines.join("\n") + "\n</svg>\n"
}
