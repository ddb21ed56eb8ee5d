//! The terminal, the clock, the process and the environment queries.

use super::search::LONGEST_ORDER;
use super::{Entry, blocks, path_of, word};
use crate::ir::Builtin;
use crate::runtime::Machine;
use crate::sys::memory::{self, CELL};
use crate::sys::os::console;
use crate::sys::os::glib;
use crate::sys::thread::{HOLD_SIZE, PAD_SIZE};
use crate::text::diagnosis;
use crate::text::transients;
use crate::throw::{Outcome, Throw, code};
use std::ffi::{CString, OsString};
use std::os::unix::ffi::OsStringExt;
use std::time::{Duration, SystemTime};

#[derive(Default)]
struct Process {
    /// Whether `BYE` ends the process, or only throws.
    is_owned: bool,
    arguments: Vec<CString>,
    argument_addresses: Vec<usize>,
}

pub const WORDS: &[Entry] = &[
    word("type", "( c-addr u -- )", "Print a string.", |m| m.pop_string().and_then(|text| m.write(&*text))),
    word("emit", "( char -- )", "Print a byte.", |m| m.pop().and_then(|byte| m.write([byte as u8]))),
    word("cr", "( -- )", "Begin a new line.", |m| m.write("\n")),
    word("space", "( -- )", "Print a space.", |m| m.write(" ")),
    word("spaces", "( n -- )", "Print n spaces.", |m| m.pop().and_then(|count| m.write_spaces(count))),
    word("at-xy", "( column row -- )", "Move the cursor.", |m| {
        m.pop_all().and_then(|[x, y]| m.write(format!("\x1B[{};{}H", y.saturating_add(1), x.saturating_add(1))))
    }),
    word("page", "( -- )", "Clear the screen.", |m| m.write("\x1B[2J\x1B[1;1H")),
    word("key", "( -- char )", "Wait for a byte of input.", |m| {
        let byte = m.waiting(|| console::with_raw_keys(console::read_byte))?;
        m.push(byte.ok_or_else(|| Throw::with(code::END_OF_FILE, "the input has ended"))?.into())
    }),
    word("key?", "( -- flag )", "Is input waiting?", |m| m.push_flag(console::with_raw_keys(console::has_input))),
    word("accept", "( c-addr n1 -- n2 )", "Read a line of up to n1 bytes.", |m| {
        let [buffer, room] = m.pop_all()?;
        let mut line = m.waiting(console::read_line)?.unwrap_or_default();
        line.truncate(room.max(0) as usize);
        memory::write(buffer, &line).and_then(|()| m.push(line.len() as i64))
    }),
    word("xc-width", "( xchar -- n )", "The columns that a character takes.", |m| {
        let character = u32::try_from(m.pop()?).ok().and_then(char::from_u32);
        m.push(character.and_then(unicode_width::UnicodeWidthChar::width).unwrap_or(0) as i64)
    }),
    word("ms", "( u -- )", "Wait so many milliseconds.", |m| {
        let mut left = Duration::from_millis(m.pop()?.max(0) as u64);
        let _ = console::flush();
        while !left.is_zero() {
            left = m.waiting(|| console::sleep(left))?;
        }
        Ok(())
    }),
    word("time&date", "( -- second minute hour day month year )", "The local time.", |m| {
        m.push_all(console::local_time().map(i64::from))
    }),
    word("utime", "( -- ud )", "Microseconds since 1970.", |m| {
        m.push_double(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as i128)
    }),
    word("getenv", "( name u1 -- value u2 )", "An environment variable; 0 0 if it is not set.", |m| {
        match std::env::var_os(path_of(&m.pop_string()?)) {
            Some(value) => transients::push(m, &value.into_vec()),
            None => m.push_all([0, 0]),
        }
    }),
    word("(bye)", "( status -- )", "End the program with an exit status.", |m| {
        m.pop().and_then(|status| leave(m, status as i32))
    }),
    word("bye", "( -- )", "End the program.", |m| leave(m, 0)),
    word("environment?", "( c-addr u -- false | i*x true )", "Answer one of the standard's queries.", query),
];

fn query(machine: &mut Machine) -> Outcome<()> {
    static ENCODING: &str = "UTF-8";
    const WORD_SETS: &str =
        "core block double exception facility file floating locals memory-alloc tools search-order string xchar";
    let (name, sizes) =
        (String::from_utf8_lossy(&machine.pop_string()?).to_ascii_lowercase(), machine.thread().host().stack_sizes);
    let cells = |bytes: usize| (bytes / CELL) as i64;
    match name.as_str() {
        "/counted-string" | "max-char" => machine.push(255),
        "/hold" => machine.push(HOLD_SIZE as i64),
        "/pad" => machine.push(PAD_SIZE as i64),
        "address-unit-bits" => machine.push(8),
        "floored" => machine.push_flag(true),
        "max-n" => machine.push(i64::MAX),
        "max-u" => machine.push(-1),
        "max-d" => machine.push_double(i128::MAX),
        "max-ud" => machine.push_double(-1),
        "max-float" => machine.push_float(f64::MAX),
        "stack-cells" => machine.push(cells(sizes.data)),
        "return-stack-cells" => machine.push(cells(sizes.returns)),
        "floating-stack" => machine.push(cells(sizes.floats)),
        "#locals" => machine.push(65536),
        "wordlists" => machine.push(LONGEST_ORDER as i64),
        "max-xchar" => machine.push(u32::from(char::MAX).into()),
        "xchar-maxmem" => machine.push(4),
        "xchar-encoding" => machine.push_all([ENCODING.as_ptr() as i64, ENCODING.len() as i64]),
        set if WORD_SETS.split(' ').any(|known| known == set.strip_suffix("-ext").unwrap_or(set)) => {
            machine.push_flag(true)
        }
        _ => return machine.push_flag(false),
    }?;
    machine.push_flag(true)
}

/// Makes `BYE` end the process.
pub fn own_process(machine: &mut Machine) {
    machine.state_mut::<Process>().is_owned = true;
    glib::report_warnings(diagnosis::report_position);
}

pub fn set_arguments(machine: &mut Machine, arguments: Vec<OsString>) -> Outcome<()> {
    let process = machine.state_mut::<Process>();
    process.arguments = arguments.into_iter().filter_map(|argument| CString::new(argument.into_vec()).ok()).collect();
    process.argument_addresses =
        process.arguments.iter().map(|argument| argument.as_ptr() as usize).chain([0]).collect();
    let values =
        [(Builtin::Argc, process.arguments.len()), (Builtin::Argv, process.argument_addresses.as_mut_ptr() as usize)];
    values.into_iter().try_for_each(|(variable, value)| {
        memory::store(machine.dictionary.body(machine.dictionary.builtin(variable)), value as i64)
    })
}

/// Saves changed blocks and ends the process. C's exit handlers may still run callbacks.
pub fn leave(machine: &mut Machine, status: i32) -> Outcome<()> {
    blocks::save_buffers(machine)?;
    if !machine.state::<Process>().is_owned {
        return Err(Throw::with(code::BYE, format!("BYE, with status {status}")));
    }
    let flushed =
        console::flush().inspect_err(|error| console::complain(&format!("error: cannot write the output: {error}")));
    Err(machine.exit(if flushed.is_err() && status == 0 { 1 } else { status }))
}
