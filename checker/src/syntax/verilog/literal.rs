//! Verilog's numbers.

use super::bit::Bit;
use super::lexer::Kind;
use super::parser::Parser;
use super::term::{INTEGER_WIDTH, Op, Term};
use crate::error::Result;
use crate::syntax::limits::Limit;
use crate::text::excerpt;

fn decimal(digits: &[u8]) -> Option<u128> {
    let mut digits = digits.iter().filter(|&&digit| digit != b'_').peekable();
    digits.peek()?;
    digits.try_fold(0_u128, |value, &digit| {
        value.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
    })
}

fn unknown(digit: u8) -> Option<Bit> {
    match digit {
        b'x' | b'X' => Some(Bit::X),
        b'z' | b'Z' | b'?' => Some(Bit::Z),
        _ => None,
    }
}

/// Appends the bits of `digits`, least significant first, and stops soon after `most` of them.
fn push_digits(bits: &mut Vec<Bit>, base: u8, digits: &[u8], most: usize) -> Option<()> {
    let (start, each) =
        (bits.len(), [(b'b', 1), (b'o', 3), (b'h', 4), (b'd', 0)].iter().find(|row| row.0 == base)?.1);
    if each == 0 {
        match digits {
            &[digit] if unknown(digit).is_some() => bits.extend(unknown(digit)),
            _ => {
                let value = decimal(digits)?;
                bits.extend((0..=value.max(1).ilog2()).map(|place| Bit::constant(value >> place & 1 == 1)));
            }
        }
        return Some(());
    }
    for &digit in digits.iter().rev().filter(|&&digit| digit != b'_') {
        let value = if unknown(digit).is_some() { 0 } else { char::from(digit).to_digit(1 << each)? };
        if bits.len() - start < most {
            bits.extend(
                (0..each).map(|place| unknown(digit).unwrap_or(Bit::constant(value >> place & 1 == 1))),
            );
        }
    }
    (bits.len() > start).then_some(())
}

/// Appends the bits of the number whose `text` follows an apostrophe.
pub(super) fn based(size: Option<usize>, text: &[u8], bits: &mut Vec<Bit>) -> Option<Term> {
    let start = bits.len();
    if let (None, &[digit]) = (size, text) {
        bits.extend(unknown(digit).or(char::from(digit).to_digit(2).map(|value| Bit::constant(value == 1))));
        return (bits.len() > start).then_some(Term::new(
            Op::Literal { start, sized: false, fills: true },
            1,
            false,
        ));
    }
    let signed = matches!(text, [b's' | b'S', ..]);
    let (base, digits) = text[usize::from(signed)..].split_first()?;
    let width = size.unwrap_or(INTEGER_WIDTH);
    push_digits(bits, base.to_ascii_lowercase(), digits.trim_ascii(), size.unwrap_or(1 << 16))?;
    let fill = bits.last().copied().filter(|bit| matches!(bit, Bit::X | Bit::Z));
    // Tools differ on a number with no size that needs more than 32 bits, or that is signed and short.
    let excess = bits.iter().skip(start + width).any(|&bit| bit != Bit::ZERO);
    if size.is_none() && (excess || digits.len() > 1 << 14 || (signed && *base | 0x20 != b'd')) {
        return None;
    }
    bits.resize(start + width, fill.unwrap_or(Bit::ZERO));
    let fills = size.is_none() && matches!(bits.last(), Some(Bit::X | Bit::Z));
    Some(Term::new(Op::Literal { start, sized: size.is_some(), fills }, width, signed))
}

/// The bits of a number in an attribute, to a net's `width`.
pub(super) fn attribute_bits(text: &[u8], width: usize) -> Option<Vec<Bit>> {
    let mut bits = Vec::new();
    match text.iter().position(|&byte| byte == b'\'') {
        Some(at) => _ = based(Some(width), &text[at + 1..], &mut bits)?,
        None => _ = based(Some(width), &[b"d", text].concat(), &mut bits)?,
    }
    Some(bits)
}

impl Parser<'_, '_> {
    pub fn literal(&mut self) -> Result<Term> {
        let mut size = None;
        if self.token.kind == Kind::Number {
            let Some(value) = decimal(self.token.text).and_then(|value| i32::try_from(value).ok()) else {
                let cause = format!("{} is not a whole number of 31 bits", excerpt(self.token.text));
                return Err(self.error(cause, "give it a size and a base"));
            };
            self.advance()?;
            if self.token.kind != Kind::Based {
                return Ok(Term::integer(value));
            }
            if value == 0 {
                return Err(self.error("a number has a size of 0", "remove it"));
            }
            self.lexer.budget.check(
                Limit::Width,
                value as usize,
                "the width of a number",
                self.token.line,
            )?;
            self.spend(value as usize)?;
            size = Some(value as usize);
        }
        let term = based(size, self.token.text, &mut self.literals).ok_or_else(|| {
            let cause = format!("cannot read the number '{}", excerpt(self.token.text));
            self.error(cause, "check its size and its digits, and write one of over 128 bits in hexadecimal")
        })?;
        self.advance()?;
        Ok(term)
    }
}
