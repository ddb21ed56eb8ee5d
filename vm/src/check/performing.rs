//! What the checker does in place of running a word outside a definition.
//!
//! The machine's own stacks hold the items. A cell that is not known holds a mark, so the system's defining words,
//! `LITERAL` and `ENUM<<` can take it like any other.

use super::analyst::{is_unknown, unknown_cell};
use super::finding::Severity;
use super::reader::Reader;
use super::roles::{Role, Steering};
use super::summary::{Ending, Summary};
use super::values::{Certainty, State, Value};
use super::wishes::Wish;
use crate::ir::{DATA, FLOATS, RETURNS, WordId};
use crate::runtime::Action;
use crate::text::{input, recognition};
use crate::throw::{Outcome, Throw, code, shown};

/// How many of the top items a message shows, and a branch may reach.
const WINDOW: u32 = 32;

/// Why a word was not followed to its end.
pub enum Lapse {
    /// What it does depends on something that is not known.
    Lost,
    Threw(Throw),
}

pub type Followed = Result<(), Lapse>;

impl From<Throw> for Lapse {
    fn from(throw: Throw) -> Self {
        Self::Threw(throw)
    }
}

impl Reader<'_> {
    /// Takes the top items off the stacks.
    pub fn lift(&mut self, at_least: u32) -> Outcome<State> {
        let (mut state, most) = (State::new(), at_least.max(WINDOW) as usize);
        for _ in 0..self.machine.depth().min(most) {
            let cell = self.machine.pop()?;
            state.push(DATA, self.analyst().value_of(cell));
        }
        state.piles[DATA].items.reverse();
        for _ in 0..self.machine.float_depth().min(most) {
            self.machine.pop_float().map(|_| state.push(FLOATS, Value::Unknown))?;
        }
        let returns = std::mem::take(&mut self.session.returns);
        state.piles[RETURNS].items = returns.into_iter().map(|cell| self.analyst().value_of(cell)).collect();
        Ok(state)
    }

    /// Puts back what [`Self::lift`] took, as it has become.
    pub fn lower(&mut self, state: State) -> Outcome<()> {
        if !state.is_exact() || state.piles[DATA].taken + state.piles[FLOATS].taken > 0 {
            self.lose_stacks();
        }
        let is_placed = state.varying == 0 && !matches!(state.certainty, Certainty::Uneven { .. });
        let [cells, floats, returns] = state.piles.map(|pile| pile.items);
        self.session.returns = returns.into_iter().map(|value| self.analyst().cell_of(value)).collect();
        for value in cells.into_iter().filter(|_| is_placed) {
            let cell = self.analyst().cell_of(value);
            self.machine.push(cell)?;
        }
        floats.into_iter().filter(|_| is_placed).try_for_each(|_| self.machine.push_float(0.0))
    }

    pub fn lose_stacks(&mut self) {
        self.machine.thread().empty_stacks();
        self.session.doubts.is_stack_lost = true;
        self.session.idle_pointers.clear();
    }

    /// The top cell, which stays.
    pub fn top(&mut self) -> Value {
        let cell = self.machine.pop().and_then(|cell| self.machine.push(cell).map(|()| cell));
        cell.map_or(Value::Unknown, |cell| self.analyst().value_of(cell))
    }

    /// Deals with a word that the source names, and allows for whatever of it cannot be followed.
    pub fn attempt(&mut self, word: WordId) -> Outcome<()> {
        let word = self.machine.dictionary.original(word);
        let summary = self.analyst().summary(word);
        // The comments of the words that compile are about their code.
        if !summary.steering.has(Steering::CODE) {
            self.inspect(word, &summary)?;
        }
        let is_rehearsed = self.session.known.role_of(word).is_none() && summary.steering.needs_following();
        let before = is_rehearsed
            .then(|| self.lift(0).and_then(|state| self.lower(state.clone()).map(|()| state)))
            .transpose()?;
        let is_whole = self.machine.depth().max(self.machine.float_depth()) <= WINDOW as usize;
        let was_lost = std::mem::replace(&mut self.session.doubts.is_stack_lost, false);
        let (start, first_new) = (input::position(self.machine), self.machine.dictionary.count());
        let (base, was_compiling) = (self.machine.registers().base.get(), self.machine.registers().state.get());
        let followed = self.perform(word);
        let is_newly_lost = self.session.doubts.is_stack_lost || followed.is_err();
        self.session.doubts.is_stack_lost |= was_lost;
        match followed {
            Ok(()) if summary.steering.has(Steering::EXECUTES) => self.doubt_line(start),
            Ok(()) => {}
            Err(Lapse::Threw(throw)) if is_program_s(&throw, is_rehearsed) => {
                self.session.doubts.has_unseen_names |=
                    summary.steering.has(Steering::NAMES) && throw.0.undefined.is_none();
                return Err(throw);
            }
            Err(_) => {
                self.machine.registers().base.set(base);
                self.disown(first_new, was_compiling);
                self.give_up(word, summary.steering, start)?;
            }
        }
        // The word's effect as a whole may be known, though its steps were not.
        let is_exact = summary.effect.is_some() && !summary.steering.has(Steering::NAMES | Steering::CODE);
        if let Some(mut state) = before.filter(|_| is_newly_lost && is_exact && is_whole) {
            self.machine.thread().empty_stacks();
            self.session.doubts.is_stack_lost = was_lost;
            summary.apply(word, &mut state);
            self.lower(state)?;
        }
        self.session.has_ended |= summary.ending == Ending::Stops;
        Ok(())
    }

    /// The words that a rehearsal made before it was given up may lack their `DOES>` or their code.
    fn disown(&mut self, first_new: WordId, state: i64) {
        for word in first_new..self.machine.dictionary.count() {
            if matches!(self.machine.dictionary[word].action, Action::Created(_) | Action::Constant(_) | Action::Value)
            {
                self.make_unknown(word);
            }
        }
        if state == 0 && self.machine.dictionary.count() > first_new {
            self.abandon_definitions();
        }
    }

    /// Reports the arguments that are missing or wrong.
    fn inspect(&mut self, word: WordId, summary: &Summary) -> Outcome<()> {
        let site = self.site();
        if self.analyst().lines(site.0).is_generated {
            return Ok(());
        }
        let takes = summary.effect.filter(|_| summary.varying == 0).map_or([0; 3], |effect| effect.takes);
        let state = self.lift(takes[DATA])?;
        let mut complaints = Vec::new();
        let item = |depth: u32| state.piles[DATA].items.iter().rev().nth(depth as usize).copied();
        let held = |stack: usize| state.piles[stack].items.len() as u32;
        let short = [DATA, FLOATS].into_iter().find(|&stack| held(stack) < takes[stack]);
        if let Some(stack) = short.filter(|_| !self.session.doubts.is_stack_lost) {
            let message = self.analyst().shortage_message(site, stack, takes[stack], held(stack), &state);
            complaints.push((Severity::Error, message));
        } else {
            for (depth, wish) in &summary.wishes {
                complaints.extend(item(*depth).and_then(|value| self.analyst().disappointment(wish, value, word)));
            }
            complaints.extend(item(0).and_then(|top| self.own_disappointment(word, top)));
        }
        let mut shown = state.clone();
        shown.certainty = if self.session.doubts.is_stack_lost { Certainty::Lost } else { Certainty::Exact };
        for (severity, message) in complaints {
            let notes = self.analyst().picture(&shown, None);
            self.report(severity, site, message, notes);
        }
        let taken: Vec<Value> =
            (0..takes[DATA]).filter_map(item).filter(|_| !self.analyst().is_builtin(word, "drop")).collect();
        self.session.idle_pointers.retain(|&(pointer, _)| !taken.contains(&Value::ResultOf(pointer)));
        if self.analyst().attributes_of(word).is_uncalled_pointer {
            self.session.idle_pointers.push((word, site));
        }
        self.lower(state)
    }

    /// What is wrong with the top item for the few words that are known by name.
    fn own_disappointment(&mut self, word: WordId, top: Value) -> Option<(Severity, String)> {
        let is_transient = match top {
            Value::Text { is_transient, .. } => is_transient,
            Value::ResultOf(giver) => matches!(self.session.known.role_of(giver), Some((Role::Transient, _))),
            _ => false,
        };
        if is_transient && matches!(self.session.known.role_of(word), Some((Role::Keeper, _))) {
            let message = "this keeps a string that lasts only until 64 more have been made; \
                           write S\" text\" keep-z, or put the string in a definition";
            return Some((Severity::Warning, message.into()));
        }
        let (Value::Xt(method), b"OVERRIDE:") = (top, self.machine.dictionary.name(word)) else { return None };
        let field = self.next_name();
        let maker = self.machine.dictionary.find(&[b">", &field[..]].concat())?;
        let summary = self.analyst().summary(maker);
        let &(_, Wish::Callback(_, wanted)) = summary.wishes.first()? else { return None };
        self.analyst().misfit(method, wanted, &shown(&field)).map(|message| (Severity::Error, message))
    }

    pub fn perform(&mut self, word: WordId) -> Followed {
        let word = self.machine.dictionary.original(word);
        let summary = self.analyst().summary(word);
        // A marker could remove the very words that are being stepped through.
        let is_marker = self.analyst().is_marker(word);
        if self.session.rehearsals > 0 && (is_marker || self.analyst().is_builtin(word, "forget")) {
            return Err(Lapse::Lost);
        }
        if let Some((role, _)) = self.session.known.role_of(word) {
            return self.play(role, word, &summary);
        }
        let body = self.machine.dictionary.body(word);
        match self.machine.dictionary[word].action.clone() {
            _ if self.is_unknown(word) => {
                self.doubt_after_unknown(word);
                self.pretend(word, &summary)
            }
            Action::Value => Ok(self.machine.run(word)?),
            _ if !summary.steering.needs_following() => self.pretend(word, &summary),
            Action::Colon(code) => self.rehearse(&code),
            Action::Created(Some(part)) => {
                self.machine.push(unknown_cell(word))?;
                self.perform(part)
            }
            _ if is_marker => Ok(self.run_really(word, summary.steering)?),
            // A vocabulary or an enumeration's name.
            Action::OfKind(..) if body != 0 || !self.machine.dictionary.is_builtin(word) => {
                Ok(self.run_really(word, summary.steering)?)
            }
            _ => Err(Lapse::Lost),
        }
    }

    /// Changes the stacks as the word would.
    fn pretend(&mut self, word: WordId, summary: &Summary) -> Followed {
        let mut state = self.lift(summary.effect.map_or(0, |effect| effect.takes[DATA]))?;
        if summary.effect.is_none() {
            state.lose();
        }
        summary.apply(word, &mut state);
        Ok(self.lower(state)?)
    }

    fn play(&mut self, role: Role, word: WordId, summary: &Summary) -> Followed {
        let steering = summary.steering;
        let can_run = match role {
            Role::Always | Role::Keeper => true,
            Role::Transient => steering != Steering::NONE,
            Role::Known => self.knows_inputs(word)?,
            Role::Lookup => self.session.doubts.knows_all_names() && self.knows_inputs(word)?,
            Role::Never | Role::Stop => false,
            Role::Memory => return self.access_memory(word, summary),
            Role::Conditional if matches!(self.top(), Value::Number(_)) => true,
            Role::Conditional => return Ok(self.pass_conditional()?),
            Role::ConditionOnName => return self.test_name(word, steering),
            Role::Naming => {
                input::pass_name(self.machine);
                return self.pretend(word, summary);
            }
            Role::Assignment => return self.assign(word),
            Role::Compile | Role::Execute => return self.use_xt(role, word, summary),
        };
        if !can_run {
            return if steering.needs_following() { Err(Lapse::Lost) } else { self.pretend(word, summary) };
        }
        self.supply(word, summary)?;
        match self.run_really(word, steering) {
            // It may be the checker that gave it a bad address.
            Err(_) if steering == Steering::NONE => return Err(Lapse::Lost),
            outcome => outcome?,
        }
        if role == Role::Transient { self.keep_string(word) } else { Ok(()) }
    }

    /// Puts unknown items under those that there are, where a word would find too few.
    fn supply(&mut self, word: WordId, summary: &Summary) -> Outcome<()> {
        // The comment of a word that compiles is about its code, which may take more than the word itself.
        let compiles =
            self.machine.dictionary.compile_time_word(word).is_some() || self.machine.dictionary.name(word).is_empty();
        let takes = summary.effect.filter(|_| !compiles).map_or([0; 3], |effect| effect.takes);
        if self.machine.depth() >= takes[DATA] as usize && self.machine.float_depth() >= takes[FLOATS] as usize {
            return Ok(());
        }
        let mut state = self.lift(takes[DATA])?;
        for stack in [DATA, FLOATS] {
            let lacking = (takes[stack] as usize).saturating_sub(state.piles[stack].items.len());
            state.piles[stack].items.splice(0..0, std::iter::repeat_n(Value::Unknown, lacking));
        }
        self.session.doubts.is_stack_lost = true;
        self.lower(state)
    }

    fn knows_inputs(&mut self, word: WordId) -> Outcome<bool> {
        let Some(comment) = self.analyst().comment_of(word) else { return Ok(false) };
        // Of a run of items, only its length is needed.
        let count = if comment.text.contains("...") { 1 } else { comment.usual_effect().takes[DATA] as usize };
        if self.machine.depth() < count {
            return Ok(false);
        }
        let cells = (0..count).map(|_| self.machine.pop()).collect::<Outcome<Vec<i64>>>()?;
        cells.iter().rev().try_for_each(|&cell| self.machine.push(cell))?;
        Ok(!cells.into_iter().any(is_unknown))
    }

    /// Puts a lasting copy in place of the string that `word` has given.
    fn keep_string(&mut self, word: WordId) -> Followed {
        let form = self.machine.dictionary.name(word)[0];
        let length = if form == b's' { Some(self.machine.pop()?) } else { None };
        let address = self.machine.pop()?;
        let byte_at = |offset: i64| self.machine.bytes(address + offset, 1).map_or(0, |bytes| bytes[0]);
        let size = match form {
            b'c' => i64::from(byte_at(0)) + 1,
            _ => length.unwrap_or_else(|| (0..).find(|&offset| byte_at(offset) == 0).unwrap_or(0)),
        };
        let copy = self.session.known.keep_transient(self.machine.bytes(address, size)?);
        Ok([copy].into_iter().chain(length).try_for_each(|cell| self.machine.push(cell))?)
    }

    fn access_memory(&mut self, word: WordId, summary: &Summary) -> Followed {
        let registers = self.machine.registers();
        let [base, state, to_in] =
            [&registers.base, &registers.state, &registers.to_in].map(|cell| cell.as_ptr() as i64);
        match self.top() {
            Value::Number(address) if [base, state, to_in].contains(&address) && self.knows_inputs(word)? => {
                Ok(self.machine.run(word)?)
            }
            Value::Number(address) if address == state || address == to_in => Err(Lapse::Lost),
            _ => self.pretend(word, summary),
        }
    }

    /// `[DEFINED]` and its kin.
    fn test_name(&mut self, word: WordId, steering: Steering) -> Followed {
        let name = self.next_name();
        let found = self.machine.dictionary.find(&name);
        if !found.map_or_else(|| self.may_be_defined(&name), |found| self.is_unknown(found)) {
            return Ok(self.run_really(word, steering)?);
        }
        input::pass_name(self.machine);
        Ok(if steering.has(Steering::LINES) { self.pass_conditional() } else { self.machine.push(unknown_cell(word)) }?)
    }

    /// `TO` and its kin.
    fn assign(&mut self, word: WordId) -> Followed {
        let target = recognition::tick(self.machine)?;
        let (body, setter) = (self.machine.dictionary.body(target), self.machine.dictionary[target].setter);
        if setter == 0 {
            let name = self.machine.dictionary.shown(target);
            return Err(
                Throw::with(code::BAD_NAME, format!("{name} is not a value, a local or a deferred word")).into()
            );
        }
        self.session.doubts.has_unseen_names |= body == recognition::current_cell(self.machine);
        self.forget_value(body)?;
        if self.analyst().is_builtin(word, "inc") {
            return Ok(());
        }
        self.machine.push(unknown_cell(0))?;
        let summary = self.analyst().summary(setter);
        self.pretend(setter, &summary)
    }

    /// `COMPILE,`, `EXECUTE` and `CATCH`.
    fn use_xt(&mut self, role: Role, word: WordId, summary: &Summary) -> Followed {
        let Value::Xt(ticked) = self.top() else {
            return if role == Role::Compile { Err(Lapse::Lost) } else { self.pretend(word, summary) };
        };
        self.machine.pop()?;
        if role == Role::Compile {
            return Ok(self.compile(ticked)?);
        }
        let (ticked, first_new) = (self.machine.dictionary.original(ticked), self.machine.dictionary.count());
        let (steering, start) = (self.analyst().summary(ticked).steering, input::position(self.machine));
        let state = self.machine.registers().state.get();
        // What it throws may be meant to be caught.
        let known = self.session.findings.len();
        if self.perform(ticked).is_err() {
            self.disown(first_new, state);
            self.give_up(ticked, steering, start)?;
        }
        if self.analyst().is_builtin(word, "catch") {
            self.session.findings.truncate(known);
            self.lose_stacks();
            self.machine.push(unknown_cell(word))?;
        }
        Ok(())
    }
}

/// Whether the program would meet this throw too. A rehearsal may have gone astray before it.
fn is_program_s(throw: &Throw, is_rehearsed: bool) -> bool {
    match throw.code() {
        code::UNDEFINED | code::NO_FILE => true,
        code::NOT_RUN => false,
        _ => !is_rehearsed,
    }
}
