//! Steps into bytes: the writing half of spec/format.md.

use std::io::{self, Write};

use eclor_check::claim::{Digest, Extension};
use eclor_check::format::{
    Fingerprint, Header, Invariant, LATEST_VERSION, MAGIC, PinNode, Purpose, Rewrite, Rule, Runs, Step,
    VERSION, Word, header_encoding, tag,
};
use eclor_check::logic::{ClauseId, Lit, Var};
use sha2::{Digest as _, Sha256};

use crate::proof::sink::StepSink;

const BLOCK: usize = 1 << 16;

/// Writes a certificate as its steps arrive. A failure to write is kept for [`Encoder::finish`].
pub struct Encoder<W> {
    out: W,
    failure: Option<io::Error>,
    header: Header,
    buffer: Vec<u8>,
    hasher: Sha256,
    written: u64,
    // The last value of each kind, from which the next is a difference.
    var: u32,
    lit: u32,
    clause: [u32; 2],
    derived: u32,
    sequent: u32,
    point: u32,
}

/// The bytes of a whole certificate.
pub fn encode<'a>(header: &Header, steps: impl IntoIterator<Item = &'a Step>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), header);
    let steps: Vec<&Step> = steps.into_iter().collect();
    if steps.iter().any(|step| tag_of(step) > tag::SATISFIABLE) {
        encoder.needs_format_2();
    }
    steps.into_iter().for_each(|step| encoder.step(step));
    encoder.finish().expect("memory takes every write").0
}

/// The bytes before the first step.
fn opening(header: &Header, version: u32) -> Vec<u8> {
    let bytes = match header {
        Header::Circuits { binding, .. } if version > VERSION => {
            bincode::serde::encode_to_vec((header, &binding.settings.extension), header_encoding())
        }
        _ => bincode::serde::encode_to_vec(header, header_encoding()),
    };
    let bytes = bytes.expect("a header is plain data");
    [&MAGIC[..], &version.to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), &bytes].concat()
}

impl<W: Write> Encoder<W> {
    pub fn new(out: W, header: &Header) -> Encoder<W> {
        let is_extended = matches!(header, Header::Circuits { binding, .. } if binding.settings.extension != Extension::default());
        Encoder {
            out,
            failure: None,
            header: header.clone(),
            buffer: opening(header, if is_extended { LATEST_VERSION } else { VERSION }),
            hasher: Sha256::new(),
            written: 0,
            var: 0,
            lit: 0,
            clause: [0; 2],
            derived: 0,
            sequent: 0,
            point: 0,
        }
    }

    /// Writes the end mark and the checksum, and gives the writer back.
    pub fn finish(mut self) -> io::Result<(W, Fingerprint)> {
        self.buffer.push(tag::END);
        self.flush();
        self.buffer.extend(self.hasher.clone().finalize());
        self.flush();
        self.failure.map_or_else(|| self.out.flush(), Err)?;
        Ok((self.out, Fingerprint { sha256: Digest(self.hasher.finalize().into()), bytes: self.written }))
    }

    fn flush(&mut self) {
        self.hasher.update(&self.buffer);
        self.written += self.buffer.len() as u64;
        if self.failure.is_none() {
            self.failure = self.out.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }

    fn rule(&mut self, rule: &Rule) {
        match rule {
            Rule::Satisfied { subspace } => self.list(subspace, Self::lit),
            Rule::Implied { subspace, hints } => {
                self.list(subspace, Self::lit);
                self.list(hints, Self::clause);
            }
            Rule::Repair { subspace, witness, touched } => {
                self.list(subspace, Self::lit);
                self.list(witness, Self::lit);
                self.list(touched, |this, touched| {
                    this.clause(&touched.clause);
                    this.list(&touched.hints, Self::clause);
                });
            }
            Rule::Join { first, others } => {
                self.sequent(first);
                self.list(others, |this, (pivot, other)| {
                    this.var(pivot);
                    this.sequent(other);
                });
            }
        }
    }

    fn word(&mut self, word: &Word) {
        self.derived(word.number);
        self.list(&word.bits, |this, bit| bit.iter().for_each(|lit| this.lit(lit)));
        self.list(&word.equalities, |this, equality| {
            this.lit(&equality.signal);
            this.lit(&equality.other);
            equality.clauses.iter().for_each(|clause| this.clause(clause));
        });
        self.list(&word.rewrites, |this, rewrite| {
            this.flag(&matches!(rewrite, Rewrite::Product(_)));
            match rewrite {
                Rewrite::Substitute { var, cut } => {
                    this.var(var);
                    this.list(cut, Self::var);
                }
                Rewrite::Product(clause) => this.clause(clause),
            }
        });
    }

    fn runs(&mut self, runs: &Runs) {
        match &runs.purpose {
            Purpose::Resets => self.number(0),
            Purpose::Known => self.number(1),
            Purpose::Different(points) => {
                self.number(2);
                self.lanes(points);
            }
        }
        self.words(&runs.power_up);
        self.list(&runs.steps, |this, words| this.words(words));
    }

    fn invariant(&mut self, invariant: &Invariant) {
        self.list(&invariant.gates, |this, gate| gate.iter().for_each(|lit| this.lit(lit)));
        for pairs in [&invariant.relations, &invariant.unknowns] {
            self.list(pairs, |this, (var, lit)| {
                this.var(var);
                this.lit(lit);
            });
        }
        self.list(&invariant.starts, |this, (register, lit)| {
            this.index(register);
            this.lit(lit);
        });
        self.list(&invariant.split, Self::index);
    }

    fn words(&mut self, words: &[u64]) {
        self.list(words, |this, &word| this.number(word));
    }

    fn lanes(&mut self, points: &[(u32, u8)]) {
        self.list(points, |this, (point, lane)| {
            this.point(point);
            this.number(u64::from(*lane));
        });
    }

    fn index(&mut self, index: &u32) {
        self.number(u64::from(*index));
    }

    fn pin_node(&mut self, node: &PinNode) {
        self.flag(&matches!(node, PinNode::Join(_)));
        match node {
            PinNode::Join(var) => self.var(var),
            PinNode::Leaf(clause) => self.clause(clause),
        }
    }

    fn list<T>(&mut self, items: &[T], item: impl Fn(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|each| item(self, each));
    }

    fn var(&mut self, var: &Var) {
        let code = difference(&mut self.var, var.0);
        self.number(code);
    }

    fn lit(&mut self, lit: &Lit) {
        let code = difference(&mut self.lit, lit.0);
        self.number(code);
    }

    #[inline]
    fn derived(&mut self, number: u32) {
        let code = difference(&mut self.derived, number);
        self.number(code);
        self.clause[1] = number;
    }

    fn sequent(&mut self, number: &u32) {
        let code = difference(&mut self.sequent, *number);
        self.number(code);
    }

    fn point(&mut self, point: &u32) {
        let code = difference(&mut self.point, *point);
        self.number(code);
    }

    fn clause(&mut self, id: &ClauseId) {
        let kind = id.0 & 1;
        let code = difference(&mut self.clause[kind as usize], id.0 >> 1);
        self.number(code << 1 | u64::from(kind));
    }

    fn flag(&mut self, flag: &bool) {
        self.buffer.push(u8::from(*flag));
    }

    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.buffer.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.buffer.push(number as u8);
    }
}

