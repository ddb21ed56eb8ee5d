//! A parse that pauses after the headers, and can be given more C to read.
//!
//! Probes can only be written once the headers' macros are known, and they must follow those headers. Parsing the
//! headers again, or saving them as a precompiled header, would double clang's work. But libclang's indexer calls back
//! after each declaration, with a cursor that leads to the whole unit. So the parse runs on a thread of its own, and
//! waits in that callback whenever it reaches a marker:
//!
//! ```text
//! clang's thread:  headers, marker ── waits ─────────────── 0.h, marker ─ waits ───────────── 1.h is absent: the end
//! the importer's:  loads their text ─ reads, writes 0.h ─── waits ─────── reads, drops the session
//! ```
//!
//! The importer's thread uses libclang only while clang's waits.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use clang_sys::*;
use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::File;
use super::command::Command;
use crate::limits::STACK_BYTES;

/// How the names start that a continuation declares, if it is to get their cursors.
pub const OWN_PREFIX: &str = "forthbind_";
const START: &str = "forthbind_start";
const MARKER: &str = "forthbind_pause";

/// Each continuation includes the next, and clang allows 200 levels.
const MOST_CONTINUATIONS: usize = 100;

/// How many headers clang's thread tells of at once, since each message may have to wake the other.
const HEADERS_AT_ONCE: usize = 32;

/// What clang's thread tells.
enum News {
    Included(Vec<(CXFile, PathBuf)>),
    Paused(Pause),
}

// SAFETY: the handles belong to no thread. The receiver passes them to libclang only while the sender waits.
unsafe impl Send for News {}

/// Where the parse has paused.
pub(super) struct Pause {
    pub unit: CXTranslationUnit,
    /// The declarations with [`OWN_PREFIX`] since the pause before.
    pub declarations: Vec<CXCursor>,
    /// Whether it has missed the marker, and run to the end.
    is_at_end: bool,
}

pub(super) struct Session {
    news: Receiver<News>,
    /// Dropping it lets the parse run to its end, and free the unit.
    resume: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
    folder: TempDir,
    /// The number of the next continuation, while there can be one.
    next: Cell<Option<usize>>,
}

impl Session {
    /// `command` makes the parse from what goes before and after the main file's text. While clang reads the headers,
    /// `on_header` hears of most of them. It must not use libclang.
    ///
    /// There is no session without a temporary folder and a thread, or if clang fails.
    pub fn start(
        command: impl FnOnce(&str, &str) -> Option<Command>,
        on_header: impl FnMut(CXFile, PathBuf),
    ) -> Option<(Self, CXTranslationUnit)> {
        let folder = tempfile::Builder::new().prefix("forthbind").tempdir().ok()?;
        // This gives the callback a cursor, whatever the headers hold.
        let command = command(&format!("extern char {START};\n"), &pause_before(&folder, 0)?)?;
        let command = command.with_texts_in(folder.path())?;
        let ((teller, news), (resume, resumptions)) = (mpsc::channel(), mpsc::channel());
        let thread = std::thread::Builder::new().name("clang".into()).stack_size(STACK_BYTES);
        let thread = thread.spawn(move || parse(&command, teller, resumptions)).ok()?;
        let session = Self { news, resume: Some(resume), thread: Some(thread), folder, next: None.into() };
        let unit = session.await_pause(0, on_header)?.unit;
        Some((session, unit))
    }

    /// Has clang read `text` too, and tells the name of the file that holds it. None if the parse cannot go on.
    pub fn continue_with(&self, text: &str) -> Option<(PathBuf, Pause)> {
        let number = self.next.take().filter(|&number| number < MOST_CONTINUATIONS)?;
        let path = continuation(&self.folder, number)?;
        if std::fs::write(&path, [text, "\n", &pause_before(&self.folder, number + 1)?].concat()).is_err() {
            // clang must not find half of it when the session ends.
            let _ = std::fs::remove_file(&path);
            return None;
        }
        self.resume.as_ref()?.send(()).ok()?;
        Some((path, self.await_pause(number + 1, |_, _| {})?))
    }

    /// Takes no more continuations.
    pub fn give_up(&self) {
        self.next.set(None);
    }

    fn await_pause(&self, next: usize, mut on_header: impl FnMut(CXFile, PathBuf)) -> Option<Pause> {
        loop {
            match self.news.recv().ok()? {
                News::Included(headers) => headers.into_iter().for_each(|(file, path)| on_header(file, path)),
                News::Paused(pause) => {
                    self.next.set((!pause.is_at_end).then_some(next));
                    return Some(pause);
                }
            }
        }
    }

