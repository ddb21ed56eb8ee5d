//! End-to-end tests, in one program because each test program costs a link.

#[path = "../common/mod.rs"]
mod common;

mod against_gforth;
mod build_systems;
mod bundles;
mod callbacks;
mod cases;
mod checking;
mod command_line;
mod debian;
mod editing;
mod examples;
mod gcc_headers;
mod generated_text;
mod hosts;
mod importing;
mod installing;
mod large_headers;
mod layers;
mod manifests;
mod manual;
mod nothing_lost;
mod odd_headers;
mod on_demand;
mod one_file;
mod other_machines;
mod random_c;
mod released;
mod scripts;
mod struct_passing;
mod terminal;
mod verifying;
mod verifying_calls;
mod vfx_grammar;
mod windows;
