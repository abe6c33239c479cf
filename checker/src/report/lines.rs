//! Fits names and sentences into the lines of a screen.

use std::collections::HashMap;

use crate::text::printable;

/// The columns of a row that are left of 120 after its label.
pub const WIDTH: usize = 107;

/// A name around its last index: `u/count[3]$_DFF_` is bit 3 of `u/count` and `$_DFF_`.
pub fn split_index(name: &str) -> Option<([&str; 2], i32)> {
    let (before, rest) = name.rsplit_once('[')?;
    let (digits, after) = rest.split_once(']')?;
    let index: i32 = digits.parse().ok()?;
    (index.to_string() == digits).then_some(([before, after], index))
}

/// Gathers names by bus, as in `z[7:4,2]`. Each bus comes with the places of its names.
pub fn by_bus(names: &[&str]) -> Vec<(String, Vec<usize>)> {
    let (mut numbers, mut buses) = (HashMap::new(), Vec::<Vec<usize>>::new());
    for (place, name) in names.iter().enumerate() {
        let number =
            *numbers.entry(split_index(name).map(|split| split.0).ok_or(place)).or_insert(buses.len());
        buses.resize(buses.len().max(number + 1), Vec::new());
        buses[number].push(place);
    }
    let label = |places: &[usize]| {
        let ([before, after], _) = split_index(names[places[0]])?;
        let mut bits: Vec<i32> =
            places.iter().filter_map(|&place| Some(split_index(names[place])?.1)).collect();
        bits.sort_unstable_by(|a, b| b.cmp(a));
        let runs = bits.chunk_by(|a, b| a.abs_diff(*b) <= 1).map(|run| match (run[0], run[run.len() - 1]) {
            (high, low) if high == low => high.to_string(),
            (high, low) => format!("{high}:{low}"),
        });
        Some(format!("{before}[{}]{after}", runs.collect::<Vec<_>>().join(",")))
    };
    buses.into_iter().map(|places| (label(&places).unwrap_or(names[places[0]].into()), places)).collect()
}

/// As many of the buses as fit in `width`, and how many of `count` names that leaves.
pub fn listed(buses: &[(String, Vec<usize>)], mut count: usize, width: usize) -> String {
    let (mut shown, mut room) = (Vec::new(), width.saturating_sub(format!(" and {count} more").len()));
    for (label, places) in buses {
        if !shown.is_empty() && printable(label).chars().count() > room {
            break;
        }
        shown.push(shortened(label, room));
        (count, room) = (count - places.len(), room.saturating_sub(printable(label).chars().count() + 2));
    }
    shown.join(", ") + &if count > 0 { format!(" and {count} more") } else { String::new() }
}

/// `text` made printable, with `...` for its start if it is longer than `width`.
pub fn shortened(text: &str, width: usize) -> String {
    let mut text: Vec<char> = printable(text).chars().collect();
    if text.len() > width.max(3) {
        text.splice(..text.len() - width.saturating_sub(3), ['.'; 3]);
    }
    String::from_iter(text)
}

/// `text` made printable, in lines of at most `width` that end between words where they can.
pub fn wrapped(text: &str, width: usize) -> impl Iterator<Item = String> + use<> {
    let (text, mut start) = (printable(text).into_owned(), 0);
    std::iter::from_fn(move || {
        let rest = Some(&text[start..]).filter(|rest| !rest.is_empty())?;
        let (end, next) = rest.char_indices().nth(width).map_or((rest.len(), rest.len()), |(end, _)| {
            rest[..end]
                .rfind(' ')
                .filter(|&space| 2 * space > end)
                .map_or((end, end), |space| (space, space + 1))
        });
        start += next;
        Some(rest[..end].into())
    })
}

/// The first line of `text`, with `...` if there is more.
pub fn cut_short(text: &str, width: usize) -> String {
    let mut lines = wrapped(text, if printable(text).chars().count() > width { width - 4 } else { width });
    lines.next().unwrap_or_default() + lines.next().map_or("", |_| " ...")
}
