//! The shape of the source: which modules may import which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Scratch, project_path};

/// Each top-level module of a crate, with those that it imports.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The VM's layers, the lowest first. Those in one row do not import each other.
const VM_LAYERS: [&str; 13] = [
    "ir",
    "throw",
    "sys",
    "ffi dictionary",
    "jit",
    "runtime",
    "text",
    "words",
    "api",
    "repl",
    "program",
    "check",
    "fuzzing",
];

/// Each Rust file below `folder`, with its code but not its comments.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let code_of = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
    };
    paths
        .flat_map(|path| match path.extension() {
            None if path.is_dir() => sources(&path),
            Some(extension) if extension == "rs" => vec![(path.clone(), code_of(&path))],
            _ => Vec::new(),
        })
        .collect()
}

fn first_name(text: &str) -> &str {
    let text = text.trim_start();
    &text[..text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len())]
}

/// The first name of the path that `text` starts with, or of each path if it starts with a list in braces.
fn first_names(text: &str) -> Vec<&str> {
    let (mut names, mut depth) = (vec![first_name(text)], 0);
    for (place, letter) in text.char_indices() {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        match (depth, letter) {
            (0, _) => break,
            (1, '{' | ',') => names.push(first_name(&text[place + 1..])),
            _ => {}
        }
    }
    names
}

fn imports(folder: &Path) -> Imports {
    let files = sources(folder);
    let module_of = |path: &Path| {
        let first = path.strip_prefix(folder).unwrap().iter().next().unwrap();
        first.to_str().unwrap().trim_end_matches(".rs").to_owned()
    };
    // A name that the crate's root imports counts as the module that it comes from.
    let mut homes: BTreeMap<String, String> =
        files.iter().map(|(path, _)| (module_of(path), module_of(path))).collect();
    let (_, root) = files.iter().find(|(path, _)| module_of(path) == "lib").unwrap();
    for (start, keyword) in root.match_indices("use ") {
        let statement = root[start + keyword.len()..].split(';').next().unwrap();
        if let Some(home) = homes.get(first_name(statement)).cloned() {
            for name in statement.split([':', '{', '}', ',']).map(first_name).filter(|name| !name.is_empty()) {
                homes.entry(name.into()).or_insert(home.clone());
            }
        }
    }
    let mut imports = Imports::new();
    for (path, code) in files.iter().filter(|(path, _)| module_of(path) != "lib") {
        let depth = path.strip_prefix(folder).unwrap().iter().count() - usize::from(path.ends_with("mod.rs"));
        let ways_to_root = ["crate::".to_owned(), format!("use {}", "super::".repeat(depth))];
        let paths = ways_to_root.iter().flat_map(|way| code.split(way.as_str()).skip(1));
        let used = paths.flat_map(first_names).filter_map(|name| homes.get(name).cloned());
        let module = module_of(path);
        imports.entry(module.clone()).or_default().extend(used.filter(|used| *used != module));
    }
    imports
}

/// The modules that are on a circle, or import one.
fn tangled(mut imports: Imports) -> Imports {
    let is_leaf = |all: &Imports, module: &String| all[module].iter().all(|used| !all.contains_key(used));
    while let Some(leaf) = imports.keys().find(|module| is_leaf(&imports, module)).cloned() {
        imports.remove(&leaf);
    }
    imports
}

/// The files of a crate that have one of these texts in their code, outside the folder `home`.
fn strays(folder: &str, home: &str, texts: &[&str]) -> Vec<PathBuf> {
    let has_text = |(_, code): &(PathBuf, String)| texts.iter().any(|text| code.contains(text));
    let found = sources(&project_path(folder)).into_iter().filter(has_text).map(|(path, _)| path);
    found.filter(|path| !path.starts_with(project_path(home))).collect()
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    let work = Scratch::new();
    work.write("lib.rs", "pub use c::{Thing, other};").write("leaf.rs", "// crate::a");
    work.write("a.rs", "use crate::{leaf::{x, y}, b};").write("b/inner.rs", "use super::super::Thing;");
    work.write("c/mod.rs", "fn f() { crate::leaf::x() }");
    assert_eq!(tangled(imports(work.root())), Imports::new());
    work.write("c/mod.rs", "use super::a;");
    assert_eq!(tangled(imports(work.root())).into_keys().collect::<Vec<_>>(), ["a", "b", "c"]);
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for folder in ["common/src", "importer/src", "templates/src", "vm/src"] {
        let imports = imports(&project_path(folder));
        assert!(imports.len() > 3, "{folder}");
        assert_eq!(tangled(imports), Imports::new(), "{folder}");
    }
}

#[test]
fn the_vm_imports_only_downwards() {
    let layer = |module: &str| {
        let has_it = |row: &&str| row.split(' ').any(|name| name == module);
        VM_LAYERS.iter().position(has_it).unwrap_or_else(|| panic!("`{module}` is in no layer"))
    };
    for (module, used) in imports(&project_path("vm/src")) {
        let upwards: Vec<_> = used.iter().filter(|used| layer(used) >= layer(&module)).collect();
        assert!(upwards.is_empty(), "`{module}` imports {upwards:?}");
    }
}

#[test]
fn libclang_the_dialects_and_the_processor_each_have_one_folder() {
    let none = Vec::<PathBuf>::new();
    assert_eq!(strays("importer/src", "importer/src/clang", &["clang_sys"]), none);
    let dialects = ["Dialect::Forth", "Dialect::Gforth", "Dialect::Vfx"];
    assert_eq!(strays("templates/src", "templates/src/hosts", &dialects), none);
    // The root crate only hands the user's choice on.
    assert_eq!(
        strays("src", "src/bindings.rs", &["== Dialect::", "!= Dialect::", "match dialect", ".dialect {"]),
        none
    );
    assert_eq!(strays("vm/src", "vm/src/sys/arch", &["target_arch", "asm!"]), none);
}
