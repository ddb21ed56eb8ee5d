//! The text interpreter. It knows no syntax: every name goes to the recognizers.

use super::files::{self, Access, Files};
use super::input::{self, Origin, Source};
use super::recognition::{self, Mode};
use super::sources::Sources;
use super::surroundings::{self, Asker, Surroundings, Text};
use super::{compiler, on_demand};
use crate::runtime::{HostFn, Machine};
use crate::throw::{Outcome, Throw, code, contain, ior};
use forthbind_common::{encoding, includes};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

const COMMAND_LINE: &str = "-e";
/// How deeply files and strings may nest.
const DEEPEST_SOURCE: usize = 256;

/// The text of a file of [`includes::BUILT_IN`].
fn built_in_text(name: &str) -> &'static str {
    match name {
        "gforth.fth" => include_str!("../../lib/gforth.fth"),
        "random.fs" => include_str!("../../lib/random.fs"),
        "vfx.fth" => include_str!("../../lib/vfx.fth"),
        "recognizers-2020.fth" => include_str!("../../lib/recognizers-2020.fth"),
        "recognizers-vfx.fth" => include_str!("../../lib/recognizers-vfx.fth"),
        // gforth's files whose words are built in here.
        _ => "",
    }
}

/// Something that a word set lets a source begin, and that must not outlast that source: an enumeration, say.
#[derive(Clone, Copy)]
pub struct Construct {
    /// Throws if a file may not end with it open.
    pub check_ended: fn(&Machine) -> Outcome<()>,
    /// Ends it, if the innermost source began it.
    pub abandon: fn(&mut Machine),
}

#[derive(Default)]
struct Constructs(Vec<Construct>);

pub fn add_construct(machine: &mut Machine, construct: Construct) {
    machine.state_mut::<Constructs>().0.push(construct);
}

fn abandon_constructs(machine: &mut Machine) {
    machine.state::<Constructs>().0.clone().into_iter().for_each(|construct| (construct.abandon)(machine));
}

pub fn has_open_construct(machine: &Machine) -> bool {
    machine.state::<Constructs>().0.iter().any(|construct| (construct.check_ended)(machine).is_err())
}

/// What reads the input buffer in the text interpreter's place, as the checker does.
#[derive(Default)]
struct StandIn(Option<HostFn>);

/// Gives the one before.
pub fn set_stand_in(machine: &mut Machine, read: Option<HostFn>) -> Option<HostFn> {
    std::mem::replace(&mut machine.state_mut::<StandIn>().0, read)
}

/// Interprets what is left of the input buffer.
pub fn interpret(machine: &mut Machine) -> Outcome<()> {
    if let Some(read) = machine.state::<StandIn>().0 {
        return read(machine);
    }
    loop {
        let word = input::pass_name(machine);
        if word.is_empty() {
            return Ok(());
        }
        input::source_mut(machine).word = word.clone();
        machine.check_interrupt()?;
        let found = recognition::plain_word(machine, &input::buffer(machine)[word.clone()]);
        match on_demand::made(machine, found)? {
            Some(word) if compiler::is_compiling(machine) => compiler::compile_name(machine, word)?,
            Some(word) => recognition::interpret_name(machine, word)?,
            None => {
                let name = input::text_at(machine, word);
                let token = recognition::recognize(machine, &name)?;
                let mode = if compiler::is_compiling(machine) { Mode::Compile } else { Mode::Interpret };
                recognition::translate_or_refuse(machine, &name, token, mode)?;
            }
        }
    }
}

/// Runs `work` with `source` as the input. A throw is told where it happened, and undoes what the source left open.
pub fn with_source(
    machine: &mut Machine,
    source: Source,
    work: impl FnOnce(&mut Machine) -> Outcome<()>,
) -> Outcome<()> {
    if input::source_depth(machine) >= DEEPEST_SOURCE {
        let message = format!("sources nest more than {DEEPEST_SOURCE} deep: does one include or evaluate itself?");
        return Err(Throw::with(code::RETURN_OVERFLOW, message));
    }
    let (state, definitions) = (machine.registers().state.get(), compiler::open_definitions(machine).len());
    input::open_source(machine, source);
    let outcome = contain(|| work(machine)).map_err(|throw| {
        let place = input::place(machine);
        abandon_open_work(machine, state, definitions);
        throw.within(place)
    });
    input::close_source(machine);
    outcome
}

/// Drops the definitions and constructs that the innermost source began.
pub fn abandon_open_work(machine: &mut Machine, state: i64, definitions: usize) {
    compiler::abandon_definitions(machine, definitions);
    machine.registers().state.set(state);
    abandon_constructs(machine);
}

