//! The arguments and the memory that macros and inline functions are tried on.
//!
//! ```text
//! window:  │ level 0 │ level 1 │ level 2 │ level 3 │ variables │ result │
//!            ▲   └───►   └───►     └───►   zeros     as level 0
//!            pointer arguments, and the pointers that stand-ins give
//! ```
//!
//! The arrows are those of a window of pointers. The others hold a pattern or zeros throughout.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use forthbind_importer::model::Type;

use super::effects::Effects;
use super::values::stack_items;
use crate::verify::stand_ins::{POINTERS, WINDOW, stub_address};
use crate::verify::trial::{Cell, Input, Memory, PATTERN, Stacks, both_patterns, float_bits};

const NUMBERS: [i64; 17] = [
    0,
    1,
    -1,
    2,
    7,
    -7,
    13,
    31,
    b'a' as i64,
    255,
    256,
    0x8421,
    0x7FFF_FFFF,
    0x8000_0000,
    -0x8000_0000,
    0x1234_5678_9ABC_DEF0,
    -0x0123_4567_89AB_CDEF,
];
/// For indices, and for the depth of a recursion.
const SMALL_NUMBERS: [i64; 7] = [0, 1, 2, 3, 5, 8, 11];
/// For what is mostly passed on to a call.
const PASSED_NUMBERS: [i64; 7] = [0, 1, 2, 5, -1, PATTERN, !PATTERN];
const FLOATS: [f64; 9] = [0.0, 1.0, -1.0, 0.1, 2.5, -2.5, 255.75, 1e10, -1e-10];
/// What the stand-ins make their results of.
const ANSWERS: [i64; 3] = [PATTERN, 0, !PATTERN];
/// How many of a routine's own numbers join the samples.
const MAX_OWN_NUMBERS: usize = 8;

const LEVEL: usize = 1024;
const LEVELS: usize = 4;
/// Pointer arguments point into level 0, this far apart. Some code reads what lies before its argument.
const FIRST_POINTER: usize = 64;
const POINTER_STEP: usize = 32;
const POINTER_ROOM: usize = 192;
pub const VARIABLES: Range<usize> = LEVELS * LEVEL..(LEVELS + 1) * LEVEL;
pub const RESULT: Range<usize> = VARIABLES.end..VARIABLES.end + LEVEL;
/// For a string result.
const TEXT_ROOM: usize = 512;

/// What a window holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Filling {
    Nothing,
    RoomForText,
    Pattern,
    Inverse,
    /// They take a routine down its other branches.
    Zeros,
    /// Pointers from each level to the next.
    Pointers,
    /// The same, but pointers to functions from this level on.
    Functions(usize),
    /// Pointers at these offsets, each to a function or to the next level, and small numbers elsewhere.
    Records(BTreeMap<u64, bool>),
}

/// What a routine needs of the window, besides what its effects say.
pub struct Needs {
    pub gives_text: bool,
    pub has_records: bool,
}

pub struct Samples {
    /// Whether the window has a known address, and so can hold pointers into itself.
    is_anchored: bool,
    windows: HashMap<Filling, Memory>,
}

impl Samples {
    pub fn new(is_anchored: bool) -> Self {
        Self { is_anchored, windows: HashMap::new() }
    }

    pub fn inputs(&mut self, params: &[Type], effects: &Effects, needs: Needs) -> Vec<Input> {
        let window = |filling| self.windows.entry(filling).or_insert_with_key(fill).clone();
        let windows: Vec<_> = fillings(effects, needs, self.is_anchored).into_iter().map(window).collect();
        let arguments = Arguments::new(params, effects);
        if effects.makes_calls() { arguments.for_calls(&windows) } else { arguments.for_arithmetic(&windows) }
    }
}

fn fillings(effects: &Effects, needs: Needs, is_anchored: bool) -> Vec<Filling> {
    if !effects.uses_memory && !needs.has_records && effects.variables.is_empty() {
        return vec![if needs.gives_text { Filling::RoomForText } else { Filling::Nothing }];
    }
    // Pointers read from a pattern would not be whole elements apart.
    let counts_elements = effects.strides.iter().any(|&stride| stride != 1);
    let mut fillings = if counts_elements {
        vec![Filling::Zeros]
    } else if effects.loads_pointers && is_anchored {
        vec![Filling::Pattern, Filling::Inverse, Filling::Zeros, Filling::Pointers]
    } else {
        vec![Filling::Pattern, Filling::Inverse, Filling::Zeros]
    };
    if !effects.pointer_calls.is_empty() && effects.loads_pointers {
        fillings.extend((0..LEVELS).map(Filling::Functions));
    }
    if is_anchored && !counts_elements && !effects.pointer_fields.is_empty() {
        fillings.push(Filling::Records(effects.pointer_fields.clone()));
    }
    fillings
}

fn fill(filling: &Filling) -> Memory {
    let [plain, inverse] = both_patterns(RESULT.end);
    let with_functions_from = |first: usize| {
        let cell = |index: usize| {
            let level = index * 8 / LEVEL % LEVELS;
            match level {
                _ if level >= first => stub_address(index % POINTERS),
                _ if level + 1 == LEVELS => 0,
                _ => WINDOW + ((level + 1) * LEVEL + index % 61 * 8) as u64,
            }
        };
        (0..RESULT.end / 8).map(cell).flat_map(u64::to_ne_bytes).collect()
    };
    match filling {
        Filling::Nothing => Memory::default(),
        Filling::RoomForText => vec![0; TEXT_ROOM].into(),
        Filling::Pattern => plain.into(),
        Filling::Inverse => inverse.into(),
        Filling::Zeros => vec![0; RESULT.end].into(),
        Filling::Pointers => with_functions_from(LEVELS),
        Filling::Functions(level) => with_functions_from(*level),
        Filling::Records(pointers) => records(pointers),
    }
}

