//! A routine's parameters and variables as Forth locals.
//!
//! A local's name ends in `'`, which no C name has. A host without float locals keeps a float as its bits in a cell,
//! and one without buffer locals takes a buffer from the heap.

use std::collections::HashMap;
use std::ops::Range;

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Body, LocalId, Signature, Type};

use crate::host::{Host, Local, LocalKind};
use crate::lower::Lowered;
use crate::signature::type_of;
use crate::text::plain_name;
use crate::tree::{Code, Token};

struct Slot {
    local: Local,
    /// Its name without what marks a buffer.
    plain_name: String,
    /// The size of its buffer, if that comes from the heap.
    on_heap: Option<u64>,
    uses: usize,
}

impl Slot {
    fn is_buffer(&self) -> bool {
        matches!(self.local.kind, LocalKind::Buffer(_))
    }
}

pub struct Locals<'h> {
    host: &'h dyn Host,
    longest_name: usize,
    slots: Vec<Slot>,
    /// The slots of each C variable, then of each that is added here.
    variables: Vec<Range<usize>>,
    /// The arguments of a variadic instance past the fixed ones.
    extras: Vec<LocalId>,
    result_buffer: Option<LocalId>,
}

impl<'h> Locals<'h> {
    pub fn new(host: &'h dyn Host, signature: &Signature, body: &Body, extra: &[Scalar]) -> Self {
        let mut locals = Self {
            host,
            longest_name: host.longest_local_name(body.locals.len() + extra.len() + 1),
            slots: Vec::new(),
            variables: Vec::new(),
            extras: Vec::new(),
            result_buffer: None,
        };
        for (index, local) in body.locals.iter().enumerate() {
            locals.add(&local.name, &local.ty, local.buffer, index < signature.params.len());
        }
        locals.extras = extra.iter().map(|&scalar| locals.add("arg", &type_of(scalar), None, true)).collect();
        if matches!(signature.result, Type::Record(_)) {
            locals.result_buffer = Some(locals.add("buf", &Type::Pointer, None, true));
        }
        locals
    }

