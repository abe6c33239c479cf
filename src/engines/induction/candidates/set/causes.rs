//! Where the circuits part, and which registers may be the cause.

use eclor_check::logic::Lit;
use eclor_check::miter::Side;

use super::super::samples::Sample;
use super::Candidates;

impl Candidates<'_> {
    /// Each golden register that a sample would leave with no partner, and the states in which it would. The
    /// same for the registers that have had their definitions since the runs from power-up.
    pub fn parted(&self, sample: &Sample) -> Vec<(usize, u64)> {
        let (classes, golden) = (&self.classes, self.structure.machine.golden_registers);
        let excused = classes.revised_strays(&sample.values);
        let lanes = |register: usize| {
            let alone = || {
                classes.strays(register, &sample.values)
                    & sample.known[register]
                    & !excused[classes.index(register)]
            };
            self.doubts.deserted(register, sample).unwrap_or_else(alone)
        };
        let partnered = (0..golden).filter(|&register| classes.index(register) >= golden);
        let defined = self.first_definitions.iter().filter_map(|columns| {
            let table = self.definitions.tables.get(&columns[0]).filter(|table| table.columns == *columns)?;
            Some((columns[0], table.refuting(&self.structure, sample)))
        });
        partnered
            .map(|register| (register, lanes(register)))
            .chain(defined)
            .filter(|parted| parted.1 != 0)
            .collect()
    }

    /// The registers that may have been given a wrong value if the `marked` ones part: the golden and the
    /// defined ones that those read. The defined ones come first.
    pub fn suspects(&self, marked: &[bool]) -> Vec<usize> {
        let mut is_read = vec![!marked.contains(&true); marked.len()];
        for register in (0..marked.len()).filter(|&register| marked[register]) {
            let support = self.definitions.tables.get(&register).into_iter().flat_map(|table| &table.columns);
            let mut parted =
                self.structure.registers_below(support.map(|&column| self.structure.signals[column]));
            parted.extend([register].into_iter().chain(self.classes.representatives[register].register));
            parted
                .into_iter()
                .flat_map(|parted| self.structure.sources(parted))
                .for_each(|&source| is_read[source] = true);
        }
        let is_suspect = |&register: &usize| {
            is_read[register]
                && (register < self.structure.machine.golden_registers || self.is_defined(register))
        };
        let mut suspects: Vec<usize> = (0..marked.len()).filter(is_suspect).collect();
        suspects.sort_by_key(|&register| !self.is_defined(register));
        suspects
    }

    /// The signals of the relation that gives a register its value, its own among them.
    pub fn related_signals(&self, register: usize) -> Vec<Lit> {
        let class =
            Vec::from_iter([register].into_iter().chain(self.classes.representatives[register].register));
        let columns = self.definitions.tables.get(&register).map_or(&class, |table| &table.columns);
        columns.iter().map(|&column| self.structure.signals[column]).collect()
    }

    /// The registers of one side that give `registers` their values, and `None` for each that has no such source.
    pub fn sources(&self, registers: Vec<usize>, side: Side) -> Vec<Option<usize>> {
        let (members, mut sources) = (self.classes.golden_members(), Vec::new());
        for register in registers {
            let first = self.classes.representatives[register].register;
            let table = first.and_then(|first| self.definitions.tables.get(&first));
            let partner =
                first.and_then(|first| if side == Side::Golden { members[first] } else { Some(first) });
            match (
                [Some(register), partner].into_iter().flatten().find(|&one| self.structure.side(one) == side),
                table,
            ) {
                (Some(source), _) => sources.push(Some(source)),
                (None, Some(table)) => sources.extend(
                    self.structure
                        .registers_below(table.columns[1..].iter().map(|&at| self.structure.signals[at]))
                        .into_iter()
                        .map(Some),
                ),
                (None, None) => sources.extend(first.map(|_| None)),
            }
        }
        sources
    }
}
