//! The `--map` file: which register or port is the partner of which (spec/circuits.md, "The map").
//!
//! Each line is `GOLDEN REVISED`, and then the word `inverted` if one holds the other's negation.

use super::limits::Limits;
use super::source::Source;
use crate::error::{InputError, Result};
use crate::text::text;

#[derive(Clone, Debug)]
pub struct Entry {
    pub names: [String; 2],
    pub inverted: bool,
    /// Whether the line says that it is about ports.
    pub port: bool,
    pub line: u32,
}

/// The line of a map, without its end, that pairs two registers.
pub fn map_line(golden: &str, revised: &str, inverted: bool) -> String {
    format!("{} {}{}", quoted(golden), quoted(revised), if inverted { " inverted" } else { "" })
}

fn quoted(name: &str) -> String {
    let bare = !name.is_empty()
        && !name.starts_with(['#', '"'])
        && !name.contains(|c: char| c.is_whitespace() || c.is_control());
    if bare { name.to_owned() } else { serde_json::Value::from(name).to_string() }
}

pub fn read(source: &Source, limits: &Limits) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for (bytes, line) in source.content(limits)?.split(|&byte| byte == b'\n').zip(1..) {
        let mut words = words(&text(bytes)).unwrap_or_else(|| vec![String::new()]);
        let inverted = words.len() > 2 && words.pop_if(|word| word == "inverted").is_some();
        let port = words.len() == 3 && words[0] == "port";
        words.drain(..usize::from(port));
        match words.try_into() {
            Ok(names) => entries.push(Entry { names, inverted, port, line }),
            Err(words) if words.is_empty() => {}
            Err(_) => {
                let remedy = "write GOLDEN REVISED or GOLDEN REVISED inverted";
                return Err(InputError::new(
                    &source.name,
                    line,
                    "this line is not a pair of registers or ports",
                    remedy,
                ));
            }
        }
    }
    Ok(entries)
}

/// The words before any comment. One in double quotes is a JSON string.
fn words(line: &str) -> Option<Vec<String>> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() && !rest.starts_with('#') && words.len() < 5 {
        let mut end = rest.find(char::is_whitespace).unwrap_or(rest.len());
        if rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter();
            words.push(strings.next()?.ok()?);
            end = strings.byte_offset();
        } else {
            words.push(rest[..end].to_owned());
        }
        rest = rest[end..].trim_start();
    }
    Some(words)
}
