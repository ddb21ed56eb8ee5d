//! Sorts the words that pkg-config prints, which are meant for gcc, into what the importer needs.

use std::path::PathBuf;

/// The preprocessor's options whose value may be the next word.
const TAKE_A_VALUE: [&str; 13] = [
    "-I",
    "-D",
    "-U",
    "-isystem",
    "-idirafter",
    "-iquote",
    "-include",
    "-imacros",
    "-iprefix",
    "-iwithprefix",
    "-iwithprefixbefore",
    "-isysroot",
    "--sysroot",
];

/// Options that mean nothing to an import, and whose value is the next word.
const SKIP_A_VALUE: [&str; 8] = ["-framework", "-arch", "--param", "-Xassembler", "-x", "-z", "-u", "-T"];

/// How the options start that may change what the headers say.
const FOR_THE_HEADERS: [&str; 12] =
    ["-I", "-D", "-U", "-i", "-m", "-f", "-std=", "-ansi", "-pthread", "-nostdinc", "-undef", "--sysroot="];

#[derive(Debug, Default, PartialEq)]
pub struct Flags {
    pub compiler_args: Vec<String>,
    pub libraries: Vec<String>,
    pub folders: Vec<PathBuf>,
}

impl Flags {
    pub fn of(words: Vec<String>) -> Self {
        let (mut for_compiler, mut for_linker) = (Vec::new(), Vec::new());
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            if let Some(list) = word.strip_prefix("-Wp,") {
                for_compiler.extend(list.split(',').map(String::from));
            } else if let Some(list) = word.strip_prefix("-Wl,") {
                for_linker.extend(list.split(',').map(String::from));
            } else if word == "-Xpreprocessor" {
                for_compiler.extend(words.next());
            } else if word == "-Xlinker" {
                for_linker.extend(words.next());
            } else if TAKE_A_VALUE.contains(&word.as_str()) {
                for_compiler.extend([word].into_iter().chain(words.next()));
            } else if SKIP_A_VALUE.contains(&word.as_str()) {
                words.next();
            } else if word == "-l" || word == "-L" {
                for_linker.extend([word].into_iter().chain(words.next()));
            } else if ["-l", "-L", "/"].iter().any(|start| word.starts_with(start)) {
                for_linker.push(word);
            } else {
                for_compiler.push(word);
            }
        }
        let mut flags = Self::default();
        flags.add_for_compiler(for_compiler);
        flags.add_for_linker(for_linker);
        flags
    }

    fn add_for_compiler(&mut self, words: Vec<String>) {
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            // A library for both languages may name its standard of C++, which gcc passes over in C.
            let is_for_cpp = word.starts_with("-std=") && word.contains("++");
            if TAKE_A_VALUE.contains(&word.as_str()) {
                self.compiler_args.extend([word].into_iter().chain(words.next()));
            } else if FOR_THE_HEADERS.iter().any(|start| word.starts_with(start)) && !is_for_cpp {
                self.compiler_args.push(word);
            }
        }
    }

    fn add_for_linker(&mut self, words: Vec<String>) {
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let mut value_of = |options: &[&str]| {
                let attached = options.iter().find_map(|option| word.strip_prefix(option))?;
                if attached.is_empty() { words.next() } else { Some(attached.trim_start_matches('=').to_owned()) }
            };
            // These take a path that is no input.
            if value_of(&["-rpath-link", "--rpath-link", "--version-script", "--dynamic-list", "-T"]).is_some() {
                continue;
            }
            if let Some(folder) = value_of(&["-L", "--library-path"]) {
                self.folders.push(folder.into());
            } else if let Some(list) = value_of(&["-rpath", "--rpath", "-R"]) {
                let new = |folder: &PathBuf| folder.is_absolute() && !self.folders.contains(folder);
                self.folders.extend(std::env::split_paths(&list).filter(new).collect::<Vec<_>>());
            } else if let Some(name) = value_of(&["-l", "--library"]) {
                self.libraries.push(name);
            } else if word.starts_with('/') {
                self.libraries.push(word);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(line: &str) -> Flags {
        Flags::of(line.split(' ').map(String::from).collect())
    }

    #[test]
    fn the_preprocessor_gets_its_options_in_every_form() {
        let found = flags("-Wp,-DA=1,-U,B -imacros /c.h -Xpreprocessor -DD -std=c++17 -framework Cocoa -O2 -Wall");
        assert_eq!(found.compiler_args, ["-DA=1", "-U", "B", "-imacros", "/c.h", "-DD"]);
        assert!(found.libraries.is_empty());
    }

    #[test]
    fn libraries_keep_their_order_in_every_form() {
        let found = flags("-L /a -l one -Wl,--no-as-needed,-ltwo,-rpath,/a:/b -Wl,-rpath-link -Wl,/c /three.so -lfour");
        assert_eq!(found.libraries, ["one", "two", "/three.so", "four"]);
        assert_eq!(found.folders, ["/a", "/b"].map(PathBuf::from));
    }
}
