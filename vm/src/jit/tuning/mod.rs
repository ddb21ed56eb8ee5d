//! What a C compiler does for inner loops and Cranelift does not, done to a function's IR before Cranelift's own passes.

mod addresses;
mod choices;
mod loop_ends;
mod parameters;

use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CodegenResult, Context};

/// How far a value's operands are followed. It bounds the work for each instruction.
const DEPTH: u32 = 6;

pub fn tune(context: &mut Context, isa: &dyn TargetIsa) -> CodegenResult<()> {
    if context.func.layout.entry_block() == context.func.layout.last_block() {
        return Ok(());
    }
    context.flowgraph();
    context.eliminate_unreachable_code(isa)?;
    context.compute_loop_analysis();
    parameters::remove_needless(&mut context.func, &context.cfg, &context.domtree);
    addresses::group_fixed_terms(&mut context.func, &context.loop_analysis);
    choices::replace_branches(&mut context.func, &context.cfg);
    loop_ends::branch_straight_back(&mut context.func, &context.domtree);

    context.flowgraph();
    context.eliminate_unreachable_code(isa)?;
    loop_ends::keep_testing_the_next_index(&mut context.func, &context.cfg);
    Ok(())
}

fn definition_of(function: &Function, value: Value) -> Option<InstructionData> {
    function.dfg.value_def(value).inst().map(|inst| function.dfg.insts[inst])
}

/// The value of a literal, or of such arithmetic on literals as `size 1+ CELLS`.
fn constant_of(function: &Function, value: Value, depth: u32) -> Option<i64> {
    let (opcode, [left, right]) = match definition_of(function, value)? {
        InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => return Some(imm.bits()),
        InstructionData::Binary { opcode, args } if depth > 0 => (opcode, args),
        _ => return None,
    };
    let operation = match opcode {
        Opcode::Iadd => i64::wrapping_add,
        Opcode::Isub => i64::wrapping_sub,
        Opcode::Imul => i64::wrapping_mul,
        Opcode::Ishl => |value: i64, count| value.wrapping_shl(count as u32),
        _ => return None,
    };
    Some(operation(constant_of(function, left, depth - 1)?, constant_of(function, right, depth - 1)?))
}
