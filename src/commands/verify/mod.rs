//! `forthbind verify`: holds bindings against the C compiler.
//!
//! ```text
//! model ──► plan ──► checks ──► oracle (a C program built with $CC) ──► answers ──┐
//!                       └─────► host (a Forth that loads the bindings) ─► replies ─┴─► findings
//! ```
//!
//! The model says only what to ask. Every expected value comes from the compiler.

mod accessors;
mod check;
mod conversation;
mod describe;
mod effects;
mod findings;
mod host;
mod judge;
mod oracle;
mod outdated;
mod plan;
mod program;
mod reorder;
mod routines;
mod toolchain;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use self::findings::Findings;
use self::judge::{Judge, defined_cases};
use self::oracle::Oracle;
use self::plan::Plan;
use self::toolchain::Toolchain;
use super::import::{self, Job};
use super::messages;
use crate::{Dialect, Error, files};

pub const EXAMPLES: &str = "\
Examples:
  forthbind verify zlib.h --pkg zlib
  forthbind verify zlib.h --pkg zlib --bindings zlib.fth
  CC=s390x-linux-gnu-gcc forthbind verify record.h --target s390x-linux-gnu

The compiler is $CC, or else cc. The exit status is 1 if a word differs.";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    import: import::Args,
    /// Check this file, not fresh bindings; give the options that it was made with
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    bindings: Option<PathBuf>,
}

/// Why there are no findings.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Import(#[from] Error),
    #[error("{0}")]
    Bindings(String),
}

pub fn execute(args: Args) -> ExitCode {
    match verify(args) {
        Ok(findings) => ExitCode::from(u8::from(findings.has_differences())),
        Err(Fault::Import(error)) => messages::fail(&error),
        Err(Fault::Bindings(message)) => {
            messages::error(message);
            ExitCode::FAILURE
        }
    }
}

fn verify(args: Args) -> Result<Findings, Fault> {
    let scratch = tempfile::tempdir().map_err(|cause| Error::Write { path: std::env::temp_dir(), cause })?;
    let findings = match &args.bindings {
        Some(file) => verify_existing(args.import.into_job(), file, scratch.path())?,
        None => verify_fresh(args.import.into_job(), scratch.path())?,
    };
    messages::result(anstream::stdout(), &findings.to_string())?;
    Ok(findings)
}

fn verify_fresh(mut job: Job, folder: &Path) -> Result<Findings, Fault> {
    let file = job.output.get_or_insert_with(|| folder.join("bindings.fth")).clone();
    let (bindings, outputs) = job.prepare(&[])?;
    files::write_all(&outputs)?;
    hold_against_compiler(&Plan::new(&bindings, &job.builder), &file, job.builder.dialect, folder)
}

fn verify_existing(mut job: Job, file: &Path, folder: &Path) -> Result<Findings, Fault> {
    let unreadable = |cause| format!("cannot read {}: {cause}; name a file that `import` wrote", file.display());
    let bytes = std::fs::read(file).map_err(|cause| Fault::Bindings(unreadable(cause)))?;
    let text = String::from_utf8_lossy(&bytes);
    job.builder.dialect = outdated::dialect_of(&text).unwrap_or(job.builder.dialect);
    let fresh = job.builder.import_for(Some(file))?;
    files::refuse_overwriting(job.report.as_slice(), &[fresh.inputs(), vec![file.to_owned()]].concat())?;
    files::write_all(job.report.map(|path| files::Output::new(path, fresh.report())).as_slice())?;

    let plan = Plan::new(&fresh, &job.builder);
    let mut findings = hold_against_compiler(&plan, file, job.builder.dialect, folder)?;
    let tried = plan.checks.iter().map(|check| check.word.as_str()).collect();
    outdated::compare(&text, fresh.as_str(), &tried, &mut findings);
    Ok(findings)
}

fn hold_against_compiler(plan: &Plan, file: &Path, dialect: Dialect, folder: &Path) -> Result<Findings, Fault> {
    plan.module.warnings.iter().for_each(messages::warning);
    let tools = Toolchain::new(plan.module)?;
    let oracle = Oracle::new(&plan.checks, plan.module, &tools, folder)?;
    let mut findings = Findings::new(tools.compiler.name(), oracle.lacks(&plan.symbols)?, plan.impure_routines);
    let cases = defined_cases(&plan.checks, oracle.answers(&plan.checks)?, &mut findings);

    let trials = cases.iter().flat_map(|case| case.trials.iter().map(|(input, _)| (case.check, *input)));
    let replies = host::try_words(&trials.collect::<Vec<_>>(), file, dialect, folder);
    let mut replies = replies.map_err(Fault::Bindings)?.into_iter();
    let mut judge = Judge::new(&plan.module.compilation, &tools.compiler, findings);
    for case in &cases {
        judge.compare(case, &replies.by_ref().take(case.trials.len()).collect::<Vec<_>>());
    }
    Ok(judge.findings)
}
