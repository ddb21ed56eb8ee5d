//! Translation units, with their files and errors.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_uint};
use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use clang_sys::*;
use rustc_hash::FxHashMap;

use super::command::{Command, Finished};
use super::session::Session;
use super::{Cursor, CursorKind, Source, take_string};
use crate::Error;

pub struct Unit {
    raw: CXTranslationUnit,
    parse: Parse,
    /// How many errors had been found before the next continuation.
    known_errors: Cell<usize>,
    /// Whether a file on disk may differ from what clang has read under its name.
    has_stand_ins: bool,
    /// The files that [`Unit::contents`] has read. None is ever removed or changed.
    contents: RefCell<FxHashMap<CXFile, Vec<u8>>>,
}

enum Parse {
    Paused(Session),
    Finished { _owner: Finished },
}

/// What clang has made of further C.
pub struct Continuation<'u> {
    /// The file that it was in.
    pub path: PathBuf,
    /// Those whose names start with [`super::OWN_PREFIX`].
    pub declarations: Vec<Cursor<'u>>,
    pub errors: Vec<Diagnostic<'u>>,
}

/// A unit that is being freed on another thread. Dropping this waits for that.
pub struct Closing {
    _parse: Parse,
}

impl Unit {
    /// The lines that [`Unit::headers`] puts before the main file's text.
    pub const ADDED_LINES: usize = 1;

    /// Parses headers, keeping their macros and `#include` lines. `replaced` stand in for files of the same path.
    ///
    /// Errors in `args` may go unreported.
    pub fn headers(main: Source, replaced: &[Source], args: &[String]) -> Result<Self, Error> {
        let command = |before: &str, after: &str| {
            let text = [before.as_bytes(), main.text, after.as_bytes()].concat();
            Command::new(Source { text: &text, ..main }, replaced, args)
        };
        let (has_stand_ins, mut contents) = (has_stand_ins(main, replaced), FxHashMap::default());
        let load = |file, path: PathBuf| contents.extend(text_on_disk(&path, has_stand_ins).map(|text| (file, text)));
        let (raw, parse) = match Session::start(|before, after| command(before, after).ok(), load) {
            Some((session, raw)) => (raw, Parse::Paused(session)),
            None => {
                let flags = CXTranslationUnit_DetailedPreprocessingRecord | CXTranslationUnit_Incomplete;
                let finished = command(&"\n".repeat(Self::ADDED_LINES), "")?.parse(flags)?;
                // Its files have other handles.
                contents.clear();
                (finished.unit, Parse::Finished { _owner: finished })
            }
        };
        Ok(Self { contents: contents.into(), ..Self::new(raw, parse, has_stand_ins) })
    }

    /// Parses code in which errors are expected.
    pub fn probes(main: Source, replaced: &[Source], args: &[String]) -> Result<Self, Error> {
        let flags = CXTranslationUnit_KeepGoing | CXTranslationUnit_DetailedPreprocessingRecord;
        let finished = Command::new(main, replaced, args)?.parse(flags)?;
        Ok(Self::new(finished.unit, Parse::Finished { _owner: finished }, has_stand_ins(main, replaced)))
    }

    fn new(raw: CXTranslationUnit, parse: Parse, has_stand_ins: bool) -> Self {
        let unit = Self { raw, parse, known_errors: Cell::new(0), has_stand_ins, contents: RefCell::default() };
        unit.known_errors.set(unit.errors().len());
        unit
    }

