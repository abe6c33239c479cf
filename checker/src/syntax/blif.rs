//! BLIF (spec/circuits.md, "BLIF").

use std::collections::HashSet;

use super::constant::Value;
use super::gates::{Gates, Operator};
use super::limits::{Limit, Limits};
use super::module::{Actual, Direction, Drive, Module, RegisterKind};
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::text::{excerpt, text};

/// Commands that say nothing of the logic.
const ANNOTATIONS: &str = ".area .delay .wire_load_slope .wire .input_arrival .default_input_arrival \
    .output_required .default_output_required .input_drive .default_input_drive .output_load \
    .default_output_load .max_input_load .default_max_input_load .and_gate_delay .cycle .clock_event .attr";

/// Sets the nets of an `.exdc` network apart from the model's: no name in a file holds a space.
const EXDC: &[u8] = b"exdc ";

#[derive(Default)]
struct Reader<'a> {
    rest: &'a [u8],
    /// The last line that was read, and the one on which `words` start.
    lines_read: u32,
    line: u32,
    /// The words of the current line. There are none at the end of the file.
    words: Vec<&'a [u8]>,
    /// That line as it is written, comments and all.
    written: &'a [u8],
    module: Module,
    /// Within an `.exdc` network: how many nets and drivers the model itself has.
    exdc: Option<(usize, usize)>,
    /// The outputs that it lists, if it lists any.
    exdc_outputs: HashSet<&'a [u8]>,
    inputs: Vec<Lit>,
    cube: Vec<Lit>,
    cubes: Vec<Lit>,
}

pub(crate) fn read(file: &str, bytes: &[u8], limits: &Limits) -> Result<Vec<Module>> {
    let mut reader = Reader { rest: bytes, ..Reader::default() };
    let mut modules: Vec<Module> = Vec::new();
    reader.advance();
    while let Some(&command) = reader.words.first() {
        let name =
            reader.words.get(1).filter(|_| command == b".model").map_or("top".into(), |name| text(name));
        reader.module = Module::new(&name, file, reader.line);
        if command == b".model" {
            reader.advance();
        } else if !modules.is_empty() {
            return Err(reader.module.error(format!("`{}` follows .end", excerpt(command)), "remove it"));
        }
        reader.model(limits)?;
        modules.push(std::mem::take(&mut reader.module));
        limits.check(Limit::Modules, modules.len() as u64, "the number of models", file, reader.line)?;
    }
    Ok(modules)
}

