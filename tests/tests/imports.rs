//! Imports run one way in every crate: no files form a cycle, and top-level modules keep an order.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// Each crate's top-level modules. One may import only those before it.
const ORDER: [(&str, &str); 10] = [
    (
        "core",
        "features tuning arithmetic error random storage problem settings geometry model kernel workers \
         estimate design disks partition cost frugal refine limits input solver",
    ),
    (
        "core/ffi",
        "status pointer callbacks problem settings refusal solver create terminal read price places edit",
    ),
    (
        "core/select",
        "tuning random error distances loads answer audit problem run model load_prices primal_dual working_set search bound neighbourhood \
         optimiser subproblem causes designs listing objectives remedy solver anywhere",
    ),
    (
        "core/route",
        "tuning error workers distances problem network neighbours design savings schedule \
         partition part anneal shortlist race round relocate start solver",
    ),
    ("planner/network", "network plan error model mip flows bound shortage search solver"),
    ("planner/geo", "projection polygon antimeridian hull crs archive basemap gazetteer roads"),
    (
        "planner/study",
        "wording vectors threads problem error solution figures on_roads tours prepared continuous distances \
         flows evaluation stage covering discrete network routing bounding engine answer run analyses",
    ),
    ("planner/files", "json atomic folder inert saved read write open job"),
    ("planner/python", "error request worker table results jobs"),
    ("tui", "failure library screen command"),
];

type Module = Vec<String>;

/// What one file names.
#[derive(Default)]
struct Names {
    /// Every path that it imports or writes out.
    paths: Vec<Vec<String>>,
    /// The path behind each name that it imports.
    imported: BTreeMap<String, Vec<String>>,
    /// The modules that it declares in files of their own.
    children: Vec<String>,
}

impl Names {
    fn add_use(&mut self, mut prefix: Vec<String>, tree: &UseTree, exported: bool) {
        let (last, name) = match tree {
            UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                return self.add_use(prefix, &path.tree, exported);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.add_use(prefix.clone(), it, exported));
            }
            UseTree::Glob(_) => return self.paths.push(prefix),
            UseTree::Name(name) => (&name.ident, &name.ident),
            UseTree::Rename(rename) => (&rename.ident, &rename.rename),
        };
        prefix.extend((last != "self").then(|| last.to_string()));
        let name = if name == "self" { prefix[prefix.len() - 1].clone() } else { name.to_string() };
        self.paths.extend((!exported).then(|| prefix.clone()));
        self.imported.insert(name, prefix);
    }
}

impl Visit<'_> for Names {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(import) => {
                let exported = !matches!(import.vis, syn::Visibility::Inherited);
                self.add_use(Vec::new(), &import.tree, exported);
            }
            Item::Mod(module) => {
                let is_test = module.ident == "tests" || module.attrs.iter().any(is_cfg_test);
                let in_file = module.content.is_none() && !is_test;
                self.children.extend(in_file.then(|| module.ident.to_string()));
            }
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

fn is_cfg_test(attribute: &syn::Attribute) -> bool {
    let list = attribute.meta.require_list();
    list.is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

fn read(source: &Path, module: Module, files: &mut BTreeMap<Module, Names>) {
    let folder = source.join(module.join("/"));
    let choices = [folder.join("lib.rs"), folder.join("mod.rs"), folder.with_extension("rs")];
    // A module with a `path` attribute is for another platform.
    let Some(text) = choices.iter().find_map(|path| std::fs::read_to_string(path).ok()) else {
        return;
    };
    let mut names = Names::default();
    names.visit_file(&syn::parse_file(&text).unwrap());
    for child in &names.children {
        read(source, [&module[..], std::slice::from_ref(child)].concat(), files);
    }
    files.insert(module, names);
}

/// The file that defines what `path` names in `from`, unless that is in another crate.
fn definer(files: &BTreeMap<Module, Names>, from: &Module, path: &[String]) -> Option<Module> {
    let mut at = from.clone();
    for (index, part) in path.iter().enumerate() {
        let names = files.get(&at)?;
        match (part.as_str(), names.imported.get(part)) {
            ("crate", _) => at.clear(),
            ("super", _) => _ = at.pop(),
            ("self", _) => {}
            _ if names.children.contains(part) => at.push(part.clone()),
            (_, Some(behind)) if behind[0] != *part => {
                return definer(files, &at, &[&behind[..], &path[index + 1..]].concat());
            }
            _ if index == 0 => return None,
            _ => break,
        }
    }
    files.contains_key(&at).then_some(at)
}

fn imports(package: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src");
    let mut files = BTreeMap::new();
    read(&source, Vec::new(), &mut files);
    let of = |(module, names): (&Module, &Names)| {
        let others = names.paths.iter().filter_map(|path| definer(&files, module, path));
        (module.clone(), others.filter(|other| other != module).collect())
    };
    files.iter().map(of).collect()
}

/// The imports that lie on a cycle, or between two cycles.
fn cycles(mut graph: BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    loop {
        let imported: BTreeSet<Module> = graph.values().flatten().cloned().collect();
        let before = graph.len();
        graph.retain(|module, imports| !imports.is_empty() && imported.contains(module));
        let left: BTreeSet<Module> = graph.keys().cloned().collect();
        graph.values_mut().for_each(|imports| imports.retain(|other| left.contains(other)));
        if graph.len() == before {
            let edges = graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
            return edges
                .map(|(from, to)| format!("{} → {}", from.join("/"), to.join("/")))
                .collect();
        }
    }
}

#[test]
fn no_files_import_each_other() {
    let found = ORDER.map(|(package, _)| (package, cycles(imports(package))));
    assert!(found.iter().all(|(_, cycles)| cycles.is_empty()), "{found:#?}");
}

#[test]
fn top_level_modules_import_only_earlier_ones() {
    let mut faults = Vec::new();
    for (package, order) in ORDER {
        let mut graph: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
        for (from, imports) in imports(package).iter().filter(|(from, _)| !from.is_empty()) {
            let others = imports.iter().filter(|to| !to.is_empty() && to[0] != from[0]);
            graph.entry(from[..1].into()).or_default().extend(others.map(|to| to[..1].into()));
        }
        // A module that is not listed is still held to the rule against cycles.
        let rank = |module: &Module| order.split(' ').position(|name| name == module[0]);
        for (from, imports) in &graph {
            let later =
                imports.iter().filter(|to| rank(from).zip(rank(to)).is_some_and(|(a, b)| a < b));
            faults.extend(later.map(|to| format!("{package}: {} → {}", from[0], to[0])));
        }
        faults.extend(cycles(graph).into_iter().map(|edge| format!("{package}: {edge}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn imports_are_followed_through_exports_and_a_cycle_is_seen() {
    let module = |path: &str| path.split('/').map(str::to_owned).collect::<Module>();
    let mut graph = imports("planner/study");
    assert!(graph[&module("run/stepping")].contains(&module("engine/state")));
    graph.get_mut(&module("solution")).unwrap().insert(module("run/stepping"));
    assert!(cycles(graph).contains(&"solution → run/stepping".to_owned()));
}
