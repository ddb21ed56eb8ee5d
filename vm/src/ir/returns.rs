//! What a definition does with return addresses.
//!
//! Most words keep to the cells that they have put on the return stack themselves, and need no return address there.
//! This finds the others, and how far up the chain of callers their tricks are felt. Depths count from just above the
//! word's own return address:
//!
//! ```text
//!    2, 1   what the word has pushed
//!       0   its return address          R> DROP takes this, so the word's EXIT is its caller's
//!  -1, ...  its caller's cells, then its caller's return address
//! ```

use super::Label;
use super::flow::Flow;

/// Stands for any depth beyond, once a loop is seen to push or pop without end.
const ENDLESS: i32 = 1 << 28;
/// How often a label's depths may grow before they are taken to be endless.
const PATIENCE: u8 = 3;

/// The least and the greatest of some depths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds(i32, i32);

/// What an operation, or a call of a word, does to the return stack of the definition that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReturnUse {
    /// It takes and gives so many cells, and then the next operation runs.
    Items { takes: u32, gives: u32 },
    /// A word that takes its own return address.
    Trick {
        /// How many of the caller's cells it takes besides.
        takes: u32,
        /// How it changes the depth if it comes back.
        change: Option<Bounds>,
        /// Whether it may return through the cell under all that it takes.
        leaves: bool,
    },
    /// It may touch any cell and go anywhere.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Survey {
    /// What a call of the word does.
    pub call: ReturnUse,
    /// Whether the word, or one that it calls, needs their return addresses on the return stack.
    pub needs_addresses: bool,
    /// The most cells that it is known to have on the return stack.
    pub highest: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct State {
    depth: Bounds,
    /// Whether the last operation on some path here pushed a cell, as in `>R EXIT`.
    has_just_pushed: bool,
}

impl Bounds {
    fn join(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    fn plus(self, other: Self) -> Self {
        let add = |a: i32, b: i32| if a.abs() == ENDLESS { a } else { (a + b).clamp(-ENDLESS, ENDLESS) };
        Self(add(self.0, other.0), add(self.1, other.1))
    }

    fn less(self, count: u32) -> Self {
        self.plus(Self(-(count as i32), -(count as i32)))
    }
}

impl ReturnUse {
    pub const NONE: Self = Self::Items { takes: 0, gives: 0 };

    pub fn is_trick(self) -> bool {
        !matches!(self, Self::Items { .. })
    }

    /// What a call of either of two words does.
    pub fn or(self, other: Self) -> Self {
        use ReturnUse::{Items, Trick, Unknown};
        match (self, other) {
            (Unknown, _) | (_, Unknown) => Unknown,
            (Items { .. }, Items { .. }) => Self::NONE,
            (Items { .. }, trick) | (trick, Items { .. }) => {
                trick.or(Trick { takes: 0, change: Some(Bounds::default()), leaves: false })
            }
            (Trick { takes, change, leaves }, Trick { takes: more, change: changed, leaves: left }) => Trick {
                takes: takes.max(more),
                change: change.into_iter().chain(changed).reduce(Bounds::join),
                leaves: leaves || left,
            },
        }
    }

