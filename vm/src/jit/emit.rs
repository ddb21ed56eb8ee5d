//! Writes a body as Cranelift IR.

use super::backend::Cranelift;
use super::stacks::{ITEM_TYPES, Stack};
use super::step::{Body, Inst};
use super::{Compiler, Jit, Words, branches, c_calls, passing};
use crate::ffi::Signature;
use crate::ir::flow::Node;
use crate::ir::{Counts, DATA, Effect, FLOATS, Label, LocalKind, RETURNS, STACKS, Slot};
use crate::sys::arch::CALL_REACH;
use crate::sys::code::CodeArena;
use crate::sys::gate::routine;
use crate::sys::thread::{Fault, Registers};
use crate::throw::code;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    self, AbiParam, Block, BlockArg, ExtFuncData, ExternalName, InstBuilder, InstructionData, MemFlagsData, Opcode,
    SourceLoc, StackSlot, StackSlotData, StackSlotKind, TrapCode, Type, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Switch, Variable};
use rustc_hash::FxHashMap;
use std::mem::offset_of;
use std::sync::Arc;

/// As the target of a call, the function being compiled.
pub const ITSELF: usize = 0;

pub enum Convention {
    /// `(sp) -> sp`
    Memory,
    Registers(Effect),
    Callback(Arc<Signature>),
    /// `(sp, xt) -> sp`
    Gate,
    /// See [`handler_signature`].
    Handler,
}

struct Join {
    block: Block,
    cached: Counts,
    /// Set by the first branch to come, so that the stack pointer moves only where depths differ.
    data_offset: Option<i32>,
}

#[derive(Clone, Copy)]
enum Local {
    Variable(Variable),
    Buffer(StackSlot),
}

pub struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub words: &'a dyn Words,
    pub jit: &'a Jit,
    arena: &'a CodeArena,
    pub stacks: [Stack; 3],
    pub sp: Variable,
    step_index: usize,
    convention: &'a Convention,
    pub parameters: Vec<Value>,
    /// The data and float stack pointers at a callback's start, if it needs them.
    pub first_pointers: Option<[Value; 2]>,
    joins: Vec<Option<Join>>,
    locals: FxHashMap<u32, Local>,
    cases: Vec<(i64, Label)>,
}

fn signature_of(convention: CallConv, parameters: &[Type], results: &[Type]) -> ir::Signature {
    let mut signature = ir::Signature::new(convention);
    signature.params.extend(parameters.iter().copied().map(AbiParam::new));
    signature.returns.extend(results.iter().copied().map(AbiParam::new));
    signature
}

fn item_types(counts: Counts) -> Vec<Type> {
    STACKS.iter().flat_map(|&stack| std::iter::repeat_n(ITEM_TYPES[stack], counts[stack] as usize)).collect()
}

/// `(sp, ip, frame, base) -> sp`
pub fn handler_signature() -> ir::Signature {
    signature_of(CallConv::Tail, &[I64; 4], &[I64])
}

