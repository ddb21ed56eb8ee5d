//! The options that size the Forth's memory.

use forthbind_vm::Limits;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, clap::Args, Serialize, Deserialize)]
pub struct Sizes {
    /// The size of data space, such as 512K, 64M or 2G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    dictionary: Option<usize>,
    /// The size of the data stack [default: 8M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    data_stack: Option<usize>,
    /// The size of the floating-point stack [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    float_stack: Option<usize>,
    /// The size of the stack for >R [default: 2M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    return_stack: Option<usize>,
    /// The size of the machine stack, which bounds recursion [default: as `ulimit -s`]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub call_stack: Option<usize>,
}

impl Sizes {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.dictionary = self.dictionary.unwrap_or(limits.dictionary);
        limits.data_stack = self.data_stack.unwrap_or(limits.data_stack);
        limits.float_stack = self.float_stack.unwrap_or(limits.float_stack);
        limits.return_stack = self.return_stack.unwrap_or(limits.return_stack);
        limits
    }
}

fn size(text: &str) -> Result<usize, String> {
    let units = [(['k', 'K'], 1 << 10), (['m', 'M'], 1 << 20), (['g', 'G'], 1 << 30)];
    let scaled = units.into_iter().find_map(|(letters, unit)| Some((text.strip_suffix(letters)?, unit)));
    let (digits, unit) = scaled.unwrap_or((text, 1));
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(unit));
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "write a number of bytes, with K, M or G if you like".into())
}
