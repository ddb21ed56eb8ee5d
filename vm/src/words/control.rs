//! Control structures, as labels and branches.

use super::{Entry, compiling, word};
use crate::ir::{Builtin, Label, Op};
use crate::runtime::Machine;
use crate::text::compiler::{self, Control, mismatch};
use crate::throw::Outcome;

type Syntax = &'static &'static str;

pub const WORDS: &[Entry] = &[
    compiling("if", "( flag -- )", "Run what follows unless the flag is zero.", |m| forward(m, &"IF", Op::JumpIfZero)),
    compiling("ahead", "( -- )", "Skip to the matching THEN.", |m| forward(m, &"AHEAD", Op::Jump)),
    compiling("else", "( -- )", "Begin the other branch of an IF.", |m| {
        let (skipped, end) = (origin(m, "ELSE has no IF")?, compiler::definition(m)?.new_label());
        let place = compiler::definition(m)?.place(skipped)?;
        compiler::emit_as(m, &"ELSE", &[Op::Jump(end), place]).and_then(|()| open(m, Control::Origin(end)))
    }),
    compiling("then", "( -- )", "End an IF.", then),
    compiling("endif", "( -- )", "THEN.", then),
    compiling("begin", "( -- )", "Begin a loop.", |m| {
        let start = compiler::definition(m)?.new_label();
        place_as(m, &"BEGIN", &[], start, &[]).and_then(|()| open(m, Control::Destination(start)))
    }),
    compiling("until", "( flag -- )", "Go back to BEGIN if the flag is zero.", |m| {
        destination(m, "UNTIL has no BEGIN").and_then(|start| compiler::emit_as(m, &"UNTIL", &[Op::JumpIfZero(start)]))
    }),
    compiling("again", "( -- )", "Go back to BEGIN.", |m| {
        destination(m, "AGAIN has no BEGIN").and_then(|start| compiler::emit_as(m, &"AGAIN", &[Op::Jump(start)]))
    }),
    compiling("while", "( flag -- )", "Leave the loop if the flag is zero.", |m| {
        let start = destination(m, "WHILE has no BEGIN")?;
        forward(m, &"WHILE", Op::JumpIfZero).and_then(|()| open(m, Control::Destination(start)))
    }),
    compiling("repeat", "( -- )", "Go back to BEGIN; WHILE leaves to here.", |m| {
        let (start, exit) = (destination(m, "REPEAT has no BEGIN")?, origin(m, "REPEAT has no WHILE")?);
        place_as(m, &"REPEAT", &[Op::Jump(start)], exit, &[])
    }),
    compiling("do", "( limit first -- )", "Begin a counted loop.", |m| begin_counted(m, &"DO", None)),
    compiling("?do", "( limit first -- )", "Begin a counted loop, or skip it if the two are equal.", |m| {
        begin_counted(m, &"?DO", Some(Builtin::NotEqual))
    }),
    compiling("+do", "( limit first -- )", "Begin a counted loop, or skip it unless first is less.", |m| {
        begin_counted(m, &"+DO", Some(Builtin::Greater))
    }),
    compiling("u+do", "( limit first -- )", "+DO for unsigned numbers.", |m| {
        begin_counted(m, &"U+DO", Some(Builtin::UnsignedGreater))
    }),
    compiling("loop", "( -- )", "Add one to the index, and repeat until it meets the limit.", |m| {
        end_counted(m, &"LOOP", Builtin::Loop)
    }),
    compiling("+loop", "( n -- )", "Add n to the index, and repeat until it crosses the limit.", |m| {
        end_counted(m, &"+LOOP", Builtin::PlusLoop)
    }),
    compiling("leave", "( -- )", "Leave the innermost counted loop.", |m| {
        let leave = compiler::definition(m)?
            .control
            .iter()
            .rev()
            .find_map(|open| if let Control::Do { leave, .. } = *open { Some(leave) } else { None });
        compiler::emit_as(m, &"LEAVE", &[Op::Jump(leave.ok_or_else(|| mismatch("LEAVE has no DO"))?)])
    }),
    compiling("exit", "( -- )", "Return from the definition.", |m| compiler::emit(m, Op::Exit)),
    compiling("case", "( x -- x )", "Begin a choice among values.", |m| {
        compiler::emit_as(m, &"CASE", &[])?;
        let (start, end) = (compiler::definition(m)?.length(), compiler::definition(m)?.new_label());
        open(m, Control::Case { start, end })
    }),
    compiling("of", "( x1 x2 -- | x1 )", "If the two are equal, drop both and run up to ENDOF.", |m| {
        let next = compiler::definition(m)?.new_label();
        compiler::emit_as(
            m,
            &"OF",
            &[
                compiler::call_of(m, Builtin::Over),
                compiler::call_of(m, Builtin::Equal),
                Op::JumpIfZero(next),
                compiler::call_of(m, Builtin::Drop),
            ],
        )?;
        open(m, Control::Of(next))
    }),
    compiling("endof", "( -- )", "Go to after ENDCASE.", |m| {
        // IF may stand in for OF, which is how programs define their own kinds of it.
        let Some(Control::Of(next) | Control::Origin(next)) = close(m)? else {
            return Err(mismatch("ENDOF has no OF"));
        };
        let Some(&Control::Case { end, .. }) = compiler::definition(m)?.control.last() else {
            return Err(mismatch("OF has no CASE"));
        };
        place_as(m, &"ENDOF", &[Op::Jump(end)], next, &[])
    }),
    compiling("endcase", "( x -- )", "Drop the value that nothing matched.", |m| {
        let Some(Control::Case { end, .. }) = close(m)? else { return Err(mismatch("ENDCASE has no CASE")) };
        place_as(m, &"ENDCASE", &[compiler::call_of(m, Builtin::Drop)], end, &[])
    }),
    word("cs-pick", "( u -- )", "Copy an entry of the control-flow stack.", |m| {
        let at = control_index(m)?;
        let entry = compiler::definition(m)?.control[at];
        open(m, entry)
    }),
    word("cs-roll", "( u -- )", "Bring an entry of the control-flow stack to its top.", |m| {
        let at = control_index(m)?;
        compiler::definition(m).map(|definition| definition.control[at..].rotate_left(1))
    }),
    word("cs-drop", "( -- )", "Discard the top of the control-flow stack.", |m| {
        destination(m, "CS-DROP has no BEGIN").map(drop)
    }),
];

