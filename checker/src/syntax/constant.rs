//! The values of parameters, and the constant expressions that give them (spec/circuits.md, "Parameters").
//!
//! Arithmetic is exact, and gives up wherever a width or a sign could change its result. What is
//! then left stands for itself: it equals only the same expression over the same values.

use std::collections::HashMap;

use crate::claim::Digest;

/// The most bits of a number, and the deepest brackets, that are evaluated.
const WIDEST: usize = 1 << 10;
const DEEPEST: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// The characters `0`, `1`, `x` and `z`, least significant first.
    Number { bits: Vec<u8>, signed: bool },
    /// A text that no other value has.
    Opaque(String),
}

/// A token of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Value(Value),
    Name(String),
    Symbol(String),
}

/// The value of each parameter so far.
pub(crate) type Known = HashMap<String, Value>;

fn short(text: String) -> String {
    if text.len() > 64 { format!("#{}", Digest::of(text.as_bytes())) } else { text }
}

impl Value {
    pub fn opaque(text: String) -> Value {
        Value::Opaque(short(text))
    }

    pub fn number(bits: Vec<u8>, signed: bool) -> Value {
        let wide = bits.len() > WIDEST;
        let value = Value::Number { bits, signed };
        if wide { Value::opaque(format!("{value:?}")) } else { value }
    }

    /// A string, with its quotes, is eight bits for each byte.
    pub fn string(quoted: &[u8]) -> Value {
        match quoted {
            [b'"', bytes @ .., b'"'] if !bytes.is_empty() && !bytes.contains(&b'\\') => {
                let bits = bytes.iter().rev().flat_map(|byte| (0..8).map(move |at| b'0' + (byte >> at & 1)));
                Value::number(bits.collect(), false)
            }
            _ => Value::opaque(quoted.escape_ascii().to_string()),
        }
    }

    /// `value`, if that is within the range of the width and the sign.
    fn fitting(value: i128, width: usize, signed: bool) -> Option<Value> {
        let bits = (0..width).map(|at| b'0' + (value >> at.min(127) & 1) as u8).collect();
        Some(Value::number(bits, signed)).filter(|it| it.integer() == Some(value))
    }

    fn parts(&self) -> Option<(&[u8], bool)> {
        if let Value::Number { bits, signed } = self { Some((bits, *signed)) } else { None }
    }

    pub fn integer(&self) -> Option<i128> {
        let (bits, signed) = self.parts()?;
        let start = -i128::from(signed && bits.last() == Some(&b'1'));
        let append =
            |value: i128, &bit| Some(value.checked_mul(2)? + i128::from(char::from(bit).to_digit(2)?));
        bits.iter().rev().try_fold(start, append)
    }

    /// As if assigned to a variable of this width and sign.
    pub fn resized(&self, width: usize, signed: bool) -> Option<Value> {
        let (bits, extends) = self.parts().filter(|_| width <= WIDEST)?;
        let fill = bits.last().filter(|_| extends).unwrap_or(&b'0');
        Some(Value::number(
            bits.iter().chain([fill].into_iter().cycle()).take(width).copied().collect(),
            signed,
        ))
    }

    /// A text that is equal for equal values, whatever their widths.
    pub fn key(&self) -> String {
        match (self, self.integer()) {
            (_, Some(value)) => value.to_string(),
            (Value::Opaque(text), _) => text.clone(),
            (Value::Number { bits, signed }, _) => {
                let sign = if *signed && bits.last() != Some(&b'0') { "s" } else { "" };
                let digits: String =
                    bits.iter().rev().skip_while(|&&bit| bit == b'0').map(|&bit| bit as char).collect();
                short(format!("'{sign}b{digits}"))
            }
        }
    }
}

/// How tightly a binary operator binds, from 1.
fn precedence(operator: &str) -> usize {
    const LEVELS: [&str; 11] =
        ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >> <<< >>>", "+ -", "* / %", "**"];
    LEVELS.iter().position(|level| level.split(' ').any(|it| it == operator)).map_or(0, |level| level + 1)
}

pub(crate) fn evaluate(items: &[Item], known: &Known) -> Value {
    let mut evaluator = Evaluator::new(items, known);
    evaluator.choice().filter(|_| evaluator.is_done()).unwrap_or_else(|| {
        let text = items.iter().map(|item| match item {
            Item::Name(name) if known.contains_key(name) => {
                short(format!("{:?}", Item::Value(known[name].clone())))
            }
            _ => format!("{item:?}"),
        });
        Value::opaque(text.collect())
    })
}

/// The two numbers of `left:right`.
pub(crate) fn range(items: &[Item], known: &Known) -> Option<(i32, i32)> {
    let mut evaluator = Evaluator::new(items, known);
    let (left, (), right) = (evaluator.choice()?, evaluator.accept(":")?, evaluator.choice()?);
    Some((left.integer()?.try_into().ok()?, right.integer()?.try_into().ok()?))
        .filter(|_| evaluator.is_done())
}

struct Evaluator<'a> {
    rest: &'a [Item],
    known: &'a Known,
    depth: usize,
    /// Whether some operand was negative, and whether some was unsigned. If both, it gives up.
    negative: bool,
    unsigned: bool,
}

