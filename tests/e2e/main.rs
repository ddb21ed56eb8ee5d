//! End-to-end tests, in one program because each test program costs a link.

#[path = "../common/mod.rs"]
mod common;

mod cases;
