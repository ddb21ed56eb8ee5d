//! The C compiler that judges, and how its programs are run.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::process::Command;

use forthbind_importer::model::{ByteOrder, Compilation, Module, Target};

use crate::Error;
use crate::compiler::Compiler;

/// Parts of the names of the macros by which a compiler tells who it is and what it can do, or when it ran.
const IDENTITY: [&str; 7] = ["__GNUC", "__clang", "__VERSION__", "__has_", "__DATE__", "__TIME", "__COUNTER__"];

const COMPILERS: [&str; 3] = ["clang", "gcc", "gnuc"];

/// For each family of machines: how its triples start, the macro that its compilers define, and qemu's name.
const MACHINES: [(&str, &str, &str); 12] = [
    ("x86_64", "__x86_64__", "x86_64"),
    ("i386", "__i386__", "i386"),
    ("i586", "__i386__", "i386"),
    ("i686", "__i386__", "i386"),
    ("aarch64", "__aarch64__", "aarch64"),
    ("arm", "__arm__", "arm"),
    ("s390x", "__s390x__", "s390x"),
    ("powerpc64le", "__powerpc64__", "ppc64le"),
    ("powerpc64", "__powerpc64__", "ppc64"),
    ("powerpc", "__powerpc__", "ppc"),
    ("riscv64", "__riscv", "riscv64"),
    ("mips", "__mips__", "mips"),
];

pub struct Toolchain {
    pub compiler: Compiler,
    pub is_clang: bool,
    /// The qemu-user program for a foreign target, if it is installed.
    emulator: Option<String>,
}

/// The macros that a compiler has defined at the end of some source.
pub struct Definitions(HashMap<String, String>);

impl Toolchain {
    /// `$CC`, else `cc`. It must compile for the module's target, or every difference would be a false one.
    pub fn new(module: &Module) -> Result<Self, Error> {
        let (compiler, target) = (Compiler::from_environment(&module.compilation)?, &module.target);
        let compiler = if target.is_host { compiler.with_system_headers(&module.compilation) } else { compiler };
        let defined = Definitions::after("", &compiler, &module.compilation)?;
        let machine = MACHINES.iter().find(|(start, ..)| target.triple.starts_with(start));
        if !defined.describe(target) || machine.is_some_and(|(_, name, _)| !defined.0.contains_key(*name)) {
            let (name, triple) = (compiler.name(), &target.triple);
            let example = triple.replace("-unknown-", "-").replace("-pc-", "-");
            let cure = format!("set CC to one that does, such as {example}-gcc");
            return Err(Error::Compiler(format!("`{name}` does not compile for {triple}; {cure}")));
        }
        let emulator =
            machine.map(|(.., qemu)| format!("qemu-{qemu}")).filter(|name| !target.is_host && is_installed(name));
        Ok(Self { compiler, is_clang: defined.0.contains_key("__clang__"), emulator })
    }

    /// The command that runs a program that the compiler built.
    pub fn command_to_run(&self, program: &Path) -> Command {
        let Some(emulator) = &self.emulator else { return Command::new(program) };
        let mut command = Command::new(emulator);
        command.arg(program);
        command
    }
}

fn is_installed(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(program).is_file())
}

impl Definitions {
    pub fn after(source: &str, compiler: &Compiler, compilation: &Compilation) -> Result<Self, Error> {
        let run = compiler.run(compiler.command_for(compilation).args(["-E", "-dM"]), source)?;
        if !run.status.success() {
            return Err(compiler.failure("a program with these options", &run));
        }
        let text = String::from_utf8_lossy(&run.stdout);
        let definitions = text.lines().filter_map(|line| line.strip_prefix("#define "));
        let split = definitions.map(|line| line.split_at(line.find([' ', '(']).unwrap_or(line.len())));
        Ok(Self(split.map(|(name, body)| (name.to_owned(), body.trim().to_owned())).collect()))
    }

    fn describe(&self, target: &Target) -> bool {
        let is = |name: &str, value: &str| self.0.get(name).is_none_or(|defined| defined == value);
        let order = if target.order == ByteOrder::Big { "__ORDER_BIG_ENDIAN__" } else { "__ORDER_LITTLE_ENDIAN__" };
        is("__BYTE_ORDER__", order)
            && is("__SIZEOF_POINTER__", &target.pointer_size.to_string())
            && target.triple.contains("windows") == self.0.contains_key("_WIN32")
    }

    /// Whether a macro is named after a compiler, or expands to a mention of one's version or features.
    pub fn describes_compiler(&self, name: &str) -> bool {
        let is_named_so = name.split('_').any(|part| COMPILERS.iter().any(|known| part.eq_ignore_ascii_case(known)));
        is_named_so || self.uses_identity(name)
    }

    fn uses_identity(&self, name: &str) -> bool {
        self.used_by(name).iter().any(|used| IDENTITY.iter().any(|start| used.starts_with(start)))
    }

    /// Whether a macro, or one that it uses, is defined otherwise in `other`, or may be in another release of it.
    pub fn disagree_on(&self, other: &Self, name: &str) -> bool {
        self.uses_identity(name) || self.used_by(name).iter().any(|&used| self.0.get(used) != other.0.get(used))
    }

    /// A name, and every name that its expansion holds on the way.
    fn used_by<'a>(&'a self, name: &'a str) -> HashSet<&'a str> {
        let (mut pending, mut seen) = (vec![name], HashSet::from([name]));
        while let Some(name) = pending.pop() {
            let body = self.0.get(name).map_or("", String::as_str);
            pending.extend(body.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| seen.insert(*name)));
        }
        seen
    }
}
