//! `EXCEPTION`, and `TRY` with its kin.
//!
//! The code from `TRY` to `ENDTRY` is recorded in its definition like any other, and then moved to a nameless word
//! that runs under `CATCH`. The two share a buffer, so that the locals keep what was stored in them before a throw:
//!
//! ```text
//! frame -> | the latest throw, or 0 | each local that the code uses ... |
//!
//! outer:  store the locals in the frame             inner:  frame's throw ?DUP IF go to the handler THEN
//!         BEGIN frame inner CATCH ?DUP WHILE                 the code, with @ and ! for its locals
//!           store the throw in the frame
//!         REPEAT  fetch the locals
//! ```
//! `ENDTRY-IFERROR` has its handler outside, and so needs no loop.

use crate::ir::{Builtin, Label, LocalKind, Op, Operation, Slot, WordId};
use crate::runtime::{Action, Machine};
use crate::sys::memory::CELL;
use crate::text::compiler::{self, Control, mismatch};
use crate::text::diagnosis;
use crate::throw::Outcome;
use crate::words::{Entry, compiling, word};

/// The inner word's one local.
const FRAME: Slot = Slot { index: 0, kind: LocalKind::Cell };

pub const WORDS: &[Entry] = &[
    word("exception", "( c-addr u -- n )", "Give a new throw code, whose message is the string.", |m| {
        let message = m.pop_string()?;
        diagnosis::new_code(m, String::from_utf8_lossy(&message).into()).and_then(|code| m.push(code))
    }),
    compiling("try", "( -- )", "Begin a stretch in which a throw goes to IFERROR, RESTORE or ENDTRY-IFERROR.", |m| {
        let definition = compiler::definition(m)?;
        definition.control.push(Control::Try { start: definition.length(), handler: None });
        Ok(())
    }),
    compiling("iferror", "( -- | n )", "Run up to THEN only after a throw, with the stacks as deep as at TRY.", |m| {
        let skipped = compiler::definition(m)?.new_label();
        compiler::emit(m, Op::Jump(skipped))?;
        place_handler(m)?;
        compiler::definition(m).map(|definition| definition.control.push(Control::Origin(skipped)))
    }),
    compiling("restore", "( -- | n )", "Run up to ENDTRY both after a throw and without one.", place_handler),
    compiling("endtry", "( -- )", "End the stretch of a TRY.", end_try),
    compiling("endtry-iferror", "( -- | n )", "End the stretch, and run up to THEN only after a throw.", |m| {
        let Some(Control::Try { start, handler: None }) = compiler::definition(m)?.control.pop() else {
            return Err(mismatch("ENDTRY-IFERROR has no TRY"));
        };
        let inner = Inner::take_from(m, start, None)?;
        let (returned, skipped) = (compiler::definition(m)?.new_label(), compiler::definition(m)?.new_label());
        let [dup, nip, unless_zero] = calls(m, [Builtin::Dup, Builtin::Nip, Builtin::QuestionDup]);
        let mut ops = inner.storing(m);
        ops.extend(inner.catching(m));
        ops.extend([dup, Op::JumpIfZero(returned), nip, compiler::definition(m)?.place(returned)?]);
        ops.extend(inner.fetching(m));
        ops.extend([unless_zero, Op::JumpIfZero(skipped)]);
        emit_as_try(m, ops)?;
        compiler::definition(m).map(|definition| definition.control.push(Control::Origin(skipped)))
    }),
];

fn calls<const N: usize>(machine: &Machine, builtins: [Builtin; N]) -> [Op; N] {
    builtins.map(|builtin| compiler::call_of(machine, builtin))
}

fn place_handler(machine: &mut Machine) -> Outcome<()> {
    let definition = compiler::definition(machine)?;
    let label = definition.new_label();
    let Some(Control::Try { handler: handler @ None, .. }) = definition.control.last_mut() else {
        return Err(mismatch("IFERROR or RESTORE has no TRY"));
    };
    *handler = Some(label);
    let place = definition.place(label)?;
    compiler::emit(machine, place)
}

fn end_try(machine: &mut Machine) -> Outcome<()> {
    let (start, handler) = match compiler::definition(machine)?.control.pop() {
        Some(Control::Try { start, handler: Some(handler) }) => (start, handler),
        Some(Control::Try { .. }) => return Err(mismatch("a TRY lacks its IFERROR or RESTORE")),
        _ => return Err(mismatch("ENDTRY has no TRY")),
    };
    let inner = Inner::take_from(machine, start, Some(handler))?;
    let definition = compiler::definition(machine)?;
    let (again, done) = (definition.new_label(), definition.new_label());
    let (at_again, at_done) = (definition.place(again)?, definition.place(done)?);
    let [dup, drop, nip, store] = calls(machine, [Builtin::Dup, Builtin::Drop, Builtin::Nip, Builtin::Store]);
    let mut ops = inner.storing(machine);
    ops.extend([Op::Literal(0), at_again, Op::GetLocal(inner.frame), store]);
    ops.extend(inner.catching(machine));
    ops.extend([dup, Op::JumpIfZero(done), nip, Op::Jump(again), at_done, drop]);
    ops.extend(inner.fetching(machine));
    emit_as_try(machine, ops)
}

