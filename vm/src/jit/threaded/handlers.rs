//! The machine code that runs threaded code. A handler takes the data stack pointer, `ip`, `frame` and `base`, and
//! passes them on to the next by a tail call.

use super::{BARE, BEYOND, Compiler, ENTER_CELL, HALT, LEAVE, MARK, Outline, RELEASE};
use crate::ir::{RETURNS, WordId};
use crate::jit::emit::{Convention, Emitter, handler_signature};
use crate::jit::step::Body;
use crate::sys::gate::routine;
use crate::sys::memory::CELL;
use crate::sys::thread::{Fault, Registers};
use crate::throw::{Outcome, code};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use std::mem::offset_of;

/// A frame begins with the address of the frame before it, and its own size.
pub const FRAME_HEADER: usize = 2 * CELL;
const STEP: i64 = CELL as i64;
const RP: usize = offset_of!(Registers, context.rp);

/// The handlers that are no primitive, with their operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// Not a handler, but the entry of every threaded word.
    Gate,
    /// Runs the xt that it gets in place of `ip`. The return address has been pushed.
    Enter,
    /// Returns to the gate.
    Halt,
    /// `value`
    Literal,
    /// `place`
    Jump,
    JumpIfZero,
    /// `xt mark`
    Call,
    /// `xt`
    TailCall,
    /// `mark`
    Execute,
    TailExecute,
    Exit,
    /// `rounds-left compiled-loop bytes-of-stack-that-it-needs`
    Loop,
    /// `size size-to-zero`
    Frame,
    /// `offset`; gives the local's address.
    Local,
    /// `return-addresses-to-drop`; frees the frame, and returns.
    Release,
    /// Follows `RP!`, and drops the frames that it has passed.
    Unwind,
    /// Throws, in a word whose locals lie where it looks for its caller's cells.
    Refuse,
}

#[derive(Clone, Copy)]
pub enum Handler {
    Control(Control),
    Primitive(WordId),
}

impl From<Control> for Handler {
    fn from(control: Control) -> Self {
        Self::Control(control)
    }
}

impl Handler {
    pub fn index(self) -> usize {
        match self {
            Self::Control(control) => control as usize,
            Self::Primitive(word) => Control::Refuse as usize + 1 + word as usize,
        }
    }
}

/// The addresses that handlers have built in.
#[derive(Clone, Copy)]
struct Places {
    arena: usize,
    arena_size: usize,
    slot_distance: usize,
    return_stack_size: usize,
    /// The handlers that others jump to; 0 for one that is not needed here.
    gate: usize,
    enter: usize,
    exit: usize,
}

impl Compiler<'_> {
    #[inline]
    pub(super) fn handler(&mut self, handler: Handler) -> Outcome<usize> {
        self.threaded().known(handler).map_or_else(|| self.compile_handler(handler), Ok)
    }

    #[cold]
    fn compile_handler(&mut self, handler: Handler) -> Outcome<usize> {
        use Control::*;
        match handler {
            Handler::Control(Enter) => _ = self.handler(Exit.into())?,
            Handler::Control(Frame) => {
                self.place_return(RELEASE, Release, 0)?;
                self.place_return(LEAVE, Release, 1)?;
            }
            _ => {}
        }
        let threaded = self.threaded();
        let [gate, enter, exit] = [Gate, Enter, Exit].map(|control| threaded.known(control.into()).unwrap_or(0));
        let places = Places {
            arena: threaded.arena.start(),
            arena_size: threaded.arena.end() - threaded.arena.start(),
            slot_distance: threaded.slot_distance,
            return_stack_size: self.host.stack_sizes.returns,
            gate,
            enter,
            exit,
        };
        let (word, words) = (if let Handler::Primitive(word) = handler { word } else { 0 }, self.words);
        let convention = if let Handler::Control(Gate) = handler { Convention::Gate } else { Convention::Handler };
        let code = self.generate_with(0, &Body::new(word), &convention, |e| match (handler, words.outline(word)) {
            (Handler::Control(Gate), _) => emit_gate(e, places),
            (Handler::Control(control), _) => Handling::new(e, places).control(control),
            (_, Outline::Primitive(primitive)) => Handling::new(e, places).step(0, |h| (primitive.emit)(h.e)),
            _ => unreachable!("the word is a primitive"),
        })?;
        let handlers = &mut self.threaded_mut().handlers;
        handlers.resize(handlers.len().max(handler.index() + 1), 0);
        handlers[handler.index()] = code;
        Ok(code)
    }
}

