//! Control structures, as labels and branches.

use super::{Entry, compiling, word};
use crate::compiler::{Control, Label, Op, mismatch};
use crate::machine::Machine;
use crate::throw::Outcome;

type Syntax = &'static &'static str;

pub const WORDS: &[Entry] = &[
    compiling("if", "( flag -- )", "Run what follows unless the flag is zero.", |m| m.forward(&"IF", Op::JumpIfZero)),
    compiling("ahead", "( -- )", "Skip to the matching THEN.", |m| m.forward(&"AHEAD", Op::Jump)),
    compiling("else", "( -- )", "Begin the other branch of an IF.", |m| {
        let (skipped, end) = (m.origin("ELSE has no IF")?, m.definition()?.new_label());
        let place = m.definition()?.place(skipped)?;
        m.emit_as(&"ELSE", &[Op::Jump(end), place]).and_then(|()| m.open(Control::Origin(end)))
    }),
    compiling("then", "( -- )", "End an IF.", then),
    compiling("endif", "( -- )", "THEN.", then),
    compiling("begin", "( -- )", "Begin a loop.", |m| {
        let start = m.definition()?.new_label();
        m.place_as(&"BEGIN", &[], start, &[]).and_then(|()| m.open(Control::Destination(start)))
    }),
    compiling("until", "( flag -- )", "Go back to BEGIN if the flag is zero.", |m| {
        m.destination("UNTIL has no BEGIN").and_then(|start| m.emit_as(&"UNTIL", &[Op::JumpIfZero(start)]))
    }),
    compiling("again", "( -- )", "Go back to BEGIN.", |m| {
        m.destination("AGAIN has no BEGIN").and_then(|start| m.emit_as(&"AGAIN", &[Op::Jump(start)]))
    }),
    compiling("while", "( flag -- )", "Leave the loop if the flag is zero.", |m| {
        let start = m.destination("WHILE has no BEGIN")?;
        m.forward(&"WHILE", Op::JumpIfZero).and_then(|()| m.open(Control::Destination(start)))
    }),
    compiling("repeat", "( -- )", "Go back to BEGIN; WHILE leaves to here.", |m| {
        let (start, exit) = (m.destination("REPEAT has no BEGIN")?, m.origin("REPEAT has no WHILE")?);
        m.place_as(&"REPEAT", &[Op::Jump(start)], exit, &[])
    }),
    compiling("do", "( limit first -- )", "Begin a counted loop.", |m| m.begin_counted(&"DO", None)),
    compiling("?do", "( limit first -- )", "Begin a counted loop, or skip it if the two are equal.", |m| {
        m.begin_counted(&"?DO", Some("<>"))
    }),
    compiling("+do", "( limit first -- )", "Begin a counted loop, or skip it unless first is less.", |m| {
        m.begin_counted(&"+DO", Some(">"))
    }),
    compiling("u+do", "( limit first -- )", "+DO for unsigned numbers.", |m| m.begin_counted(&"U+DO", Some("u>"))),
    compiling("loop", "( -- )", "Add one to the index, and repeat until it meets the limit.", |m| {
        m.end_counted(&"LOOP", "(loop)")
    }),
    compiling("+loop", "( n -- )", "Add n to the index, and repeat until it crosses the limit.", |m| {
        m.end_counted(&"+LOOP", "(+loop)")
    }),
    compiling("leave", "( -- )", "Leave the innermost counted loop.", |m| {
        let leave = m
            .definition()?
            .control
            .iter()
            .rev()
            .find_map(|open| if let Control::Do { leave, .. } = *open { Some(leave) } else { None });
        m.emit_as(&"LEAVE", &[Op::Jump(leave.ok_or_else(|| mismatch("LEAVE has no DO"))?)])
    }),
    compiling("exit", "( -- )", "Return from the definition.", |m| m.emit(Op::Exit)),
    compiling("case", "( x -- x )", "Begin a choice among values.", |m| {
        let end = m.definition()?.new_label();
        m.emit_as(&"CASE", &[]).and_then(|()| m.open(Control::Case { end }))
    }),
    compiling("of", "( x1 x2 -- | x1 )", "If the two are equal, drop both and run up to ENDOF.", |m| {
        let next = m.definition()?.new_label();
        m.emit_as(&"OF", &[m.call_of("over"), m.call_of("="), Op::JumpIfZero(next), m.call_of("drop")])?;
        m.open(Control::Of(next))
    }),
    compiling("endof", "( -- )", "Go to after ENDCASE.", |m| {
        // IF may stand in for OF, which is how programs define their own kinds of it.
        let Some(Control::Of(next) | Control::Origin(next)) = m.close()? else {
            return Err(mismatch("ENDOF has no OF"));
        };
        let Some(&Control::Case { end }) = m.definition()?.control.last() else {
            return Err(mismatch("OF has no CASE"));
        };
        m.place_as(&"ENDOF", &[Op::Jump(end)], next, &[])
    }),
    compiling("endcase", "( x -- )", "Drop the value that nothing matched.", |m| {
        let Some(Control::Case { end }) = m.close()? else { return Err(mismatch("ENDCASE has no CASE")) };
        m.place_as(&"ENDCASE", &[m.call_of("drop")], end, &[])
    }),
    word("cs-pick", "( u -- )", "Copy an entry of the control-flow stack.", |m| {
        let at = m.control_index()?;
        let entry = m.definition()?.control[at];
        m.open(entry)
    }),
    word("cs-roll", "( u -- )", "Bring an entry of the control-flow stack to its top.", |m| {
        let at = m.control_index()?;
        m.definition().map(|definition| definition.control[at..].rotate_left(1))
    }),
    word("cs-drop", "( -- )", "Discard the top of the control-flow stack.", |m| {
        m.destination("CS-DROP has no BEGIN").map(drop)
    }),
];

