//! Recording a colon definition, as operations that the JIT compiles when it first runs.

use super::input::{self};
use crate::ir::{Builtin, Label, LocalKind, Op, Operation, Slot, WordId};
use crate::runtime::{Action, Machine};
use crate::throw::{Outcome, Throw, code, shown};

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
    /// The source that the spans of `code` lie in.
    source: u32,
    code: Vec<Operation>,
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

/// The definitions under way; a quotation lies above its holder.
#[derive(Default)]
struct Definitions(Vec<Definition>);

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

pub fn is_compiling(machine: &Machine) -> bool {
    machine.registers().state.get() != 0
}

/// The definitions under way, the outermost first.
#[inline]
pub fn open_definitions(machine: &Machine) -> &[Definition] {
    &machine.state::<Definitions>().0
}

/// Gives up all but the outermost `kept` definitions.
pub fn abandon_definitions(machine: &mut Machine, kept: usize) {
    machine.state_mut::<Definitions>().0.truncate(kept);
}

/// Gives up the definitions of `first` and later words.
pub fn forget_definitions(machine: &mut Machine, first: WordId) {
    machine.state_mut::<Definitions>().0.retain(|open| open.word < first);
}

#[inline]
pub fn definition(machine: &mut Machine) -> Outcome<&mut Definition> {
    machine
        .state_mut::<Definitions>()
        .0
        .last_mut()
        .ok_or_else(|| Throw::with(code::COMPILE_ONLY, "no definition is being compiled"))
}

#[inline]
pub fn emit(machine: &mut Machine, op: Op) -> Outcome<()> {
    const LONGEST: usize = 1 << 22;
    let source = definition(machine)?.source;
    let span = input::span_in(machine, source);
    let operations = &mut definition(machine)?.code;
    if operations.len() >= LONGEST {
        return Err(Throw::with(code::DICTIONARY_FULL, format!("a definition may have {LONGEST} operations at most")));
    }
    operations.push(Operation { op, span });
    Ok(())
}

/// Compiles `ops`, which `SEE` shows as `syntax`.
pub fn emit_as(machine: &mut Machine, syntax: &'static &'static str, ops: &[Op]) -> Outcome<()> {
    emit(machine, Op::Syntax(syntax, ops.len() as u8))?;
    ops.iter().try_for_each(|&op| emit(machine, op))
}

pub fn call_of(machine: &Machine, builtin: Builtin) -> Op {
    Op::Call(machine.dictionary.builtin(builtin))
}

pub fn emit_builtin(machine: &mut Machine, builtin: Builtin) -> Outcome<()> {
    emit(machine, call_of(machine, builtin))
}

/// `COMPILE,`
#[inline]
pub fn compile_call(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let word = machine.dictionary.original(word);
    match machine.dictionary[word].compiler {
        0 => emit(machine, Op::Call(word)),
        compiler => machine.push_word(word).and_then(|()| machine.run(compiler)),
    }
}

/// Performs the compilation semantics of `word`.
#[inline]
pub fn compile_name(machine: &mut Machine, word: WordId) -> Outcome<()> {
    match machine.dictionary.compile_time_word(word) {
        Some(immediate) => machine.run(immediate),
        None => compile_call(machine, word),
    }
}

/// Adds and reveals a word, with `cells` as its body, as the latest definition.
pub fn define(machine: &mut Machine, name: &[u8], action: Action, cells: &[i64]) -> Outcome<WordId> {
    if name.is_empty() {
        return Err(Throw::new(code::NO_NAME));
    }
    let word = add_word(machine, name, action)?;
    let body = machine.dictionary.append_cells(cells)?;
    machine.dictionary.set_body(word, body);
    machine.dictionary.reveal(word);
    machine.dictionary.latest = word;
    Ok(word)
}

/// As [`Self::define`], under the next name in the input.
pub fn define_next(machine: &mut Machine, action: Action, cells: &[i64]) -> Outcome<WordId> {
    let name = input::expect_name(machine)?;
    define(machine, &name, action, cells)
}

pub fn add_word(machine: &mut Machine, name: &[u8], action: Action) -> Outcome<WordId> {
    let location = input::location(machine);
    machine.dictionary.add(name, action, location)
}

pub fn begin_definition(machine: &mut Machine, word: WordId, ending: Ending) {
    let source = machine.dictionary[word].location.source;
    machine.state_mut::<Definitions>().0.push(Definition {
        word,
        ending,
        source,
        code: Vec::with_capacity(32),
        control: Vec::new(),
        locals: Vec::new(),
        local_names: Vec::new(),
        unfilled: Vec::new(),
        labels: 0,
        unplaced: Vec::new(),
    });
    machine.registers().state.set(-1);
}

/// Gives the current definition's word its code.
pub fn finish_code(machine: &mut Machine) -> Outcome<(WordId, Ending)> {
    let definition = definition(machine)?;
    match definition.control.last() {
        Some(Control::Origin(_)) => return Err(mismatch("an IF, ELSE or WHILE lacks its THEN or REPEAT")),
        Some(Control::Destination(_)) => return Err(mismatch("a BEGIN lacks its UNTIL, AGAIN or REPEAT")),
        Some(Control::Do { .. }) => return Err(mismatch("a DO lacks its LOOP")),
        Some(Control::Case { .. }) => return Err(mismatch("a CASE lacks its ENDCASE")),
        Some(Control::Of(_)) => return Err(mismatch("an OF lacks its ENDOF")),
        None if !definition.unplaced.is_empty() => return Err(mismatch("a branch was never resolved")),
        None => {}
    }
    let Definition { word, ending, code, .. } = machine.state_mut::<Definitions>().0.pop().expect("checked above");
    machine.dictionary.set_action(word, Action::Colon(code.into()));
    Ok((word, ending))
}

#[inline]
pub fn find_local(machine: &Machine, name: &[u8]) -> Option<Slot> {
    let definition = open_definitions(machine).last()?;
    let is_named = |range: &std::ops::Range<usize>| {
        let own = &definition.local_names[range.clone()];
        if machine.dictionary.exact_case { own == name } else { own.eq_ignore_ascii_case(name) }
    };
    definition.locals.iter().rev().find(|(range, _)| is_named(range)).map(|&(_, slot)| slot)
}

pub fn refuse_compiling(machine: &Machine) -> Outcome<()> {
    if is_compiling(machine) {
        return Err(Throw::with(code::COMPILER_NESTING, "this works only outside a definition"));
    }
    Ok(())
}

/// Makes `TO` of `word` run `setter`.
pub fn give_setter(machine: &mut Machine, word: WordId, setter: Builtin) {
    machine.dictionary[word].setter = machine.dictionary.builtin(setter);
}

pub fn refuse_nesting(machine: &Machine, name: &[u8]) -> Outcome<()> {
    open_definitions(machine).last().map_or(Ok(()), |open| {
        let (name, open) = (shown(name), machine.dictionary.shown(open.word));
        Err(Throw::with(code::COMPILER_NESTING, format!("{name} begins inside {open}: is a ; missing?")))
    })
}
