//! Reads `--macro 'NAME(C TYPES)'`.

use crate::{Error, text};

#[derive(Debug, PartialEq, Eq)]
pub struct Prototype {
    /// As the user wrote it.
    pub text: String,
    pub name: String,
    pub types: Vec<String>,
}

impl Prototype {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let parts = text.trim().strip_suffix(')').and_then(|rest| rest.split_once('('));
        let parts = parts.and_then(|(name, list)| Some((name.trim(), split_types(list)?)));
        match parts {
            Some((name, types)) if text::is_identifier(name) => {
                Ok(Self { text: text.into(), name: name.into(), types })
            }
            _ => Err(Error::Malformed {
                option: "--macro",
                value: text.into(),
                problem: "write NAME(C TYPES), such as 'CLAMP(double, double, double)'".into(),
            }),
        }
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
        assert_eq!(Prototype::parse("F(int (*)(int, int), char *)").unwrap().types, ["int (*)(int, int)", "char *"]);
        assert!(Prototype::parse("F(void)").unwrap().types.is_empty());
    }

    #[test]
    fn only_types_are_accepted() {
        for text in ["F", "F(int,)", "F(int) {} void g(int)", "F(int\n)x)", "(int)", "F(int /* */)", "F((int)"] {
            assert!(Prototype::parse(text).is_err(), "{text}");
        }
    }
}
