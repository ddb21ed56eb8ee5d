//! Stand-ins for the libraries' functions and variables, which C and Forth both use in place of the real ones.
//!
//! ```text
//! C statement ─► f, linked in ────────────────┐
//!                                             ├─► stub of f ─► recorder of its signature ─► log, and a pattern back
//! Forth word ──► dlsym("f"), by loader.c ─────┘    stubs.S      built from the C types        log.c
//! ```
//!
//! Their library lies at the same address in both processes, so that pointers compare as plain numbers:
//!
//! ```text
//! PROBES      the statements, the recorders, the headers' own code and strings
//! STUBS       16 bytes a function; the first are there for pointers to lead to
//! ARENA       the pulse of the Forth, then the window
//! VARIABLES   each with a margin
//! ```

mod recorder;

use std::collections::HashMap;
use std::fmt::Write;

use forthbind_importer::model::{Function, Item, Module, Variable};

pub use self::recorder::{Extra, Prototype, pack_extras, spelling};
use super::check::Statement;
use super::trial::{ADDRESS_RANGE, PATTERN};

const PROBES: u64 = 0x20_0000_0000;
const STUBS: u64 = PROBES + 0x1000_0000;
pub const ARENA: u64 = PROBES + 0x2000_0000;
/// Where a window lies, give or take its alignment.
pub const WINDOW: u64 = ARENA + 2 * ADDRESS_RANGE as u64;
const VARIABLES: u64 = PROBES + 0x3000_0000;
const END: u64 = PROBES + 0x7000_0000;

const STUB_SIZE: u64 = 16;
/// How many stand-ins there are for function pointers. It is a prime, so that a table's wrong slot holds another.
pub const POINTERS: usize = 13;
/// Of a larger variable, only so much is there.
const MAX_VARIABLE: u64 = 1 << 18;
/// For an array of unknown length, or an incomplete type.
const UNSIZED_VARIABLE: u64 = 1024;
/// The room on each side of a variable, which is also its alignment.
const VARIABLE_MARGIN: u64 = 64;

/// The functions that `log.c` carries out when a macro uses them. The last come for each type of float.
pub const MEMORY_OPERATORS: [&str; 5] = ["memcpy", "memmove", "memset", "memcmp", "strlen"];
const OTHER_OPERATORS: [&str; 4] = ["abs", "labs", "llabs", "__errno_location"];
const FLOAT_OPERATORS: [&str; 9] = ["fabs", "sqrt", "floor", "ceil", "trunc", "rint", "copysign", "fmin", "fmax"];

/// The linker defines these itself, so their stand-ins go by other names, to which it leads each use.
const LINKERS_OWN: [&str; 4] = ["_DYNAMIC", "_end", "_edata", "__bss_start"];

/// The C files of the library that serves the stand-ins, by name.
pub const SOURCES: [(&str, &str); 3] = [
    ("stand_ins.h", include_str!("stand_ins.h")),
    ("log.c", include_str!("log.c")),
    ("loader.c", include_str!("loader.c")),
];

/// What those files are told of the layout.
pub fn definitions() -> Vec<String> {
    let values = [
        ("PROBES", PROBES),
        ("STUBS", STUBS),
        ("PULSE", ARENA),
        ("WINDOW", WINDOW),
        ("END", END),
        ("PATTERN", PATTERN as u64),
    ];
    values.iter().map(|(name, value)| format!("-DFB__{name}={value:#X}LL")).collect()
}

/// The options that make the linker follow the layout.
pub fn placement() -> Vec<String> {
    let sections = [("stubs", STUBS), ("arena", ARENA), ("variables", VARIABLES)];
    let starts = sections.map(|(name, address)| format!("-Wl,--section-start=.fb_{name}={address:#X}"));
    let wraps = LINKERS_OWN.map(|symbol| format!("-Wl,--wrap={symbol}"));
    // `log.c` knows a string literal by its segment, which on Arm would otherwise be the code's.
    let segments = [format!("-Wl,-Ttext-segment={PROBES:#X}"), "-Wl,-z,separate-code".into()];
    starts.into_iter().chain(wraps).chain(segments).collect()
}

/// Whether it is the address of something in the C program, such as a string, which Forth has elsewhere.
pub fn is_in_probes(address: u64) -> bool {
    (PROBES..STUBS).contains(&address)
}

/// Whether it could be the address of something that a process has besides the stand-ins.
pub fn is_outside_stand_ins(address: u64) -> bool {
    (1 << 16..1 << 48).contains(&address) && !(STUBS..END).contains(&address)
}

pub fn stub_address(row: usize) -> u64 {
    STUBS + STUB_SIZE * row as u64
}

struct Stub {
    symbol: String,
    /// The C function that it jumps to.
    recorder: String,
    /// If a macro calls it, the bits that `stand_ins.h` names.
    traits: u8,
}

/// The place of a variable's stand-in.
#[derive(Debug, Clone, Copy)]
pub struct Storage {
    pub address: u64,
    pub size: u64,
}

pub struct StandIns<'a> {
    module: &'a Module,
    stubs: Vec<Stub>,
    rows: HashMap<String, usize>,
    /// The index of each signature's recorder.
    recorders: HashMap<Prototype, usize>,
    recorder_sources: Vec<Statement>,
    variables: Vec<(String, Storage)>,
    storage: HashMap<String, Storage>,
}

