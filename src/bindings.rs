//! The result of an import: Forth text, and the account of what it holds.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use forthbind_importer::model::{Item, Linkage, Module};
use forthbind_templates::tree::Program;
use forthbind_templates::{self as templates, RenderOptions, Rendered};
use serde_json::json;

use crate::files::{self, Output};
use crate::{Builder, Dialect, EnumBrackets, Error, shim};

/// The file that bindings are taken to be in until they are written.
const UNPLACED: &str = "bindings.fth";

/// Forth bindings, made by [`Builder::generate`].
pub struct Bindings {
    pub(crate) module: Module,
    pub(crate) rendered: Rendered,
    /// Filled by [`Self::program`].
    pub(crate) program: OnceLock<Program>,
    pub(crate) builder: Builder,
    /// The Forth sources that `--used-by` read, and the places where it looked for one in vain.
    pub(crate) sources_read: Vec<PathBuf>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands track what is absent"))]
    pub(crate) sources_missed: Vec<PathBuf>,
}

/// A declaration that is in scope but has no words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped<'a> {
    /// Its name in C.
    pub name: &'a str,
    /// What it is: `function`, `macro`, `field` and so on.
    pub kind: &'a str,
    /// Its header, below the include folder.
    pub file: &'a str,
    /// Its line there.
    pub line: u32,
    /// Why it has no words.
    pub reason: &'a str,
}

impl Bindings {
    pub(crate) fn new(mut module: Module, builder: Builder, output: Option<&Path>) -> Result<Self, Error> {
        let output = output.filter(|path| !files::is_stream(path)).unwrap_or(Path::new(UNPLACED));
        let placed = linkage_from(&module.linkage, output);
        let given = std::mem::replace(&mut module.linkage, placed);
        let rendered = templates::render(&module, &render_options(&builder, output)).map_err(Error::of_templates)?;
        module.linkage = given;
        module.warnings.extend(warning_of_pointers(written(&module, &rendered)));
        Ok(Self {
            module,
            rendered,
            program: OnceLock::new(),
            builder,
            sources_read: Vec::new(),
            sources_missed: Vec::new(),
        })
    }

    /// The Forth text. Its relative library paths start at the current folder.
    pub fn as_str(&self) -> &str {
        &self.rendered.forth
    }

    /// Writes the bindings, and their shim if they need one.
    ///
    /// Files are replaced atomically, and left alone if they would not change. A header is never overwritten.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let out_dir = folder.path();
    /// let bindings = forthbind::Builder::default().header("poll.h").generate()?;
    /// bindings.write_to_file(out_dir.join("poll.fth"))?;
    /// assert!(std::fs::read_to_string(out_dir.join("poll.fth"))?.contains("pollfd.revents@"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_to_file(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        // The text names the shim and relative libraries as seen from its own file.
        let outputs = if self.rendered.shim.is_some() || linkage_from(&self.module.linkage, path) != self.module.linkage
        {
            Self::new(self.module.clone(), self.builder.clone(), Some(path))?.outputs(path)?
        } else {
            self.outputs(path)?
        };
        let paths: Vec<_> = outputs.iter().map(|output| output.path.clone()).collect();
        let sources = outputs.iter().flat_map(|output| output.sources.iter().cloned());
        files::refuse_overwriting(&paths, &self.inputs().into_iter().chain(sources).collect::<Vec<_>>())?;
        files::write_all(&outputs)
    }

    /// Every header and `.gir` file that was read, sorted.
    pub fn headers_read(&self) -> &[PathBuf] {
        &self.module.files
    }

    /// The declarations that have no words, each with its reason.
    pub fn skipped(&self) -> impl Iterator<Item = Skipped<'_>> {
        self.rendered.skipped.iter().map(|skip| Skipped {
            name: &skip.name,
            kind: skip.kind.as_str(),
            file: &skip.position.file,
            line: skip.position.line,
            reason: &skip.reason,
        })
    }

    /// What the user should hear of, though it stopped nothing.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.module.warnings.iter().map(String::as_str)
    }

    /// The JSON that `--report` writes: `bound`, `skipped`, `renamed` and `assumed`.
    pub fn report(&self) -> String {
        let bound: serde_json::Map<_, _> =
            self.rendered.bound.iter().map(|(kind, &count)| (kind.as_str().to_owned(), count.into())).collect();
        let skipped = self.skipped().map(|Skipped { name, kind, file, line, reason }| {
            json!({ "name": name, "kind": kind, "file": file, "line": line, "reason": reason })
        });
        let renamed = self.module.renamed.iter().map(|rename| json!({ "name": rename.name, "forth": rename.forth }));
        let (skipped, renamed): (Vec<_>, Vec<_>) = (skipped.collect(), renamed.collect());
        format!("{:#}\n", json!({ "bound": bound, "skipped": skipped, "renamed": renamed, "assumed": self.assumed() }))
    }

    /// What the words that were written take for granted.
    fn assumed(&self) -> Vec<serde_json::Value> {
        let entries = written(&self.module, &self.rendered).flat_map(|item| {
            let (name, file, line) = (&item.name.c, &*item.position.file, item.position.line);
            item.assumed.iter().map(move |it| json!({ "name": name, "file": file, "line": line, "assumption": it }))
        });
        entries.collect()
    }

    /// The files that no output may replace: the headers, the sources, and the libraries in the user's own folders.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let Linkage { libraries, folders, .. } = &self.module.linkage;
        let by_path = libraries.iter().filter(|library| library.contains('/')).map(PathBuf::from);
        let by_name = folders.iter().flat_map(|folder| libraries.iter().map(|library| folder.join(library)));
        self.module.files.iter().chain(&self.sources_read).cloned().chain(by_path).chain(by_name).collect()
    }

    /// The words as data. They are made again, since only `verify` needs them.
    pub(crate) fn program(&self) -> &Program {
        let options = render_options(&self.builder, Path::new(UNPLACED));
        self.program.get_or_init(|| templates::program(&self.module, &options).expect("it was rendered before"))
    }

    /// The shim, if there is one, and then the text, for bindings that were made for `path`.
    pub(crate) fn outputs(&self, path: &Path) -> Result<Vec<Output>, Error> {
        self.outputs_with(path, self.rendered.forth.clone())
    }

    /// The same without a copy of the text, which is then gone from here.
    pub(crate) fn take_outputs(&mut self, path: &Path) -> Result<Vec<Output>, Error> {
        let text = std::mem::take(&mut self.rendered.forth);
        self.outputs_with(path, text)
    }

    fn outputs_with(&self, path: &Path, text: String) -> Result<Vec<Output>, Error> {
        let mut outputs = Vec::new();
        if let Some(source) = &self.rendered.shim {
            let linkage = linkage_from(&self.module.linkage, path);
            let wanted: Vec<&str> = self.rendered.archived.iter().map(String::as_str).collect();
            outputs.push(shim::compile(source, &wanted, &self.module.compilation, &linkage, shim::path_beside(path))?);
        }
        outputs.push(Output::new(path, text));
        Ok(outputs)
    }
}

