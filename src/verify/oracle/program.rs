//! Builds the C program that answers for the compiler. No library of the user's is linked.
//!
//! ```text
//! headers + statements ──► code.o, declarations.o ─┬─► libprobes.so ─┬─► the program; a Forth preloads both
//!                                         stubs.S ─┘                 │
//! driver.c, log.c, loader.c ─────────────────────────► libverify.so ─┘
//! ```
//!
//! The two are apart because `printf` is a stand-in in the first, and the C library's in the second. Without
//! stand-ins, as for another machine, the program is the two objects and `driver.c`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::ScopedJoinHandle;

use forthbind_importer::model::{ItemKind, Module};
use object::{Object, ObjectSymbol};

use super::source::Source;
use super::toolchain::Toolchain;
use crate::Error;
use crate::verify::check::{Statement, Unit};
use crate::verify::plan::Plan;
use crate::verify::stand_ins::{self, StandIns};

/// The libraries that a Forth must preload, in order.
pub const LIBRARIES: [&str; 2] = ["libverify.so", "libprobes.so"];

/// Each round leaves out the statements that the last one refused. One error can hide another, but not for long.
const MAX_ROUNDS: usize = 12;

/// What C leaves undefined traps, so that such a sample is dropped, not compared.
const TRAPS: [&str; 3] = [
    "-fsanitize=shift-exponent,integer-divide-by-zero,signed-integer-overflow,float-cast-overflow",
    "-fsanitize=bool,builtin,bounds,pointer-overflow,unreachable",
    "-fsanitize-undefined-trap-on-error",
];

/// What a header defines is in both units.
const FIRST_DEFINITION_WINS: &str = "-Wl,--allow-multiple-definition";

/// Each call in the source is to be made as it stands, and a variable's stand-in is no thread's own.
const FOR_STAND_INS: [&str; 7] =
    ["-fPIC", "-fno-builtin", "-fno-stack-protector", "-fno-lto", "-D__thread=", "-D_Thread_local=", "-Dthread_local="];

const DRIVER: (&str, &str) = ("driver.c", include_str!("driver.c"));
const WHAT: &str = "the program that checks the bindings";

/// A built program.
pub struct Program<'a> {
    pub path: PathBuf,
    /// The number of each action and each fact that the compiler took.
    pub numbers: HashMap<&'a Statement, usize>,
}

struct Workplace<'a> {
    module: &'a Module,
    tools: &'a Toolchain,
    folder: &'a Path,
}

impl<'a> Program<'a> {
    /// Builds it in `folder`, without the statements about what the compiler does not see in the headers.
    pub fn build(plan: &'a Plan, tools: &Toolchain, folder: &Path) -> Result<Self, Error> {
        let mut seen = HashSet::new();
        let (code, declarations): (Vec<_>, Vec<_>) =
            plan.statements().filter(|statement| seen.insert(*statement)).partition(|it| it.unit == Unit::Code);
        let (work, path) = (Workplace { module: plan.module, tools, folder }, folder.join("probes"));
        let windows = plan.checks.iter().flat_map(|check| check.inputs.iter()).map(|input| input.memory.len());
        let assembly = plan.stand_ins.as_ref().map(|it| it.assembly(windows.max().unwrap_or_default()));
        let flags: &[_] = if assembly.is_some() { &FOR_STAND_INS } else { &[] };
        let (of_code, of_declarations) = std::thread::scope(|scope| {
            let of_code = scope.spawn(|| work.compile(Unit::Code, code, &[flags, &TRAPS].concat()));
            let support = scope.spawn(|| assembly.as_ref().map_or(Ok(()), |assembly| work.build_support(assembly)));
            let of_declarations = work.compile(Unit::Declarations, declarations, flags);
            (joined(of_code), of_declarations.and_then(|numbers| joined(support).map(|()| numbers)))
        });
        let mut numbers = of_declarations?;
        numbers.extend(of_code?);
        match &plan.stand_ins {
            Some(stand_ins) => work.link_with_stand_ins(stand_ins, &path)?,
            None => work.link_alone(&path)?,
        }
        Ok(Self { path, numbers })
    }
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn undefined_symbols(path: &Path) -> Result<Vec<String>, Box<dyn std::error::Error>> {
    let bytes = fs::read(path)?;
    let object = object::File::parse(&*bytes)?;
    let undefined = object.symbols().filter(ObjectSymbol::is_undefined);
    Ok(undefined.filter_map(|symbol| symbol.name().ok()).map(str::to_owned).collect())
}

impl Workplace<'_> {
    fn object(&self, unit: Unit) -> PathBuf {
        self.folder.join(if unit == Unit::Code { "code.o" } else { "declarations.o" })
    }

    fn objects(&self) -> [PathBuf; 2] {
        [Unit::Code, Unit::Declarations].map(|unit| self.object(unit))
    }

