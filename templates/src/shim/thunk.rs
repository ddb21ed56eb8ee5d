//! Thunks, which take only cells and floats and make the calls that a host cannot.

use forthbind_common::signature::{Record, Scalar, Signature, Slot};

use super::{Function, c_type_of};
use crate::text::fingerprint;

/// How the symbol of every thunk starts.
pub const THUNK_PREFIX: &str = "forthbind_call_";

/// Builds a function that takes only cells and floats, and makes any call with them.
struct ThunkBuilder {
    function: Function,
    /// What the thunk itself takes and gives.
    plain: Signature,
}

/// The thunk for calls of `signature`, and its own: the arguments, any buffer, the function, any place for two results.
pub fn thunk(signature: &Signature) -> (Function, Signature) {
    let name = format!("{THUNK_PREFIX}{}", fingerprint(&signature.to_string()));
    let function =
        Function { name, preamble: Vec::new(), result: "void".to_owned(), params: Vec::new(), statements: Vec::new() };
    let mut builder = ThunkBuilder { function, plain: Signature::default() };
    let mut types: Vec<String> = signature.params.iter().map(|slot| builder.c_type(slot, signature)).collect();
    let args: Vec<String> = signature.params.iter().zip(&types).map(|(slot, ty)| builder.argument(slot, ty)).collect();
    if let Some(fixed) = signature.fixed {
        types.splice(fixed.., ["...".to_owned()]);
    }
    let result = signature.result.as_ref().map_or("void".to_owned(), |slot| builder.c_type(slot, signature));
    let buffer = matches!(signature.result, Some(Slot::Record(_))).then(|| builder.param(Scalar::Cell));
    let types = if types.is_empty() { "void".to_owned() } else { types.join(", ") };
    let convention = if signature.is_microsoft { "__attribute__((ms_abi)) " } else { "" };
    let call = format!("(({result} ({convention}*)({types})){})({})", builder.param(Scalar::Cell), args.join(", "));
    builder.finish(signature.result.as_ref(), &result, &call, buffer.unwrap_or_default());
    (builder.function, builder.plain)
}

impl ThunkBuilder {
    fn param(&mut self, scalar: Scalar) -> String {
        let name = format!("p{}", self.function.params.len());
        self.function.params.push(format!("{} {name}", c_type_of(scalar)));
        self.plain.params.push(Slot::Scalar(scalar));
        name
    }

    /// For a struct, declares one that is passed in the same way.
    fn c_type(&mut self, slot: &Slot, signature: &Signature) -> String {
        let record @ Record { size, align, members: scalars } = match slot {
            Slot::Scalar(scalar) => return c_type_of(*scalar).to_owned(),
            Slot::Record(record) => record,
        };
        // The alignment is a member's, since Arm's convention does not look at a struct's own.
        let aligned = format!("__attribute__((aligned({align})))");
        let member =
            |(index, scalar)| format!("{} m{index} {}; ", c_type_of(scalar), if index == 0 { &aligned } else { "" });
        let members: String = scalars.iter().copied().enumerate().map(member).collect();
        let members = match size {
            0 => String::new(),
            _ if signature.is_microsoft => format!("char bytes[{size}] {aligned}; "),
            // A misaligned member sends even a small struct to memory.
            _ if scalars.is_empty() => format!("char a {aligned}; short odd; char rest[{}]; ", size.saturating_sub(3)),
            _ if record.is_half_empty() => {
                format!("struct {{ {members}}} __attribute__((aligned(16))) half {aligned}; ")
            }
            _ => members,
        };
        let name = format!("struct {}_{}", self.function.name, self.function.preamble.len());
        self.function.preamble.push(format!("{name} {{ {members}}} __attribute__((packed));"));
        name
    }

    fn argument(&mut self, slot: &Slot, c_type: &str) -> String {
        match slot {
            Slot::Scalar(Scalar::LongDouble) => format!("(long double){}", self.param(Scalar::Double)),
            Slot::Scalar(Scalar::Wide) => {
                format!(
                    "(unsigned long){} | (unsigned __int128){} << 64",
                    self.param(Scalar::Cell),
                    self.param(Scalar::Cell)
                )
            }
            Slot::Scalar(scalar) if scalar.is_complex() => {
                format!("__builtin_complex({}, {})", self.param(Scalar::Double), self.param(Scalar::Double))
            }
            Slot::Scalar(scalar) => self.param(*scalar),
            Slot::Record(Record { size, .. }) => {
                let address = self.param(Scalar::Cell);
                let copy = format!("{c_type} s{address}; __builtin_memcpy(&s{address}, (void *){address}, {size});");
                self.function.statements.push(copy);
                format!("s{address}")
            }
        }
    }

    fn finish(&mut self, result: Option<&Slot>, c_type: &str, call: &str, buffer: String) {
        let (scalar, ending) = match result {
            None => return self.function.statements.push(format!("{call};")),
            Some(Slot::Scalar(Scalar::Wide)) => {
                (None, format!("__builtin_memcpy((void *){}, &result, 16);", self.param(Scalar::Cell)))
            }
            Some(Slot::Scalar(scalar)) if scalar.is_complex() => {
                (None, format!("*(double _Complex *){} = result;", self.param(Scalar::Cell)))
            }
            Some(Slot::Scalar(Scalar::LongDouble)) => (Some(Scalar::Double), "return result;".to_owned()),
            Some(Slot::Scalar(scalar)) => (Some(*scalar), "return result;".to_owned()),
            Some(Slot::Record(Record { size, .. })) => {
                (Some(Scalar::Cell), format!("return (long)__builtin_memcpy((void *){buffer}, &result, {size});"))
            }
        };
        self.function.statements.extend([format!("{c_type} result = {call};"), ending]);
        self.function.result = scalar.map_or("void", c_type_of).to_owned();
        self.plain.result = scalar.map(Slot::Scalar);
    }
}
