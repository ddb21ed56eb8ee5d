//! Writes the man pages and shell completions that `make dist` packs, from the definition of the command line.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use clap_complete::Shell;

use super::messages;
use crate::Error;

#[derive(clap::Args)]
pub struct Args {
    /// Where they go, laid out as below /usr/share
    folder: PathBuf,
}

pub fn execute(args: Args, command: clap::Command) -> ExitCode {
    match write(&args.folder, command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => messages::fail(&Error::Write { path: args.folder, cause }),
    }
}

fn write(share: &Path, command: clap::Command) -> io::Result<()> {
    // Completions would offer this hidden command, so they are made from a copy without it.
    let visible = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()).cloned();
    let mut completed = clap::Command::new("forthbind").args(command.get_arguments().cloned()).subcommands(visible);
    for (shell, folder, file) in [
        (Shell::Bash, "bash-completion/completions", "forthbind"),
        (Shell::Zsh, "zsh/site-functions", "_forthbind"),
        (Shell::Fish, "fish/vendor_completions.d", "forthbind.fish"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut completed, "forthbind", &mut script);
        fs::create_dir_all(share.join(folder))?;
        fs::write(share.join(folder).join(file), script)?;
    }
    let pages = share.join("man/man1");
    fs::create_dir_all(&pages)?;
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let subcommands = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    subcommands.chain([&command]).try_for_each(|command| write_page(&pages, command.clone()))
}

fn write_page(folder: &Path, command: clap::Command) -> io::Result<()> {
    let page = clap_mangen::Man::new(command).source(concat!("forthbind ", env!("CARGO_PKG_VERSION")));
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    // Examples keep their line breaks.
    let text = String::from_utf8_lossy(&roff).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n.nf\n");
    fs::write(folder.join(page.get_filename()), text)
}