    /// Has clang read `text` after all that it has read so far, if it can. Cursors stay valid.
    pub fn continue_with(&self, text: &str) -> Option<Continuation<'_>> {
        let Parse::Paused(session) = &self.parse else { return None };
        let (path, pause) = session.continue_with(text)?;
        let mut errors = self.errors();
        errors.drain(..self.known_errors.replace(errors.len()).min(errors.len()));
        let line_count = text.lines().count();
        let is_in_text = |error: &Diagnostic| {
            error.location.file.is_some_and(|file| file.path() == path) && error.location.line as usize <= line_count
        };
        // clang reports nothing after a fatal error, and one at the marker shows that its parser is lost.
        if !errors.iter().all(|error| !error.is_fatal && is_in_text(error)) {
            session.give_up();
            return None;
        }
        Some(Continuation { path, declarations: pause.declarations.into_iter().map(Cursor::new).collect(), errors })
    }

    /// Starts to free the unit, which for a large one takes a while.
    pub fn close(mut self) -> Closing {
        if let Parse::Paused(session) = &mut self.parse {
            session.release();
        }
        Closing { _parse: self.parse }
    }

    /// The top-level cursors.
    pub fn cursors(&self) -> Vec<Cursor<'_>> {
        Cursor::new(call!(clang_getTranslationUnitCursor(self.raw))).children()
    }

    /// Each file that has been included, once for each time that it was read.
    pub fn headers_read(&self) -> Vec<File<'_>> {
        extern "C" fn visit(file: CXFile, _: *mut CXSourceLocation, depth: c_uint, list: CXClientData) {
            // SAFETY: the visitor is given the address of a vector that nothing else uses during the visit.
            unsafe { &mut *list.cast::<Vec<File>>() }.extend(File::new(file).filter(|_| depth > 0));
        }
        let mut files: Vec<File> = Vec::new();
        call!(clang_getInclusions(self.raw, visit, (&raw mut files).cast()));
        files
    }

    /// Whether a macro of this name is defined anywhere. It is slow.
    pub fn defines_macro(&self, name: &str) -> bool {
        self.cursors().into_iter().any(|it| it.kind() == CursorKind::MacroDefinition && it.spelling() == name)
    }

    pub fn triple(&self) -> String {
        let target = call!(clang_getTranslationUnitTargetInfo(self.raw));
        let triple = take_string(call!(clang_TargetInfo_getTriple(target)));
        call!(clang_TargetInfo_dispose(target));
        triple
    }

    pub fn errors(&self) -> Vec<Diagnostic<'_>> {
        // Only this call makes libclang notice those that have come since it was last asked.
        call!(clang_getNumDiagnostics(self.raw));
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

    /// A file's text. It comes from the disk if it can, since libclang searches all that it has read for each file.
    pub fn contents<'u>(&'u self, file: File<'u>) -> &'u [u8] {
        let mut known = self.contents.borrow_mut();
        let text: *const [u8] = &known.entry(file.0).or_insert_with(|| {
            text_on_disk(&file.path(), self.has_stand_ins).unwrap_or_else(|| self.contents_in_clang(file).to_vec())
        })[..];
        // SAFETY: the bytes are on the heap, where they stay unchanged for as long as the unit lives.
        unsafe { &*text }
    }

    fn contents_in_clang<'u>(&'u self, file: File<'u>) -> &'u [u8] {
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

fn has_stand_ins(main: Source, replaced: &[Source]) -> bool {
    !replaced.is_empty() || main.path.exists()
}

/// None unless it is sure to be what clang reads.
fn text_on_disk(path: &Path, has_stand_ins: bool) -> Option<Vec<u8>> {
    (!has_stand_ins && path.is_file()).then(|| std::fs::read(path).ok())?
}

pub(super) fn byte_range(range: CXSourceRange) -> Range<usize> {
    file_and_offset(call!(clang_getRangeStart(range))).1..file_and_offset(call!(clang_getRangeEnd(range))).1
}

pub(super) fn file_and_offset<'u>(location: CXSourceLocation) -> (Option<File<'u>>, usize) {
    let (mut file, mut offset) = (null_mut(), 0);
    call!(clang_getExpansionLocation(location, &mut file, null_mut(), null_mut(), &mut offset));
    (File::new(file), offset as usize)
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
        let path = forthbind_common::os::path_from(unsafe { CStr::from_ptr(start) }.to_bytes());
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
