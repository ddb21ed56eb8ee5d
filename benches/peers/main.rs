//! Runs forthbind and its peers in turn on the same work, checks that their results agree, and prints median ratios.
//!
//! `make bench ROWS="call qsort"` runs only those rows, and `ROUNDS=9` repeats each measurement nine times.
//! `GFORTH=path` names another gforth as the peer, and `FFL=folder` adds the Forth Foundation Library's tests to `cold`.

mod bindings;
mod forth;
mod measure;
mod programs;
mod scaling;
mod table;

use std::process::ExitCode;

use measure::Bench;
use table::Figure;

type Row = (&'static str, fn(&Bench) -> Vec<Figure>);

const ROWS: &[Row] = &[
    ("import", bindings::import),
    ("load", bindings::load),
    ("start", forth::start),
    ("cold", forth::cold),
    ("hot", forth::hot),
    ("classic", forth::classic),
    ("programs", forth::programs),
    ("call", forth::call),
    ("qsort", forth::qsort),
    ("fields", forth::fields),
    ("scale", scaling::tenfold),
    ("words", scaling::small_words),
    ("verify", bindings::verify),
    ("gforth", bindings::gforth),
    ("cut", bindings::cut),
    ("include", programs::include),
    ("bundle", programs::bundle),
    ("lsp", programs::lsp),
    ("build", bindings::build),
];

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let Some((bindings::AS_BINDGEN, rest)) = arguments.split_first().map(|(first, rest)| (first.as_str(), rest)) {
        bindings::be_bindgen(rest);
        return ExitCode::SUCCESS;
    }
    let names: Vec<_> = ROWS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = arguments.iter().find(|argument| !names.contains(&argument.as_str())) {
        eprintln!("There is no row `{unknown}`. The rows are: {}", names.join(" "));
        return ExitCode::from(2);
    }
    let rounds = std::env::var("ROUNDS").map_or(5, |text| text.parse().expect("ROUNDS is a number")).max(1);
    table::print_heading(rounds);
    let mut status = ExitCode::SUCCESS;
    for (name, run) in ROWS.iter().filter(|(name, _)| arguments.is_empty() || arguments.contains(&name.to_string())) {
        // A row whose programs fail or disagree has said why, and stops no other.
        match std::panic::catch_unwind(|| run(&Bench::new(rounds))) {
            Ok(figures) => figures.iter().for_each(|figure| figure.print(name)),
            Err(_) => status = ExitCode::FAILURE,
        }
    }
    status
}
