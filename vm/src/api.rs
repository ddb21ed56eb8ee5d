//! The VM as a Rust program sees it.

use crate::jit::Patience;
use crate::runtime::{Action, Instance, Machine};
use crate::sys::os::console;
use crate::sys::os::mapping::address_space;
use crate::sys::thread::StackSizes;
use crate::text::{compiler, diagnosis, interpreter};
use crate::throw::{Outcome, Throw, code, contain, meaning};
use crate::words::{self};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::{fmt, io};

/// The sizes of a VM's memory, in bytes. Pages cost nothing until they are used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Data space. The room for words, names and compiled code grows with it.
    pub dictionary: usize,
    /// Each thread's data stack.
    pub data_stack: usize,
    /// Each thread's floating-point stack.
    pub float_stack: usize,
    /// Each thread's return stack. Calls in compiled code use the thread's own machine stack.
    pub return_stack: usize,
}

impl Default for Limits {
    fn default() -> Self {
        // The system reserves twice its dictionary, and must leave room for the heap and for libraries.
        let dictionary = (address_space() / 8).min(256 << 20);
        Self { dictionary, data_stack: 8 << 20, float_stack: 1 << 20, return_stack: 2 << 20 }
    }
}

/// A `THROW` that nothing caught. Its text has the cause, the place and a backtrace.
#[derive(Clone, Debug)]
pub struct Error {
    code: i64,
    text: String,
}

impl Error {
    /// An error for a Rust word to throw. Programs own the positive codes; zero, which cannot be thrown, becomes -1.
    pub fn new(code: i64, message: impl Into<String>) -> Self {
        Self { code: if code == 0 { -1 } else { code }, text: message.into() }
    }

    pub(crate) fn into_throw(self) -> Throw {
        Throw::with(self.code, self.text)
    }

    /// The number that `CATCH` would have given.
    pub fn code(&self) -> i64 {
        self.code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

pub(crate) fn plain(throw: Throw) -> Error {
    Error::new(throw.code(), throw.0.message.clone().unwrap_or_else(|| meaning(throw.code())))
}

fn no_memory(error: io::Error) -> Error {
    Error::new(code::DICTIONARY_FULL, format!("error: no memory for the VM ({error}): choose smaller limits"))
}

/// The stacks and the output, as a word written in Rust has them.
pub struct Stacks<'a>(pub(crate) &'a mut Machine);

impl Stacks<'_> {
    /// Pushes a cell.
    pub fn push(&mut self, value: i64) -> Result<(), Error> {
        self.0.push(value).map_err(plain)
    }

    /// Pops a cell.
    pub fn pop(&mut self) -> Result<i64, Error> {
        self.0.pop().map_err(plain)
    }

    /// Pushes a float.
    pub fn push_float(&mut self, value: f64) -> Result<(), Error> {
        self.0.push_float(value).map_err(plain)
    }

    /// Pops a float.
    pub fn pop_float(&mut self) -> Result<f64, Error> {
        self.0.pop_float().map_err(plain)
    }

    /// Pops `c-addr u`, and copies the string.
    pub fn pop_string(&mut self) -> Result<Vec<u8>, Error> {
        self.0.pop_string().map(|text| text.to_vec()).map_err(plain)
    }

    /// Prints as `TYPE` does.
    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<(), Error> {
        self.0.write(text).map_err(plain)
    }
}

/// A Forth system. It stays on the thread that made it; C may still call its callbacks from any thread.
///
/// Forth can read, write and call any address, so run only code that you trust as much as your own. The first `Vm`
/// installs handlers for faults, which pass on those that are not Forth's.
///
/// ```
/// # use forthbind_vm::Vm;
/// let mut vm = Vm::new()?;
/// vm.define("twice", |stacks| stacks.pop().and_then(|n| stacks.push(2 * n)))?;
/// vm.capture_output();
/// vm.push(20)?;
/// vm.evaluate("1+ twice dup .")?;
/// assert_eq!((vm.pop()?, vm.take_output()), (42, b"42 ".to_vec()));
/// # Ok::<(), forthbind_vm::Error>(())
/// ```
pub struct Vm {
    instance: Instance,
}

impl Vm {
    /// A system with the default limits.
    pub fn new() -> Result<Self, Error> {
        Self::with_limits(Limits::default())
    }

