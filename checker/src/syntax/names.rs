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
    /// A name's hash and its number plus one, or zeros. At most half are in use.
    slots: Vec<(u32, u32)>,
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
        (self.slots[self.slot(name, hash(name))].1 as usize).checked_sub(1)
    }

    /// The number of `name`, and whether it is new.
    pub fn insert(&mut self, name: &[u8]) -> (usize, bool) {
        if 2 * self.len() >= self.slots.len() {
            self.grow();
        }
        let hash = hash(name);
        let slot = self.slot(name, hash);
        let new = self.slots[slot].1 == 0;
        if new {
            self.bytes.extend_from_slice(name);
            self.ends.push(self.bytes.len());
            self.slots[slot] = (hash, self.len() as u32);
        }
        (self.slots[slot].1 as usize - 1, new)
    }

    /// Frees the hash table. After this, names can be had only by their numbers.
    pub fn drop_table(&mut self) {
        self.slots = Vec::new();
    }

    /// The slot that holds `name`, or the empty one in which it belongs.
    fn slot(&self, name: &[u8], hash: u32) -> usize {
        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let (other, number) = self.slots[slot];
            if number == 0 || (other == hash && self.get(number as usize - 1) == name) {
                return slot;
            }
            slot += 1;
        }
    }

    fn grow(&mut self) {
        let mut slots = vec![(0, 0); (2 * self.slots.len()).max(16)];
        let mask = slots.len() - 1;
        for &entry in self.slots.iter().filter(|entry| entry.1 != 0) {
            let mut slot = entry.0 as usize & mask;
            while slots[slot].1 != 0 {
                slot = (slot + 1) & mask;
            }
            slots[slot] = entry;
        }
        self.slots = slots;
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
    (mix(words.fold(*KEY, mix), (name.len() as u64) << 8 | u64::from(end)) as u32).wrapping_add(digit.into())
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
