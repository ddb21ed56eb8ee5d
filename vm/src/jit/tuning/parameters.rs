//! Every stack item in a register is a parameter of every label that it passes. Most only ever get one value.

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value};

/// What each way into `block` passes as its parameter number `index`, with the branch that passes it.
pub fn arguments(function: &Function, graph: &ControlFlowGraph, block: Block, index: usize) -> Vec<(Inst, Value)> {
    let (values, mut passed) = (&function.dfg, Vec::new());
    for branch in graph.pred_iter(block).map(|way| way.inst) {
        let ways = values.insts[branch].branch_destination(&values.jump_tables, &values.exception_tables);
        for way in ways.iter().filter(|way| way.block(&values.value_lists) == block) {
            let argument = way.args(&values.value_lists).nth(index).and_then(|argument| argument.as_value());
            passed.push((branch, values.resolve_aliases(argument.expect("a value for each parameter"))));
        }
    }
    passed
}

/// Cranelift's own pass keeps a parameter whose one value is another that varies, such as an outer loop's index.
pub fn remove_needless(function: &mut Function, graph: &ControlFlowGraph, dominators: &DominatorTree) {
    // An outer loop's parameter shows as needless only once the inner loop's has gone.
    let mut may_have_more = true;
    while std::mem::take(&mut may_have_more) {
        for &block in dominators.cfg_rpo() {
            for index in (0..function.dfg.num_block_params(block)).rev() {
                if let Some(value) = only_value(function, graph, block, index) {
                    replace(function, graph, block, index, value);
                    may_have_more = true;
                }
            }
        }
    }
    function.dfg.resolve_all_aliases();
}

fn only_value(function: &Function, graph: &ControlFlowGraph, block: Block, index: usize) -> Option<Value> {
    let parameter = function.dfg.block_params(block)[index];
    let values = arguments(function, graph, block, index).into_iter().map(|(_, value)| value);
    let mut others = values.filter(|&value| value != parameter);
    others.next().filter(|&first| others.all(|value| value == first))
}

fn replace(function: &mut Function, graph: &ControlFlowGraph, block: Block, index: usize, value: Value) {
    let values = &mut function.dfg;
    for branch in graph.pred_iter(block).map(|way| way.inst) {
        for way in values.insts[branch].branch_destination_mut(&mut values.jump_tables, &mut values.exception_tables) {
            if way.block(&values.value_lists) == block {
                way.remove(index, &mut values.value_lists);
            }
        }
    }
    let parameter = values.block_params(block)[index];
    values.remove_block_param(parameter);
    values.change_to_alias(parameter, value);
}
