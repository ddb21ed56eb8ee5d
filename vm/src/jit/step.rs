//! The flat form of a word, with its short callees inlined.

use super::emit::Emitter;
use crate::ffi::Signature;
use crate::ir::flow::{self, Depths, Flow, Node};
use crate::ir::{Counts, DATA, Effect, FLOATS, Frame, Label, LocalKind, Reach, Slot, WordId};
use std::sync::Arc;

/// A word that is emitted in line. Its stack comment gives the compiler its effect.
pub struct Primitive {
    pub name: &'static str,
    pub comment: &'static str,
    pub effect: Effect,
    pub help: &'static str,
    pub(super) reach: Reach,
    pub(super) emit: fn(&mut Emitter),
}

#[derive(Clone)]
pub enum Inst {
    Literal(i64),
    Float(f64),
    Primitive(&'static Primitive),
    Pick(u32),
    Roll(u32),
    Label(Label),
    Jump(Label),
    JumpIfZero(Label),
    /// Branches if the top cell is this, and keeps it. Several stand together, and a `Jump` follows them.
    Case(i64, Label),
    Return,
    /// Throws this code.
    Raise(i64),
    GetLocal(Slot),
    SetLocal(Slot),
    /// Brings so many items of each stack into registers.
    Load(Counts),
    /// A call of a word that may be compiled; with an effect, the items are in registers.
    Call(WordId, Option<Effect>),
    /// The same, of the function that is being compiled.
    Recurse(Option<Effect>),
    /// A call through the word's entry in the token table.
    Enter(WordId),
    /// A call of the C function at this address, or else at the one on top of the stack.
    CallC(Arc<Signature>, Option<usize>),
    /// Pushes the arguments of a callback that runs this word.
    Receive(Arc<Signature>, WordId),
    /// Returns the result of a callback that ran this word.
    Reply(Arc<Signature>, WordId),
}

impl Node for Step {
    fn effect(&self) -> Effect {
        let stack_of = |slot: &Slot| if slot.kind == LocalKind::Float { FLOATS } else { DATA };
        match &self.inst {
            Inst::Literal(_) => Effect::on(DATA, 0, 1),
            Inst::Float(_) => Effect::on(FLOATS, 0, 1),
            Inst::Primitive(primitive) => primitive.effect,
            Inst::Call(_, Some(effect)) | Inst::Recurse(Some(effect)) => *effect,
            Inst::Load(counts) => Effect { takes: *counts, gives: *counts },
            Inst::Pick(depth) => Effect::on(DATA, depth + 1, depth + 2),
            Inst::Roll(depth) => Effect::on(DATA, depth + 1, depth + 1),
            Inst::JumpIfZero(_) => Effect::on(DATA, 1, 0),
            Inst::Case(..) => Effect::on(DATA, 1, 1),
            Inst::GetLocal(slot) => Effect::on(stack_of(slot), 0, 1),
            Inst::SetLocal(slot) => Effect::on(stack_of(slot), 1, 0),
            Inst::CallC(signature, address) => {
                let (takes, gives) = (signature.argument_items(), signature.result_items());
                Effect { takes: [takes.0 + u32::from(address.is_none()), takes.1, 0], gives: [gives.0, gives.1, 0] }
            }
            Inst::Receive(signature, _) => {
                let (cells, floats) = signature.argument_items();
                Effect { takes: [0; 3], gives: [cells, floats, 0] }
            }
            _ => Effect::default(),
        }
    }

    fn reach(&self) -> Reach {
        match &self.inst {
            Inst::Primitive(primitive) => primitive.reach,
            Inst::CallC(..) | Inst::Raise(_) => Reach::MayThrow,
            Inst::Call(_, None) | Inst::Recurse(None) | Inst::Enter(_) => Reach::Whole,
            _ => Reach::Own,
        }
    }