fn emit_gate(e: &mut Emitter, places: Places) {
    let (sp, xt) = (e.parameters[0], e.parameters[1]);
    let cells = [BEYOND, places.arena + HALT].map(|cell| e.int(cell as i64));
    e.stacks[RETURNS].items.extend(cells);
    e.flush_stack(RETURNS);
    let (base, no_frame, cell) = (e.field(RP), e.int(-1), e.int((places.arena + ENTER_CELL) as i64));
    let enter = e.ins().load(I64, MemFlagsData::trusted(), cell, 0);
    let signature = e.builder.import_signature(handler_signature());
    let call = e.ins().call_indirect(signature, enter, &[sp, xt, no_frame, base]);
    let sp = e.builder.inst_results(call)[0];
    e.ins().return_(&[sp]);
}

struct Handling<'e, 'a> {
    e: &'e mut Emitter<'a>,
    places: Places,
    ip: Value,
    frame: Value,
    base: Value,
}

impl<'e, 'a> Handling<'e, 'a> {
    fn new(e: &'e mut Emitter<'a>, places: Places) -> Self {
        let [_, ip, frame, base] = e.parameters[..] else { unreachable!("a handler's parameters") };
        Self { e, places, ip, frame, base }
    }

    fn control(&mut self, control: Control) {
        match control {
            Control::Gate => unreachable!("the gate is no handler"),
            Control::Enter => self.enter(),
            Control::Halt => self.halt(),
            Control::Literal => self.step(1, |h| {
                let value = h.operand(0);
                h.e.push(value);
            }),
            Control::Jump => {
                let place = self.operand(0);
                self.dispatch(place);
            }
            Control::JumpIfZero => {
                self.note_ip();
                let flag = self.e.pop();
                self.when(flag, |h| h.go_on(1));
                self.control(Control::Jump);
            }
            Control::Call | Control::TailCall => {
                let xt = self.operand(0);
                self.call(xt, (control == Control::Call).then_some(2));
            }
            Control::Execute | Control::TailExecute => {
                self.note_ip();
                let xt = self.e.pop();
                self.e.check_xt(xt);
                self.call(xt, (control == Control::Execute).then_some(1));
            }
            Control::Exit => self.exit(),
            Control::Loop => self.count_round(),
            Control::Frame => self.step(2, Self::make_frame),
            Control::Local => self.step(1, |h| {
                let offset = h.operand(0);
                h.e.give(|e| e.ins().iadd(h.frame, offset));
            }),
            Control::Release => self.release(),
            Control::Unwind => self.step(0, Self::unwind),
            Control::Refuse => self.step(0, |h| h.e.fault_if(h.ip, code::UNSUPPORTED, Fault::UnderLocals, h.ip)),
        }
    }

    /// Does `work`, and goes on past so many operands.
    fn step(&mut self, operands: i64, work: impl FnOnce(&mut Self)) {
        self.note_ip();
        work(self);
        self.go_on(operands);
    }

    /// For the backtrace, should this handler throw.
    fn note_ip(&mut self) {
        self.e.set_field(offset_of!(Registers, ip), self.ip);
    }

    fn clear_ip(&mut self) {
        let zero = self.e.int(0);
        self.e.set_field(offset_of!(Registers, ip), zero);
    }

    fn load(&mut self, address: Value, cells: i32) -> Value {
        self.e.ins().load(I64, MemFlagsData::trusted(), address, cells * CELL as i32)
    }

    fn store(&mut self, value: Value, address: Value, cells: i32) {
        self.e.ins().store(MemFlagsData::new(), value, address, cells * CELL as i32);
    }

    fn operand(&mut self, index: i32) -> Value {
        self.load(self.ip, 1 + index)
    }

    fn compare(&mut self, relation: IntCC, value: Value, constant: usize) -> Value {
        self.e.ins().icmp_imm_s(relation, value, constant as i64)
    }

    /// If `flag` is set, runs `work`, which must end its block.
    fn when(&mut self, flag: Value, work: impl FnOnce(&mut Self)) {
        let (taken, next) = (self.e.builder.create_block(), self.e.builder.create_block());
        self.e.branch(flag, taken, next);
        let stacks = self.e.stacks.clone();
        self.e.builder.switch_to_block(taken);
        work(self);
        self.e.stacks = stacks;
        self.e.builder.switch_to_block(next);
    }

    /// Begins a block that later code may jump back to.
    fn begin(&mut self) -> Block {
        let block = self.e.builder.create_block();
        self.e.ins().jump(block, &[]);
        self.e.builder.switch_to_block(block);
        block
    }

