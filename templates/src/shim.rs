//! The C source of the shim: wrappers for code with no Forth translation, and thunks for calls that VFX cannot make.

use askama::Template;
use forthbind_importer::model::{Param, Routine, RoutineForm, Signature, Type};

use crate::shape::{Shape, Slot, type_of_letter};
use crate::text::{fingerprint, plain_name};

/// A C function.
pub struct Function {
    pub name: String,
    /// The struct types that it needs.
    structs: Vec<String>,
    result: String,
    params: Vec<String>,
    statements: Vec<String>,
}

#[derive(Default)]
pub struct Shim {
    wrappers: Vec<Function>,
    thunks: Vec<Function>,
}

/// The thunks come before the headers, whose macros could spoil them.
#[derive(Template)]
#[template(path = "shim.c", escape = "none")]
struct Source<'a> {
    thunks: &'a [Function],
    includes: &'a str,
    wrappers: &'a [Function],
}

impl Shim {
    pub fn add_wrapper(&mut self, wrapper: Function) {
        self.wrappers.push(wrapper);
    }

    pub fn add_thunk(&mut self, thunk: Function) {
        self.thunks.push(thunk);
    }

    pub fn source(&self, includes: &str) -> Option<String> {
        let source = Source { thunks: &self.thunks, includes: includes.trim_end(), wrappers: &self.wrappers };
        (!self.thunks.is_empty() || !self.wrappers.is_empty()).then(|| source.to_string())
    }
}

/// A function that uses the macro or inline function `name`, with `extra` arguments; and its signature.
pub fn wrapper(name: &str, routine: &Routine, extra: &str) -> (Function, Signature) {
    let mut signature = Signature { variadic: false, ..routine.signature.clone() };
    signature.params.extend(
        extra
            .chars()
            .map(|letter| Param::new("", type_of_letter(letter), if letter == 'r' { "double" } else { "long" })),
    );
    let args: Vec<String> =
        signature.params.iter_mut().enumerate().map(|(index, param)| value_of(param, index)).collect();
    let buffer = matches!(signature.result, Type::Opaque { .. }).then(|| {
        let ty = std::mem::replace(&mut signature.result, Type::Pointer);
        let c_type = std::mem::replace(&mut signature.result_c_type, "void *".to_owned());
        signature.params.push(Param::new("buf", ty, c_type));
        value_of(&mut signature.params[args.len()], args.len())
    });
    let declare = |(index, param): (usize, &Param)| format!("__typeof__({}) forthbind_arg{index}", param.c_type);
    let params = signature.params.iter().enumerate().map(declare);
    let params = params.chain(signature.params.is_empty().then(|| "void".to_owned()));
    let call = match routine.form {
        RoutineForm::InlineFunction => format!("({name})({})", args.join(", ")),
        // A variadic function ignores an argument too many.
        RoutineForm::FunctionMacro if routine.needs_rest && extra.is_empty() => {
            format!("{name}({})", [&args[..], &["0".to_owned()]].concat().join(", "))
        }
        RoutineForm::FunctionMacro => format!("{name}({})", args.join(", ")),
        RoutineForm::ObjectMacro => name.to_owned(),
    };
    let call = buffer.map_or(call.clone(), |buffer| format!("{buffer} = {call}, forthbind_arg{}", args.len()));
    let is_void = signature.result == Type::Void;
    // The hash keeps apart names that differ only in characters that a symbol cannot have.
    let is_plain = plain_name(name) == name;
    let stem = if is_plain { name.to_owned() } else { fingerprint(name) };
    let function = Function {
        name: format!("forthbind_shim{extra}_{stem}"),
        structs: Vec::new(),
        result: if is_void { "void".to_owned() } else { format!("__typeof__({})", signature.result_c_type) },
        params: params.collect(),
        statements: vec![if is_void { format!("{call};") } else { format!("return {call};") }],
    };
    (function, signature)
}

/// A wrapper's parameter as C. One that Forth has no number for becomes an address, which need not be aligned.
fn value_of(param: &mut Param, index: usize) -> String {
    if !matches!(param.ty, Type::Opaque { .. }) {
        return format!("forthbind_arg{index}");
    }
    param.ty = Type::Pointer;
    let c_type = std::mem::replace(&mut param.c_type, "void *".to_owned());
    format!("((struct __attribute__((packed)) {{ __typeof__({c_type}) value; }} *)forthbind_arg{index})->value")
}

fn scalar_type(letter: char) -> &'static str {
    match letter {
        'i' => "int",
        'u' => "unsigned",
        's' => "short",
        'w' => "unsigned short",
        'c' => "signed char",
        'b' => "unsigned char",
        't' => "_Bool",
        'd' => "__int128",
        'f' => "float",
        'r' => "double",
        'l' => "long double",
        'x' => "float _Complex",
        'z' => "double _Complex",
        'y' => "long double _Complex",
        _ => "long",
    }
}