/// A record lies where the first two arguments lead, and at the start of each further level. Those of the last level end a list.
fn records(pointers: &BTreeMap<u64, bool>) -> Memory {
    let mut bytes: Vec<u8> = (0..RESULT.end / 8).flat_map(|index| [3_u64, 5, 2][index % 3].to_ne_bytes()).collect();
    for start in (LEVEL..RESULT.start).step_by(LEVEL).chain([FIRST_POINTER + POINTER_STEP, FIRST_POINTER]) {
        let next = start / LEVEL % LEVELS + 1;
        for (&offset, &is_function) in pointers.range(..LEVEL as u64) {
            let pointer = match () {
                () if is_function => stub_address(offset as usize / 8 % POINTERS),
                () if next == LEVELS => 0,
                () => WINDOW + (next * LEVEL) as u64,
            };
            bytes[start + offset as usize..][..8].copy_from_slice(&pointer.to_ne_bytes());
        }
    }
    bytes.into()
}

struct Arguments<'a> {
    params: &'a [Type],
    effects: &'a Effects,
    numbers: Vec<i64>,
    /// Pointers must be a multiple of this apart.
    stride: i64,
}

impl<'a> Arguments<'a> {
    fn new(params: &'a [Type], effects: &'a Effects) -> Self {
        let usual: &[i64] = match effects {
            Effects { recurses: true, .. } => &SMALL_NUMBERS,
            _ if effects.makes_calls() => &PASSED_NUMBERS,
            Effects { uses_memory: true, .. } => &SMALL_NUMBERS,
            _ => &NUMBERS,
        };
        let stride = effects.strides.iter().fold(1_i64, |product, stride| product.saturating_mul(*stride));
        Self { params, effects, numbers: with_own_numbers(usual, effects), stride }
    }

    /// Each parameter meets every sample, and its neighbours meet it with another each time.
    fn for_arithmetic(&self, windows: &[Memory]) -> Vec<Input> {
        let count = self.numbers.len();
        let rounds = match self.params.len() {
            0 => windows.len(),
            1 => count.max(FLOATS.len()),
            _ => 2 * count,
        };
        let input = |round: usize| Input {
            stacks: self.stacks(|index| round + index * (round / count * 3 + round % 3), self.effects.uses_memory),
            memory: windows[round % windows.len()].clone(),
            answer: 0,
        };
        (0..rounds).map(input).collect()
    }

    /// Each window meets each answer and each sample, as most windows do not lead as far as the call.
    fn for_calls(&self, windows: &[Memory]) -> Vec<Input> {
        let mut answers = with_own_numbers(&ANSWERS, self.effects);
        // It may call what a function gives it.
        answers.extend((!self.effects.pointer_calls.is_empty()).then_some(stub_address(2) as i64));
        let takes_numbers = (0..self.params.len()).any(|index| !self.is_address(index));
        let rounds = answers.len().max(if takes_numbers { self.numbers.len() } else { 0 });
        let mut inputs = Vec::new();
        for round in 0..rounds {
            let (stacks, answer) = (self.stacks(|index| round + index, true), answers[round % answers.len()]);
            inputs.extend(windows.iter().map(|memory| Input {
                stacks: stacks.clone(),
                memory: memory.clone(),
                answer,
            }));
        }
        // Null pointers, and arguments that are all alike.
        if !self.params.is_empty() {
            inputs.push(Input { stacks: self.stacks(|_| 0, false), memory: windows[0].clone(), answer: PATTERN });
        }
        inputs
    }

    fn is_address(&self, index: usize) -> bool {
        let ty = &self.params[index];
        ty.is_pointer() || matches!(ty, Type::Record(_)) || self.effects.addresses.contains(&index)
    }

    /// `pick` chooses each parameter's sample. Pointers lead into the window if they are to be `followed`.
    fn stacks(&self, pick: impl Fn(usize) -> usize, followed: bool) -> Stacks {
        let mut stacks = Stacks::default();
        for (index, ty) in self.params.iter().enumerate() {
            let (pick, place) = (pick(index), (FIRST_POINTER + index * POINTER_STEP % POINTER_ROOM) as i64);
            let is_called = *ty == Type::FunctionPointer && self.effects.makes_calls();
            let cell = |half: usize| match (self.is_address(index), followed || matches!(ty, Type::Record(_))) {
                (_, true) if is_called => Cell::Number(stub_address(index % POINTERS) as i64),
                (true, true) => Cell::Address(place - place % self.stride.max(1)),
                (true, false) if self.stride != 1 => {
                    Cell::Number(self.stride.saturating_mul(SMALL_NUMBERS[pick % SMALL_NUMBERS.len()]))
                }
                _ => Cell::Number(self.numbers[(pick + half) % self.numbers.len()]),
            };
            stacks.cells.extend((0..stack_items(ty).0).map(cell));
            stacks.floats.extend((0..stack_items(ty).1).map(|part| float_bits(FLOATS[(pick + part) % FLOATS.len()])));
        }
        stacks
    }
}

fn with_own_numbers(usual: &[i64], effects: &Effects) -> Vec<i64> {
    let own = effects.numbers.iter().filter(|own| !effects.recurses && !usual.contains(own));
    usual.iter().chain(own.take(MAX_OWN_NUMBERS)).copied().collect()
}
