//! Steps as text, one to a line, with their fields in the order of spec/format.md between bars.
//!
//! `-5` is ¬v5, `c4` a stored clause and `g5.0` a gate clause. In a pin's tree a number is a join.

use eclor_check::format::{CutChange, Equality, PinNode, Rewrite, Rule, Step, Touched, Word};
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Side;

pub fn steps(text: &str) -> Vec<Step> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(step).collect()
}

pub fn lits(text: &str) -> Vec<Lit> {
    each(text, lit)
}

pub fn lit(word: &str) -> Lit {
    var(word.trim_start_matches('-')).lit() ^ word.starts_with('-')
}

pub fn clause(word: &str) -> ClauseId {
    match word[1..].split_once('.') {
        Some((gate, which)) => ClauseId::gate(var(gate), number(which)),
        None => ClauseId::stored(number(&word[1..])),
    }
}

fn step(line: &str) -> Step {
    let fields: Vec<&str> = line.split('|').map(str::trim).collect();
    let head: Vec<&str> = fields[0].split_whitespace().collect();
    let sequent = |rule| Step::DSequent { number: number(head[1]), clause: clause(head[2]), rule };
    let clauses = |field: usize| each(fields[field], clause);
    let flags = |field: usize| each(fields[field], |word| word == "1");
    match head[0] {
        "cut" => Step::Cut(CutChange {
            leader: if head[1] == "golden" { Side::Golden } else { Side::Revised },
            enter: each(fields[1], var),
            leave: each(fields[2], var),
            unpin: each(fields[3], var),
            drop: clauses(4),
        }),
        "derive" => Step::Derive { number: number(head[1]), clause: lits(fields[1]), hints: clauses(2) },
        "delete" => Step::Delete(clauses(1)),
        "bound" => Step::Bound(clauses(1)),
        "satisfied" => sequent(Rule::Satisfied { subspace: lits(fields[1]) }),
        "implied" => sequent(Rule::Implied { subspace: lits(fields[1]), hints: clauses(2) }),
        "repair" => sequent(Rule::Repair {
            subspace: lits(fields[1]),
            witness: lits(fields[2]),
            touched: fields[3..].iter().map(|field| touched(field)).collect(),
        }),
        "join" => sequent(Rule::Join {
            first: number(fields[1]),
            others: each(fields[2], |word| pair(word, var, number)),
        }),
        "retire" => Step::Retire { root: number(head[1]) },
        "pin" => Step::Pin { var: var(head[1]), tree: each(fields[1], node) },
        "close" => Step::Close,
        "replay" => Step::Replay,
        "equivalent" => {
            Step::Equivalent { point: number(head[1]), excluded: [1, 2].map(|field| clauses(field).pop()) }
        }
        "different" => Step::Different {
            inputs: each(fields[1], |word| word.parse().unwrap()),
            points: each(fields[2], |word| pair(word, number, |lane| lane.parse().unwrap())),
        },
        "beta" => Step::Beta { point: number(head[1]), inputs: flags(1) },
        "undecided" => Step::Undecided(each(fields[1], number)),
        "unsatisfiable" => Step::Unsatisfiable(clause(head[1])),
        "satisfiable" => Step::Satisfiable(flags(1)),
        "define" => Step::Define([lit(head[1]), lit(head[2])]),
        "word" => Step::Word(Word {
            number: number(head[1]),
            bits: each(fields[1], |word| pair(word, lit, lit).into()),
            equalities: fields[2].split(',').filter(|text| !text.is_empty()).map(equality).collect(),
            rewrites: fields[3..].iter().map(|field| rewrite(field)).collect(),
        }),
        _ => panic!("no such step: {line}"),
    }
}

/// A clause, and then its hints.
fn touched(field: &str) -> Touched {
    let mut hints = each(field, clause);
    Touched { clause: hints.remove(0), hints }
}

fn equality(text: &str) -> Equality {
    let words: Vec<&str> = text.split_whitespace().collect();
    Equality { signal: lit(words[0]), other: lit(words[1]), clauses: [clause(words[2]), clause(words[3])] }
}

/// A clause, or a variable and then its cut.
fn rewrite(field: &str) -> Rewrite {
    if field.starts_with(['c', 'g']) {
        return Rewrite::Product(clause(field));
    }
    let mut cut = each(field, var);
    Rewrite::Substitute { var: cut.remove(0), cut }
}

fn node(word: &str) -> PinNode {
    word.parse().map_or_else(|_| PinNode::Leaf(clause(word)), |number| PinNode::Join(Var(number)))
}

fn pair<A, B>(word: &str, left: fn(&str) -> A, right: fn(&str) -> B) -> (A, B) {
    let (a, b) = word.split_once(':').unwrap();
    (left(a), right(b))
}

fn each<T>(text: &str, item: impl Fn(&str) -> T) -> Vec<T> {
    text.split_whitespace().map(item).collect()
}

fn var(word: &str) -> Var {
    Var(number(word))
}

fn number(word: &str) -> u32 {
    word.parse().unwrap()
}
