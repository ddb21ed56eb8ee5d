//! Calls to C and from C. A scalar signature is a direct call; the others go through libffi, straight from the
//! compiled code, so no Rust frame lies between Forth and C.

use super::TokenTable;
use super::emit::Emitter;
use crate::ffi::{CType, Real, Signature};
use crate::ir::{Builtin, DATA, FLOATS, WordId};
use crate::sys::gate::routine;
use crate::sys::memory::CELL;
use crate::sys::thread::{Fault, Registers};
use crate::throw::code;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use std::mem::offset_of;

/// Room for any scalar, and for libffi's habit of writing a whole register.
const VALUE_SIZE: u32 = 32;

fn register_type(kind: &CType) -> Type {
    match kind {
        CType::Real(Real::Float) => F32,
        CType::Real(_) => F64,
        _ => I64,
    }
}

/// The parameters and results of a callback's body.
pub fn callback_types(signature: &Signature) -> (Vec<Type>, Vec<Type>) {
    match signature.is_in_registers() {
        true => (
            signature.arguments.iter().map(register_type).collect(),
            signature.result.iter().map(register_type).collect(),
        ),
        // libffi's handler: the interface, the result's address, the arguments' addresses and user data.
        false => (vec![I64; 4], Vec::new()),
    }
}

impl Emitter<'_> {
    /// The low `bytes` of a cell, extended to a cell.
    pub fn extend(&mut self, cell: Value, bytes: u8, is_signed: bool) -> Value {
        match Type::int_with_byte_size(bytes.into()).filter(|&narrow| narrow != I64) {
            Some(narrow) => {
                let low = self.ins().ireduce(narrow, cell);
                if is_signed { self.ins().sextend(I64, low) } else { self.ins().uextend(I64, low) }
            }
            None => cell,
        }
    }

    pub fn refuse_xt(&mut self, pointer: Value) {
        let TokenTable { start, size, .. } = self.words.token_table();
        let offset = self.add_constant(pointer, -(start as i64));
        let is_xt = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, offset, size as i64);
        self.fault_if(is_xt, code::TYPE_MISMATCH, Fault::XtAsPointer, pointer);
    }

    /// Pops a scalar, in the form that C has it in a register.
    fn pop_scalar(&mut self, kind: &CType) -> Value {
        let item = self.pop_from(if matches!(kind, CType::Real(_)) { FLOATS } else { DATA });
        match *kind {
            CType::Real(Real::Float) => self.ins().fdemote(F32, item),
            // C reads only the low half of an `int`'s register.
            CType::Integer { bytes: bytes @ 1..=2, is_signed } => self.extend(item, bytes, is_signed),
            CType::Bool => {
                let truth = self.ins().icmp_imm_s(IntCC::NotEqual, item, 0);
                self.ins().uextend(I64, truth)
            }
            CType::FunctionPointer => {
                self.refuse_xt(item);
                item
            }
            _ => item,
        }
    }

    fn push_scalar(&mut self, kind: &CType, value: Value) {
        match *kind {
            CType::Real(Real::Float) => {
                let wide = self.ins().fpromote(F64, value);
                self.push_float(wide);
            }
            CType::Real(_) => self.push_float(value),
            CType::Integer { bytes, is_signed } => self.give(|emitter| emitter.extend(value, bytes, is_signed)),
            CType::Bool => self.give(|emitter| emitter.extend(value, 1, false)),
            _ => self.push(value),
        }
    }

    /// Pops a value of any type but a struct into memory.
    fn pop_to(&mut self, kind: &CType, address: Value) {
        match *kind {
            CType::Real(Real::LongDouble) => {
                let value = self.pop_from(FLOATS);
                self.call(routine!(forthbind_long_store), &[address, value], &[]);
            }
            CType::Complex(_) | CType::Wide => {
                let (part, size) = kind.half();
                let second = self.add_constant(address, size);
                self.pop_to(&part, second);
                self.pop_to(&part, address);
            }
            _ => {
                let value = self.pop_scalar(kind);
                self.ins().store(MemFlagsData::new(), value, address, 0);
            }
        }
    }

    /// Pushes the value at `address`; for a struct, the address itself.
    fn push_from(&mut self, kind: &CType, address: Value) {
        let value = match *kind {
            CType::Record(_) => address,
            CType::Real(Real::LongDouble) => self.call(routine!(forthbind_long_fetch), &[address], &[F64])[0],
            CType::Complex(_) | CType::Wide => {
                let (part, size) = kind.half();
                let second = self.add_constant(address, size);
                self.push_from(&part, address);
                return self.push_from(&part, second);
            }
            CType::Integer { bytes: 1, .. } | CType::Bool => self.load_narrow(I8, address),
            CType::Integer { bytes: bytes @ 2..=4, .. } => {
                self.load_narrow(Type::int_with_byte_size(bytes.into()).expect("a C integer"), address)
            }
            _ => self.ins().load(register_type(kind), MemFlagsData::new(), address, 0),
        };
        self.push_scalar(kind, value);
    }

    fn load_narrow(&mut self, narrow: Type, address: Value) -> Value {
        let value = self.ins().load(narrow, MemFlagsData::new(), address, 0);
        self.ins().uextend(I64, value)
    }

    /// Notes where the call is made, for the backtrace if the C code about to run should fault.
    pub fn note_c_call(&mut self) {
        let (frame, place) = (self.ins().get_frame_pointer(I64), self.here());
        self.set_field(offset_of!(Registers, context.c_frame), frame);
        self.set_field(offset_of!(Registers, context.c_call), place);
    }

    /// Calls a routine of the C library on Forth's behalf, which the program's `errno` must not notice.
    pub fn call_keeping_errno(&mut self, code: usize, arguments: &[Value], results: &[Type]) -> Vec<Value> {
        let address = self.field(offset_of!(Registers, errno));
        let errno = self.ins().load(I32, MemFlagsData::trusted(), address, 0);
        let results = self.call(code, arguments, results);
        self.ins().store(MemFlagsData::trusted(), errno, address, 0);
        results
    }

    fn copy_record(&mut self, from: Value, to: Value, size: u32) {
        let size = self.int(size.into());
        self.call(libc::memmove as *const () as usize, &[to, from, size], &[]);
    }

    pub fn call_c(&mut self, signature: &Signature, address: Option<usize>) {
        let pointer = address.is_none().then(|| self.pop_scalar(&CType::FunctionPointer));
        if !signature.is_scalar() {
            let function = pointer.unwrap_or_else(|| self.int(address.unwrap_or(0) as i64));
            return self.call_through_libffi(signature, function);
        }
        let mut arguments: Vec<Value> = signature.arguments.iter().rev().map(|kind| self.pop_scalar(kind)).collect();
        arguments.reverse();
        let types: Vec<Type> = signature.result.iter().map(register_type).collect();
        let results = self.around_c(|emitter| match pointer {
            Some(pointer) => emitter.call_pointer(pointer, &arguments, &types),
            None => emitter.call(address.unwrap_or(0), &arguments, &types),
        });
        if let Some(kind) = &signature.result {
            self.push_scalar(kind, results[0]);
        }
    }

    /// Pops an argument, and gives the address at which libffi finds it.
    fn pop_for_libffi(&mut self, kind: &CType) -> Value {
        if matches!(kind, CType::Record(record) if !record.is_by_address) {
            return self.pop();
        }
        let place = self.scratch(VALUE_SIZE);
        if let CType::Record(record) = kind {
            let (original, copy) = (self.pop(), self.scratch(record.size));
            self.copy_record(original, copy, record.size);
            self.ins().store(MemFlagsData::new(), copy, place, 0);
        } else {
            self.pop_to(kind, place);
        }
        place
    }

    fn call_through_libffi(&mut self, signature: &Signature, function: Value) {
        let buffer = signature.result_record().map(|size| (self.pop(), size));
        let passed: Vec<&CType> = signature.arguments.iter().filter(|kind| !kind.is_empty()).collect();
        let (addresses, mut index) = (self.scratch((passed.len() * CELL) as u32), passed.len());
        for kind in signature.arguments.iter().rev() {
            let address = self.pop_for_libffi(kind);
            if !kind.is_empty() {
                index -= 1;
                self.ins().store(MemFlagsData::new(), address, addresses, (index * CELL) as i32);
            }
        }
        // The caller's buffer may be one of the arguments, so the result goes there only afterwards.
        let result = self.scratch(buffer.map_or(0, |(_, size)| size).max(VALUE_SIZE));
        let interface = self.int(signature.interface() as i64);
        let call = libffi::raw::ffi_call as *const () as usize;
        self.around_c(|emitter| emitter.call(call, &[interface, function, result, addresses], &[]));
        match (buffer, &signature.result) {
            (Some((buffer, size)), _) => {
                self.copy_record(result, buffer, size);
                self.push(buffer);
            }
            (None, Some(kind)) => self.push_from(kind, result),
            (None, None) => {}
        }
    }

    /// Tells callbacks where the stack is free, makes the call, and looks whether anything has happened meanwhile.
    fn around_c(&mut self, call: impl FnOnce(&mut Self) -> Vec<Value>) -> Vec<Value> {
        let top = self.memory_top(DATA);
        self.set_field(offset_of!(Registers, context.sp), top);
        self.note_c_call();
        let results = call(self);
        let (limit, frame) =
            (self.field(offset_of!(Registers, context.frame_limit)), self.ins().get_frame_pointer(I64));
        let is_eventful = self.ins().icmp(IntCC::UnsignedLessThan, limit, frame);
        let [eventful, quiet, next] = [(); 3].map(|()| self.builder.create_block());
        self.builder.set_cold_block(eventful);
        self.branch(is_eventful, eventful, quiet);
        self.aside(eventful, |emitter| {
            let code = emitter.call(routine!(forthbind_after_c_call), &[top], &[I64, I64])[1];
            emitter.fail_if(code, |emitter| {
                emitter.flush();
                emitter.throw(code);
            });
            emitter.ins().jump(next, &[]);
        });
        self.aside(quiet, |emitter| _ = emitter.ins().jump(next, &[]));
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
        results
    }

    /// Whether the word is known to turn the arguments into just the result, so that it needs no stack in memory.
    fn fits(&self, signature: &Signature, word: WordId) -> bool {
        let (given, wanted) = (signature.argument_items(), signature.result_items());
        let effect = self.jit.summary(word).and_then(|summary| summary.effect);
        [(DATA, given.0, wanted.0), (FLOATS, given.1, wanted.1)].into_iter().all(|(stack, given, wanted)| {
            effect.is_some_and(|it| it.takes[stack] <= given && given - it.takes[stack] + it.gives[stack] == wanted)
        })
    }

    pub fn receive(&mut self, signature: &Signature, word: WordId) {
        if !self.fits(signature, word) {
            let sp = self.field(offset_of!(Registers, context.sp));
            self.builder.def_var(self.sp, sp);
            self.first_pointers = Some([sp, self.memory_top(FLOATS)]);
        }
        let parameters = self.parameters.clone();
        if signature.is_in_registers() {
            return signature.arguments.iter().zip(parameters).for_each(|(kind, value)| self.push_scalar(kind, value));
        }
        let (result, addresses, mut index) = (parameters[1], parameters[2], 0);
        for kind in &signature.arguments {
            let address =
                if kind.is_empty() { addresses } else { self.ins().load(I64, MemFlagsData::new(), addresses, index) };
            index += if kind.is_empty() { 0 } else { CELL as i32 };
            match kind {
                CType::Record(record) if record.is_by_address => {
                    self.give(|emitter| emitter.ins().load(I64, MemFlagsData::new(), address, 0));
                }
                CType::Record(record) if record.needs_copy() => {
                    let copy = self.scratch(record.size);
                    self.copy_record(address, copy, record.passed_size);
                    self.push(copy);
                }
                _ => self.push_from(kind, address),
            }
        }
        if let Some(kind) = &signature.result {
            // After a throw, C gets zero.
            let (zero, size) = (self.int(0), self.int(kind.result_size().into()));
            self.call(libc::memset as *const () as usize, &[result, zero, size], &[]);
        }
        if let Some(size) = signature.result_record() {
            self.give(|emitter| emitter.scratch(size));
        }
    }

    pub fn reply(&mut self, signature: &Signature, word: WordId) {
        self.check_reply_depth(signature, word);
        let mut results = Vec::new();
        match (&signature.result, signature.result_record()) {
            (Some(kind), _) if signature.is_in_registers() => results.push(self.pop_scalar(kind)),
            (_, Some(size)) => {
                let record = self.pop();
                self.copy_record(record, self.parameters[1], size);
            }
            (Some(kind), None) => self.pop_to(kind, self.parameters[1]),
            (None, None) => {}
        }
        self.ins().return_(&results);
    }

    /// By how many bytes the two stacks are deeper than the signature says; none if they are known not to be.
    fn surplus(&mut self, signature: &Signature) -> Option<[Value; 2]> {
        let ([sp, fp], (cells, floats)) = (self.first_pointers?, signature.result_items());
        Some([(DATA, sp, cells), (FLOATS, fp, floats)].map(|(stack, first, results)| {
            let in_registers = self.stacks[stack].items.len() as i64 - i64::from(results);
            let top = self.memory_top(stack);
            let in_memory = self.ins().isub(first, top);
            self.add_constant(in_memory, in_registers * CELL as i64)
        }))
    }

    /// A word that takes more than it was given, or leaves no result, would hand C its caller's items. One that leaves
    /// too much may hand it the wrong item, and is warned of.
    fn check_reply_depth(&mut self, signature: &Signature, word: WordId) {
        let Some([cells, floats]) = self.surplus(signature) else { return };
        let [uneven, even, next] = [(); 3].map(|()| self.builder.create_block());
        let either = self.ins().bor(cells, floats);
        self.builder.set_cold_block(uneven);
        self.branch(either, uneven, even);
        self.aside(uneven, |emitter| {
            let is_short = emitter.ins().icmp_imm_s(IntCC::SignedLessThan, cells, 0);
            let xt = emitter.int(emitter.words.xt(word));
            emitter.fault_if(is_short, code::STACK_UNDERFLOW, Fault::CallbackResult, xt);
            emitter.call_aside(Builtin::WarnOfLeftovers, &[cells, floats, xt]);
            emitter.ins().jump(next, &[]);
        });
        self.aside(even, |emitter| _ = emitter.ins().jump(next, &[]));
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Runs a word of the system's that only takes `cells`, without moving any other item.
    fn call_aside(&mut self, builtin: Builtin, cells: &[Value]) {
        let mut sp = self.memory_top(DATA);
        for &cell in cells {
            sp = self.add_constant(sp, -(CELL as i64));
            self.ins().store(MemFlagsData::new(), cell, sp, 0);
        }
        let xt = self.int(self.words.xt(self.words.builtin(builtin)));
        self.call(routine!(forthbind_host), &[sp, xt], &[I64]);
    }
}
