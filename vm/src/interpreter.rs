//! The text interpreter. It knows no syntax: every name goes to the recognizers.

use crate::files::{self, Access};
use crate::machine::Machine;
use crate::source::{Kind, Source, next_name};
use crate::throw::{Outcome, Throw, code, ior};
use crate::words::recognizers::Mode;
use std::borrow::Cow;
use std::path::{Path, PathBuf};

const COMMAND_LINE: &str = "-e";
/// How deeply files and strings may nest.
const DEEPEST_SOURCE: usize = 256;

/// Files that `REQUIRE` finds inside the program.
pub const LIBRARY: [(&str, &str); 2] = [
    ("recognizers-2020.fth", include_str!("../lib/recognizers-2020.fth")),
    ("recognizers-vfx.fth", include_str!("../lib/recognizers-vfx.fth")),
];

impl Machine {
    /// Interprets what is left of the input buffer.
    pub fn interpret(&mut self) -> Outcome<()> {
        loop {
            let input = self.input();
            let word = next_name(input, self.input_position());
            self.registers().to_in.set((word.end + 1).min(input.len()) as i64);
            if word.is_empty() {
                return Ok(());
            }
            self.source_mut().word = word.clone();
            self.check_interrupt()?;
            let token = self.recognize(&input[word.clone()])?;
            if token == self.recognizers.tokens.none {
                return Err(Throw::undefined(&input[word]));
            }
            self.translate(token, if self.is_compiling() { Mode::Compile } else { Mode::Interpret })?;
        }
    }

    /// Runs `work` with `source` as the input. A throw is told where it happened, and undoes what the source left open.
    pub fn with_source(&mut self, mut source: Source, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        source.frame = crate::native::gate::stack_pointer();
        self.close_abandoned_sources(source.frame);
        let (registers, depth) = (self.registers(), self.local().inputs.len());
        if depth >= DEEPEST_SOURCE {
            let message = format!("sources nest more than {DEEPEST_SOURCE} deep: does one include or evaluate itself?");
            return Err(Throw::with(code::RETURN_OVERFLOW, message));
        }
        let (state, definitions) = (registers.state.get(), self.definitions.len());
        source.outer = (registers.to_in.replace(0), registers.blk.replace(0));
        self.local_mut().inputs.push(source);
        let outcome = crate::native::gate::contain(|| work(self)).map_err(|mut throw| {
            throw.0.places.extend(self.place());
            self.abandon_open_work(state, definitions);
            throw
        });
        self.close_sources(depth);
        outcome
    }

    /// Drops the definitions, enumeration and bindings that the innermost source began.
    pub fn abandon_open_work(&mut self, state: i64, definitions: usize) {
        self.definitions.truncate(definitions);
        self.registers().state.set(state);
        self.abandon_enumeration();
        self.abandon_bindings();
    }

    /// Closes the sources that were being read at or below `frame`, which only `longjmp` can have left open.
    pub fn close_abandoned_sources(&mut self, frame: usize) {
        self.close_sources(self.local().inputs.iter().take_while(|source| source.frame > frame).count());
    }

    fn close_sources(&mut self, depth: usize) {
        while self.local().inputs.len() > depth {
            let source = self.local_mut().inputs.pop().expect("counted above");
            self.registers().to_in.set(source.outer.0);
            self.registers().blk.set(source.outer.1);
            if let Kind::File(file) = source.kind {
                // The program may have closed it already.
                let _ = self.files.close(file);
            }
        }
    }

    pub fn evaluate(&mut self, text: &'static [u8]) -> Outcome<()> {
        self.with_source(Source::new(Kind::Evaluated, 0, text), Self::interpret)
    }

    /// Interprets an open file to its end, and closes it.
    pub fn include_file(&mut self, file: i64, id: u32) -> Outcome<()> {
        let open_before = self.definitions.len();
        self.with_source(Source::new(Kind::File(file), id, &[]), |machine| {
            while machine.refill()? {
                machine.interpret()?;
            }
            machine.refuse_open_enumeration()?;
            machine.abandon_bindings();
            match machine.definitions.get(open_before) {
                Some(open) => {
                    let name = machine.dictionary.shown(open.word);
                    Err(Throw::with(code::END_OF_FILE, format!("the source ends inside {name}: is a ; missing?")))
                }
                None => Ok(()),
            }
        })
    }

    pub fn include_text(&mut self, name: &Path, text: Cow<'static, [u8]>) -> Outcome<()> {
        let id = self.sources.register(name.into(), Some(text.clone()));
        let file = self.files.open_text(name, text);
        self.include_file(file, id)
    }

    /// Interprets the text after `-e`.
    pub fn include_command(&mut self, text: Vec<u8>) -> Outcome<()> {
        self.include_text(Path::new(COMMAND_LINE), text.into())
    }

    pub fn is_reading_command(&self) -> bool {
        self.sources.get(self.location().source).is_some_and(|source| source.name == Path::new(COMMAND_LINE))
    }

    /// `INCLUDED`, or `REQUIRED` if `once`. Looks beside the including file, in the working folder, then in the library.
    pub fn include_path(&mut self, name: &Path, once: bool) -> Outcome<()> {
        let beside = self.source_folder().map(|folder| folder.join(name)).filter(|path| path.exists());
        let path = beside.unwrap_or_else(|| name.into());
        let library = LIBRARY.iter().find(|(own, _)| Path::new(own) == name && !path.exists());
        let identity = path.canonicalize().unwrap_or_else(|_| PathBuf::from(name));
        let is_known = self.sources.included.contains(&identity);
        if once && is_known {
            return Ok(());
        }
        let cannot_open = |error| Throw::with(ior(&error), format!("cannot read {}: {error}", name.display()));
        let (file, text) = match library {
            Some((_, text)) => (self.files.open_text(&path, text.as_bytes().into()), Some(text.as_bytes().into())),
            None => match files::decode_utf16(&path).map_err(cannot_open)? {
                Some(text) => (self.files.open_text(&path, text.clone().into()), Some(text.into())),
                None => (self.files.open(&path, Access::READ, false).map_err(cannot_open)?, None),
            },
        };
        let id = self.sources.register(path, text);
        if !is_known {
            self.sources.included.push(identity.clone());
        }
        // A file that failed may be required again once it is mended.
        self.include_file(file, id)
            .inspect_err(|_| self.sources.included.retain(|known| is_known || *known != identity))
    }
}