    /// Lets clang's thread free the unit. Nothing of it may be used afterwards.
    pub fn release(&mut self) {
        self.resume = None;
    }
}

impl Drop for Session {
    /// The process must not end while libclang is at work, since that frees its static data.
    fn drop(&mut self) {
        self.release();
        self.thread.take().map(JoinHandle::join);
    }
}

fn continuation(folder: &TempDir, number: usize) -> Option<PathBuf> {
    std::path::absolute(folder.path().join(format!("{number}.h"))).ok()
}

/// The marker, then the inclusion of a continuation.
///
/// The first assertion makes an error of anything that is left unfinished before it. The second keeps the parser,
/// which looks one token ahead, from reaching the `#if` before it has paused.
fn pause_before(folder: &TempDir, number: usize) -> Option<String> {
    let path = continuation(folder, number)?;
    let path = path.to_str().filter(|path| !path.contains(['"', '\n', '\r']))?;
    let assertion = "_Static_assert(1, \"\");";
    let inclusion = format!("#if __has_include(\"{path}\")\n#include \"{path}\"\n#endif");
    Some(format!("{assertion} extern char {MARKER}; {assertion}\n{inclusion}\n"))
}

/// The state of clang's thread, which its callbacks get.
struct Parser {
    unit: CXTranslationUnit,
    declarations: Vec<CXCursor>,
    headers: FxHashSet<CXFile>,
    untold_headers: Vec<(CXFile, PathBuf)>,
    teller: Sender<News>,
    resumptions: Receiver<()>,
}

impl Parser {
    fn pause(&mut self, is_at_end: bool) {
        let pause = Pause { unit: self.unit, declarations: std::mem::take(&mut self.declarations), is_at_end };
        if !self.unit.is_null() && self.teller.send(News::Paused(pause)).is_ok() {
            // An error means that the session is over.
            let _ = self.resumptions.recv();
        }
    }
}

fn parse(command: &Command, teller: Sender<News>, resumptions: Receiver<()>) {
    let (declarations, headers, untold_headers) = Default::default();
    let mut parser = Parser { unit: null_mut(), declarations, headers, untold_headers, teller, resumptions };
    let mut callbacks = IndexerCallbacks {
        ppIncludedFile: Some(on_include),
        indexDeclaration: Some(on_declaration),
        // It comes last, whether or not there is anything to report.
        diagnostic: Some(on_end),
        ..IndexerCallbacks::default()
    };
    command.index(&mut callbacks, (&raw mut parser).cast());
}

extern "C" fn on_include(parser: CXClientData, info: *const CXIdxIncludedFileInfo) -> CXIdxClientFile {
    // SAFETY: `parser` is what `parse` gave, and only the callbacks use it. libclang's `info` lives during this call.
    let (parser, raw) = unsafe { (&mut *parser.cast::<Parser>(), (*info).file) };
    if let Some(file) = File::new(raw).filter(|_| parser.headers.insert(raw)) {
        parser.untold_headers.push((raw, file.path()));
    }
    if parser.untold_headers.len() == HEADERS_AT_ONCE {
        // An error means that the session is over.
        let _ = parser.teller.send(News::Included(std::mem::take(&mut parser.untold_headers)));
    }
    null_mut()
}

extern "C" fn on_declaration(parser: CXClientData, info: *const CXIdxDeclInfo) {
    // SAFETY: `parser` is what `parse` gave, and only the callbacks use it. libclang's `info` has an entity, whose
    // name is null or a terminated string, and all of it lives during this call.
    let (parser, cursor, name) = unsafe {
        let name = (*(*info).entityInfo).name;
        (&mut *parser.cast::<Parser>(), (*info).cursor, if name.is_null() { c"" } else { CStr::from_ptr(name) })
    };
    match name.to_bytes() {
        name if !name.starts_with(OWN_PREFIX.as_bytes()) => {}
        name if name == START.as_bytes() => parser.unit = call!(clang_Cursor_getTranslationUnit(cursor)),
        name if name == MARKER.as_bytes() && cursor.kind == CXCursor_VarDecl && is_at_top(cursor) => {
            parser.pause(false)
        }
        _ => parser.declarations.push(cursor),
    }
}

/// Whether no function that was left open has swallowed it.
fn is_at_top(declaration: CXCursor) -> bool {
    let parent = call!(clang_getCursorLexicalParent(declaration));
    call!(clang_isTranslationUnit(parent.kind)) != 0
}

extern "C" fn on_end(parser: CXClientData, _: CXDiagnosticSet, _: *mut c_void) {
    // SAFETY: `parser` is what `parse` gave, and only the callbacks use it.
    unsafe { &mut *parser.cast::<Parser>() }.pause(true);
}
