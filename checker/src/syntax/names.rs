//! A table that numbers names in the order in which it first meets them.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use crate::text::text;

/// The names lie end to end in one array, under an open-addressed hash table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// A name's number plus one, or 0. The bits that no index has are those of its hash. At most half are in use.
    slots: Vec<u32>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    pub fn text(&self, number: usize) -> Cow<'_, str> {
        text(self.get(number))
    }

    pub fn find(&self, name: &[u8]) -> Option<usize> {
        if self.slots.is_empty() {
            return None;
        }
        self.slot(name, hash(name)).1
    }

    /// The number of `name`, and whether it is new.
    pub fn insert(&mut self, name: &[u8]) -> (usize, bool) {
        if 2 * self.len() >= self.slots.len() {
            self.grow();
        }
        let hash = hash(name);
        let (slot, number) = self.slot(name, hash);
        if number.is_none() {
            self.fill(slot, hash, self.len());
            self.bytes.extend_from_slice(name);
            self.ends.push(self.bytes.len());
        }
        (number.unwrap_or(self.len() - 1), number.is_none())
    }

    /// Frees the hash table. After this, names can be had only by their numbers.
    pub fn drop_table(&mut self) {
        self.slots = Vec::new();
    }

    /// The slot that holds `name`, or the empty one in which it belongs; and its number, if it is there.
    fn slot(&self, name: &[u8], hash: u32) -> (usize, Option<usize>) {
        let (mask, mut slot) = (self.slots.len() - 1, hash as usize);
        loop {
            slot &= mask;
            let number = (self.slots[slot] as usize & mask).checked_sub(1);
            let may_be = (self.slots[slot] ^ hash) as usize <= mask;
            if number.is_none_or(|number| may_be && self.get(number) == name) {
                return (slot, number);
            }
            slot += 1;
        }
    }

    fn fill(&mut self, slot: usize, hash: u32, number: usize) {
        self.slots[slot] = hash & !(self.slots.len() - 1) as u32 | (number + 1) as u32;
    }

    fn grow(&mut self) {
        self.slots = vec![0; (4 * self.len()).next_power_of_two().max(16)];
        for number in 0..self.len() {
            let hash = hash(self.get(number));
            self.fill(self.slot(self.get(number), hash).0, hash, number);
        }
    }
}

/// Keyed afresh in each run, so that no file can be made to collide. No result depends on the key.
///
/// Names that differ only in a last digit get neighbouring slots, since netlists use them together.
fn hash(name: &[u8]) -> u32 {
    static KEY: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(0));
    let (stem, digit, end) = match *name {
        [ref stem @ .., digit @ b'0'..=b'9'] => (stem, digit, 0),
        [ref stem @ .., digit @ b'0'..=b'9', end] => (stem, digit, end),
        _ => (name, 0, 0),
    };
    let mix = |state: u64, word: u64| {
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let words = stem.chunks(8).map(|chunk| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    let hash = mix(words.fold(*KEY, mix), (name.len() as u64) << 8 | u64::from(end)) as u32;
    hash.wrapping_add(u32::from(digit & 15) * 0x1000_0001)
}

/// The name under which an instance is matched: `.` counts as `/`.
pub fn instance_key(name: &str) -> Cow<'_, str> {
    if name.contains('.') { name.replace('.', "/").into() } else { name.into() }
}

/// `*` stands for any characters and `?` for one. Brackets stand for themselves, as in `z[3]`.
pub(crate) fn matches(pattern: &[char], name: &[char]) -> bool {
    let (mut p, mut n, mut star) = (0, 0, None);
    while n < name.len() {
        match (pattern.get(p), star) {
            (Some('*'), _) => (p, star) = (p + 1, Some((p + 1, n))),
            (Some(&c), _) if c == '?' || c == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after, from))) => (p, n, star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&c| c == '*')
}

pub(crate) fn matches_any(patterns: &[String], name: &str) -> bool {
    let chars = |text: &str| text.chars().collect::<Vec<_>>();
    patterns.iter().any(|pattern| matches(&chars(pattern), &chars(name)))
}