/// Builds a function that takes only cells and floats, and makes any call with them.
struct ThunkBuilder {
    function: Function,
    /// What the thunk itself takes and gives.
    plain: Shape,
}

/// The thunk for calls of `shape`, and its own shape: the arguments, any buffer, the function, any place for two results.
pub fn thunk(shape: &Shape) -> (Function, Shape) {
    let name = format!("forthbind_call_{}", fingerprint(&shape.to_string()));
    let function =
        Function { name, structs: Vec::new(), result: "void".to_owned(), params: Vec::new(), statements: Vec::new() };
    let mut builder = ThunkBuilder { function, plain: Shape::default() };
    let mut types: Vec<String> = shape.params.iter().map(|slot| builder.c_type(slot)).collect();
    let args: Vec<String> = shape.params.iter().zip(&types).map(|(slot, ty)| builder.argument(slot, ty)).collect();
    if let Some(fixed) = shape.fixed {
        types.splice(fixed.., ["...".to_owned()]);
    }
    let result = shape.result.as_ref().map_or("void".to_owned(), |slot| builder.c_type(slot));
    let buffer = matches!(shape.result, Some(Slot::Struct { .. })).then(|| builder.param('n'));
    let types = if types.is_empty() { "void".to_owned() } else { types.join(", ") };
    let call = format!("(({result} (*)({types})){})({})", builder.param('n'), args.join(", "));
    builder.finish(shape.result.as_ref(), &result, &call, buffer.unwrap_or_default());
    (builder.function, builder.plain)
}

impl ThunkBuilder {
    fn param(&mut self, letter: char) -> String {
        let name = format!("p{}", self.function.params.len());
        self.function.params.push(format!("{} {name}", scalar_type(letter)));
        self.plain.params.push(Slot::Scalar(letter));
        name
    }

    /// For a struct, declares one that is passed in the same way.
    fn c_type(&mut self, slot: &Slot) -> String {
        let (size, align, letters) = match slot {
            Slot::Scalar(letter) => return scalar_type(*letter).to_owned(),
            Slot::Struct { size, align, letters } => (*size, *align, letters),
        };
        let member = |(index, letter)| format!("{} m{index}; ", scalar_type(letter));
        let members: String = match size {
            0 => String::new(),
            // A misaligned member sends even a small struct to memory.
            _ if letters.is_empty() => format!("char a; short misaligned; char rest[{}]; ", size.saturating_sub(3)),
            _ => letters.chars().enumerate().map(member).collect(),
        };
        let name = format!("struct {}_{}", self.function.name, self.function.structs.len());
        self.function.structs.push(format!("{name} {{ {members}}} __attribute__((packed, aligned({align})));"));
        name
    }

    fn argument(&mut self, slot: &Slot, c_type: &str) -> String {
        match slot {
            Slot::Scalar('l') => format!("(long double){}", self.param('r')),
            Slot::Scalar('d') => {
                format!("(unsigned long){} | (unsigned __int128){} << 64", self.param('n'), self.param('n'))
            }
            Slot::Scalar('x' | 'y' | 'z') => format!("__builtin_complex({}, {})", self.param('r'), self.param('r')),
            Slot::Scalar(letter) => self.param(*letter),
            Slot::Struct { size, .. } => {
                let address = self.param('n');
                let copy = format!("{c_type} s{address}; __builtin_memcpy(&s{address}, (void *){address}, {size});");
                self.function.statements.push(copy);
                format!("s{address}")
            }
        }
    }

    fn finish(&mut self, result: Option<&Slot>, c_type: &str, call: &str, buffer: String) {
        let (letter, ending) = match result {
            None => return self.function.statements.push(format!("{call};")),
            Some(Slot::Scalar('d')) => (None, format!("__builtin_memcpy((void *){}, &result, 16);", self.param('n'))),
            Some(Slot::Scalar('x' | 'y' | 'z')) => (None, format!("*(double _Complex *){} = result;", self.param('n'))),
            Some(Slot::Scalar('l')) => (Some('r'), "return result;".to_owned()),
            Some(Slot::Scalar(letter)) => (Some(*letter), "return result;".to_owned()),
            Some(Slot::Struct { size, .. }) => {
                (Some('n'), format!("return (long)__builtin_memcpy((void *){buffer}, &result, {size});"))
            }
        };
        self.function.statements.extend([format!("{c_type} result = {call};"), ending]);
        self.function.result = letter.map_or("void", scalar_type).to_owned();
        self.plain.result = letter.map(Slot::Scalar);
    }
}
