//! What the certificates prove, point by point, and the claim under which they prove it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use serde::Serializer;

use super::cones::Cones;
use super::trace::Trace;
use crate::Circuits;
use crate::claim::Digest;
use crate::format::{Fingerprint, Invariant, Shard};
use crate::kernel::verify::Verified;
use crate::kernel::{self, Stats, StepCounts};
use crate::read::{Free, InputKind, Pair};
use crate::text::{as_text, some_of};

/// A certificate does not say why its search ended.
const STOPPED: &str = "the search ended first, as it does at a time-out";

/// What is known of one compare point, or of all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved equal on every input.
    Equivalent,
    /// Proved to differ on some input.
    Different,
    /// Neither is proved.
    Undecided,
}

/// What a certificate proves of two circuits. It prints as the programs print it, and it
/// serializes as the object of `--json`.
#[derive(Clone, Debug)]
pub struct Report {
    #[doc(hidden)]
    pub circuits: Circuits,
    /// The digest of the archive that holds it all.
    #[doc(hidden)]
    pub archive: Option<Digest>,
    /// One for each compare point of the miter.
    verdicts: Vec<kernel::Verdict>,
    pub(super) stats: Stats,
    #[doc(hidden)]
    pub steps: StepCounts,
    pub(super) certificates: Vec<(Option<Shard>, Fingerprint)>,
    pub(super) checked: bool,
    /// Whether a certificate was made with a window, which can leave a point open at any effort.
    windowed: bool,
    /// What a folder of shards lacks.
    missing: Option<String>,
    /// The invariant of a sequential proof, and the points that it covers but no run knows.
    #[doc(hidden)]
    pub induction: Option<Arc<(Invariant, Vec<usize>)>>,
}

/// One compare point.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Point<'a> {
    /// Its name in the golden circuit, if that has it.
    pub name: &'a str,
    /// `output`, `next state`, `clock` and so on.
    pub kind: String,
    /// What is known of it.
    #[serde(serialize_with = "as_text")]
    pub verdict: Verdict,
    /// A value for every input in its cone, on which the circuits differ.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_bits")]
    pub counterexample: Option<Vec<(&'a str, bool)>>,
    /// Under `--sequential`, a run from power-up at whose last step the circuits differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace<'a>>,
    /// If it is undecided, the values in its cone that nobody controls.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub free_values: Vec<&'a str>,
    /// Why it has no counterexample, or why it is undecided, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Report {
    /// Different if any point is; equivalent if every point is, and there is one; else undecided.
    pub fn verdict(&self) -> Verdict {
        match self.counts() {
            [_, (1..), _] => Verdict::Different,
            [(1..), 0, 0] if self.missing.is_none() => Verdict::Equivalent,
            _ => Verdict::Undecided,
        }
    }

    /// Every compare point. Those with no partner come last.
    pub fn points(&self) -> impl Iterator<Item = Point<'_>> {
        self.describe((0..self.counts().iter().sum()).collect())
    }

    /// What the claim rests on besides the files, a sentence each.
    pub fn assumptions(&self) -> &[String] {
        &self.pair().assumptions
    }

    /// The size of the proof. For several shards these are sums, and the largest boundary of all.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The steps of the proof, kind by kind.
    pub fn steps(&self) -> StepCounts {
        self.steps
    }

    /// Whether the checker confirmed the verdicts. If not, they are only the prover's word.
    pub fn is_checked(&self) -> bool {
        self.checked
    }
}

#[doc(hidden)]
impl Report {
    /// Nothing is proved yet.
    pub fn new(circuits: &Circuits) -> Report {
        let verdicts = vec![kernel::Verdict::Undecided; circuits.pair.points.len()];
        let (circuits, stats) = (circuits.clone(), Stats::default());
        Report {
            circuits,
            archive: None,
            verdicts,
            stats,
            steps: StepCounts::default(),
            certificates: Vec::new(),
            checked: true,
            windowed: false,
            missing: None,
            induction: None,
        }
    }

    /// Adds what a certificate proves. It must have been verified against the same circuits.
    pub fn add(&mut self, Verified { outcome, fingerprint, window, shard }: &Verified) {
        self.steps += outcome.steps();
        self.windowed |= *window > 0;
        if let Some(induction) = outcome.induction() {
            // One run of the golden circuit must serve all points, and two proofs may choose two.
            self.induction = Some(Arc::clone(induction));
            let proved = self.verdicts.iter_mut().filter(|verdict| **verdict == kernel::Verdict::Equivalent);
            proved.for_each(|verdict| *verdict = kernel::Verdict::Undecided);
        }
        self.merge(outcome.verdicts(), outcome.stats(), (*shard, *fingerprint));
    }

    /// Adds what the prover says of its own certificate.
    pub fn add_unchecked(
        &mut self,
        verdicts: &[kernel::Verdict],
        stats: Stats,
        file: (Option<Shard>, Fingerprint),
    ) {
        self.checked = false;
        self.merge(verdicts, stats, file);
    }

