//! A routine's parameters and variables, in each host's notation.
//!
//! A local's name ends in `'`, which no C name has. VFX gets only what Forth 2012 promises: it keeps a float as its
//! bits in a cell. Outside the bundled Forth, a buffer comes from the heap.

use std::collections::HashMap;
use std::ops::Range;

use forthbind_importer::model::{Body, LocalId, Signature, Type};

use crate::Dialect;
use crate::code::Code;
use crate::shape::type_of_letter;
use crate::text::plain_name;
use crate::vfx::MOST_LOCALS;
use crate::writer::Refusal;

/// How many locals gforth 0.7 is sure to have room for.
const FEW_LOCALS: usize = 8;
/// The same after `[many-locals]`.
const MANY_LOCALS: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Cell,
    Float,
    Buffer(u64),
}

/// One Forth local. A C variable takes one or two.
struct Slot {
    name: String,
    kind: Kind,
    is_param: bool,
    uses: usize,
}

pub struct Locals {
    dialect: Dialect,
    longest_name: usize,
    slots: Vec<Slot>,
    /// The slots of each C variable, then of each that is added here.
    variables: Vec<Range<usize>>,
    /// The arguments of a variadic instance past the fixed ones.
    extras: Vec<LocalId>,
    result_buffer: Option<LocalId>,
}

impl Locals {
    pub fn new(dialect: Dialect, signature: &Signature, body: &Body, extra: &str) -> Self {
        // A declaration cannot be folded, and VFX's lines are short.
        let count = body.locals.len() + extra.len() + 1;
        let longest_name = if dialect == Dialect::Vfx { (100 / count).saturating_sub(5).clamp(1, 24) } else { 24 };
        let mut locals = Self {
            dialect,
            longest_name,
            slots: Vec::new(),
            variables: Vec::new(),
            extras: Vec::new(),
            result_buffer: None,
        };
        for (index, local) in body.locals.iter().enumerate() {
            locals.add(&local.name, &local.ty, local.buffer, index < signature.params.len());
        }
        locals.extras = extra.chars().map(|letter| locals.add("arg", &type_of_letter(letter), None, true)).collect();
        if matches!(signature.result, Type::Record(_)) {
            locals.result_buffer = Some(locals.add("buf", &Type::Pointer, None, true));
        }
        locals
    }

    fn add(&mut self, name: &str, ty: &Type, buffer: Option<u64>, is_param: bool) -> LocalId {
        let (kind, parts): (_, &[&str]) = match (buffer, ty) {
            (Some(size), _) => (Kind::Buffer(size.max(1)), &[""]),
            (_, Type::Float(_)) => (Kind::Float, &[""]),
            (_, Type::Complex(_)) => (Kind::Float, &["-re", "-im"]),
            (_, Type::Int { size: 16, .. }) => (Kind::Cell, &["-lo", "-hi"]),
            _ => (Kind::Cell, &[""]),
        };
        let start = self.slots.len();
        for part in parts {
            let mut name = self.unused_name(name, part);
            if buffer.is_some() && self.dialect == Dialect::Forth {
                name.push('[');
            }
            self.slots.push(Slot { name, kind, is_param, uses: 0 });
        }
        self.variables.push(start..self.slots.len());
        LocalId(self.variables.len() - 1)
    }

