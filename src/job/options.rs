//! The options of `import`, as the command line and the manifest both take them.
//!
//! Nearly all are rows of the table in `importer/src/options.rs`, where a new one belongs too. Declared here are only
//! the files that the program writes, and the options whose values are types of this crate.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueEnum, ValueHint};

use super::Job;
use crate::{Builder, Dialect, EnumBrackets, Error};

const OUTPUTS: &str = "Outputs";
const FINDING: &str = "Finding headers and libraries";
const CHOOSING: &str = "Choosing declarations";
const SHAPING: &str = "Shaping the words";
/// The order of the sections in `--help`.
const HEADINGS: [&str; 4] = [OUTPUTS, FINDING, CHOOSING, SHAPING];

/// An option: how it is written, and what it sets.
pub struct Declaration {
    arg: Arg,
    pub setter: Setter,
}

/// Puts one value of an option into a job.
#[derive(Clone, Copy)]
pub enum Setter {
    Text(fn(&mut Job, String)),
    Path(fn(&mut Job, PathBuf)),
    Flag(fn(&mut Job, bool)),
}

macro_rules! declare_table {
    ($(
        $(#[$more:meta])*
        $field:ident: $kind:ident $(<$item:ident>)? {
            method: $method:ident, key: $key:literal, help: $help:literal, $($property:ident: $value:expr,)*
        }
    )*) => {
        fn table() -> Vec<Declaration> {
            vec![$(Declaration::new(
                option($key, $help).action(declare_table!(@action $kind))$(.$property($value))*,
                declare_table!(@setter $($item)?)(|job, value| job.configure(|builder| builder.$method(value))),
            )),*]
        }
    };
    (@action Vec) => { ArgAction::Append };
    (@action Option) => { ArgAction::Set };
    (@action bool) => { ArgAction::SetTrue };
    (@setter String) => { Setter::Text };
    (@setter PathBuf) => { Setter::Path };
    (@setter) => { Setter::Flag };
}

forthbind_importer::with_options!(declare_table);

/// Every option, in the order of `--help`.
pub fn declarations() -> Vec<Declaration> {
    let file = |key, help| option(key, help).value_name("FILE").help_heading(OUTPUTS);
    let mut all = vec![
        Declaration::new(
            file("output", "Write the bindings here, not to standard output").short('o'),
            Setter::Path(|job, path| job.output = Some(path)),
        ),
        Declaration::new(
            file("report", "Write what was bound, skipped and renamed, as JSON"),
            Setter::Path(|job, path| job.report = Some(path)),
        ),
        Declaration::new(
            file("depfile", "Write the headers that were read, in Make's format").requires("output"),
            Setter::Path(|job, path| job.depfile = Some(path)),
        ),
        Declaration::choice::<Dialect>(
            option("dialect", "The Forth to write for").value_name("DIALECT").default_value("forth"),
            |job, name| job.builder.dialect = chosen(&name),
        ),
        Declaration::choice::<EnumBrackets>(
            option("enum-brackets", "With --dialect vfx: the brackets round an enumeration's members")
                .value_name("STYLE")
                .default_value("braces"),
            |job, name| job.builder.enum_brackets = chosen(&name),
        ),
    ];
    all.extend(table());
    all.sort_by_key(|it| HEADINGS.iter().position(|&heading| it.arg.get_help_heading() == Some(heading)));
    all
}

fn option(key: &'static str, help: &'static str) -> Arg {
    Arg::new(key).long(key).help(help)
}

/// The name has been checked against the declaration's choices.
fn chosen<T: ValueEnum + Default>(name: &str) -> T {
    T::from_str(name, false).unwrap_or_default()
}

impl Declaration {
    fn new(arg: Arg, setter: Setter) -> Self {
        let parser = match setter {
            Setter::Text(_) => ValueParser::string(),
            Setter::Path(_) => ValueParser::path_buf(),
            Setter::Flag(_) => ValueParser::bool(),
        };
        Self { arg: arg.value_parser(parser), setter }
    }

    /// An option whose value names a member of `T`.
    fn choice<T: ValueEnum>(arg: Arg, set: fn(&mut Job, String)) -> Self {
        let choices = PossibleValuesParser::new(T::value_variants().iter().filter_map(T::to_possible_value));
        Self { arg: arg.value_parser(choices).help_heading(SHAPING), setter: Setter::Text(set) }
    }

    /// Its name in a manifest.
    pub fn key(&self) -> &str {
        self.arg.get_id().as_str()
    }

    pub fn is_repeatable(&self) -> bool {
        matches!(self.arg.get_action(), ArgAction::Append)
    }

    /// The values that it may have; none if it may have any.
    pub fn choices(&self) -> Vec<String> {
        self.arg.get_possible_values().iter().map(|choice| choice.get_name().to_owned()).collect()
    }

    fn apply(&self, matches: &ArgMatches, job: &mut Job) {
        let key = self.key();
        match self.setter {
            Setter::Text(set) => matches.get_many(key).into_iter().flatten().cloned().for_each(|text| set(job, text)),
            Setter::Path(set) => matches.get_many(key).into_iter().flatten().cloned().for_each(|path| set(job, path)),
            Setter::Flag(set) => set(job, matches.get_flag(key)),
        }
    }
}

/// The options on a command line.
pub struct Args(Job);

impl Args {
    pub fn into_job(self) -> Job {
        self.0
    }
}

impl clap::Args for Args {
    fn augment_args(command: Command) -> Command {
        command.args(declarations().into_iter().map(|declaration| declaration.arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Args {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self(Job::default());
        args.update_from_arg_matches(matches)?;
        Ok(args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        declarations().iter().for_each(|declaration| declaration.apply(matches, &mut self.0));
        self.0.output.take_if(|path| path.as_os_str() == "-");
        Ok(())
    }
}

impl Job {
    /// Reads headers and options from a line of text, which is split into words as a shell would split it.
    pub fn from_line(line: &str) -> Result<Self, Error> {
        use clap::{Args as _, FromArgMatches};
        let words = shlex::split(line).ok_or_else(|| Error::MalformedOption("a quote is not closed".into()))?;
        let command = Args::augment_args(Command::new("import").no_binary_name(true).disable_help_flag(true));
        let args = command.try_get_matches_from(words).and_then(|matches| Args::from_arg_matches(&matches));
        args.map(Args::into_job).map_err(|error| {
            // What follows the cause and its tips is the usage of a command that the user did not type.
            let message = error.to_string();
            let cause = message.split("\n\nUsage:").next().unwrap_or_default();
            Error::MalformedOption(cause.trim_start_matches("error: ").trim_end().replace("\n\n", "\n"))
        })
    }

    fn configure(&mut self, change: impl FnOnce(Builder) -> Builder) {
        self.builder = change(std::mem::take(&mut self.builder));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_read_as_a_command_line_is() {
        let job = Job::from_line("a.h b.h -I 'my folder' --dialect vfx --callback --i --shim -- -std=c11").unwrap();
        let wanted = Builder::default().headers(["a.h", "b.h"]).include("my folder").callback("--i").shim(true);
        assert_eq!(job.builder.importing, wanted.clang_arg("-std=c11").importing);
        assert_eq!(job.builder.dialect, Dialect::Vfx);
    }

    #[test]
    fn a_wrong_line_gets_the_cause_without_the_usage() {
        let message = Job::from_line("a.h --alow x").err().unwrap().to_string();
        assert!(
            message.contains("'--alow'") && message.contains("'--allow'") && !message.contains("Usage"),
            "{message}"
        );
    }
}
