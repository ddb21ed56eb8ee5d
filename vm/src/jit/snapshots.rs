//! Cranelift's optimised IR for a few definitions, as `tests/snapshots/` keeps it. The first line of each file there is
//! the definition's body, made of numbers and primitives. `UPDATE_SNAPSHOTS=1` writes the rest anew.

use super::emit::Convention;
use super::{Code, Compiler, Jit, Primitive, TokenTable, Words, primitives};
use crate::ir::{Builtin, Op, WordId};
use crate::sys::code::CodeArena;
use crate::sys::gate::{Host, Reply, Services};
use crate::sys::thread::{StackSizes, Thread};
use crate::throw::Outcome;
use std::ops::Range;

const DEFINITION: WordId = 0;

/// A system of one definition and the primitives.
struct OneWord<'a>(&'a str);

fn find(name: &str) -> Option<WordId> {
    primitives().position(|primitive| primitive.name == name).map(|at| at as WordId + 1)
}

fn primitive(word: WordId) -> Option<&'static Primitive> {
    primitives().nth(word.checked_sub(1)? as usize)
}

impl Words for OneWord<'_> {
    fn code(&self, word: WordId) -> Code {
        let op = |name| match name {
            "begin" => Op::Label(0),
            "until" => Op::JumpIfZero(0),
            _ => find(name).map_or_else(|| Op::Literal(name.parse().expect("a number")), Op::Call),
        };
        primitive(word).map_or_else(|| Code::Operations(self.0.split_whitespace().map(op).collect()), Code::Primitive)
    }

    fn builtin(&self, builtin: Builtin) -> WordId {
        find(builtin.name()).unwrap_or(WordId::MAX)
    }

    fn is_compilable(&self, _: WordId) -> bool {
        true
    }

    fn is_builtin(&self, word: WordId) -> bool {
        word != DEFINITION
    }

    fn runs_alone(&self, word: WordId) -> bool {
        word == DEFINITION
    }

    fn must_be_inlined(&self, word: WordId) -> bool {
        word != DEFINITION
    }

    fn xt(&self, word: WordId) -> i64 {
        word.into()
    }

    fn word_at(&self, _: i64) -> Option<WordId> {
        None
    }

    fn token_table(&self) -> TokenTable {
        unreachable!("no snapshot executes an xt")
    }

    fn variable_data(&self, _: WordId) -> Option<Range<usize>> {
        None
    }

    fn data_cell(&self, _: usize) -> Option<i64> {
        None
    }

    fn stack_item(&self, _: usize) -> Option<i64> {
        None
    }

    fn check_interrupt(&self) -> Outcome<()> {
        Ok(())
    }
}

fn idle_host() -> Host {
    extern "C" fn never(_: usize, _: i64, _: &Thread) -> Reply {
        unreachable!("nothing is run")
    }
    let services = Services {
        run_word: never,
        compile_word: never,
        after_c_call: never,
        callback_threw: never,
        new_attachment: || Box::new(()),
    };
    let stack_sizes = StackSizes { data: 0, floats: 0, returns: 0 };
    Host { services, code: CodeArena::new(1 << 16).unwrap(), stack_sizes }
}

/// The IR of the code that other words call, without source locations, aliases and comments.
fn optimised(source: &str) -> String {
    let (mut jit, host) = (Jit::default(), idle_host());
    let mut compiler = Compiler { jit: &mut jit, words: &OneWord(source), host: &host };
    compiler.analyse(DEFINITION).unwrap();
    let summary = compiler.jit.summary(DEFINITION).unwrap();
    let (body, effect) = (summary.body.clone().unwrap(), summary.effect.expect("a fixed effect"));
    compiler.generate(DEFINITION, &body, &Convention::Registers(effect)).unwrap();
    let listing = jit.backend.take_cranelift().unwrap().context.func.display().to_string();
    let lines = listing.lines().map(|line| {
        let line = line.split("  ;").next().unwrap_or(line).trim();
        let line = line.strip_prefix('@').and_then(|rest| rest.split_once(' ')).map_or(line, |(_, rest)| rest.trim());
        let indent = if line.ends_with([':', '{', '}']) { "" } else { "    " };
        format!("{indent}{line}\n")
    });
    lines.filter(|line| !line.trim().is_empty()).collect()
}

#[test]
fn stack_shuffling_is_compiled_away() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots");
    let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let kept = std::fs::read_to_string(&path).unwrap();
        let source = kept.lines().next().and_then(|line| line.strip_prefix("; ")).expect("a definition");
        let made = format!("; {source}\n{}", optimised(source));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(&path, &made).unwrap();
        } else {
            assert_eq!(made, kept, "{}: if the change is meant, set UPDATE_SNAPSHOTS=1", path.display());
        }
    }
}
