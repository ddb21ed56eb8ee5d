//! Where the preprocessor looked for headers, so that one which appears there later can be noticed.
//!
//! libclang tells only what it found. So this takes every name that was asked for, and every folder that may have been
//! searched. Too many of either cost only an import that was not needed.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::bytes::Regex;
use rustc_hash::FxHashSet;

use crate::clang::{Cursor, CursorKind, File, Unit};
use crate::model::{Search, Searches};
use crate::parse::Invocation;
use crate::text;

const FOLDER_VARIABLES: [&str; 2] = ["CPATH", "C_INCLUDE_PATH"];
/// Searched even if nothing has been found there yet.
const SYSTEM_FOLDERS: [&str; 2] = ["/usr/local/include", "/usr/include"];

/// `value_of` gives the text of a macro.
pub fn find(
    unit: &Unit,
    cursors: &[Cursor],
    invocation: &Invocation,
    value_of: impl Fn(&str) -> Option<String>,
) -> Searches {
    let (mut searches, ordered) = Searches::of_arguments(&invocation.args);
    let (mut seen, mut asked) = (FxHashSet::default(), FxHashSet::default());
    for line in cursors.iter().filter(|it| it.kind() == CursorKind::InclusionDirective) {
        let Some(file) = line.included_file() else { continue };
        let includer = line.location().file;
        let is_in_brackets = includer
            .is_some_and(|it| unit.contents(it).get(..line.extent().end).is_some_and(|text| text.ends_with(b">")));
        // A header that the user names is looked for as a path first.
        let includer = includer.map(File::path).filter(|path| !is_in_brackets || path.ends_with(&invocation.main_path));
        let (name, beside) = (line.spelling(), includer.as_deref().and_then(Path::parent));
        if asked.insert((file, name.clone(), beside.map(|folder| folder.as_os_str().to_owned()))) {
            searches.add_include(name.as_ref(), beside, &file.path(), ordered);
        }
        if seen.insert(file) {
            searches.add_questions(&file.path(), unit.contents(file), &value_of);
        }
    }
    searches
}

impl Searches {
    /// The folders that clang's arguments and environment add to the include path, and the system's. Also tells how
    /// many of the first are known to be searched in that order.
    fn of_arguments(args: &[String]) -> (Self, usize) {
        let values = |option: &'static str| {
            let attached = args.iter().enumerate().filter_map(move |(at, arg)| Some((at, arg.strip_prefix(option)?)));
            let values =
                attached.filter_map(|(at, it)| if it.is_empty() { Some(&**args.get(at + 1)?) } else { Some(it) });
            values.map(PathBuf::from)
        };
        let mut later: Vec<_> = SYSTEM_FOLDERS.map(PathBuf::from).into();
        later.extend(["-isystem", "-idirafter"].into_iter().flat_map(values));
        for list in FOLDER_VARIABLES.into_iter().filter_map(std::env::var_os) {
            later.extend(std::env::split_paths(&list));
        }
        // clang ignores an `-I` of one of its system folders, which may be any of these or be below one.
        let (unsure, folders): (Vec<_>, Vec<_>) =
            values("-iquote").chain(values("-I")).partition(|folder| later.iter().any(|it| folder.starts_with(it)));
        let ordered = if unsure.is_empty() { folders.len() } else { 0 };
        let mut searches = Self { folders, ..Self::default() };
        unsure.iter().chain(&later).for_each(|folder| _ = searches.place_of(folder));
        (searches, ordered)
    }

    /// The last place of a folder among the others. A new one is added.
    fn place_of(&mut self, folder: &Path) -> usize {
        self.folders.iter().rposition(|known| known.as_os_str() == folder.as_os_str()).unwrap_or_else(|| {
            self.folders.push(folder.to_owned());
            self.folders.len() - 1
        })
    }

    /// Notes an `#include` of `name` that found `found`. `beside` is where a name in quotes is looked for first.
    fn add_include(&mut self, name: &Path, beside: Option<&Path>, found: &Path, ordered: usize) {
        let is_beside = beside.is_some_and(|folder| without_dot(&folder.join(name)) == without_dot(found));
        if is_beside || name.is_absolute() {
            return;
        }
        let folder = found.ancestors().nth(name.components().count()).filter(|_| found.ends_with(name));
        let reach = folder.map(|folder| self.place_of(folder)).filter(|&place| place < ordered);
        self.names.insert(Search { name: name.into(), beside: beside.map(Path::to_owned), reach, is_optional: false });
    }

    /// Notes the files that a header asks about with `__has_include` or a macro of like name, or takes in with `#embed`.
    /// `value_of` gives the text of a macro that stands for a name.
    fn add_questions(&mut self, header: &Path, contents: &[u8], value_of: impl Fn(&str) -> Option<String>) {
        const PATTERN: &str =
            r#"(?-u)(?:(?:has_include|HAS_INCLUDE|has_embed)\w*\s*\(|#[ \t]*embed\b)\s*("[^"\n]+"|<[^>\n]+>|\w+)"#;
        static QUESTION: LazyLock<Regex> = LazyLock::new(|| Regex::new(PATTERN).expect("the pattern is valid"));
        for question in QUESTION.captures_iter(contents) {
            let written = text::decode(&question[1]);
            let written = value_of(&written).unwrap_or(written);
            let Some(name) = written.strip_prefix(['"', '<']).and_then(|it| it.strip_suffix(['"', '>'])) else {
                continue;
            };
            let beside = header.parent().filter(|_| written.starts_with('"')).map(Path::to_owned);
            self.names.insert(Search { name: name.into(), beside, reach: None, is_optional: true });
        }
    }
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}