    fn merge(&mut self, verdicts: &[kernel::Verdict], more: Stats, file: (Option<Shard>, Fingerprint)) {
        use kernel::Verdict::{Different, DifferentByBeta, DifferentOnRun, Equivalent, Undecided};
        for (known, new) in self.verdicts.iter_mut().zip(verdicts) {
            let is_first_difference = matches!((&*known, new), (Equivalent, DifferentByBeta { .. }));
            if *known == Undecided
                || is_first_difference
                || matches!(new, Different(_) | DifferentOnRun { .. })
            {
                *known = new.clone();
            }
        }
        let stats = &mut self.stats;
        stats.cuts += more.cuts;
        stats.exact_cuts += more.exact_cuts;
        stats.largest_boundary = stats.largest_boundary.max(more.largest_boundary);
        stats.derivations += more.derivations;
        stats.d_sequents += more.d_sequents;
        stats.joins += more.joins;
        self.certificates.push(file);
    }

    /// Holds back the verdict *equivalent* unless the certificates make up a whole job.
    pub fn require_all_shards(&mut self) {
        let label = |shard: Option<Shard>| shard.map_or((1, 1), |shard| (shard.count, shard.index));
        let present: BTreeSet<(u32, u32)> = self.certificates.iter().map(|file| label(file.0)).collect();
        let first_gap = |count| (1..=count).find(|&index| !present.contains(&(count, index)));
        let counts: BTreeSet<u32> = present.iter().map(|&(count, _)| count).collect();
        let gaps: Option<Vec<_>> = counts.into_iter().map(|count| Some((count, first_gap(count)?))).collect();
        self.missing = gaps.map(|gaps| match gaps.first() {
            None => "the folder holds no certificate".into(),
            Some(&(count, index)) => match count as usize - present.range(..=(count, count)).count() {
                1 => format!("shard {index}/{count} is missing"),
                absent => format!("shard {index}/{count} and {} more are missing", absent - 1),
            },
        });
    }

    /// The kernel's verdict on each compare point of the miter.
    pub fn verdicts(&self) -> &[kernel::Verdict] {
        &self.verdicts
    }

    /// Each certificate's label and hash.
    pub fn certificates(&self) -> &[(Option<Shard>, Fingerprint)] {
        &self.certificates
    }

    /// That of the one certificate. For several, the hash of their sorted hashes and the total size.
    pub fn fingerprint(&self) -> Fingerprint {
        let mut sums: Vec<[u8; 32]> = self.certificates.iter().map(|file| file.1.sha256.0).collect();
        sums.sort_unstable();
        let sha256 = if let [one] = sums[..] { Digest(one) } else { Digest::of(sums.as_flattened()) };
        Fingerprint { sha256, bytes: self.certificates.iter().map(|file| file.1.bytes).sum() }
    }

    /// How many points are equivalent, different and undecided.
    pub fn counts(&self) -> [usize; 3] {
        let mut counts = [0, 0, self.pair().unmatched.len()];
        (0..self.verdicts.len()).for_each(|point| counts[self.verdict_of(point) as usize] += 1);
        counts
    }

    /// Remarks that are no part of the claim.
    pub fn notes(&self) -> Vec<String> {
        let shard = match self.certificates[..] {
            [(Some(Shard { index, count: count @ 2.. }), _)] if self.missing.is_none() => {
                Some(format!("this is shard {index}/{count}; give eclor-check the folder of all the shards"))
            }
            _ => None,
        };
        let notes = self.pair().notes.iter().cloned().chain(self.sequential_notes());
        notes.chain(shard).chain(self.missing.clone()).collect()
    }

    /// The first points that have this verdict.
    pub fn first_points(&self, verdict: Verdict, most: usize) -> impl Iterator<Item = Point<'_>> {
        self.describe(self.having(verdict).take(most).collect())
    }

    /// The places in [`Report::points`] of those that have this verdict.
    pub fn having(&self, verdict: Verdict) -> impl Iterator<Item = usize> {
        let all = 0..self.verdicts.len() + self.pair().unmatched.len();
        all.filter(move |&point| self.verdict_of(point) == verdict)
    }

    pub fn name_of(&self, point: usize) -> &str {
        let Pair { points, unmatched, .. } = self.pair();
        points.get(point).map_or_else(|| &unmatched[point - points.len()].name, |point| &point.name)
    }
}

impl Report {
    pub(super) fn pair(&self) -> &Pair {
        &self.circuits.pair
    }

