//! Translation units, with their files and errors.

use std::ffi::{CStr, CString, OsStr, c_uint};
use std::marker::PhantomData;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use clang_sys::*;

use super::{Cursor, take_string};
use crate::Error;

/// C text that is not on disk.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a [u8],
}

pub struct Unit {
    index: CXIndex,
    raw: CXTranslationUnit,
}

impl Unit {
    /// Parses headers, keeping their macros and `#include` lines. `replaced` stand in for files of the same path.
    pub fn headers(main: Source, replaced: &[Source], args: &[String]) -> Result<Self, Error> {
        let flags = CXTranslationUnit_DetailedPreprocessingRecord
            | CXTranslationUnit_Incomplete
            | CXTranslationUnit_ForSerialization;
        Self::parse(main, replaced, args, flags)
    }

    /// Parses code in which errors are expected.
    pub fn probes(main: Source, replaced: &[Source], args: &[String]) -> Result<Self, Error> {
        Self::parse(main, replaced, args, CXTranslationUnit_KeepGoing)
    }

    fn parse(main: Source, replaced: &[Source], args: &[String], flags: i32) -> Result<Self, Error> {
        let sources: Vec<_> = [main].into_iter().chain(replaced.iter().copied()).collect();
        let paths: Vec<_> = sources.iter().map(|source| c_string(source.path.as_os_str())).collect::<Result<_, _>>()?;
        let owned_args: Vec<_> = args.iter().map(|arg| c_string(arg.as_ref())).collect::<Result<_, _>>()?;
        let argv: Vec<_> = owned_args.iter().map(|arg| arg.as_ptr()).collect();
        let unsaved = |(source, path): (&Source, &CString)| CXUnsavedFile {
            Filename: path.as_ptr(),
            Contents: source.text.as_ptr().cast(),
            Length: source.text.len() as _,
        };
        let mut files: Vec<_> = sources.iter().zip(&paths).map(unsaved).collect();

        let mut unit = Self { index: call!(clang_createIndex(1, 0)), raw: null_mut() };
        // Crash recovery takes over the process's signal handlers, which a Forth in the same process needs.
        call!(clang_toggleCrashRecovery(0));
        let (name, argc, file_count) = (paths[0].as_ptr(), argv.len() as _, files.len() as _);
        let (argv, files) = (argv.as_ptr(), files.as_mut_ptr());
        match call!(clang_parseTranslationUnit2(unit.index, name, argv, argc, files, file_count, flags, &mut unit.raw))
        {
            CXError_Success => Ok(unit),
            _ => Err(Error::Libclang(format!(
                "clang refuses its arguments: check --target and what follows `--`\nThey were: {}",
                args.join(" ")
            ))),
        }
    }

    /// Writes the unit as a precompiled header, and tells whether that worked.
    pub fn save(&self, path: &Path) -> bool {
        c_string(path.as_os_str()).is_ok_and(|path| call!(clang_saveTranslationUnit(self.raw, path.as_ptr(), 0)) == 0)
    }

