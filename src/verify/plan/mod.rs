//! Decides what to check: every word of the bindings that C can judge.

mod accessors;
mod callbacks;
mod calls;
mod data;
mod effects;
mod requested;
mod routines;
mod samples;
mod values;

use std::collections::{HashMap, HashSet};

use forthbind_importer::model::{
    Constant, DeclarationKind, Field, FunctionType, Item, ItemId, ItemKind, Module, Name, Record, Type, Value, Variable,
};
use forthbind_templates::tree::{Definition, Program};
use forthbind_templates::{Dialect, Outcome, Rendered};

pub use self::accessors::MARGIN;
use self::accessors::Scalar;
use self::samples::Samples;
use self::values::give;
use super::check::{Check, Kind, Macros, Shows, Statement};
use super::stand_ins::{Prototype, StandIns};
use super::trial::{self, Cell, Input, Stacks, float_bits};
use crate::Bindings;

/// Room for a string that is longer in the bindings, or for the compiler, than it was for clang.
const STRING_SLACK: usize = 64;

/// What goes before and after a stem to name one of its words.
type Affixes<'a> = (&'a str, &'a str);
const BARE: Affixes = ("", "");

pub struct Plan<'a> {
    pub module: &'a Module,
    rendered: &'a Rendered,
    program: &'a Program,
    pub dialect: Dialect,
    pub checks: Vec<Check>,
    /// C that the checks need, besides their own statements.
    pub definitions: Vec<Statement>,
    /// None if the words cannot call C, or could not be kept from the real libraries.
    pub stand_ins: Option<StandIns<'a>>,
    /// The symbols that the words need from the libraries.
    pub symbols: Vec<&'a str>,
    /// The words for which there is no check.
    pub unchecked: Vec<String>,
    /// The words that are in neither list yet.
    unplanned: HashMap<&'a str, &'a Definition>,
    /// The macros that have no word. A function of the same name keeps its own, though C cannot name it.
    skipped_macros: HashSet<&'a str>,
    samples: Samples,
    /// The checks of each signature so far, which its words share.
    calls: HashMap<(Prototype, Vec<Type>), Option<Check>>,
    callbacks: HashMap<Prototype, Check>,
}

impl<'a> Plan<'a> {
    pub fn new(bindings: &'a Bindings, dialect: Dialect, may_call: bool) -> Self {
        let Bindings { module, rendered, .. } = bindings;
        let has_stand_ins = may_call && module.target.is_host;
        let skipped_macros = module.skipped.iter().filter(|skipped| skipped.kind == DeclarationKind::Macro);
        let mut plan = Self {
            module,
            rendered,
            program: bindings.program(),
            dialect,
            checks: Vec::new(),
            definitions: Vec::new(),
            stand_ins: has_stand_ins.then(|| StandIns::new(module)),
            symbols: Vec::new(),
            unchecked: Vec::new(),
            unplanned: bindings.program().words(),
            skipped_macros: skipped_macros.map(|skipped| skipped.name.as_str()).collect(),
            samples: Samples::new(has_stand_ins),
            calls: HashMap::new(),
            callbacks: HashMap::new(),
        };
        for (index, &outcome) in rendered.outcomes.iter().enumerate() {
            if outcome != Outcome::Skipped {
                plan.item(ItemId(index));
            }
        }
        plan.remaining_words();
        plan.words_made_on_the_spot();
        plan.symbols.retain(|symbol| !dialect.abilities().supplied_symbols.contains(symbol));
        plan.symbols.retain(|symbol| !module.linkage.archived.contains(*symbol));
        plan.symbols.sort_unstable();
        plan.symbols.dedup();
        plan
    }

