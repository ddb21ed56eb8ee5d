//! Finds all that a program needs, by reading it: its sources, the bindings that it uses, their shims, and its data.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use forthbind_vm::program::cut_bindings;

use super::archive::{Item, Plan, Request, Route};
use super::normalized;
use crate::files::Output;
use crate::sources::{Link, Need, Sources};
use crate::{Error, c_include, files, messages, shim};

/// What a bundle will hold, by absolute paths until [`Self::finish`] shortens them.
#[derive(Default)]
pub struct Gathered {
    plan: Plan,
    items: BTreeMap<PathBuf, Item>,
    /// All files that were read, none of which the bundle may replace.
    pub inputs: Vec<PathBuf>,
}

fn absolute(path: &Path) -> PathBuf {
    normalized(&std::env::current_dir().unwrap_or_default().join(path))
}

impl Gathered {
    /// `output` is left out of any folder of `data`, or each bundle would hold the last.
    pub fn of(scripts: &[PathBuf], data: &[PathBuf], folders: &[PathBuf], output: &Path) -> Result<Self, Error> {
        let sources = Sources::read(scripts, folders)?;
        let paths: Vec<PathBuf> = sources.files.iter().map(|file| absolute(&file.path)).collect();
        let mut gathered = Self::default();
        gathered.plan.scripts = sources.roots.iter().map(|&root| paths[root].clone()).collect();
        gathered.add_sources(&sources)?;
        for path in data {
            gathered.add_data(path, &files::real_path(output), &[])?;
        }
        for link in sources.missing() {
            let cure = "give its folder with -I";
            refuse_if_certain(&sources, link, format!("cannot find {}; {cure}", link.mention.text))?;
        }
        for link in &sources.links {
            let (from, text) = (&paths[link.from], &link.mention.text);
            match (link.mention.need, link.to) {
                (Need::Source, Some(to)) => gathered.add_route(from, Request::Include(text.into()), &paths[to]),
                (Need::Source, None) => {}
                (Need::Import, _) => gathered
                    .add_import(from, text, &sources)
                    .or_else(|error| refuse_if_certain(&sources, link, error.to_string()))?,
                (Need::Data, _) => gathered.warn_unless_carried(&sources, link),
            }
        }
        Ok(gathered)
    }

    fn add_sources(&mut self, sources: &Sources) -> Result<(), Error> {
        for file in &sources.files {
            self.inputs.push(file.path.clone());
            let cut = file.is_generated.then(|| cut_bindings(&file.bytes, sources.names.iter().map(String::as_str)));
            let contents = cut.flatten().unwrap_or_else(|| file.bytes.clone());
            self.items.insert(absolute(&file.path), Item::File { contents, is_executable: false });
            let shim = shim::path_beside(&file.path);
            if file.is_generated && shim.is_file() {
                self.add_data(&shim, Path::new(""), &[])?;
            }
        }
        Ok(())
    }

    /// Adds a file, or a folder with all in it. `above` are the folders that led here, to which a link may lead back.
    fn add_data(&mut self, path: &Path, output: &Path, above: &[PathBuf]) -> Result<(), Error> {
        let refuse = |why: &dyn std::fmt::Display| Error::Source(format!("cannot carry {}: {why}", path.display()));
        let status = fs::metadata(path).map_err(|cause| refuse(&cause))?;
        let real = files::real_path(path);
        if path.to_str().is_none() {
            return Err(refuse(&"its name is not UTF-8"));
        } else if above.contains(&real) {
            return Err(refuse(&"it is a link to a folder that holds it"));
        } else if status.is_dir() {
            self.items.insert(absolute(path), Item::Folder);
            let above = [above, &[real]].concat();
            for entry in fs::read_dir(path).map_err(|cause| refuse(&cause))? {
                self.add_data(&entry.map_err(|cause| refuse(&cause))?.path(), output, &above)?;
            }
        } else if !status.is_file() {
            return Err(refuse(&"it is neither a file nor a folder"));
        } else if above.is_empty() || real != output {
            let contents = fs::read(path).map_err(|cause| refuse(&cause))?;
            let is_executable = forthbind_common::os::is_executable(&status);
            self.inputs.push(path.to_owned());
            self.items.insert(absolute(path), Item::File { contents, is_executable });
        }
        Ok(())
    }