impl<'a> StandIns<'a> {
    pub fn new(module: &'a Module) -> Self {
        let mut stand_ins = Self {
            module,
            stubs: Vec::new(),
            rows: HashMap::new(),
            recorders: HashMap::new(),
            recorder_sources: Vec::new(),
            variables: Vec::new(),
            storage: HashMap::new(),
        };
        let nothing = stand_ins.recorder(Prototype::nothing());
        for slot in 0..POINTERS {
            stand_ins.add_stub(&format!("pointer.{slot}"), recorder_name(nothing));
        }
        let of_floats = FLOAT_OPERATORS.iter().flat_map(|name| ["f", "", "l"].map(|suffix| format!("{name}{suffix}")));
        for name in MEMORY_OPERATORS.into_iter().chain(OTHER_OPERATORS).map(str::to_owned).chain(of_floats) {
            stand_ins.add_stub(&name, format!("fb__do_{name}"));
        }
        stand_ins
    }

    /// The row of a function's stand-in.
    pub fn function(&mut self, function: &Function) -> usize {
        let symbol = without_version(&function.symbol);
        self.rows.get(symbol).copied().unwrap_or_else(|| {
            let recorder = self.recorder(Prototype::of(&function.signature));
            self.add_stub(symbol, recorder_name(recorder))
        })
    }

    /// Notes that a macro calls the function of this item.
    pub fn called(&mut self, item: &Item, function: &Function) {
        let row = self.function(function);
        self.stubs[row].traits = u8::from(item.attributes.is_noreturn) | u8::from(item.attributes.is_pure) << 1;
    }

    pub fn variable(&mut self, variable: &Variable) -> Storage {
        let symbol = without_version(&variable.symbol);
        let size = Some(self.module.size_of(&variable.ty)).filter(|&size| size > 0).unwrap_or(UNSIZED_VARIABLE);
        *self.storage.entry(symbol.to_owned()).or_insert_with(|| {
            let free = self.variables.last().map_or(VARIABLES, |(_, last)| last.address + last.size + VARIABLE_MARGIN);
            let address = free.next_multiple_of(VARIABLE_MARGIN) + VARIABLE_MARGIN;
            let storage = Storage { address, size: size.min(MAX_VARIABLE) };
            self.variables.push((symbol.to_owned(), storage));
            storage
        })
    }

    pub fn has(&self, symbol: &str) -> bool {
        self.rows.contains_key(symbol) || self.storage.contains_key(symbol)
    }

    fn add_stub(&mut self, symbol: &str, recorder: String) -> usize {
        self.rows.insert(symbol.to_owned(), self.stubs.len());
        self.stubs.push(Stub { symbol: symbol.to_owned(), recorder, traits: 0 });
        self.stubs.len() - 1
    }

    /// The index of the recorder of a signature.
    pub fn recorder(&mut self, prototype: Prototype) -> usize {
        *self.recorders.entry(prototype).or_insert_with_key(|prototype| {
            let index = self.recorder_sources.len();
            self.recorder_sources.push(Statement::definition(prototype.recorder(&recorder_name(index), self.module)));
            index
        })
    }

    /// The C that must be compiled with the headers.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.recorder_sources.iter()
    }

    /// The stubs, the variables, and an arena for windows of up to `largest_window` bytes.
    pub fn assembly(&self, largest_window: usize) -> String {
        let mut text = String::from(include_str!("stubs.S"));
        for (row, Stub { symbol, recorder, traits }) in self.stubs.iter().enumerate() {
            let _ = writeln!(text, "function {row}, \"{symbol}\", {recorder}, {traits}");
        }
        // Code that reads through a function's address must not find the rest of the file, which has true addresses.
        text += ".section .fb_stubs\n.balign 65536, 0xFF\n";
        let variables: Vec<_> = self.variables.iter().filter(|(symbol, _)| !self.rows.contains_key(symbol)).collect();
        for (symbol, Storage { address, size }) in &variables {
            let label = if LINKERS_OWN.contains(&symbol.as_str()) { "__wrap_" } else { "" }.to_owned() + symbol;
            let (offset, size) = (address - VARIABLES, size + VARIABLE_MARGIN);
            let _ = writeln!(text, "variable \"{symbol}\", \"{label}\", {offset}, {size}");
        }
        text += ".data\n.globl fb__recorders, fb__stand_in_count, fb__pointer_count\nfb__recorders:\n";
        // They are weak, since the compiler may have refused some.
        for name in (0..self.recorder_sources.len()).map(recorder_name) {
            let _ = writeln!(text, ".weak {name}\n.quad {name}");
        }
        let rows = self.stubs.len() + variables.len();
        let _ = writeln!(text, "fb__stand_in_count: .long {rows}\nfb__pointer_count: .long {POINTERS}");
        let arena = WINDOW - ARENA + largest_window as u64 + 2 * ADDRESS_RANGE as u64;
        text + &format!(".section .fb_arena, \"aw\", %nobits\n.globl fb__arena\nfb__arena: .skip {arena}\n")
    }
}

fn recorder_name(index: usize) -> String {
    format!("fb__recorder{index}")
}

fn without_version(symbol: &str) -> &str {
    symbol.split('@').next().unwrap_or(symbol)
}
