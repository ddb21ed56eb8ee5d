//! A colon definition as it is recorded: a list of operations that the JIT compiles when it first runs.

use crate::dictionary::{Action, Compilation, WordId};
use crate::machine::Machine;
use crate::throw::{Outcome, Throw, code, shown};

pub type Label = u32;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Literal(i64),
    Float(f64),
    Call(WordId),
    /// A call that an instance such as `name(nr)` gives its extra arguments to.
    CallVariadic(WordId),
    Label(Label),
    Jump(Label),
    JumpIfZero(Label),
    Exit,
    GetLocal(Slot),
    SetLocal(Slot),
    /// For `SEE`: the next so many operations were written as this word.
    Syntax(&'static &'static str, u8),
}

impl Op {
    pub fn callee(&self) -> Option<WordId> {
        if let Self::Call(word) = *self { Some(word) } else { None }
    }

    /// How many locals `ops` use.
    pub fn local_count(ops: &[Self]) -> u32 {
        let end = |op: &Self| if let Self::GetLocal(slot) | Self::SetLocal(slot) = op { slot.index + 1 } else { 0 };
        ops.iter().map(end).max().unwrap_or(0)
    }
}

/// A local's number within its definition, and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub index: u32,
    pub kind: LocalKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LocalKind {
    Cell,
    Float,
    /// So many bytes; the local gives their address.
    Buffer(u32),
}

/// An entry of the control-flow stack, which is kept apart from the data stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    Origin(Label),
    Destination(Label),
    Do { body: Label, leave: Label },
    Case { end: Label },
    Of(Label),
}

/// What `;` must do besides finishing the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Reveal(WordId),
    Nothing,
    /// Closed by `;]`, with the `STATE` to go back to.
    Quotation(i64),
}

pub struct Definition {
    pub word: WordId,
    pub ending: Ending,
    pub ops: Vec<Op>,
    pub control: Vec<Control>,
    /// Each local's name, as a range of `local_names`.
    locals: Vec<(std::ops::Range<usize>, Slot)>,
    local_names: Vec<u8>,
    /// Locals that `(LOCAL)` has named, and that are not yet filled.
    pub unfilled: Vec<Slot>,
    labels: Label,
    /// Labels that a branch goes to and that are not yet placed.
    unplaced: Vec<Label>,
}

impl Definition {
    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        self.unplaced.push(self.labels - 1);
        self.labels - 1
    }

    /// The operation that places `label`, which may happen only once.
    pub fn place(&mut self, label: Label) -> Outcome<Op> {
        let at = self.unplaced.iter().rposition(|&unplaced| unplaced == label);
        self.unplaced.swap_remove(at.ok_or_else(|| mismatch("this branch was resolved before"))?);
        Ok(Op::Label(label))
    }

    pub fn add_local(&mut self, name: &[u8], kind: LocalKind) -> Slot {
        let slot = Slot { index: self.locals.len() as u32, kind };
        self.local_names.extend_from_slice(name);
        self.locals.push((self.local_names.len() - name.len()..self.local_names.len(), slot));
        slot
    }

    pub fn local(&self, index: usize) -> Option<Slot> {
        self.locals.get(index).map(|&(_, slot)| slot)
    }
}

pub fn mismatch(why: &str) -> Throw {
    Throw::with(code::CONTROL_MISMATCH, format!("unbalanced control structure: {why}"))
}

impl Machine {
    pub fn is_compiling(&self) -> bool {
        self.registers().state.get() != 0
    }

    #[inline]
    pub fn definition(&mut self) -> Outcome<&mut Definition> {
        self.definitions.last_mut().ok_or_else(|| Throw::with(code::COMPILE_ONLY, "no definition is being compiled"))
    }

    #[inline]
    pub fn emit(&mut self, op: Op) -> Outcome<()> {
        const LONGEST: usize = 1 << 22;
        let ops = &mut self.definition()?.ops;
        if ops.len() >= LONGEST {
            return Err(Throw::with(
                code::DICTIONARY_FULL,
                format!("a definition may have {LONGEST} operations at most"),
            ));
        }
        ops.push(op);
        Ok(())
    }

    /// Compiles `ops`, which `SEE` shows as `syntax`.
    pub fn emit_as(&mut self, syntax: &'static &'static str, ops: &[Op]) -> Outcome<()> {
        self.emit(Op::Syntax(syntax, ops.len() as u8))?;
        ops.iter().try_for_each(|&op| self.emit(op))
    }