impl<W: Write> StepSink for Encoder<W> {
    fn needs_format_2(&mut self) {
        if self.written == 0 && self.buffer == opening(&self.header, VERSION) {
            self.buffer = opening(&self.header, LATEST_VERSION);
        }
    }

    fn step(&mut self, step: &Step) {
        self.buffer.push(tag_of(step));
        match step {
            Step::Cut(change) => {
                self.number(change.leader as u64);
                for vars in [&change.enter, &change.leave, &change.unpin] {
                    self.list(vars, Self::var);
                }
                self.list(&change.drop, Self::clause);
            }
            Step::Derive { number, clause, hints } => {
                self.derived(*number);
                self.list(clause, Self::lit);
                self.list(hints, Self::clause);
            }
            Step::Delete(clauses) | Step::Bound(clauses) => self.list(clauses, Self::clause),
            Step::DSequent { number, clause, rule } => {
                self.sequent(number);
                self.clause(clause);
                self.rule(rule);
            }
            Step::Retire { root } => self.sequent(root),
            Step::Pin { var, tree } => {
                self.var(var);
                self.list(tree, Self::pin_node);
            }
            Step::Close | Step::Replay => {}
            Step::Equivalent { point, excluded } => {
                self.point(point);
                for clause in excluded {
                    self.flag(&clause.is_some());
                    clause.iter().for_each(|clause| self.clause(clause));
                }
            }
            Step::Different { inputs, points } => {
                self.words(inputs);
                self.lanes(points);
            }
            Step::Beta { point, inputs } => {
                self.point(point);
                self.list(inputs, Self::flag);
            }
            Step::Undecided(points) => self.list(points, Self::point),
            Step::Unsatisfiable(clause) => self.clause(clause),
            Step::Satisfiable(values) => self.list(values, Self::flag),
            Step::Define(operands) => operands.iter().for_each(|lit| self.lit(lit)),
            Step::Word(word) => self.word(word),
            Step::Simulate(runs) => self.runs(runs),
            Step::Induct(invariant, premises) => {
                self.invariant(invariant);
                self.list(premises, |this, premises| this.list(premises, Self::index));
            }
        }
        if self.buffer.len() >= BLOCK {
            self.flush();
        }
    }
}

/// The first byte of a step.
pub fn tag_of(step: &Step) -> u8 {
    match step {
        Step::Cut(_) => tag::CUT,
        Step::Derive { .. } => tag::DERIVE,
        Step::Delete(_) => tag::DELETE,
        Step::Bound(_) => tag::BOUND,
        Step::DSequent { rule: Rule::Satisfied { .. }, .. } => tag::SATISFIED,
        Step::DSequent { rule: Rule::Implied { .. }, .. } => tag::IMPLIED,
        Step::DSequent { rule: Rule::Repair { .. }, .. } => tag::REPAIR,
        Step::DSequent { rule: Rule::Join { .. }, .. } => tag::JOIN,
        Step::Retire { .. } => tag::RETIRE,
        Step::Pin { .. } => tag::PIN,
        Step::Close => tag::CLOSE,
        Step::Replay => tag::REPLAY,
        Step::Equivalent { .. } => tag::EQUIVALENT,
        Step::Different { .. } => tag::DIFFERENT,
        Step::Beta { .. } => tag::BETA,
        Step::Undecided(_) => tag::UNDECIDED,
        Step::Unsatisfiable(_) => tag::UNSATISFIABLE,
        Step::Satisfiable(_) => tag::SATISFIABLE,
        Step::Define(_) => tag::DEFINE,
        Step::Word(_) => tag::WORD,
        Step::Simulate(_) => tag::SIMULATE,
        Step::Induct(..) => tag::INDUCT,
    }
}

/// The code (0, -1, 1, -2, ...) of `value - last`. `value` becomes the last.
#[inline]
fn difference(last: &mut u32, value: u32) -> u64 {
    let change = value.wrapping_sub(std::mem::replace(last, value)) as i32;
    u64::from(((change << 1) ^ (change >> 31)) as u32)
}
