//! The flat form of a word, with its short callees inlined.

use super::emit::Emitter;
use crate::compiler::{Label, LocalKind, Slot};
use crate::dictionary::WordId;
use crate::ffi::Signature;
use std::sync::Arc;

pub const DATA: usize = 0;
pub const FLOATS: usize = 1;
pub const RETURNS: usize = 2;
pub const STACKS: [usize; 3] = [DATA, FLOATS, RETURNS];

/// A number for each stack.
pub type Counts = [u32; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub takes: Counts,
    pub gives: Counts,
}

impl Effect {
    pub fn on(stack: usize, takes: u32, gives: u32) -> Self {
        let mut effect = Self::default();
        (effect.takes[stack], effect.gives[stack]) = (takes, gives);
        effect
    }

    /// Counts the items of stack comments. `d` and `ud` are two cells, and `i*x` is none.
    pub fn parse(comments: &str) -> Self {
        let (mut effect, mut stack, mut is_result) = (Self::default(), DATA, false);
        for item in comments.split(' ') {
            match item.trim_end_matches(|c: char| c.is_ascii_digit()) {
                "(" => (stack, is_result) = (DATA, false),
                "F:" => stack = FLOATS,
                "R:" => stack = RETURNS,
                "--" => is_result = true,
                ")" | "i*x" | "j*x" => {}
                name => {
                    let side = if is_result { &mut effect.gives } else { &mut effect.takes };
                    side[stack] += if matches!(name, "d" | "ud") { 2 } else { 1 };
                }
            }
        }
        effect
    }
}

/// How much a step needs of the stacks in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Only its own items.
    Own,
    /// It may throw, and then the items go to memory, where `CATCH` finds them.
    MayThrow,
    /// It may use any item of the data and float stacks, and leaves their depths unknown.
    Whole,
}

/// A word that is emitted in line. Its stack comment gives the compiler its effect.
pub struct Primitive {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
    pub(super) reach: Reach,
    pub(super) emit: fn(&mut Emitter),
}

#[derive(Clone)]
pub enum Inst {
    Literal(i64),
    Float(f64),
    Primitive(&'static Primitive, Effect),
    Pick(u32),
    Roll(u32),
    Label(Label),
    Jump(Label),
    JumpIfZero(Label),
    Return,
    /// Throws this code.
    Raise(i64),
    GetLocal(Slot),
    SetLocal(Slot),
    /// A direct call; with an effect, the items are in registers.
    Call(WordId, Option<Effect>),
    /// A call through the word's entry in the token table.
    Enter(WordId),
    /// A call of the C function at this address, or else at the one on top of the stack.
    CallC(Arc<Signature>, Option<usize>),
    /// Pushes the arguments of a callback that runs this word.
    Receive(Arc<Signature>, WordId),
    /// Returns the result of a callback that ran this word.
    Reply(Arc<Signature>, WordId),
}

impl Inst {
    pub fn effect(&self) -> Effect {
        let stack_of = |slot: &Slot| if slot.kind == LocalKind::Float { FLOATS } else { DATA };
        match self {
            Self::Literal(_) => Effect::on(DATA, 0, 1),
            Self::Float(_) => Effect::on(FLOATS, 0, 1),
            Self::Primitive(_, effect) | Self::Call(_, Some(effect)) => *effect,
            Self::Pick(depth) => Effect::on(DATA, depth + 1, depth + 2),
            Self::Roll(depth) => Effect::on(DATA, depth + 1, depth + 1),
            Self::JumpIfZero(_) => Effect::on(DATA, 1, 0),
            Self::GetLocal(slot) => Effect::on(stack_of(slot), 0, 1),
            Self::SetLocal(slot) => Effect::on(stack_of(slot), 1, 0),
            Self::CallC(signature, address) => {
                let (takes, gives) = (signature.argument_items(), signature.result_items());
                Effect { takes: [takes.0 + u32::from(address.is_none()), takes.1, 0], gives: [gives.0, gives.1, 0] }
            }
            Self::Receive(signature, _) => {
                let (cells, floats) = signature.argument_items();
                Effect { takes: [0; 3], gives: [cells, floats, 0] }
            }
            _ => Effect::default(),
        }
    }

    pub fn reach(&self) -> Reach {
        match self {
            Self::Primitive(primitive, _) => primitive.reach,
            Self::CallC(..) | Self::Raise(_) => Reach::MayThrow,
            Self::Call(_, None) | Self::Enter(_) => Reach::Whole,
            _ => Reach::Own,
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Return | Self::Raise(_) | Self::Reply(..))
    }

    pub fn target(&self) -> Option<usize> {
        if let Self::Jump(label) | Self::JumpIfZero(label) = *self { Some(label as usize) } else { None }
    }
}

#[derive(Clone)]
pub struct Step {
    pub inst: Inst,
    pub site: u32,
}

/// A word that steps came from, and the site that it was inlined into; the first site has no caller.
#[derive(Clone, Copy)]
pub struct Site {
    pub word: WordId,
    pub caller: u32,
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
        Self { steps: Vec::new(), sites: vec![Site { word, caller: 0 }], labels: 0, locals: 0 }
    }

    pub fn push(&mut self, inst: Inst) {
        self.steps.push(Step { inst, site: 0 });
    }

    /// What inlining it costs.
    pub fn size(&self) -> usize {
        self.steps.len().max(self.sites.len() / 2)
    }

    pub fn label_positions(&self) -> Vec<usize> {
        let mut positions = vec![0; self.labels as usize];
        for (at, step) in self.steps.iter().enumerate() {
            if let Inst::Label(label) = step.inst {
                positions[label as usize] = at;
            }
        }
        positions
    }

    pub fn callees(&self) -> impl Iterator<Item = WordId> + '_ {
        self.steps.iter().filter_map(|step| if let Inst::Call(word, _) = step.inst { Some(word) } else { None })
    }

    /// Appends a copy of `callee`, as called from `caller`, with its own labels, locals and sites.
    pub fn inline(&mut self, callee: &Body, caller: u32) {
        let (labels, locals, sites) = (self.labels, self.locals, self.sites.len() as u32);
        let end = labels + callee.labels;
        (self.labels, self.locals) = (end + 1, locals + callee.locals);
        self.sites.push(Site { word: callee.sites[0].word, caller });
        self.sites.extend(callee.sites[1..].iter().map(|site| Site { word: site.word, caller: site.caller + sites }));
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
            self.steps.push(Step { inst, site: step.site + sites });
        }
        if exits_early {
            self.steps.push(Step { inst: Inst::Label(end), site: caller });
        }
    }
}
