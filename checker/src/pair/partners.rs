//! Finds the partner of each port, register and box (spec/circuits.md, "Partners").

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use crate::claim::Matching;
use crate::elaborate::design::{Design, Port};
use crate::error::{InputError, Result};
use crate::syntax::map::Entry;
use crate::syntax::names::instance_key;

/// The index of a thing on each side. A list of them has the golden things in their order, and
/// then the revised ones that have no partner.
pub(super) type Partners = [Option<usize>; 2];

/// Completes `chosen`, the partner of each golden thing, to a list of all things of both sides.
fn listed(chosen: Vec<Option<usize>>, revised: usize) -> Vec<Partners> {
    let mut taken = vec![false; revised];
    chosen.iter().flatten().for_each(|&index| taken[index] = true);
    let alone = (0..revised).filter(|&index| !taken[index]).map(|index| [None, Some(index)]);
    chosen.iter().enumerate().map(|(index, &partner)| [Some(index), partner]).chain(alone).collect()
}

/// The index of each key, which no two things of one side may share.
fn index<'a>(design: &Design, what: &str, keys: &'a [Cow<str>]) -> Result<HashMap<&'a str, usize>> {
    let mut indices = HashMap::with_capacity(keys.len());
    for (index, key) in keys.iter().enumerate() {
        if indices.insert(&**key, index).is_some() {
            return Err(InputError::new(
                design.file(),
                0,
                format!("two {what} are called {key}"),
                "rename one",
            ));
        }
    }
    Ok(indices)
}

pub(super) fn by_name(designs: &[Design; 2], what: &str, keys: [Vec<Cow<str>>; 2]) -> Result<Vec<Partners>> {
    index(&designs[0], what, &keys[0])?;
    let revised = index(&designs[1], what, &keys[1])?;
    Ok(listed(keys[0].iter().map(|key| revised.get(&**key).copied()).collect(), keys[1].len()))
}

fn by_order([golden, revised]: [usize; 2]) -> Vec<Partners> {
    listed((0..golden).map(|index| (index < revised).then_some(index)).collect(), revised)
}

fn names(ports: &[Port]) -> HashSet<&str> {
    ports.iter().map(|port| &*port.name).collect()
}

/// The name of a port's bus, if the port is its only bit.
fn lone_bit(ports: &[Port], at: usize) -> Option<&str> {
    let bus = |at: usize| ports.get(at)?.bus.as_ref().map(|bus| &*bus.0);
    bus(at).filter(|&name| bus(at + 1) != Some(name) && bus(at.wrapping_sub(1)) != Some(name))
}

pub(super) fn ports(
    designs: &[Design; 2],
    what: &str,
    ports: [&[Port]; 2],
    matching: Matching,
    mapped: &MappedPorts,
) -> Result<Vec<Partners>> {
    // By name, a port that is listed again with the same signal counts once.
    let kept = [0, 1].map(|side| {
        let ports = ports[side];
        let key = |at: usize| (&ports[at].name, ports[at].signal);
        let taken: HashSet<_> = mapped.keys().map(|pair| key(pair[side])).collect();
        let mut seen = HashSet::with_capacity(ports.len());
        let is_kept =
            |&at: &usize| !taken.contains(&key(at)) && (matching == Matching::Order || seen.insert(key(at)));
        (0..ports.len()).filter(is_kept).collect::<Vec<_>>()
    });
    let keys = [0, 1].map(|side| {
        let theirs = OnceCell::new();
        let they_have = |name: &str| theirs.get_or_init(|| names(ports[1 - side])).contains(name);
        // Tools write a bus of one bit as a scalar, and the reverse.
        let key = |&at: &usize| match lone_bit(ports[side], at) {
            Some(bus) if they_have(bus) && !they_have(&ports[side][at].name) => Cow::from(bus),
            _ => Cow::from(&ports[side][at].name),
        };
        kept[side].iter().map(key).collect()
    });
    let partners = match matching {
        Matching::Order => by_order(kept.each_ref().map(Vec::len)),
        Matching::Name => by_name(designs, what, keys)?,
    };
    let partners = partners.iter().map(|pair| [0, 1].map(|side| pair[side].map(|at| kept[side][at])));
    let mut partners: Vec<Partners> = partners.chain(mapped.keys().map(|pair| pair.map(Some))).collect();
    partners.sort_by_key(|pair| pair[0].unwrap_or(usize::MAX));
    Ok(partners)
}

/// The golden and the revised index of each pair of ports in the map, and whether it is inverted.
pub(super) type MappedPorts = BTreeMap<[usize; 2], bool>;

