//! The words that a certificate proves equal by algebra, in the circuits' own names.

use eclor_check::logic::Lit;
use eclor_check::miter::Side;
use eclor_check::read::{Pair, printable};
use rustc_hash::FxHashMap;

/// A line for each word, such as `16 bits: y[0] to y[15] = z[0] to z[15]`. A bit goes by its compare
/// point or else by its net. Under `--sequential` it is a signal of some frame, and has neither.
pub fn describe_words(pair: &Pair, words: &[Vec<[Lit; 2]>]) -> Vec<String> {
    let named = pair.miter.points().iter().zip(&pair.points).take_while(|_| !words.is_empty());
    let points: FxHashMap<_, _> =
        named.flat_map(|(signals, point)| signals.map(|lit| (lit.var(), &point.name))).collect();
    let name = |lit: Lit| {
        let is_net = pair.machine.is_none() && (1..pair.miter.variables()).contains(&lit.var().index());
        let point = points.get(&lit.var()).map(|name| name.to_string());
        let name = is_net.then(|| point.or_else(|| Some(pair.signal(lit.var())?.0))).flatten();
        name.map_or_else(|| format!("#{}", lit.var().0), |name| printable(&name).to_string())
    };
    let describe = |bits: &Vec<[Lit; 2]>| {
        let [golden, revised] =
            Side::BOTH.map(|side| [0, bits.len() - 1].map(|bit| name(bits[bit][side as usize])).join(" to "));
        format!("{} bits: {golden} = {revised}", bits.len())
    };
    words.iter().map(describe).collect()
}
