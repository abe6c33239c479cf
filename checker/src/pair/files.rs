//! Reads the files of a claim, side by side, and takes them through every stage to the miter.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};
use std::thread;

use super::paired::Pair;
use super::{assumptions, dump, numbering, points, sequential};
use crate::claim::{Binding, Digest, Matching, Settings};
use crate::elaborate::design::Design;
use crate::elaborate::flatten;
use crate::error::{InputError, Result};
use crate::syntax::library::Library;
use crate::syntax::limits::{Limit, Limits};
use crate::syntax::map;
use crate::syntax::module::Module;
use crate::syntax::netlist::Netlist;
use crate::syntax::source::Source;

/// Bytes of stack for one level of brackets, in an unoptimised build too.
const STACK_PER_LEVEL: usize = 1 << 13;

/// Everything but the two netlists.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub settings: Settings,
    /// `--lib`.
    pub libraries: Vec<Source>,
    /// `--map`.
    pub map: Option<Source>,
    pub limits: Limits,
    /// How many files to read at once. 0 means as many as there are cores.
    pub threads: usize,
    /// `--golden-file` and `--revised-file`.
    pub added: [Vec<String>; 2],
    /// For each side of an archive, the file for each request in turn. Then none is looked for on disk.
    pub held: Option<[Vec<Arc<Source>>; 2]>,
    /// Whether boxes pair only if their parameters are written alike.
    pub by_text: bool,
}

/// Reads two netlists and pairs them.
pub fn read_pair(golden: &Source, revised: &Source, setup: &Setup) -> Result<Pair> {
    pair_from(&mut [golden, revised].map(Cow::Borrowed), setup)
}

/// As [`read_pair`]. It empties the netlists once they are parsed, unless they may be needed again.
pub(super) fn pair_from(netlists: &mut [Cow<Source>; 2], setup: &Setup) -> Result<Pair> {
    let mut settings = setup.settings.clone();
    settings.ties.sort();
    settings.ties.dedup();
    settings.ignore.sort();
    settings.ignore.dedup();
    let reading = &mut settings.extension.reading;
    reading.defines = BTreeSet::from_iter(reading.defines.drain(..)).into_iter().collect();
    reading.boxes = BTreeSet::from_iter(reading.boxes.drain(..)).into_iter().collect();
    (reading.added, reading.by_value) =
        (setup.added.each_ref().map(|files| files.len() as u32), !setup.by_text);
    let map = setup.map.as_ref().map(|source| map::read(source, &setup.limits)).transpose()?;
    let (mut designs, [golden, revised], libraries) = read_files(netlists, setup)?;
    let map_file = setup.map.as_ref().map_or("", |source| &source.name);
    let mut plan = points::plan(&designs, &settings, map_file, &map.unwrap_or_default())?;
    let ((miter, gates), machine) = match &mut settings.extension.sequential {
        None => (numbering::miter(&designs, &mut plan, settings.undriven)?, None),
        Some(claim) => {
            claim.resets = BTreeSet::from_iter(claim.resets.drain(..)).into_iter().collect();
            claim.clocks = BTreeSet::from_iter(claim.clocks.drain(..)).into_iter().collect();
            let (numbered, machine) = sequential::machine(&mut designs, &mut plan, claim, settings.undriven)?;
            (numbered, Some(machine))
        }
    };
    let reading = &mut settings.extension.reading;
    reading.opened = designs.each_ref().map(|design| design.opened.iter().map(|file| file.1).collect());
    reading.by_value = plan.by_value;
    plan.assumptions.extend(assumptions::of_set_up(&designs, reading)?);
    let later = assumptions::since_format_1(&designs, &plan.silent_boxes);
    let points::Plan { inputs, tied, points, unmatched, mut assumptions, notes, .. } = plan;
    if settings.matching == Matching::Order {
        assumptions.insert(0, "ports are paired by position".into());
    }
    assumptions.extend(settings.undriven.map(|value| format!("every undriven net is {}", u8::from(value))));
    assumptions.extend(assumptions::of_reading(&designs));
    let first_assumptions = assumptions.len();
    assumptions.extend(later);
    let map = setup.map.as_ref().map(|source| Digest::of(&source.bytes));
    let sorted = libraries.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
    let binding = Binding { golden, revised, libraries: sorted, map, settings };
    Ok(Pair {
        miter,
        machine,
        binding,
        libraries,
        inputs,
        tied,
        points,
        unmatched,
        assumptions,
        first_assumptions,
        mapped_ports: plan.mapped_ports,
        inverted_outputs: plan.inverted_outputs,
        notes,
        designs,
        gates,
    })
}

