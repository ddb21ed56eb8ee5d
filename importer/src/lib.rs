//! Reads C headers with libclang into forthbind's [`model`].
//!
//! This crate is internal to forthbind, and has no stable API.
//!
//! | Step | Module |
//! |---|---|
//! | Ask pkg-config, find the libraries | `environment` |
//! | Run clang on the headers, through the wrapper in `clang` | `parse` |
//! | Find which files are in scope, and their comments | `headers` |
//! | Put a draft of each declaration in the `catalog` | `declarations`, with `types` |
//! | Leave out what cannot matter to a narrow import | `relevance` |
//! | Probe each macro in a function of its own | `macros` |
//! | Turn inline functions and probes into trees | `lower` |
//! | Choose, order and name the drafts | `passes` |
//! | Add descriptions and ownership from `.gir` files | `gir` |

mod catalog;
mod clang;
mod declarations;
mod environment;
mod error;
#[doc(hidden)]
pub mod fuzzing;
mod gir;
mod headers;
mod limits;
mod lower;
mod macros;
pub mod model;
mod options;
mod parse;
mod passes;
mod relevance;
mod text;
mod types;
mod watchdog;

use std::sync::atomic::{AtomicBool, Ordering};

use forthbind_common::machine::Machine;

pub use environment::pkg_config;
pub use error::Error;
pub use gir::help;
pub use options::Options;

use catalog::Catalog;
use clang::Unit;
use environment::Environment;
use headers::{HeaderTexts, Headers};
use macros::{MacroTable, Prober, Prototype};
use model::{ByteOrder, Module, Searches, Target};
use parse::{Invocation, Parsed};
use passes::{Bound, Rules};
use relevance::Demand;

/// Reads the headers. It may run on several threads at once.
pub fn import(options: &Options) -> Result<Module, Error> {
    std::thread::scope(|scope| {
        let annotations = scope.spawn(|| {
            // This takes about as long as pkg-config does on the import's thread, which reports any failure.
            let _ = clang::load();
            gir::Annotations::read(options)
        });
        let options = options.clone();
        let mut module = watchdog::run(move |is_parsed| import_here(&options, is_parsed))?;
        annotations.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).annotate(&mut module);
        Ok(module)
    })
}

/// The version and path of the libclang that imports use.
pub fn libclang_version() -> Result<String, Error> {
    let installation = clang::load()?;
    Ok(format!("{} ({})", clang::version(), installation.library.display()))
}

/// What an import depends on besides its options and headers: pkg-config's answer, the libraries' sonames, and
/// which libclang and `.gir` files are installed. It is quick, and does not load libclang. pkg-config is asked
/// unless its `answer` is known.
pub fn environment_fingerprint(options: &Options, answer: Option<Vec<String>>) -> Result<String, Error> {
    let answer = answer.map_or_else(|| pkg_config::ask(&options.packages), Ok)?;
    let environment = Environment::with_answer(options, answer)?;
    let library = clang::locate()?.library;
    let stamp = library.metadata().ok().map(|file| (file.len(), file.modified().ok()));
    let search_paths = ["CPATH", "C_INCLUDE_PATH"].map(std::env::var_os);
    Ok(format!("{environment:?} {library:?} {stamp:?} {search_paths:?} {:?}", gir::files(options)))
}

fn import_here(options: &Options, is_parsed: &AtomicBool) -> Result<Module, Error> {
    let rules = Rules::new(options)?;
    let prototypes = options.macro_types.iter().map(|text| Prototype::parse(text)).collect::<Result<Vec<_>, _>>()?;
    let (environment, clang) = (Environment::new(options)?, clang::load()?);
    environment.exports.prepare();
    let mut invocation = Invocation::new(options, &environment, clang)?;
    let parsed = parse::parse(&mut invocation)?;
    is_parsed.store(true, Ordering::Relaxed);
    let (catalog, searches) = read_catalog(&parsed, &invocation, options, &environment, &prototypes, &rules)?;
    let _closing = parsed.unit.close();

    let (target, files) = (catalog.target.clone(), catalog.headers.paths());
    let Bound { mut items, records, skipped, renamed, allowed, mut warnings } = passes::run(catalog, &rules)?;
    warnings.extend(environment.warnings.into_iter().filter(|_| target.has_calls()));
    warnings.extend(invocation.warnings());
    warnings.extend(target.call_obstacle.iter().map(|obstacle| {
        format!("the bindings cannot call C here, since {obstacle}: constants and layouts work, and functions throw")
    }));
    let (headers, compilation) = (options.headers.clone(), invocation.compilation(environment.compiler_args, searches));
    let mut linkage = environment.linkage;
    if target.has_calls() {
        environment.exports.link(&mut items, &mut linkage);
        warnings.extend(environment::allocator_warning(&environment.exports));
    }
    Ok(Module { headers, target, items, records, skipped, renamed, allowed, files, linkage, compilation, warnings })
}

fn read_catalog(
    Parsed { unit, refusals }: &Parsed,
    invocation: &Invocation,
    options: &Options,
    environment: &Environment,
    prototypes: &[Prototype],
    rules: &Rules,
) -> Result<(Catalog, Searches), Error> {
    let cursors = unit.cursors();
    let prober = Prober::new(unit, invocation);
    let (mut headers, files) = Headers::read(unit, &cursors, invocation);
    headers.choose(options)?;
    let texts = HeaderTexts::new(unit, &cursors, files);
    let mut table = MacroTable::new(&cursors);
    let searches = headers::searches::find(unit, &cursors, invocation, |name| table.text_of(name));
    let mut catalog = Catalog::new(target_of(unit, &table, options), headers, environment.exports.clone());
    // Drafts are large, and moving them as the list grows is slow. Room that stays unused is never touched.
    catalog.drafts.reserve(cursors.len());
    macros::keep_those_in_force(&mut table, &texts, &prober)?;
    let demand = Demand::new(options, &rules.filter, prototypes);
    declarations::read_declarations(&mut catalog, &texts, &cursors, refusals, |catalog, declared| {
        relevance::narrow(&demand, catalog, &mut table, declared, &texts);
    });
    macros::align_data(&mut catalog, &prober)?;
    macros::read_macros(&mut catalog, &texts, &table, &prober, prototypes, options.call_through)?;
    Ok((catalog, searches))
}

fn target_of(unit: &Unit, macros: &MacroTable, options: &Options) -> Target {
    let (triple, number) = (unit.triple(), |name| macros.predefined(name).parse().unwrap_or(8));
    let is_big_endian = macros.predefined("__BYTE_ORDER__") == "__ORDER_BIG_ENDIAN__";
    Target {
        is_host: parse::is_host(&triple) && options.call_obstacle.is_none(),
        call_obstacle: options.call_obstacle.clone().filter(|_| parse::is_host(&triple)),
        // clang's own arguments may have chosen yet another.
        cross: options.cross_machine().filter(|&machine| Machine::of_triple(&triple) == Some(machine)),
        triple,
        order: if is_big_endian { ByteOrder::Big } else { ByteOrder::Little },
        pointer_size: number("__SIZEOF_POINTER__"),
        long_double_size: number("__SIZEOF_LONG_DOUBLE__"),
        long_double_digits: number("__LDBL_MANT_DIG__"),
    }
}
