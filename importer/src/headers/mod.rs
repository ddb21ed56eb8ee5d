//! The files that were read: which of them are in scope, and what their text says that clang does not keep.

pub mod comments;
pub mod searches;
pub mod storage_order;
mod texts;

use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use texts::HeaderTexts;

use crate::clang::{Cursor, CursorKind, File, Unit};
use crate::parse::{Invocation, standard};
use crate::{Error, Options};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(pub usize);

pub struct Header {
    pub path: PathBuf,
    /// Its path below its include folder.
    pub name: Arc<str>,
    /// Its place in an order in which a header follows those that it includes.
    pub rank: usize,
    pub in_scope: bool,
    /// Whether it is in scope, and `--from` keeps it.
    pub is_chosen: bool,
    includes: Vec<Include>,
}

struct Include {
    file: FileId,
    /// As the `#include` line has it.
    spelling: String,
    is_standard: bool,
}

#[derive(Default)]
pub struct Headers(Vec<Header>);

impl Index<FileId> for Headers {
    type Output = Header;

    fn index(&self, id: FileId) -> &Header {
        &self.0[id.0]
    }
}

impl Headers {
    /// Returns the headers, and libclang's handle on each.
    pub fn read<'u>(
        unit: &'u Unit,
        cursors: &[Cursor<'u>],
        invocation: &Invocation,
    ) -> (Self, FxHashMap<File<'u>, FileId>) {
        let (mut headers, mut ids) = (Self::default(), FxHashMap::default());
        let (mut roots, mut named) = (Vec::new(), Vec::new());
        for line in cursors.iter().filter(|it| it.kind() == CursorKind::InclusionDirective) {
            let Some(file) = line.included_file() else { continue };
            let (at, spelling) = (line.location(), line.spelling());
            let includer = at.file.and_then(|includer| ids.get(&includer).copied());
            let id = *ids.entry(file).or_insert_with(|| headers.add(file.path(), &spelling, includer));
            let is_standard = includer.is_some_and(|includer| {
                let (path, from) = (&headers[id].path, &headers[includer].path);
                let has_standard_name = standard::is_standard(&spelling) && !is_private_sibling(path, from);
                (invocation.is_compilers(path) && !invocation.is_compilers(from))
                    || (has_standard_name && unit.is_system_header(file))
            });
            let include = Include { file: id, spelling, is_standard };
            match includer {
                Some(includer) => headers.0[includer.0].includes.push(include),
                None if at.file.is_some() && at.line as usize >= invocation.first_named_line() => named.push(include),
                None => roots.push(id),
            }
        }
        headers.mark_scope(&named);
        let mut next_rank = 0;
        for root in roots.into_iter().chain(named.iter().map(|include| include.file)) {
            headers.assign_ranks(root, &mut next_rank);
        }
        (headers, ids)
    }

    fn add(&mut self, path: PathBuf, spelling: &str, includer: Option<FileId>) -> FileId {
        let path = path.strip_prefix(".").map_or_else(|_| path.clone(), Path::to_owned);
        let includer = includer.map(|id| &self[id]).filter(|it| it.path.with_file_name(spelling) == path);
        let name = includer.map_or_else(|| spelling.into(), |it| Path::new(&*it.name).with_file_name(spelling));
        let name = name.to_string_lossy().replace(char::is_control, " ").into();
        self.0.push(Header { path, name, rank: 0, in_scope: false, is_chosen: false, includes: Vec::new() });
        FileId(self.0.len() - 1)
    }

    fn mark_scope(&mut self, named: &[Include]) {
        // By spelling too: clang's stdint.h hands over to the C library's.
        let is_open = |line: &&Include| !line.is_standard || named.iter().any(|it| it.spelling == line.spelling);
        let mut pending: Vec<_> = named.iter().map(|include| include.file).collect();
        while let Some(id) = pending.pop() {
            let header = &mut self.0[id.0];
            if !std::mem::replace(&mut header.in_scope, true) {
                header.is_chosen = true;
                pending.extend(header.includes.iter().filter(is_open).map(|include| include.file));
            }
        }
    }

    fn assign_ranks(&mut self, id: FileId, next_rank: &mut usize) {
        if self[id].rank != 0 {
            return;
        }
        self.0[id.0].rank = usize::MAX;
        for include in std::mem::take(&mut self.0[id.0].includes) {
            self.assign_ranks(include.file, next_rank);
        }
        *next_rank += 1;
        self.0[id.0].rank = *next_rank;
    }

    /// Applies `--from`. A file that it names outright is in scope, even if it is a standard header.
    pub fn choose(&mut self, options: &Options) -> Result<(), Error> {
        if options.from.is_empty() {
            return Ok(());
        }
        let real_paths: Vec<_> = self.0.iter().map(|header| header.path.canonicalize().unwrap_or_default()).collect();
        self.0.iter_mut().for_each(|header| header.is_chosen = false);
        for from in &options.from {
            let real_from = options.path(from).canonicalize().unwrap_or_else(|_| from.clone());
            let mut matched = false;
            for (header, real) in self.0.iter_mut().zip(&real_paths) {
                let name = Path::new(&*header.name);
                header.in_scope |= *real == real_from || name == from;
                if header.in_scope && (real.starts_with(&real_from) || name.starts_with(from)) {
                    (header.is_chosen, matched) = (true, true);
                }
            }
            if !matched {
                let problem = "no header in scope is there; --depfile lists the headers that are read".into();
                return Err(Error::Mismatch { option: "--from", value: from.display().to_string(), problem });
            }
        }
        Ok(())
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = self.0.iter().map(|header| header.path.clone()).collect();
        paths.sort();
        paths.dedup();
        paths
    }
}

/// Whether a library's header includes its own `"time.h"`, which only has a standard header's name.
fn is_private_sibling(path: &Path, includer: &Path) -> bool {
    let is_top = |folder: &Path| ["include", "sys", "net", "netinet", "arpa"].iter().any(|name| folder.ends_with(name));
    path.parent() == includer.parent() && !path.parent().is_some_and(is_top)
}
