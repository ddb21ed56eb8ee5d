//! Holds bindings against the C compiler.
//!
//! ```text
//! model ──► plan ──► checks ──► oracle (a C program built with $CC) ───► answers ─┐
//!                       └─────► forth (a Forth that loads the bindings) ► replies ┴─► judge ──► findings
//! ```
//!
//! The model says only what to ask. Every expected value comes from the compiler. Both sides call the same
//! stand-ins in place of the libraries' functions.

mod agreement;
mod check;
mod conversation;
mod describe;
mod findings;
mod forth;
mod judge;
mod oracle;
mod padding;
mod plan;
mod reorder;
mod stand_ins;
mod stored;
mod trial;

use std::collections::HashSet;
use std::path::Path;

pub use self::findings::Findings;
use self::forth::Forth;
use self::judge::Judge;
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
    let plan = Plan::new(bindings, dialect.for_templates(), true);
    hold_against_compiler(&plan, &Forth::new(&plan, file, folder))
}

/// Verifies a file that was written earlier, given what the headers make of it now.
pub fn stored(fresh: &Bindings, dialect: Dialect, file: &StoredFile, folder: &Path) -> Result<Findings, Fault> {
    // In another Forth than the bundled one, a file that forthbind did not write may link its functions in any way.
    let may_call = file.is_in(dialect) || dialect.for_templates().abilities().program.is_none();
    let plan = Plan::new(fresh, dialect.for_templates(), may_call);
    let forth = Forth::new(&plan, &file.path, folder);
    let mut findings = hold_against_compiler(&plan, &forth)?;
    let mut tried: HashSet<_> = plan.checks.iter().map(|check| check.word.as_str()).collect();
    findings.untried.iter().chain(&findings.unknown).for_each(|word| _ = tried.remove(word.as_str()));
    file.compare(fresh, &forth, &tried, &mut findings)?;
    Ok(findings)
}

fn hold_against_compiler(plan: &Plan, forth: &Forth) -> Result<Findings, Fault> {
    let tools = Toolchain::new(plan.module)?;
    let oracle = Oracle::new(plan, &tools, forth.folder)?;
    let findings = Findings::new(tools.compiler.name(), oracle.missing(plan)?, plan.unchecked.clone());
    let mut judge = Judge::new(&plan.module.compilation, &tools.compiler, findings);
    let cases = judge.cases(&plan.checks, &oracle)?;

    let trials: Vec<_> =
        cases.iter().flat_map(|case| case.trials.iter().map(|(input, _)| (case.check, *input))).collect();
    let mut outcomes = forth.try_words(&trials, &oracle).map_err(Fault::Bindings)?.into_iter();
    for case in &cases {
        judge.compare(case, &outcomes.by_ref().take(case.trials.len()).collect::<Vec<_>>());
    }
    Ok(judge.findings)
}
