//! Reads the text of one `.gir` file.

use memchr::memmem::Finder;

use super::model::*;
use super::prose;
use super::xml::{Careful, Element, Problem, Walker};

/// How deeply types are followed into arrays and lists.
const DEEPEST_TYPE: usize = 4;

/// How much of a file is kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// What a line of comment needs: a first sentence, and who owns what.
    Summary,
    Everything,
}

/// What stands before a file's namespace.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Head {
    /// Its names in pkg-config.
    pub packages: Vec<String>,
    /// The names of the files that it builds on.
    pub includes: Vec<String>,
}

/// Reads as much of the head as is sound. The text may be only the start of the file.
pub fn read_head(text: &str) -> Head {
    let (mut walker, mut head) = (Careful::new(text), Head::default());
    let Ok(root) = walker.root() else { return head };
    while let Ok(Some(element)) = walker.child(&root) {
        match element.name() {
            "package" => head.packages.push(element.get("name").into()),
            "include" => head.includes.push(format!("{}-{}.gir", element.get("name"), element.get("version"))),
            "namespace" => break,
            _ => {}
        }
        if walker.skip(&element).is_err() {
            break;
        }
    }
    head
}

/// What is asked of a file. Classes are always read, since they tell how a result is freed.
#[derive(Clone, Copy)]
pub struct Request<'r> {
    pub detail: Detail,
    /// Whether the function of a C name is wanted.
    pub wants: &'r dyn Fn(&str) -> bool,
}

