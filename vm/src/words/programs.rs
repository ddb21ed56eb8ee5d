//! The words with which one source file is a whole program.

use super::{Entry, path_of, word};
use crate::runtime::Machine;
use crate::text::surroundings::{self, Imported, Purpose};
use crate::text::{input, interpreter};
use crate::throw::{Outcome, Throw, code};
use rustc_hash::FxHashSet;
use std::os::unix::ffi::OsStrExt;

/// The results of `source-path`, each with a zero byte after it. They last as long as the system.
#[derive(Default)]
struct Paths(FxHashSet<Box<[u8]>>);

pub const WORDS: &[Entry] = &[
    word(
        "c-include",
        "( \"header... options\" -- )",
        "Import what the rest of the line says, as `forthbind import` would, and load it.",
        import_line,
    ),
    word(
        "source-path",
        "( c-addr1 u1 -- c-addr2 u2 )",
        "A name made absolute from the folder of the file being read. The result lasts.",
        source_path,
    ),
];

fn import_line(machine: &mut Machine) -> Outcome<()> {
    let line = if input::passed_line_end(machine) { Vec::new() } else { input::parse(machine, b'\n').to_vec() };
    let line =
        String::from_utf8(line).map_err(|_| Throw::with(code::BAD_NAME, "the line of C-INCLUDE is not UTF-8"))?;
    let (provider, asker) = (surroundings::provider(machine), surroundings::asker(machine));
    let imported = machine.waiting(|| provider.import(&line, asker.as_ref()))?;
    match imported.map_err(|cause| Throw::with(code::FILE_IO, cause))? {
        Imported::File(path) => interpreter::include_path(machine, &path, true),
        Imported::Text(text) => interpreter::include_provided(machine, text, true),
    }
}

fn source_path(machine: &mut Machine) -> Outcome<()> {
    let name = machine.pop_string()?;
    let path = surroundings::resolve(machine, path_of(&name), Purpose::Data)?.remove(0);
    let text = [path.as_os_str().as_bytes(), &[0]].concat();
    let Paths(kept) = machine.state_mut();
    if !kept.contains(&text[..]) {
        kept.insert(text.as_slice().into());
    }
    let address = kept.get(&text[..]).map_or(0, |kept| kept.as_ptr() as i64);
    machine.push_all([address, text.len() as i64 - 1])
}
