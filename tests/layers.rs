//! No source files import each other in a circle, and no layer of `src/` imports from a higher one.
//!
//! A file imports those that define what its `use` lines and `crate::` or `super::` paths name. Re-exports are
//! followed to the definition, and are no imports themselves. Unit tests are left out.
#![cfg(not(target_arch = "wasm32"))]

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

/// From the lowest to the highest. The command in `bin` is a crate of its own, so Cargo keeps it on top.
const LAYERS: [&str; 10] =
    ["error", "formats", "problem", "discretisation", "time", "run", "analysis", "io", "readings", "wasm"];

#[derive(Default)]
struct Source {
    imports: Vec<Module>,
    exports: Vec<Module>,
    /// The paths in the code itself, which bring no name into scope.
    paths: Vec<Module>,
}

/// `a::{b, c::d}` as `a::b` and `a::c::d`.
fn expand(tree: &str) -> Vec<String> {
    let Some(open) = tree.rfind('{') else {
        return vec![tree.split(" as ").next().unwrap().replace(' ', "")];
    };
    let close = open + tree[open..].find('}').unwrap();
    let entries = tree[open + 1..close].split(',').filter(|entry| !entry.trim().is_empty());
    entries.flat_map(|entry| expand(&format!("{}{entry}{}", &tree[..open], &tree[close + 1..]))).collect()
}

fn parse(text: &str) -> Source {
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = lines.map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join(" ");
    let segments = |path: &str| path.split("::").map(String::from).collect::<Module>();
    let mut source = Source::default();
    for statement in code.split(';') {
        match format!(" {statement}").split_once(" use ") {
            Some((before, tree)) if !tree.contains(['"', '(']) => {
                let is_export = before.ends_with("pub")
                    || before.ends_with("pub(crate)")
                    || before.ends_with("pub(super)");
                let paths = if is_export { &mut source.exports } else { &mut source.imports };
                paths.extend(expand(tree).iter().map(|path| segments(path)));
            }
            _ => {
                let words = statement.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
                source.paths.extend(words.filter(|word| word.contains("::")).map(segments));
            }
        }
    }
    source
}

fn read(folder: &Path, module: Module, sources: &mut BTreeMap<Module, Source>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [module.clone(), vec![name.clone()]].concat();
        if name == "tests" || name == "bin" {
            continue;
        } else if path.is_dir() {
            read(&path, inner, sources);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let own = if name == "mod" || name == "lib" { module.clone() } else { inner };
            sources.insert(own, parse(&std::fs::read_to_string(path).unwrap()));
        }
    }
}

fn read_crate(folder: &str) -> BTreeMap<Module, Source> {
    let mut sources = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), Vec::new(), &mut sources);
    sources
}

fn parse_all(files: &[(&str, &str)]) -> BTreeMap<Module, Source> {
    let module = |name: &str| name.split_terminator('/').map(String::from).collect();
    files.iter().map(|(name, text)| (module(name), parse(text))).collect()
}

/// The file that defines what `path` names in `module`, which is `module` itself for anything from outside.
fn definer(sources: &BTreeMap<Module, Source>, module: &Module, path: &[String]) -> Module {
    let Some((first, rest)) = path.split_first() else { return module.clone() };
    let child = [module.clone(), vec![first.clone()]].concat();
    let Source { imports, exports, .. } = &sources[module];
    let is_alias = |known: &&Module| known.len() > 1 && known.last() == Some(first) && known[..] != *path;
    match first.as_str() {
        "crate" => definer(sources, &Vec::new(), rest),
        "super" => definer(sources, &module[..module.len() - 1].to_vec(), rest),
        "self" => definer(sources, module, rest),
        _ if sources.contains_key(&child) => definer(sources, &child, rest),
        _ => match exports.iter().chain(imports).find(is_alias) {
            Some(known) if !rest.is_empty() || known[0].starts_with(char::is_lowercase) => {
                let is_ours = ["crate", "super", "self"].contains(&known[0].as_str())
                    || sources.contains_key(&[module.clone(), vec![known[0].clone()]].concat());
                if is_ours { definer(sources, module, &[known, rest].concat()) } else { module.clone() }
            }
            _ => module.clone(),
        },
    }
}

fn imported(sources: &BTreeMap<Module, Source>, module: &Module) -> BTreeSet<Module> {
    let Source { imports, paths, .. } = &sources[module];
    let definers = imports.iter().chain(paths).map(|path| definer(sources, module, path));
    definers.filter(|other| other != module).collect()
}

/// Each pair of files of which the first imports the second from a higher layer. `lib.rs` is in no layer.
fn upward_imports(sources: &BTreeMap<Module, Source>) -> Vec<String> {
    let layer = |module: &Module| {
        let name = module.first()?;
        Some(LAYERS.iter().position(|layer| layer == name).unwrap_or_else(|| panic!("add {name} to LAYERS")))
    };
    let pairs = sources.keys().flat_map(|from| imported(sources, from).into_iter().map(move |to| (from, to)));
    pairs
        .filter(|(from, to)| layer(from).is_some() && layer(from) < layer(to))
        .map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/")))
        .collect()
}

/// Each pair of files that reach one another by imports, of which the first imports the second.
fn circles(sources: &BTreeMap<Module, Source>) -> Vec<String> {
    let edges: BTreeMap<_, _> = sources.keys().map(|module| (module, imported(sources, module))).collect();
    let reaches = |from: &Module, to: &Module| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
        while let Some(module) = waiting.pop() {
            waiting.extend(edges[module].iter().filter(|next| seen.insert(*next)));
        }
        seen.contains(to)
    };
    let pairs = edges.iter().flat_map(|(&from, all)| all.iter().map(move |to| (from, to)));
    pairs
        .filter(|(from, to)| reaches(to, from))
        .map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/")))
        .collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut files = 0;
    for folder in ["src", "crates/formula/src", "crates/mesh/src", "crates/kernels/src"] {
        let sources = read_crate(folder);
        files += sources.len();
        let circles = circles(&sources);
        assert!(circles.is_empty(), "{folder}: {circles:#?}");
    }
    assert!(files > 250);
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let files = [
        ("", "pub use a::A;"),
        ("a", "use crate::b::{B, C};"),
        ("b", "fn f(a: crate::A) {}"),
        ("c", "use super::A;"),
    ];
    assert_eq!(circles(&parse_all(&files)), ["a -> b", "b -> a"]);
}

#[test]
fn no_layer_imports_from_a_higher_one() {
    let upward = upward_imports(&read_crate("src"));
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn an_upward_import_through_a_re_export_is_found() {
    let files = [
        ("", "pub use io::Picture;"),
        ("io", "use crate::time::Clock;"),
        ("run", "use crate::time::Clock;"),
        ("run/twin", "fn f(picture: crate::Picture) {}"),
        ("time", "use super::run::Simulation;"),
    ];
    assert_eq!(upward_imports(&parse_all(&files)), ["run/twin -> io", "time -> run"]);
}