    pub fn call_of(&self, builtin: &str) -> Op {
        Op::Call(self.dictionary.builtin(builtin))
    }

    pub fn emit_builtin(&mut self, name: &str) -> Outcome<()> {
        self.emit(self.call_of(name))
    }

    /// `COMPILE,`
    #[inline]
    pub fn compile_call(&mut self, word: WordId) -> Outcome<()> {
        let word = self.dictionary.original(word);
        match self.dictionary[word].compiler {
            0 => self.emit(Op::Call(word)),
            compiler => self.push_word(word).and_then(|()| self.run(compiler)),
        }
    }

    /// Performs the compilation semantics of `word`.
    #[inline]
    pub fn compile_name(&mut self, word: WordId) -> Outcome<()> {
        match self.compile_time_word(word) {
            Some(immediate) => self.run(immediate),
            None => self.compile_call(word),
        }
    }

    /// The word to run when `word` is met in a definition, unless it is simply compiled.
    #[inline]
    pub fn compile_time_word(&self, word: WordId) -> Option<WordId> {
        match self.dictionary[word].compilation {
            Compilation::Default => None,
            Compilation::Immediate => Some(self.dictionary.original(word)),
            Compilation::Dual(other) => Some(other),
        }
    }

    /// Adds and reveals a word, with `cells` as its body, as the latest definition.
    pub fn define(&mut self, name: &[u8], action: Action, cells: &[i64]) -> Outcome<WordId> {
        if name.is_empty() {
            return Err(Throw::new(code::NO_NAME));
        }
        let word = self.add_word(name, action)?;
        let body = self.dictionary.append_cells(cells)?;
        self.dictionary.set_body(word, body);
        self.dictionary.reveal(word);
        self.dictionary.latest = word;
        Ok(word)
    }

    /// As [`Self::define`], under the next name in the input.
    pub fn define_next(&mut self, action: Action, cells: &[i64]) -> Outcome<WordId> {
        let name = self.expect_name()?;
        self.define(name, action, cells)
    }

    pub fn add_word(&mut self, name: &[u8], action: Action) -> Outcome<WordId> {
        let location = self.location();
        self.dictionary.add(name, action, location)
    }

    pub fn begin_definition(&mut self, word: WordId, ending: Ending) {
        self.definitions.push(Definition {
            word,
            ending,
            ops: Vec::with_capacity(32),
            control: Vec::new(),
            locals: Vec::new(),
            local_names: Vec::new(),
            unfilled: Vec::new(),
            labels: 0,
            unplaced: Vec::new(),
        });
        self.registers().state.set(-1);
    }

    /// Gives the current definition's word its code.
    pub fn finish_code(&mut self) -> Outcome<(WordId, Ending)> {
        let definition = self.definition()?;
        match definition.control.last() {
            Some(Control::Origin(_)) => return Err(mismatch("an IF, ELSE or WHILE lacks its THEN or REPEAT")),
            Some(Control::Destination(_)) => return Err(mismatch("a BEGIN lacks its UNTIL, AGAIN or REPEAT")),
            Some(Control::Do { .. }) => return Err(mismatch("a DO lacks its LOOP")),
            Some(Control::Case { .. }) => return Err(mismatch("a CASE lacks its ENDCASE")),
            Some(Control::Of(_)) => return Err(mismatch("an OF lacks its ENDOF")),
            None if !definition.unplaced.is_empty() => return Err(mismatch("a branch was never resolved")),
            None => {}
        }
        let Definition { word, ending, ops, .. } = self.definitions.pop().expect("checked above");
        self.dictionary.set_action(word, Action::Colon(ops.into()));
        Ok((word, ending))
    }

    #[inline]
    pub fn find_local(&self, name: &[u8]) -> Option<Slot> {
        let definition = self.definitions.last()?;
        let is_named = |range: &std::ops::Range<usize>| {
            let own = &definition.local_names[range.clone()];
            if self.dictionary.exact_case { own == name } else { own.eq_ignore_ascii_case(name) }
        };
        definition.locals.iter().rev().find(|(range, _)| is_named(range)).map(|&(_, slot)| slot)
    }

    pub fn refuse_nesting(&self, name: &[u8]) -> Outcome<()> {
        self.definitions.last().map_or(Ok(()), |open| {
            let (name, open) = (shown(name), self.dictionary.shown(open.word));
            Err(Throw::with(code::COMPILER_NESTING, format!("{name} begins inside {open}: is a ; missing?")))
        })
    }
}