/// Makes a function with the labels of `body`, and has `fill` write its code.
pub fn emit(
    compiler: &Compiler,
    cranelift: &mut Cranelift,
    body: &Body,
    convention: &Convention,
    fill: impl FnOnce(&mut Emitter),
) {
    cranelift.context.clear();
    cranelift.context.func.signature = match convention {
        Convention::Memory => signature_of(CallConv::SystemV, &[I64], &[I64]),
        Convention::Gate => signature_of(CallConv::SystemV, &[I64; 2], &[I64]),
        Convention::Handler => handler_signature(),
        Convention::Registers(effect) => {
            signature_of(CallConv::Tail, &item_types(effect.takes), &item_types(effect.gives))
        }
        Convention::Callback(signature) => {
            let (parameters, results) = c_calls::callback_types(signature);
            signature_of(CallConv::SystemV, &parameters, &results)
        }
    };
    let mut builder = FunctionBuilder::new(&mut cranelift.context.func, &mut cranelift.scratch);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.seal_block(start);
    let (parameters, sp) = (builder.block_params(start).to_vec(), builder.declare_var(I64));
    let at_start = if let Convention::Registers(effect) = convention { effect.takes } else { [0; 3] };
    let most = if matches!(convention, Convention::Memory) { passing::MOST_CACHED } else { u32::MAX };
    let mut join = |cached| {
        let block = builder.create_block();
        item_types(cached).into_iter().for_each(|item| _ = builder.append_block_param(block, item));
        Join { block, cached, data_offset: None }
    };
    let joins =
        passing::cached_at_labels(body, at_start, most).into_iter().map(|cached| cached.map(&mut join)).collect();
    let (stacks, locals) = Default::default();
    let (words, jit, arena) = (compiler.words, &*compiler.jit, &compiler.host.code);
    let mut emitter = Emitter {
        builder,
        words,
        jit,
        arena,
        stacks,
        sp,
        step_index: 0,
        convention,
        parameters,
        first_pointers: None,
        joins,
        locals,
        cases: Vec::new(),
    };
    match convention {
        Convention::Memory | Convention::Gate | Convention::Handler => {
            emitter.builder.def_var(sp, emitter.parameters[0])
        }
        _ => emitter.receive_items(at_start, &emitter.parameters.clone()),
    }
    fill(&mut emitter);
    emitter.builder.seal_all_blocks();
    emitter.builder.finalize(cranelift.isa.frontend_config());
}

impl<'a> Emitter<'a> {
    pub fn steps(&mut self, body: &Body) {
        let (mut is_reached, loop_exits) = (true, branches::loop_exits(body));
        for (at, step) in body.steps.iter().enumerate() {
            self.step_index = at;
            self.builder.set_srcloc(SourceLoc::new(at as u32));
            if let Inst::Label(label) = step.inst {
                if is_reached {
                    self.jump(label as usize);
                }
                is_reached = self.enter_label(label as usize);
            } else if is_reached {
                self.step(&step.inst, loop_exits[at]);
                is_reached = step.flow().falls_through();
                if is_reached && matches!(self.convention, Convention::Memory) {
                    [DATA, FLOATS].into_iter().for_each(|stack| self.spill(stack, passing::MOST_CACHED as usize));
                }
            }
        }
    }

    fn step(&mut self, inst: &Inst, leaves_loop: bool) {
        match *inst {
            Inst::Literal(value) => self.give(|emitter| emitter.int(value)),
            Inst::Float(value) => {
                let value = self.ins().f64const(value);
                self.push_float(value);
            }
            Inst::Primitive(primitive) => (primitive.emit)(self),
            Inst::Pick(depth) => {
                self.shuffle(DATA, depth as usize + 1, &(0..=depth as usize).chain([0]).collect::<Vec<_>>())
            }
            Inst::Roll(depth) => {
                self.shuffle(DATA, depth as usize + 1, &(1..=depth as usize).chain([0]).collect::<Vec<_>>())
            }
            Inst::Label(_) => unreachable!("labels are not steps of their own"),
            Inst::Case(key, label) => self.cases.push((key, label)),
            Inst::Jump(label) => {
                self.jump_to_cases();
                self.jump(label as usize)
            }
            Inst::JumpIfZero(label) => self.jump_if_zero(label as usize, leaves_loop),
            Inst::Return => self.leave(),
            Inst::Raise(code) => {
                let code = self.int(code);
                self.flush();
                self.throw(code);
            }
            Inst::GetLocal(slot) => self.get_local(slot),
            Inst::SetLocal(slot) => {
                let value = self.pop_from(if slot.kind == LocalKind::Float { FLOATS } else { DATA });
                if let Local::Variable(variable) = self.local(slot) {
                    self.builder.def_var(variable, value);
                }
            }
            Inst::Load(counts) => STACKS.into_iter().for_each(|stack| self.fill(stack, counts[stack] as usize)),
            Inst::Recurse(effect) => self.call_word(ITSELF, effect),
            Inst::Call(word, effect) if self.jit.code_of(word) != 0 => self.call_word(self.jit.code_of(word), effect),
            // A word that takes its items in memory need not be compiled before it is hot itself.
            Inst::Call(word, _) | Inst::Enter(word) => {
                let xt = self.int(self.words.xt(word));
                self.enter(xt);
            }
            Inst::CallC(ref signature, address) => self.call_c(signature, address),
            Inst::Receive(ref signature, word) => self.receive(signature, word),
            Inst::Reply(ref signature, word) => self.reply(signature, word),
        }
    }

