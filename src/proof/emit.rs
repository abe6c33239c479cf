//! Writes out the lemmas that a proof uses, and no others, under the certificate's numbers.

use eclor_check::format::{Rewrite, Step, Word};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};

use super::sink::StepSink;
use crate::sat::Lemmas;

const UNWRITTEN: u32 = u32::MAX;

/// Maps the ids of one [`Lemmas`] to those of the certificate.
pub struct Emitter {
    given: u32,
    /// The certificate's number for each lemma.
    numbers: Vec<u32>,
    next: u32,
    /// Lemmas that wait for their hints, each with the position of the next hint to look at.
    waiting: Vec<(ClauseId, usize)>,
    /// A derivation whose lists are filled again and again.
    step: Step,
    /// The certificate's variable for each defined gate, and how many have one.
    variables: Vec<Option<Var>>,
    defined: u32,
}

impl Emitter {
    pub fn new(lemmas: &Lemmas) -> Emitter {
        let step = Step::Derive { number: 0, clause: Vec::new(), hints: Vec::new() };
        Emitter {
            given: lemmas.given(),
            numbers: Vec::new(),
            next: lemmas.given(),
            waiting: Vec::new(),
            step,
            variables: Vec::new(),
            defined: 0,
        }
    }

    /// The certificate's id for a clause, if it is given or has been written.
    #[inline]
    pub fn written(&self, id: ClauseId) -> Option<ClauseId> {
        match id.name() {
            ClauseName::Stored(number) if number >= self.given => {
                let number = self.numbers.get((number - self.given) as usize)?;
                (*number != UNWRITTEN).then(|| ClauseId::stored(*number))
            }
            _ => Some(id),
        }
    }

    /// Writes a lemma after all that it rests on, unless that has been done, and returns its id in
    /// the certificate.
    pub fn emit(&mut self, lemmas: &Lemmas, id: ClauseId, sink: &mut dyn StepSink) -> ClauseId {
        self.emit_with(lemmas, id, sink, |_| {})
    }

    /// As [`Emitter::emit`], and tells `on_written` of each lemma that it writes.
    pub fn emit_with(
        &mut self,
        lemmas: &Lemmas,
        id: ClauseId,
        sink: &mut dyn StepSink,
        mut on_written: impl FnMut(ClauseId),
    ) -> ClauseId {
        if let Some(written) = self.written(id) {
            return written;
        }
        self.numbers.resize(lemmas.len(), UNWRITTEN);
        self.waiting.push((id, 0));
        while let Some((lemma, from)) = self.waiting.pop() {
            let hints = lemmas.hints(lemma);
            match hints[from..].iter().position(|&hint| self.written(hint).is_none()) {
                Some(offset) => self.waiting.extend([(lemma, from + offset + 1), (hints[from + offset], 0)]),
                // A word step writes all of its clauses with the first.
                None if self.written(lemma).is_some() => {}
                None => {
                    self.write(lemmas, lemma, sink);
                    on_written(lemma);
                }
            }
        }
        self.written(id).expect("it has just been written")
    }

    fn write(&mut self, lemmas: &Lemmas, lemma: ClauseId, sink: &mut dyn StepSink) {
        let position = lemmas.position(lemma).expect("only lemmas are written");
        if let Some(word) = lemmas.word(position) {
            return self.write_word(lemmas, word.clone(), sink);
        }
        let mut step = std::mem::replace(&mut self.step, Step::Close);
        if let Step::Derive { number, clause, hints } = &mut step {
            *number = self.next;
            clause.clear();
            clause.extend_from_slice(lemmas.clause(lemma));
            hints.clear();
            hints.extend(lemmas.hints(lemma).iter().filter_map(|&hint| self.written(hint)));
            if lemmas.has_arithmetic() {
                clause.iter_mut().for_each(|lit| *lit = self.lit(lemmas, *lit, sink));
                for hint in hints {
                    if let ClauseName::Gate(gate, which) = hint.name() {
                        *hint = ClauseId::gate(self.var(lemmas, gate, sink), which);
                    }
                }
            }
        }
        sink.step(&step);
        self.step = step;
        self.numbers[position] = self.next;
        self.next += 1;
    }

    fn write_word(&mut self, lemmas: &Lemmas, mut word: Word, sink: &mut dyn StepSink) {
        let first = std::mem::replace(&mut word.number, self.next) as usize;
        let cited = |id: &mut ClauseId| *id = self.written(*id).expect("hints come first");
        let products = word.rewrites.iter_mut().filter_map(|rewrite| match rewrite {
            Rewrite::Product(id) => Some(id),
            Rewrite::Substitute { .. } => None,
        });
        word.equalities.iter_mut().flat_map(|it| &mut it.clauses).chain(products).for_each(cited);
        let equal = word.equalities.iter_mut().flat_map(|it| [&mut it.signal, &mut it.other]);
        for lit in word.bits.iter_mut().flatten().chain(equal) {
            *lit = self.lit(lemmas, *lit, sink);
        }
        for rewrite in &mut word.rewrites {
            if let Rewrite::Substitute { var, cut } = rewrite {
                cut.iter_mut().chain([var]).for_each(|var| *var = self.var(lemmas, *var, sink));
            }
        }
        for number in &mut self.numbers[first..first + 2 * word.bits.len()] {
            *number = self.next;
            self.next += 1;
        }
        sink.step(&Step::Word(word));
    }

    fn lit(&mut self, lemmas: &Lemmas, lit: Lit, sink: &mut dyn StepSink) -> Lit {
        self.var(lemmas, lit.var(), sink).lit() ^ lit.is_negated()
    }

    /// The certificate's variable. A defined gate is written, after those that it reads, unless it has been.
    fn var(&mut self, lemmas: &Lemmas, var: Var, sink: &mut dyn StepSink) -> Var {
        let known = |variables: &[Option<Var>], var: Var| match lemmas.definition(var) {
            Some((place, _)) => variables.get(place).copied().flatten(),
            None => Some(var),
        };
        let mut readers = Vec::new();
        let mut gate = var;
        loop {
            if let Some(renamed) = known(&self.variables, gate) {
                let Some(reader) = readers.pop() else { return renamed };
                gate = reader;
            } else if let Some((place, operands)) = lemmas.definition(gate) {
                match operands.map(|lit| known(&self.variables, lit.var())) {
                    [Some(a), Some(b)] => {
                        sink.step(&Step::Define([
                            a.lit() ^ operands[0].is_negated(),
                            b.lit() ^ operands[1].is_negated(),
                        ]));
                        self.variables.resize(self.variables.len().max(place + 1), None);
                        self.variables[place] = Some(Var(gate.0 - place as u32 + self.defined));
                        self.defined += 1;
                    }
                    [a, _] => {
                        readers.push(std::mem::replace(&mut gate, operands[usize::from(a.is_some())].var()))
                    }
                }
            }
        }
    }
}