    /// The top-level cursors, less those from a precompiled header.
    pub fn cursors(&self) -> Vec<Cursor<'_>> {
        Cursor::new(call!(clang_getTranslationUnitCursor(self.raw))).children()
    }

    pub fn triple(&self) -> String {
        let target = call!(clang_getTranslationUnitTargetInfo(self.raw));
        let triple = take_string(call!(clang_TargetInfo_getTriple(target)));
        call!(clang_TargetInfo_dispose(target));
        triple
    }

    pub fn errors(&self) -> Vec<Diagnostic<'_>> {
        let set = call!(clang_getDiagnosticSetFromTU(self.raw));
        (0..call!(clang_getNumDiagnosticsInSet(set)))
            .map(|index| call!(clang_getDiagnosticInSet(set, index)))
            .filter(|&raw| call!(clang_getDiagnosticSeverity(raw)) >= CXDiagnostic_Error)
            .map(Diagnostic::new)
            .collect()
    }

    pub fn location<'u>(&'u self, file: File<'u>, offset: usize) -> Location<'u> {
        Location::new(call!(clang_getLocationForOffset(self.raw, file.0, offset as c_uint)))
    }

    pub fn contents<'u>(&'u self, file: File<'u>) -> &'u [u8] {
        let mut size = 0;
        let start = call!(clang_getFileContents(self.raw, file.0, &mut size));
        // SAFETY: libclang gives null or a buffer of `size` bytes, which the unit owns and never changes.
        if start.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), size) } }
    }

    pub fn is_system_header(&self, file: File) -> bool {
        let start = call!(clang_getLocationForOffset(self.raw, file.0, 0));
        call!(clang_Location_isInSystemHeader(start)) != 0
    }

    /// The bytes of a file that `#if` left out.
    pub fn skipped_ranges(&self, file: File) -> Vec<Range<usize>> {
        let list = call!(clang_getSkippedRanges(self.raw, file.0));
        // SAFETY: libclang always gives a list, with `count` ranges, that lives until it is disposed of.
        let ranges: Vec<_> = unsafe { (0..(*list).count as usize).map(|index| *(*list).ranges.add(index)).collect() };
        call!(clang_disposeSourceRangeList(list));
        ranges.into_iter().map(byte_range).collect()
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        call!(clang_disposeTranslationUnit(self.raw));
        call!(clang_disposeIndex(self.index));
    }
}

fn c_string(text: &OsStr) -> Result<CString, Error> {
    CString::new(text.as_bytes()).map_err(|_| Error::Malformed {
        option: "argument",
        value: format!("{text:?}"),
        problem: "remove its zero byte".into(),
    })
}

pub(super) fn byte_range(range: CXSourceRange) -> Range<usize> {
    let offset = |raw| {
        let mut offset: c_uint = 0;
        call!(clang_getExpansionLocation(raw, null_mut(), null_mut(), null_mut(), &mut offset));
        offset as usize
    };
    offset(call!(clang_getRangeStart(range)))..offset(call!(clang_getRangeEnd(range)))
}

pub struct Diagnostic<'u> {
    pub message: String,
    pub location: Location<'u>,
    /// Whether clang said nothing more after it.
    pub is_fatal: bool,
    /// clang's first note on it, such as where a bracket was opened.
    pub note: Option<(String, Location<'u>)>,
}

impl Diagnostic<'_> {
    fn new(raw: CXDiagnostic) -> Self {
        let read = |raw| {
            let location = Location::new(call!(clang_getDiagnosticLocation(raw)));
            (take_string(call!(clang_getDiagnosticSpelling(raw))), location)
        };
        let notes = call!(clang_getChildDiagnostics(raw));
        let has_notes = call!(clang_getNumDiagnosticsInSet(notes)) > 0;
        let note = has_notes.then(|| read(call!(clang_getDiagnosticInSet(notes, 0))));
        let (message, location) = read(raw);
        Self { message, location, is_fatal: call!(clang_getDiagnosticSeverity(raw)) == CXDiagnostic_Fatal, note }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct File<'u>(CXFile, PhantomData<&'u Unit>);

impl File<'_> {
    pub(super) fn new(raw: CXFile) -> Option<Self> {
        (!raw.is_null()).then_some(Self(raw, PhantomData))
    }

    pub fn path(self) -> PathBuf {
        let name = call!(clang_getFileName(self.0));
        let start = call!(clang_getCString(name));
        // SAFETY: a file has a name, which is terminated and lives until it is disposed of below.
        let path = OsStr::from_bytes(unsafe { CStr::from_ptr(start) }.to_bytes()).into();
        call!(clang_disposeString(name));
        path
    }
}

/// A place in a file; for what a macro wrote, the place where the macro was used.
#[derive(Clone, Copy)]
pub struct Location<'u> {
    pub file: Option<File<'u>>,
    pub line: u32,
    pub column: u32,
    pub offset: usize,
}

impl Location<'_> {
    pub(super) fn new(raw: CXSourceLocation) -> Self {
        let (mut file, mut line, mut column, mut offset) = (null_mut(), 0, 0, 0);
        call!(clang_getExpansionLocation(raw, &mut file, &mut line, &mut column, &mut offset));
        Self { file: File::new(file), line, column, offset: offset as usize }
    }
}
