//! A schematic as SVG: a tree of cells, from its inputs on the left to its output on the right.

use std::fmt::Write as _;
use std::io::{self, Write};

use eclor_check::lines::shortened;

use super::Escaped;
use crate::explain::diagnosis::Signal;

const COLUMNS: usize = 3;
const BOX_WIDTH: usize = 144;
const GAP: usize = 20;
const LINE: usize = 14;
const MARGIN: usize = 4;

/// The characters that fit in a box.
const CHARACTERS: usize = 22;

pub fn write(output: &Signal, title: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut shapes = String::new();
    draw(output, depth(output), true, 0, &mut shapes);
    let (width, height) = (COLUMNS * (BOX_WIDTH + GAP), height(output));
    writeln!(out, r#"<svg class="schematic" viewBox="-1 0 {width} {height}" role="img">"#)?;
    writeln!(out, "<title>{}</title>\n{shapes}</svg>", Escaped(title))
}

/// What a signal's box says, a line each.
fn labels(signal: &Signal) -> Vec<String> {
    let mut labels = Vec::new();
    if let Some(cell) = &signal.driver {
        labels.extend([&cell.kind, &cell.place].into_iter().filter(|label| !label.is_empty()).cloned());
        labels.extend((cell.hidden > 0).then(|| format!("and {} more inputs", cell.hidden)));
    }
    labels.push(format!("{} = {}", signal.net.as_deref().unwrap_or("(no name)"), signal.value));
    labels
}

fn inputs(signal: &Signal) -> &[Signal] {
    signal.driver.as_ref().map_or(&[], |cell| &cell.inputs)
}

fn box_height(signal: &Signal) -> usize {
    labels(signal).len() * LINE + 2 * MARGIN
}

/// That of the band which a signal and all its inputs take.
fn height(signal: &Signal) -> usize {
    inputs(signal).iter().map(height).sum::<usize>().max(box_height(signal) + 2 * MARGIN)
}

/// How many columns lie to the left of a signal.
fn depth(signal: &Signal) -> usize {
    inputs(signal).iter().map(|input| 1 + depth(input)).max().unwrap_or(0)
}

/// Draws a signal and its inputs, in the band that starts at `top`.
fn draw(signal: &Signal, column: usize, is_output: bool, top: usize, svg: &mut String) {
    let (left, middle) = (column * (BOX_WIDTH + GAP), top + height(signal) / 2);
    let (box_top, inputs) = (middle - box_height(signal) / 2, inputs(signal));
    let mut band = middle - inputs.iter().map(height).sum::<usize>() / 2;
    for (place, input) in inputs.iter().enumerate() {
        let from = band + height(input) / 2;
        let to = box_top + box_height(signal) * (place + 1) / (inputs.len() + 1);
        let (start, bend) = (left - GAP, left - GAP / 2);
        let path = format!("M{start} {from}C{bend} {from} {bend} {to} {left} {to}");
        let _ = writeln!(svg, r#"<path class="wire is{}" d="{path}"/>"#, input.value);
        draw(input, column - 1, false, band, svg);
        band += height(input);
    }
    let class = match (is_output, &signal.driver) {
        (true, _) => "first",
        (_, Some(_)) => "cell",
        (_, None) => "net",
    };
    let labels = labels(signal);
    let _ = write!(
        svg,
        r#"<g class="{class} is{}"><title>{}</title>"#,
        signal.value,
        Escaped(&labels.join(", "))
    );
    let _ = write!(
        svg,
        r#"<rect x="{left}" y="{box_top}" width="{BOX_WIDTH}" height="{}" rx="4"/>"#,
        box_height(signal)
    );
    for (line, label) in labels.iter().enumerate() {
        let (x, y) = (left + MARGIN + 1, box_top + (line + 1) * LINE);
        let _ = write!(svg, r#"<text x="{x}" y="{y}">{}</text>"#, Escaped(&shortened(label, CHARACTERS)));
    }
    svg.push_str("</g>\n");
}
