//! How C spells what the word of a macro does. The importer's probes, the shim and `verify` all write it this way.

use super::Position;

/// One way to use a macro. A macro has a word for each of its uses: `N`, `&N`, `N!`, `N(r)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Usage {
    pub macro_name: String,
    pub subject: Subject,
    pub access: Access,
    /// Whether it is a further word of the macro, beside the one that has its plain name.
    pub is_variant: bool,
    /// Where the macro is defined, if it says where it is used.
    pub site: Option<Position>,
}

/// How the macro itself is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// `N`
    Object,
    /// `N(args)`
    Function,
    /// `arg->N`
    Member,
}

/// What is done with it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Access {
    Value,
    Address,
    /// It is given the value of a first, further argument.
    Store,
    /// It is called with the arguments.
    Call,
    /// It initializes a record of this C type, which is the result.
    Literal(String),
    /// It initializes an object of this C type at a last, further argument, which is the result.
    Fill(String),
}

impl Usage {
    /// The C for the word, given an expression for each of its parameters.
    pub fn in_c(&self, args: &[String]) -> String {
        match &self.access {
            Access::Value => self.subject_with(args),
            Access::Address => format!("&({})", self.subject_with(args)),
            Access::Store => format!("(void)(({}) = {})", self.subject_with(&args[1..]), args[0]),
            Access::Call => format!("({})({})", self.macro_name, args.join(", ")),
            Access::Literal(c_type) => format!("((__typeof__({c_type})){})", self.subject_with(args)),
            Access::Fill(c_type) => {
                let (own, buffer) = (&args[..args.len() - 1], &args[args.len() - 1]);
                let literal = format!("((__typeof__({c_type})){})", self.subject_with(own));
                format!("__builtin_memmove({buffer}, (const void *)&{literal}, sizeof {literal})")
            }
        }
    }

    fn subject_with(&self, args: &[String]) -> String {
        let (name, args) = (&self.macro_name, args.join(", "));
        match self.subject {
            Subject::Object => name.clone(),
            Subject::Function => format!("{name}({args})"),
            Subject::Member => format!("({args})->{name}"),
        }
    }

    /// The lines that must come before that C, so that `__FILE__`, `__LINE__` and `__func__` are the macro's own.
    /// They stay in force, which harms no other use: each that needs them has its own.
    pub fn preamble(&self) -> Vec<String> {
        let Some(Position { file, line }) = &self.site else { return Vec::new() };
        let name = string_literal(&self.macro_name);
        let values = [
            ("__FILE__", string_literal(file)),
            ("__FILE_NAME__", string_literal(file.rsplit('/').next().unwrap_or(file))),
            ("__LINE__", line.to_string()),
            ("__func__", name.clone()),
            ("__FUNCTION__", name.clone()),
            ("__PRETTY_FUNCTION__", name),
        ];
        values.iter().flat_map(|(name, value)| [format!("#undef {name}"), format!("#define {name} {value}")]).collect()
    }
}

fn string_literal(text: &str) -> String {
    let spell = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"_./-".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(spell).collect::<String>())
}
