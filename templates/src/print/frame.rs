//! The frame round the bindings: title, libraries, helpers and the list of what was skipped.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use forthbind_common::generated;
use forthbind_importer::model::Module;

use super::views::Comment;
use crate::error::Error;
use crate::host::{Cross, File, Host, quotable_triple};
use crate::prelude::Needs;
use crate::report::{Rendered, Skip};
use crate::text::{LINE_WIDTH, comment_lines, one_line};
use crate::tree::{Program, Token};

/// The text of the bindings, given the file in which any shim will be, and the words of the program if they are cut.
pub fn file(
    module: &Module,
    rendered: &Rendered,
    shim_library: Option<&str>,
    used: Option<&BTreeSet<String>>,
    host: &dyn Host,
) -> Result<String, Error> {
    let shim = shim_library.filter(|_| rendered.shim.is_some());
    let (folders, libraries) = linkage(module, shim, host);
    let title = format!("Forth bindings for {}, on {}.", module.headers.join(", "), module.target.triple);
    let file = File {
        title: Comment::new(&[&title, generated::NOTICE]).to_string() + &help_lines(module),
        calls_on: module.target.has_calls().then(|| quotable_triple(&module.target)),
        cross: Cross::of(&module.target),
        folders,
        libraries,
        versions: version_lines(module, &rendered.program),
        support: rendered.program.helpers().into_iter().flat_map(|helper| [helper.source(), "\n"]).collect(),
        body: super::body(module, &rendered.program, host),
        skipped: Comment { lines: rendered.skipped.iter().flat_map(skip_lines).collect() }.to_string(),
    };
    let needs = used.map_or(Needs::Everything, |used| needs(&rendered.program, used, host));
    host.print_file(file, needs)
}

/// What the definitions, their helpers and the program that uses them may want of a prelude.
fn needs(program: &Program, used: &BTreeSet<String>, host: &dyn Host) -> Needs {
    let mut words: HashSet<String> = used.iter().map(|word| word.to_ascii_lowercase()).collect();
    for definition in program.definitions() {
        let host_words = definition.body.tokens().filter_map(Token::host_word).chain(host.defining_word(definition));
        words.extend(host_words.map(str::to_ascii_lowercase));
    }
    let mut needs = Needs::Only(words);
    program.helpers().into_iter().for_each(|helper| needs.add(helper.source()));
    needs
}

/// A comment, so that the words are the same with and without the files.
fn help_lines(module: &Module) -> String {
    let line = |file: &PathBuf| format!("{}{}\n", generated::HELP_FILE, one_line(&file.to_string_lossy()));
    module.linkage.help_files.iter().map(line).collect()
}

/// The versions that a linker would give the symbols. Each line has one version, and then symbols.
fn version_lines(module: &Module, program: &Program) -> Vec<String> {
    const WIDTH: usize = LINE_WIDTH - "LINK-VERSION: ".len();
    let versioned = program.symbols().filter_map(|(symbol, _)| Some((module.linkage.versions.get(symbol)?, symbol)));
    let (mut lines, mut latest) = (Vec::<String>::new(), None);
    for (version, symbol) in versioned.collect::<BTreeSet<_>>() {
        let goes_on = latest.replace(version) == Some(version);
        match lines.last_mut().filter(|line| goes_on && line.len() + 1 + symbol.len() <= WIDTH) {
            Some(line) => line.extend([" ", symbol]),
            None => lines.push(format!("{version} {symbol}")),
        }
    }
    lines
}

fn skip_lines(Skip { name, position, reason, .. }: &Skip) -> Vec<String> {
    let place = if position.line == 0 { String::new() } else { format!(" ({}:{})", position.file, position.line) };
    comment_lines(&format!("Skipped {name}{place}: {reason}."))
}

/// The folders to search and the libraries to open. A relative folder counts from the bindings' own folder first.
fn linkage(module: &Module, shim: Option<&str>, host: &dyn Host) -> (Vec<Vec<u8>>, Vec<String>) {
    let linkage = &module.linkage;
    let (mut folders, mut libraries) = (Vec::new(), Vec::new());
    if !module.target.has_calls() {
        return (folders, libraries);
    }
    let mut search = |folder: &Path| {
        let bytes = folder.as_os_str().as_encoded_bytes();
        let beside = folder.is_relative().then(|| [b"$ORIGIN/", bytes].concat());
        for form in beside.into_iter().chain((!bytes.is_empty()).then(|| bytes.to_vec())) {
            if !folders.contains(&form) {
                folders.push(form);
            }
        }
    };
    linkage.folders.iter().for_each(|folder| search(folder));
    for library in &linkage.libraries {
        match library.rsplit_once('/') {
            Some((folder, name)) if !library.starts_with('/') || !host.can_name_library(library) => {
                search(Path::new(folder));
                libraries.push(name.to_owned());
            }
            _ => libraries.push(library.clone()),
        }
    }
    if let Some(shim) = shim {
        search(Path::new(""));
        // It stands for the program's own code, which a linker takes before any library.
        libraries.insert(0, shim.to_owned());
    }
    (folders, libraries)
}
