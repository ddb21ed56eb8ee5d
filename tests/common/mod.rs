//! What every end-to-end test needs: a scratch folder, and commands that run in it under a time limit.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// The program under test.
pub const FORTHBIND: &str = env!("CARGO_BIN_EXE_forthbind");

/// Far above what any command needs, even on a busy machine: it only stops a hang.
const TIME_LIMIT: Duration = Duration::from_secs(300);

/// The absolute path of a file of the project.
pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A folder of one test's own, removed when the test ends.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        // A shell has its background jobs ignore Ctrl-C, and the programs under test would inherit that.
        // SAFETY: the default action installs no handler.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    /// A scratch folder that starts as a copy of a folder of the project.
    pub fn copy_of(relative: &str) -> Self {
        let scratch = Self::new();
        copy_folder(&project_path(relative), scratch.root());
        scratch
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder above the file")).expect("the file's folder");
        fs::write(&path, contents).unwrap_or_else(|error| panic!("cannot write {name}: {error}"));
        self
    }

    pub fn read(&self, name: &str) -> String {
        let bytes = fs::read(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// A command that runs in this folder, which is its home too: gforth caches compiled C there.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.root()).env("HOME", self.root()).env_remove("XDG_CACHE_HOME").stdin(Stdio::null());
        command
    }

    /// The same, for a program that starts `forthbind` by its name.
    pub fn command_with_forthbind_on_path(&self, program: &str) -> Command {
        let folder = Path::new(FORTHBIND).parent().expect("the program's folder").display();
        let mut command = self.command(program);
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").expect("a PATH")));
        command
    }

    /// Runs any program in this folder.
    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Outcome {
        finish(self.command(program).args(arguments))
    }

    /// A home in which gforth finds the bindings' C bridge compiled already, which saves a second each time.
    pub fn gforth_home() -> &'static Path {
        static HOME: LazyLock<PathBuf> = LazyLock::new(|| {
            let (work, home) = (Scratch::new(), Path::new(env!("CARGO_TARGET_TMPDIR")).join("gforth-home"));
            fs::create_dir_all(&home).expect("a home for gforth");
            work.forthbind(&["import", "stddef.h", "--dialect", "gforth", "-o", "bridge.fth"]).succeeds();
            finish(work.command("gforth").env("HOME", &home).args(["bridge.fth", "-e", "bye"])).succeeds();
            home
        });
        &HOME
    }

    /// A gforth with that home.
    pub fn gforth_command(&self) -> Command {
        let mut command = self.command("gforth");
        command.env("HOME", Self::gforth_home());
        command
    }

    /// Runs gforth in this folder.
    pub fn gforth(&self, arguments: &[&str]) -> Outcome {
        finish(self.gforth_command().args(arguments))
    }

    /// Runs `forthbind` in this folder.
    pub fn forthbind(&self, arguments: &[&str]) -> Outcome {
        self.run(FORTHBIND, arguments)
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).expect("the copy's folder");
    for entry in fs::read_dir(from).unwrap_or_else(|error| panic!("cannot list {}: {error}", from.display())) {
        let entry = entry.expect("a folder entry");
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).expect("a copy of the file");
        }
    }
}

/// What a finished command left behind.
#[derive(Debug)]
pub struct Outcome {
    pub command: String,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Asserts exit status 0.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.status.code(), Some(code), "{}", self.transcript());
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} on standard error of {}", self.transcript());
        self
    }

    /// Asserts that standard output contains `text`.
    #[track_caller]
    pub fn shows(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} on standard output of {}", self.transcript());
        self
    }

    /// Asserts that standard output is `expected`, white space aside.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert!(
            self.stdout.split_whitespace().eq(expected.split_whitespace()),
            "expected {expected:?} from {}",
            self.transcript()
        );
        self
    }

    fn transcript(&self) -> String {
        format!("{}\n{}\n--- stdout\n{}\n--- stderr\n{}", self.command, self.status, self.stdout, self.stderr)
    }
}

/// Runs a command to its end. Output goes to files, since a full or closed pipe can hang gforth.
pub fn finish(command: &mut Command) -> Outcome {
    let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().expect("a file for the output"));
    let share = |file: &File| file.try_clone().expect("a second handle");
    let description = format!("{command:?}");
    let mut child =
        command.stdout(share(&stdout)).stderr(share(&stderr)).spawn().unwrap_or_else(|error| {
            panic!("cannot start {description}: {error}; `make test` installs what tests need")
        });
    let status = wait(&mut child).unwrap_or_else(|| panic!("{description} ran for over {TIME_LIMIT:?}"));
    Outcome { command: description, status, stdout: text_of(stdout), stderr: text_of(stderr) }
}

/// Waits for a child, or kills it at the time limit.
pub fn wait(child: &mut Child) -> Option<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < TIME_LIMIT {
        if let Some(status) = child.try_wait().expect("the child's status") {
            return Some(status);
        }
        std::thread::sleep((start.elapsed() / 10).clamp(Duration::from_millis(1), Duration::from_millis(50)));
    }
    child.kill().and_then(|()| child.wait()).expect("the child's end");
    None
}

fn text_of(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("the command's output");
    String::from_utf8_lossy(&bytes).into_owned()
}
