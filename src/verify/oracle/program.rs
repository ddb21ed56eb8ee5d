//! The C program that answers for the compiler: its source, and how it is built.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use forthbind_importer::model::Module;

use super::toolchain::Toolchain;
use crate::Error;
use crate::verify::check::{Macros, Statement};

/// Statements share functions, since compilers spend far longer on a function than on a `case`.
const BATCH_SIZE: usize = 64;

/// Each round leaves out the statements that the last one refused. One error can hide another, but not for long.
const MAX_ROUNDS: usize = 12;

/// What C leaves undefined traps, so that such a sample is dropped, not compared.
const TRAPS: &str = "-fsanitize=shift-exponent,integer-divide-by-zero,signed-integer-overflow,float-cast-overflow,\
                     bool,builtin,bounds,pointer-overflow";

const WHAT: &str = "the program that checks the bindings";

/// A built program.
pub struct Program {
    pub path: PathBuf,
    /// The batch and the case of each statement that the compiler took.
    pub places: HashMap<Statement, (usize, usize)>,
}

/// The source, with the statement on each line that holds one.
#[derive(Default)]
struct Source<'a> {
    text: String,
    line_count: usize,
    statements: HashMap<usize, &'a Statement>,
    places: HashMap<Statement, (usize, usize)>,
    batches: usize,
}

impl Program {
    /// Builds it in `folder`, without the statements about what the compiler does not see in the headers.
    pub fn build<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        module: &Module,
        tools: &Toolchain,
        folder: &Path,
    ) -> Result<Self, Error> {
        let mut seen = HashSet::new();
        let statements = statements.filter(|statement| seen.insert(*statement)).collect();
        let (object, path) = (folder.join("probes.o"), folder.join("probes"));
        let places = compile(statements, module, tools, &object)?;
        link(&object, module, tools, &path)?;
        Ok(Self { path, places })
    }
}

fn compile(
    mut statements: Vec<&Statement>,
    module: &Module,
    tools: &Toolchain,
    object: &Path,
) -> Result<HashMap<Statement, (usize, usize)>, Error> {
    let mut rounds = 0;
    loop {
        let source = Source::new(&module.compilation.includes, &statements);
        let mut command = tools.compiler.command_for(&module.compilation);
        command.args(["-c", "-pipe", "-ffunction-sections", "-fdata-sections", "-ffp-contract=off"]);
        command.arg("-fno-delete-null-pointer-checks");
        command.args([TRAPS, "-fsanitize-undefined-trap-on-error", "-o"]).arg(object);
        if tools.is_clang {
            command.arg("-ferror-limit=0");
        }
        let run = tools.compiler.run(&mut command, &source.text)?;
        if run.status.success() {
            return Ok(source.places);
        }
        let refused = source.statements_named_in(&String::from_utf8_lossy(&run.stderr));
        rounds += 1;
        if refused.is_empty() || rounds == MAX_ROUNDS {
            return Err(tools.compiler.failure(WHAT, &run));
        }
        statements.retain(|statement| !refused.contains(statement));
    }
}

/// No library is linked. If code from the headers still needs a symbol, it gets one that traps.
fn link(object: &Path, module: &Module, tools: &Toolchain, program: &Path) -> Result<(), Error> {
    let attempt = |source: &str| {
        let mut command: Command = tools.compiler.command();
        command.args(
            module.compilation.args.iter().filter(|argument| matches!(argument.as_str(), "-m32" | "-mx32" | "-m31")),
        );
        command.args(["-w", "-std=gnu11", "-x", "c", "-", "-x", "none"]).arg(object).arg("-o").arg(program);
        let for_target: &[&str] = if module.target.is_host { &["-DFB__HOST", "-ldl"] } else { &["-static"] };
        tools.compiler.run(command.args(["-Wl,--gc-sections,--no-as-needed", "-lm"]).args(for_target), source)
    };
    let mut source = String::from(include_str!("driver.c"));
    let mut run = attempt(&source)?;
    if !run.status.success() {
        for (index, symbol) in undefined_symbols(&String::from_utf8_lossy(&run.stderr)).iter().enumerate() {
            let _ = writeln!(source, "void missing{index}(void) __asm__(\"{symbol}\");");
            let _ = writeln!(source, "void missing{index}(void) {{ abort(); }}");
        }
        run = attempt(&source)?;
    }
    if run.status.success() { Ok(()) } else { Err(tools.compiler.failure(WHAT, &run)) }
}

fn undefined_symbols(messages: &str) -> BTreeSet<String> {
    let marks = ["undefined reference to `", "undefined symbol: "];
    let rests = marks.into_iter().flat_map(|mark| messages.split(mark).skip(1));
    rests.map(|rest| rest.chars().take_while(|&c| c.is_ascii_alphanumeric() || c == '_').collect()).collect()
}

impl<'a> Source<'a> {
    fn new(includes: &str, statements: &[&'a Statement]) -> Self {
        let mut source = Self::default();
        includes.lines().chain(include_str!("probes.h").lines()).for_each(|line| source.line(line));

        let (plain, with_macros): (Vec<_>, Vec<_>) =
            statements.iter().partition(|s| matches!(s.macros, Macros::Not(_)));
        with_macros.chunks(BATCH_SIZE).for_each(|batch| source.batch(batch));
        let hidden = plain.iter().flat_map(|statement| match &statement.macros {
            Macros::Not(names) => &names[..],
            _ => &[],
        });
        for name in hidden.filter(|name| *name != "defined" && !name.contains(')')).collect::<BTreeSet<_>>() {
            source.line(&format!("#undef {name}"));
        }
        plain.chunks(BATCH_SIZE).for_each(|batch| source.batch(batch));

        let batches: String = (0..source.batches).map(|batch| format!("fb__batch{batch}, ")).collect();
        source.line(&format!("void (*const fb__batches[])(int) = {{ {batches}0 }};"));
        source
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
        self.line_count += 1;
    }

    fn batch(&mut self, statements: &[&'a Statement]) {
        self.line(&format!("static void fb__batch{}(int fb__case) {{ switch (fb__case) {{", self.batches));
        for (case, &statement) in statements.iter().enumerate() {
            if let Macros::Needs(name) = &statement.macros {
                self.line(&format!("#ifdef {name}"));
            }
            self.line(&format!("case {case}: {} return;", statement.code));
            self.statements.insert(self.line_count, statement);
            self.places.insert(statement.clone(), (self.batches, case));
            if let Macros::Needs(_) = statement.macros {
                self.line("#endif");
            }
        }
        self.line("} fb__unknown(); }");
        self.batches += 1;
    }

    fn statements_named_in(&self, messages: &str) -> HashSet<&'a Statement> {
        let lines = messages.lines().filter_map(|message| message.strip_prefix("<stdin>:")?.split(':').next());
        lines.filter_map(|line| self.statements.get(&line.parse().ok()?).copied()).collect()
    }
}
