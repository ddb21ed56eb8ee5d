//! Holds a finished definition against its stack comment, and words what is wrong with it.

use super::analyst::Analyst;
use super::comment::{Sizes, StackComment};
use super::finding::{Finding, Severity, counted};
use super::roles::Steering;
use super::values::{Certainty, State, UNBOUNDED, Value};
use super::walk::Walk;
use crate::ir::{DATA, FLOATS, LocalKind, Op, Operation, RETURNS, Span, WordId};
use crate::runtime::Action;
use std::array::from_fn;

const BOTH: [usize; 2] = [DATA, FLOATS];

/// One reading of a stack comment.
#[derive(Clone, Copy)]
struct Reading {
    takes: Sizes,
    gives: Sizes,
}

impl Reading {
    /// The part after `DOES>` gets an address, which its comment may or may not list.
    fn all_of(comment: &StackComment, is_part: bool) -> Vec<Self> {
        let mut inputs = comment.readings(&comment.inputs);
        inputs.extend(inputs.clone().into_iter().filter(|_| is_part).map(|[cells, floats]| [cells + 1, floats]));
        let outputs = comment.readings(&comment.outputs);
        inputs.iter().flat_map(|&takes| outputs.iter().map(move |&gives| Self { takes, gives })).collect()
    }

    fn depth(&self, stack: usize) -> i64 {
        i64::from(self.gives[stack]) - i64::from(self.takes[stack])
    }

    fn allows(&self, exit: &State) -> bool {
        let range = exit.range();
        let is_within =
            |stack: usize, shift: i64| (range[stack].0..=range[stack].1).contains(&(self.depth(stack) + shift));
        let varying = i64::from(exit.varying);
        let has_depth = (-varying..=varying).any(|floats| is_within(DATA, floats) && is_within(FLOATS, -floats));
        has_depth
            && (!exit.is_exact() || BOTH.iter().all(|&stack| exit.piles[stack].used_up(stack) <= self.takes[stack]))
    }
}

impl Walk {
    fn judged_exits(&self) -> impl Iterator<Item = (usize, &State)> {
        self.sure_exits().filter(|(_, state)| match state.certainty {
            Certainty::Exact | Certainty::Partial => true,
            Certainty::Uneven { .. } => !self.is_unevenness_hidden,
            Certainty::Lost => false,
        })
    }

    /// Whether the word may do what `comment` says.
    pub fn fits(&self, comment: &StackComment, is_part: bool) -> bool {
        Reading::all_of(comment, is_part).iter().any(|reading| self.has(reading)) && self.leaking_loop().is_none()
    }

    fn has(&self, reading: &Reading) -> bool {
        // Two unequal choices can make up for each other, if they go by the same test. Then the depth that they end in
        // lies between the extremes. If it is one of the extremes, some branch is wrong whenever it runs.
        let uneven = || self.judged_exits().filter(|(_, state)| matches!(state.certainty, Certainty::Uneven { .. }));
        let is_between = |stack: usize| {
            let low = uneven().map(|(_, state)| state.range()[stack].0).min();
            let high = uneven().map(|(_, state)| state.range()[stack].1).max();
            // No later loop undoes what one that runs any number of times has done.
            let [sinks, grows] = [low < Some(-UNBOUNDED / 2), high > Some(UNBOUNDED / 2)];
            let is_adrift = sinks != grows && !self.has_counted_loop;
            low == high || (!is_adrift && low < Some(reading.depth(stack)) && Some(reading.depth(stack)) < high)
        };
        self.judged_exits().all(|(_, state)| reading.allows(state)) && BOTH.into_iter().all(is_between)
    }

    /// The state in a loop without end whose depth only grows, or only shrinks.
    fn leaking_loop(&self) -> Option<&State> {
        let joins = self.at_labels.values().filter(|_| self.exits.is_empty() && !self.is_unevenness_hidden);
        let mut uneven = joins.filter(|state| matches!(state.certainty, Certainty::Uneven { .. })).peekable();
        let first = *uneven.peek()?;
        let is_one_sided = |state: &State| match state.certainty {
            Certainty::Uneven { low, high, .. } => low == [0, 0] || high == [0, 0],
            _ => false,
        };
        uneven.all(is_one_sided).then_some(first)
    }
}

/// A definition that is being judged.
struct Case<'a> {
    word: WordId,
    code: &'a [Operation],
    comment: Option<StackComment>,
    walk: Walk,
}

