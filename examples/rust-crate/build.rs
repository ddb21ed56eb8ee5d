//! Makes Rust and Forth bindings from one header, so that the two agree on its layout.

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);

    bindgen::Builder::default()
        .header("particle.h")
        .allowlist_file("particle.h")
        .derive_default(true)
        .generate()?
        .write_to_file(out_dir.join("particle.rs"))?;

    forthbind::Builder::default()
        .header("particle.h")
        .target(std::env::var("TARGET")?)
        .generate()?
        .write_to_file(out_dir.join("particle.fth"))?;
    Ok(())
}