    fn jump_to(&mut self, handler: Value, ip: Value) {
        self.e.flush_stack(RETURNS);
        let (sp, signature) = (self.e.flush(), self.e.builder.import_signature(handler_signature()));
        self.e.ins().return_call_indirect(signature, handler, &[sp, ip, self.frame, self.base]);
    }

    fn dispatch(&mut self, ip: Value) {
        let handler = self.load(ip, 0);
        self.jump_to(handler, ip);
    }

    fn go_on(&mut self, operands: i64) {
        let next = self.e.add_constant(self.ip, (1 + operands) * STEP);
        self.dispatch(next);
    }

    /// `mark` is the cell, counted from `ip`, that the callee returns to.
    fn call(&mut self, xt: Value, mark: Option<i64>) {
        if let Some(mark) = mark {
            let address = self.e.add_constant(self.ip, mark * STEP);
            self.e.stacks[RETURNS].items.push(address);
        }
        let enter = self.e.int(self.places.enter as i64);
        self.jump_to(enter, xt);
    }

    fn go_to_exit(&mut self) {
        let (exit, no_ip) = (self.e.int(self.places.exit as i64), self.e.int(0));
        self.jump_to(exit, no_ip);
    }

    /// Takes one from the cell, and tells whether any was left.
    fn count_down(&mut self, address: Value, cells: i32) -> Value {
        let left = self.load(address, cells);
        let left = self.e.add_constant(left, -1);
        self.store(left, address, cells);
        self.compare(IntCC::SignedGreaterThanOrEqual, left, 0)
    }

    /// Has Rust deal with `ip`, and begins again.
    fn ask(&mut self, routine: usize, start: Block) {
        let sp = self.e.flush();
        self.e.call(routine, &[sp, self.ip], &[]);
        self.e.ins().jump(start, &[]);
    }

    fn enter(&mut self) {
        let (xt, start) = (self.ip, self.begin());
        // The slot was written before the entry.
        let entry = self.e.ins().atomic_load(I64, MemFlagsData::trusted(), xt);
        let slot = self.e.add_constant(xt, self.places.slot_distance as i64);
        let is_threaded = self.compare(IntCC::Equal, entry, self.places.gate);
        self.when(is_threaded, |h| {
            let is_cold = h.count_down(slot, 1);
            h.when(is_cold, |h| {
                let code = h.load(slot, 0);
                h.dispatch(code);
            });
            h.ask(routine!(forthbind_prepare_word), start);
        });
        let is_new = self.compare(IntCC::Equal, entry, routine!(forthbind_lazy));
        self.when(is_new, |h| h.ask(routine!(forthbind_prepare_word), start));
        self.clear_ip();
        let code = self.load(slot, 0);
        let is_bare = self.compare(IntCC::Equal, code, BARE);
        self.when(is_bare, |h| {
            let address = h.e.pop_from(RETURNS);
            h.e.flush_stack(RETURNS);
            h.e.enter(xt);
            h.e.stacks[RETURNS].items.push(address);
            h.go_to_exit();
        });
        self.e.enter(xt);
        self.go_to_exit();
    }

    fn exit(&mut self) {
        self.note_ip();
        let rp = self.e.field(RP);
        let is_beyond = self.e.ins().icmp(IntCC::UnsignedGreaterThan, rp, self.base);
        self.e.fault_if(is_beyond, code::RETURN_UNDERFLOW, Fault::BeyondCaller, rp);
        let address = self.e.pop_from(RETURNS);
        let offset = self.e.add_constant(address, -(self.places.arena as i64));
        let is_outside = self.compare(IntCC::UnsignedGreaterThan, offset, self.places.arena_size - 2 * CELL);
        // The arena's first cell is no mark.
        let arena = self.e.int(self.places.arena as i64);
        let inside = self.e.ins().select(is_outside, arena, address);
        let mark = self.load(inside, 0);
        let mark = self.e.ins().ushr_imm_u(mark, 32);
        let is_wild = self.compare(IntCC::NotEqual, mark, MARK as usize);
        self.e.fault_if(is_wild, code::RETURN_IMBALANCE, Fault::ReturnAddress, address);
        let next = self.e.add_constant(address, STEP);
        self.dispatch(next);
    }

    fn halt(&mut self) {
        self.clear_ip();
        let (rp, expected) = (self.e.field(RP), self.e.add_constant(self.base, STEP));
        let is_unbalanced = self.e.ins().icmp(IntCC::NotEqual, rp, expected);
        self.e.fault_if(is_unbalanced, code::RETURN_IMBALANCE, Fault::BeyondCaller, rp);
        let rp = self.e.add_constant(rp, STEP);
        self.e.set_field(RP, rp);
        let sp = self.e.flush();
        self.e.ins().return_(&[sp]);
    }

