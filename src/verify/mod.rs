//! Holds bindings against the C compiler.
//!
//! ```text
//! model ──► plan ──► checks ──► oracle (a C program built with $CC) ───► answers ─┐
//!                       └─────► forth (a Forth that loads the bindings) ► replies ┴─► judge ──► findings
//! ```
//!
//! The model says only what to ask. Every expected value comes from the compiler.

mod check;
mod conversation;
mod describe;
mod findings;
mod forth;
mod judge;
mod oracle;
mod plan;
mod reorder;
mod stored;

use std::path::Path;

pub use self::findings::Findings;
use self::judge::{Judge, defined_cases};
use self::oracle::Oracle;
use self::oracle::toolchain::Toolchain;
use self::plan::Plan;
pub use self::stored::StoredFile;
use crate::{Bindings, Dialect, Error};

/// Why there are no findings.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Import(#[from] Error),
    #[error("{0}")]
    Bindings(String),
}

/// Verifies bindings that have just been written to `file`. `folder` is for scratch files.
pub fn fresh(bindings: &Bindings, dialect: Dialect, file: &Path, folder: &Path) -> Result<Findings, Fault> {
    hold_against_compiler(&Plan::new(bindings, dialect.for_templates()), file, dialect, folder)
}

/// Verifies a file that was written earlier, given what the headers make of it now.
pub fn stored(fresh: &Bindings, dialect: Dialect, file: &StoredFile, folder: &Path) -> Result<Findings, Fault> {
    let plan = Plan::new(fresh, dialect.for_templates());
    let mut findings = hold_against_compiler(&plan, &file.path, dialect, folder)?;
    let tried = plan.checks.iter().map(|check| check.word.as_str()).collect();
    stored::compare(&file.text, fresh.as_str(), &tried, &mut findings);
    Ok(findings)
}

fn hold_against_compiler(plan: &Plan, file: &Path, dialect: Dialect, folder: &Path) -> Result<Findings, Fault> {
    let tools = Toolchain::new(plan.module)?;
    let oracle = Oracle::new(&plan.checks, plan.module, &tools, folder)?;
    let mut findings = Findings::new(tools.compiler.name(), oracle.missing(&plan.symbols)?, plan.impure_routines);
    let cases = defined_cases(&plan.checks, oracle.answers(&plan.checks)?, &mut findings);

    let trials = cases.iter().flat_map(|case| case.trials.iter().map(|(input, _)| (case.check, *input)));
    let replies = forth::try_words(&trials.collect::<Vec<_>>(), file, dialect, folder);
    let mut replies = replies.map_err(Fault::Bindings)?.into_iter();
    let mut judge = Judge::new(&plan.module.compilation, &tools.compiler, findings);
    for case in &cases {
        judge.compare(case, &replies.by_ref().take(case.trials.len()).collect::<Vec<_>>());
    }
    Ok(judge.findings)
}
