//! Uses each public item of the crate, with the types that its callers could rely on.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use forthbind::vm::{self, Limits, Stacks, Vm};
use forthbind::{Bindings, Builder, Dialect, EnumBrackets, Error, Skipped};

const HEADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/aa40854/headers");

fn is_shareable(_: &(impl Debug + Send + Sync + 'static)) {}
fn is_error(_: &(impl std::error::Error + Send + Sync + 'static)) {}

fn quiet() -> Builder {
    Builder::default().cargo_metadata(false).include(HEADERS)
}

#[test]
fn a_build_script() -> Result<(), Box<dyn std::error::Error>> {
    let builder = quiet()
        .header("canvas.h")
        .headers(["sensor.h"])
        .headers(vec![String::from("zlib.h")])
        .pkg("zlib")
        .define("EXTRA=1")
        .lib("m")
        .lib_dir(Path::new(HEADERS))
        .allow("(?i).*(canvas|sensor).*")
        .block("CANVAS_OPAQUE")
        .from_path(PathBuf::from(HEADERS))
        .byte_order("sensor_frame=be")
        .variadic("canvas_print(nr)")
        .callback("nn--")
        .macro_types("CANVAS_RGB(int, int, int)")
        .clang_arg("-std=c11")
        .clang_args(["-Wall"])
        .dialect(Dialect::Vfx)
        .enum_brackets(EnumBrackets::Angle)
        .target("x86_64-pc-linux-gnu")
        .shim(false);
    is_shareable(&builder);
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&builder), hasher.hash_one(builder.clone()));

    let bindings: Bindings = builder.generate()?;
    is_shareable(&bindings);
    let text: &str = bindings.as_str();
    assert!(text.contains("ENUM CanvasFlags <") && !text.contains("CANVAS_OPAQUE"), "{text}");
    assert_eq!(bindings.to_string(), text);

    let headers: &[PathBuf] = bindings.headers_read();
    assert!(headers.iter().any(|path| path.ends_with("sensor.h")));
    let skipped: Skipped<'_> = bindings.skipped().find(|skip| skip.name == "CANVAS_NEW").ok_or("no such skip")?;
    let Skipped { kind, file, line, reason, .. } = skipped;
    assert_eq!((kind, file, line), ("macro", "canvas.h", 66_u32));
    assert!(!reason.is_empty() && bindings.skipped().any(|other| other == skipped));
    let warnings: Vec<&str> = bindings.warnings().collect();
    assert!(warnings.iter().all(|warning| !warning.is_empty()));
    let report: String = bindings.report();
    assert!(["\"bound\"", "\"skipped\"", "\"renamed\""].iter().all(|key| report.contains(key)));

    let folder = tempfile::tempdir()?;
    bindings.write_to_file(folder.path().join("all.fth"))?;
    assert!(std::fs::read_to_string(folder.path().join("all.fth"))?.contains("sensor_frame.reading@"));
    Ok(())
}

#[test]
fn the_choices() {
    assert_eq!(HashSet::from([Dialect::default(), Dialect::Forth, Dialect::Vfx, Dialect::Gforth]).len(), 3);
    assert_eq!(HashSet::from([EnumBrackets::default(), EnumBrackets::Braces, EnumBrackets::Angle]).len(), 2);
    assert_eq!((Dialect::default(), EnumBrackets::default()), (Dialect::Forth, EnumBrackets::Braces));
    assert_eq!(<Dialect as clap::ValueEnum>::from_str("vfx", false), Ok(Dialect::Vfx));
    assert_eq!(<EnumBrackets as clap::ValueEnum>::from_str("angle", false), Ok(EnumBrackets::Angle));
}

#[test]
fn the_errors() -> Result<(), Box<dyn std::error::Error>> {
    let failure = |builder: Builder| builder.generate().expect_err("an error");
    let canvas = || quiet().header("canvas.h");
    assert!(matches!(failure(quiet().header("absent.h")), Error::Header(_)));
    assert!(matches!(failure(canvas().pkg("absent-package")), Error::Package(_)));
    assert!(matches!(failure(canvas().define("canvas=1+")), Error::InvalidC(_)));
    assert!(matches!(failure(canvas().allow("(")), Error::MalformedOption(_)));
    assert!(matches!(failure(canvas().variadic("canvas_free(n)")), Error::UnfitOption(_)));
    for error in [Error::Libclang, Error::Library, Error::Compiler].map(|kind| kind(String::from("why"))) {
        is_error(&error);
        assert_eq!(error.to_string(), "why");
    }

    let folder = tempfile::tempdir()?;
    let header = folder.path().join("own.h");
    std::fs::write(&header, "#define OWN 1\n")?;
    let bindings = quiet().header(header.to_str().ok_or("a name in UTF-8")?).generate()?;
    let Err(Error::WouldOverwrite { path, role, .. }) = bindings.write_to_file(&header) else { panic!("no refusal") };
    assert!(path == header && !str::is_empty(role));
    let nowhere = folder.path().join("absent/own.fth");
    let Err(Error::Write { path, cause, .. }) = bindings.write_to_file(&nowhere) else { panic!("no error") };
    assert_eq!((path, cause.kind()), (nowhere, std::io::ErrorKind::NotFound));
    Ok(())
}

fn measure(stacks: &mut Stacks<'_>) -> Result<(), vm::Error> {
    let text: Vec<u8> = stacks.pop_string()?;
    let extra: i64 = stacks.pop()?;
    let scale: f64 = stacks.pop_float()?;
    stacks.write(&text)?;
    stacks.push_float(scale * 2.0)?;
    stacks.push(text.len() as i64 + extra)
}

#[test]
fn an_embedded_forth() -> Result<(), Box<dyn std::error::Error>> {
    let mut limits = Limits::default();
    (limits.dictionary, limits.data_stack) = (16_usize << 20, 1_usize << 16);
    (limits.float_stack, limits.return_stack) = (1_usize << 16, 1_usize << 16);
    is_shareable(&limits);
    let mut vm: Vm = Vm::with_limits(limits.clone())?;
    vm.define("measure", measure)?;
    vm.capture_output();
    vm.push(39)?;
    vm.push_float(1.25)?;
    vm.evaluate(r#"s" abc" measure"#)?;
    assert_eq!((vm.depth(), vm.pop()?, vm.pop_float()?, vm.take_output()), (1_usize, 42, 2.5, b"abc".to_vec()));

    let mut vm = Vm::new()?;
    vm.include(Path::new(HEADERS).join("../generated/forth/sensor.fth"))?;
    vm.include_text("own.fth", b": unit SENSOR_LUX ;")?;
    assert!(vm.is_defined("unit") && !vm.is_defined("measure"));
    vm.define("fail", |_| Err(vm::Error::new(7, "seven")))?;
    let error: vm::Error = vm.evaluate("fail").expect_err("a throw");
    is_error(&error);
    assert_eq!((error.clone().code(), error.to_string().contains("seven")), (7_i64, true));
    Ok(())
}
