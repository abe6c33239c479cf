//! Which source file of a crate names which, found from their text.

use std::collections::{BTreeMap, BTreeSet};

type Path = Vec<String>;

#[derive(Default)]
struct Module {
    file: String,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Path>,
    /// Every path that its text has.
    paths: Vec<Path>,
}

/// The imports between `files`, each a path from `src/` and its text. A name that is re-exported
/// counts as an import of the file that defines it.
pub fn imports(files: &BTreeMap<String, String>) -> BTreeSet<(String, String)> {
    let mut modules = BTreeMap::new();
    for (file, text) in files {
        let parts = file.trim_end_matches(".rs").split('/').filter(|&part| part != "mod");
        let path = if file == "lib.rs" { Vec::new() } else { parts.map(String::from).collect() };
        scan(&mut tokens(text).into_iter().peekable(), file, path, &mut modules);
    }
    let mut found = BTreeSet::new();
    for (own, module) in &modules {
        let targets = module.paths.iter().filter_map(|path| resolve(&modules, own, path, 0));
        found.extend(targets.map(|target| (module.file.clone(), modules[&target].file.clone())));
    }
    found.retain(|(from, to)| from != to);
    found
}

/// The module in which `path`, as written in module `own`, ends. Other crates have none.
fn resolve(modules: &BTreeMap<Path, Module>, own: &Path, path: &[String], depth: u32) -> Option<Path> {
    let mut here = own.clone();
    for (place, name) in path.iter().enumerate() {
        let child = [&here[..], std::slice::from_ref(name)].concat();
        match (name.as_str(), modules[&here].aliases.get(name)) {
            ("crate", _) => here.clear(),
            ("super", _) => drop(here.pop()),
            ("self", _) => {}
            _ if modules.contains_key(&child) => here = child,
            (_, Some(alias)) if depth < 16 => {
                return resolve(modules, &here, &[alias, &path[place + 1..]].concat(), depth + 1);
            }
            _ => return (place > 0).then_some(here),
        }
    }
    // A module inside `lib.rs` only gathers names, and each path through it counts by itself.
    Some(here).filter(|here| modules[here].file != "lib.rs")
}

type Tokens = std::iter::Peekable<std::vec::IntoIter<String>>;

/// Reads one module, up to its closing brace.
fn scan(tokens: &mut Tokens, file: &str, own: Path, modules: &mut BTreeMap<Path, Module>) {
    let (mut module, mut depth) = (Module { file: file.into(), ..Module::default() }, 0);
    while let Some(token) = tokens.next() {
        match token.as_str() {
            "{" => depth += 1,
            "}" if depth == 0 => break,
            "}" => depth -= 1,
            "use" => use_tree(tokens, Vec::new(), &mut module),
            "mod" => {
                let path = [own.clone(), Vec::from_iter(tokens.next())].concat();
                if tokens.next_if_eq("{").is_some() {
                    scan(tokens, file, path, modules);
                }
            }
            _ => {
                let mut path = vec![token];
                while tokens.next_if_eq("::").is_some() {
                    path.extend(tokens.next());
                }
                module.paths.extend((path.len() > 1).then_some(path));
            }
        }
    }
    modules.insert(own, module);
}

fn use_tree(tokens: &mut Tokens, mut path: Path, module: &mut Module) {
    while let Some(token) = tokens.next() {
        if token == "{" {
            while tokens.next_if_eq("}").is_none() {
                use_tree(tokens, path.clone(), module);
                tokens.next_if_eq(",");
            }
            return;
        }
        path.extend((token != "self" || path.is_empty()).then_some(token));
        if tokens.next_if_eq("::").is_none() {
            break;
        }
    }
    let name = if tokens.next_if_eq("as").is_some() { tokens.next() } else { path.last().cloned() };
    module.aliases.extend(name.map(|name| (name, path.clone())));
    module.paths.push(path);
}

/// Words, `::` and single marks. Comments, strings and characters are left out.
fn tokens(mut text: &str) -> Vec<String> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let past = |text: &str, from: usize, end: &str| {
        text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
    };
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let after_r = text.strip_prefix("br").or(text.strip_prefix('r'));
        let raw = after_r
            .map(|rest| (rest, rest.trim_start_matches('#')))
            .filter(|(_, rest)| rest.starts_with('"'));
        let length = if text.starts_with("//") {
            past(text, 0, "\n")
        } else if text.starts_with("/*") {
            past(text, 2, "*/")
        } else if let Some((hashes, quoted)) = raw {
            past(
                text,
                text.len() - quoted.len() + 1,
                &format!("\"{}", &hashes[..hashes.len() - quoted.len()]),
            )
        } else if first == '"' {
            let mut is_escaped = true;
            let is_end = |byte| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = byte == b'\\';
                    byte == b'"'
                }
            };
            text.bytes().position(is_end).unwrap() + 1
        } else if text.starts_with("'\\") {
            past(text, 3, "'")
        } else if first == '\'' && text.chars().nth(2) == Some('\'') {
            past(text, 1, "'")
        } else {
            let word = text.find(|c| !is_word(c)).unwrap_or(text.len());
            let length = if text.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.extend((!first.is_whitespace()).then(|| text[..length].to_string()));
            length
        };
        text = &text[length..];
    }
    tokens
}
