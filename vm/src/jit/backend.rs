//! Runs Cranelift, and packs its output into the code arena.

use super::emit::{Convention, ITSELF};
use super::step::{Body, Site};
use crate::ir::WordId;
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
    owner: WordId,
    /// The offset at which each stretch of code starts, with its site.
    stretches: Box<[(u32, u32)]>,
    sites: Box<[Site]>,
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
        let isa = if matches!(convention, Convention::Gate | Convention::Handler) { hasty_isa } else { isa };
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
        let stretches = compiled.buffer.get_srclocs_sorted().iter().filter(|stretch| !stretch.loc.is_default());
        let mut stretches: Vec<_> = stretches.map(|stretch| (stretch.start, stretch.loc.bits())).collect();
        stretches.dedup_by_key(|&mut (_, site)| site);
        let installed = Installed {
            code: start..start + bytes.len(),
            owner,
            stretches: stretches.into(),
            sites: body.sites[..].into(),
        };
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
        self.installed.push(Installed {
            code: start..start + thunk.len(),
            owner: 0,
            stretches: [].into(),
            sites: [].into(),
        });
        Ok(start)
    }

    fn function_at(&self, address: usize) -> Option<&Installed> {
        [&self.installed, &self.leaves].into_iter().find_map(|all| {
            let after = all.partition_point(|function| function.code.end <= address);
            all.get(after).filter(|function| function.code.contains(&address))
        })
    }

    /// The start of the function that holds `address`.
    pub fn start_of(&self, address: usize) -> Option<usize> {
        self.function_at(address).map(|function| function.code.start)
    }

    /// The words that the code at `address` belongs to, the innermost inlined one first.
    pub fn words_at(&self, address: usize) -> Vec<WordId> {
        let Some(function) = self.function_at(address).filter(|function| !function.sites.is_empty()) else {
            return Vec::new();
        };
        let offset = (address - function.code.start) as u32;
        let innermost = function.stretches.iter().rfind(|&&(start, _)| start <= offset).map_or(0, |&(_, site)| site);
        let outer = |&site: &u32| (site != 0).then(|| function.sites[site as usize].caller);
        std::iter::successors(Some(innermost), outer).map(|site| function.sites[site as usize].word).collect()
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
            gone.iter_mut().for_each(|function| (function.owner, function.sites) = (0, [].into()));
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
        Reloc::X86CallPCRel4 | Reloc::X86PCRel4 => {
            let distance = i32::try_from(target - (start + at) as i64).map_err(failed)?;
            bytes[at..at + 4].copy_from_slice(&distance.to_le_bytes());
        }
        other => return Err(failed(other)),
    }
    Ok(())
}