    fn receive_items(&mut self, counts: Counts, mut values: &[Value]) {
        for stack in STACKS {
            self.stacks[stack].items.extend(values.split_off(..counts[stack] as usize).expect("one value an item"));
        }
    }

    fn enter_label(&mut self, label: usize) -> bool {
        let Some(join) = &mut self.joins[label] else { return false };
        let (block, cached) = (join.block, join.cached);
        self.stacks = Default::default();
        self.stacks[DATA].offset = *join.data_offset.get_or_insert(0);
        self.builder.switch_to_block(block);
        let items = self.builder.block_params(block).to_vec();
        self.receive_items(cached, &items);
        true
    }

    fn jump(&mut self, label: usize) {
        let mut join = self.joins[label].take().expect("a branch reaches its label");
        let items: Vec<BlockArg> =
            self.conform(join.cached, &mut join.data_offset).into_iter().map(Into::into).collect();
        self.ins().jump(join.block, &items);
        self.joins[label] = Some(join);
    }

    /// Cranelift places a branch's second block first, and that should be the one that stays in a loop.
    fn jump_if_zero(&mut self, label: usize, leaves_loop: bool) {
        let flag = self.pop();
        let (taken, next) = (self.builder.create_block(), self.builder.create_block());
        if leaves_loop {
            let is_zero = self.is_zero(flag);
            self.branch(is_zero, taken, next);
        } else {
            self.branch(flag, next, taken);
        }
        self.aside(taken, |emitter| emitter.jump(label));
        self.builder.switch_to_block(next);
    }