    /// All the C that must be compiled with the headers.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        let of_checks = self.checks.iter().flat_map(|check| check.premises.iter().map(|it| &it.fact).chain([&check.c]));
        self.definitions.iter().chain(self.stand_ins.iter().flat_map(StandIns::statements)).chain(of_checks)
    }

    fn item(&mut self, id: ItemId) {
        let item = self.module.item(id);
        let (name, is_host) = (&item.name, self.module.target.is_host);
        match &item.kind {
            ItemKind::Constant(constant) => self.constant(item, constant),
            ItemKind::Data(data) => self.data(item, data),
            ItemKind::Enum(enumeration) => {
                for member in &enumeration.members {
                    let c = Statement::fact(member.name.c.clone(), Macros::All);
                    self.add(&member.name, BARE, number(Kind::Enumerator, "{}", c, member.value as i64));
                }
            }
            ItemKind::Typedef { ty, order } => {
                let macros = Macros::Not(vec![name.c.clone()]);
                let size = Statement::fact(format!("sizeof({})", name.c), macros.clone());
                self.add(name, ("/", ""), number(Kind::Size, "{}", size, self.module.size_of(ty) as i64));
                self.accessors(name, &Scalar::whole(&name.c, ty, *order, macros));
            }
            ItemKind::Record(record) => self.record(self.module.record(*record)),
            ItemKind::Variable(variable) if is_host => self.variable(name, variable),
            ItemKind::Function(function) if is_host => {
                self.symbols.push(&function.symbol);
                let check = self.function(item, function, &[]);
                self.add(name, BARE, check);
            }
            ItemKind::FunctionType(function_type) if is_host => self.function_type(name, function_type),
            ItemKind::Routine(routine) => {
                let is_translated = self.rendered.outcomes[id.0] == Outcome::Written;
                let check = is_translated.then(|| self.routine(id, routine, &[])).flatten();
                self.add(name, BARE, check);
            }
            // Their words only throw.
            ItemKind::Variable(_) | ItemKind::Function(_) | ItemKind::FunctionType(_) => {}
        }
    }

    /// Adds a check for each of the stems that a name has. In its Forth, `{}` is the word and `{stem}` the stem.
    fn add(&mut self, name: &Name, (before, after): Affixes, check: Option<Check>) {
        for stem in self.dialect.stems(name) {
            let word = format!("{before}{stem}{after}");
            // The dialect may have had to skip it, or it may have been cut as unused.
            if self.unplanned.remove(word.as_str()).is_some() {
                self.add_word(word, stem, check.as_ref());
            }
        }
    }

    fn add_word(&mut self, word: String, stem: &str, check: Option<&Check>) {
        let Some(check) = check else { return self.unchecked.push(word) };
        let forth = check.forth.replace("{}", &word).replace("{stem}", stem);
        self.checks.push(Check { word, forth, ..check.clone() });
    }

    fn constant(&mut self, item: &Item, constant: &Constant) {
        let (name, statement) = (&item.name, |code| Statement::action(code, macros_of(item)).on_code());
        let mut check = Check::new(Kind::Constant, "{}", statement(give(&constant.ty, &name.c)));
        check.macro_name = Some(name.c.clone());
        let of_stacks = trial::Outcome::of_stacks;
        check.clang = Some(match (&constant.value, &constant.ty) {
            (Value::Int(value, _), Type::Int { size: 16, .. }) => {
                let halves = [*value as i64, (value >> 64) as i64];
                of_stacks(Stacks { cells: halves.map(Cell::Number).into(), ..Stacks::default() })
            }
            (Value::Int(value, _), _) => of_stacks(Stacks::number(*value as i64)),
            (Value::Float(value), _) => of_stacks(Stacks { floats: vec![float_bits(*value)], ..Stacks::default() }),
            (Value::String(bytes), _) => {
                let mut memory = vec![0; bytes.len() + STRING_SLACK];
                // A string with no zero byte inside needs no length, and so a shorter one is not read past its end.
                let known = if bytes.contains(&0) { bytes.len() } else { 0 };
                check.c = statement(format!("fb__give_text({}, {known});", name.c));
                check.forth = format!("{{}} {known} verify:text");
                check.inputs = [Input { memory: memory[..].into(), ..Input::default() }].into();
                check.shows = Shows::Text;
                memory[..bytes.len()].copy_from_slice(bytes);
                trial::Outcome { memory: memory.into(), ..trial::Outcome::default() }
            }
        });
        self.add(name, BARE, Some(check));
    }

    fn record(&mut self, record: &Record) {
        let c_type = &record.c_type;
        let type_name = c_type.rsplit(' ').next().unwrap_or_default().to_owned();
        let of_type = |operator| Statement::fact(format!("{operator}({c_type})"), Macros::Not(vec![type_name.clone()]));
        for name in &record.names {
            self.add(name, ("/", ""), number(Kind::Size, "{}", of_type("sizeof"), record.size as i64));
            self.add(name, ("/", "-align"), number(Kind::Alignment, "{}", of_type("_Alignof"), record.align as i64));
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
            let offset = Statement::fact(format!("__builtin_offsetof({c_type}, {path})"), macros.clone());
            self.add(name, BARE, number(Kind::Offset, "0 {}", offset, field.offset as i64));
        }
        self.accessors(name, &Scalar::field(c_type, field, macros));
    }

    fn variable(&mut self, name: &Name, variable: &'a Variable) {
        self.symbols.push(&variable.symbol);
        let Some(stand_ins) = &mut self.stand_ins else { return self.add(name, BARE, None) };
        let address = stand_ins.variable(variable).address;
        let c = Statement::fact(format!("&{}", name.c), Macros::All);
        self.add(name, BARE, number(Kind::Address, "{}", c, address as i64));
        self.variable_accessors(name, variable, address);
    }

    fn function_type(&mut self, name: &Name, FunctionType { signature, maker, caller }: &FunctionType) {
        if *maker {
            let check = self.callback_maker(signature);
            self.add(name, (">", ""), check);
        }
        if *caller {
            let check = self.pointer_call(signature);
            self.add(name, ("", "()"), check);
        }
    }
}

/// What C needs of the macros to do as the item's word does.
fn macros_of(item: &Item) -> Macros {
    match &item.usage {
        Some(usage) if usage.site.is_some() || matches!(item.kind, ItemKind::Routine(_)) => {
            Macros::Needs { name: usage.macro_name.clone(), preamble: usage.preamble() }
        }
        _ => Macros::All,
    }
}

/// The check of a word that gives a number that clang knows.
fn number(kind: Kind, forth: &str, c: Statement, clang: i64) -> Option<Check> {
    Some(Check { clang: Some(trial::Outcome::of_stacks(Stacks::number(clang))), ..Check::new(kind, forth, c) })
}
