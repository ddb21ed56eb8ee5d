//! `forthbind build`: imports every entry of a manifest, in parallel, and only where something changed.

mod cache;
pub mod manifest;

use std::cmp::Reverse;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use indicatif::{ProgressBar, ProgressStyle};

use self::manifest::Entry;
use super::import::{STACK_SIZE, summary};
use super::messages::{self, BAD, GOOD, counted};
use crate::freshness::{ImportRecord, Settings};
use crate::{Error, files};

const DEFAULT_MANIFEST: &str = "forthbind.toml";

pub const EXAMPLES: &str = "\
Examples:
  forthbind build                 Bring the outputs of forthbind.toml up to date
  forthbind build --check         Fail if one of them is stale
  forthbind build ffi/all.toml -j 4

A manifest has one table an output. Its keys are the long options of `import`:
  [[binding]]
  headers = [\"zlib.h\"]
  pkg = [\"zlib\"]
  output = \"zlib.fth\"";

#[derive(clap::Args)]
pub struct Args {
    /// The manifest; the paths in it start at its folder
    #[arg(default_value = DEFAULT_MANIFEST, value_hint = clap::ValueHint::FilePath)]
    manifest: PathBuf,
    /// Write nothing; name each stale file, and exit 1 if there is one
    #[arg(long)]
    check: bool,
    /// Import this many entries at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    UpToDate,
    Imported,
    Stale,
    Failed,
}

/// What the jobs share.
struct Build {
    /// As the user named it, for messages. The current folder is the manifest's own.
    manifest: PathBuf,
    /// The manifest and every header that it names: no entry may write them.
    inputs: Vec<PathBuf>,
    check: bool,
    progress: ProgressBar,
}

pub fn execute(args: Args) -> ExitCode {
    let manifest = if args.manifest.is_dir() { args.manifest.join(DEFAULT_MANIFEST) } else { args.manifest };
    let mut inputs = vec![files::real_path(&manifest)];
    let Some(entries) = enter(&manifest) else { return ExitCode::FAILURE };
    inputs.extend(entries.iter().flat_map(|entry| &entry.job.builder.importing.headers).map(PathBuf::from));

    let build = Build { manifest, inputs, check: args.check, progress: progress_bar(entries.len()) };
    let jobs = args.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let outcomes = build.run(&entries, jobs);
    build.progress.finish_and_clear();
    conclude(&outcomes)
}

/// Reads the manifest and moves to its folder, or says why not.
fn enter(path: &Path) -> Option<Vec<Entry>> {
    let name = path.display();
    let bytes = fs::read(path).and_then(|bytes| std::env::set_current_dir(files::folder_of(path)).map(|()| bytes));
    let cure = "name a manifest, or write one as `forthbind build --help` shows";
    let bytes = bytes.map_err(|cause| messages::error(format_args!("cannot read {name}: {cause}; {cure}"))).ok()?;
    let report = |fault: &manifest::Fault| messages::error(format_args!("{name}:{}: {}", fault.line, fault.message));
    manifest::parse(&bytes).map_err(|faults| faults.iter().for_each(report)).ok()
}

fn progress_bar(entries: usize) -> ProgressBar {
    if !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(entries as u64).with_style(style)
}

fn conclude(outcomes: &[Outcome]) -> ExitCode {
    use Outcome::*;
    let count = |kind| outcomes.iter().filter(|&&outcome| outcome == kind).count();
    let kinds = [(Imported, "imported"), (UpToDate, "up to date"), (Stale, "stale"), (Failed, "failed")];
    let present = kinds.into_iter().filter(|(kind, _)| count(*kind) > 0);
    let parts: Vec<_> = present.map(|(kind, name)| format!("{} {name}", count(kind))).collect();
    let cure = if count(Stale) > 0 { "; run `forthbind build` without --check to update" } else { "" };
    messages::status(format_args!("{}: {}{cure}", counted(outcomes.len(), "binding"), parts.join(", ")));
    if count(Stale) + count(Failed) == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Work that starts last should be short. Before an entry has been timed, one with packages is taken to be long.
fn expected_duration(entry: &Entry, record: Option<&ImportRecord>) -> Duration {
    let guess = || Duration::from_secs(entry.job.builder.importing.packages.len() as u64);
    record.map_or_else(guess, |record| record.duration)
}

impl Build {
    fn run(&self, entries: &[Entry], jobs: usize) -> Vec<Outcome> {
        let mut queue: Vec<_> = entries.iter().map(|entry| (entry, cache::load(entry))).collect();
        if jobs > 1 {
            queue.sort_by_key(|(entry, record)| Reverse(expected_duration(entry, record.as_ref())));
        }
        let queue = Mutex::new(queue.into_iter());
        let next = || queue.lock().ok()?.next();
        let work = || std::iter::from_fn(next).map(|(entry, record)| self.settle(entry, record)).collect::<Vec<_>>();
        thread::scope(|scope| {
            // If the system grants fewer threads, this one does their share.
            let spawn = |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..jobs.min(entries.len())).map_while(spawn).collect();
            let mut outcomes = work();
            outcomes.extend(helpers.into_iter().flat_map(|helper| helper.join().unwrap_or(vec![Outcome::Failed])));
            outcomes
        })
    }

    /// Deals with one entry, whose failure stops no other.
    fn settle(&self, entry: &Entry, record: Option<ImportRecord>) -> Outcome {
        let output = self.shown(&entry.output);
        self.progress.set_message(output.clone());
        let result = catch_unwind(AssertUnwindSafe(|| self.update(entry, record).map_err(|error| error.to_string())));
        self.progress.inc(1);
        result.unwrap_or_else(|_| Err("the import was given up".into())).unwrap_or_else(|message| {
            let (manifest, line) = (self.manifest.display(), entry.line_for(&message));
            self.progress.suspend(|| messages::error(format_args!("{manifest}:{line}: {output}: {message}")));
            Outcome::Failed
        })
    }

    fn update(&self, entry: &Entry, record: Option<ImportRecord>) -> Result<Outcome, Error> {
        let settings = Settings::of(&entry.job.builder, &entry.job, None)?;
        if record.is_some_and(|record| record.is_current(settings)) {
            return Ok(Outcome::UpToDate);
        }
        let start = SystemTime::now();
        let (bindings, outputs) = entry.job.prepare(&self.inputs)?;
        if self.check {
            return self.name_stale_files(&outputs);
        }
        for output in &outputs {
            let folder = files::folder_of(&output.path);
            fs::create_dir_all(folder).map_err(|cause| Error::Write { path: output.path.clone(), cause })?;
        }
        files::write_all(&outputs)?;
        if let Some(record) = ImportRecord::new(settings, start, &bindings, &outputs) {
            cache::save(entry, &record);
        }
        let output = self.shown(&entry.output);
        self.progress.suspend(|| {
            bindings.warnings().for_each(|warning| messages::warning(format_args!("{output}: {warning}")));
            messages::status(format_args!("{GOOD}{output}:{GOOD:#} {}", summary(&bindings)));
        });
        Ok(Outcome::Imported)
    }

    fn name_stale_files(&self, outputs: &[files::Output]) -> Result<Outcome, Error> {
        let stale = outputs.iter().filter(|output| !output.is_current() && !files::is_stream(&output.path));
        let lines: String = stale.map(|file| format!("{BAD}stale:{BAD:#} {}\n", self.shown(&file.path))).collect();
        self.progress.suspend(|| messages::result(anstream::stdout(), &lines))?;
        Ok(if lines.is_empty() { Outcome::UpToDate } else { Outcome::Stale })
    }

    /// A path of the manifest, as seen from where the user ran the command.
    fn shown(&self, path: &Path) -> String {
        self.manifest.with_file_name("").join(path).display().to_string()
    }
}