    fn add_route(&mut self, from: &Path, request: Request, to: &Path) {
        self.plan.routes.push(Route { from: from.to_owned(), request, to: to.to_owned() });
    }

    /// Imports what a `C-INCLUDE` says, cut down to the names in the program, as a file beside its source.
    fn add_import(&mut self, from: &Path, line: &str, sources: &Sources) -> Result<(), Error> {
        let folder = files::folder_of(from);
        let mut builder = c_include::options(line)?;
        builder.importing.used_words = Some(sources.names.clone());
        let stem = c_include::stem(&builder);
        let names = (1..).map(|number| folder.join(format!("{stem}.{number}.fth")));
        let mut free = names.filter(|name| !self.items.contains_key(name));
        let name = free.next().expect("the numbers do not end");

        let file_name = Path::new(name.file_name().unwrap_or_default());
        let (bindings, outputs) = in_folder(folder, || {
            let bindings = builder.import_for(Some(file_name))?;
            bindings.outputs(file_name).map(|outputs| (bindings, outputs))
        })?;
        bindings.warnings().for_each(messages::warning);
        self.inputs.extend(bindings.inputs().iter().map(|input| folder.join(input)));
        for Output { path, contents, .. } in outputs {
            self.items.insert(folder.join(path), Item::File { contents, is_executable: false });
        }
        self.add_route(from, Request::Import(line.to_owned()), &name);
        Ok(())
    }

    fn warn_unless_carried(&self, sources: &Sources, link: &Link) {
        let path = files::folder_of(&sources.files[link.from].path).join(&link.mention.text);
        let wanted = absolute(&path);
        let is_carried = self.items.keys().any(|name| name.starts_with(&wanted));
        if !is_carried && path.exists() && Path::new(&link.mention.text).is_relative() {
            let (place, path) = (sources.place_of(link), normalized(&path));
            let path = path.display();
            messages::warning(format_args!("{place}: the bundle does not carry {path}; add --data {path}"));
        }
    }

    /// The plan and the items, by names that do not tell where the program was bundled.
    pub fn finish(mut self) -> (Plan, BTreeMap<PathBuf, Item>) {
        let mut root = files::folder_of(&self.plan.scripts[0]).to_owned();
        while !self.items.keys().all(|name| name.starts_with(&root)) && root.pop() {}
        let shorten = |path: &mut PathBuf| *path = path.strip_prefix(&root).unwrap_or(path).to_owned();
        self.plan.scripts.iter_mut().for_each(shorten);
        self.plan.routes.iter_mut().flat_map(|route| [&mut route.from, &mut route.to]).for_each(shorten);
        let items = self.items.into_iter().map(|(mut name, item)| {
            shorten(&mut name);
            (name, item)
        });
        (self.plan, items.collect())
    }
}

/// What the program may never come to costs only a warning.
fn refuse_if_certain(sources: &Sources, link: &Link, problem: String) -> Result<(), Error> {
    let message = format!("{}: {problem}", sources.place_of(link));
    if link.mention.is_certain {
        return Err(Error::Source(message));
    }
    messages::warning(format_args!("{message}\nThe bundle will fail if it comes to that line."));
    Ok(())
}

/// With relative paths throughout, an import's text does not tell where its folder is.
fn in_folder<T>(folder: &Path, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let enter = |folder: &Path| {
        let refused = |cause| Error::Source(format!("cannot enter {}: {cause}", folder.display()));
        std::env::set_current_dir(folder).map_err(refused)
    };
    let before = absolute(Path::new("."));
    enter(folder)?;
    let result = work();
    enter(&before).and(result)
}
