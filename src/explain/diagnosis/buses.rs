//! Writes the values of named bits by bus, as Verilog would.

use std::collections::BTreeMap;

use eclor_check::lines::split_index;
use rustc_hash::FxHashMap;

/// A bus is written bit by bit if its range has more unknown bits than this.
const MAX_GAPS: usize = 128;

/// The value of each bit of a bus, by its index, or that of a scalar.
type Group = BTreeMap<Option<i32>, Option<bool>>;

/// Such as `a[7:0] = 8'bx01xx110`, for each scalar or bus that has a known bit, in the order given.
pub(super) fn assignments<'a>(bits: impl Iterator<Item = (&'a str, Option<bool>)>) -> Vec<String> {
    let mut places = FxHashMap::default();
    let mut groups: Vec<([&str; 2], Group)> = Vec::new();
    for (name, value) in bits {
        let (bus, index) = split_index(name).map_or(([name, ""], None), |(bus, index)| (bus, Some(index)));
        let place = *places.entry((bus, index.is_some())).or_insert_with(|| {
            groups.push((bus, BTreeMap::new()));
            groups.len() - 1
        });
        groups[place].1.insert(index, value);
    }
    groups.iter().flat_map(|(bus, bits)| assignment(*bus, bits)).collect()
}

fn assignment([before, after]: [&str; 2], bits: &Group) -> Vec<String> {
    let known: Vec<_> = bits.iter().filter_map(|(&index, &value)| Some((index, u8::from(value?)))).collect();
    let range = bits.keys().next().copied().flatten().zip(bits.keys().next_back().copied().flatten());
    match range {
        Some((low, high)) if known.len() > 1 && (high.abs_diff(low) as usize) < known.len() + MAX_GAPS => {
            let values: Vec<_> =
                (low..=high).map(|index| bits.get(&Some(index)).copied().flatten()).collect();
            vec![format!("{before}[{high}:{low}]{after} = {}", literal(&values))]
        }
        _ => {
            let subscript = |index: Option<i32>| index.map(|index| format!("[{index}]")).unwrap_or_default();
            known
                .iter()
                .map(|&(index, value)| format!("{before}{}{after} = {value}", subscript(index)))
                .collect()
        }
    }
}

/// Hexadecimal if it has more than four bits and all are known. `bits` start with the lowest.
fn literal(bits: &[Option<bool>]) -> String {
    let (radix, width) = if bits.len() > 4 && !bits.contains(&None) { ('h', 4) } else { ('b', 1) };
    let digit = |chunk: &[Option<bool>]| {
        let number = chunk.iter().rev().try_fold(0, |number, &bit| Some(number << 1 | u32::from(bit?)));
        number.and_then(|number| char::from_digit(number, 16)).unwrap_or('x')
    };
    format!("{}'{radix}{}", bits.len(), bits.chunks(width).rev().map(digit).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::assignments;

    fn written(bits: &[(&str, char)]) -> String {
        assignments(bits.iter().map(|&(name, digit)| (name, digit.to_digit(2).map(|bit| bit == 1))))
            .join(", ")
    }

    #[test]
    fn bits_gather_into_buses() {
        let bits = [("en", '1'), ("a[0]", '1'), ("b[0]", 'x'), ("a[3]", '0'), ("a[1]", 'x'), ("c[7]", '0')];
        assert_eq!(written(&bits), "en = 1, a[3:0] = 4'b0xx1, c[7] = 0");
    }

    #[test]
    fn a_known_word_is_hexadecimal() {
        let bits = [("r[0]$q", '0'), ("r[1]$q", '1'), ("r[2]$q", '0'), ("r[3]$q", '1'), ("r[4]$q", '1')];
        assert_eq!(written(&bits), "r[4:0]$q = 5'h1a");
    }

    #[test]
    fn a_vast_range_is_not_filled_in() {
        let bits = [("a[-2000000000]", '1'), ("a[2000000000]", '0'), ("a[01]", '1')];
        assert_eq!(written(&bits), "a[-2000000000] = 1, a[2000000000] = 0, a[01] = 1");
    }
}
