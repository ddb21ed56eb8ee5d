//! The system's state, and the handle through which a thread works on it while it holds the lock.

use crate::Limits;
use crate::compiler::{Definition, Op};
use crate::dictionary::{Action, Dictionary, WordId};
use crate::ffi::{self, Linker};
use crate::files::Files;
use crate::jit::Jit;
use crate::native::console;
use crate::native::memory::{self, CELL, Mapping};
use crate::native::thread::{Registers, Thread};
use crate::source::{Source, Sources};
use crate::throw::{Outcome, Throw, code};
use crate::words::{self, blocks::Blocks, enums::Enumerations, recognizers::Recognizers, system::Process};
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What all threads of one VM share.
pub struct Shared {
    pub limits: Limits,
    pub code: Mapping,
    pub system: Mutex<System>,
}

pub struct System {
    pub dictionary: Dictionary,
    pub jit: Jit,
    /// The definitions under way; a quotation lies above its holder.
    pub definitions: Vec<Definition>,
    pub recognizers: Recognizers,
    pub enumerations: Enumerations,
    pub linker: Linker,
    pub files: Files,
    pub sources: Sources,
    pub blocks: Blocks,
    pub process: Process,
    pub substitutions: Vec<(Vec<u8>, Vec<u8>)>,
    pub precision: usize,
    /// Takes the output in place of standard output.
    pub captured: Option<Vec<u8>>,
}

impl System {
    pub fn new(dictionary: Dictionary) -> Self {
        Self {
            dictionary,
            jit: Jit::default(),
            definitions: Vec::new(),
            recognizers: Recognizers::default(),
            enumerations: Enumerations::default(),
            linker: Linker::default(),
            files: Files::default(),
            sources: Sources::default(),
            blocks: Blocks::default(),
            process: Process::default(),
            substitutions: Vec::new(),
            precision: 15,
            captured: None,
        }
    }
}

/// The part of a thread's state that only Rust uses.
#[derive(Default)]
pub struct Local {
    pub inputs: Vec<Source>,
    /// The details of the latest throw that was handed to native code.
    pub last_throw: Option<Throw>,
    /// Throws from callbacks, each with the callback record under which its C call runs.
    pub held_throws: Vec<(usize, Throw)>,
    /// The latest strings from interpreted `S"` and its kin.
    pub transients: VecDeque<Box<[u8]>>,
    errno: i32,
    /// Until there is a callback no other thread can come, so the lock is kept while native code runs.
    kept_lock: Option<MutexGuard<'static, System>>,
}

pub struct Machine {
    thread: &'static Thread,
    system: Option<MutexGuard<'static, System>>,
}

impl std::ops::Deref for Machine {
    type Target = System;

    #[inline]
    fn deref(&self) -> &System {
        self.system.as_ref().expect("the lock is held")
    }
}

impl std::ops::DerefMut for Machine {
    #[inline]
    fn deref_mut(&mut self) -> &mut System {
        self.system.as_mut().expect("the lock is held")
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.release();
    }
}

impl Machine {
    pub fn lock(thread: &'static Thread) -> Self {
        let mut machine = Self { thread, system: None };
        machine.acquire();
        machine
    }

    #[inline]
    fn acquire(&mut self) {
        self.registers().in_host.set(true);
        self.local_mut().errno = self.thread.errno();
        self.system = self.local_mut().kept_lock.take().or_else(|| Some(self.wait_for_lock()));
    }

    /// For a system that is about to be freed.
    pub fn give_up_kept_lock(thread: &Thread) {
        // SAFETY: the thread has no machine, so nothing borrows its state.
        unsafe { (*thread.local.get()).kept_lock = None };
    }

    fn wait_for_lock(&self) -> MutexGuard<'static, System> {
        self.thread.shared().system.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn release(&mut self) {
        self.local_mut().kept_lock = self.system.take().filter(|system| !system.linker.has_callbacks());
        self.thread.set_errno(self.local().errno);
        self.registers().in_host.set(false);
    }

