//! Runs commands in a scratch folder, and measures their time and memory.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

pub const FORTHBIND: &str = env!("CARGO_BIN_EXE_forthbind");

/// A file below `benches/`.
pub fn source(relative: &str) -> String {
    format!("{}/benches/{relative}", env!("CARGO_MANIFEST_DIR"))
}

/// One run of a command.
#[derive(Default)]
pub struct Run {
    pub seconds: f64,
    /// User and system time, its children's included.
    pub cpu_seconds: f64,
    pub peak_bytes: f64,
    pub output: String,
}

/// The runs of two commands that took turns.
pub struct Contest {
    pub ours: Vec<Run>,
    pub theirs: Vec<Run>,
}

pub struct Bench {
    folder: TempDir,
    pub rounds: usize,
}

impl Bench {
    pub fn new(rounds: usize) -> Self {
        Self { folder: tempfile::tempdir().expect("a scratch folder"), rounds }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect("a file that a command wrote")).into_owned()
    }

    pub fn forthbind(&self, arguments: &[&str]) -> Run {
        self.run(FORTHBIND, arguments)
    }

    /// A command in the scratch folder. Its home is `home` there, where gforth and `C-INCLUDE` keep their caches.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        fs::create_dir_all(self.path("home")).expect("a home folder");
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("HOME", self.path("home"));
        command.env_remove("XDG_CACHE_HOME").stdin(Stdio::null());
        // Cargo's additions would slow down the start of every program.
        command.env_remove("LD_LIBRARY_PATH");
        command
    }

    /// Runs a command that must succeed.
    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Run {
        let create = |name| File::create(self.path(name)).expect("a file for the output");
        let mut command = self.command(program);
        command.args(arguments).stdout(create("stdout")).stderr(create("stderr"));
        // A child's peak memory starts at its parent's, which this resets.
        fs::write("/proc/self/clear_refs", "5").ok();

        let start = Instant::now();
        let child = command.spawn().map(|child| child.id());
        let (status, usage) = wait(child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")));
        let seconds = start.elapsed().as_secs_f64();
        assert_eq!(status, 0, "{command:?} failed:\n{}{}", self.read("stdout"), self.read("stderr"));
        let in_seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let cpu_seconds = in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime);
        Run { seconds, cpu_seconds, peak_bytes: usage.ru_maxrss as f64 * 1024.0, output: self.read("stdout") }
    }

    pub fn contest(&self, ours: impl Fn() -> Run, theirs: impl Fn() -> Run) -> Contest {
        Contest::new(self.rounds, ours, theirs)
    }

    pub fn remove(&self, name: &str) {
        let path = self.path(name);
        if path.exists() {
            fs::remove_dir_all(path).expect("a folder of the scratch folder's to be removed");
        }
    }
}

impl Contest {
    /// Taking turns gives both the same share of whatever else the machine is doing.
    pub fn new(rounds: usize, ours: impl Fn() -> Run, theirs: impl Fn() -> Run) -> Self {
        let (ours, theirs) = (0..rounds).map(|_| (ours(), theirs())).unzip();
        Self { ours, theirs }
    }

    /// Asserts that every run printed the same, and that this was something.
    pub fn agreeing(self) -> Self {
        let expected: Vec<_> = self.theirs[0].output.split_whitespace().collect();
        assert!(!expected.is_empty(), "the peer printed no result");
        for run in self.ours.iter().chain(&self.theirs) {
            assert_eq!(run.output.split_whitespace().collect::<Vec<_>>(), expected, "the results differ");
        }
        self
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

fn wait(child: u32) -> (i32, libc::rusage) {
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zero is valid, and both pointers outlive the call.
    let (waited_for, usage) = unsafe {
        let mut usage = std::mem::zeroed();
        (libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    assert_eq!(waited_for, child as libc::pid_t, "cannot wait: {}", std::io::Error::last_os_error());
    (status, usage)
}