/// Takes the lines about ports out of `map`, and returns the pairs of inputs and of outputs. A line
/// is about registers if it can be.
pub(super) fn mapped_ports(
    designs: &[Design; 2],
    map_file: &str,
    map: &mut Vec<Entry>,
) -> Result<([MappedPorts; 2], Vec<Entry>)> {
    if map.is_empty() {
        return Ok(Default::default());
    }
    let registers = designs
        .each_ref()
        .map(|it| it.registers.iter().map(|r| instance_key(&r.name)).collect::<HashSet<_>>());
    let lists = [designs.each_ref().map(|it| &it.inputs), designs.each_ref().map(|it| &it.outputs)];
    let tables = lists.map(|both| {
        both.map(|ports| {
            let mut table = HashMap::<&str, Vec<usize>>::new();
            for (at, port) in ports.iter().enumerate() {
                table.entry(&port.name).or_insert(vec![at]);
                port.bus.iter().for_each(|bus| table.entry(&bus.0).or_default().push(at));
            }
            table
        })
    });
    let is_ports = |entry: &mut Entry| {
        let is_register = |side: usize| registers[side].contains(&instance_key(&entry.names[side]));
        entry.port
            || (!(0..2).all(is_register)
                && tables.iter().any(|table| table[0].contains_key(&*entry.names[0])))
    };
    let entries: Vec<Entry> = map.extract_if(.., is_ports).collect();
    let (mut mapped, mut taken) = ([MappedPorts::new(), MappedPorts::new()], HashSet::new());
    for Entry { names: [golden, revised], inverted, line, .. } in &entries {
        let error = |why| {
            InputError::new(
                map_file,
                *line,
                format!("{golden} and {revised} {why}"),
                "correct or remove the line",
            )
        };
        let find =
            |kind: usize| Some((kind, tables[kind][0].get(&**golden)?, tables[kind][1].get(&**revised)?));
        let found: Vec<_> = (0..2).filter_map(find).collect();
        if found.is_empty() || found.iter().any(|(_, a, b)| a.len() != b.len()) {
            return Err(error("are not two registers, or two ports of one direction and width"));
        }
        for (kind, a, b) in
            found.into_iter().flat_map(|(kind, a, b)| a.iter().zip(b).map(move |(&a, &b)| (kind, a, b)))
        {
            if !taken.insert((kind, 0, a)) || !taken.insert((kind, 1, b)) {
                return Err(error("hold a port that is mapped twice"));
            } else if *inverted && (lists[kind][0][a].driven.is_some() || lists[kind][1][b].driven.is_some())
            {
                return Err(error("are tri-state, and so cannot be inverted"));
            }
            mapped[kind].insert([a, b], *inverted);
        }
    }
    Ok((mapped, entries))
}

/// Whether registers and boxes go by position, as they do if a file has no instance names for them.
pub(super) fn instances_by_order(designs: &[Design; 2], matching: Matching) -> bool {
    matching == Matching::Order && !designs.iter().all(|design| design.is_verilog)
}

pub(super) fn boxes(designs: &[Design; 2], matching: Matching) -> Result<Vec<Partners>> {
    if instances_by_order(designs, matching) {
        return Ok(by_order(designs.each_ref().map(|design| design.boxes.len())));
    }
    by_name(
        designs,
        "boxes",
        designs.each_ref().map(|design| design.boxes.iter().map(|b| instance_key(&b.name)).collect()),
    )
}

/// The partners, and for each golden register whether its partner is inverted.
pub(super) fn registers(
    designs: &[Design; 2],
    matching: Matching,
    map_file: &str,
    map: &[Entry],
) -> Result<(Vec<Partners>, Vec<bool>)> {
    let keys = designs
        .each_ref()
        .map(|design| design.registers.iter().map(|r| instance_key(&r.name)).collect::<Vec<_>>());
    let indices = [index(&designs[0], "registers", &keys[0])?, index(&designs[1], "registers", &keys[1])?];
    let (mut chosen, mut inverted) = (vec![None; keys[0].len()], vec![false; keys[0].len()]);
    let mut mapped = keys.each_ref().map(|keys| vec![false; keys.len()]);
    for entry in map {
        let error = |cause, remedy| InputError::new(map_file, entry.line, cause, remedy);
        let mut find = |side: usize| {
            let (name, file) = (&entry.names[side], designs[side].file());
            match indices[side].get(&*instance_key(name)) {
                None => {
                    Err(error(format!("{file} has no register or port {name}"), "correct or remove the line"))
                }
                Some(&at) if mapped[side][at] => {
                    Err(error(format!("register {name} is mapped twice"), "remove a line"))
                }
                Some(&at) => {
                    mapped[side][at] = true;
                    Ok(at)
                }
            }
        };
        let (golden, revised) = (find(0)?, find(1)?);
        (chosen[golden], inverted[golden]) = (Some(revised), entry.inverted);
    }
    let mut in_order = (0..keys[1].len()).filter(|&at| !mapped[1][at]);
    for golden in (0..keys[0].len()).filter(|&at| !mapped[0][at]) {
        chosen[golden] = match instances_by_order(designs, matching) {
            true => in_order.next(),
            false => indices[1].get(&*keys[0][golden]).copied().filter(|&at| !mapped[1][at]),
        };
    }
    Ok((listed(chosen, keys[1].len()), inverted))
}
