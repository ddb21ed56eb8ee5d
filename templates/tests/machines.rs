//! Bindings for a machine on which their dialect cannot call C.

use forthbind_importer::{Options, import};
use forthbind_templates::{Dialect, RenderOptions, render};

#[test]
fn each_dialect_calls_only_where_it_knows_how() {
    let calling = |architecture, system| {
        [Dialect::Forth, Dialect::Vfx, Dialect::Gforth]
            .map(|dialect| dialect.abilities().calls_on.obstacle(architecture, system).is_none())
    };
    assert_eq!(calling("aarch64", "linux"), [true; 3]);
    assert_eq!(calling("aarch64", "macos"), [false, false, true]);
    assert_eq!(calling("x86_64", "windows"), [false; 3]);
    assert_eq!(calling("riscv64", "linux"), [false; 3]);
}

#[test]
fn there_the_bindings_have_no_bridge_and_say_why() {
    let call_obstacle = Dialect::Gforth.abilities().calls_on.obstacle("x86_64", "windows");
    let module = import(&Options { headers: vec!["poll.h".into()], call_obstacle, ..Options::default() }).unwrap();
    assert!(module.warnings.iter().any(|it| it.contains("the ABI of Windows is unknown")), "{:?}", module.warnings);
    let text = render(&module, &RenderOptions { dialect: Dialect::Gforth, ..RenderOptions::default() }).unwrap().forth;
    assert!(text.contains("pollfd.revents@") && text.contains("cannot call C, since the ABI of Windows is unknown"));
    assert!(!text.contains("c-library"));
}
