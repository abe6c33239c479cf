//! Writes out the lemmas that a proof uses, and no others, under the certificate's numbers.

use eclor_check::format::Step;
use eclor_check::logic::{ClauseId, ClauseName};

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
                None => {
                    self.write(lemmas, lemma, sink);
                    on_written(lemma);
                }
            }
        }
        ClauseId::stored(self.next - 1)
    }

    fn write(&mut self, lemmas: &Lemmas, lemma: ClauseId, sink: &mut dyn StepSink) {
        let mut step = std::mem::replace(&mut self.step, Step::Close);
        if let Step::Derive { number, clause, hints } = &mut step {
            *number = self.next;
            clause.clear();
            clause.extend_from_slice(lemmas.clause(lemma));
            hints.clear();
            hints.extend(lemmas.hints(lemma).iter().filter_map(|&hint| self.written(hint)));
        }
        sink.step(&step);
        self.step = step;
        self.numbers[lemmas.position(lemma).expect("only lemmas are written")] = self.next;
        self.next += 1;
    }
}
