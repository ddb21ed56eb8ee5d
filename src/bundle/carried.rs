//! Serves a bundle's files to the Forth that runs it.
//!
//! Sources are read from the executable. Only when C needs a real file are all unpacked, into a private folder.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use forthbind_vm::program::{Asker, Imported, Provider, Purpose, Text};

use super::archive::{Archive, Item, Request};
use super::normalized;
use crate::{files, private_folder};

pub struct Carried {
    archive: Archive,
    unpacked: OnceLock<PathBuf>,
}

impl Carried {
    pub fn new(archive: Archive) -> Self {
        Self { archive, unpacked: OnceLock::new() }
    }

    /// The name of a carried file, which the program may also know by the path that it was unpacked at.
    fn name_of(&self, path: &Path) -> Option<PathBuf> {
        let inside = self.unpacked.get().and_then(|folder| path.strip_prefix(folder).ok());
        Some(normalized(inside.unwrap_or(path))).filter(|name| self.archive.has_file(name))
    }

    fn route(&self, from: &Path, request: &Request) -> Option<PathBuf> {
        let mut routes = self.archive.plan.routes.iter();
        routes.find(|route| route.from == from && route.request == *request).map(|route| route.to.clone())
    }

    fn text(&self, name: PathBuf) -> io::Result<Text> {
        match self.archive.item(&name)? {
            Item::File { contents, .. } => Ok(Text { name, bytes: contents }),
            Item::Folder => Err(io::ErrorKind::IsADirectory.into()),
        }
    }

    fn unpack(&self) -> io::Result<&Path> {
        if let Some(folder) = self.unpacked.get() {
            return Ok(folder);
        }
        let folder = private_folder::create()?;
        for name in self.archive.names() {
            let path = folder.join(name);
            match self.archive.item(name)? {
                Item::Folder => fs::create_dir_all(path)?,
                Item::File { contents, is_executable } => {
                    fs::create_dir_all(files::folder_of(&path))?;
                    let mode = if is_executable { 0o700 } else { 0o600 };
                    fs::File::options().write(true).create_new(true).mode(mode).open(path)?.write_all(&contents)?;
                }
            }
        }
        Ok(self.unpacked.get_or_init(|| folder))
    }

    /// What is not carried is looked for as if the executable stood where its first script did.
    fn beside_program(&self, name: &Path) -> io::Result<PathBuf> {
        let program = std::env::current_exe()?;
        let script_folder = self.archive.plan.scripts[0].parent().unwrap_or(Path::new(""));
        let from_script = pathdiff::diff_paths(name, script_folder);
        Ok(normalized(&files::folder_of(&program).join(from_script.as_deref().unwrap_or(name))))
    }

    fn holds(&self, wanted: &Path, purpose: Purpose) -> bool {
        self.archive.names().any(|name| match purpose {
            Purpose::Data => name.starts_with(wanted),
            Purpose::Library => name == wanted || (name.parent() == Some(wanted) && is_library(name)),
        })
    }

    /// A carried library, such as a shim, looks for those that it needs from its own folder. So the libraries in
    /// `beside` get links in the unpacked folder `wanted`.
    fn link_libraries(&self, wanted: &Path, beside: &Path) -> io::Result<()> {
        if wanted.starts_with("..") || !self.archive.names().any(is_library) {
            return Ok(());
        }
        let folder = self.unpack()?.join(wanted);
        for library in fs::read_dir(beside)?.flatten().filter(|entry| is_library(entry.file_name().as_ref())) {
            fs::create_dir_all(&folder)?;
            // One that is carried stays.
            let _ = std::os::unix::fs::symlink(library.path(), folder.join(library.file_name()));
        }
        Ok(())
    }
}

fn is_library(name: &Path) -> bool {
    name.file_name().is_some_and(|name| name.to_string_lossy().split('.').skip(1).any(|part| part == "so"))
}

impl Provider for Carried {
    fn source(&self, name: &Path, from: Option<&Asker>) -> io::Result<Option<Text>> {
        let found = match from.map(|from| self.name_of(&from.name)) {
            Some(Some(from)) => self
                .route(&from, &Request::Include(name.to_owned()))
                .or_else(|| self.name_of(&from.with_file_name(name))),
            Some(None) if name.is_relative() => None,
            _ => self.name_of(name),
        };
        found.map(|name| self.text(name)).transpose()
    }

    fn paths(&self, name: &Path, from: &Asker, purpose: Purpose) -> io::Result<Vec<PathBuf>> {
        let Some(from) = self.name_of(&from.name).filter(|_| name.is_relative()) else { return Ok(Vec::new()) };
        let wanted = normalized(&from.parent().unwrap_or(&from).join(name));
        let beside = self.beside_program(&wanted)?;
        if purpose == Purpose::Library {
            // If that fails, the library is missing, and the message for that will say so.
            let _ = self.link_libraries(&wanted, &beside);
        }
        if !self.holds(&wanted, purpose) {
            return Ok(vec![beside]);
        }
        let unpacking = |cause| io::Error::other(format!("cannot unpack this program's files: {cause}"));
        Ok(vec![normalized(&self.unpack().map_err(unpacking)?.join(wanted)), beside])
    }

    fn import(&self, line: &str, from: Option<&Asker>) -> Result<Imported, String> {
        let from = from.and_then(|from| self.name_of(&from.name));
        let name = from.and_then(|from| self.route(&from, &Request::Import(line.trim().to_owned())));
        let name = name.ok_or("this program was bundled without the bindings of this C-INCLUDE")?;
        self.text(name).map(Imported::Text).map_err(|cause| cause.to_string())
    }

    fn explain_missing_library(&self, library: &Path, cause: &str) -> Option<String> {
        let library = library.file_name().unwrap_or_default().display();
        Some(format!("this program needs the library {library}: install the package that provides it\n  ({cause})"))
    }
}
