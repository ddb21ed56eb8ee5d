//! A Forth program's files, found by following its includes, and the names that they use. Nothing is run.

pub mod scan;

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use forthbind_common::{encoding, generated, includes};

pub use self::scan::{Mention, Need};
use crate::{Error, files};

#[derive(Default)]
pub struct Sources {
    /// Each file once, however many names lead to it.
    pub files: Vec<SourceFile>,
    /// The files that were named, as places in `files`.
    pub roots: Vec<usize>,
    pub links: Vec<Link>,
    /// The names in all files but generated bindings, which use only their own.
    pub names: BTreeSet<String>,
    defined: HashSet<String>,
}

pub struct SourceFile {
    pub path: PathBuf,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a bundle carries the text"))]
    pub bytes: Vec<u8>,
    pub is_generated: bool,
    identity: PathBuf,
}

/// What one file says of another.
pub struct Link {
    pub from: usize,
    pub mention: Mention,
    /// For [`Need::Source`], the file, if it was found.
    pub to: Option<usize>,
}

impl Sources {
    /// Reads `roots` and all that they include. `folders` are those of `-I`.
    pub fn read(roots: &[PathBuf], folders: &[PathBuf]) -> Result<Self, Error> {
        let mut sources = Self::default();
        for root in roots {
            let file = sources.add(root.clone(), folders)?;
            sources.roots.push(file);
        }
        Ok(sources)
    }

    /// The includes that lead to no file.
    pub fn missing(&self) -> impl Iterator<Item = &Link> {
        let is_missing = |link: &&Link| link.mention.need == Need::Source && link.to.is_none();
        self.links.iter().filter(is_missing).filter(|link| !includes::BUILT_IN.contains(&link.mention.text.as_str()))
    }

    /// The places where a file, if it came, would be taken for an include that now leads elsewhere or nowhere.
    pub fn missed_paths(&self) -> Vec<PathBuf> {
        let places = |link: &Link| {
            let (name, beside) = (Path::new(&link.mention.text), self.files[link.from].path.parent());
            includes::places(name, beside, &[]).take_while(|path| !path.exists()).collect::<Vec<_>>()
        };
        self.links.iter().filter(|link| link.mention.need == Need::Source).flat_map(places).collect()
    }

    /// `file:line`, for a message.
    pub fn place_of(&self, link: &Link) -> String {
        format!("{}:{}", self.files[link.from].path.display(), link.mention.line)
    }

    fn add(&mut self, path: PathBuf, folders: &[PathBuf]) -> Result<usize, Error> {
        let identity = files::real_path(&path);
        if let Some(known) = self.files.iter().position(|file| file.identity == identity) {
            return Ok(known);
        }
        let unreadable = |cause| Error::Source(format!("cannot read {}: {cause}", path.display()));
        let bytes = fs::read(&path).map_err(unreadable)?;
        let text = encoding::decode_file(&bytes);
        let is_generated = generated::is_generated(&bytes);
        let (from, beside) = (self.files.len(), path.parent().map(Path::to_owned));
        self.files.push(SourceFile { path, bytes, is_generated, identity });
        if is_generated {
            return Ok(from);
        }

        let scan = scan::scan(&text, &mut self.defined);
        self.names.extend(scan.names);
        for mention in scan.mentions {
            let find = || includes::find(Path::new(&mention.text), beside.as_deref(), folders);
            let found = (mention.need == Need::Source).then(find).flatten();
            let to = found.map(|path| self.add(path, folders)).transpose()?;
            self.links.push(Link { from, mention, to });
        }
        Ok(from)
    }
}