/// Reads netlists, each as a design of its own. Of the settings, only those for reading count.
pub fn read_designs<const N: usize>(netlists: [&Source; N], setup: &Setup) -> Result<[Design; N]> {
    Ok(read_files(&mut netlists.map(Cow::Borrowed), setup)?.0)
}

/// One netlist as the readers understand it, in BLIF, with `--tie` and `--undriven` applied.
pub fn dump(netlist: &Source, setup: &Setup) -> Result<String> {
    let [design] = read_designs([netlist], setup)?;
    dump::blif(&design, &setup.settings)
}

/// The designs, their digests, and those of the libraries in the order given.
fn read_files<const N: usize>(
    netlists: &mut [Cow<Source>; N],
    setup: &Setup,
) -> Result<([Design; N], [Digest; N], Vec<Digest>)> {
    let reading = &setup.settings.extension.reading;
    let mut texts = BTreeMap::new();
    if let Some((name, _)) =
        reading.defines.iter().find(|(name, text)| *texts.entry(name).or_insert(text) != text)
    {
        return Err(InputError::new("", 0, format!("--define gives {name} two texts"), "remove one"));
    }
    let files = netlists.iter().map(Cow::as_ref).chain(&setup.libraries).enumerate().collect();
    let mut parsed = in_parallel(files, setup, |(index, source): (usize, &Source)| {
        let netlist = if index < N {
            let held = setup.held.as_ref().map(|held| &held[index % 2][..]);
            Netlist::read(source, &setup.added[index % 2], held, reading, &setup.limits)
        } else {
            Netlist::read_library(source, &reading.boxes, &setup.limits)
        };
        Ok((Digest::of(&source.bytes), netlist?))
    })?;
    let mut libraries = parsed.split_off(N);
    // Only parameters can call for a second reading, `by_text`.
    if parsed.iter().flat_map(|netlist| &netlist.1.modules).all(|module| module.parameters.is_empty()) {
        netlists.iter_mut().for_each(|source| *source = Cow::Owned(Source::new(&source.name, [])));
    }
    let library_digests = libraries.iter().map(|library| library.0).collect();
    libraries.sort_by_key(|library| library.0);
    libraries.dedup_by_key(|library| library.0);
    let mut library = Library::default();
    libraries.into_iter().flat_map(|library| library.1.modules).for_each(|cell| library.add(cell));
    let digests = std::array::from_fn(|index| parsed[index].0);
    let top = setup.settings.top.as_deref();
    if let Some(top) = top.filter(|_| parsed.iter().all(|netlist| !netlist.1.has_modules())) {
        return Err(InputError::new(
            "",
            0,
            format!("--top {top} names nothing: AIGER and BENCH have no modules"),
            "remove it",
        ));
    }
    // A box of `--blackbox` that only one side declares has those ports on the other too.
    let chosen = parsed.iter().flat_map(|netlist| &netlist.1.modules).filter(|module| module.is_chosen);
    let chosen: Vec<Module> = chosen.map(|module| Module { is_spare: true, ..module.clone() }).collect();
    let designs =
        in_parallel(parsed.into_iter().enumerate().collect(), setup, |(index, (_, mut netlist))| {
            let own = reading.tops[index % 2].as_deref();
            if let Some(own) = own.filter(|_| !netlist.has_modules()) {
                let cause = format!("no module is called {own}: AIGER and BENCH have none");
                return Err(InputError::new(&netlists[index].name, 0, cause, "name no top module for it"));
            }
            netlist.modules.extend(chosen.iter().cloned());
            flatten::design(netlist, own.or(top), &reading.boxes, &library, &setup.limits)
        })?;
    Ok((designs.try_into().expect("there is a design for each netlist"), digests, library_digests))
}

/// Does `work` on each job. The first error in the order of the jobs is the one returned.
///
/// The caller only waits, since the stack of a thread of our own can be sized for the limit on nesting.
fn in_parallel<J: Send, T: Send>(
    jobs: Vec<J>,
    setup: &Setup,
    work: impl Fn(J) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if setup.threads == 0 { cores() } else { setup.threads }.min(jobs.len());
    let stack = (1 << 20) + STACK_PER_LEVEL * setup.limits.get(Limit::Nesting) as usize;
    let mut results: Vec<Option<Result<T>>> = jobs.iter().map(|_| None).collect();
    let queue = Mutex::new(jobs.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    let run = || {
        while let Some((job, result)) = next() {
            *result = Some(work(job));
        }
    };
    // If the system refuses a thread, the others do its share.
    let builders = (0..threads).map(|_| thread::Builder::new().stack_size(stack));
    thread::scope(|scope| builders.for_each(|builder| drop(builder.spawn_scoped(scope, run))));
    let undone = || InputError::new("", 0, "no thread could be started", "allow more memory");
    results.into_iter().map(|result| result.ok_or_else(undone)?).collect()
}
