//! What `.gir` files say, as plain data.

use rustc_hash::FxHashMap;

/// All that some files say.
#[derive(Debug, Default)]
pub struct Knowledge {
    /// Functions, macros and callback types with their C names, and virtual methods as `Record.field`.
    pub callables: Vec<(String, Callable)>,
    /// By their qualified names, such as `Gtk.Button`.
    pub classes: FxHashMap<String, Class>,
}

impl Knowledge {
    /// Adds what `other` says. Where two speak of one thing, the earlier counts.
    pub fn absorb(&mut self, mut other: Self) {
        other.classes.retain(|name, _| !self.classes.contains_key(name));
        self.callables.extend(other.callables);
        self.classes.extend(other.classes);
    }

    /// A class and its parents, the nearest first. A file may make a circle of them, so their number is bounded.
    pub fn lineage<'a>(&'a self, class: &'a Class) -> impl Iterator<Item = &'a Class> {
        std::iter::successors(Some(class), |class| self.classes.get(&class.parent)).take(32)
    }
}

#[derive(Debug, Default)]
pub struct Documentation {
    /// With gtk-doc's or gi-docgen's markup.
    pub text: String,
    /// The release that brought it.
    pub since: String,
    pub deprecation: Option<Deprecation>,
}

#[derive(Debug, Default)]
pub struct Deprecation {
    pub since: String,
    pub advice: String,
}

/// A function or a signal.
#[derive(Debug, Default)]
pub struct Callable {
    pub name: String,
    pub documentation: Documentation,
    pub parameters: Vec<Value>,
    pub result: Value,
    /// Whether a `GError **` follows the parameters.
    pub throws: bool,
    /// For a constructor, the qualified name of its class.
    pub constructs: Option<String>,
    /// False if its annotations are incomplete, so that some of them are only the scanner's defaults.
    pub is_introspectable: bool,
}

/// A parameter or a result.
#[derive(Debug, Default)]
pub struct Value {
    pub name: String,
    pub text: String,
    pub ty: TypeName,
    pub transfer: Transfer,
    pub direction: Direction,
    /// Whether the value may be null.
    pub is_nullable: bool,
    /// Whether the place for an out-parameter may be null.
    pub is_optional: bool,
    pub is_allocated_by_caller: bool,
}

/// What the receiver of a value comes to own.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    #[default]
    Unknown,
    Nothing,
    Container,
    Everything,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    #[default]
    In,
    Out,
    InOut,
}

#[derive(Debug, Default)]
pub struct TypeName {
    /// A basic type such as `utf8`, or a qualified name. Empty for a C array.
    pub name: String,
    /// As C spells it, if the file says.
    pub c: String,
    /// Whether it is a C array that ends with a null.
    pub is_terminated: bool,
    /// What an array or a list holds.
    pub element: Option<Box<TypeName>>,
}

impl TypeName {
    pub fn is_string(&self) -> bool {
        matches!(&*self.name, "utf8" | "filename")
    }

    pub fn is_c_array(&self) -> bool {
        self.name.is_empty() && self.element.is_some()
    }
}

/// A class, an interface or a record.
#[derive(Debug, Default)]
pub struct Class {
    pub c_name: String,
    pub kind: ClassKind,
    pub documentation: Documentation,
    /// A qualified name, or nothing.
    pub parent: String,
    /// The interfaces of a class, or the prerequisites of an interface.
    pub interfaces: Vec<String>,
    pub properties: Vec<Property>,
    pub signals: Vec<Callable>,
    /// The function that gives up a reference, if it has one of its own.
    pub unref: Option<String>,
    /// The function that frees one.
    pub free: Option<String>,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum ClassKind {
    #[default]
    Record,
    Class,
    Interface,
}

#[derive(Debug, Default)]
pub struct Property {
    pub name: String,
    pub documentation: Documentation,
    pub ty: TypeName,
    pub is_readable: bool,
    pub is_writable: bool,
    pub is_construct_only: bool,
}
