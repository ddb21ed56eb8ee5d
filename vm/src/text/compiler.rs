//! Recording a colon definition, as operations that the JIT compiles when it first runs.

use super::{input, kernel};
use crate::ir::{Builtin, Label, LocalKind, Op, Operation, Slot, WordId};
use crate::runtime::{Action, Machine, Text};
use crate::throw::{Outcome, Throw, code, shown};

/// An entry of the control-flow stack, which is kept apart from the data stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    Origin(Label),
    Destination(Label),
    Do {
        body: Label,
        leave: Label,
    },
    /// `start` counts the operations before it, here and in `Try`.
    Case {
        start: usize,
        end: Label,
    },
    Of(Label),
    Try {
        start: usize,
        handler: Option<Label>,
    },
    /// With the count of the locals before it.
    Scope(usize),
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
    /// The locals that hold a double, whose high cell is the next local.
    doubles: Vec<Slot>,
    /// Locals that `(LOCAL)` has named, and that are not yet filled.
    pub unfilled: Vec<Slot>,
    labels: Label,
    /// Labels that a branch goes to and that are not yet placed.
    unplaced: Vec<Label>,
}

/// The definitions under way; a quotation lies above its holder.
#[derive(Default)]
struct Definitions(Vec<Definition>);

/// What `NEXTNAME` has left for the next defining word.
#[derive(Default)]
struct NextName(Option<Text>);

impl Definition {
    /// How many operations it has so far.
    pub fn length(&self) -> usize {
        self.code.len()
    }

    pub fn insert(&mut self, at: usize, ops: &[Op]) {
        self.code.splice(at..at, ops.iter().map(|&op| Operation { op, span: Default::default() }));
    }

    /// Takes the operations from `start` on away.
    pub fn split_off(&mut self, start: usize) -> Vec<Operation> {
        self.code.split_off(start.min(self.code.len()))
    }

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

    pub fn add_double_local(&mut self, name: &[u8]) -> Slot {
        let low = self.add_local(name, LocalKind::Cell);
        self.add_local(b"", LocalKind::Cell);
        self.doubles.push(low);
        low
    }

    /// The slots that hold a local's value, in the order in which they are pushed.
    pub fn parts_of(&self, slot: Slot) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        let high = self.doubles.contains(&slot).then_some(Slot { index: slot.index + 1, ..slot });
        [slot].into_iter().chain(high)
    }

    pub fn local_count(&self) -> usize {
        self.locals.len()
    }

    pub fn hide_locals_from(&mut self, first: usize) {
        self.locals[first..].iter_mut().for_each(|(name, _)| *name = 0..0);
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

/// Runs `work` as if no definition were under way, and no name were waiting for one.
pub(super) fn apart<T>(machine: &mut Machine, work: impl FnOnce(&mut Machine) -> T) -> T {
    let definitions = std::mem::take(machine.state_mut::<Definitions>());
    let name = std::mem::take(machine.thread_state_mut::<NextName>());
    let result = work(machine);
    *machine.state_mut() = definitions;
    *machine.thread_state_mut() = name;
    result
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
    op.callee().map_or(Ok(()), |callee| kernel::read_callee(machine, callee))?;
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

pub fn emit_fetch_of(machine: &mut Machine, local: Slot) -> Outcome<()> {
    definition(machine)?.parts_of(local).try_for_each(|slot| emit(machine, Op::GetLocal(slot)))
}

pub fn emit_store_to(machine: &mut Machine, local: Slot) -> Outcome<()> {
    definition(machine)?.parts_of(local).rev().try_for_each(|slot| emit(machine, Op::SetLocal(slot)))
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
    define_even_nameless(machine, name, action, cells)
}

pub fn define_even_nameless(machine: &mut Machine, name: &[u8], action: Action, cells: &[i64]) -> Outcome<WordId> {
    let word = add_word(machine, name, action)?;
    let body = machine.dictionary.append_cells(cells)?;
    machine.dictionary.set_body(word, body);
    machine.dictionary.reveal(word);
    machine.dictionary.latest = word;
    Ok(word)
}

/// As [`Self::define`], under the next name in the input.
pub fn define_next(machine: &mut Machine, action: Action, cells: &[i64]) -> Outcome<WordId> {
    let name = new_name(machine)?;
    define_even_nameless(machine, &name, action, cells)
}

pub fn set_next_name(machine: &mut Machine, name: Text) {
    machine.thread_state_mut::<NextName>().0 = Some(name);
}

/// The name for a word that is being defined. It is empty after `NONAME`.
#[inline]
pub fn new_name(machine: &mut Machine) -> Outcome<Text> {
    machine.thread_state_mut::<NextName>().0.take().map_or_else(|| input::expect_name(machine), Ok)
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
        doubles: Vec::new(),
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
        Some(Control::Try { .. }) => return Err(mismatch("a TRY lacks its ENDTRY")),
        Some(Control::Scope(_)) => return Err(mismatch("a SCOPE lacks its ENDSCOPE")),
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
