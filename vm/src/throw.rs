//! A `THROW` on its way through Rust, and the standard's codes.

use crate::ir::Frame;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub type Outcome<T> = Result<T, Throw>;

/// A throw that is caught and thrown again keeps its report, which must not grow without end.
const LONGEST_TRACE: usize = 1024;
const MOST_PLACES: usize = 16;

pub mod code {
    pub const ABORT_MESSAGE: i64 = -2;
    pub const STACK_OVERFLOW: i64 = -3;
    pub const STACK_UNDERFLOW: i64 = -4;
    pub const RETURN_OVERFLOW: i64 = -5;
    pub const RETURN_UNDERFLOW: i64 = -6;
    pub const DICTIONARY_FULL: i64 = -8;
    pub const BAD_ADDRESS: i64 = -9;
    pub const DIVISION_BY_ZERO: i64 = -10;
    pub const OUT_OF_RANGE: i64 = -11;
    pub const TYPE_MISMATCH: i64 = -12;
    pub const UNDEFINED: i64 = -13;
    pub const COMPILE_ONLY: i64 = -14;
    pub const BAD_FORGET: i64 = -15;
    pub const NO_NAME: i64 = -16;
    pub const STRING_TOO_LONG: i64 = -18;
    pub const NAME_TOO_LONG: i64 = -19;
    pub const UNSUPPORTED: i64 = -21;
    pub const CONTROL_MISMATCH: i64 = -22;
    pub const BAD_NUMBER: i64 = -24;
    pub const RETURN_IMBALANCE: i64 = -25;
    pub const INTERRUPT: i64 = -28;
    pub const COMPILER_NESTING: i64 = -29;
    pub const NOT_CREATED: i64 = -31;
    pub const BAD_NAME: i64 = -32;
    pub const BLOCK_READ: i64 = -33;
    pub const BLOCK_WRITE: i64 = -34;
    pub const BAD_BLOCK: i64 = -35;
    pub const FILE_IO: i64 = -37;
    pub const NO_FILE: i64 = -38;
    pub const END_OF_FILE: i64 = -39;
    pub const FLOAT_OVERFLOW: i64 = -44;
    pub const FLOAT_UNDERFLOW: i64 = -45;
    pub const ORDER_OVERFLOW: i64 = -49;
    pub const ORDER_UNDERFLOW: i64 = -50;
    pub const QUIT: i64 = -56;
    pub const CHARACTER_IO: i64 = -57;
    pub const UNCLOSED_CONDITIONAL: i64 = -58;
    pub const SUBSTITUTE: i64 = -78;
    pub const BYE: i64 = -256;
    pub const MISSING_SYMBOL: i64 = -257;
    /// Unwinds Rust whose callers C has discarded. No `CATCH` is left to see it.
    pub const ABANDONED: i64 = -258;
    /// Ends a task without an error.
    pub const TASK_END: i64 = -259;
    /// The checker has met a word of the program where the system would run it.
    pub const NOT_RUN: i64 = -259;
    /// An I/O result is this, less `errno`.
    pub const OS_ERROR: i64 = -512;
}

/// Boxed, so that an `Outcome` of a cell stays in registers.
#[derive(Clone, Debug)]
pub struct Throw(pub Box<Report>);

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub code: i64,
    pub message: Option<String>,
    /// The name that was not found, for suggestions.
    pub undefined: Option<Vec<u8>>,
    /// The library that could not be opened, and why.
    pub missing_library: Option<(std::path::PathBuf, String)>,
    /// The sources being read, innermost first.
    pub places: Vec<Place>,
    /// The words running, innermost first.
    pub trace: Vec<Frame>,
}

#[derive(Clone, Debug, Default)]
pub struct Place {
    pub source: String,
    /// False for a string or a block.
    pub is_in_file: bool,
    pub line_number: usize,
    pub line: Vec<u8>,
    pub word: std::ops::Range<usize>,
}

impl Throw {
    #[cold]
    pub fn new(code: i64) -> Self {
        Self(Box::new(Report { code, ..Report::default() }))
    }

    #[cold]
    pub fn with(code: i64, message: impl Into<String>) -> Self {
        let mut throw = Self::new(code);
        throw.0.message = Some(message.into());
        throw
    }

    pub fn undefined(name: &[u8]) -> Self {
        let mut throw = Self::with(code::UNDEFINED, format!("undefined word {}", shown(name)));
        throw.0.undefined = Some(name.to_vec());
        throw
    }

    pub fn code(&self) -> i64 {
        self.0.code
    }

    /// Notes a word that the throw has passed through.
    pub fn through(mut self, frame: Frame) -> Self {
        if self.0.trace.len() < LONGEST_TRACE {
            self.0.trace.push(frame);
        }
        self
    }

    /// Notes a source that the throw has passed through.
    pub fn within(mut self, place: Option<Place>) -> Self {
        self.0.places.extend(place.filter(|_| self.0.places.len() < MOST_PLACES));
        self
    }
}

/// Turns a panic, which is a fault of the VM's own, into a throw.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Throw::with(code::UNSUPPORTED, format!("internal error: {}", text.unwrap_or("a Rust word panicked"))))
    })
}

/// The program's bytes as text for a message, cut if they are long.
pub fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 200;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]).replace(char::is_control, " ");
    if bytes.len() > LONGEST { text + "..." } else { text }
}

/// The I/O result for `error`.
pub fn ior(error: &io::Error) -> i64 {
    match error.raw_os_error() {
        Some(libc::ENOENT) => code::NO_FILE,
        Some(errno) => code::OS_ERROR - i64::from(errno),
        None => code::FILE_IO,
    }
}

/// The meanings of the codes from -1 down.
const MEANINGS: &str = "aborted|aborted|stack overflow|stack underflow|\
    return stack overflow: is there a recursion without end?|return stack underflow|loops nested too deeply|\
    the dictionary is full: raise --dictionary|invalid memory address|division by zero|result out of range|argument type mismatch|\
    undefined word|this word works only inside a definition|invalid FORGET|a name is missing|\
    pictured numeric output is too long|parsed string is too long|name is too long|write to a read-only location|\
    unsupported operation|control structure mismatch|address alignment exception|invalid numeric argument|\
    return stack imbalance: is an R> or UNLOOP missing?|loop parameters unavailable|invalid recursion|interrupted|\
    compiler nesting|obsolescent feature|the word was not made by CREATE|invalid name argument|cannot read the block|\
    cannot write the block|invalid block number|invalid file position|file I/O exception|no such file|\
    unexpected end of file|invalid BASE for floating-point conversion|loss of precision|floating-point division by zero|\
    floating-point result out of range|floating-point stack overflow|floating-point stack underflow|\
    invalid floating-point argument|the compilation word list was deleted|invalid POSTPONE|search-order overflow|\
    search-order underflow|the compilation word list changed|control-flow stack overflow|exception stack overflow|\
    floating-point underflow|unidentified floating-point fault|QUIT|cannot send or receive a character|\
    [IF] or [ELSE] without [THEN]|ALLOCATE failed|FREE failed|RESIZE failed";

pub fn meaning(code: i64) -> String {
    let standard = usize::try_from(!code).ok().and_then(|index| MEANINGS.split('|').nth(index));
    match (standard, code) {
        (Some(text), _) => text.into(),
        (_, -77) => "malformed extended character".into(),
        (_, -1023..code::OS_ERROR) => io::Error::from_raw_os_error((code::OS_ERROR - code) as i32).to_string(),
        _ => format!("uncaught exception {code}"),
    }
}
