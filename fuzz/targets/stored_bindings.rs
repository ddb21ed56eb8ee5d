//! The statements of bindings that are defined on demand, and the marks and attributes in their comments.

#![no_main]

use forthbind_common::attributes::Attributes;
use forthbind_common::generated;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
    let file = [generated::on_demand_line(bytes).as_bytes(), bytes].concat();
    let cut = forthbind_vm::program::cut_bindings(&file, ["a"].into_iter()).expect("the checksum is right");
    assert_eq!(lines(&cut), lines(&file));
    std::hint::black_box((generated::split_on_demand(bytes), generated::help_files(bytes).count()));
    std::hint::black_box(Attributes::parse(&String::from_utf8_lossy(bytes)));
});