pub fn read<'t>(walker: impl Walker<'t>, request: Request) -> Result<Knowledge, Problem> {
    let mut reader = Reader {
        walker,
        request,
        transfers: [r#"="full""#, r#"="container""#, "='"].map(Finder::new),
        namespace: String::new(),
        class_name: String::new(),
        known: Knowledge::default(),
    };
    let root = reader.walker.root()?;
    if root.name() != "repository" {
        return Err("its outermost element is not <repository>".into());
    }
    while let Some(element) = reader.walker.child(&root)? {
        match element.name() {
            "namespace" => reader.namespace(&element)?,
            _ => reader.walker.skip(&element)?,
        }
    }
    Ok(reader.known)
}

struct Reader<'r, W> {
    walker: W,
    request: Request<'r>,
    /// A list of parameters of which one changes its owner has one of these texts.
    transfers: [Finder<'static>; 3],
    namespace: String,
    /// The qualified name of the class that is being read.
    class_name: String,
    known: Knowledge,
}

impl<'t, W: Walker<'t>> Reader<'_, W> {
    fn wants_all(&self) -> bool {
        self.request.detail == Detail::Everything
    }

    /// Basic types start with a small letter, and belong to no namespace.
    fn qualified(&self, name: &str) -> String {
        let is_whole = name.is_empty() || name.contains('.') || name.starts_with(|c: char| c.is_ascii_lowercase());
        if is_whole { name.to_owned() } else { [&self.namespace, ".", name].concat() }
    }

    fn namespace(&mut self, namespace: &Element<'t>) -> Result<(), Problem> {
        self.namespace = namespace.get("name").into();
        while let Some(element) = self.walker.child(namespace)? {
            match element.name() {
                "function" | "function-macro" | "function-inline" => {
                    self.function(&element, element.get("c:identifier"))?
                }
                "callback" => self.function(&element, element.get("c:type"))?,
                "class" => self.class(&element, ClassKind::Class)?,
                "interface" => self.class(&element, ClassKind::Interface)?,
                "record" | "union" => self.class(&element, ClassKind::Record)?,
                _ => self.walker.skip(&element)?,
            }
        }
        Ok(())
    }

    fn function(&mut self, element: &Element<'t>, c_name: &str) -> Result<(), Problem> {
        if c_name.is_empty() || !(self.request.wants)(c_name) {
            return self.walker.skip(element);
        }
        let callable = self.callable(element)?;
        self.known.callables.push((c_name.into(), callable));
        Ok(())
    }

    fn class(&mut self, element: &Element<'t>, kind: ClassKind) -> Result<(), Problem> {
        let [name, c_type, type_name, parent, unref] =
            element.get_each(["name", "c:type", "glib:type-name", "parent", "glib:unref-func"]);
        let mut class = Class {
            c_name: if c_type.is_empty() { type_name } else { c_type }.into(),
            kind,
            documentation: self.documentation(element),
            parent: self.qualified(parent),
            unref: (!unref.is_empty()).then(|| unref.into()),
            ..Class::default()
        };
        let is_described = self.wants_all() || (self.request.wants)(&class.c_name);
        self.class_name = [&self.namespace, ".", name].concat();
        while let Some(member) = self.walker.child(element)? {
            match member.name() {
                "method" | "method-inline" | "constructor" | "function" | "function-inline" => {
                    let [name, c_name] = member.get_each(["name", "c:identifier"]);
                    match name {
                        "unref" => class.unref = Some(c_name.to_string()),
                        "free" => class.free = Some(c_name.to_string()),
                        _ => {}
                    }
                    self.function(&member, c_name)?;
                }
                "implements" | "prerequisite" => {
                    class.interfaces.push(self.qualified(member.get("name")));
                    self.walker.skip(&member)?;
                }
                "property" if self.wants_all() => class.properties.push(self.property(&member)?),
                "glib:signal" if self.wants_all() => class.signals.push(self.callable(&member)?),
                "virtual-method" if self.wants_all() => {
                    let record = element.get("glib:type-struct");
                    let suffix = record.strip_prefix(name).unwrap_or("Class");
                    self.function(&member, &format!("{}{suffix}.{}", class.c_name, member.get("name")))?;
                }
                _ if is_described => self.document(&member, &mut class.documentation)?,
                _ => self.walker.skip(&member)?,
            }
        }
        self.known.classes.insert(std::mem::take(&mut self.class_name), class);
        Ok(())
    }

    /// What an element's attributes say. Its text follows in its children.
    fn documentation(&self, element: &Element<'t>) -> Documentation {
        if !self.wants_all() {
            return Documentation::default();
        }
        let deprecation = || Deprecation { since: element.get("deprecated-version").into(), advice: String::new() };
        Documentation {
            text: String::new(),
            since: element.get("version").into(),
            deprecation: (!matches!(element.get("deprecated"), "" | "0")).then(deprecation),
        }
    }

    /// Reads a child that holds documentation, and skips any other.
    fn document(&mut self, child: &Element<'t>, documentation: &mut Documentation) -> Result<(), Problem> {
        match child.name() {
            "doc" if self.wants_all() => documentation.text = self.walker.text(child)?.into(),
            "doc" => documentation.text = prose::first_sentence(&self.walker.text(child)?),
            "doc-deprecated" if self.wants_all() => {
                documentation.deprecation.get_or_insert_default().advice = self.walker.text(child)?.into();
            }
            _ => self.walker.skip(child)?,
        }
        Ok(())
    }

    fn callable(&mut self, element: &Element<'t>) -> Result<Callable, Problem> {
        let mut callable = Callable {
            documentation: self.documentation(element),
            constructs: (element.name() == "constructor").then(|| self.class_name.clone()),
            is_introspectable: element.get("introspectable") != "0",
            ..Callable::default()
        };
        if self.wants_all() {
            (callable.name, callable.throws) = (element.get("name").into(), element.is("throws"));
        }
        while let Some(child) = self.walker.child(element)? {
            match child.name() {
                "return-value" => callable.result = self.value(&child)?,
                "parameters" => callable.parameters = self.parameters(&child)?,
                _ => self.document(&child, &mut callable.documentation)?,
            }
        }
        Ok(callable)
    }

    /// A summary has only those that change their owner.
    fn parameters(&mut self, list: &Element<'t>) -> Result<Vec<Value>, Problem> {
        let mut parameters = Vec::new();
        if !self.wants_all() && self.walker.skip_unless_it_has(list, &self.transfers) {
            return Ok(parameters);
        }
        while let Some(element) = self.walker.child(list)? {
            match self.wants_all()
                || matches!(transfer(element.get("transfer-ownership")), Transfer::Container | Transfer::Everything)
            {
                true => parameters.push(self.value(&element)?),
                false => self.walker.skip(&element)?,
            }
        }
        Ok(parameters)
    }

    fn value(&mut self, element: &Element<'t>) -> Result<Value, Problem> {
        let [name, ownership, direction, nullable, optional, allow_none, caller_allocates] = element.get_each([
            "name",
            "transfer-ownership",
            "direction",
            "nullable",
            "optional",
            "allow-none",
            "caller-allocates",
        ]);
        let direction = match direction {
            "out" => Direction::Out,
            "inout" => Direction::InOut,
            _ => Direction::In,
        };
        // The older attribute means one thing or the other, by the direction.
        let allows_none = allow_none == "1";
        let mut value = Value {
            name: name.into(),
            transfer: transfer(ownership),
            direction,
            is_nullable: nullable == "1" || (allows_none && direction == Direction::In),
            is_optional: optional == "1" || (allows_none && direction == Direction::Out),
            is_allocated_by_caller: caller_allocates == "1",
            ..Value::default()
        };
        while let Some(child) = self.walker.child(element)? {
            match child.name() {
                "doc" if self.wants_all() => value.text = self.walker.text(&child)?.into(),
                "type" | "array" => value.ty = self.type_name(&child, DEEPEST_TYPE)?,
                _ => self.walker.skip(&child)?,
            }
        }
        Ok(value)
    }

    fn property(&mut self, element: &Element<'t>) -> Result<Property, Problem> {
        let mut property = Property {
            name: element.get("name").into(),
            documentation: self.documentation(element),
            ty: TypeName::default(),
            is_readable: element.get("readable") != "0",
            is_writable: element.is("writable"),
            is_construct_only: element.is("construct-only"),
        };
        while let Some(child) = self.walker.child(element)? {
            match child.name() {
                "type" | "array" => property.ty = self.type_name(&child, DEEPEST_TYPE)?,
                _ => self.document(&child, &mut property.documentation)?,
            }
        }
        Ok(property)
    }

    fn type_name(&mut self, element: &Element<'t>, levels: usize) -> Result<TypeName, Problem> {
        let has_size = || !element.get("length").is_empty() || !element.get("fixed-size").is_empty();
        let is_terminated = element.name() == "array"
            && match element.get("zero-terminated") {
                "" => !has_size(),
                said => said == "1",
            };
        let [name, c] = element.get_each(["name", "c:type"]);
        let mut ty = TypeName { name: self.qualified(name), c: c.into(), is_terminated, element: None };
        while let Some(child) = self.walker.child(element)? {
            match child.name() {
                "type" | "array" if levels > 0 => ty.element = Some(Box::new(self.type_name(&child, levels - 1)?)),
                _ => self.walker.skip(&child)?,
            }
        }
        Ok(ty)
    }
}

fn transfer(ownership: &str) -> Transfer {
    match ownership {
        "none" | "floating" => Transfer::Nothing,
        "container" => Transfer::Container,
        "full" => Transfer::Everything,
        _ => Transfer::Unknown,
    }
}
