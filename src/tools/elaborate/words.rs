//! Module names, macros and parameters from the command line, in forms that Yosys can only read as such.

use std::fmt::{self, Write};
use std::str::FromStr;

/// A simple identifier of Verilog.
#[derive(Clone)]
pub struct Identifier(String);

impl FromStr for Identifier {
    type Err = String;

    fn from_str(text: &str) -> Result<Identifier, String> {
        let starts = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        match starts && text.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c)) {
            true => Ok(Identifier(text.into())),
            false => Err("a name has letters, digits, _ and $, and starts with a letter or _".into()),
        }
    }
}

impl fmt::Display for Identifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// `-D NAME[=VALUE]`. It reaches Yosys as a line of Verilog, and never as part of a command.
#[derive(Clone)]
pub struct Macro {
    pub name: Identifier,
    pub value: String,
}

impl FromStr for Macro {
    type Err = String;

    fn from_str(text: &str) -> Result<Macro, String> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        if value.contains(char::is_control) || value.trim_end().ends_with('\\') || value.contains("/*") {
            return Err("a macro's value must end on its own line".into());
        }
        Ok(Macro { name: name.parse()?, value: value.into() })
    }
}

/// `-P NAME=VALUE`.
#[derive(Clone)]
pub struct Parameter {
    pub name: Identifier,
    pub given: String,
    /// The value as a Verilog number, which a string is too.
    pub number: String,
}

impl FromStr for Parameter {
    type Err = String;

    fn from_str(text: &str) -> Result<Parameter, String> {
        let (name, value) = text.split_once('=').ok_or("write NAME=VALUE")?;
        let number = match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some("") => "8'h0".into(),
            Some(string) => string.bytes().fold(format!("{}'h", 8 * string.len()), |mut number, byte| {
                let _ = write!(number, "{byte:02x}");
                number
            }),
            None if is_number(value) => value.replace('_', ""),
            None => {
                return Err(
                    "a value is a number with no sign, such as 12 or 8'hf4, or a string in double quotes"
                        .into(),
                );
            }
        };
        Ok(Parameter { name: name.parse()?, given: value.into(), number })
    }
}

fn is_number(text: &str) -> bool {
    let digits = |text: &str, radix| {
        text.starts_with(|c: char| c.is_digit(radix)) && text.chars().all(|c| c.is_digit(radix) || c == '_')
    };
    let Some((width, based)) = text.split_once('\'') else { return digits(text, 10) };
    let mut rest = based.strip_prefix(['s', 'S']).unwrap_or(based).chars();
    let radix = match rest.next().map(|base| base.to_ascii_lowercase()) {
        Some('b') => 2,
        Some('o') => 8,
        Some('d') => 10,
        Some('h') => 16,
        _ => return false,
    };
    digits(width, 10) && digits(rest.as_str(), radix)
}
