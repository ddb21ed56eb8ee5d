//! All that a caller needs to know of a word.

use super::analyst::Analyst;
use super::comment::StackComment;
use super::roles::{self, Role, Steering};
use super::values::{State, Value};
use super::walk::Walk;
use super::wishes::Wish;
use crate::ir::{DATA, Effect, FLOATS, Op, Operation, RETURNS, STACKS, WordId};
use crate::runtime::{Action, Foreign, Kind};
use crate::text::recognition;
use crate::words::{enums, search};
use std::array::from_fn;
use std::sync::Arc;

/// How deeply summaries may wait for one another. Most are made as each definition ends, and wait for none.
const DEEPEST: usize = 100;

/// A word of which the checker knows nothing, not even whether the program has it.
pub static UNKNOWN_WORD: Kind = Kind { run: |_, _, _| Ok(()) };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Returns,
    /// It ends in a `THROW` that may be meant never to return.
    MayStop,
    Stops,
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// None if it is not always the same, or not known.
    pub effect: Option<Effect>,
    /// What it gives on each stack, the deepest first, where that is known.
    pub results: [Vec<Value>; 3],
    /// How many of its cells may be floats.
    pub varying: u32,
    /// What it needs of the cell that lies under so many others.
    pub wishes: Vec<(u32, Wish)>,
    pub ending: Ending,
    pub steering: Steering,
    pub uses_floats: bool,
    /// Whether it asks how deep a stack is or leaves its caller, so that the callers' comments may not be the whole story.
    pub measures: bool,
}

impl Summary {
    pub fn of_effect(effect: Effect) -> Self {
        Self { effect: Some(effect), uses_floats: effect.touches(FLOATS), ..Self::default() }
    }

    fn giving(value: Value) -> Self {
        Self { results: [vec![value], Vec::new(), Vec::new()], ..Self::of_effect(Effect::on(DATA, 0, 1)) }
    }

    fn steered(self, steering: Steering) -> Self {
        Self { steering: self.steering | steering, ..self }
    }

    /// Takes a comment's word for what could not be inferred.
    fn trusting(mut self, comment: Option<&StackComment>) -> Self {
        if let Some(comment) =
            comment.filter(|comment| comment.varying_items() > 0 || comment.is_plain(self.uses_floats))
        {
            (self.effect, self.varying) = ((!comment.is_open).then(|| comment.usual_effect()), comment.varying_items());
        }
        self
    }
}