    /// The opposite of a flag's comparison. Cranelift would undo a plain test for zero, and swap the blocks back.
    fn is_zero(&mut self, flag: Value) -> Value {
        let condition = self.condition(flag);
        match self.definition_of(condition) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => self.ins().icmp(cond.complement(), a, b),
            Some(InstructionData::FloatCompare { cond, args: [a, b], .. }) => self.ins().fcmp(cond.complement(), a, b),
            _ => self.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        }
    }

    /// Branches for all the cases that have just come, by a table where their constants are dense.
    fn jump_to_cases(&mut self) {
        if self.cases.is_empty() {
            return;
        }
        let (value, otherwise, mut switch) = (self.pop(), self.builder.create_block(), Switch::new());
        self.push(value);
        let cases: Vec<_> = self.cases.drain(..).map(|case| (case, self.builder.create_block())).collect();
        cases.iter().for_each(|&((key, _), block)| switch.set_entry(u128::from(key as u64), block));
        switch.emit(&mut self.builder, value, otherwise);
        cases.into_iter().for_each(|((_, label), block)| self.aside(block, |emitter| emitter.jump(label as usize)));
        self.builder.switch_to_block(otherwise);
    }

    /// Ends the block with a branch to two new ones.
    pub fn branch(&mut self, flag: Value, if_set: Block, if_zero: Block) {
        let condition = self.condition(flag);
        self.ins().brif(condition, if_set, &[], if_zero, &[]);
        self.builder.seal_block(if_set);
        self.builder.seal_block(if_zero);
    }

    /// Fills `block` without changing what is known of the stacks.
    pub fn aside(&mut self, block: Block, fill: impl FnOnce(&mut Self)) {
        let stacks = self.stacks.clone();
        self.builder.switch_to_block(block);
        fill(self);
        self.stacks = stacks;
    }

    /// If `flag` is set, runs `fail`, which must end its block.
    pub fn fail_if(&mut self, flag: Value, fail: impl FnOnce(&mut Self)) {
        let (failed, next) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(failed);
        self.branch(flag, failed, next);
        self.aside(failed, fail);
        self.builder.switch_to_block(next);
    }

    pub fn raise_if(&mut self, flag: Value, code: i64) {
        self.fail_if(flag, |emitter| {
            let code = emitter.int(code);
            emitter.throw(code);
        });
    }

    pub fn fault_if(&mut self, flag: Value, code: i64, fault: Fault, value: Value) {
        self.fail_if(flag, |emitter| {
            let (code, fault) = (emitter.int(code), emitter.int(fault as i64));
            emitter.set_field(offset_of!(Registers, fault), fault);
            emitter.set_field(offset_of!(Registers, fault_code), code);
            emitter.set_field(offset_of!(Registers, fault_value), value);
            emitter.throw(code);
        });
    }

    pub fn throw(&mut self, code: Value) {
        self.call(routine!(forthbind_throw), &[code], &[]);
        self.ins().trap(TrapCode::unwrap_user(1));
    }

    fn leave(&mut self) {
        let results = if let Convention::Registers(effect) = self.convention {
            self.conform(effect.gives, &mut None)
        } else {
            self.flush_stack(RETURNS);
            vec![self.flush()]
        };
        self.ins().return_(&results);
    }

    fn local(&mut self, slot: Slot) -> Local {
        *self.locals.entry(slot.index).or_insert_with(|| match slot.kind {
            LocalKind::Cell => Local::Variable(self.builder.declare_var(I64)),
            LocalKind::Float => Local::Variable(self.builder.declare_var(F64)),
            LocalKind::Buffer(size) => Local::Buffer(self.builder.create_sized_stack_slot(aligned_slot(size))),
        })
    }

    fn get_local(&mut self, slot: Slot) {
        let value = match self.local(slot) {
            Local::Variable(variable) => self.builder.use_var(variable),
            Local::Buffer(buffer) => self.ins().stack_addr(I64, buffer, 0),
        };
        if slot.kind == LocalKind::Float { self.push_float(value) } else { self.push(value) }
    }

    /// The address of `size` bytes in the frame.
    pub fn scratch(&mut self, size: u32) -> Value {
        let slot = self.builder.create_sized_stack_slot(aligned_slot(size));
        self.ins().stack_addr(I64, slot, 0)
    }

    fn call_word(&mut self, code: usize, effect: Option<Effect>) {
        if let Some(effect) = effect {
            let arguments: Vec<Value> =
                STACKS.iter().flat_map(|&stack| self.take(stack, effect.takes[stack] as usize)).collect();
            let results = self.call_as(CallConv::Tail, code, &arguments, &item_types(effect.gives));
            self.receive_items(effect.gives, &results);
        } else {
            let sp = self.flush();
            let sp = self.call(code, &[sp], &[I64])[0];
            self.builder.def_var(self.sp, sp);
        }
    }

    /// Runs the valid `xt` on the stacks in memory.
    pub fn enter(&mut self, xt: Value) {
        let sp = self.flush();
        let code = self.ins().load(I64, MemFlagsData::trusted(), xt, 0);
        let sp = self.call_pointer(code, &[sp, xt], &[I64])[0];
        self.builder.def_var(self.sp, sp);
    }

    pub fn is_bad_xt(&mut self, xt: Value) -> Value {
        let table = self.words.token_table();
        let (offset, count) = (self.add_constant(xt, -self.words.xt(1)), self.int(table.count_address as i64));
        let index = self.ins().rotr_imm_u(offset, i64::from(table.token_size.trailing_zeros()));
        let count = self.ins().load(I64, MemFlagsData::trusted(), count, 0);
        self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, count)
    }

    pub fn check_xt(&mut self, xt: Value) {
        let is_bad = self.is_bad_xt(xt);
        self.fault_if(is_bad, code::BAD_ADDRESS, Fault::BadXt, xt);
    }

    fn call_signature(&mut self, convention: CallConv, arguments: &[Value], results: &[Type]) -> ir::SigRef {
        let parameters: Vec<Type> = arguments.iter().map(|&value| self.builder.func.dfg.value_type(value)).collect();
        self.builder.import_signature(signature_of(convention, &parameters, results))
    }

    pub fn call_pointer(&mut self, code: Value, arguments: &[Value], results: &[Type]) -> Vec<Value> {
        let signature = self.call_signature(CallConv::SystemV, arguments, results);
        let call = self.ins().call_indirect(signature, code, arguments);
        self.builder.inst_results(call).to_vec()
    }

    pub fn call(&mut self, code: usize, arguments: &[Value], results: &[Type]) -> Vec<Value> {
        self.call_as(CallConv::SystemV, code, arguments, results)
    }

    /// The callee's name is its address, which the backend reads back from the relocation.
    fn call_as(&mut self, convention: CallConv, code: usize, arguments: &[Value], results: &[Type]) -> Vec<Value> {
        let arena = self.arena.range();
        let is_near = [arena.start, arena.end].iter().all(|edge| edge.abs_diff(code) < CALL_REACH);
        let signature = self.call_signature(convention, arguments, results);
        let name = UserExternalName::new((code >> 32) as u32, code as u32);
        let name = ExternalName::user(self.builder.func.declare_imported_user_function(name));
        let colocated = is_near || code == ITSELF;
        let function = self.builder.import_function(ExtFuncData { name, signature, colocated, patchable: false });
        let call = self.ins().call(function, arguments);
        self.builder.inst_results(call).to_vec()
    }

    /// What a backtrace takes for a return address in the current step.
    pub fn here(&mut self) -> Value {
        self.int(self.jit.backend.stand_in_for(self.step_index))
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub fn give(&mut self, make: impl FnOnce(&mut Self) -> Value) {
        let value = make(self);
        self.push(value);
    }

    pub fn int(&mut self, value: i64) -> Value {
        self.ins().iconst(I64, value)
    }

    pub fn add_constant(&mut self, value: Value, constant: i64) -> Value {
        if constant == 0 { value } else { self.ins().iadd_imm_s(value, constant) }
    }

    fn definition_of(&self, value: Value) -> Option<InstructionData> {
        let graph = &self.builder.func.dfg;
        graph.value_def(value).inst().map(|inst| graph.insts[inst])
    }

    pub fn constant(&self, value: Value) -> Option<i64> {
        match self.definition_of(value)? {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }

    /// The comparison that a well-formed flag was made from.
    pub fn comparison(&self, flag: Value) -> Option<Value> {
        match self.definition_of(flag)? {
            InstructionData::Unary { opcode: Opcode::Bmask, arg } => Some(arg),
            _ => None,
        }
    }

    /// A value that is zero just when `flag` is.
    pub fn condition(&self, flag: Value) -> Value {
        self.comparison(flag).unwrap_or(flag)
    }

    pub fn field(&mut self, offset: usize) -> Value {
        let thread = self.ins().get_pinned_reg(I64);
        self.ins().load(I64, MemFlagsData::trusted(), thread, offset as i32)
    }

    pub fn set_field(&mut self, offset: usize, value: Value) {
        let thread = self.ins().get_pinned_reg(I64);
        self.ins().store(MemFlagsData::trusted(), value, thread, offset as i32);
    }
}

fn aligned_slot(size: u32) -> StackSlotData {
    StackSlotData::new(StackSlotKind::ExplicitSlot, size.max(1).next_multiple_of(16), 4)
}
