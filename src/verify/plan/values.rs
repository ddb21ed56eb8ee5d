//! C that takes a value from a trial's inputs, and leaves one as its result.

use forthbind_importer::model::Type;

/// How many cells and how many floats a value of this type takes on the stacks.
pub fn stack_items(ty: &Type) -> (usize, usize) {
    match ty {
        Type::Void => (0, 0),
        Type::Int { size: 16, .. } => (2, 0),
        Type::Float(_) => (0, 1),
        Type::Complex(_) => (0, 2),
        _ => (1, 0),
    }
}

/// C that leaves the value of `expression` as a result. The compiler's own type for it decides how it is extended.
pub fn give(ty: &Type, expression: &str) -> String {
    match ty {
        Type::Void => format!("{expression};"),
        Type::Int { size: 16, .. } => format!("fb__give_wide({expression});"),
        Type::Float(_) => format!("fb__give_float({expression});"),
        Type::Complex(_) => format!("fb__give_complex({expression});"),
        Type::Pointer | Type::FunctionPointer => format!("fb__give((__UINTPTR_TYPE__)({expression}));"),
        _ => format!("fb__give({expression});"),
    }
}

/// C that leaves a struct in the window, `at` bytes from the base, and gives that address.
pub fn give_record(expression: &str, at: usize) -> String {
    format!("fb__keep_record(fb__base + {at}, ({expression})); fb__give((__UINTPTR_TYPE__)(fb__base + {at}));")
}

/// Hands out the inputs in order.
#[derive(Default)]
pub struct Taker {
    cells: usize,
    floats: usize,
}

impl Taker {
    /// As many as `probes.h` has room for.
    const MAX_ITEMS: usize = 256;

    /// The C expression for the next input. Only a record needs its `c_type`.
    pub fn take(&mut self, ty: &Type, c_type: &str) -> String {
        let (cell, float) = (self.cells, self.floats);
        (self.cells, self.floats) = (cell + stack_items(ty).0, float + stack_items(ty).1);
        let address = format!("(void *)(__UINTPTR_TYPE__)fb__cells[{cell}]");
        match ty {
            Type::Int { size: 16, .. } => format!("fb__take_wide({cell})"),
            Type::Float(_) => format!("fb__floats[{float}]"),
            Type::Complex(_) => format!("__builtin_complex(fb__floats[{float}], fb__floats[{float} + 1])"),
            Type::Pointer | Type::FunctionPointer => address,
            Type::Record(_) => format!("*(__typeof__({c_type}) *){address}"),
            _ => format!("fb__cells[{cell}]"),
        }
    }

    pub fn has_room(&self) -> bool {
        self.cells.max(self.floats) <= Self::MAX_ITEMS
    }
}