    fn flow(&self) -> Flow {
        match self.inst {
            Inst::Label(label) => Flow::Label(label),
            Inst::Jump(label) => Flow::Jump(label),
            Inst::JumpIfZero(label) | Inst::Case(_, label) => Flow::Branch(label),
            Inst::Return => Flow::Return,
            Inst::Raise(_) | Inst::Reply(..) => Flow::Stop,
            _ => Flow::Next,
        }
    }
}

#[derive(Clone)]
pub struct Step {
    pub inst: Inst,
    pub place: Place,
}

impl Step {
    pub fn is_recursion(&self) -> bool {
        matches!(self.inst, Inst::Recurse(_))
    }
}

/// Where a step comes from: a site, and the index of an operation of that site's word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub site: u32,
    pub at: u32,
}

impl Place {
    /// In the body's own word, but at none of its operations.
    pub const OWN: Self = Self::own(Frame::NOWHERE);

    pub const fn own(at: u32) -> Self {
        Self { site: 0, at }
    }
}

/// A word that steps came from, and the place that it was inlined at; the first site has no caller.
#[derive(Clone, Copy)]
pub struct Site {
    pub word: WordId,
    pub caller: Place,
}

#[derive(Clone)]
pub struct Body {
    pub steps: Vec<Step>,
    pub sites: Vec<Site>,
    pub labels: Label,
    pub locals: u32,
}

impl Body {
    pub fn new(word: WordId) -> Self {
        Self { steps: Vec::new(), sites: vec![Site { word, caller: Place::OWN }], labels: 0, locals: 0 }
    }

    pub fn push(&mut self, inst: Inst) {
        self.push_at(inst, Place::OWN);
    }

    pub fn push_at(&mut self, inst: Inst, place: Place) {
        self.steps.push(Step { inst, place });
    }

    /// What inlining it costs.
    pub fn size(&self) -> usize {
        self.steps.len().max(self.sites.len() / 2)
    }

    pub fn depths(&self) -> Depths {
        flow::depths(&self.steps, self.labels, |_| false)
    }

    pub fn callees(&self) -> impl Iterator<Item = WordId> + '_ {
        self.steps.iter().filter_map(|step| if let Inst::Call(word, _) = step.inst { Some(word) } else { None })
    }

    /// The callees that must be compiled first, as they take their items in registers.
    pub fn register_callees(&self) -> impl Iterator<Item = WordId> + '_ {
        self.steps.iter().filter_map(|step| if let Inst::Call(word, Some(_)) = step.inst { Some(word) } else { None })
    }

    /// Appends a copy of `callee`, as called from `caller`, with its own labels, locals and sites.
    pub fn inline(&mut self, callee: &Body, caller: Place) {
        let (labels, locals, sites) = (self.labels, self.locals, self.sites.len() as u32);
        let end = labels + callee.labels;
        (self.labels, self.locals) = (end + 1, locals + callee.locals);
        self.sites.push(Site { word: callee.sites[0].word, caller });
        let inside = |place: Place| Place { site: place.site + sites, ..place };
        self.sites.extend(callee.sites[1..].iter().map(|site| Site { word: site.word, caller: inside(site.caller) }));
        let moved = |slot: &Slot| Slot { index: slot.index + locals, kind: slot.kind };
        let mut exits_early = false;
        // The last step is always the return.
        for step in &callee.steps[..callee.steps.len() - 1] {
            let inst = match &step.inst {
                Inst::Label(label) => Inst::Label(label + labels),
                Inst::Jump(label) => Inst::Jump(label + labels),
                Inst::JumpIfZero(label) => Inst::JumpIfZero(label + labels),
                Inst::GetLocal(slot) => Inst::GetLocal(moved(slot)),
                Inst::SetLocal(slot) => Inst::SetLocal(moved(slot)),
                Inst::Return => {
                    exits_early = true;
                    Inst::Jump(end)
                }
                other => other.clone(),
            };
            self.push_at(inst, inside(step.place));
        }
        if exits_early {
            self.push_at(Inst::Label(end), caller);
        }
    }
}
