//! Output that comes while the line editor shows its prompt: the line gives way to it, and is then shown again.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

const ERASE_LINE: &str = "\r\x1B[K";
const SAVE_CURSOR: &str = "\x1B7";
const RESTORE_CURSOR: &str = "\x1B8";
const END_BRACKETED_PASTE: &str = "\x1B[?2004l";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cursor {
    AtPrompt,
    WithinOutput,
    BelowOutput,
}

struct Line {
    prompt: String,
    /// What has been typed, on each side of the cursor.
    typed: (String, String),
    cursor: Cursor,
    /// The terminal's settings from before the editor changed them.
    settings: libc::termios,
}

/// Spares other output the lock.
static IS_SHOWN: AtomicBool = AtomicBool::new(false);
static LINE: Mutex<Option<Line>> = Mutex::new(None);

fn line() -> MutexGuard<'static, Option<Line>> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes at once, after what C's buffer holds.
fn put(text: &str) {
    let _ = super::console::flush();
    let _ = std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush());
}

/// Runs `work`, during which an editor on another thread shows `prompt`.
pub fn while_shown<T>(prompt: &str, work: impl FnOnce() -> T) -> T {
    static AT_EXIT: Once = Once::new();
    // SAFETY: all-zero is a valid `termios`, which the call only fills; the exit handler takes nothing.
    let settings = unsafe {
        AT_EXIT.call_once(|| _ = libc::atexit(restore_terminal));
        let mut settings = std::mem::zeroed();
        (libc::tcgetattr(0, &mut settings) == 0 && libc::isatty(1) == 1).then_some(settings)
    };
    let settings = settings.filter(|_| std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb"));
    let shown =
        |settings| Line { prompt: prompt.into(), typed: Default::default(), cursor: Cursor::AtPrompt, settings };
    *line() = settings.map(shown);
    IS_SHOWN.store(true, Relaxed);
    let result = work();
    IS_SHOWN.store(false, Relaxed);
    *line() = None;
    result
}

/// A handler may end the program while the editor has the terminal.
extern "C" fn restore_terminal() {
    if let Some(line) = line().take() {
        put(&format!("{END_BRACKETED_PASTE}{}", if line.cursor == Cursor::BelowOutput { "" } else { "\n" }));
        // SAFETY: the settings came from `tcgetattr`.
        unsafe { libc::tcsetattr(0, libc::TCSANOW, &line.settings) };
    }
}

/// The editor tells what it shows.
pub fn note_typed(text: &str, cursor: usize) {
    if let Some((line, (before, after))) = line().as_mut().zip(text.split_at_checked(cursor)) {
        line.typed = (before.into(), after.into());
    }
}

/// Comes before any output.
#[inline]
pub(super) fn give_way_to(output: &[u8]) {
    if is_shown()
        && let Some((line, &last)) = line().as_mut().zip(output.last())
    {
        if line.cursor == Cursor::AtPrompt {
            put(ERASE_LINE);
        }
        line.cursor = if last == b'\n' { Cursor::BelowOutput } else { Cursor::WithinOutput };
    }
}

/// Comes before a line on standard error.
pub(super) fn begin_line() {
    if is_shown() && line().as_ref().is_some_and(|line| line.cursor == Cursor::WithinOutput) {
        put("\n");
    }
    give_way_to(b"\n");
}

#[inline]
pub fn is_shown() -> bool {
    IS_SHOWN.load(Relaxed)
}

/// Brings out what was written, and the prompt below it.
pub fn show_again() {
    match line().as_mut().filter(|line| line.cursor != Cursor::AtPrompt) {
        Some(Line { prompt, typed: (before, after), cursor, .. }) => {
            let start = if *cursor == Cursor::WithinOutput { "\n" } else { "" };
            put(&format!("{start}{prompt}{before}{SAVE_CURSOR}{after}{RESTORE_CURSOR}"));
            *cursor = Cursor::AtPrompt;
        }
        None => put(""),
    }
}