impl<'a> Evaluator<'a> {
    fn new(rest: &'a [Item], known: &'a Known) -> Evaluator<'a> {
        Evaluator { rest, known, depth: 0, negative: false, unsigned: false }
    }

    fn is_done(&self) -> bool {
        self.rest.is_empty() && !(self.negative && self.unsigned)
    }

    fn peek(&self) -> &'a str {
        if let [Item::Symbol(symbol), ..] = self.rest { symbol } else { "" }
    }

    fn accept(&mut self, symbol: &str) -> Option<()> {
        (self.peek() == symbol).then(|| self.rest = &self.rest[1..])
    }

    /// An operand's value, width and sign.
    fn operand(&mut self, value: &Value) -> Option<(i128, usize, bool)> {
        let ((bits, signed), integer) = (value.parts()?, value.integer()?);
        (self.negative, self.unsigned) = (self.negative || integer < 0, self.unsigned || !signed);
        Some((integer, bits.len(), signed))
    }

    fn choice(&mut self) -> Option<Value> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= DEEPEST)?;
        let mut value = self.binary(1)?;
        if self.accept("?").is_some() {
            let (then, (), otherwise) = (self.choice()?, self.accept(":")?, self.choice()?);
            let (a, b) = (self.operand(&then)?, self.operand(&otherwise)?);
            value = Value::fitting(if value.integer()? != 0 { a.0 } else { b.0 }, a.1.max(b.1), a.2 && b.2)?;
        }
        self.depth -= 1;
        Some(value)
    }

    fn binary(&mut self, weakest: usize) -> Option<Value> {
        let mut left = self.unary()?;
        while precedence(self.peek()) >= weakest {
            let operator = self.peek();
            self.accept(operator);
            let right = self.binary(precedence(operator) + 1)?;
            let ((a, width, signed), (b, other_width, other_signed)) =
                (self.operand(&left)?, self.operand(&right)?);
            let value = match operator {
                "+" => a.checked_add(b)?,
                "-" => a.checked_sub(b)?,
                "*" => a.checked_mul(b)?,
                "/" => a.checked_div(b)?,
                "%" => a.checked_rem(b)?,
                "**" => a.checked_pow(b.try_into().ok()?)?,
                "<<" | "<<<" => a.checked_mul(2_i128.checked_pow(b.try_into().ok()?)?)?,
                ">>" | ">>>" => a.checked_shr(b.try_into().ok()?).filter(|_| a >= 0)?,
                "&" => a & b,
                "|" => a | b,
                "^" => a ^ b,
                "&&" => (a != 0 && b != 0).into(),
                "||" => (a != 0 || b != 0).into(),
                "!=" => (a != b).into(),
                _ => operator.contains(['<', '=', '>'][(a.cmp(&b) as i8 + 1) as usize]).into(),
            };
            left = match precedence(operator) {
                1 | 2 | 6 | 7 => Value::fitting(value, 1, false),
                8 | 11 => Value::fitting(value, width, signed),
                _ => Value::fitting(value, width.max(other_width), signed && other_signed),
            }?;
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Value> {
        let operator = self.peek();
        if !matches!(operator, "+" | "-" | "~" | "!" | "$clog2") {
            return self.primary();
        }
        self.accept(operator);
        let operand = self.primary()?;
        match (operator, self.operand(&operand)?) {
            ("-", (a, width, signed)) => Value::fitting(a.checked_neg()?, width, signed),
            ("~", (a, width, signed)) => Value::fitting(!a, width, signed),
            ("!", (a, ..)) => Value::fitting((a == 0).into(), 1, false),
            ("$clog2", (a @ 0.., ..)) => {
                Value::fitting((a as u128).next_power_of_two().ilog2().into(), 32, true)
            }
            _ => Some(operand).filter(|_| operator == "+"),
        }
    }

    fn primary(&mut self) -> Option<Value> {
        match self.rest.split_off_first()? {
            Item::Value(value) => Some(value.clone()),
            Item::Name(name) => self.known.get(name).cloned(),
            Item::Symbol(symbol) if symbol == "(" => self.choice().filter(|_| self.accept(")").is_some()),
            Item::Symbol(symbol) if symbol == "{" => {
                let first = self.choice()?;
                let bits = if self.peek() == "{" {
                    let count = usize::try_from(first.integer()?)
                        .ok()
                        .filter(|count| (1..=WIDEST).contains(count))?;
                    let part = self.choice()?;
                    part.parts().filter(|part| part.0.len() * count <= WIDEST)?.0.repeat(count)
                } else {
                    let mut bits = first.parts()?.0.to_vec();
                    while bits.len() <= WIDEST && self.accept(",").is_some() {
                        bits = [self.choice()?.parts()?.0, &bits].concat();
                    }
                    bits
                };
                self.accept("}").map(|()| Value::number(bits, false))
            }
            Item::Symbol(_) => None,
        }
    }
}

/// A `parameter` or a `localparam`, as its module declares it.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub local: bool,
    /// The words of its type, with spaces between them, and what stands in the brackets of its range.
    pub kind: String,
    pub range: Vec<Item>,
    pub default: Vec<Item>,
}

impl Parameter {
    /// What it holds if it is given `value`.
    pub fn typed(&self, value: Value, known: &Known) -> Value {
        let width = range(&self.range, known).map(|(left, right)| left.abs_diff(right) as usize + 1);
        let typed = match (&*self.kind, self.range.is_empty()) {
            ("" | "string", true) => return value,
            ("real", true) => {
                return value.integer().map_or(value, |it| Value::opaque(format!("{:?}", it as f64)));
            }
            ("integer" | "int", true) => value.resized(32, true),
            ("signed", true) => value.parts().and_then(|(bits, _)| value.resized(bits.len(), true)),
            ("" | "logic", false) => width.and_then(|width| value.resized(width, false)),
            ("signed" | "logic signed", false) => width.and_then(|width| value.resized(width, true)),
            _ => None,
        };
        let range = || width.map_or_else(|| evaluate(&self.range, known).key(), |width| width.to_string());
        typed.unwrap_or_else(|| Value::opaque(format!("{} [{}] {value:?}", self.kind, range())))
    }
}
