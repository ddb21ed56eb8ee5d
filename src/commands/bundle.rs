//! `forthbind bundle`: makes one executable of a program.

use std::path::PathBuf;
use std::process::ExitCode;

use super::run::Folders;
use crate::Error;
use crate::bundle::archive;
use crate::bundle::gather::Gathered;
use crate::files::{self, Output};
use crate::messages::{self, GOOD, counted};
use crate::sizes::Sizes;

pub const EXAMPLES: &str = "\
Examples:
  forthbind bundle notes.fth --data notes.ui -o notes
  forthbind bundle main.fth -I lib --data icons -o viewer";

#[derive(clap::Args)]
pub struct Args {
    /// Forth source files, which the program interprets in order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The executable to write
    #[arg(short, long, value_name = "PROGRAM")]
    output: PathBuf,
    /// Carry this file or folder, which the program reaches through source-path
    #[arg(long, value_name = "PATH")]
    data: Vec<PathBuf>,
    #[command(flatten)]
    search: Folders,
    #[command(flatten)]
    sizes: Sizes,
}

pub fn execute(args: Args) -> ExitCode {
    bundle(args).map_or_else(|error| messages::fail(&error), |()| ExitCode::SUCCESS)
}

fn bundle(Args { files, output, data, search, sizes }: Args) -> Result<(), Error> {
    let scripts: Vec<PathBuf> = files.iter().map(|file| files::follow_links(file)).collect();
    let gathered = Gathered::of(&scripts, &data, &search.folders, &output)?;
    let inputs = [&gathered.inputs[..], &[archive::OWN_PROGRAM.into()]].concat();
    files::refuse_overwriting(std::slice::from_ref(&output), &inputs)?;

    let (mut plan, items) = gathered.finish();
    plan.sizes = sizes;
    let program = archive::pack(plan, &items).map_err(|cause| Error::Write { path: output.clone(), cause })?;
    let (name, carried, megabytes) = (output.display(), counted(items.len(), "file"), program.len() as f64 / 1e6);
    files::write_all(&[Output { is_executable: true, ..Output::new(&output, program) }])?;
    messages::status(format_args!("{GOOD}{name}:{GOOD:#} carries {carried}; {megabytes:.1} MB"));
    Ok(())
}
