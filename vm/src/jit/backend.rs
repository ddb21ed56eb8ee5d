//! Runs Cranelift, and packs its output into the code arena.

use super::emit::{Convention, ITSELF};
use super::places::{Places, Position};
use super::step::Body;
use super::tuning;
use crate::ir::{Frame, WordId};
use crate::sys::arch;
use crate::sys::code::{leaf_owner, publish_leaf};
use crate::sys::gate::{Host, routine};
use crate::throw::{Outcome, Throw, code};
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function, LibCall, Opcode};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_frontend::FunctionBuilderContext;
use std::ops::Range;

const ALIGNMENT: usize = 32;
const CACHE_LINE: usize = 64;

/// Cranelift's state. It is taken out while in use, so that a panic leaves none half changed.
pub struct Cranelift {
    pub isa: OwnedTargetIsa,
    /// For the handlers of threaded code, which every program waits for and which have little to optimise.
    hasty_isa: OwnedTargetIsa,
    pub context: Context,
    pub scratch: FunctionBuilderContext,
}

struct Installed {
    code: Range<usize>,
    /// The numbers of its steps, which go on from function to function.
    steps: Range<usize>,
    owner: WordId,
    places: Places,
}

#[derive(Default)]
pub struct Backend {
    cranelift: Option<Box<Cranelift>>,
    /// In the order of their addresses.
    installed: Vec<Installed>,
    leaves: Vec<Installed>,
}

fn failed(error: impl std::fmt::Debug) -> Throw {
    Throw::with(code::UNSUPPORTED, format!("cannot compile the word: {error:?}"))
}

