//! Computes both sides of a short `IF ... ELSE ... THEN` and selects the result, so that no branch is mispredicted.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, BlockArg, BlockCall, Function, Inst, InstBuilder, InstructionData, Opcode, Value};

/// The most instructions of both sides together, with the selections and without constants.
const MOST_WORK: usize = 5;

/// One way from a branch to the first block that has another way in.
struct Side {
    work: Vec<Inst>,
    join: Block,
    results: Vec<Value>,
}

fn is_cheap(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Iconst | Iadd | Isub | Ineg | Imul | Band | Bor | Bxor | Bnot | Ishl | Ushr | Sshr)
}

fn side(function: &Function, graph: &ControlFlowGraph, mut way: BlockCall) -> Option<Side> {
    let (lists, mut work) = (&function.dfg.value_lists, Vec::new());
    while graph.pred_iter(way.block(lists)).nth(1).is_none() && way.len(lists) == 0 {
        let mut insts = function.layout.block_insts(way.block(lists));
        let end = insts.next_back()?;
        let InstructionData::Jump { destination, .. } = function.dfg.insts[end] else { return None };
        for inst in insts {
            work.push(is_cheap(function.dfg.insts[inst].opcode()).then_some(inst)?);
        }
        way = destination;
    }
    let results = way.args(lists).map(|result| result.as_value()).collect::<Option<_>>()?;
    Some(Side { work, join: way.block(lists), results })
}

fn is_worth_it(function: &Function, if_set: &Side, if_zero: &Side) -> bool {
    let differing = || if_set.results.iter().zip(&if_zero.results).filter(|(one, other)| one != other);
    let work = if_set.work.iter().chain(&if_zero.work);
    let work = work.filter(|&&inst| function.dfg.insts[inst].opcode() != Opcode::Iconst);
    // Selecting a float takes a branch again.
    if_set.join == if_zero.join
        && differing().all(|(&result, _)| function.dfg.value_type(result).is_int())
        && work.count() + differing().count() <= MOST_WORK
}

/// The blocks of the sides stay behind, with no way in.
pub fn replace_branches(function: &mut Function, graph: &ControlFlowGraph) {
    let ends: Vec<Inst> = function.layout.blocks().filter_map(|block| function.layout.last_inst(block)).collect();
    for branch in ends {
        if let InstructionData::Brif { arg: flag, blocks, .. } = function.dfg.insts[branch]
            && let [Some(if_set), Some(if_zero)] = blocks.map(|way| side(function, graph, way))
            && is_worth_it(function, &if_set, &if_zero)
        {
            for &inst in if_set.work.iter().chain(&if_zero.work) {
                function.layout.remove_inst(inst);
                function.layout.insert_inst(inst, branch);
            }
            let mut cursor = FuncCursor::new(function).at_inst(branch);
            let select = |(&one, &other)| if one == other { one } else { cursor.ins().select(flag, one, other) };
            let results: Vec<BlockArg> =
                if_set.results.iter().zip(&if_zero.results).map(select).map(Into::into).collect();
            function.replace(branch).jump(if_set.join, &results);
        }
    }
}