impl Analyst<'_> {
    /// The mistakes in a definition that has just ended. The comment of an immediate word may be about what it compiles.
    pub fn judge(&mut self, word: WordId, is_immediate: bool) -> Vec<Finding> {
        let machine = self.machine;
        let Action::Colon(code) = &machine.dictionary[word].action else { return Vec::new() };
        let steering = self.summary(word).steering;
        if self.known.sightings.get(&word).is_none_or(|sighting| sighting.is_spoiled) {
            return Vec::new();
        }
        // Within itself, a word has the effect of its comment, right or wrong.
        let summary = self.known.summaries.remove(&word);
        self.known.under_way.push(word);
        let walk = Walk::through(self, code, State::new(), 0..code.len());
        self.known.under_way.pop();
        self.known.summaries.extend(summary.map(|summary| (word, summary)));

        let parses = steering.has(Steering::LINE | Steering::LINES | Steering::CODE);
        let comment = self.comment_of(word).filter(|comment| comment.describes(steering) && !parses && !is_immediate);
        let case = Case { word, code, comment, walk };
        let mut findings = Vec::new();
        for (&at, complaints) in &case.walk.complaints {
            for complaint in complaints {
                findings.push(self.found(&case, complaint.severity, at, complaint.message.clone(), &complaint.state));
            }
        }
        findings.extend(self.open_loop(&case));
        let mismatch = self.mismatch(&case);
        findings.extend(self.uncalled_pointers(&case, mismatch.is_some()));
        findings.extend(mismatch);
        findings
    }

    fn span_of(&self, case: &Case, at: usize) -> Span {
        case.code.get(at).map_or_else(|| self.known.sightings[&case.word].end, |operation| operation.span)
    }

    fn found(&mut self, case: &Case, severity: Severity, at: usize, message: String, state: &State) -> Finding {
        let place = (self.machine.dictionary[case.word].location.source, self.span_of(case, at));
        Finding { notes: self.picture(state, case.comment.as_ref()), ..self.finding(severity, place, message) }
    }

    /// An `EXIT` that leaves a loop's parameters on the return stack.
    fn open_loop(&mut self, case: &Case) -> Option<Finding> {
        let is_in_loop = |at: usize| {
            let step = |operation: &Operation| match operation.op {
                Op::Syntax(syntax, _) => i32::from(syntax.ends_with("DO")) - i32::from(syntax.ends_with("LOOP")),
                _ => 0,
            };
            case.code[..at].iter().map(step).sum::<i32>() > 0
        };
        let is_open = |&(at, state): &(usize, &State)| state.piles[RETURNS].depth() >= 2 && is_in_loop(at);
        let (at, state) = case.walk.sure_exits().filter(|(_, state)| state.is_exact()).find(is_open)?;
        Some(self.found(
            case,
            Severity::Error,
            at,
            "this leaves the word from inside a DO loop: put UNLOOP first".into(),
            state,
        ))
    }

    fn mismatch(&mut self, case: &Case) -> Option<Finding> {
        let (comment, walk) = (case.comment.as_ref()?, &case.walk);
        let is_part = self.machine.dictionary.name(case.word) == b"DOES>";
        if walk.fits(comment, is_part) {
            return None;
        }
        let usual = comment.usual_effect();
        let mut reading = Reading { takes: from_fn(|at| usual.takes[at]), gives: from_fn(|at| usual.gives[at]) };
        reading.takes[DATA] += u32::from(is_part);
        let wrong = walk.judged_exits().find(|(_, state)| !reading.allows(state));
        let uneven = || walk.judged_exits().find(|(_, state)| matches!(state.certainty, Certainty::Uneven { .. }));
        let (at, state) = wrong.or_else(uneven).or_else(|| Some((0, walk.leaking_loop()?)))?;
        let mut finding = match state.certainty {
            Certainty::Uneven { join, gap, .. } => self.unequal(case, join, gap),
            _ => self.shortage(case, &reading, state).unwrap_or_else(|| self.wrong_results(case, &reading, at, state)),
        };
        finding.notes.push(format!("the comment of {} is {}", self.name(case.word), comment.text));
        Some(finding)
    }

    /// The word that takes more than the comment gives it.
    fn shortage(&mut self, case: &Case, reading: &Reading, exit: &State) -> Option<Finding> {
        // What seems to lack may be among the floats.
        if exit.varying > 0 {
            return None;
        }
        let is_short = |&stack: &usize| exit.piles[stack].used_up(stack) > reading.takes[stack];
        let first_take = |stack: usize| Some((stack, case.walk.first_takes[stack].get(&reading.takes[stack])?));
        let (stack, (at, state)) =
            BOTH.into_iter().filter(is_short).filter_map(first_take).min_by_key(|(_, (at, _))| *at)?;
        let span = self.span_of(case, *at);
        // Locals are filled one by one, and the message is about all of them.
        let fills = |operation: &&Operation| match operation.op {
            Op::SetLocal(slot) => operation.span == span && (slot.kind == LocalKind::Float) == (stack == FLOATS),
            _ => false,
        };
        let [filled, locals] = [&case.code[..*at], case.code].map(|code| code.iter().filter(fills).count() as u32);
        let held = (state.piles[stack].depth() + i64::from(reading.takes[stack])).max(0) as u32 + filled;
        let effect = case.code[*at].op.callee().and_then(|callee| self.summary(callee).effect);
        let wanted = effect.map_or(locals, |effect| effect.takes[stack]).max(held + 1);
        let place = (self.machine.dictionary[case.word].location.source, span);
        let message = self.shortage_message(place, stack, wanted, held, state);
        Some(self.found(case, Severity::Error, *at, message, state))
    }

    /// Says that the word at `place` wants more of `stack` than it holds.
    pub fn shortage_message(
        &mut self,
        place: (u32, Span),
        stack: usize,
        wanted: u32,
        held: u32,
        state: &State,
    ) -> String {
        let marked = self.finding(Severity::Error, place, String::new());
        let name = crate::throw::shown(&marked.text[marked.word]);
        let only = |count: u32| counted(from_fn(|own| if own == stack { count } else { 0 }));
        let (pile, cure) = match (stack, state.top()) {
            (FLOATS, Some(Value::Number(number))) => ("float stack", format!(": write {number}e for a float")),
            (FLOATS, Some(_)) => ("float stack", ": S>F makes a float of a cell".into()),
            (FLOATS, None) => ("float stack", String::new()),
            _ if !state.piles[FLOATS].items.is_empty() => ("stack", ": F>S makes a cell of a float".into()),
            _ => ("stack", String::new()),
        };
        format!("{name} takes {}, and the {pile} holds {}{cure}", only(wanted), only(held))
    }

    fn wrong_results(&mut self, case: &Case, reading: &Reading, at: usize, state: &State) -> Finding {
        let left = from_fn(|stack| (state.piles[stack].depth() + i64::from(reading.takes[stack])).max(0) as u32);
        let (name, left, said) = (self.name(case.word), counted(left), counted(reading.gives));
        self.found(case, Severity::Error, at, format!("{name} leaves {left} here, and its comment says {said}"), state)
    }

    fn unequal(&mut self, case: &Case, join: usize, gap: [i64; 2]) -> Finding {
        let is_jump_back = |&at: &usize| match (case.code[at].op, case.code[join].op) {
            (Op::Jump(to) | Op::JumpIfZero(to), Op::Label(label)) => to == label,
            _ => false,
        };
        let by = counted(gap.map(|difference| difference.unsigned_abs() as u32));
        let (at, message) = match (join..case.code.len()).find(is_jump_back) {
            Some(end) if gap[DATA] + gap[FLOATS] > 0 => (end, format!("each round of this loop leaves {by} more")),
            Some(end) => (end, format!("each round of this loop takes {by} more than it leaves")),
            None => (join, format!("the branches that meet here differ by {by}")),
        };
        // The stacks as they are just before the end of the later branch, or of the first round.
        let before = Walk::through(self, case.code, State::new(), 0..at).exits.remove(&at);
        self.found(case, Severity::Error, at, message, before.as_ref().unwrap_or(&case.walk.at_labels[&join]))
    }

    /// Macros that C would call, where the pointer that their word gives is put to no use.
    fn uncalled_pointers(&mut self, case: &Case, is_wrong: bool) -> Vec<Finding> {
        let is_giver = case.comment.is_some() || case.code.len() == 1;
        let is_given =
            |word| case.walk.exits.values().all(|state| state.piles[DATA].items.contains(&Value::ResultOf(word)));
        let mut findings = Vec::new();
        for operation in case.code {
            let Some(word) = operation.op.callee().filter(|&word| self.attributes_of(word).is_uncalled_pointer) else {
                continue;
            };
            if is_wrong || !(case.walk.used_results.contains(&word) || is_giver && is_given(word)) {
                findings
                    .push(self.uncalled(word, (self.machine.dictionary[case.word].location.source, operation.span)));
            }
        }
        findings
    }

    pub fn uncalled(&mut self, word: WordId, place: (u32, Span)) -> Finding {
        let name = self.name(word);
        let message = format!("{name} only gives a function's pointer; to have it call, import with --call-through");
        self.finding(Severity::Warning, place, message)
    }
}