impl Reader<'_> {
    /// Moves to the next line that has words, joining lines that end in a backslash.
    fn advance(&mut self) {
        self.words.clear();
        let mut start = self.rest;
        while let Some(line) = self.rest.split_inclusive(|&byte| byte == b'\n').next() {
            self.lines_read = self.lines_read.saturating_add(1);
            if self.words.is_empty() {
                (self.line, start) = (self.lines_read, self.rest);
            }
            self.rest = &self.rest[line.len()..];
            self.written = &start[..start.len() - self.rest.len()];
            let line = line.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii_end();
            let continued = line.strip_suffix(b"\\");
            let words = continued.unwrap_or(line).split(u8::is_ascii_whitespace);
            self.words.extend(words.filter(|word| !word.is_empty()));
            if continued.is_none() && !self.words.is_empty() {
                break;
            }
        }
    }

    fn model(&mut self, limits: &Limits) -> Result<()> {
        while let Some(&command) = self.words.first().filter(|&&command| command != b".model") {
            self.module.at = self.line;
            limits.check(
                Limit::Flattened,
                self.module.size(),
                "the size of the model",
                &self.module.file,
                self.line,
            )?;
            match (command, self.exdc) {
                (b".end", _) => {
                    self.advance();
                    break;
                }
                (b".names", _) => self.cover()?,
                (b".subckt" | b".gate", None) => self.instance()?,
                _ => {
                    self.declaration(command)?;
                    self.advance();
                }
            }
        }
        self.exdc.take().map_or(Ok(()), |(nets, drivers)| self.attach_exdc(nets, drivers))
    }

    /// A command of one line.
    fn declaration(&mut self, command: &[u8]) -> Result<()> {
        match (command, self.exdc) {
            (b".inputs", None) => self.ports(Direction::Input),
            (b".outputs", None) => self.ports(Direction::Output),
            (b".clock", None) => self.ports(Direction::Inout),
            (b".inputs", Some(_)) => {}
            (b".outputs", Some(_)) => self.exdc_outputs.extend(&self.words[1..]),
            (b".latch", None) => self.latch()?,
            (b".blackbox", None) => self.module.is_box = true,
            (b".exdc", None) => self.exdc = Some((self.module.nets.len(), self.module.drivers.len())),
            (b".conn", None) if self.words.len() == 3 => {
                let (from, to) = (self.net(1), self.net(2));
                self.module.drive(to, from.lit(), Drive::Strong);
            }
            (b".cname", None) => {}
            _ if ANNOTATIONS.split(' ').any(|word| word.as_bytes() == command) => {}
            _ => return Err(self.malformed("flatten the circuit to .names and .latch, or remove the line")),
        }
        Ok(())
    }

    fn malformed(&self, remedy: &str) -> InputError {
        let cause = format!("cannot read `{}`", excerpt(&self.words.join(&b' ')));
        InputError::new(&self.module.file, self.line, cause, remedy)
    }

    /// The net that the word of this index names.
    fn net(&mut self, word: usize) -> Var {
        match self.exdc {
            None => self.module.net(self.words[word]),
            Some(_) => self.module.net(&[EXDC, self.words[word]].concat()),
        }
    }

    /// A `.clock` is an `inout`: an input, unless the model drives it.
    fn ports(&mut self, direction: Direction) {
        for name in &self.words[1..] {
            let number = self.module.declare(name, None);
            match self.module.nets[number].port().map(|port| &mut self.module.ports[port as usize].direction)
            {
                Some(_) if direction == Direction::Inout => {}
                Some(clock @ Direction::Inout) => *clock = direction,
                _ => self.module.add_port(number, direction),
            }
        }
    }

    fn cover(&mut self) -> Result<()> {
        let Some(width) = self.words.len().checked_sub(2) else {
            return Err(self.malformed("name the inputs and then the output"));
        };
        self.inputs.clear();
        for word in 1..=width {
            let input = self.net(word).lit();
            self.inputs.push(input);
        }
        let output = self.net(width + 1);
        let mut on_set = None;
        self.cubes.clear();
        self.advance();
        while self.words.first().is_some_and(|word| word[0] != b'.') {
            let Some(value) = self.row() else {
                return Err(self.malformed(&format!("a row here has {width} of 0, 1 and -, and then 0 or 1")));
            };
            if *on_set.get_or_insert(value) != value {
                let cause = "a cover has rows for both 0 and 1";
                return Err(InputError::new(&self.module.file, self.line, cause, "keep one kind"));
            }
            let cube = self.module.tree(Operator::And, &mut self.cube);
            self.cubes.push(cube);
            self.advance();
        }
        let value = self.module.tree(Operator::Or, &mut self.cubes) ^ (on_set == Some(false));
        self.module.drive(output, value, Drive::Strong);
        Ok(())
    }

    /// Puts the literals of the current row in `cube`, and returns its output value.
    fn row(&mut self) -> Option<bool> {
        let (value, plane) = self.words.split_last()?;
        let mut inputs = self.inputs.iter();
        self.cube.clear();
        for symbol in plane.iter().copied().flatten() {
            match (symbol, inputs.next()?) {
                (b'0' | b'1', &input) => self.cube.push(input ^ (*symbol == b'0')),
                (b'-', _) => {}
                _ => return None,
            }
        }
        (inputs.next().is_none() && matches!(*value, b"0" | b"1")).then(|| *value == b"1")
    }

    fn latch(&mut self) -> Result<()> {
        const FORM: &str = "write .latch INPUT OUTPUT [re|fe|ah|al CLOCK] [0|1|2|3]";
        let count = self.words.len();
        let initial = match (count, self.words[count - 1]) {
            (4 | 6, value @ (b"0" | b"1")) => Some(value == b"1"),
            (4 | 6, b"2" | b"3") | (3 | 5, _) => None,
            _ => return Err(self.malformed(FORM)),
        };
        let (kind, negate) = match if count > 4 { self.words[3] } else { b"re" } {
            b"re" => (RegisterKind::FlipFlop, false),
            b"fe" => (RegisterKind::FlipFlop, true),
            b"ah" => (RegisterKind::Latch, false),
            b"al" => (RegisterKind::Latch, true),
            _ => return Err(self.malformed(FORM)),
        };
        let clock = (count > 4 && self.words[4] != b"NIL").then(|| self.net(4).lit() ^ negate);
        if negate && clock.is_none() {
            return Err(self.malformed("name the clock of a falling-edge or active-low latch"));
        }
        let (next, output) = (self.net(1).lit(), self.net(2));
        let register = self.module.add_register(output, next);
        (register.kind, register.clock, register.initial) = (kind, clock, initial);
        Ok(())
    }

    /// A `.subckt` or `.gate`, with the `.cname`, `.param` and `.attr` lines that follow it.
    fn instance(&mut self) -> Result<()> {
        const FORM: &str = "write the model's name and then PIN=NET for each connection";
        let kind = *self.words.get(1).ok_or_else(|| self.malformed(FORM))?;
        let first = self.module.connections.len();
        for &word in &self.words[2..] {
            let equals =
                word.iter().position(|&byte| byte == b'=').filter(|&at| 0 < at && at + 1 < word.len());
            let equals = equals.ok_or_else(|| self.malformed(FORM))?;
            let net = self.module.net(&word[equals + 1..]);
            self.module.bits.push(net.lit());
            self.module.end_connection(Some(&word[..equals]), Actual::Nets, false);
        }
        let (mut name, mut texts, mut values) = (None, Vec::new(), Vec::new());
        loop {
            self.advance();
            match self.words[..] {
                [b".cname", given] => name = Some(given),
                [b".param", ref words @ ..] => {
                    texts.push(text(&words.join(&b' ')).into_owned());
                    values.extend(
                        words.split_first().map(|(name, value)| (text(name).into(), self.value(value))),
                    );
                }
                [b".attr", ..] => {}
                _ => break,
            }
        }
        if !texts.is_empty() {
            self.module.set_parameters(self.module.instances.len(), texts, values);
        }
        self.module.add_instance(kind, name, first).map(drop)
    }

    /// The value of a `.param`: binary digits, a string, which may hold `#`, or else just its text.
    fn value(&self, words: &[&[u8]]) -> Value {
        let mut quotes = memchr::memchr_iter(b'"', self.written);
        match (words, quotes.next(), quotes.next_back()) {
            ([[b'"', ..], ..], Some(first), Some(last)) => Value::string(&self.written[first..=last]),
            ([bits], ..) if bits.iter().all(|bit| b"01xz".contains(bit)) => {
                Value::number(bits.iter().rev().copied().collect(), false)
            }
            _ => Value::opaque(text(&words.join(&b' ')).into()),
        }
    }

    /// Joins the `.exdc` network, which is all that follows the model's own nets and drivers, to the model.
    fn attach_exdc(&mut self, nets: usize, drivers: usize) -> Result<()> {
        let (module, listed) = (&mut self.module, std::mem::take(&mut self.exdc_outputs));
        let marked = |vars: &mut dyn Iterator<Item = Var>| {
            let mut marks = vec![false; module.nodes.len()];
            vars.for_each(|var| marks[var.index()] = true);
            marks
        };
        let ports =
            |direction| module.ports.iter().filter(move |p| p.direction == direction).map(|p| p.net.first);
        let driven = marked(&mut module.drivers[drivers..].iter().map(|driver| driver.net));
        let outputs = marked(&mut ports(Direction::Output));
        let sources = marked(&mut ports(Direction::Input).chain(module.registers.iter().map(|r| r.state)));
        for number in nets..module.nets.len() {
            let (var, name) = (module.nets[number].first, &module.net_names.get(number)[EXDC.len()..]);
            match (driven[var.index()], module.net_names.find(name).map(|twin| module.nets[twin].first)) {
                (true, Some(twin))
                    if outputs[twin.index()] && (listed.is_empty() || listed.contains(name)) =>
                {
                    module.dont_cares.insert(twin, var.lit());
                }
                (true, _) => {}
                (false, Some(twin)) if sources[twin.index()] => module.drive(var, twin.lit(), Drive::Strong),
                (false, _) => {
                    let cause =
                        format!("the .exdc network reads {}, which is no input of the model", text(name));
                    return Err(InputError::new(
                        &module.file,
                        module.lines[var.index()],
                        cause,
                        "define it there",
                    ));
                }
            }
        }
        Ok(())
    }
}
