//! Classes of registers that may still be each other's partners, and the pairing that they end in.

use eclor_check::read::RegisterKind;

use super::circuits::Circuits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Partner {
    pub register: usize,
    pub inverted: bool,
}

/// The partner of each register of either side.
pub(super) type Pairing = Vec<Option<Partner>>;

/// Makes two registers partners.
pub(super) fn join(pairing: &mut Pairing, [golden, revised]: [usize; 2], inverted: bool) {
    pairing[golden] = Some(Partner { register: revised, inverted });
    pairing[revised] = Some(Partner { register: golden, inverted });
}

/// A class is *open* while it has registers of both sides and is more than one pair.
#[derive(Clone)]
pub(super) struct Classes {
    first_revised: usize,
    class_of: Vec<usize>,
    /// In rising order, and so golden first.
    members: Vec<Vec<usize>>,
    open: Vec<usize>,
    /// For each register of a pair whose phase is known, whether it is the inverted revised one.
    phases: Vec<Option<bool>>,
}

impl Classes {
    /// The `given` pairs, a class of the other flip-flops and one of the other latches.
    pub fn new(circuits: &Circuits, given: &[([usize; 2], bool)]) -> Classes {
        let registers = 0..circuits.registers();
        let class_of: Vec<_> = registers
            .clone()
            .map(|at| usize::from(circuits.register(at).kind == RegisterKind::Latch))
            .collect();
        let members = [0, 1].map(|class| registers.clone().filter(|&at| class_of[at] == class).collect());
        let mut classes = Classes {
            first_revised: circuits.registers_of(1).start,
            class_of,
            members: members.into(),
            open: vec![0, 1],
            phases: vec![None; registers.len()],
        };
        for &(pair, inverted) in given {
            classes.split_off(&pair);
            classes.set_phase(pair, inverted);
        }
        classes.tidy();
        classes
    }

    /// A number that is the same for the vertices of one class, and for no others.
    pub fn colour(&self, vertex: usize) -> usize {
        self.class_of.get(vertex).map_or(2 * vertex + 1, |class| 2 * class)
    }

    pub fn any_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// The golden and the revised members of each open class.
    pub fn open(&self) -> impl Iterator<Item = [&[usize]; 2]> {
        self.open.iter().map(|&class| self.by_side(&self.members[class]))
    }

    /// The classes that are one register of each side.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.members.iter().filter_map(|members| self.as_pair(members))
    }

    /// Whether a vertex is a source, a sink or a register that has its partner.
    pub fn is_settled(&self, vertex: usize) -> bool {
        self.class_of.get(vertex).is_none_or(|&class| self.as_pair(&self.members[class]).is_some())
    }

    /// Whether a vertex holds the negation of its class's value, if that is known.
    pub fn phase(&self, vertex: usize) -> Option<bool> {
        self.phases.get(vertex).copied().unwrap_or(Some(false))
    }

    pub fn set_phase(&mut self, [golden, revised]: [usize; 2], inverted: bool) {
        (self.phases[golden], self.phases[revised]) = (Some(false), Some(inverted));
    }

    /// Makes a class of each group with one key, and says whether there was any. A group that has
    /// more of one side than of the other stays: the key has parted some register from its partner.
    pub fn split(&mut self, key: impl Fn(usize) -> u64) -> bool {
        let before = self.members.len();
        for class in self.open.clone() {
            let mut keyed: Vec<_> = self.members[class].iter().map(|&at| (key(at), at)).collect();
            keyed.sort_unstable();
            for group in keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() < keyed.len()) {
                let group: Vec<_> = group.iter().map(|entry| entry.1).collect();
                if 2 * self.by_side(&group)[0].len() == group.len() {
                    self.split_off(&group);
                }
            }
        }
        self.tidy();
        self.members.len() > before
    }

    /// Makes a class of each pair that lies within an open one, and says whether there was any.
    pub fn pair_all(&mut self, pairs: &[[usize; 2]]) -> bool {
        let before = self.members.len();
        for &[golden, revised] in pairs {
            if self.class_of[golden] == self.class_of[revised] && !self.is_settled(golden) {
                self.split_off(&[golden, revised]);
            }
        }
        self.tidy();
        self.members.len() > before
    }

    /// Closes the open classes on no evidence.
    pub fn pair_in_order(&mut self) {
        let zipped = self.open().flat_map(|[golden, revised]| golden.iter().zip(revised));
        self.pair_all(&zipped.map(|(&golden, &revised)| [golden, revised]).collect::<Vec<_>>());
    }

    pub fn pairing(&self) -> Pairing {
        let mut pairing = vec![None; self.class_of.len()];
        self.pairs().for_each(|pair| join(&mut pairing, pair, self.phases[pair[1]] == Some(true)));
        pairing
    }

    fn by_side<'m>(&self, members: &'m [usize]) -> [&'m [usize]; 2] {
        members.split_at(members.partition_point(|&at| at < self.first_revised)).into()
    }

    fn as_pair(&self, members: &[usize]) -> Option<[usize; 2]> {
        members
            .try_into()
            .ok()
            .filter(|&[a, b]: &[usize; 2]| a < self.first_revised && b >= self.first_revised)
    }

    /// The old class lists them until [`Classes::tidy`].
    fn split_off(&mut self, group: &[usize]) {
        group.iter().for_each(|&at| self.class_of[at] = self.members.len());
        self.open.push(self.members.len());
        self.members.push(group.to_vec());
    }

    fn tidy(&mut self) {
        let mut open = std::mem::take(&mut self.open);
        open.retain(|&class| {
            self.members[class].retain(|&at| self.class_of[at] == class);
            let members = &self.members[class];
            members.len() > 2 && self.by_side(members).iter().all(|side| !side.is_empty())
        });
        self.open = open;
    }
}
