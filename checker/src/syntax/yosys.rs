//! Yosys's own gates, flip-flops and latches, each written out as a Liberty cell
//! (spec/circuits.md, "Yosys's cells").

use super::liberty;
use super::limits::Limits;
use super::module::Module;

/// Each gate's inputs, a letter each, and its output Y.
const GATES: [(&str, &str, &str); 16] = [
    ("BUF", "A", "A"),
    ("NOT", "A", "!A"),
    ("AND", "AB", "A B"),
    ("NAND", "AB", "!(A B)"),
    ("OR", "AB", "A|B"),
    ("NOR", "AB", "!(A|B)"),
    ("XOR", "AB", "A^B"),
    ("XNOR", "AB", "!(A^B)"),
    ("ANDNOT", "AB", "A !B"),
    ("ORNOT", "AB", "A|!B"),
    ("NMUX", "ABS", "!(S B|!S A)"),
    ("AOI3", "ABC", "!(A B|C)"),
    ("OAI3", "ABC", "!((A|B) C)"),
    ("AOI4", "ABCD", "!(A B|C D)"),
    ("OAI4", "ABCD", "!((A|B)(C|D))"),
    ("TBUF", "AE", "A"),
];

/// Each family of registers: what the letters after its name give, its inputs, and its data. A
/// letter is the polarity of a pin, but `V` is the value that R resets to.
const REGISTERS: [(&str, &str, &str, &str); 16] = [
    ("FF", "", "D", "D"),
    ("DFF", "C", "D C", "D"),
    ("DFF", "CRV", "D C R", "D"),
    ("DFFE", "CE", "D C E", "E D|!E q"),
    ("DFFE", "CRVE", "D C R E", "E D|!E q"),
    ("ALDFF", "CL", "D C L AD", "D"),
    ("ALDFFE", "CLE", "D C L AD E", "E D|!E q"),
    ("DFFSR", "CSR", "C S R D", "D"),
    ("DFFSRE", "CSRE", "C S R E D", "E D|!E q"),
    ("SDFF", "CRV", "D C R", "R V|!R D"),
    ("SDFFE", "CRVE", "D C R E", "R V|!R (E D|!E q)"),
    ("SDFFCE", "CRVE", "D C R E", "E (R V|!R D)|!E q"),
    ("DLATCH", "E", "E D", "D"),
    ("DLATCH", "ERV", "E R D", "D"),
    ("DLATCHSR", "ESR", "E S R D", "D"),
    ("SR", "SR", "S R", "0"),
];

/// The cell called `name`, if Yosys has one.
pub(crate) fn cell(name: &str) -> Option<Module> {
    let short = name.strip_prefix("$_")?.strip_suffix('_')?;
    let (inputs, rest) = gate(short).or_else(|| register(short))?;
    let text = format!("library() {{ cell({name}) {{ pin({inputs}) {{ direction: input; }} {rest} }} }}");
    let mut cell = liberty::read(name, text.as_bytes(), &Limits::default()).ok()?.pop()?;
    if short == "FF" {
        cell.registers[0].clock = None;
    }
    Some(Module { is_built_in: true, ..cell })
}

fn gate(name: &str) -> Option<(String, String)> {
    let (inputs, function) = match ["MUX", "MUX4", "MUX8", "MUX16"].iter().position(|&mux| mux == name) {
        Some(size) => {
            let (data, selects) = (&"ABCDEFGHIJKLMNOP"[..2 << size], &"STUV"[..=size]);
            let mut choices: Vec<String> = data.chars().map(String::from).collect();
            for s in selects.chars() {
                choices = choices.chunks(2).map(|two| format!("({s} {}|!{s} {})", two[1], two[0])).collect();
            }
            ([data, selects].concat(), choices.pop()?)
        }
        None => GATES.iter().find(|gate| gate.0 == name).map(|gate| (gate.1.into(), gate.2.into()))?,
    };
    let off = if name == "TBUF" { "three_state: !E;" } else { "" };
    let inputs = inputs.chars().flat_map(|pin| [pin, ' ']).collect();
    Some((inputs, format!("pin(Y) {{ direction: output; function: {function}; {off} }}")))
}

fn register(name: &str) -> Option<(String, String)> {
    let (family, letters) = name.split_once('_').filter(|parts| !parts.1.is_empty()).unwrap_or((name, ""));
    let &(_, roles, inputs, data) =
        REGISTERS.iter().find(|row| row.0 == family && row.1.len() == letters.len())?;
    let levels = match roles {
        _ if family.starts_with("SDFF") => "",
        _ if roles.contains('L') => "clear: L !AD; preset: L AD;",
        _ if roles.contains('S') => "clear: R; preset: S; clear_preset_var1: L;",
        _ if letters.contains('0') => "clear: R;",
        _ if letters.contains('1') => "preset: R;",
        _ => "",
    };
    let control = roles.get(..1).filter(|_| family != "SR").unwrap_or("0");
    let mut group = match family.contains("FF") {
        true => format!("ff(q, n) {{ clocked_on: {control}; next_state: {data}; {levels} }}"),
        false => format!("latch(q, n) {{ enable: {control}; data_in: {data}; {levels} }}"),
    };
    for (role, letter) in roles.chars().zip(letters.chars()) {
        group = match (role == 'V', letter) {
            (true, '0' | '1') => group.replace('V', &letter.to_string()),
            (false, 'P') => group,
            (false, 'N') => group.replace(role, &format!("!{role}")),
            _ => return None,
        };
    }
    Some((inputs.into(), format!("{group} pin(Q) {{ direction: output; function: q; }}")))
}
