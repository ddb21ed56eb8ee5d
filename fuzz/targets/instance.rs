//! The values of `--variadic` and `--callback`, in each dialect.

#![no_main]

use forthbind_importer::model::{ByteOrder, Function, Item, ItemKind, Module, Name, Param, Signature, Target, Type};
use forthbind_templates::{Dialect, RenderOptions, render};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for dialect in [Dialect::Forth, Dialect::Vfx, Dialect::Gforth] {
        let options = RenderOptions { dialect, shim_library: Some("shim.so".into()), ..RenderOptions::default() };
        let _ = render(&module(), &RenderOptions { variadics: vec![text.into()], ..options.clone() });
        let _ = render(&module(), &RenderOptions { callbacks: vec![text.into()], ..options });
    }
});

/// The model of `int f(...);`.
fn module() -> Module {
    let signature = Signature::new(Vec::new(), Param::new("", Type::INT, "int"), true);
    let function = Item::new(Name::new("f"), ItemKind::Function(Function { symbol: "f".into(), signature }));
    let target = Target {
        triple: "x86_64-linux-gnu".into(),
        is_host: true,
        call_obstacle: None,
        cross: None,
        order: ByteOrder::Little,
        pointer_size: 8,
        long_double_size: 16,
        long_double_digits: 64,
    };
    Module {
        headers: vec!["f.h".into()],
        target,
        items: vec![function],
        records: Vec::new(),
        skipped: Vec::new(),
        renamed: Vec::new(),
        allowed: Default::default(),
        files: Vec::new(),
        linkage: Default::default(),
        compilation: Default::default(),
        warnings: Vec::new(),
    }
}
