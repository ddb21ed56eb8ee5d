//! One import as the command line, a manifest or `C-INCLUDE` asks for it.

mod depfile;
pub mod options;

use std::path::PathBuf;

use self::depfile::{depfile, prerequisites};
use crate::files::{self, Output};
use crate::{Bindings, Builder, Error, shim};

/// One import, and the files that it writes.
#[derive(Default, Hash)]
pub struct Job {
    pub builder: Builder,
    pub output: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub depfile: Option<PathBuf>,
}

impl Job {
    /// Every file that it may write.
    pub fn files(&self) -> Vec<PathBuf> {
        let shim = self.output.as_deref().filter(|_| self.builder.importing.shim).map(shim::path_beside);
        [self.output.clone(), shim, self.report.clone(), self.depfile.clone()].into_iter().flatten().collect()
    }

    /// Imports, and makes the contents of each file, none of which may be an input. Writes nothing.
    /// If there is an output, the text moves there from the bindings.
    pub fn prepare(&self, other_inputs: &[PathBuf]) -> Result<(Bindings, Vec<Output>), Error> {
        let mut bindings = self.builder.import_for(self.output.as_deref())?;
        let made = self.output.as_deref().map(|output| bindings.take_outputs(output)).transpose()?.unwrap_or_default();
        let sources: Vec<_> = made.iter().flat_map(|output| output.sources.iter().cloned()).collect();
        files::refuse_overwriting(&self.files(), &[&bindings.inputs(), other_inputs, &sources].concat())?;
        let mut outputs = Vec::new();
        if let Some(report) = &self.report {
            outputs.push(Output::new(report, bindings.report()));
        }
        if let (Some(path), Some(output)) = (&self.depfile, &self.output) {
            let mut inputs = prerequisites(&bindings, &made, &self.files());
            inputs.extend(forthbind_importer::pkg_config::files(&self.builder.importing.packages));
            outputs.push(Output::new(path, depfile(output, &inputs)));
        }
        outputs.extend(made);
        Ok((bindings, outputs))
    }
}
