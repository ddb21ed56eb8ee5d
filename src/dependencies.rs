//! All that an import depends on: the files that were read, and those that were looked for and not found.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::Bindings;
use crate::files::{Output, folder_of};

#[derive(Default)]
pub struct Dependencies {
    /// The nearest folder that exists, for each file that does not.
    pub folders: BTreeMap<PathBuf, Absent>,
    /// What clang and the shim's compiler read, and what `__has_include` found.
    pub files: BTreeSet<PathBuf>,
}

/// The files and folders that one folder lacks.
#[derive(Default)]
pub struct Absent {
    pub paths: BTreeSet<PathBuf>,
    /// Whether a header asked for one of them by `__has_include`, and so expects that it may come. Otherwise they
    /// would only hide headers further down the include path.
    pub is_awaited: bool,
}

impl Dependencies {
    /// It asks the disk as it is now.
    pub fn of(bindings: &Bindings, outputs: &[Output]) -> Self {
        let searches = &bindings.module.compilation.searches;
        let mut dependencies = Self::default();
        let sources = outputs.iter().flat_map(|output| &output.sources);
        bindings
            .headers_read()
            .iter()
            .chain(&bindings.sources_read)
            .chain(sources)
            .for_each(|path| dependencies.add_file(path));
        let mut known = HashMap::new();
        let mut exists = |path: &Path| *known.entry(path.to_owned()).or_insert_with(|| or_current(path).exists());
        for search in &searches.names {
            for folder in search.beside.iter().chain(searches.folders.iter().take(search.reach.unwrap_or(usize::MAX))) {
                let path = folder.join(&search.name);
                let downwards: Vec<_> = path.ancestors().collect();
                if let Some(missing) = downwards.into_iter().rev().find(|step| !exists(step)) {
                    let absent = dependencies.folders.entry(folder_of(missing).to_owned()).or_default();
                    absent.paths.insert(missing.to_owned());
                    absent.is_awaited |= search.is_optional;
                } else if search.is_optional && path.is_file() {
                    dependencies.add_file(&path);
                }
            }
        }
        for path in &bindings.sources_missed {
            let missing = path.ancestors().take_while(|step| !exists(step)).last().unwrap_or(path);
            dependencies.folders.entry(folder_of(missing).to_owned()).or_default().paths.insert(missing.to_owned());
        }
        dependencies
    }

    fn add_file(&mut self, path: &Path) {
        self.files.insert(path.strip_prefix(".").unwrap_or(path).to_owned());
    }
}

fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}
