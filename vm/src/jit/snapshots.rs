//! Cranelift's optimised IR for a few definitions, as `tests/snapshots/` keeps it. The first line of each file there is
//! the definition's body, made of numbers and primitives. `UPDATE_SNAPSHOTS=1` writes the rest anew.

use super::emit::Convention;
use super::{Code, Compiler, Jit, Outline, Primitive, TokenTable, Words, primitives};
use crate::ir::{Builtin, Op, Operation, Span, WordId};
use crate::sys::code::CodeArena;
use crate::sys::gate::{Host, Reply, Services};
use crate::sys::thread::{StackSizes, Thread};
use crate::throw::Outcome;
use std::ops::Range;

const DEFINITION: WordId = 0;

/// A system of one definition and the primitives.
struct OneWord(Vec<Operation>);

fn find(name: &str) -> Option<WordId> {
    primitives().position(|primitive| primitive.name == name).map(|at| at as WordId + 1)
}

fn primitive(word: WordId) -> Option<&'static Primitive> {
    primitives().nth(word.checked_sub(1)? as usize)
}

impl OneWord {
    fn new(source: &str) -> Self {
        let op = |name| match name {
            "begin" => Op::Label(0),
            "until" => Op::JumpIfZero(0),
            _ => find(name).map_or_else(|| Op::Literal(name.parse().expect("a number")), Op::Call),
        };
        Self(source.split_whitespace().map(|name| Operation { op: op(name), span: Span::default() }).collect())
    }
}

impl Words for OneWord {
    fn outline(&self, word: WordId) -> Outline<'_> {
        primitive(word).map_or(Outline::Recorded(&self.0), Outline::Primitive)
    }

    fn c_code(&self, _: WordId) -> Code {
        unreachable!("no snapshot calls C")
    }

    fn builtin(&self, builtin: Builtin) -> WordId {
        find(builtin.name()).unwrap_or(WordId::MAX)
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

    fn stack_item(&self, _: usize, _: usize) -> Option<i64> {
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
        prepare_word: never,
        compile_loop: never,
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
    let mut compiler = Compiler { jit: &mut jit, words: &OneWord::new(source), host: &host };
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
