//! Edits the text of a real, flat netlist, instance by instance.

use std::fs;
use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;

#[derive(Clone)]
pub struct Instance {
    pub cell: String,
    pub name: String,
    /// Each pin with the text of its connection.
    pub pins: Vec<(String, String)>,
}

#[derive(Clone)]
pub enum Statement {
    Instance(Instance),
    Other(String),
}

#[derive(Clone)]
pub struct Netlist(pub Vec<Statement>);

pub fn unpacked(path: &Path) -> String {
    let (bytes, mut text) = (fs::read(path).unwrap(), String::new());
    match GzDecoder::new(&bytes[..]).read_to_string(&mut text) {
        Ok(_) => text,
        Err(_) => String::from_utf8(bytes).unwrap(),
    }
}

impl Netlist {
    pub fn read(path: &Path) -> Netlist {
        let text = unpacked(path);
        let lines: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        let statement =
            |text: &str| instance(text).map_or_else(|| Statement::Other(text.into()), Statement::Instance);
        Netlist(lines.join(" ").split_inclusive(';').map(statement).collect())
    }

    /// The instances, each with the line on which [`Netlist::text`] puts it.
    pub fn instances(&mut self) -> impl Iterator<Item = (usize, &mut Instance)> {
        (1..).zip(&mut self.0).filter_map(|(line, statement)| match statement {
            Statement::Instance(instance) => Some((line, instance)),
            Statement::Other(_) => None,
        })
    }

    pub fn text(&self) -> String {
        let line = |statement: &Statement| match statement {
            Statement::Instance(Instance { cell, name, pins }) => {
                let pins: Vec<_> = pins.iter().map(|(pin, net)| format!(".{pin}({net} )")).collect();
                format!("{cell} {name} ({});\n", pins.join(", "))
            }
            Statement::Other(text) => format!("{text}\n"),
        };
        self.0.iter().map(line).collect()
    }
}

fn instance(text: &str) -> Option<Instance> {
    let (head, connections) = text.split_once('(')?;
    let [cell, name] = head.split_whitespace().collect::<Vec<_>>().try_into().ok()?;
    let pin = |text: &str| {
        let (pin, net) = text.split_once('(')?;
        Some((pin.trim_matches([' ', '\t', ',']).strip_prefix('.')?.into(), net.trim().into()))
    };
    let pins =
        connections.split(')').filter(|text| text.contains('(')).map(pin).collect::<Option<Vec<_>>>()?;
    (cell != "module").then(|| Instance { cell: cell.into(), name: name.into(), pins })
}