/// Interprets `text`, which the program has at `address`.
pub fn evaluate(machine: &mut Machine, address: i64, text: &[u8]) -> Outcome<()> {
    with_source(machine, Source::evaluated(address, text), interpret)
}

/// Interprets an open file to its end, and closes it.
pub fn include_file(machine: &mut Machine, file: i64, id: u32) -> Outcome<()> {
    include_from_line(machine, file, id, 1)
}

/// The same for a file that holds a part of the source `id`, from this line on.
pub(super) fn include_from_line(machine: &mut Machine, file: i64, id: u32, line: u32) -> Outcome<()> {
    let open_before = compiler::open_definitions(machine).len();
    with_source(machine, Source::new(Origin::File(file), id), |machine| {
        input::source_mut(machine).line_number = line - 1;
        while input::refill(machine)? {
            interpret(machine)?;
        }
        machine.state::<Constructs>().0.iter().try_for_each(|construct| (construct.check_ended)(machine))?;
        abandon_constructs(machine);
        match compiler::open_definitions(machine).get(open_before) {
            Some(open) => {
                let name = machine.dictionary.shown(open.word);
                Err(Throw::with(code::END_OF_FILE, format!("the source ends inside {name}: is a ; missing?")))
            }
            None => Ok(()),
        }
    })
}

pub fn include_text(machine: &mut Machine, name: &Path, text: Cow<'static, [u8]>) -> Outcome<()> {
    let id = machine.state_mut::<Sources>().register(name.into(), Some(text.clone()));
    let file = machine.state_mut::<Files>().open_text(name, text);
    include_file(machine, file, id)
}

/// Interprets the text after `-e`.
pub fn include_command(machine: &mut Machine, text: Vec<u8>) -> Outcome<()> {
    include_text(machine, Path::new(COMMAND_LINE), text.into())
}

pub fn is_reading_command(machine: &Machine) -> bool {
    machine
        .state::<Sources>()
        .get(input::location(machine).source)
        .is_some_and(|source| source.name == Path::new(COMMAND_LINE))
}

/// `INCLUDED`, or `REQUIRED` if `once`.
pub fn include_path(machine: &mut Machine, name: &Path, once: bool) -> Outcome<()> {
    let cannot_open = |error| Throw::with(ior(&error), format!("cannot read {}: {error}", name.display()));
    let asker = surroundings::asker(machine);
    if let Some(text) = surroundings::provider(machine).source(name, asker.as_ref()).map_err(cannot_open)? {
        return include_provided(machine, text, once);
    }
    let beside = asker.as_ref().map(shortest_folder);
    let found = includes::find(name, beside, &machine.state::<Surroundings>().folders);
    let built_in = includes::BUILT_IN.into_iter().find(|own| Path::new(own) == name).filter(|_| found.is_none());
    if let Some(own) = built_in {
        let include = |machine: &mut Machine| include_text(machine, name, built_in_text(own).as_bytes().into());
        return include_as(machine, name.into(), once, include);
    }
    let path = found.unwrap_or_else(|| name.into());
    include_as(machine, path.canonicalize().unwrap_or_else(|_| name.into()), once, |machine| {
        if let Some(text) = files::decode_utf16(&path).map_err(cannot_open)? {
            return include_text(machine, &path, text.into());
        }
        let file = machine.state_mut::<Files>().open(&path, Access::READ, false).map_err(cannot_open)?;
        let id = machine.state_mut::<Sources>().register(path.clone(), None);
        include_file(machine, file, id)
    })
}

/// The asker's folder as the user wrote it, which messages then show, while that still leads there.
fn shortest_folder(asker: &Asker) -> &Path {
    let is_current = std::path::absolute(&asker.name).is_ok_and(|path| path.parent() == Some(&asker.folder));
    asker.name.parent().filter(|_| is_current).unwrap_or(&asker.folder)
}

pub fn include_provided(machine: &mut Machine, Text { name, bytes }: Text, once: bool) -> Outcome<()> {
    let is_wide = encoding::Utf16::detect(&bytes).is_some();
    let bytes = if is_wide { encoding::decode_file(&bytes).into_bytes() } else { bytes };
    include_as(machine, name.clone(), once, |machine| include_text(machine, &name, bytes.into()))
}

/// Runs `include`, unless that is wanted only `once` and has been done for the same file.
fn include_as(
    machine: &mut Machine,
    identity: PathBuf,
    once: bool,
    include: impl FnOnce(&mut Machine) -> Outcome<()>,
) -> Outcome<()> {
    if machine.state::<Sources>().included.contains(&identity) {
        return if once { Ok(()) } else { include(machine) };
    }
    machine.state_mut::<Sources>().included.push(identity.clone());
    // A file that failed may be required again once it is mended.
    include(machine).inspect_err(|_| machine.state_mut::<Sources>().included.retain(|known| *known != identity))
}
