//! A trace as a waveform in SVG, for the HTML report.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::Range;

use super::run::Trace;
use super::signals::Signal;

/// In pixels: the whole width, that of the names, the height of a row, and a character's width.
const WIDTH: f64 = 960.0;
const NAMES: f64 = 190.0;
const ROW: f64 = 24.0;
const CHARACTER: f64 = 6.8;

/// How many of the last steps are drawn, and how many inputs and differing buses.
const STEPS: usize = 256;
const INPUTS: usize = 32;
const OUTPUTS: usize = 4;

/// Makes a name safe in the page.
pub type Escape<'a> = &'a dyn Fn(&str) -> String;

struct Canvas<'a> {
    steps: Range<usize>,
    escape: Escape<'a>,
}

impl Trace<'_> {
    /// A section of the page: the waveform, and the whole table.
    pub fn write_html(&self, escape: Escape, out: &mut dyn Write) -> io::Result<()> {
        let canvas = Canvas { steps: self.steps.saturating_sub(STEPS)..self.steps, escape };
        let (inputs, outputs) = (self.active_inputs(true), self.differing());
        let mut rows: Vec<_> = inputs.iter().take(INPUTS).map(|input| (input, "", "#2a62a8")).collect();
        for [golden, revised] in outputs.iter().take(OUTPUTS) {
            rows.extend([(golden, " golden", "#14692e"), (revised, " revised", "#b3261e")]);
        }
        let height = ROW * (rows.len() + 1) as f64;
        writeln!(
            out,
            r#"<section><h2>Trace</h2><svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="A waveform of the trace">"#
        )?;
        let reset = canvas.steps.start..self.machine.compared.max(canvas.steps.start);
        for (steps, colour) in [(reset, "#eef1f4"), (self.steps - 1..self.steps, "#fbe3e1")] {
            let (left, right) = (canvas.x(steps.start), canvas.x(steps.end));
            writeln!(
                out,
                r#"<rect x="{left:.1}" width="{:.1}" height="{height}" fill="{colour}"/>"#,
                right - left
            )?;
        }
        text(0.0, 15.0, self.unit(), out)?;
        let mut free = NAMES;
        for step in canvas.steps.clone().filter(|&step| step >= self.machine.compared) {
            let is_first = step == self.machine.compared || self.time(step) != self.time(step - 1);
            let (x, time) = (canvas.x(step), self.time(step).to_string());
            if is_first && x >= free && x + CHARACTER * (time.len() as f64) < WIDTH {
                writeln!(out, r##"<path d="M{x:.1} 4V{height}" stroke="#d8dee4"/>"##)?;
                text(x + 2.0, 15.0, &time, out)?;
                free = x + CHARACTER * (time.len() + 2) as f64;
            }
        }
        for (row, (signal, side, colour)) in rows.into_iter().enumerate() {
            canvas.draw(signal, side, colour, ROW * (row + 1) as f64, out)?;
        }
        writeln!(out, "</svg>")?;
        if canvas.steps.start > 0 || inputs.len() > INPUTS || outputs.len() > OUTPUTS {
            writeln!(out, "<p>Only a part is drawn; --vcd writes every signal at every step.</p>")?;
        }
        let table: Vec<String> = self.text(usize::MAX).lines().skip(1).map(escape).collect();
        writeln!(
            out,
            r#"<pre style="overflow: auto; max-height: 30rem; font-size: 12.5px">{}</pre></section>"#,
            table.join("\n")
        )
    }
}

fn text(x: f64, y: f64, content: impl Display, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{y}" font-size="11" font-family="monospace">{content}</text>"#)
}

impl Canvas<'_> {
    fn x(&self, step: usize) -> f64 {
        NAMES + (WIDTH - NAMES) * (step - self.steps.start) as f64 / self.steps.len() as f64
    }

    fn draw(
        &self,
        signal: &Signal,
        side: &str,
        colour: &str,
        top: f64,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let room = (NAMES / CHARACTER) as usize - side.len() - 1;
        let name: String =
            signal.name.chars().skip(signal.name.chars().count().saturating_sub(room)).collect();
        let (high, low) = (top + 4.0, top + ROW - 4.0);
        text(0.0, low - 4.0, format_args!("{}{side}", (self.escape)(&name)), out)?;
        let values: Vec<(usize, String)> =
            self.steps.clone().map(|step| (step, signal.value(step))).collect();
        let mut line = String::new();
        for same in values.chunk_by(|a, b| a.1 == b.1) {
            let ((start, value), is_joined) = (&same[0], !line.is_empty());
            let (left, right) = (self.x(*start), self.x(start + same.len()));
            if let Some(level) = [("0", low), ("1", high)].iter().find(|level| level.0 == value) {
                line += &format!("{}{left:.1} {}H{right:.1}", if is_joined { 'L' } else { 'M' }, level.1);
                continue;
            }
            line += &format!("M{right:.1} {low}");
            let (fill, width) = (if value.contains('x') { "#d8dee4" } else { "none" }, right - left);
            write!(
                out,
                r#"<rect x="{left:.1}" y="{high}" width="{width:.1}" height="{}" rx="3" "#,
                low - high
            )?;
            writeln!(
                out,
                r#"fill="{fill}" stroke="{colour}" pointer-events="all"><title>{value}</title></rect>"#
            )?;
            let digits = value.split_once('\'').map_or(&**value, |(_, based)| &based[1..]);
            if CHARACTER * digits.len() as f64 + 4.0 < width {
                text(left + 3.0, low - 4.0, digits, out)?;
            }
        }
        writeln!(out, r#"<path d="{line}" fill="none" stroke="{colour}" stroke-width="1.3"/>"#)
    }
}
