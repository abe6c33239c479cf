//! A trace for a terminal: a row for each cycle in which something changes.

use std::ops::RangeInclusive;

use eclor_check::lines::{WIDTH, cut_short};
use eclor_check::read::printable;

use super::run::Trace;
use super::signals::{Kind, Signal};

/// The lines of the table on one screen, however little or much room there is.
const LINES: RangeInclusive<usize> = 6..=15;

/// A label and its text.
type Line = (String, String);

/// Some cycles with the same values.
struct Row {
    /// The first and the last of them, unless they are in the reset.
    times: Option<[usize; 2]>,
    outputs: [String; 2],
    changes: Vec<String>,
}

impl Trace<'_> {
    /// The table in about `room` lines. With room for any number, no row is left out and no line is cut.
    pub fn text(&self, room: usize) -> String {
        let (whole, differing, unit) = (room == usize::MAX, self.differing(), self.unit());
        let when = format!("in {unit} {}", self.time(self.steps - 1));
        let rule = "an input is 0 until a row sets it, and then keeps its value";
        let mut head = vec![
            Line::default(),
            ("trace".into(), format!("{} differs {when}; {rule}", differing[0][0].name)),
        ];
        let powered_up = self.powered_up();
        if !powered_up.is_empty() {
            head.push((
                "  power-up".into(),
                format!("the revised registers are 0, but for {}", powered_up.join(", ")),
            ));
        }
        let rows = self.rows(&differing[0]);
        let width =
            rows.iter().flat_map(|row| &row.outputs).map(String::len).fold("revised".len(), usize::max);
        head.push((format!("  {unit}"), format!("{:width$}  {:width$}  inputs", "golden", "revised")));
        let foot = self.first_registers_apart().map(|text| ("  registers".into(), text));

        let mut table: Vec<Line> = rows.iter().flat_map(|row| row.lines(width)).collect();
        let most = room.saturating_sub(head.len() + foot.iter().len()).clamp(*LINES.start(), *LINES.end());
        if !whole && table.len() > most {
            let left_out = most * 2 / 5..table.len() + most * 2 / 5 + 1 - most;
            let note = format!("{} lines are left out; --all, --vcd and --html show them", left_out.len());
            table.splice(left_out, [("  ...".into(), note)]);
        }
        let line = |(label, text): Line| {
            let text = printable(&text);
            let text = if whole { text.into_owned() } else { cut_short(&text, WIDTH) };
            format!("{label:12} {text}").trim_end().to_owned() + "\n"
        };
        head.into_iter().chain(table).chain(foot).map(line).collect()
    }
}

impl Row {
    /// `width` is that of an output's column.
    fn lines(&self, width: usize) -> Vec<Line> {
        let label = match self.times {
            None => "  reset".into(),
            Some([first, last]) if first == last => format!("  {first}"),
            Some([first, last]) => format!("  {first}-{last}"),
        };
        let mut start = Some((label, self.outputs.clone()));
        let line = |part: String| {
            let (label, [golden, revised]) = start.take().unwrap_or_default();
            (label, format!("{golden:width$}  {revised:width$}  {part}"))
        };
        wrapped(&self.changes, WIDTH.saturating_sub(4 + 2 * width)).into_iter().map(line).collect()
    }
}

/// At least one line.
fn wrapped(items: &[String], width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for item in items {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += item,
            Some(line) if line.len() + item.len() + 2 <= width => *line += &format!(", {item}"),
            _ => lines.push(item.clone()),
        }
    }
    lines
}

impl Trace<'_> {
    /// A cycle is shown as it is at its last step, and the reset step by step.
    fn rows(&self, outputs: &[Signal; 2]) -> Vec<Row> {
        let (inputs, compared) = (self.active_inputs(!self.is_regular), self.machine.compared);
        let is_shown = |&step: &usize| {
            step < compared || step + 1 == self.steps || self.time(step) != self.time(step + 1)
        };
        let (mut rows, mut values) = (Vec::<Row>::new(), vec![None; inputs.len()]);
        for step in (0..self.steps).filter(is_shown) {
            let mut changes = Vec::new();
            for (input, last) in inputs.iter().zip(&mut values) {
                let is_running_clock = step < compared && input.kind == Kind::Clock;
                let is_idle = last.is_none() && input.is_zero(step) && input.kind != Kind::Reset;
                let value = Some(input.value(step));
                if !is_running_clock && !is_idle && *last != value {
                    changes.push(format!("{} = {}", input.name, input.value(step)));
                    *last = value;
                }
            }
            let time = (step >= compared).then(|| self.time(step));
            let outputs =
                outputs.each_ref().map(|output| time.map(|_| output.value(step)).unwrap_or_default());
            match rows.last_mut() {
                Some(row) if changes.is_empty() && row.outputs == outputs => {
                    row.times = row.times.zip(time).map(|([first, _], last)| [first, last]);
                }
                _ => rows.push(Row { times: time.map(|time| [time; 2]), outputs, changes }),
            }
        }
        rows
    }
}
