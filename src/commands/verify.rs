//! `forthbind verify`: holds bindings against the C compiler.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;

use super::import;
use crate::job::Job;
use crate::verify::{self, Fault, Findings, StoredFile};
use crate::{Dialect, Error, files, messages};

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

pub fn execute(args: Args) -> ExitCode {
    match run(args) {
        Ok(findings) => ExitCode::from(u8::from(findings.has_differences())),
        Err(Fault::Import(error)) => messages::fail(&error),
        Err(Fault::Bindings(message)) => {
            messages::error(message);
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<Findings, Fault> {
    let scratch = tempfile::tempdir().map_err(|cause| Error::Write { path: std::env::temp_dir(), cause })?;
    let findings = match &args.bindings {
        Some(file) => verify_stored(args.import.into_job(), file, scratch.path())?,
        None => verify_fresh(args.import.into_job(), scratch.path())?,
    };
    messages::result(anstream::stdout(), &findings.to_string())?;
    Ok(findings)
}

fn verify_fresh(mut job: Job, folder: &Path) -> Result<Findings, Fault> {
    let file = job.output.get_or_insert_with(|| folder.join("bindings.fth")).clone();
    let (bindings, outputs) = job.prepare(&[])?;
    files::write_all(&outputs)?;
    bindings.warnings().for_each(messages::warning);
    verify::fresh(&bindings, job.builder.dialect, &file, folder)
}

fn verify_stored(mut job: Job, file: &Path, folder: &Path) -> Result<Findings, Fault> {
    let stored = StoredFile::read(file)?;
    let own_dialect = Dialect::value_variants().iter().find(|&&dialect| stored.is_in(dialect));
    job.builder.dialect = own_dialect.copied().unwrap_or(job.builder.dialect);
    let fresh = job.builder.import_for(Some(file))?;
    files::refuse_overwriting(job.report.as_slice(), &[fresh.inputs(), vec![file.to_owned()]].concat())?;
    files::write_all(job.report.map(|path| files::Output::new(path, fresh.report())).as_slice())?;
    fresh.warnings().for_each(messages::warning);
    verify::stored(&fresh, job.builder.dialect, &stored, folder)
}
