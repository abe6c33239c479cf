//! Corrects definitions by how the circuits go on.
//!
//! Samples show a definition only in the states that runs reach, and there many agree. Induction needs the
//! one that retiming used, in every state. A wrong one makes the circuits part at the next edge, so if
//! inverting just one register keeps them together, that is its value.

use eclor_check::format::View;
use eclor_check::machine::Role;

use super::candidates::{Candidates, Fact, Formula, Sample};
use super::claim::Claim;
use super::stepper::{Inputs, Stepper, state_bits};
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

pub struct Corrector<'a> {
    pub claim: Claim<'a>,
    pub plain: &'a mut Stepper,
    pub related: &'a mut Stepper,
    pub formula: &'a Formula,
    pub ticks: u64,
}

impl Corrector<'_> {
    /// The states of `first` after which the circuits part at a rising edge of all clocks. Also marks the
    /// registers at which they do.
    fn parted(&mut self, first: &Inputs, candidates: &Candidates, marks: &mut [bool]) -> Bits {
        let Claim { miter, machine, .. } = self.claim;
        self.ticks += self.plain.run(first);
        let differing = |point: &[_; 2]| {
            let [golden, revised] = point.map(|lit| self.plain.get(View::Value, lit));
            (golden ^ revised) & self.plain.get(View::Known, point[0]) & self.plain.get(View::Known, point[1])
        };
        let points = (0..miter.points().len()).filter(|&point| !self.claim.is_bare_x(point));
        let mut parted = points.fold(Bits::ZERO, |parted, point| parted | differing(&miter.points()[point]));
        let mut second = first.clone();
        self.plain.carry(machine, &mut second);
        second
            .iter_mut()
            .zip(&machine.roles)
            .filter(|(_, role)| **role == Role::Clock)
            .for_each(|(input, _)| input[0] = !Bits::ZERO);
        self.ticks += self.plain.run(&second);
        let [values, known] = [View::Value, View::Known].map(|view| {
            Vec::from_iter(machine.registers.iter().map(|register| self.plain.get(view, register.value)))
        });
        state_bits(machine).for_each(|(input, register, _)| second[input][0] = values[register]);
        self.ticks += self.related.run(&second);

        let classes = candidates.classes();
        let mut excused = classes.revised_strays(&values);
        for (&(var, _), fact) in self.formula.invariant.relations.iter().zip(&self.formula.facts) {
            if let Fact::Seen(register) = *fact {
                excused[register] = excused[register] | !self.related.get(View::Own, var.lit());
            }
        }
        for (&(var, _), fact) in self.formula.invariant.relations.iter().zip(&self.formula.facts) {
            let Fact::Register(register) = *fact else { continue };
            let wrong = if classes.is_representative(register) {
                values[register] ^ self.related.get(View::Value, var.lit())
            } else {
                classes.strays(register, &values)
            };
            let wrong = wrong & known[register] & !excused[classes.index(register)];
            marks[register] |= wrong != Bits::ZERO;
            parted = parted | wrong;
        }
        parted
    }

    /// Refines the candidates by those of the `valid` states that one inversion mends. The clocks must be
    /// low. Returns the states after which the circuits part.
    pub fn correct(&mut self, first: &Inputs, valid: Bits, candidates: &mut Candidates, seed: u64) -> Bits {
        let machine = self.claim.machine;
        let (mut marks, mut ignored) =
            (vec![false; machine.registers.len()], vec![false; machine.registers.len()]);
        let parted = self.parted(first, candidates, &mut marks) & valid;
        if parted == Bits::ZERO {
            return parted;
        }
        let suspects = candidates.suspects(&marks);
        let most = (Tuning::CORRECTION_GATES / self.claim.miter.variables()).max(8);
        let inverted = |inputs: &Inputs, suspect: usize, lanes: Bits| {
            let mut inputs = inputs.clone();
            state_bits(machine)
                .filter(|bit| bit.1 == suspect)
                .for_each(|(input, ..)| inputs[input][0] = inputs[input][0] ^ lanes);
            inputs
        };
        // Other inputs tell a true correction from one that only hides the fault.
        let variants = (1..Tuning::CORRECTION_INPUTS).map(|variant| {
            let mut inputs = first.clone();
            for (input, _) in machine.roles.iter().enumerate().filter(|(_, role)| **role == Role::Shared) {
                inputs[input][0] = Bits::random(seed ^ variant, input as u64, 1);
            }
            inputs
        });
        let variants: Vec<Inputs> = [first.clone()].into_iter().chain(variants).collect();
        let (mut mends, mut once, mut twice) = (Vec::new(), [Bits::ZERO; 2], [Bits::ZERO; 2]);
        for &suspect in suspects.iter().take(most).take_while(|_| !self.claim.control.is_stopped()) {
            let mut lanes = parted;
            for inputs in &variants {
                if lanes != Bits::ZERO {
                    lanes = lanes & !self.parted(&inverted(inputs, suspect, lanes), candidates, &mut ignored);
                }
            }
            let rank = usize::from(!candidates.is_defined(suspect));
            (twice[rank], once[rank]) = (twice[rank] | once[rank] & lanes, once[rank] | lanes);
            mends.push((suspect, rank, lanes));
        }
        // A defined register is the likelier to be wrong.
        let sure = [!twice[0], !twice[1] & !once[0]];
        mends.iter_mut().for_each(|(_, rank, lanes)| *lanes = *lanes & sure[*rank]);
        mends.retain(|mend| mend.2 != Bits::ZERO);
        let mended = mends.iter().fold(Bits::ZERO, |all, mend| all | mend.2);
        tracing::debug!(parted = parted.ones(), mended = mended.ones(), registers = ?Vec::from_iter(mends.iter().map(|mend| (mend.0, mend.2.ones()))), "corrections");
        let (mut values, mut known) = (vec![Bits::ZERO; marks.len()], vec![Bits::ZERO; marks.len()]);
        let by_revised = mends
            .iter()
            .filter(|mend| mend.0 >= machine.golden_registers)
            .fold(Bits::ZERO, |all, mend| all | mend.2);
        for (input, register, _) in state_bits(machine) {
            values[register] = first[input][0];
            known[register] =
                if register < machine.golden_registers { by_revised & first[input][1] } else { !Bits::ZERO };
        }
        for &(register, _, lanes) in &mends {
            (values[register], known[register]) = (values[register] ^ lanes, known[register] | lanes);
        }
        for word in (0..Bits::LEN / 64).filter(|&word| mended.0[word] != 0) {
            let [values, known] =
                [&values, &known].map(|bits| bits.iter().map(|bits| bits.0[word]).collect());
            candidates.refine_where(Sample::new(values, known), mended.0[word]);
        }
        parted
    }
}