    fn unused_name(&self, name: &str, part: &str) -> String {
        let mut stem = plain_name(name).trim_matches('_').to_owned();
        stem.truncate(self.longest_name);
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert(0, 'x');
        }
        let is_taken =
            |name: &str| self.slots.iter().any(|slot| slot.name.trim_end_matches('[').eq_ignore_ascii_case(name));
        let name = format!("{stem}{part}'");
        if is_taken(&name) { format!("{stem}{part}-{}'", self.slots.len()) } else { name }
    }

    pub fn add_cell(&mut self, name: &str) -> LocalId {
        self.add(name, &Type::CELL, None, false)
    }

    pub fn is_param(&self, id: LocalId) -> bool {
        self.slots[self.variables[id.0].start].is_param
    }

    fn load_phrase(&self, slot: &Slot) -> String {
        let is_bits = slot.kind == Kind::Float && self.dialect == Dialect::Vfx;
        format!("{}{}", slot.name, if is_bits { " BITS>F" } else { "" })
    }

    /// Pushes a variable's value, or a buffer's address.
    pub fn load(&mut self, id: LocalId, code: &mut Code) {
        for index in self.variables[id.0].clone() {
            self.slots[index].uses += 1;
            code.phrase(self.load_phrase(&self.slots[index]));
        }
    }

    pub fn store(&mut self, id: LocalId, code: &mut Code) {
        for slot in self.slots[self.variables[id.0].clone()].iter_mut().rev() {
            slot.uses += 1;
            let is_bits = slot.kind == Kind::Float && self.dialect == Dialect::Vfx;
            code.phrase(format!("{}TO {}", if is_bits { "F>BITS " } else { "" }, slot.name));
        }
    }

    pub fn load_extras(&mut self, code: &mut Code) {
        self.extras.clone().into_iter().for_each(|id| self.load(id, code));
    }

    pub fn load_result_buffer(&mut self, code: &mut Code) {
        self.result_buffer.into_iter().for_each(|id| self.load(id, code));
    }

    fn heap_buffers(&self) -> impl Iterator<Item = (&str, u64)> {
        self.slots.iter().filter_map(|slot| match slot.kind {
            Kind::Buffer(size) if self.dialect != Dialect::Forth => Some((slot.name.as_str(), size)),
            _ => None,
        })
    }

    pub fn free_buffers(&self, code: &mut Code) {
        for (name, _) in self.heap_buffers() {
            code.end_statement();
            code.phrase(format!("{name} FREE THROW"));
        }
    }

    /// Puts the declarations before `body`.
    pub fn declare(mut self, mut body: Code) -> Result<Code, Refusal> {
        self.leave_on_stack(&mut body);
        self.slots.retain(|slot| slot.is_param || slot.uses > 0 || matches!(slot.kind, Kind::Buffer(_)));
        if self.dialect == Dialect::Vfx && self.slots.len() > MOST_LOCALS {
            self.share_slots(&mut body);
        }
        let mut code = match self.dialect {
            _ if self.slots.is_empty() => return Ok(body),
            Dialect::Forth => self.declare_for_forth(),
            Dialect::Gforth if self.slots.len() > MANY_LOCALS => {
                return Err(format!("gforth needs --shim for more than {MANY_LOCALS} locals"));
            }
            Dialect::Gforth => self.declare_for_gforth(),
            Dialect::Vfx => self.declare_for_vfx()?,
        };
        for (name, size) in self.heap_buffers() {
            code.end_statement();
            code.phrase(format!("{size} ALLOCATE THROW TO {name}"));
        }
        code.end_statement();
        code.append(body);
        Ok(code)
    }

    /// Parameters that the code starts by pushing in order, and never needs again, may stay where the caller put them.
    fn leave_on_stack(&mut self, body: &mut Code) {
        let params = || self.slots.iter().filter(|slot| slot.is_param);
        let pushes: Vec<String> = params().map(|slot| self.load_phrase(slot)).collect();
        if params().all(|slot| slot.uses == 1) && body.strip_prefix(&pushes) {
            self.slots.retain(|slot| !slot.is_param);
        }
    }

    /// Gives a variable the slot of one that is mentioned no more. The code has no loops, so that one is dead.
    fn share_slots(&mut self, body: &mut Code) {
        let mut mentions: HashMap<String, Vec<usize>> = HashMap::new();
        for (at, phrase) in body.phrases().enumerate().filter(|(_, phrase)| !phrase.contains('"')) {
            phrase.split(' ').for_each(|word| mentions.entry(word.to_owned()).or_default().push(at));
        }
        let mentions_of = |slot: &Slot| mentions.get(&slot.name).map_or(&[][..], Vec::as_slice);
        let can_move = |slot: &Slot| !slot.is_param && !matches!(slot.kind, Kind::Buffer(_));
        let (mut movable, fixed): (Vec<_>, Vec<_>) = std::mem::take(&mut self.slots).into_iter().partition(can_move);
        let mut last_mentions: Vec<_> = fixed.iter().map(|slot| mentions_of(slot).last()).collect();
        let mut phrases: Vec<_> = body.phrases_mut().collect();
        self.slots = fixed;
        movable.sort_by_key(|slot| mentions_of(slot).first());
        for slot in movable {
            let own = mentions_of(&slot);
            let Some(dead) = last_mentions.iter().position(|&last| last < own.first()) else {
                last_mentions.push(own.last());
                self.slots.push(slot);
                continue;
            };
            last_mentions[dead] = own.last();
            let rename = |word: &str| if word == slot.name { self.slots[dead].name.clone() } else { word.to_owned() };
            own.iter().for_each(|&at| *phrases[at] = phrases[at].split(' ').map(rename).collect::<Vec<_>>().join(" "));
        }
    }

    /// The declaration of each parameter, or of each other local.
    fn declarations(&self, params: bool) -> Vec<String> {
        let declare = |slot: &Slot| match (slot.kind, self.dialect) {
            (Kind::Float, Dialect::Forth | Dialect::Gforth) => format!("F: {}", slot.name),
            (Kind::Buffer(size), Dialect::Forth) => format!("{} {size} ]", slot.name),
            _ => slot.name.clone(),
        };
        self.slots.iter().filter(|slot| slot.is_param == params).map(declare).collect()
    }

    fn declare_for_forth(&self) -> Code {
        let mut code = Code::default();
        code.phrase(standard_declaration(&self.declarations(true), &self.declarations(false)));
        code
    }

    fn declare_for_gforth(&self) -> Code {
        let mut code = Code::from_words(if self.slots.len() > FEW_LOCALS { "[many-locals]" } else { "" });
        for slot in self.slots.iter().filter(|slot| !slot.is_param) {
            code.words(if slot.kind == Kind::Float { "0e" } else { "0" });
        }
        code.phrase(format!("{{ {} }}", [self.declarations(true), self.declarations(false)].concat().join(" ")));
        code
    }

    fn declare_for_vfx(&self) -> Result<Code, Refusal> {
        let params = |kind| self.slots.iter().filter(move |slot| slot.is_param && slot.kind == kind);
        let names: Vec<String> =
            params(Kind::Cell).chain(params(Kind::Float).rev()).map(|slot| slot.name.clone()).collect();
        if self.slots.len() > MOST_LOCALS {
            return Err(format!("VFX needs --shim for more than {MOST_LOCALS} locals"));
        }
        let mut code = Code::from_words(&"F>BITS ".repeat(params(Kind::Float).count()));
        code.phrase(standard_declaration(&names, &self.declarations(false)));
        Ok(code)
    }
}

fn standard_declaration(params: &[String], others: &[String]) -> String {
    let bar = (!others.is_empty()).then(|| "|".to_owned());
    format!("{{: {} :}}", [params, bar.as_slice(), others].concat().join(" "))
}
