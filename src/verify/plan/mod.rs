//! Decides what to check: every word of the bindings that C can judge.

mod accessors;
mod effects;
mod routines;

use forthbind_importer::model::{Constant, Field, ItemId, ItemKind, Module, Name, Record, Type, Value, Variable};
use forthbind_templates::{Dialect, Outcome};

pub use self::accessors::MARGIN;
use self::accessors::Scalar;
use self::routines::Routines;
use crate::Bindings;
use crate::verify::check::{Cell, Check, Kind, Macros, State, Statement, float_bits, give};

/// Room for a string that is longer in the bindings, or for the compiler, than it was for clang.
const STRING_SLACK: usize = 64;

/// glibc links these into each program, and the bundled Forth makes up for that.
const SUPPLIED_BY_THE_VM: [&str; 3] = ["atexit", "at_quick_exit", "pthread_atfork"];

pub struct Plan<'a> {
    pub module: &'a Module,
    dialect: Dialect,
    pub checks: Vec<Check>,
    /// The symbols that the words need from the libraries.
    pub symbols: Vec<&'a str>,
    /// How many macros and inline functions cannot be tried, as they call into a library or need the shim.
    pub impure_routines: usize,
}

impl<'a> Plan<'a> {
    pub fn new(bindings: &'a Bindings, dialect: Dialect) -> Self {
        let Bindings { module, rendered, .. } = bindings;
        let mut plan = Self { module, dialect, checks: Vec::new(), symbols: Vec::new(), impure_routines: 0 };
        let mut routines = Routines::new(module);
        for (index, &outcome) in rendered.outcomes.iter().enumerate() {
            if outcome != Outcome::Skipped {
                plan.item(ItemId(index), &mut routines);
            }
        }
        plan.symbols.retain(|symbol| plan.dialect != Dialect::Forth || !SUPPLIED_BY_THE_VM.contains(symbol));
        plan.symbols.sort_unstable();
        plan.symbols.dedup();
        plan
    }

    fn item(&mut self, id: ItemId, routines: &mut Routines) {
        let item = self.module.item(id);
        let name = &item.name;
        match &item.kind {
            ItemKind::Constant(constant) => self.constant(name, constant),
            ItemKind::Enum(enumeration) => {
                for member in &enumeration.members {
                    let c = Statement { code: give(&Type::CELL, &member.name.c), macros: Macros::All };
                    self.add(&member.name, |stem| number(Kind::Enumerator, stem.into(), &c, member.value as i64));
                }
            }
            ItemKind::Typedef { ty, order } => {
                let macros = Macros::Not(vec![name.c.clone()]);
                let size = Statement { code: format!("fb__give(sizeof({}));", name.c), macros: macros.clone() };
                let bytes = self.module.size_of(ty) as i64;
                self.add(name, |stem| number(Kind::Size, format!("/{stem}"), &size, bytes));
                self.accessors(name, &Scalar::whole(&name.c, ty, *order, macros));
            }
            ItemKind::Record(record) => self.record(self.module.record(*record)),
            ItemKind::Variable(variable) if self.module.target.is_host => self.variable(name, variable),
            ItemKind::Function(function) if self.module.target.is_host => self.symbols.push(&function.symbol),
            ItemKind::Routine(routine) => match routines.check(id, routine) {
                Some(check) => self.add(name, |stem| check.for_word(stem, "")),
                None => self.impure_routines += 1,
            },
            ItemKind::Variable(_) | ItemKind::Function(_) | ItemKind::FunctionType(_) => {}
        }
    }

    /// Adds a check for each of the stems that a name has.
    pub fn add(&mut self, name: &Name, check: impl Fn(&str) -> Check) {
        self.checks.extend(self.dialect.stems(name).map(check));
    }

    fn constant(&mut self, name: &Name, constant: &Constant) {
        let statement = |code| Statement { code, macros: Macros::All };
        let mut check = Check::new(Kind::Constant, String::new(), statement(give(&constant.ty, &name.c)));
        check.forth = "{}".into();
        check.macro_name = Some(name.c.clone());
        check.clang = Some(match (&constant.value, &constant.ty) {
            (Value::Int(value, _), Type::Int { size: 16, .. }) => {
                let halves = [*value as i64, (value >> 64) as i64];
                State { cells: halves.map(Cell::Number).into(), ..State::default() }
            }
            (Value::Int(value, _), _) => State::number(*value as i64),
            (Value::Float(value), _) => State { floats: vec![float_bits(*value)], ..State::default() },
            (Value::String(bytes), _) => {
                let mut memory = vec![0; bytes.len() + STRING_SLACK];
                // A string with no zero byte inside needs no length, and so a shorter one is not read past its end.
                let known = if bytes.contains(&0) { bytes.len() } else { 0 };
                // A static table or struct has no zero byte after it, so C gives a copy that has.
                let copy = format!("char fb__t[sizeof {0} + 1] = {{0}}; fb__copy(fb__t, &{0}, sizeof {0});", name.c);
                check.c = statement(if constant.ty.is_scalar() {
                    format!("fb__give_text({}, {known});", name.c)
                } else {
                    format!("{{ {copy} fb__give_text(fb__t, {known}); }}")
                });
                check.forth = format!("{{}} {known} verify:text");
                check.inputs = vec![State { memory: memory.clone(), ..State::default() }];
                check.is_text = true;
                memory[..bytes.len()].copy_from_slice(bytes);
                State { memory, ..State::default() }
            }
        });
        self.add(name, |stem| check.for_word(stem, ""));
    }

    fn record(&mut self, record: &Record) {
        let c_type = &record.c_type;
        let type_name = c_type.rsplit(' ').next().unwrap_or_default().to_owned();
        let of_type = |operator| Statement {
            code: format!("fb__give({operator}({c_type}));"),
            macros: Macros::Not(vec![type_name.clone()]),
        };
        for name in &record.names {
            self.add(name, |stem| number(Kind::Size, format!("/{stem}"), &of_type("sizeof"), record.size as i64));
            let alignment = of_type("_Alignof");
            self.add(name, |stem| number(Kind::Alignment, format!("/{stem}-align"), &alignment, record.align as i64));
            for field in &record.fields {
                self.field(&name.member(&field.path, field.clashes), c_type, &type_name, field);
            }
        }
    }

    fn field(&mut self, name: &Name, c_type: &str, type_name: &str, field: &Field) {
        let path = &field.c_path;
        let is_macro = field.is_alias && !path.contains('.');
        let members = path
            .split('.')
            .map(|member| member.trim_end_matches("[0]"))
            .chain([type_name])
            .map(str::to_owned)
            .collect();
        let macros = if is_macro { Macros::All } else { Macros::Not(members) };
        if field.bits.is_none() {
            let c =
                Statement { code: format!("fb__give(__builtin_offsetof({c_type}, {path}));"), macros: macros.clone() };
            let offset = |stem: &str| number(Kind::Offset, stem.into(), &c, field.offset as i64);
            self.add(name, |stem| Check { forth: format!("0 {stem}"), ..offset(stem) });
        }
        self.accessors(name, &Scalar::field(c_type, field, macros));
    }

    fn variable(&mut self, name: &Name, variable: &'a Variable) {
        self.symbols.push(&variable.symbol);
        self.variable_accessors(name, variable);
    }
}

/// A word that gives a number that clang knows.
fn number(kind: Kind, word: String, c: &Statement, clang: i64) -> Check {
    Check { clang: Some(State::number(clang)), ..Check::new(kind, word, c.clone()) }
}
