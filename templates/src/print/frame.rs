//! The frame round the bindings: title, libraries, helpers and the list of what was skipped.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use forthbind_common::generated;
use forthbind_importer::model::Module;

use super::body::Body;
use super::views::{Closing, Comment};
use crate::error::Error;
use crate::host::{Cross, File, Host, quotable_triple};
use crate::prelude::Needs;
use crate::report::{Rendered, Skip};
use crate::text::{LINE_WIDTH, fill, one_line};

/// The text of the bindings, given the file in which any shim will be, and the words of the program if they are cut.
/// It takes over the room of `body`, which is most of it.
pub fn file(
    module: &Module,
    body: Body,
    rendered: &Rendered,
    shim_library: Option<&str>,
    used: Option<&BTreeSet<String>>,
    host: &dyn Host,
) -> Result<String, Error> {
    let shim = shim_library.filter(|_| rendered.shim.is_some());
    let (folders, libraries) = linkage(module, shim, host);
    let title = format!("Forth bindings for {}, on {}.", module.headers.join(", "), module.target.triple);
    let file = File {
        title: comment([title.as_str(), generated::NOTICE]) + &help_lines(module),
        calls_on: module.target.has_calls().then(|| quotable_triple(&module.target)),
        cross: Cross::of(&module.target),
        folders,
        libraries,
        versions: version_lines(&body),
        support: body.helpers.iter().flat_map(|helper| [helper.source(), "\n"]).collect(),
    };
    let needs = used.map_or(Needs::Everything, |used| needs(&body, used));
    let mut text = body.text;
    text.insert_str(0, &host.print_opening(file, &text, needs)?);
    let skipped = comment(rendered.skipped.iter().map(skip_sentence));
    fill(&mut text, Closing { skipped: &skipped, word: host.closing_word() });
    Ok(text)
}

fn comment(paragraphs: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut lines = String::new();
    paragraphs.into_iter().for_each(|text| Comment::print(text.as_ref(), &mut lines));
    lines
}

/// What the definitions, their helpers and the program that uses them may want of a prelude.
fn needs(body: &Body, used: &BTreeSet<String>) -> Needs {
    let words = used.iter().map(String::as_str).chain(body.host_words.iter().copied());
    let mut needs = Needs::Only(words.map(str::to_ascii_lowercase).collect());
    body.helpers.iter().for_each(|helper| needs.add(helper.source()));
    needs
}

/// A comment, so that the words are the same with and without the files.
fn help_lines(module: &Module) -> String {
    let line = |file: &PathBuf| format!("{}{}\n", generated::HELP_FILE, one_line(&file.to_string_lossy()));
    module.linkage.help_files.iter().map(line).collect()
}

/// The versions that a linker would give the symbols. Each line has one version, and then symbols.
fn version_lines(body: &Body) -> Vec<String> {
    const WIDTH: usize = LINE_WIDTH - "LINK-VERSION: ".len();
    let (mut lines, mut latest) = (Vec::<String>::new(), None);
    for &(version, symbol) in &body.versioned {
        let goes_on = latest.replace(version) == Some(version);
        match lines.last_mut().filter(|line| goes_on && line.len() + 1 + symbol.len() <= WIDTH) {
            Some(line) => line.extend([" ", symbol]),
            None => lines.push(format!("{version} {symbol}")),
        }
    }
    lines
}

fn skip_sentence(Skip { name, position, reason, .. }: &Skip) -> String {
    let place = if position.line == 0 { String::new() } else { format!(" ({}:{})", position.file, position.line) };
    ["Skipped ", name, &place, ": ", reason, "."].concat()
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