impl Backend {
    pub fn take_cranelift(&mut self) -> Outcome<Box<Cranelift>> {
        if let Some(cranelift) = self.cranelift.take() {
            return Ok(cranelift);
        }
        let mut flags = settings::builder();
        let verifies = cfg!(debug_assertions) || std::env::var_os("FORTHBIND_CHECK_IR").is_some();
        for (name, value) in [
            ("enable_verifier", if verifies { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("machine_code_cfg_info", "true"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("enable_multi_ret_implicit_sret", "true"),
        ] {
            flags.set(name, value).map_err(failed)?;
        }
        let processor = cranelift_native::builder().map_err(failed)?;
        let mut isa_for = |level, allocator| {
            flags.set("opt_level", level).and_then(|()| flags.set("regalloc_algorithm", allocator)).map_err(failed)?;
            processor.finish(settings::Flags::new(flags.clone())).map_err(failed)
        };
        let (isa, hasty_isa) = (isa_for("speed", "backtracking")?, isa_for("none", "single_pass")?);
        Ok(Box::new(Cranelift { isa, hasty_isa, context: Context::new(), scratch: FunctionBuilderContext::new() }))
    }

    fn next_address(&self, host: &Host) -> usize {
        self.installed.last().map_or(host.code.range().start, |last| last.code.end).next_multiple_of(ALIGNMENT)
    }

    fn next_step(&self) -> usize {
        self.installed.last().map_or(1, |last| last.steps.end)
    }

    /// Stands for a return address in a step of the function that is installed next. Being negative, it is no real
    /// one. And being a small constant, it takes no register in a loop, as an address would.
    pub fn stand_in_for(&self, step: usize) -> i64 {
        -((self.next_step() + step) as i64)
    }

    /// Compiles the function that `cranelift` holds, and gives its address.
    pub fn install(
        &mut self,
        host: &Host,
        mut cranelift: Box<Cranelift>,
        owner: WordId,
        body: &Body,
        convention: &Convention,
    ) -> Outcome<usize> {
        let Cranelift { isa, hasty_isa, context, .. } = &mut *cranelift;
        let is_hasty = matches!(convention, Convention::Gate | Convention::Handler);
        let isa = if is_hasty { hasty_isa } else { isa };
        if !is_hasty {
            tuning::tune(context, &**isa).map_err(failed)?;
        }
        let is_callback = matches!(convention, Convention::Callback(_));
        // Read once: a program may be changing the environment while a word is compiled.
        static IS_LISTED: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        let is_listed = *IS_LISTED.get_or_init(|| std::env::var_os("FORTHBIND_LIST_CODE").is_some());
        context.set_disasm(is_listed);
        context.compile(&**isa, &mut ControlPlane::default()).map_err(|error| failed(error.inner))?;
        let compiled = context.compiled_code().expect("just compiled");
        if let Some(listing) = &compiled.vcode {
            crate::sys::os::console::complain(&format!("; word {owner}\n{listing}"));
        }
        let mut bytes = compiled.code_buffer().to_vec();
        let is_leaf = is_callback && compiled.buffer.relocs().is_empty() && is_self_contained(&context.func);
        let leaf = is_leaf.then(|| publish_leaf(host, &bytes)).flatten();
        let start = leaf.unwrap_or_else(|| best_start(compiled, self.next_address(host)));
        if leaf.is_none() {
            compiled.buffer.relocs().iter().try_for_each(|reloc| relocate(&context.func, reloc, start, &mut bytes))?;
            place(host, start, &bytes)?;
        }
        let places = Places::new(body, &context.func, compiled);
        // A handler's body is empty, and its code counts as one step.
        let steps = self.next_step()..self.next_step() + body.steps.len().max(1);
        let installed = Installed { code: start..start + bytes.len(), steps, owner, places };
        if leaf.is_some() { &mut self.leaves } else { &mut self.installed }.push(installed);
        self.cranelift = Some(cranelift);
        Ok(start)
    }

    /// The address that C calls to run a callback's `body`.
    pub fn callback_entry(&mut self, host: &Host, body: usize) -> Outcome<usize> {
        if leaf_owner(body).is_some() {
            return Ok(body);
        }
        let thunk = arch::callback_thunk(host.address(), body);
        let start = self.next_address(host);
        place(host, start, &thunk)?;
        let steps = self.next_step()..self.next_step();
        self.installed.push(Installed { code: start..start + thunk.len(), steps, owner: 0, places: Places::default() });
        Ok(start)
    }

    /// `address` lies one before a return address, or before a stand-in for one.
    fn function_at(&self, address: usize) -> Option<(&Installed, Position)> {
        if address.cast_signed() < 0 {
            let number = !address;
            let function = self.installed.get(self.installed.partition_point(|it| it.steps.end <= number))?;
            return Some((function, Position::Step(number.checked_sub(function.steps.start)?)));
        }
        [&self.installed, &self.leaves].into_iter().find_map(|all| {
            let after = all.partition_point(|function| function.code.end <= address);
            let function = all.get(after).filter(|function| function.code.contains(&address))?;
            Some((function, Position::Offset((address - function.code.start) as u32)))
        })
    }

    /// The start of the function that holds `address`.
    pub fn start_of(&self, address: usize) -> Option<usize> {
        self.function_at(address).map(|(function, _)| function.code.start)
    }

    /// The words that the code at `address` belongs to, the innermost inlined one first.
    pub fn frames_at(&self, address: usize) -> impl Iterator<Item = Frame> {
        self.function_at(address).into_iter().flat_map(|(function, position)| function.places.frames_at(position))
    }

    /// Frees the newest code, as far as it belongs to words from `first` on and is not in use.
    pub fn free_from(&mut self, first: WordId, is_in_use: impl Fn(Range<usize>) -> bool) {
        let kept = self.installed.iter().rposition(|function| function.owner < first).map_or(0, |at| at + 1);
        let gone = &mut self.installed[kept..];
        let Some(range) = gone.first().zip(gone.last()).map(|(first, last)| first.code.start..last.code.end) else {
            return;
        };
        if is_in_use(range) {
            // Its words' numbers will be given to others.
            gone.iter_mut().for_each(|function| (function.owner, function.places) = Default::default());
        } else {
            self.installed.truncate(kept);
        }
    }
}

/// The address from `free` on at which the innermost loops cross the fewest cache lines. Each crossing can cost a cycle
/// a round, and Cranelift aligns no loop.
fn best_start(compiled: &CompiledCode, free: usize) -> usize {
    let end_of = |block: u32| {
        let next = compiled.bb_starts.get(compiled.bb_starts.partition_point(|&start| start <= block));
        next.copied().unwrap_or(compiled.code_info().total_size)
    };
    let back_edges = compiled.bb_edges.iter().filter(|(from, to)| to <= from);
    let mut loops: Vec<(u32, u32)> = back_edges.map(|&(from, to)| (to, end_of(from))).collect();
    // In the order of their ends, a loop holds the one before it unless it begins later.
    loops.sort_unstable_by_key(|&(_, end)| end);
    loops.dedup_by(|later, earlier| later.0 <= earlier.0);
    let line = |at: usize, offset: u32| (at + offset as usize) / CACHE_LINE;
    let crossings = |&at: &usize| loops.iter().map(|&(start, end)| line(at, end - 1) - line(at, start)).sum::<usize>();
    let starts = (free..free + CACHE_LINE).step_by(compiled.buffer.alignment.max(4) as usize);
    starts.min_by_key(crossings).unwrap_or(free)
}

fn place(host: &Host, start: usize, bytes: &[u8]) -> Outcome<()> {
    let full = || Throw::with(code::DICTIONARY_FULL, "there is no room for more compiled code: raise --dictionary");
    host.code.publish(start, bytes).ok_or_else(full)
}

/// Whether the function calls nothing and needs no thread.
fn is_self_contained(function: &Function) -> bool {
    let mut instructions = function.layout.blocks().flat_map(|block| function.layout.block_insts(block));
    instructions.all(|inst| {
        let opcode = function.dfg.insts[inst].opcode();
        !opcode.is_call() && !matches!(opcode, Opcode::GetPinnedReg | Opcode::Sdiv | Opcode::Srem)
    })
}

fn relocate(function: &Function, reloc: &FinalizedMachReloc, start: usize, bytes: &mut [u8]) -> Outcome<()> {
    let address = match reloc.target {
        FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
            let name = &function.params.user_named_funcs()[name];
            (name.namespace as usize) << 32 | name.index as usize
        }
        // Cranelift calls these where the processor has no instruction for rounding.
        FinalizedRelocTarget::ExternalName(ExternalName::LibCall(LibCall::FloorF64)) => routine!(floor),
        FinalizedRelocTarget::ExternalName(ExternalName::LibCall(LibCall::TruncF64)) => routine!(trunc),
        FinalizedRelocTarget::ExternalName(ExternalName::LibCall(LibCall::NearestF64)) => routine!(nearbyint),
        ref other => return Err(failed(format_args!("this processor lacks an instruction for {other:?}"))),
    };
    let target = if address == ITSELF { start } else { address } as i64 + reloc.addend;
    let at = reloc.offset as usize;
    match reloc.kind {
        Reloc::Abs8 => bytes[at..at + 8].copy_from_slice(&target.to_le_bytes()),
        kind => arch::set_distance(kind, &mut bytes[at..], target - (start + at) as i64).ok_or_else(|| failed(kind))?,
    }
    Ok(())
}
