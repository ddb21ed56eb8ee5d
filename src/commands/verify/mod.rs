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
mod oracle;
mod outdated;
mod plan;
mod program;
mod reorder;
mod routines;
mod toolchain;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use forthbind_importer::model::Module;

use self::check::{Check, State};
use self::findings::Findings;
use self::host::Reply;
use self::oracle::{Answer, Oracle};
use self::plan::Plan;
use self::toolchain::{Definitions, Toolchain};
use super::import::{self, Job};
use super::messages;
use crate::{Dialect, Error, files};

/// The standard's `THROW` code for a bad address.
const INVALID_ADDRESS: i64 = -9;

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
    let mut judge = Judge { module: plan.module, tools: &tools, definitions: None, findings };
    for case in &cases {
        judge.compare(case, &replies.by_ref().take(case.trials.len()).collect::<Vec<_>>())?;
    }
    Ok(judge.findings)
}

/// A check, with each input for which C defines a result, and that result.
struct Case<'a> {
    check: &'a Check,
    trials: Vec<(&'a State, State)>,
}

/// The checks that C can judge. The others are counted in the findings.
fn defined_cases<'a>(checks: &'a [Check], answers: Vec<Vec<Answer>>, findings: &mut Findings) -> Vec<Case<'a>> {
    let mut cases = Vec::new();
    for (check, answers) in checks.iter().zip(answers) {
        if answers.contains(&Answer::Unknown) {
            findings.unknown.push(check.word.clone());
            continue;
        }
        let defined = |(input, answer)| if let Answer::Leaves(state) = answer { Some((input, state)) } else { None };
        let trials: Vec<_> = check.inputs.iter().zip(answers).filter_map(defined).collect();
        if trials.is_empty() || check.symbol.as_ref().is_some_and(|symbol| findings.lacks.symbols.contains(symbol)) {
            findings.untried += 1;
        } else {
            cases.push(Case { check, trials });
        }
    }
    cases
}

struct Judge<'a> {
    module: &'a Module,
    tools: &'a Toolchain,
    /// The compiler's view of the headers' macros, once a difference has called for it.
    definitions: Option<Definitions>,
    findings: Findings,
}

impl Judge<'_> {
    fn compare(&mut self, Case { check, trials }: &Case, replies: &[Reply]) -> Result<(), Error> {
        let differing = trials.iter().zip(replies).find(|((_, expected), reply)| reply.as_ref() != Ok(expected));
        let Some(((input, expected), reply)) = differing else {
            self.findings.record(check.kind, &check.word, None);
            return Ok(());
        };
        // A library may keep a variable in read-only memory without saying so.
        if check.symbol.is_some() && *reply == Err(INVALID_ADDRESS) {
            self.findings.untried += 1;
            return Ok(());
        }
        let compiler = self.tools.compiler.name();
        let mut text = describe::difference(check, input, reply, expected, &compiler);
        let is_clangs = reply.is_ok() && reply.as_ref().ok() == check.clang.as_ref();
        if (is_clangs || (reply.is_ok() && check.clang.is_none())) && self.describes_compiler(check)? {
            self.findings.about_compiler.push((check.word.clone(), text));
            return Ok(());
        }
        if is_clangs {
            text += &format!("; the header itself gives clang and {compiler} different values");
        }
        self.findings.record(check.kind, &check.word, Some(text));
        Ok(())
    }

    fn describes_compiler(&mut self, check: &Check) -> Result<bool, Error> {
        let Some(name) = &check.macro_name else { return Ok(false) };
        if self.definitions.is_none() {
            let compilation = &self.module.compilation;
            self.definitions = Some(Definitions::after(&compilation.includes, &self.tools.compiler, compilation)?);
        }
        Ok(self.definitions.as_ref().is_some_and(|definitions| definitions.describes_compiler(name)))
    }
}