    /// Runs native code, which other threads may do too.
    #[inline]
    pub fn unlocked<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.release();
        let result = work();
        self.acquire();
        result
    }

    /// Runs Rust that may block, while other threads use the system.
    pub fn waiting<T>(&mut self, work: impl FnOnce() -> T) -> Outcome<T> {
        self.system = None;
        let result = work();
        self.system = Some(self.wait_for_lock());
        self.check_interrupt().map(|()| result)
    }

    #[inline]
    pub fn check_interrupt(&self) -> Outcome<()> {
        if self.registers().interrupted.get() {
            self.registers().interrupted.set(false);
            return Err(Throw::new(code::INTERRUPT));
        }
        Ok(())
    }

    #[inline]
    pub fn thread(&self) -> &'static Thread {
        self.thread
    }

    #[inline]
    pub fn registers(&self) -> &'static Registers {
        &self.thread.registers
    }

    #[inline]
    pub fn local(&self) -> &Local {
        // SAFETY: of a thread's machines only the innermost runs; the others wait in `unlocked`, borrowed mutably.
        unsafe { &*self.thread.local.get() }
    }

    #[inline]
    pub fn local_mut(&mut self) -> &mut Local {
        // SAFETY: as in `local`, and `self` is borrowed mutably.
        unsafe { &mut *self.thread.local.get() }
    }

    #[inline]
    pub fn push(&mut self, value: i64) -> Outcome<()> {
        push_on(&self.thread.data, &self.registers().context.sp, value).ok_or_else(|| Throw::new(code::STACK_OVERFLOW))
    }

    #[inline]
    pub fn pop(&mut self) -> Outcome<i64> {
        pop_from(&self.thread.data, &self.registers().context.sp).ok_or_else(|| Throw::new(code::STACK_UNDERFLOW))
    }

    pub fn push_float(&mut self, value: f64) -> Outcome<()> {
        push_on(&self.thread.floats, &self.registers().context.fp, value.to_bits() as i64)
            .ok_or_else(|| Throw::new(code::FLOAT_OVERFLOW))
    }

    pub fn pop_float(&mut self) -> Outcome<f64> {
        let bits = pop_from(&self.thread.floats, &self.registers().context.fp);
        bits.map(|bits| f64::from_bits(bits as u64)).ok_or_else(|| Throw::new(code::FLOAT_UNDERFLOW))
    }

    #[inline]
    pub fn push_all<const N: usize>(&mut self, values: [i64; N]) -> Outcome<()> {
        values.into_iter().try_for_each(|value| self.push(value))
    }

    /// The top `N` cells, in the order of a stack comment.
    #[inline]
    pub fn pop_all<const N: usize>(&mut self) -> Outcome<[i64; N]> {
        let mut values = [0; N];
        for value in values.iter_mut().rev() {
            *value = self.pop()?;
        }
        Ok(values)
    }

    /// A count and that many cells under it, top first.
    pub fn pop_counted(&mut self) -> Outcome<Vec<i64>> {
        (0..self.pop()? as u64).map(|_| self.pop()).collect()
    }

    pub fn push_flag(&mut self, flag: bool) -> Outcome<()> {
        self.push(-i64::from(flag))
    }

    pub fn push_double(&mut self, value: i128) -> Outcome<()> {
        self.push_all([value as i64, (value >> 64) as i64])
    }

    pub fn pop_double(&mut self) -> Outcome<i128> {
        self.pop_all().map(|[low, high]| i128::from(high) << 64 | i128::from(low as u64))
    }

    #[inline]
    pub fn push_string(&mut self, text: &[u8]) -> Outcome<()> {
        self.push_all([text.as_ptr() as i64, text.len() as i64])
    }

    #[inline]
    pub fn pop_string<'a>(&mut self) -> Outcome<&'a [u8]> {
        let [address, length] = self.pop_all()?;
        memory::bytes(address, length)
    }

    #[inline]
    pub fn push_word(&mut self, word: WordId) -> Outcome<()> {
        self.push(self.dictionary.xt(word))
    }

    #[inline]
    pub fn pop_word(&mut self) -> Outcome<WordId> {
        let xt = self.pop()?;
        self.dictionary.word_of(xt)
    }

    pub fn depth(&self) -> usize {
        self.thread.data.end().saturating_sub(self.registers().context.sp.get()) / CELL
    }

    pub fn float_depth(&self) -> usize {
        self.thread.floats.end().saturating_sub(self.registers().context.fp.get()) / CELL
    }

    /// Keeps `text`, with a zero byte after it, until many more such strings have been made.
    pub fn transient<'a>(&mut self, text: &[u8]) -> Outcome<&'a [u8]> {
        const KEPT: usize = 64;
        let copy: Box<[u8]> = [text, &[0]].concat().into();
        let address = copy.as_ptr() as i64;
        let Local { transients, inputs, .. } = self.local_mut();
        let is_being_read =
            |old: &[u8]| inputs.iter().any(|source| old.as_ptr_range().contains(&source.buffer.as_ptr()));
        if let Some(oldest) = (KEPT - 1..transients.len()).rfind(|&at| !is_being_read(&transients[at])) {
            transients.remove(oldest);
        }
        transients.push_front(copy);
        memory::bytes(address, text.len() as i64 + 1).map(|bytes| &bytes[..text.len()])
    }

    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Outcome<()> {
        match &mut self.captured {
            Some(captured) => captured.extend_from_slice(text.as_ref()),
            None => console::write(text.as_ref())
                .map_err(|error| Throw::with(code::CHARACTER_IO, format!("cannot write the output: {error}")))?,
        }
        Ok(())
    }

    #[inline]
    pub fn execute(&mut self, xt: i64) -> Outcome<()> {
        self.run(self.dictionary.word_of(xt)?)
    }

    pub fn run_builtin(&mut self, name: &str) -> Outcome<()> {
        self.run(self.dictionary.builtin(name))
    }

    /// Executes `word`. Data words and first runs need no native code, so loading a file compiles next to nothing.
    pub fn run(&mut self, word: WordId) -> Outcome<()> {
        // Each step nests Rust frames, which are much larger than native ones.
        const ROOM_FOR_STEPS: usize = 1 << 20;
        let room = crate::native::gate::stack_pointer().saturating_sub(self.thread.host_floor);
        if room == 0 {
            return Err(Throw::new(code::RETURN_OVERFLOW));
        }
        match self.dictionary[word].action {
            Action::Host(function) => function(self),
            Action::Closure(ref closure) => closure.clone()(self),
            Action::Constant(value) => self.push(value),
            Action::FloatConstant(value) => self.push_float(value),
            Action::Value => self.push(memory::fetch(self.dictionary.body(word))?),
            Action::Defer => {
                self.execute(memory::fetch(self.dictionary.body(word))?).map_err(|throw| traced(throw, word))
            }
            Action::Synonym(original) => self.run(original),
            Action::Created(does) => {
                self.push(self.dictionary.body(word))?;
                does.map_or(Ok(()), |does| self.run(does).map_err(|throw| traced(throw, word)))
            }
            Action::Sequence(index) => words::recognizers::run_sequence(self, index),
            Action::Vocabulary(list) => words::search::replace_top(self, list),
            Action::Enumeration => words::enums::run_name(self, word),
            Action::Unfinished => {
                Err(Throw::with(code::UNSUPPORTED, format!("{} is not finished", self.dictionary.shown(word))))
            }
            Action::Foreign(ffi::Foreign::Maker(ref signature)) => {
                let signature = signature.clone();
                self.make_callback(&signature).map_err(|throw| traced(throw, word))
            }
            Action::Colon(ref ops)
                if !self.dictionary[word].has_run && room > ROOM_FOR_STEPS && self.is_plain_sequence(ops) =>
            {
                let ops = ops.clone();
                self.dictionary[word].has_run = true;
                ops.iter().try_for_each(|op| self.step(op)).map_err(|throw| traced(throw, word))
            }
            Action::Colon(_) | Action::Primitive(_) | Action::Foreign(_) => self.enter(self.dictionary.xt(word)),
        }
    }

    /// Whether the operations can run one by one, each on the stacks in memory. That spares compiling a word that
    /// runs only once.
    fn is_plain_sequence(&self, ops: &[Op]) -> bool {
        ops.iter().all(|op| match *op {
            Op::Literal(_) | Op::Float(_) | Op::Syntax(..) => true,
            Op::Call(word) => self.runs_alone(word),
            _ => false,
        })
    }

    /// Whether the word does without its caller's return stack.
    pub fn runs_alone(&self, word: WordId) -> bool {
        match self.dictionary[word].action {
            Action::Primitive(primitive) => !primitive.effect.contains("R:"),
            _ => !self.dictionary[word].compile_only,
        }
    }

    pub fn step(&mut self, op: &Op) -> Outcome<()> {
        match *op {
            Op::Literal(value) => self.push(value),
            Op::Float(value) => self.push_float(value),
            Op::Call(word) => self.execute(self.dictionary.xt(word)),
            _ => Ok(()),
        }
    }
}

fn traced(mut throw: Throw, word: WordId) -> Throw {
    throw.0.trace.push(word);
    throw
}

#[inline]
fn push_on(stack: &Mapping, pointer: &std::cell::Cell<usize>, value: i64) -> Option<()> {
    let top = pointer.get().wrapping_sub(CELL);
    stack.put(top, &value.to_ne_bytes()).map(|()| pointer.set(top))
}

#[inline]
fn pop_from(stack: &Mapping, pointer: &std::cell::Cell<usize>) -> Option<i64> {
    stack.get(pointer.get()).inspect(|_| pointer.set(pointer.get() + CELL))
}
