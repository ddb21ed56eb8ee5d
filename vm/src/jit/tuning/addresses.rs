//! Regroups the addresses in a loop, so that Cranelift finds a part to compute before the loop, and a scaled index.
//!
//! ```text
//! ((row * 200 + i) << 3) + matrix   becomes   (row * 1600) + i * 8 + matrix
//! ```

use super::{DEPTH, constant_of, definition_of};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, Opcode, Value, ValueDef};
use cranelift_codegen::loop_analysis::{Loop, LoopAnalysis};

/// A value and its factor.
type Term = (Value, i64);

#[derive(Default)]
struct Sum {
    /// The one term that may change from round to round.
    varying: Option<Term>,
    fixed: Vec<Term>,
    constant: i64,
}

impl Sum {
    fn times(mut self, factor: i64) -> Self {
        let factors = self.varying.iter_mut().chain(&mut self.fixed).map(|(_, factor)| factor);
        factors.chain([&mut self.constant]).for_each(|own| *own = own.wrapping_mul(factor));
        self
    }

    /// None if both vary: their sum may be needed anyway, and each would want a multiplication of its own.
    fn plus(mut self, other: Self) -> Option<Self> {
        if self.varying.is_some() && other.varying.is_some() {
            return None;
        }
        self.fixed.extend(other.fixed);
        self.varying = self.varying.or(other.varying);
        self.constant = self.constant.wrapping_add(other.constant);
        Some(self)
    }
}

struct InLoop<'a> {
    function: &'a Function,
    loops: &'a LoopAnalysis,
    innermost: Loop,
}

impl InLoop<'_> {
    fn is_fixed(&self, value: Value, depth: u32) -> bool {
        let is_outside = |block| !self.loops.is_in_loop(block, self.innermost);
        match self.function.dfg.value_def(value) {
            ValueDef::Param(block, _) => is_outside(block),
            ValueDef::Result(inst, _) if self.function.layout.inst_block(inst).is_some_and(is_outside) => true,
            ValueDef::Result(inst, _) if depth > 0 && is_pure(self.function, inst) => {
                self.function.dfg.inst_args(inst).iter().all(|&operand| self.is_fixed(operand, depth - 1))
            }
            _ => false,
        }
    }

    fn sum(&self, value: Value, depth: u32) -> Sum {
        self.split(value, depth).unwrap_or_else(|| match self.is_fixed(value, depth) {
            true => Sum { fixed: vec![(value, 1)], ..Sum::default() },
            false => Sum { varying: Some((value, 1)), ..Sum::default() },
        })
    }

    fn split(&self, value: Value, depth: u32) -> Option<Sum> {
        let constant = |value| constant_of(self.function, value, depth);
        if let Some(constant) = constant(value) {
            return Some(Sum { constant, ..Sum::default() });
        }
        let InstructionData::Binary { opcode, args: [left, right] } = definition_of(self.function, value)? else {
            return None;
        };
        let depth = depth.checked_sub(1)?;
        let sum = |operand| self.sum(operand, depth);
        match opcode {
            Opcode::Iadd => sum(left).plus(sum(right)),
            Opcode::Isub => sum(left).plus(sum(right).times(-1)),
            Opcode::Ishl => constant(right).map(|count| sum(left).times(1i64.wrapping_shl(count as u32))),
            Opcode::Imul => {
                let product = |value, factor| constant(factor).map(|factor| sum(value).times(factor));
                product(left, right).or_else(|| product(right, left))
            }
            _ => None,
        }
    }
}

/// Whether the instruction may run anywhere, any number of times.
fn is_pure(function: &Function, inst: Inst) -> bool {
    let opcode = function.dfg.insts[inst].opcode();
    !(opcode.can_load() || opcode.can_store() || opcode.is_call() || opcode.can_trap() || opcode.other_side_effects())
}

pub fn group_fixed_terms(function: &mut Function, loops: &LoopAnalysis) {
    let in_loops = function.layout.blocks().filter_map(|block| Some((block, loops.innermost_loop(block)?)));
    let insts = |(block, innermost)| function.layout.block_insts(block).map(move |inst| (inst, innermost));
    for (inst, innermost) in in_loops.flat_map(insts).collect::<Vec<_>>() {
        let (InstructionData::Load { arg: address, .. } | InstructionData::Store { args: [_, address], .. }) =
            function.dfg.insts[inst]
        else {
            continue;
        };
        let sum = InLoop { function, loops, innermost }.sum(address, DEPTH);
        if let Some(address) = regrouped(function, inst, &sum) {
            *function.dfg.inst_args_mut(inst).last_mut().expect("the address comes last") = address;
        }
    }
}

/// None where that would save nothing in the loop.
fn regrouped(function: &mut Function, before: Inst, sum: &Sum) -> Option<Value> {
    let varying = sum.varying.filter(|&(_, factor)| factor > 0)?;
    let (&first, others) = sum.fixed.split_first()?;
    let mut cursor = FuncCursor::new(function).at_inst(before);
    let product = |cursor: &mut FuncCursor, (value, factor): Term| {
        let factor = cursor.ins().iconst(I64, factor);
        cursor.ins().imul(value, factor)
    };
    let mut address = product(&mut cursor, first);
    for &term in others.iter().chain([&varying]) {
        let term = product(&mut cursor, term);
        address = cursor.ins().iadd(address, term);
    }
    Some(cursor.ins().iadd_imm_s(address, sum.constant))
}
