//! GObject's introspection files, which say what a header does not: what a function is for, and who frees what.
//!
//! ```text
//! find ─► read (on xml) ─► model ─┬─► annotate   a line of comment for each item, at the import
//!                                 └─► help       all the rest, when HELP asks
//! ```
//!
//! Only comments and help come of them, so nothing in one can become code.

mod find;
mod help;
mod model;
mod ownership;
mod prose;
mod read;
mod xml;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

pub use find::files;
pub use help::help;
use model::{Callable, Knowledge};
use read::{Detail, Request};
use xml::{Careful, Hasty};

use crate::Options;
use crate::model::{ItemKind, Module};
use crate::passes::Filter;
use crate::relevance::Demand;
use crate::text::one_line;

const LONGEST_COMMENT: usize = 600;
/// GTK's have under 10 MB.
const LARGEST_FILE: u64 = 256 << 20;
/// A smaller file is read whole, so that any flaw in it is found.
const SMALLEST_HASTY_FILE: usize = 256 << 10;

/// `bytes` is room that serves file after file, since fresh memory would cost more than the reading.
fn read_file(path: &Path, request: Request, bytes: &mut Vec<u8>) -> Result<Knowledge, xml::Problem> {
    let file = path.metadata().map_err(|error| error.to_string())?;
    if !file.is_file() || file.len() > LARGEST_FILE {
        return Err(format!("it is no file of under {} MiB", LARGEST_FILE >> 20));
    }
    bytes.clear();
    File::open(path).and_then(|mut file| file.read_to_end(bytes)).map_err(|error| error.to_string())?;
    let large = simdutf8::basic::from_utf8(bytes).ok().filter(|text| text.len() >= SMALLEST_HASTY_FILE);
    match large.map(|text| read::read(Hasty::new(text), request)) {
        Some(Ok(known)) => Ok(known),
        _ => read::read(Careful::new(&forthbind_common::encoding::decode_file(bytes)), request),
    }
}

/// What an import's files add to its module.
#[derive(Default)]
pub struct Annotations {
    /// By C name.
    notes: FxHashMap<String, Note>,
    /// Those that were read, or tried.
    paths: Vec<PathBuf>,
    /// Those that were sound, as bindings name them.
    references: Vec<PathBuf>,
    warnings: Vec<String>,
}

struct Note {
    description: String,
    ownership: String,
}

impl Annotations {
    /// It needs nothing of clang, and so can run beside it.
    pub fn read(options: &Options) -> Self {
        // The import itself reports a malformed pattern.
        let filter = Filter::new(options).unwrap_or_default();
        let demand = Demand::new(options, &filter, &[]);
        let wants = |name: &str| demand.may_want(name);
        let (request, mut room) = (Request { detail: Detail::Summary, wants: &wants }, Vec::new());
        let (mut annotations, mut known) = (Self::default(), Knowledge::default());
        for file in files(options) {
            match read_file(&file.path, request, &mut room) {
                Ok(more) => {
                    known.absorb(more);
                    annotations.references.push(file.reference);
                }
                Err(problem) => {
                    let warning = format!("{} gives no descriptions: {problem}", file.path.display());
                    annotations.warnings.push(one_line(&warning, LONGEST_COMMENT));
                }
            }
            annotations.paths.extend(file.exists.then_some(file.path));
        }
        drop(room);
        let notes = &mut annotations.notes;
        notes.reserve(known.callables.len() + known.classes.len());
        for (name, callable) in std::mem::take(&mut known.callables) {
            let ownership = ownership(&known, &callable);
            notes.entry(name).or_insert(Note { description: callable.documentation.text, ownership });
        }
        for class in known.classes.into_values().filter(|class| wants(&class.c_name)) {
            notes.insert(class.c_name, Note { description: class.documentation.text, ownership: String::new() });
        }
        annotations
    }

    /// The pass that merges them. A header's own comment stands in place of the description.
    pub fn annotate(mut self, module: &mut Module) {
        for item in &mut module.items {
            let Some(Note { description, ownership }) = self.notes.remove(&item.name.c) else { continue };
            if item.comment.is_empty() {
                item.comment = description;
            }
            if !ownership.is_empty() && !matches!(item.kind, ItemKind::FunctionType(_)) {
                item.comment = one_line([&item.comment, " ", &ownership].concat().trim(), LONGEST_COMMENT);
            }
        }
        module.warnings.extend(self.warnings);
        module.linkage.help_files = self.references;
        module.files.extend(self.paths);
        module.files.sort();
    }
}

fn ownership(known: &Knowledge, callable: &Callable) -> String {
    let of_parameters = callable.parameters.iter().filter_map(|parameter| known.parameter_ownership(parameter));
    let sentences = known.result_ownership(callable).into_iter().chain(of_parameters);
    sentences.reduce(|all, next| all + " " + &next).unwrap_or_default()
}

/// Reads any text as a `.gir` file, and asks for help on all that it has.
pub fn exercise(text: &str) {
    read::read_head(text);
    let _ = read::read(Hasty::new(text), Request { detail: Detail::Summary, wants: &|_| true });
    let request = Request { detail: Detail::Everything, wants: &|_| true };
    let known = read::read(Careful::new(text), request).unwrap_or_default();
    let names: Vec<&String> =
        known.callables.iter().map(|(name, _)| name).chain(known.classes.values().map(|class| &class.c_name)).collect();
    for page in names.iter().filter_map(|name| help::page(&known, name)) {
        assert!(!page.contains(|c: char| c.is_control() && c != '\n'), "{page:?}");
    }
}