    fn compile<'s>(
        &self,
        unit: Unit,
        mut statements: Vec<&'s Statement>,
        flags: &[&str],
    ) -> Result<HashMap<&'s Statement, usize>, Error> {
        let (compiler, mut rounds) = (&self.tools.compiler, 0);
        loop {
            let source = Source::new(&self.module.compilation.includes, unit, &statements);
            let mut command = compiler.command_for(&self.module.compilation);
            command.args(["-c", "-pipe", "-ffp-contract=off", "-fno-delete-null-pointer-checks"]).args(flags);
            // gcc 12's vectoriser drops a conversion from `double` to `float` and back.
            command.arg("-fno-tree-vectorize");
            // Neither unwind tables nor the history of each token is needed, and both take long.
            command.arg("-fno-asynchronous-unwind-tables");
            command.arg(if self.tools.is_clang { "-ferror-limit=0" } else { "-ftrack-macro-expansion=0" });
            let run = compiler.run(command.arg("-o").arg(self.object(unit)), &source.text)?;
            if run.status.success() {
                return Ok(source.numbers);
            }
            let refused = source.statements_named_in(&String::from_utf8_lossy(&run.stderr));
            rounds += 1;
            if refused.is_empty() || rounds == MAX_ROUNDS {
                return Err(compiler.failure(WHAT, &run));
            }
            statements.retain(|statement| !refused.contains(statement));
        }
    }

    /// A symbol that the headers' code still needs is left at address 0, where it traps.
    fn link_alone(&self, program: &Path) -> Result<(), Error> {
        let is_machine_option = |argument: &&String| matches!(argument.as_str(), "-m32" | "-mx32" | "-m31");
        let mut command = self.command();
        command.args(self.module.compilation.args.iter().filter(is_machine_option)).arg(self.write(DRIVER)?);
        command.arg(FIRST_DEFINITION_WINS).args(self.objects()).arg("-o").arg(program);
        self.run(command.args(["-static", "-Wl,--unresolved-symbols=ignore-all", "-lm"]))
    }

    /// Builds what does not depend on the headers: `libverify.so` and `stubs.o`.
    fn build_support(&self, assembly: &str) -> Result<(), Error> {
        let mut command = self.command();
        for source in stand_ins::SOURCES.into_iter().chain([DRIVER]) {
            let path = self.write(source)?;
            command.args(source.0.ends_with(".c").then_some(path));
        }
        command.args(stand_ins::definitions()).args(["-shared", "-fPIC", "-ldl", "-lm", "-lrt", "-o"]);
        self.run(command.arg(self.folder.join(LIBRARIES[0])))?;
        let stubs = self.write(("stubs.S", assembly))?;
        self.run(self.command().arg("-c").arg(stubs).arg("-o").arg(self.folder.join("stubs.o")))
    }

    fn link_with_stand_ins(&self, stand_ins: &StandIns, program: &Path) -> Result<(), Error> {
        let [support, probes] = LIBRARIES.map(|name| self.folder.join(name));
        let exports = self.write(("exports", "{ global: fb__*; local: *; };"))?;
        let strangers = self.write(("strangers.c", &self.strangers(stand_ins)?))?;
        let link = |linker: &[&str]| {
            let mut command = self.command();
            command.args(linker).args(["-shared", "-fPIC", "-nostdlib", "-Wl,--no-as-needed", "-o"]).arg(&probes);
            // A stand-in wins over the header's own definition, and the compiler's helper over a stranger.
            command.arg(FIRST_DEFINITION_WINS).arg(self.folder.join("stubs.o")).args(self.objects());
            command.arg("-lgcc").arg(&strangers).arg(&support);
            command.args(["-Xlinker", "--version-script", "-Xlinker"]).arg(&exports);
            self.run(command.args(stand_ins::placement()))
        };
        // Not every linker can place a library's sections.
        link(&[]).or_else(|error| link(&["-fuse-ld=bfd"]).map_err(|_| error))?;
        self.run(self.command().arg("-Wl,--no-as-needed").arg(support).arg(probes).args(["-lm", "-o"]).arg(program))
    }

    /// C that defines each symbol that the headers' code needs and the bindings lack, so that none is a real one.
    fn strangers(&self, stand_ins: &StandIns) -> Result<String, Error> {
        let mut needed = BTreeSet::new();
        for object in self.objects() {
            needed.extend(undefined_symbols(&object).map_err(|cause| {
                Error::Compiler(format!("cannot read the object that `{}` wrote: {cause}", self.tools.compiler.name()))
            })?);
        }
        let is_supplied =
            |name: &str| name.starts_with("fb__") || name == "_GLOBAL_OFFSET_TABLE_" || stand_ins.has(name);
        let routines = self.module.items.iter().filter(|item| matches!(item.kind, ItemKind::Routine(_)));
        let routines: HashSet<_> = routines.map(|item| item.name.c.as_str()).collect();
        let define = |(index, name): (usize, &str)| {
            // The compiler emits no `extern inline` function, so a sample that reaches one proves nothing.
            let body =
                if routines.contains(name) { "__builtin_trap()".into() } else { format!("fb__stranger(\"{name}\")") };
            format!(
                "__attribute__((weak)) void s{index}(void) __asm__(\"{name}\");\nvoid s{index}(void) {{ {body}; }}\n"
            )
        };
        let strangers = needed.iter().map(String::as_str).filter(|name| !name.is_empty() && !is_supplied(name));
        Ok(std::iter::once("void fb__stranger(const char *);\n".to_owned())
            .chain(strangers.enumerate().map(define))
            .collect())
    }

    /// A command for this program's own C.
    fn command(&self) -> Command {
        let mut command = self.tools.compiler.command();
        command.args(["-w", "-std=gnu11"]);
        command
    }

    fn run(&self, command: &mut Command) -> Result<(), Error> {
        let run = self.tools.compiler.run(command, "")?;
        if run.status.success() { Ok(()) } else { Err(self.tools.compiler.failure(WHAT, &run)) }
    }

    fn write(&self, (name, text): (&str, &str)) -> Result<PathBuf, Error> {
        let path = self.folder.join(name);
        fs::write(&path, text).map_err(|cause| Error::Write { path: path.clone(), cause }).map(|()| path)
    }
}
