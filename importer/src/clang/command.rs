//! What libclang is asked to parse, in the form that it takes.

use std::ffi::{CString, OsStr, c_char};
use std::path::Path;
use std::ptr::null_mut;

use clang_sys::*;

use crate::Error;

/// C text that is not on disk.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a [u8],
}

pub(super) struct Command {
    /// The main file comes first.
    files: Vec<(CString, Vec<u8>)>,
    args: Vec<CString>,
}

/// A unit that has been parsed to its end.
pub(super) struct Finished {
    index: CXIndex,
    pub unit: CXTranslationUnit,
}

impl Finished {
    fn empty() -> Self {
        let index = call!(clang_createIndex(0, 0));
        // Crash recovery takes over the process's signal handlers, which a Forth in the same process needs.
        call!(clang_toggleCrashRecovery(0));
        Self { index, unit: null_mut() }
    }
}

impl Drop for Finished {
    fn drop(&mut self) {
        call!(clang_disposeTranslationUnit(self.unit));
        call!(clang_disposeIndex(self.index));
    }
}

impl Command {
    /// `replaced` stand in for files of the same path.
    pub fn new(main: Source, replaced: &[Source], args: &[String]) -> Result<Self, Error> {
        let files = [&main].into_iter().chain(replaced).map(|it| Ok((c_string(it.path.as_ref())?, it.text.to_vec())));
        let args = args.iter().map(|arg| c_string(arg.as_ref()));
        Ok(Self { files: files.collect::<Result<_, _>>()?, args: args.collect::<Result<_, _>>()? })
    }

    pub fn parse(&self, flags: CXTranslationUnit_Flags) -> Result<Finished, Error> {
        let (mut parsed, (args, mut files)) = (Finished::empty(), self.lists());
        let (main, arg_count, file_count) = (files[0].Filename, args.len() as _, files.len() as _);
        let (index, args, files, unit) = (parsed.index, args.as_ptr(), files.as_mut_ptr(), &mut parsed.unit);
        if call!(clang_parseTranslationUnit2(index, main, args, arg_count, files, file_count, flags, unit)) == 0 {
            return Ok(parsed);
        }
        let args: Vec<_> = self.args.iter().map(|arg| arg.to_string_lossy()).collect();
        Err(Error::Libclang(format!(
            "clang refuses its arguments: check --target and what follows `--`\nThey were: {}",
            args.join(" ")
        )))
    }

    /// Saves the texts in `folder`, for [`Command::index`]: libclang's indexer would free those in memory twice.
    pub fn with_texts_in(mut self, folder: &Path) -> Option<Self> {
        for (number, (path, text)) in self.files.iter().enumerate() {
            let saved = folder.join(format!("{number}.c"));
            std::fs::write(&saved, text).ok().filter(|()| !path.as_bytes().contains(&b';'))?;
            let mapping = CString::new([path.as_bytes(), saved.as_os_str().as_encoded_bytes()].join(&b';')).ok()?;
            self.args.extend([c"-Xclang", c"-remap-file", c"-Xclang", &mapping].map(CString::from));
        }
        Some(self)
    }

    /// Parses for the sake of the callbacks, each of which gets `data`. Macros and `#include` lines are kept.
    pub fn index(&self, callbacks: &mut IndexerCallbacks, data: CXClientData) {
        let (mut parsed, (args, files)) = (Finished::empty(), self.lists());
        let action = call!(clang_IndexAction_create(parsed.index));
        call!(clang_indexSourceFile(
            action,
            data,
            callbacks,
            size_of::<IndexerCallbacks>() as _,
            CXIndexOptNone,
            files[0].Filename,
            args.as_ptr(),
            args.len() as _,
            null_mut(),
            0,
            &mut parsed.unit,
            CXTranslationUnit_DetailedPreprocessingRecord
        ));
        call!(clang_IndexAction_dispose(action));
    }

    fn lists(&self) -> (Vec<*const c_char>, Vec<CXUnsavedFile>) {
        let unsaved = |(path, text): &(CString, Vec<u8>)| CXUnsavedFile {
            Filename: path.as_ptr(),
            Contents: text.as_ptr().cast(),
            Length: text.len() as _,
        };
        (self.args.iter().map(|arg| arg.as_ptr()).collect(), self.files.iter().map(unsaved).collect())
    }
}

fn c_string(text: &OsStr) -> Result<CString, Error> {
    CString::new(text.as_encoded_bytes()).map_err(|_| Error::Malformed {
        option: "argument",
        value: format!("{text:?}"),
        problem: "remove its zero byte".into(),
    })
}
