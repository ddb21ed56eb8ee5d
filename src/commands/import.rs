//! `forthbind import`: writes the bindings of some headers.

use std::process::ExitCode;

use crate::job::Job;
pub use crate::job::options::Args;
use crate::messages::{self, GOOD, counted};
use crate::{Bindings, Error, files};

/// For threads that import: as much as a main thread has.
pub const STACK_SIZE: usize = 8 << 20;

pub const EXAMPLES: &str = "\
Examples:
  forthbind import zlib.h -l z -o zlib.fth
  forthbind import gtk/gtk.h --pkg gtk+-3.0 --dialect gforth -o gtk.fs
  forthbind import stdio.h --allow 'f?printf|stderr' --variadic 'printf(nr)'
  forthbind import png_format.h --byte-order 'png_*=be' --report skipped.json -o png.fth
  forthbind import vector.h --shim -o vector.fth -- -std=c11";

pub fn execute(args: Args) -> ExitCode {
    crate::heap::hurry();
    import(&args.into_job()).map_or_else(|error| messages::fail(&error), |()| ExitCode::SUCCESS)
}

fn import(job: &Job) -> Result<(), Error> {
    if job.output.as_deref().is_none_or(files::is_stream) && job.builder.importing.shim {
        return Err(Error::MalformedOption("--shim writes a library beside the output; name a file with -o".into()));
    }
    let (bindings, outputs) = job.prepare(&[])?;
    files::write_all(&outputs)?;
    if job.output.is_none() {
        messages::result(std::io::stdout().lock(), bindings.as_str())?;
    }
    bindings.warnings().for_each(messages::warning);
    let name =
        job.output.as_ref().map_or_else(|| job.builder.importing.headers.join(" "), |path| path.display().to_string());
    messages::status(format_args!("{GOOD}{name}:{GOOD:#} {}", summary(&bindings)));
    // Freeing a large library's model piece by piece would only delay the exit.
    std::mem::forget(bindings);
    Ok(())
}

/// One line on what was bound and what was not.
pub fn summary(bindings: &Bindings) -> String {
    let bound = bindings.rendered.bound.iter().filter(|(_, count)| **count > 0);
    let kinds: Vec<_> = bound.map(|(kind, &count)| counted(count, kind.as_str())).collect();
    let bound = if kinds.is_empty() { "nothing".to_owned() } else { kinds.join(", ") };
    match bindings.skipped().count() {
        0 => format!("bound {bound}; 0 skipped"),
        skipped => format!("bound {bound}; {skipped} skipped (--report gives the reasons)"),
    }
}