    fn count_round(&mut self) {
        let start = self.begin();
        let cell = self.e.add_constant(self.ip, 2 * STEP);
        let (compiled, needed) = (self.e.ins().atomic_load(I64, MemFlagsData::trusted(), cell), self.operand(2));
        let (s0, sp, zero) = (self.e.field(offset_of!(Registers, s0)), self.e.flush(), self.e.int(0));
        let depth = self.e.ins().isub(s0, sp);
        let is_shallow = self.e.ins().icmp(IntCC::UnsignedLessThan, depth, needed);
        let compiled = self.e.ins().select(is_shallow, zero, compiled);
        self.when(compiled, |h| {
            h.clear_ip();
            // `MARKER` looks in the machine stack for threaded code that is in use.
            let slot = h.e.scratch(CELL as u32);
            h.store(h.ip, slot, 0);
            h.e.push(h.frame);
            let sp = h.e.flush();
            let sp = h.e.call_pointer(compiled, &[sp], &[I64])[0];
            h.e.builder.def_var(h.e.sp, sp);
            let ip = h.e.pop();
            h.dispatch(ip);
        });
        let is_cold = self.count_down(self.ip, 1);
        self.when(is_cold, |h| h.go_on(3));
        self.ask(routine!(forthbind_compile_loop), start);
    }

    fn make_frame(&mut self) {
        let (rp, size, zeroed) = (self.e.field(RP), self.operand(0), self.operand(1));
        let frame = self.e.ins().isub(rp, size);
        let frame = self.e.ins().band_imm_s(frame, -16);
        // A large frame could step over the guard.
        let r0 = self.e.field(offset_of!(Registers, r0));
        let depth = self.e.ins().isub(r0, frame);
        let overflows = self.compare(IntCC::SignedGreaterThan, depth, self.places.return_stack_size);
        self.e.raise_if(overflows, code::RETURN_OVERFLOW);

        let (left, zero) = (self.e.builder.declare_var(I64), self.e.int(0));
        self.e.builder.def_var(left, zeroed);
        let start = self.begin();
        let offset = self.e.builder.use_var(left);
        self.when(offset, |h| {
            let offset = h.e.add_constant(offset, -STEP);
            let address = h.e.ins().iadd(frame, offset);
            h.store(zero, address, 0);
            h.e.builder.def_var(left, offset);
            h.e.ins().jump(start, &[]);
        });
        self.store(self.frame, frame, 0);
        let padded_size = self.e.ins().isub(rp, frame);
        self.store(padded_size, frame, 1);
        self.frame = frame;
        self.e.set_field(RP, frame);
        let addresses = [LEAVE, RELEASE].map(|offset| self.e.int((self.places.arena + offset) as i64));
        self.e.stacks[RETURNS].items.extend(addresses);
    }

    fn release(&mut self) {
        let (rp, dropped) = (self.e.field(RP), self.operand(0));
        let dropped = self.e.ins().imul_imm_s(dropped, STEP);
        let expected = self.e.ins().iadd(self.frame, dropped);
        let expected = self.e.add_constant(expected, -STEP);
        let is_misplaced = self.e.ins().icmp(IntCC::NotEqual, rp, expected);
        self.e.fault_if(is_misplaced, code::UNSUPPORTED, Fault::UnderLocals, rp);
        let size = self.load(self.frame, 1);
        let rp = self.e.ins().iadd(self.frame, size);
        let rp = self.e.ins().iadd(rp, dropped);
        self.e.set_field(RP, rp);
        self.frame = self.load(self.frame, 0);
        self.go_to_exit();
    }

    fn unwind(&mut self) {
        let (rp, highest) = (self.e.field(RP), self.e.add_constant(self.base, 2 * STEP));
        let depth = self.e.ins().isub(highest, rp);
        let is_foreign = self.compare(IntCC::UnsignedGreaterThan, depth, self.places.return_stack_size);
        self.e.fault_if(is_foreign, code::RETURN_UNDERFLOW, Fault::ReturnPointer, rp);

        let innermost = self.e.builder.declare_var(I64);
        self.e.builder.def_var(innermost, self.frame);
        let start = self.begin();
        self.frame = self.e.builder.use_var(innermost);
        let is_passed = self.e.ins().icmp(IntCC::UnsignedLessThan, self.frame, rp);
        self.when(is_passed, |h| {
            let outer = h.load(h.frame, 0);
            h.e.builder.def_var(innermost, outer);
            h.e.ins().jump(start, &[]);
        });
    }
}
