//! `forthbind check`: finds mistakes without running the program.

use std::path::PathBuf;
use std::process::ExitCode;

use forthbind_vm::check::{Checker, Finding, Severity};
use serde_json::json;

use super::run::{self, Folders};
use crate::messages::{self, counted};

pub const EXAMPLES: &str = "\
Examples:
  forthbind check app.fth
  forthbind check gtk.fth app.fth -I lib --format json

The exit status is 1 if there is an error. Warnings do not change it.";

#[derive(clap::Args)]
pub struct Args {
    /// Forth source files, in the order in which they would be run
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    search: Folders,
    /// How to print what is found
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn execute(args: Args) -> ExitCode {
    let Ok(mut checker) =
        Checker::new(run::surroundings(args.search.folders)).inspect_err(|error| messages::status(error))
    else {
        return ExitCode::FAILURE;
    };
    args.files.iter().for_each(|file| checker.check_file(file));
    let findings = checker.findings();
    let text = match args.format {
        Format::Text => findings.iter().map(|finding| format!("{finding}\n")).collect(),
        Format::Json => format!("{:#}\n", json!(Vec::from_iter(findings.iter().map(as_json)))),
    };
    if let Err(error) = messages::result(std::io::stdout().lock(), &text) {
        return messages::fail(&error);
    }
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count();
    if !findings.is_empty() && matches!(args.format, Format::Text) {
        messages::status(format_args!("{}, {}", counted(errors, "error"), counted(findings.len() - errors, "warning")));
    }
    if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn as_json(finding: &Finding) -> serde_json::Value {
    json!({
        "file": finding.file.to_string_lossy(),
        "line": finding.line,
        "column": finding.column(),
        "word": String::from_utf8_lossy(&finding.text[finding.word.clone()]),
        "severity": finding.severity.to_string(),
        "message": finding.message,
        "notes": finding.notes,
    })
}
