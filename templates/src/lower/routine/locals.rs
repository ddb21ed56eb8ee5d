//! A routine's parameters and variables as Forth locals.
//!
//! A local's name ends in `'`, which no C name has. A host without float locals keeps a float as its bits in a cell,
//! and one without buffer locals takes a buffer from the heap.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Body, LocalId, Signature, Type};

use crate::host::{Host, Local, LocalKind};
use crate::lower::Lowered;
use crate::signature::type_of;
use crate::text::plain_name;
use crate::tree::{Code, Token};

/// What every host aligns a buffer to.
const BUFFER_ALIGNMENT: u64 = 16;

struct Slot {
    local: Local,
    /// Its name without what marks a buffer.
    plain_name: String,
    /// The size of its buffer, if that comes from the heap.
    on_heap: Option<u64>,
    /// What its buffer's address is rounded up to, if the host's own alignment is not enough.
    align: Option<u64>,
    /// Whether it may hold a value from one round of a loop to the next.
    is_lasting: bool,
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
            let align = local.buffer.and(Some(local.align)).filter(|&align| align > BUFFER_ALIGNMENT);
            let buffer = local.buffer.map(|size| size + align.unwrap_or(0));
            let id = locals.add(&local.name, &local.ty, buffer, index < signature.params.len());
            for slot in &mut locals.slots[locals.variables[id.0].clone()] {
                (slot.align, slot.is_lasting) = (align, !local.is_temporary);
            }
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
            let local = Local { name, kind, is_param };
            self.slots.push(Slot { local, plain_name, on_heap, align: None, is_lasting: is_param, uses: 0 });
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
        let name = [&stem, part, "'"].concat();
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
        let rounding = slot.align.map(|align| code![align - 1, "+", align - 1, "INVERT AND"]);
        code![phrase![slot.local.token(), self.holds_bits(slot).then_some("BITS>F"), rounding]]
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

    /// Gives a variable the slot of one that is dead by then.
    fn share_slots(&mut self, body: &mut Code) {
        let mut mentions: HashMap<String, Vec<usize>> = HashMap::new();
        for (at, token) in body.tokens().enumerate() {
            if let Token::Local(name) = token {
                mentions.entry(name.clone()).or_default().push(at);
            }
        }
        let mentions_of = |slot: &Slot| mentions.get(&slot.local.name).map_or(&[][..], Vec::as_slice);
        let loops = loops_in(body);
        let life_of = |slot: &Slot| {
            let around =
                |at: usize| loops.iter().find(|it| slot.is_lasting && it.contains(&at)).cloned().unwrap_or(at..=at);
            let own = mentions_of(slot);
            (own.first().map(|&at| *around(at).start()), own.last().map(|&at| *around(at).end()))
        };
        let can_move = |slot: &Slot| !slot.local.is_param && !slot.is_buffer();
        let (mut movable, fixed): (Vec<_>, Vec<_>) = std::mem::take(&mut self.slots).into_iter().partition(can_move);
        let mut ends: Vec<_> =
            fixed.iter().map(|slot| if slot.is_buffer() { Some(usize::MAX) } else { life_of(slot).1 }).collect();
        let mut tokens: Vec<_> = body.tokens_mut().collect();
        self.slots = fixed;
        movable.sort_by_key(|slot| life_of(slot).0);
        for slot in movable {
            let (start, end) = life_of(&slot);
            let Some(dead) = ends.iter().position(|&earlier_end| earlier_end < start) else {
                ends.push(end);
                self.slots.push(slot);
                continue;
            };
            ends[dead] = end;
            mentions_of(&slot).iter().for_each(|&at| *tokens[at] = self.slots[dead].local.token());
        }
    }
}

/// The stretches of tokens that may run more than once, apart from each other.
fn loops_in(body: &Code) -> Vec<RangeInclusive<usize>> {
    let (mut loops, mut start, mut open) = (Vec::new(), 0, 0);
    for (at, token) in body.tokens().enumerate() {
        match token {
            Token::Word("BEGIN") if open == 0 => (start, open) = (at, 1),
            // A copy of a loop's entry lets one more word jump back.
            Token::Word("BEGIN" | "CS-PICK") => open += 1,
            Token::Word("AGAIN" | "UNTIL" | "REPEAT") => {
                open -= 1;
                loops.extend((open == 0).then_some(start..=at));
            }
            _ => {}
        }
    }
    loops
}