/// `SEE` shows the operations as one `TRY ... ENDTRY`.
fn emit_as_try(machine: &mut Machine, ops: Vec<Op>) -> Outcome<()> {
    let mut parts = ops.chunks(u8::MAX.into());
    compiler::emit_as(machine, &"TRY ... ENDTRY", parts.next().unwrap_or_default())?;
    parts.try_for_each(|part| compiler::emit_as(machine, &"", part))
}

/// The word that holds the code of a `TRY`, as the outer definition knows it.
struct Inner {
    word: WordId,
    frame: Slot,
    /// The outer locals, in the frame's order.
    shared: Vec<Slot>,
}

impl Inner {
    fn take_from(machine: &mut Machine, start: usize, handler: Option<Label>) -> Outcome<Self> {
        let definition = compiler::definition(machine)?;
        let code = definition.split_off(start);
        refuse_ways_out(&code)?;
        let mut shared = Vec::new();
        for operation in &code {
            if let Op::GetLocal(slot) | Op::SetLocal(slot) = operation.op
                && !shared.contains(&slot)
            {
                shared.push(slot);
            }
        }
        let frame = definition.add_local(b"", LocalKind::Buffer(((1 + shared.len()) * CELL) as u32));
        let word = compiler::add_word(machine, b"", Action::Unfinished)?;
        let inner = Self { word, frame, shared };
        let code = inner.code(machine, &code, handler);
        machine.dictionary.set_action(word, Action::Colon(code.into()));
        Ok(inner)
    }

    fn code(&self, machine: &Machine, recorded: &[Operation], handler: Option<Label>) -> Vec<Operation> {
        let mut entry = vec![Op::SetLocal(FRAME)];
        if let Some(handler) = handler {
            let fetch = compiler::call_of(machine, Builtin::Fetch);
            let first = Op::label_count(&Op::all_of(recorded));
            entry.extend([Op::GetLocal(FRAME), fetch, Op::JumpIfZero(first)]);
            entry.extend([Op::GetLocal(FRAME), fetch, Op::Jump(handler), Op::Label(first)]);
        }
        let mut code: Vec<_> = entry.into_iter().map(|op| Operation { op, span: Default::default() }).collect();
        for &Operation { op, span } in recorded {
            let ops = match op {
                Op::GetLocal(slot) => self.fetch(machine, FRAME, slot).to_vec(),
                Op::SetLocal(slot) => self.store(machine, FRAME, slot).to_vec(),
                // Its count of operations would no longer be right.
                Op::Syntax(..) => Vec::new(),
                other => vec![other],
            };
            code.extend(ops.into_iter().map(|op| Operation { op, span }));
        }
        code
    }

    fn access(&self, machine: &Machine, frame: Slot, slot: Slot, access: Builtin) -> [Op; 4] {
        let place = 1 + self.shared.iter().position(|&own| own == slot).expect("a shared local");
        let [plus, access] = calls(machine, [Builtin::Plus, access]);
        [Op::GetLocal(frame), Op::Literal((place * CELL) as i64), plus, access]
    }

    fn fetch(&self, machine: &Machine, frame: Slot, slot: Slot) -> [Op; 4] {
        let fetch = if slot.kind == LocalKind::Float { Builtin::FloatFetch } else { Builtin::Fetch };
        self.access(machine, frame, slot, fetch)
    }

    fn store(&self, machine: &Machine, frame: Slot, slot: Slot) -> [Op; 4] {
        let store = if slot.kind == LocalKind::Float { Builtin::FloatStore } else { Builtin::Store };
        self.access(machine, frame, slot, store)
    }

    fn storing(&self, machine: &Machine) -> Vec<Op> {
        let store = |&slot: &Slot| [Op::GetLocal(slot)].into_iter().chain(self.store(machine, self.frame, slot));
        self.shared.iter().flat_map(store).collect()
    }

    /// Leaves 0, or a spoiled cell and the throw.
    fn catching(&self, machine: &Machine) -> [Op; 3] {
        let xt = machine.dictionary.xt(self.word);
        [Op::GetLocal(self.frame), Op::Literal(xt), compiler::call_of(machine, Builtin::Catch)]
    }

    fn fetching(&self, machine: &Machine) -> Vec<Op> {
        let fetch = |&slot: &Slot| self.fetch(machine, self.frame, slot).into_iter().chain([Op::SetLocal(slot)]);
        self.shared.iter().filter(|slot| !matches!(slot.kind, LocalKind::Buffer(_))).flat_map(fetch).collect()
    }
}

fn refuse_ways_out(code: &[Operation]) -> Outcome<()> {
    let leaves = |operation: &Operation| match operation.op {
        Op::Exit => true,
        Op::Jump(label) | Op::JumpIfZero(label) => !code.iter().any(|other| other.op == Op::Label(label)),
        _ => false,
    };
    if code.iter().any(leaves) { Err(mismatch("neither EXIT nor a branch may leave a TRY")) } else { Ok(()) }
}