fn then(machine: &mut Machine) -> Outcome<()> {
    machine.origin("THEN has no IF").and_then(|label| machine.place_as(&"THEN", &[], label, &[]))
}

impl Machine {
    fn open(&mut self, control: Control) -> Outcome<()> {
        self.definition().map(|definition| definition.control.push(control))
    }

    fn close(&mut self) -> Outcome<Option<Control>> {
        self.definition().map(|definition| definition.control.pop())
    }

    fn origin(&mut self, complaint: &str) -> Outcome<Label> {
        if let Some(Control::Origin(label) | Control::Of(label)) = self.close()? {
            Ok(label)
        } else {
            Err(mismatch(complaint))
        }
    }

    fn destination(&mut self, complaint: &str) -> Outcome<Label> {
        if let Some(Control::Destination(label)) = self.close()? { Ok(label) } else { Err(mismatch(complaint)) }
    }

    fn control_index(&mut self) -> Outcome<usize> {
        let (depth, count) = (self.pop()? as usize, self.definition()?.control.len());
        if depth < count { Ok(count - 1 - depth) } else { Err(mismatch("the control-flow stack is not that deep")) }
    }

    fn forward(&mut self, syntax: Syntax, branch: fn(Label) -> Op) -> Outcome<()> {
        let label = self.definition()?.new_label();
        self.emit_as(syntax, &[branch(label)])?;
        self.open(Control::Origin(label))
    }

    fn place_as(&mut self, syntax: Syntax, before: &[Op], label: Label, after: &[Op]) -> Outcome<()> {
        let place = self.definition()?.place(label)?;
        self.emit(Op::Syntax(syntax, (before.len() + 1 + after.len()) as u8))?;
        before.iter().chain([&place]).chain(after).try_for_each(|&op| self.emit(op))
    }

    /// The limit and the index go to the return stack. `test` of the two says whether the loop runs at all.
    fn begin_counted(&mut self, syntax: Syntax, test: Option<&str>) -> Outcome<()> {
        let (body, leave) = (self.definition()?.new_label(), self.definition()?.new_label());
        let mut start = vec![self.call_of("2>r")];
        start
            .extend(test.into_iter().flat_map(|test| [self.call_of("2r@"), self.call_of(test), Op::JumpIfZero(leave)]));
        self.place_as(syntax, &start, body, &[])?;
        self.open(Control::Do { body, leave })
    }

    fn end_counted(&mut self, syntax: Syntax, step: &str) -> Outcome<()> {
        let Some(Control::Do { body, leave }) = self.close()? else {
            return Err(mismatch(&format!("{syntax} has no DO")));
        };
        self.place_as(syntax, &[self.call_of(step), Op::JumpIfZero(body)], leave, &[self.call_of("unloop")])
    }
}