    /// A system with these limits.
    pub fn with_limits(limits: Limits) -> Result<Self, Error> {
        let sizes = StackSizes { data: limits.data_stack, floats: limits.float_stack, returns: limits.return_stack };
        let vm = Self { instance: Instance::new(limits.dictionary, sizes, diagnosis::describe).map_err(no_memory)? };
        vm.interpret(words::boot).map(|()| vm)
    }

    pub(crate) fn with_machine<T>(&self, work: impl FnOnce(&mut Machine) -> T) -> T {
        self.instance.with_machine(work)
    }

    /// After an error the stacks are empty, as after `ABORT`.
    fn interpret(&self, work: impl FnOnce(&mut Machine) -> Outcome<()>) -> Result<(), Error> {
        self.with_machine(|machine| {
            let outcome = contain(|| work(machine));
            let _ = console::flush();
            outcome.map_err(|throw| {
                machine.thread().empty_stacks();
                interpreter::abandon_open_work(machine, 0, 0);
                Error::new(throw.code(), diagnosis::describe(machine, &throw))
            })
        })
    }

    /// Interprets Forth text, which may have many lines. `BYE` gives an error with the code -256.
    pub fn evaluate(&mut self, text: &str) -> Result<(), Error> {
        self.interpret(|machine| interpreter::evaluate(machine, text.as_ptr() as i64, text.as_bytes()))
    }

    /// Interprets a file.
    pub fn include(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.interpret(|machine| interpreter::include_path(machine, path.as_ref(), false))
    }

    /// Interprets `text` as if it were the file `name`.
    pub fn include_text(&mut self, name: impl AsRef<Path>, text: impl AsRef<[u8]>) -> Result<(), Error> {
        self.interpret(|machine| interpreter::include_text(machine, name.as_ref(), text.as_ref().to_vec().into()))
    }

    /// Adds a word written in Rust. An error or a panic in it becomes a `THROW`.
    pub fn define(
        &mut self,
        name: &str,
        word: impl FnMut(&mut Stacks) -> Result<(), Error> + Send + 'static,
    ) -> Result<(), Error> {
        let word = Mutex::new(word);
        let run = move |machine: &mut Machine| {
            let mut word = word.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            word(&mut Stacks(machine)).map_err(Error::into_throw)
        };
        self.with_machine(|machine| {
            compiler::define(machine, name.as_bytes(), Action::Closure(Arc::new(run)), &[]).map(drop).map_err(plain)
        })
    }

    /// For tests: compiles a word or a loop once it has run so often, as `FORTHBIND_HOT_AFTER` does.
    #[doc(hidden)]
    pub fn compile_after(&mut self, runs: u32) {
        self.with_machine(|machine| machine.jit.patience = Patience::Fixed(runs as usize));
    }

    /// Whether the search order has a word of this name.
    pub fn is_defined(&self, name: &str) -> bool {
        self.with_machine(|machine| machine.dictionary.find(name.as_bytes()).is_some())
    }

    /// Pushes a cell.
    pub fn push(&mut self, value: i64) -> Result<(), Error> {
        self.with_machine(|machine| Stacks(machine).push(value))
    }

    /// Pops a cell.
    pub fn pop(&mut self) -> Result<i64, Error> {
        self.with_machine(|machine| Stacks(machine).pop())
    }

    /// Pushes a float.
    pub fn push_float(&mut self, value: f64) -> Result<(), Error> {
        self.with_machine(|machine| Stacks(machine).push_float(value))
    }

    /// Pops a float.
    pub fn pop_float(&mut self) -> Result<f64, Error> {
        self.with_machine(|machine| Stacks(machine).pop_float())
    }

    /// How many cells the data stack holds.
    pub fn depth(&self) -> usize {
        self.with_machine(|machine| machine.depth())
    }

    /// Keeps Forth's output from now on for [`Self::take_output`]. What C prints still goes to standard output.
    pub fn capture_output(&mut self) {
        self.with_machine(|machine| _ = machine.captured.get_or_insert_default());
    }

    /// The output captured since the last call.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.with_machine(|machine| machine.captured.as_mut().map(std::mem::take).unwrap_or_default())
    }
}
