//! Sets `cfg(has_vm)` where the bundled Forth is wanted and can be built.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_vm)");
    let is = |key: &str, values: &[&str]| var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|it| values.contains(&&*it));
    // `Cargo.toml` has the same condition on `forthbind-vm`.
    let can_be_built = is("OS", &["linux"]) && is("ENV", &["gnu"]) && is("ARCH", &["x86_64", "aarch64"]);
    if can_be_built && var("CARGO_FEATURE_VM").is_ok() {
        println!("cargo::rustc-cfg=has_vm");
    }
}