impl fmt::Display for Bindings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Bindings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Bindings").field("headers", &self.module.headers).finish_non_exhaustive()
    }
}

/// The items that have words.
fn written<'b>(module: &'b Module, rendered: &'b Rendered) -> impl Iterator<Item = &'b Item> {
    let items = module.items.iter().zip(&rendered.outcomes);
    items.filter(|&(_, &outcome)| outcome != templates::Outcome::Skipped).map(|(item, _)| item)
}

/// A word that looks like a function's and calls nothing would otherwise go unnoticed.
fn warning_of_pointers<'b>(items: impl Iterator<Item = &'b Item>) -> Option<String> {
    let mut names = items.filter(|item| item.gives_function).map(|item| &item.name.c);
    let (first, count) = (names.next()?, 1 + names.count());
    Some(if count == 1 {
        format!("the macro {first} gives a function's address and calls nothing; --call-through makes it call")
    } else {
        format!(
            "{count} macros, such as {first}, give a function's address and call nothing; --call-through makes them call"
        )
    })
}

/// The linkage with its relative run-time paths starting at the output's folder, where the bindings look for them.
fn linkage_from(linkage: &Linkage, output: &Path) -> Linkage {
    let origin = files::real_path(files::folder_of(output));
    if origin == files::real_path(Path::new(".")) {
        return linkage.clone();
    }
    let moved = |folder: &Path| match pathdiff::diff_paths(files::real_path(folder), &origin) {
        Some(relative) if folder.is_relative() && relative.as_os_str().is_empty() => PathBuf::from("."),
        Some(relative) if folder.is_relative() => relative,
        _ => folder.to_owned(),
    };
    let moved_library = |library: &String| match library.rsplit_once('/') {
        Some((folder, file)) if !library.starts_with('/') => format!("{}/{file}", moved(Path::new(folder)).display()),
        _ => library.clone(),
    };
    let moved_help = |file: &PathBuf| match file.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) => moved(folder).join(file.file_name().unwrap_or_default()),
        None => file.clone(),
    };
    Linkage {
        help_files: linkage.help_files.iter().map(moved_help).collect(),
        libraries: linkage.libraries.iter().map(moved_library).collect(),
        folders: linkage.folders.iter().map(|folder| moved(folder)).collect(),
        ..linkage.clone()
    }
}

fn render_options(builder: &Builder, output: &Path) -> RenderOptions {
    let shim_library = shim::path_beside(output).file_name().map(|name| name.to_string_lossy().into_owned());
    RenderOptions {
        dialect: builder.dialect.for_templates(),
        brackets: match builder.enum_brackets {
            EnumBrackets::Braces => templates::Brackets::Braces,
            EnumBrackets::Angle => templates::Brackets::Angle,
        },
        variadics: builder.importing.variadics.clone(),
        callbacks: builder.importing.callbacks.clone(),
        addresses: builder.importing.addresses.clone(),
        shim_library: shim_library.filter(|_| builder.importing.shim),
        objects: builder.importing.objects,
        used: builder.importing.used_words.clone(),
    }
}

impl Dialect {
    pub(crate) fn for_templates(self) -> templates::Dialect {
        match self {
            Self::Forth => templates::Dialect::Forth,
            Self::Vfx => templates::Dialect::Vfx,
            Self::Gforth => templates::Dialect::Gforth,
        }
    }
}