    fn takes(self) -> u32 {
        match self {
            Self::Items { takes, .. } | Self::Trick { takes, .. } => takes,
            Self::Unknown => 0,
        }
    }
}

impl State {
    /// The state in which the next operation runs, if it does.
    fn after(self, (flow, used): (Flow, ReturnUse)) -> Option<Self> {
        let change = match used {
            ReturnUse::Items { takes, gives } => Bounds(gives as i32, gives as i32).less(takes),
            ReturnUse::Trick { change, .. } => change?,
            ReturnUse::Unknown => Bounds::default(),
        };
        let has_just_pushed = if flow == Flow::Next { change.0 > 0 && !used.is_trick() } else { self.has_just_pushed };
        Some(Self { depth: self.depth.plus(change), has_just_pushed })
    }
}

/// The state at each label that a path reaches.
fn states_at_labels(steps: &[(Flow, ReturnUse)], labels: Label, first: State) -> Vec<Option<State>> {
    let (mut states, mut growths) = (vec![None::<State>; labels as usize], vec![0; labels as usize]);
    let mut positions = vec![0; labels as usize];
    for (at, &(flow, _)) in steps.iter().enumerate() {
        if let Flow::Label(label) = flow {
            positions[label as usize] = at;
        }
    }
    let mut paths = vec![(0, first)];
    while let Some((start, mut state)) = paths.pop() {
        for &step in &steps[start..] {
            if let Flow::Label(label) = step.0 {
                let (known, growth) = (&mut states[label as usize], &mut growths[label as usize]);
                if let Some(old) = *known {
                    state.depth = state.depth.join(old.depth);
                    state.has_just_pushed |= old.has_just_pushed;
                    if state == old {
                        break;
                    }
                    *growth += 1;
                    if *growth > PATIENCE {
                        let Bounds(low, high) = &mut state.depth;
                        *low = if *low < old.depth.0 { -ENDLESS } else { *low };
                        *high = if *high > old.depth.1 { ENDLESS } else { *high };
                    }
                }
                *known = Some(state);
            }
            let Some(next) = state.after(step) else { break };
            state = next;
            paths.extend(step.0.target().map(|label| (positions[label], state)));
            if !step.0.falls_through() {
                break;
            }
        }
    }
    states
}

/// Surveys a definition whose `steps` end in a return.
pub fn survey(steps: &[(Flow, ReturnUse)], labels: Label) -> Survey {
    let first = State { depth: Bounds::default(), has_just_pushed: false };
    let at_labels = states_at_labels(steps, labels, first);
    let (mut state, mut exits, mut lowest, mut highest) = (Some(first), None::<Bounds>, 0, 0);
    let (mut reaches_under, mut jumps, mut calls_trick, mut is_unknown) = (false, false, false, false);
    for &(flow, used) in steps {
        if let Flow::Label(label) = flow {
            state = at_labels[label as usize];
        }
        let Some(now) = state else { continue };
        let rest = now.depth.less(used.takes());
        // Where only some paths would reach under, as in `IF >R THEN ... IF R> THEN`, the others are taken to be run.
        reaches_under |= rest.1 < 0;
        lowest = lowest.min(rest.0);
        highest = if rest.1 < ENDLESS { highest.max(now.depth.1) } else { highest };
        calls_trick |= used.is_trick();
        is_unknown |= used == ReturnUse::Unknown;
        jumps |= flow == Flow::Return && now.has_just_pushed && rest.1 > 0;
        if flow == Flow::Return || matches!(used, ReturnUse::Trick { leaves: true, .. }) {
            exits = Some(exits.map_or(rest, |exits| exits.join(rest)));
        }
        state = now.after((flow, used)).filter(|_| flow.falls_through());
    }
    jumps |= exits.is_some_and(|exits| exits.0 > 0);
    let call = match () {
        () if is_unknown || reaches_under && lowest == -ENDLESS => ReturnUse::Unknown,
        () if reaches_under => ReturnUse::Trick {
            takes: (-lowest - 1) as u32,
            change: exits.filter(|exits| exits.1 > lowest).map(|exits| Bounds(exits.0.max(lowest + 1), exits.1)),
            leaves: exits.is_some_and(|exits| exits.0 == lowest),
        },
        () if jumps => ReturnUse::Unknown,
        () => ReturnUse::NONE,
    };
    Survey { call, needs_addresses: calls_trick || call.is_trick(), highest: highest as u32 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `L0` places a label, `J0` jumps to it and `B0` may; `call` is a call of `callee`.
    fn survey_of(text: &str, callee: ReturnUse) -> Survey {
        let items = |takes, gives| (Flow::Next, ReturnUse::Items { takes, gives });
        let step = |name: &str| match name.as_bytes() {
            b">r" => items(0, 1),
            b"r>" => items(1, 0),
            b"call" => (Flow::Next, callee),
            b";" => (Flow::Return, ReturnUse::NONE),
            [b'L', label] => (Flow::Label((label - b'0').into()), ReturnUse::NONE),
            [b'J', label] => (Flow::Jump((label - b'0').into()), ReturnUse::NONE),
            [b'B', label] => (Flow::Branch((label - b'0').into()), ReturnUse::NONE),
            _ => items(0, 0),
        };
        survey(&text.split(' ').map(step).collect::<Vec<_>>(), 4)
    }

    fn alone(text: &str) -> Survey {
        survey_of(text, ReturnUse::NONE)
    }

    #[test]
    fn a_word_that_takes_back_what_it_pushes_needs_no_address() {
        let texts = [">r >r r> r> ;", "B0 >r L0 x B1 r> L1 x ;", "L0 >r B0 L1 r> B1 ;", ">r B0 r> ; L0 fail ;"];
        assert_eq!(texts.map(|text| alone(text).needs_addresses), [false; 4]);
        assert_eq!(alone(texts[0]).highest, 2);
    }

    #[test]
    fn leaving_the_caller_is_felt_by_the_caller_alone() {
        let leave = alone("B0 r> drop L0 ;").call;
        assert_eq!(leave, ReturnUse::Trick { takes: 0, change: Some(Bounds(0, 0)), leaves: true });
        let caller = survey_of("call x ;", leave);
        assert_eq!((caller.needs_addresses, caller.call), (true, ReturnUse::NONE));
    }

    #[test]
    fn leaving_two_callers_is_felt_by_both() {
        let caller = survey_of("call x ;", alone("r> r> 2drop ;").call).call;
        assert_eq!(caller, ReturnUse::Trick { takes: 0, change: None, leaves: true });
    }

    #[test]
    fn a_word_may_push_for_its_caller() {
        let push = alone("r> swap >r >r ;").call;
        assert_eq!(push, ReturnUse::Trick { takes: 0, change: Some(Bounds(1, 1)), leaves: false });
        assert_eq!(survey_of("call r> ;", push).call, ReturnUse::NONE);
    }

    #[test]
    fn a_jump_or_a_loop_of_pops_may_go_anywhere() {
        let texts = [">r ;", ">r x ;", "B0 >r J1 L0 drop L1 ;", "L0 r> B0 ;"];
        assert_eq!(texts.map(|text| alone(text).call), [ReturnUse::Unknown; 4]);
        assert_eq!(survey_of("call ;", ReturnUse::Unknown).call, ReturnUse::Unknown);
    }

    #[test]
    fn a_word_that_may_be_a_trick_may_also_come_back() {
        let either = ReturnUse::NONE.or(alone("r> drop ;").call);
        assert_eq!(either, alone("B0 r> drop L0 ;").call);
    }
}
