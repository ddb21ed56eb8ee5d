//! From an address in compiled code back to the words and operations that it was made of.
//!
//! Each instruction has the index of its step as its source location, and Cranelift tells which stretch of machine code
//! each location has become. But it may fold a load into the instruction that uses the value, which can belong to a
//! later word or to none. A fault there must still be the load's.

use super::step::{Body, Place, Site};
use crate::ir::Frame;
use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::{Function, SourceLoc};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Places {
    /// The offset at which each stretch of code starts, and the index of its step.
    stretches: Box<[(u32, u32)]>,
    steps: Box<[Place]>,
    sites: Box<[Site]>,
}

/// Within one function.
pub enum Position {
    Offset(u32),
    Step(usize),
}

impl Places {
    /// `function` is the optimised form of `body`, from which `compiled` was made.
    pub fn new(body: &Body, function: &Function, compiled: &CompiledCode) -> Self {
        let located = compiled.buffer.get_srclocs_sorted().iter().filter(|stretch| !stretch.loc.is_default());
        let mut starts: BTreeMap<u32, SourceLoc> = located.map(|stretch| (stretch.start, stretch.loc)).collect();
        if !starts.is_empty() {
            starts.extend(folded_loads(function, compiled));
        }
        let mut stretches: Vec<_> = starts.into_iter().map(|(start, step)| (start, step.bits())).collect();
        stretches.dedup_by_key(|&mut (_, step)| step);
        let steps = body.steps.iter().map(|step| step.place).collect();
        Self { stretches: stretches.into(), steps, sites: body.sites[..].into() }
    }

    fn step_at(&self, offset: u32) -> Option<usize> {
        let before = &self.stretches[..self.stretches.partition_point(|&(start, _)| start <= offset)];
        before.last().map(|&(_, step)| step as usize)
    }

    /// The innermost inlined word comes first.
    pub fn frames_at(&self, position: Position) -> impl Iterator<Item = Frame> {
        let step = match position {
            Position::Offset(offset) => self.step_at(offset),
            Position::Step(step) => Some(step),
        };
        let place = step.and_then(|step| self.steps.get(step)).copied().unwrap_or(Place::OWN);
        let innermost = (!self.sites.is_empty()).then_some(place);
        let outer = |place: &Place| (place.site != 0).then(|| self.sites[place.site as usize].caller);
        let frame = |Place { site, at }| Frame { word: self.sites[site as usize].word, at };
        std::iter::successors(innermost, outer).map(frame)
    }
}

/// A load, and the instructions that it could be folded into: those up to the next that touches memory or calls.
struct Load {
    own: SourceLoc,
    followers: Vec<SourceLoc>,
}

/// The offset of each machine instruction that has taken in a load, with the load's location.
fn folded_loads(function: &Function, compiled: &CompiledCode) -> Vec<(u32, SourceLoc)> {
    let stretches = compiled.buffer.get_srclocs_sorted();
    let location_at = |offset: u32| {
        let next = stretches.get(stretches.partition_point(|stretch| stretch.end <= offset));
        next.filter(|stretch| stretch.start <= offset).map(|stretch| stretch.loc).unwrap_or_default()
    };
    let traps: Vec<_> = compiled.buffer.traps().iter().map(|trap| (trap.offset, location_at(trap.offset))).collect();
    let trapping: FxHashSet<u32> = traps.iter().map(|(_, location)| location.bits()).collect();
    let mut lost = loads_of(function, |location| !trapping.contains(&location.bits()));
    let mut claim = |(offset, location)| {
        let found = lost.iter().position(|load| load.followers.contains(&location))?;
        Some((offset, lost.remove(found).own))
    };
    traps.into_iter().filter_map(&mut claim).collect()
}

/// The loads that may fault and whose location is wanted, in their order.
fn loads_of(function: &Function, is_wanted: impl Fn(SourceLoc) -> bool) -> Vec<Load> {
    let mut loads: Vec<Load> = Vec::new();
    for block in function.layout.blocks() {
        let mut is_following = false;
        for inst in function.layout.block_insts(block) {
            let (data, own) = (&function.dfg.insts[inst], function.srcloc(inst));
            let opcode = data.opcode();
            if opcode.can_load() || opcode.can_store() || opcode.is_call() {
                is_following = opcode.can_load() && data.memflags_trap_code(&function.dfg).is_some() && is_wanted(own);
                loads.extend(is_following.then(|| Load { own, followers: Vec::new() }));
            } else if let Some(load) = loads.last_mut().filter(|_| is_following) {
                load.followers.push(own);
            }
        }
    }
    loads
}