fn then(machine: &mut Machine) -> Outcome<()> {
    origin(machine, "THEN has no IF").and_then(|label| place_as(machine, &"THEN", &[], label, &[]))
}

fn open(machine: &mut Machine, control: Control) -> Outcome<()> {
    compiler::definition(machine).map(|definition| definition.control.push(control))
}

fn close(machine: &mut Machine) -> Outcome<Option<Control>> {
    compiler::definition(machine).map(|definition| definition.control.pop())
}

fn origin(machine: &mut Machine, complaint: &str) -> Outcome<Label> {
    if let Some(Control::Origin(label) | Control::Of(label)) = close(machine)? {
        Ok(label)
    } else {
        Err(mismatch(complaint))
    }
}

fn destination(machine: &mut Machine, complaint: &str) -> Outcome<Label> {
    if let Some(Control::Destination(label)) = close(machine)? { Ok(label) } else { Err(mismatch(complaint)) }
}

fn control_index(machine: &mut Machine) -> Outcome<usize> {
    let (depth, count) = (machine.pop()? as usize, compiler::definition(machine)?.control.len());
    if depth < count { Ok(count - 1 - depth) } else { Err(mismatch("the control-flow stack is not that deep")) }
}

fn forward(machine: &mut Machine, syntax: Syntax, branch: fn(Label) -> Op) -> Outcome<()> {
    let label = compiler::definition(machine)?.new_label();
    compiler::emit_as(machine, syntax, &[branch(label)])?;
    open(machine, Control::Origin(label))
}

fn place_as(machine: &mut Machine, syntax: Syntax, before: &[Op], label: Label, after: &[Op]) -> Outcome<()> {
    let place = compiler::definition(machine)?.place(label)?;
    compiler::emit(machine, Op::Syntax(syntax, (before.len() + 1 + after.len()) as u8))?;
    before.iter().chain([&place]).chain(after).try_for_each(|&op| compiler::emit(machine, op))
}

/// The limit and the index go to the return stack. `test` of the two says whether the loop runs at all.
fn begin_counted(machine: &mut Machine, syntax: Syntax, test: Option<Builtin>) -> Outcome<()> {
    let (body, leave) = (compiler::definition(machine)?.new_label(), compiler::definition(machine)?.new_label());
    let mut start = vec![compiler::call_of(machine, Builtin::TwoToR)];
    start.extend(test.into_iter().flat_map(|test| {
        [compiler::call_of(machine, Builtin::TwoRFetch), compiler::call_of(machine, test), Op::JumpIfZero(leave)]
    }));
    place_as(machine, syntax, &start, body, &[])?;
    open(machine, Control::Do { body, leave })
}

fn end_counted(machine: &mut Machine, syntax: Syntax, step: Builtin) -> Outcome<()> {
    let Some(Control::Do { body, leave }) = close(machine)? else {
        return Err(mismatch(&format!("{syntax} has no DO")));
    };
    place_as(
        machine,
        syntax,
        &[compiler::call_of(machine, step), Op::JumpIfZero(body)],
        leave,
        &[compiler::call_of(machine, Builtin::Unloop)],
    )
}
