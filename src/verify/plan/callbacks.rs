//! Checks of callback makers. C calls the callback with a pattern, and the word leaves one for C.
//!
//! ```text
//! window:  │ given 1 │ seen 1 │ given 2 │ seen 2 │ ... │ result given │ result seen │
//!              └─ C ──► word ─┘                            └─ word ──► C ─┘
//! ```
//!
//! Where there is no callback, the same statement makes each move in C alone. That is what must be seen.

use std::rc::Rc;

use forthbind_importer::model::{Signature, Type};

use super::Plan;
use super::calls::{STRUCT_ALIGNMENT, sample_float, sample_number};
use crate::verify::check::{Callback, Check, Kind, Macros, Shows, Statement};
use crate::verify::padding::{Mask, Unions, value_bits};
use crate::verify::stand_ins::Prototype;
use crate::verify::trial::{Input, both_patterns};

/// Room for any value but a struct.
const SMALLEST_PLACE: usize = 16;

/// An argument or the result, with its two places in the window.
struct Passed<'a> {
    ty: &'a Type,
    c_type: &'a str,
    size: u64,
    given: usize,
    seen: usize,
}

impl Plan<'_> {
    /// The check of `>T`. `{}` stands for the whole word.
    pub fn callback_maker(&mut self, signature: &Signature) -> Option<Check> {
        self.stand_ins.as_ref()?;
        let prototype = Prototype::of(signature);
        if !self.callbacks.contains_key(&prototype) {
            let check = self.callback_of_prototype(&prototype);
            self.callbacks.insert(prototype.clone(), check);
        }
        Some(Check { premises: self.type_premises(signature), ..self.callbacks[&prototype].clone() })
    }

    fn callback_of_prototype(&self, prototype: &Prototype) -> Check {
        let (mut values, mut window_size) = (Vec::new(), 0);
        for (ty, c_type) in prototype.params.iter().chain([&prototype.result]) {
            let size = self.module.size_of(ty);
            let room = (size as usize).max(1).next_multiple_of(STRUCT_ALIGNMENT);
            values.push(Passed { ty, c_type, size, given: window_size, seen: window_size + room });
            window_size += 2 * room;
        }
        let (params, result) = (&values[..values.len() - 1], &values[values.len() - 1]);

        let name = format!("verify:callback-{}", self.callbacks.len());
        let places = values.iter().map(|value| value.seen).collect();
        let callback = Callback { definition: definition(&name, params, result), name, places };
        let mask =
            |value: &Passed| Mask { start: value.seen, bits: value_bits(self.module, value.ty, Unions::AnyMember) };
        let input = |(mut memory, is_inverse): (Vec<u8>, bool)| {
            values.iter().enumerate().for_each(|(index, value)| value.lay_sample(&mut memory, index, is_inverse));
            Input { memory: memory.into(), ..Input::default() }
        };
        let forth = format!("' {} {{}}", callback.name);
        Check {
            inputs: both_patterns(window_size).into_iter().zip([false, true]).map(input).collect(),
            masks: values.iter().filter(|value| value.is_record()).map(mask).collect(),
            shows: Shows::Callback(Rc::new(callback)),
            ..Check::new(Kind::Call, &forth, Statement::action(statement(prototype, params, result), Macros::All))
        }
    }
}

fn statement(prototype: &Prototype, params: &[Passed], result: &Passed) -> String {
    let (types, arguments): (Vec<_>, Vec<_>) = params.iter().map(Passed::as_argument).unzip();
    let pointer_type = Prototype { params: types, ..prototype.clone() }.pointer_type();
    let call = result.keep_in_c(&format!("(({pointer_type})fb__function)({})", arguments.join(", ")));
    let moved = params.iter().chain([result]).filter(|value| *value.ty != Type::Void);
    let moves: String = moved.map(|value| value.keep_in_c(&value.given_in_c())).collect();
    format!("if (fb__function) {{ {call}}} else {{ {moves}}}")
}

/// A word that keeps its arguments, and leaves the given result.
fn definition(name: &str, params: &[Passed], result: &Passed) -> String {
    let keeps: String = params.iter().rev().map(Passed::keep_in_forth).collect();
    let (at, next) = (address(result.given), address(result.given + 8));
    let body = match result.ty {
        Type::Void => keeps,
        Type::Record(_) => format!(">R {keeps}{at} R@ {} MOVE R>", result.size),
        Type::Int { size: 16, .. } => format!("{keeps}{at} @ {next} @"),
        Type::Float(_) => format!("{keeps}{at} DF@"),
        Type::Complex(_) => format!("{keeps}{at} DF@ {next} DF@"),
        _ => format!("{keeps}{at} @"),
    };
    format!(": {name} {body} ;")
}

fn address(offset: usize) -> String {
    format!("verify:base {offset} +")
}

impl Passed<'_> {
    fn is_record(&self) -> bool {
        matches!(self.ty, Type::Record(_))
    }

    /// Its C type in the window, which is that on Forth's stacks.
    fn wide_type(&self) -> &str {
        match self.ty {
            Type::Bool | Type::Int { size: ..=8, .. } => "long long",
            Type::Float(_) => "double",
            Type::Complex(_) => "double _Complex",
            _ => self.c_type,
        }
    }

    fn lay_sample(&self, memory: &mut [u8], index: usize, is_inverse: bool) {
        let halves = [2 * index, 2 * index + 1];
        let cells = match self.ty {
            Type::Record(_) => return,
            Type::Float(_) | Type::Complex(_) => halves.map(|half| sample_float(half, is_inverse).to_bits()),
            Type::Bool => [sample_number(self.ty, index, is_inverse) as u64; 2],
            _ => halves.map(|half| sample_number(self.ty, half, is_inverse) as u64),
        };
        memory[self.given..][..SMALLEST_PLACE].copy_from_slice(cells.map(u64::to_ne_bytes).as_flattened());
    }

    fn given_in_c(&self) -> String {
        let value = format!("fb__at({}, {})", self.wide_type(), self.given);
        if self.is_record() { value } else { format!("({}){value}", self.c_type) }
    }

    /// Its type in the call, and its value. The upper half of a register is anything, so a word that trusts it must show.
    fn as_argument(&self) -> ((Type, String), String) {
        match self.ty {
            Type::Bool | Type::Int { size: ..8, .. } => {
                ((Type::CELL, "long long".into()), format!("(unsigned){} | 0x5AC3A596LL << 32", self.given_in_c()))
            }
            _ => ((self.ty.clone(), self.c_type.into()), self.given_in_c()),
        }
    }

    fn keep_in_c(&self, value: &str) -> String {
        match self.ty {
            Type::Void => format!("{value}; "),
            Type::Record(_) => format!("fb__keep_record(fb__base + {}, {value}); ", self.seen),
            _ => format!("fb__at({}, {}) = {value}; ", self.wide_type(), self.seen),
        }
    }

    fn keep_in_forth(&self) -> String {
        let (at, next) = (address(self.seen), address(self.seen + 8));
        match self.ty {
            Type::Record(_) => format!("{at} {} MOVE ", self.size),
            Type::Int { size: 16, .. } => format!("{next} ! {at} ! "),
            Type::Float(_) => format!("{at} DF! "),
            Type::Complex(_) => format!("{next} DF! {at} DF! "),
            _ => format!("{at} ! "),
        }
    }
}
