//! The sizes of the boundary formulas from cut to cut, as SVG.

use std::io::{self, Write};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 130.0;
const LEFT: f64 = 80.0;
const TOP: f64 = 10.0;

/// With more cuts than this, a step shows the largest of several.
const MOST_STEPS: usize = 900;

/// `sizes` has the number of clauses at each cut, from cut 0.
pub fn write(sizes: &[u64], out: &mut dyn Write) -> io::Result<()> {
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let steps = sizes.chunks(sizes.len().div_ceil(MOST_STEPS).max(1));
    let (bottom, right, step_width) = (TOP + HEIGHT, LEFT + WIDTH, WIDTH / steps.len().max(1) as f64);
    writeln!(out, r#"<svg viewBox="0 0 {} {}" role="img">"#, right + 4.0, bottom + 22.0)?;
    writeln!(out, "<title>Clauses in the boundary formula at each cut: at most {largest}</title>")?;
    write!(out, r#"<path class="sizes" d="M{LEFT} {bottom}"#)?;
    for (step, cuts) in steps.enumerate() {
        let share = cuts.iter().copied().max().unwrap_or(0) as f64 / largest.max(1) as f64;
        write!(out, "V{:.1}H{:.1}", bottom - share * HEIGHT, LEFT + (step + 1) as f64 * step_width)?;
    }
    writeln!(out, r#"V{bottom}"/><path class="axes" d="M{LEFT} {TOP}V{bottom}H{right}"/>"#)?;
    let labels = [
        (LEFT - 8.0, TOP + 8.0, "end", largest.to_string()),
        (LEFT - 8.0, TOP + HEIGHT / 2.0 + 4.0, "end", "clauses".into()),
        (LEFT - 8.0, bottom, "end", "0".into()),
        (LEFT, bottom + 17.0, "start", "cut 0, the inputs".into()),
        (right, bottom + 17.0, "end", format!("cut {}", sizes.len().saturating_sub(1))),
    ];
    for (x, y, anchor, text) in labels {
        writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>"#)?;
    }
    writeln!(out, "</svg>")
}