    /// What a sequential proof chooses, and the points that it shows never to be compared.
    fn sequential_notes(&self) -> impl Iterator<Item = String> {
        let (Pair { designs, inputs, miter, points, .. }, none) = (self.pair(), Default::default());
        let (invariant, never_known) = self.induction.as_deref().unwrap_or(&none);
        let starts =
            invariant.starts.iter().map(|&(register, _)| &designs[0].registers[register as usize].name);
        let unknowns =
            invariant.unknowns.iter().filter_map(|&(var, _)| Some(&inputs[miter.input_index(var)?].name));
        let idle = never_known.iter().filter(|&&point| self.verdict_of(point) == Verdict::Equivalent);
        let lists: [(_, Vec<&String>); 3] = [
            ("values after reset that the proof chooses", starts.collect()),
            ("values of x that the proof chooses", unknowns.collect()),
            (
                "x in the revised circuit, and proved never known in the golden one",
                idle.map(|&point| &points[point].name).collect(),
            ),
        ];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        lists
            .map(|(what, names)| format!("{what} ({}): {}", names.len(), some_of(names)))
            .collect::<Vec<_>>()
            .into_iter()
    }

    fn verdict_of(&self, point: usize) -> Verdict {
        match self.verdicts.get(point) {
            Some(kernel::Verdict::Equivalent) => Verdict::Equivalent,
            Some(kernel::Verdict::Undecided) | None => Verdict::Undecided,
            Some(_) => Verdict::Different,
        }
    }

    /// Walks the cones that are needed, and only as the points are asked for.
    pub(super) fn describe(&self, points: Vec<usize>) -> impl Iterator<Item = Point<'_>> {
        let miter = &self.pair().miter;
        let has_free_values =
            self.pair().machine.is_none() && (0..miter.inputs()).any(|input| miter.is_free(input));
        let needs_cone = move |&point: &usize| match self.verdicts.get(point) {
            Some(kernel::Verdict::Different(_)) => true,
            verdict => has_free_values && verdict == Some(&kernel::Verdict::Undecided),
        };
        let walked: Vec<usize> = points.iter().copied().filter(needs_cone).collect();
        let mut cones = Cones::new(miter);
        let mut inputs = (0..walked.len())
            .step_by(64)
            .flat_map(move |start| cones.inputs(&walked[start..walked.len().min(start + 64)]));
        points.into_iter().map(move |point| {
            self.point(point, &needs_cone(&point).then(|| inputs.next()).flatten().unwrap_or_default())
        })
    }

    fn point(&self, index: usize, cone: &[usize]) -> Point<'_> {
        let Pair { points, unmatched, inputs, miter, .. } = self.pair();
        let (name, kind, reason) = match points.get(index) {
            Some(point) => (&point.name, point.kind, None),
            None => {
                let alone = &unmatched[index - points.len()];
                (&alone.name, alone.kind, Some(alone.reason.clone()))
            }
        };
        let (kind, verdict) = (kind.to_string(), self.verdict_of(index));
        let mut point =
            Point { name, kind, verdict, counterexample: None, trace: None, free_values: Vec::new(), reason };
        let part = |free| cone.iter().copied().filter(move |&input| miter.is_free(input) == free);
        match self.verdicts.get(index) {
            Some(kernel::Verdict::Different(vector)) => {
                point.counterexample =
                    Some(part(false).map(|i| (&*inputs[i].name, vector.value(i))).collect());
            }
            Some(kernel::Verdict::DifferentByBeta { cut }) => {
                point.reason = Some(format!("shown by a model of beta at cut {cut}, with no counterexample"));
            }
            Some(kernel::Verdict::DifferentOnRun { runs, lane }) => {
                point.trace = Trace::new(self.pair(), runs, *lane);
                point.reason = Some(format!("at step {} of a run from power-up", runs.steps.len() - 1));
            }
            Some(_) if self.induction.as_ref().is_some_and(|proof| proof.1.binary_search(&index).is_ok()) => {
                point.reason = Some("no run was found on which the golden circuit knows it".into());
            }
            Some(kernel::Verdict::Undecided) => {
                point.free_values = part(true).map(|input| &*inputs[input].name).collect();
                let kinds = part(true).filter_map(|input| match inputs[input].kind {
                    InputKind::Free(kind) => Some((kind as u8, kind)),
                    _ => None,
                });
                let kinds: Vec<String> = BTreeMap::from_iter(kinds).values().map(Free::to_string).collect();
                let is_shard =
                    self.certificates.iter().any(|file| file.0.is_some_and(|shard| shard.count > 1));
                point.reason = Some(match kinds.is_empty() {
                    false => format!("it reads {}", kinds.join(" and ")),
                    true if self.windowed => "the search had a window, which cannot show a difference".into(),
                    true if self.pair().machine.is_some() => {
                        "the search gave up, or ended at a time-out".into()
                    }
                    true if is_shard => format!("it is in another shard, or {STOPPED}"),
                    true => STOPPED.into(),
                });
            }
            _ => {}
        }
        point
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["equivalent", "different", "undecided"][*self as usize])
    }
}

fn as_bits<S: Serializer>(values: &Option<Vec<(&str, bool)>>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().flatten().map(|&(name, value)| (name, u8::from(value))))
}
