//! Makes a round of a loop end in one branch. Anything that must be done on the way back to its start costs a second.

use super::{DEPTH, constant_of, definition_of, parameters};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, Opcode, Value, ValueDef};

/// Skips the block that only jumps back. Cranelift computes a value where it is first used, which would be there.
pub fn branch_straight_back(function: &mut Function, dominators: &DominatorTree) {
    for &block in dominators.cfg_postorder() {
        let Some(branch) = function.layout.last_inst(block) else { continue };
        let InstructionData::Brif { arg, mut blocks, opcode } = function.dfg.insts[branch] else { continue };
        for way in &mut blocks {
            let between = way.block(&function.dfg.value_lists);
            if let Some(first) = function.layout.first_inst(between)
                && let InstructionData::Jump { destination, .. } = function.dfg.insts[first]
                && function.dfg.num_block_params(between) == 0
                && dominators.block_dominates(destination.block(&function.dfg.value_lists), block)
            {
                *way = destination.deep_clone(&mut function.dfg.value_lists);
            }
        }
        function.dfg.insts[branch] = InstructionData::Brif { arg, blocks, opcode };
    }
}

/// Cranelift turns `index + 1 == 200` into `index == 199`, which keeps both indices in registers and copies one on the
/// way back. It leaves `>=` alone, and that is the same test if the index starts below the limit.
pub fn keep_testing_the_next_index(function: &mut Function, graph: &ControlFlowGraph) {
    let ends = function.layout.blocks().filter_map(|block| function.layout.last_inst(block));
    let tests: Vec<_> = ends.filter_map(|branch| test_of_rising_index(function, graph, branch)).collect();
    for (test, [next, limit]) in tests {
        function.replace(test).icmp(IntCC::SignedGreaterThanOrEqual, next, limit);
    }
}

/// The comparison with which `branch` ends a loop from one constant up to another, and its operands.
fn test_of_rising_index(function: &Function, graph: &ControlFlowGraph, branch: Inst) -> Option<(Inst, [Value; 2])> {
    let constant = |value| constant_of(function, value, DEPTH);
    let InstructionData::Brif { arg: flag, blocks: [way_out, _], .. } = function.dfg.insts[branch] else { return None };
    let InstructionData::IntCompare { cond: IntCC::Equal, args: [next, limit], .. } = definition_of(function, flag)?
    else {
        return None;
    };
    let InstructionData::Binary { opcode: Opcode::Iadd, args: [index, step] } = definition_of(function, next)? else {
        return None;
    };
    let (ValueDef::Param(start, place), end) = (function.dfg.value_def(index), constant(limit)?) else { return None };
    let is_below_limit = |&(from, value): &(Inst, Value)| {
        (from, value) == (branch, next) || constant(value).is_some_and(|first| first < end)
    };
    let indices = parameters::arguments(function, graph, start, place);
    let rises = function.dfg.value_type(index).bits() == i64::BITS
        && constant(step) == Some(1)
        && way_out.block(&function.dfg.value_lists) != start
        && !indices.is_empty()
        && indices.iter().all(is_below_limit);
    rises.then_some((function.dfg.value_def(flag).inst()?, [next, limit]))
}
