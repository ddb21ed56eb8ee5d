//! Reads `--macro 'NAME(C TYPES)'`, `--macro 'NAME=C TYPE'`, and the two together.

use crate::{Error, text};

#[derive(Debug, PartialEq, Eq)]
pub struct Prototype {
    /// As the user wrote it.
    pub text: String,
    pub name: String,
    /// Those of the parameters.
    pub types: Option<Vec<String>>,
    /// What the macro is the initializer of.
    pub result: Option<String>,
}

/// What all the prototypes say of one macro.
#[derive(Clone, Copy)]
pub struct Given<'p> {
    pub types: Option<&'p [String]>,
    pub result: Option<&'p str>,
}

impl<'p> Given<'p> {
    /// The last to say something holds.
    pub fn of(name: &str, prototypes: &'p [Prototype]) -> Self {
        let own = || prototypes.iter().rev().filter(|prototype| prototype.name == name);
        Self { types: own().find_map(|it| it.types.as_deref()), result: own().find_map(|it| it.result.as_deref()) }
    }
}

impl Prototype {
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::read(text).ok_or_else(|| Error::Malformed {
            option: "--macro",
            value: text.into(),
            problem: "write NAME(C TYPES), such as 'CLAMP(double, double, double)', or NAME=C TYPE for an initializer"
                .into(),
        })
    }

    fn read(text: &str) -> Option<Self> {
        let (head, result) = match text.split_once('=') {
            Some((head, c_type)) => (head.trim(), Some(<[_; 1]>::try_from(split_types(c_type)?).ok()?)),
            None => (text.trim(), None),
        };
        let (name, types) = match head.split_once('(') {
            Some((name, rest)) => (name.trim(), Some(split_types(rest.strip_suffix(')')?)?)),
            None => (head, None),
        };
        let is_whole = text::is_identifier(name) && (types.is_some() || result.is_some());
        is_whole.then(|| Self { text: text.into(), name: name.into(), types, result: result.map(|[only]| only) })
    }

    pub fn mismatch(&self, problem: String) -> Error {
        Error::Mismatch { option: "--macro", value: self.text.clone(), problem }
    }
}

/// None if the list holds anything that a type cannot, since it goes into C text.
fn split_types(list: &str) -> Option<Vec<String>> {
    let (mut types, mut current, mut open) = (Vec::new(), String::new(), Vec::new());
    for letter in list.chars() {
        match letter {
            ',' if open.is_empty() => {
                types.push(std::mem::take(&mut current).trim().to_owned());
                continue;
            }
            '(' => open.push(')'),
            '[' => open.push(']'),
            ')' | ']' if open.pop() == Some(letter) => {}
            _ if letter.is_alphanumeric() || "_$*,. \t".contains(letter) => {}
            _ => return None,
        }
        current.push(letter);
    }
    if !types.is_empty() || !["", "void"].contains(&current.trim()) {
        types.push(current.trim().to_owned());
    }
    (open.is_empty() && !types.iter().any(String::is_empty)).then_some(types)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_inside_a_type_do_not_split_it() {
        let types = |text| Prototype::parse(text).unwrap().types.unwrap();
        assert_eq!(types("F(int (*)(int, int), char *)"), ["int (*)(int, int)", "char *"]);
        assert!(types("F(void)").is_empty());
        assert_eq!(Prototype::parse("F(int) = int (*[2])(int, int)").unwrap().result.unwrap(), "int (*[2])(int, int)");
    }

    #[test]
    fn only_types_are_accepted() {
        for text in ["F", "F(int,)", "F(int) {} void g(int)", "F(int\n)x)", "(int)", "F(int /* */)", "F((int)"] {
            assert!(Prototype::parse(text).is_err(), "{text}");
        }
        for text in ["F=", "=int", "F=int, int", "F=int=int", "F=void", "F=int){", "F(=int"] {
            assert!(Prototype::parse(text).is_err(), "{text}");
        }
    }
}
