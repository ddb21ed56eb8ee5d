//! Finds the line of a header that declares an imported word.
//!
//! Bindings name each header by its place on the include path, and hold no line numbers, so that they are the same on
//! every machine and do not change with a header's comments. So the header is looked for, and then the name in it.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use forthbind_common::encoding;

const SYSTEM_FOLDERS: [&str; 2] = ["/usr/include", "/usr/local/include"];

pub struct Declaration {
    pub file: PathBuf,
    /// Counted from 0.
    pub line: u32,
    pub text: String,
    pub name: Range<usize>,
}

/// The header `own` of bindings that were made from `all`. `read` are the files that imports are known to have read,
/// and `near` the folders of the bindings and of the program.
pub fn locate(own: &str, all: &[String], read: &[PathBuf], near: &[&Path]) -> Option<PathBuf> {
    if let Some(path) = read.iter().filter(|path| path.ends_with(own)).min_by_key(|path| path.as_os_str().len()) {
        return Some(path.clone());
    }
    let search_path = std::env::var_os("CPATH").unwrap_or_default();
    let mut folders: Vec<PathBuf> = near.iter().map(PathBuf::from).chain(std::env::split_paths(&search_path)).collect();
    folders.extend(SYSTEM_FOLDERS.map(PathBuf::from));
    let below = folders.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    folders.extend(below.collect::<Vec<_>>());
    folders.retain(|folder| folder.join(own).is_file());
    // GTK 3 and GTK 4 both have gtk/gtk.h, but only one has all the other headers too.
    let likeness = |folder: &&PathBuf| all.iter().filter(|header| folder.join(header).is_file()).count();
    folders.iter().rev().max_by_key(likeness).map(|folder| folder.join(own))
}

/// Where `file` declares what the word `forth_name` stands for; its first line, if a macro does that.
pub fn declaration(file: PathBuf, forth_name: &str) -> Option<Declaration> {
    let text = encoding::decode_file(&fs::read(&file).ok()?);
    let code = without_comments(&text);
    let names = c_names(forth_name);
    let found = match names[..] {
        // A field is the nearest of its name to the definition of its record, which may have its name at its end.
        [record, .., field] => {
            let body =
                places(&code, record).chain(places(&code, &format!("_{record}"))).find(|&at| opens_body(&code, at));
            let last = || places(&code, record).next().and_then(|end| places(&code[..end], field).last());
            body.and_then(|start| places(&code, field).find(|&at| at > start)).or_else(last).map(|at| (at, field))
        }
        [name] => places(&code, name).min_by_key(|&at| rank(&code, at, name)).map(|at| (at, name)),
        [] => None,
    };
    let (at, name) = found.unwrap_or((0, ""));
    let start = line_start(&text, at);
    let (line, own) = (text[..start].matches('\n').count() as u32, text[start..].lines().next().unwrap_or_default());
    Some(Declaration { file, line, text: own.to_owned(), name: at - start..at - start + name.len() })
}

/// The C names in that of a generated word: `T.x@` has two.
fn c_names(forth_name: &str) -> Vec<&str> {
    let name = forth_name.split('(').next().unwrap_or_default().trim_end_matches("-align");
    let name = name.rsplit('-').next().unwrap_or(name);
    name.split(|c| !is_in_name(c)).filter(|part| !part.is_empty()).collect()
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

/// The text with spaces for the bytes of its comments.
fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.match_indices('/').map(|(at, _)| at).find(|&at| rest[at + 1..].starts_with(['*', '/']))
    {
        let end = if rest[start..].starts_with("/*") { "*/" } else { "\n" };
        let length = rest[start + 2..].find(end).map_or(rest.len() - start, |at| at + 2 + end.len());
        code.push_str(&rest[..start]);
        code.extend(rest[start..start + length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        rest = &rest[start + length..];
    }
    code + rest
}

fn places(code: &str, name: &str) -> std::vec::IntoIter<usize> {
    let is_whole = |&at: &usize| !code[..at].ends_with(is_in_name) && !code[at + name.len()..].starts_with(is_in_name);
    code.match_indices(name).map(|(at, _)| at).filter(is_whole).collect::<Vec<_>>().into_iter()
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

fn opens_body(code: &str, at: usize) -> bool {
    code[at..].trim_start_matches(is_in_name).trim_start().starts_with('{')
}

/// Less for a place that is more likely the declaration: a macro's body may use a name long before that.
fn rank(code: &str, at: usize, name: &str) -> u8 {
    let start = line_start(code, at);
    let before = code[start..at].trim();
    let is_in_macro = before.starts_with('#') || code[..start].trim_end().ends_with('\\');
    match is_in_macro {
        true if before.ends_with("define") && code[at + name.len()..].split_whitespace().next() != Some(name) => 1,
        true => 3,
        false if opens_body(code, at) => 0,
        false => 2,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_word_leads_to_its_declaration() {
        let header = "/* get() and x */\n#define KIND (get())\nint get(void); // x\ntypedef struct _A A;\n\
                      typedef struct { int x; } B;\nstruct _A {\n int x; };\nint abs(int);\n";
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.h");
        fs::write(&file, header).unwrap();
        let line_of = |name| declaration(file.clone(), name).unwrap().line;
        assert_eq!(
            ["KIND", "get", "get(n)", "/A", "B.x@", "A.x!", "c-abs", "absent"].map(line_of),
            [1, 2, 2, 3, 4, 6, 7, 0]
        );
    }
}