impl Analyst<'_> {
    pub fn summary(&mut self, word: WordId) -> Arc<Summary> {
        let word = self.machine.dictionary.original(word);
        if let Some(known) = self.known.summaries.get(&word) {
            return known.clone();
        }
        if self.known.under_way.contains(&word) || self.known.under_way.len() >= DEEPEST {
            return Arc::new(self.of_unfinished(word));
        }
        self.known.under_way.push(word);
        let summary = Arc::new(self.summarize(word));
        self.known.under_way.pop();
        // `DOES>` may yet change the others.
        let action = &self.machine.dictionary[word].action;
        if matches!(action, Action::Colon(_) | Action::Primitive(_) | Action::Host(_) | Action::Foreign(_)) {
            self.known.summaries.insert(word, summary.clone());
        }
        summary
    }

    fn summarize(&mut self, word: WordId) -> Summary {
        let machine = self.machine;
        let summary = match &machine.dictionary[word].action {
            Action::Primitive(primitive) => self.of_primitive(word, primitive.effect, primitive.comment),
            Action::Host(_) => self.of_host(word),
            Action::Colon(code) => self.of_colon(word, code),
            Action::Constant(cell) => Summary::giving(self.value_of(*cell)),
            Action::FloatConstant(_) => Summary::of_effect(Effect::on(FLOATS, 0, 1)),
            Action::Value | Action::Created(None) => Summary::giving(Value::Unknown),
            Action::Created(Some(part)) => self.of_child(*part),
            Action::Defer => {
                let deferred = Summary { ending: Ending::MayStop, ..Summary::default() };
                deferred.steered(Steering::EXECUTES).trusting(self.comment_of(word).as_ref())
            }
            Action::Foreign(foreign) => self.of_foreign(word, foreign),
            Action::Unfinished => self.of_unfinished(word),
            action if search::VOCABULARY.number_of(action).is_some() => {
                Summary::of_effect(Effect::default()).steered(Steering::ORDER)
            }
            _ if enums::is_enumeration(machine, word) => Summary::default().steered(Steering::LINE),
            _ if self.is_marker(word) => Summary::of_effect(Effect::default()).steered(Steering::SETTING),
            _ => Summary::default().steered(Steering::EXECUTES),
        };
        let mut summary = Summary { measures: summary.measures || self.is_unfollowed(word), ..summary };
        summary.wishes.extend(self.count_wish(word));
        match self.known.role_of(word) {
            Some((Role::Stop, _)) => Summary { ending: Ending::Stops, ..summary },
            Some((_, steering)) => Summary { steering, ..summary },
            None => summary,
        }
    }

    fn is_unfollowed(&self, word: WordId) -> bool {
        roles::UNFOLLOWED.iter().any(|name| self.is_builtin(word, name))
    }

    fn of_unfinished(&mut self, word: WordId) -> Summary {
        let uses_floats = match &self.machine.dictionary[word].action {
            Action::Colon(code) => {
                callees(code).any(|callee| self.known.summaries.get(&callee).is_some_and(|it| it.uses_floats))
            }
            _ => true,
        };
        Summary { uses_floats, ..Summary::default() }.trusting(self.comment_of(word).as_ref())
    }

    /// In a shuffle, each result has the name of the input that it copies.
    fn of_primitive(&mut self, word: WordId, effect: Effect, comment: &str) -> Summary {
        if comment.contains('*') || self.is_unfollowed(word) {
            return Summary::default();
        }
        let [inputs, outputs] = cells_named_in(comment);
        let copied = |name: &(&str, u32)| {
            let is_plain = name.0.starts_with(['x', 'd', 'r']) && name.0[1..].bytes().all(|byte| byte.is_ascii_digit());
            let find =
                |stack: usize| Some(Value::Input(stack, inputs[stack].iter().rev().position(|it| it == name)? as u32));
            STACKS.into_iter().filter(|_| is_plain).find_map(find).unwrap_or(Value::Unknown)
        };
        let results = from_fn(|stack| outputs[stack].iter().map(copied).collect());
        let wishes = self.is_builtin(word, "?fnptr").then_some((0, Wish::FunctionPointer(word)));
        Summary { results, wishes: wishes.into_iter().collect(), ..Summary::of_effect(effect) }
    }

    fn of_host(&mut self, word: WordId) -> Summary {
        let Some(comment) = self.comment_of(word) else { return Summary::default() };
        let is_fixed = !comment.is_open && !self.is_unfollowed(word);
        let summary = if is_fixed { Summary::of_effect(comment.usual_effect()) } else { Summary::default() };
        let executes = if comment.text.contains("*x") { Steering::EXECUTES } else { Steering::NONE };
        summary.steered(executes | if comment.parses { Steering::LINE } else { Steering::NONE })
    }

    /// A word that `CREATE` made gives its address to the part after `DOES>`.
    fn of_child(&mut self, part: WordId) -> Summary {
        let part = self.summary(part);
        let Some(mut effect) = part.effect else { return Summary { wishes: Vec::new(), ..Summary::clone(&part) } };
        match effect.takes[DATA].checked_sub(1) {
            Some(fewer) => effect.takes[DATA] = fewer,
            None => effect.gives[DATA] += 1,
        }
        let wishes = part.wishes.iter().filter_map(|(depth, wish)| Some((depth.checked_sub(1)?, wish.clone())));
        Summary { effect: Some(effect), results: Default::default(), wishes: wishes.collect(), ..Summary::clone(&part) }
    }

    fn of_foreign(&mut self, word: WordId, foreign: &Foreign) -> Summary {
        let (signature, pointers) = match foreign {
            Foreign::Address(_) => return Summary::giving(Value::Unknown),
            Foreign::Maker(signature) => {
                let wishes = vec![(0, Wish::callback(word, signature))];
                return Summary { wishes, ..Summary::of_effect(Effect::on(DATA, 1, 1)) };
            }
            Foreign::Function(_, signature) => (signature, 0),
            Foreign::Pointer(signature) => (signature, 1),
        };
        let (takes, gives) = (signature.argument_items(), signature.result_items());
        let attributes = self.attributes_of(word);
        let mut wishes = Wish::of_call(word, signature, &attributes, takes.0 + pointers);
        wishes.extend((pointers == 1).then_some((0, Wish::FunctionPointer(word))));
        let effect = Effect { takes: [takes.0 + pointers, takes.1, 0], gives: [gives.0, gives.1, 0] };
        let ending = if attributes.never_returns { Ending::Stops } else { Ending::Returns };
        Summary { wishes, ending, ..Summary::of_effect(effect) }
    }

    fn of_colon(&mut self, word: WordId, code: &[Operation]) -> Summary {
        let uses_floats = code.iter().any(|operation| matches!(operation.op, Op::Float(_)))
            || callees(code).any(|callee| callee != word && self.summary(callee).uses_floats);
        let is_builtin = self.machine.dictionary.is_builtin(word);
        // The comments of the system's words and of bindings hold whatever their code does.
        let is_program_s = !is_builtin && !self.lines(self.machine.dictionary[word].location.source).is_generated;
        let measures = is_program_s && callees(code).any(|callee| callee != word && self.summary(callee).measures);
        let blank = Summary { steering: self.steering_of(code), uses_floats, measures, ..Summary::default() };
        let comment = self.comment_of(word);
        if self.known.sightings.get(&word).is_some_and(|sighting| sighting.is_spoiled) {
            return blank.steered(Steering::EXECUTES);
        }
        let is_open = comment.as_ref().is_some_and(|comment| comment.is_open) && !self.is_builtin(word, "abort");
        if is_builtin && (is_open || self.is_unfollowed(word)) {
            return blank;
        }
        let walk = Walk::through(self, code, State::new(), 0..code.len());
        let blank = Summary { wishes: walk.wishes(), ..blank };
        let is_part = self.machine.dictionary.name(word) == b"DOES>";
        let comment = comment.filter(|comment| comment.describes(blank.steering));
        // Those of the system's words that work on their caller's return stack are inlined.
        let is_inlined = is_builtin && self.machine.dictionary[word].compile_only;
        if walk.plays_with_returns() && !is_inlined {
            return Summary { measures: is_program_s, ..blank };
        }
        if comment.as_ref().is_some_and(|comment| !walk.fits(comment, is_part)) {
            return blank;
        }
        let Some(end) = walk.end() else { return Summary { ending: Ending::Stops, ..blank } };
        let may_stop = end.may_have_stopped || self.attributes_of(word).never_returns;
        let blank = Summary { ending: if may_stop { Ending::MayStop } else { Ending::Returns }, ..blank };
        if end.is_exact() {
            return Summary { effect: Some(end.effect()), results: end.piles.map(|pile| pile.items), ..blank };
        }
        // The comment of a parsing word may name the text as if it were an item.
        let parses = blank.steering.has(Steering::LINE);
        let is_clear = |comment: &&StackComment| !is_part && (comment.parses || !parses);
        blank.trusting(comment.as_ref().filter(is_clear).filter(|_| end.has_own_return() && !measures))
    }

    /// All the ways in which these operations may change the reading, also by the words that they tick.
    pub fn steering_of(&mut self, code: &[Operation]) -> Steering {
        let recognizer_cell = recognition::current_cell(self.machine);
        let mut steering = Steering::NONE;
        for operation in code {
            steering |= match operation.op {
                Op::Literal(cell) if cell == recognizer_cell => Steering::NAMES,
                Op::Literal(cell) => match self.value_of(cell) {
                    Value::Xt(word) if self.machine.dictionary.name(word) != b"DOES>" => self.summary(word).steering,
                    _ => Steering::NONE,
                },
                Op::Call(word) | Op::CallVariadic(word) => self.summary(word).steering,
                _ => Steering::NONE,
            };
        }
        steering
    }
}

fn callees(code: &[Operation]) -> impl Iterator<Item = WordId> + '_ {
    code.iter().filter_map(|operation| operation.op.callee())
}

/// The inputs and the outputs of a primitive, on each stack: each cell's name, and which half of a double it is.
fn cells_named_in(comments: &str) -> [[Vec<(&str, u32)>; 3]; 2] {
    let mut sides: [[Vec<_>; 3]; 2] = Default::default();
    for comment in comments.split_terminator(')') {
        let marked = [("F:", FLOATS), ("R:", RETURNS)].into_iter().find(|(mark, _)| comment.contains(mark));
        for (side, names) in sides.iter_mut().zip(comment.split("--")) {
            let halves = |name| (0..Effect::parse(name).takes[DATA]).map(move |half| (name, half));
            side[marked.map_or(DATA, |(_, stack)| stack)].extend(names.split_whitespace().flat_map(halves));
        }
    }
    sides
}