    fn add(&mut self, name: &str, ty: &Type, buffer: Option<u64>, is_param: bool) -> LocalId {
        let buffer = buffer.map(|size| size.max(1));
        let (kind, parts): (_, &[&str]) = match (buffer, ty) {
            (Some(size), _) => (LocalKind::Buffer(size), &[""]),
            (_, Type::Float(_)) => (LocalKind::Float, &[""]),
            (_, Type::Complex(_)) => (LocalKind::Float, &["-re", "-im"]),
            (_, Type::Int { size: 16, .. }) => (LocalKind::Cell, &["-lo", "-hi"]),
            _ => (LocalKind::Cell, &[""]),
        };
        let start = self.slots.len();
        for part in parts {
            let plain_name = self.unused_name(name, part);
            let buffer_name = buffer.and_then(|_| self.host.buffer_local(&plain_name));
            let on_heap = buffer.filter(|_| buffer_name.is_none());
            let name = buffer_name.unwrap_or_else(|| plain_name.clone());
            self.slots.push(Slot { local: Local { name, kind, is_param }, plain_name, on_heap, uses: 0 });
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
        let name = format!("{stem}{part}'");
        let is_taken = self.slots.iter().any(|slot| slot.plain_name.eq_ignore_ascii_case(&name));
        if is_taken { format!("{stem}{part}-{}'", self.slots.len()) } else { name }
    }

    pub fn add_cell(&mut self, name: &str) -> LocalId {
        self.add(name, &Type::CELL, None, false)
    }

    pub fn is_param(&self, id: LocalId) -> bool {
        self.slots[self.variables[id.0].start].local.is_param
    }

    fn holds_bits(&self, slot: &Slot) -> bool {
        slot.local.kind == LocalKind::Float && !self.host.abilities().has_float_locals
    }

    fn value_of(&self, slot: &Slot) -> Code {
        code![phrase![slot.local.token(), self.holds_bits(slot).then_some("BITS>F")]]
    }

    /// Pushes a variable's value, or a buffer's address.
    pub fn load(&mut self, id: LocalId, code: &mut Code) {
        for index in self.variables[id.0].clone() {
            self.slots[index].uses += 1;
            code.add(self.value_of(&self.slots[index]));
        }
    }

    pub fn store(&mut self, id: LocalId, code: &mut Code) {
        for index in self.variables[id.0].clone().rev() {
            self.slots[index].uses += 1;
            let slot = &self.slots[index];
            code.add(phrase![self.holds_bits(slot).then_some("F>BITS"), "TO", slot.local.token()]);
        }
    }

    pub fn load_extras(&mut self, code: &mut Code) {
        self.extras.clone().into_iter().for_each(|id| self.load(id, code));
    }

    pub fn load_result_buffer(&mut self, code: &mut Code) {
        self.result_buffer.into_iter().for_each(|id| self.load(id, code));
    }

    fn heap_buffers(&self) -> impl Iterator<Item = (Token, u64)> {
        self.slots.iter().filter_map(|slot| slot.on_heap.map(|size| (slot.local.token(), size)))
    }

    pub fn free_buffers(&self, code: &mut Code) {
        for (buffer, _) in self.heap_buffers() {
            code.end_statement();
            code.add(phrase![buffer, "FREE THROW"]);
        }
    }

    /// Puts the declarations before `body`.
    pub fn declare(mut self, mut body: Code) -> Lowered<Code> {
        self.leave_on_stack(&mut body);
        self.slots.retain(|slot| slot.local.is_param || slot.uses > 0 || slot.is_buffer());
        if self.host.abilities().shares_locals_above.is_some_and(|most| self.slots.len() > most) {
            self.share_slots(&mut body);
        }
        if self.slots.is_empty() {
            return Ok(body);
        }
        let locals: Vec<Local> = self.slots.iter().map(|slot| slot.local.clone()).collect();
        let mut code = self.host.declare_locals(&locals)?;
        for (buffer, size) in self.heap_buffers() {
            code.end_statement();
            code.add(phrase![size, "ALLOCATE THROW TO", buffer]);
        }
        code.end_statement();
        code.add(body);
        Ok(code)
    }

    /// Parameters that the code starts by pushing in order, and never needs again, may stay where the caller put them.
    fn leave_on_stack(&mut self, body: &mut Code) {
        let params = || self.slots.iter().filter(|slot| slot.local.is_param);
        let pushes = code![params().map(|slot| self.value_of(slot)).collect::<Vec<_>>()];
        if params().all(|slot| slot.uses == 1) && body.strip_prefix(&pushes) {
            self.slots.retain(|slot| !slot.local.is_param);
        }
    }

    /// Gives a variable the slot of one that is mentioned no more. The code has no loops, so that one is dead.
    fn share_slots(&mut self, body: &mut Code) {
        let mut mentions: HashMap<String, Vec<usize>> = HashMap::new();
        for (at, token) in body.tokens().enumerate() {
            if let Token::Local(name) = token {
                mentions.entry(name.clone()).or_default().push(at);
            }
        }
        let mentions_of = |slot: &Slot| mentions.get(&slot.local.name).map_or(&[][..], Vec::as_slice);
        let can_move = |slot: &Slot| !slot.local.is_param && !slot.is_buffer();
        let (mut movable, fixed): (Vec<_>, Vec<_>) = std::mem::take(&mut self.slots).into_iter().partition(can_move);
        let mut last_mentions: Vec<_> = fixed.iter().map(|slot| mentions_of(slot).last()).collect();
        let mut tokens: Vec<_> = body.tokens_mut().collect();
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
            own.iter().for_each(|&at| *tokens[at] = self.slots[dead].local.token());
        }
    }
}
