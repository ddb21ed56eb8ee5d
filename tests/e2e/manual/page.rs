//! A page of the manual, as its code blocks, links and headings.

use std::fs;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::common::project_path;

#[derive(Default)]
pub struct Page {
    /// From the project's folder.
    pub path: String,
    pub blocks: Vec<Block>,
    pub links: Vec<String>,
    pub anchors: Vec<String>,
}

/// The fields after `text` are the words that follow the language in the block's first line. Readers do not see them.
#[derive(Default)]
pub struct Block {
    pub line: usize,
    pub language: String,
    pub text: String,
    /// `file=NAME`: the reader adds the block to this file, which a later block uses.
    pub file: Option<String>,
    /// `keep-last=N`: it goes above so many of that file's lines.
    pub lines_below: usize,
    /// `with=A,B`: Forth files that are loaded first.
    pub loaded_first: Vec<String>,
    /// `from=PATH`: the block is an excerpt, and each of its lines is in this file.
    pub source: Option<String>,
    /// `window`: the Forth runs until it has drawn a window.
    pub opens_window: bool,
    /// `numbers-vary`: the output's numbers depend on the machine.
    pub numbers_vary: bool,
    /// `not-run=REASON`
    pub is_excused: bool,
}

impl Page {
    pub fn all() -> Vec<Self> {
        let names = fs::read_dir(project_path("docs")).expect("the manual").map(|entry| entry.unwrap().file_name());
        let paths = names.map(|name| format!("docs/{}", name.display())).filter(|path| path.ends_with(".md"));
        paths.chain(["README.md", "CONTRIBUTING.md"].map(String::from)).map(Self::read).collect()
    }

    pub fn read(path: String) -> Self {
        let markdown = fs::read_to_string(project_path(&path)).expect("the page");
        let mut page = Self { path, ..Self::default() };
        let mut text = String::new();
        for (event, range) in Parser::new_ext(&markdown, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::CodeBlock(kind)) => {
                    let line = markdown[..range.start].lines().count() + 1;
                    let CodeBlockKind::Fenced(words) = kind else { panic!("{}:{line}: no fence", page.path) };
                    page.blocks.push(Block::new(line, &words));
                    text.clear();
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Text(part) | Event::Code(part) => text.push_str(&part),
                Event::End(TagEnd::CodeBlock) => page.blocks.last_mut().expect("its start").text = text.clone(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor_of(&text)),
                _ => {}
            }
        }
        page
    }
}

impl Block {
    fn new(line: usize, words: &str) -> Self {
        let mut words = shlex::split(words).expect("closed quotes").into_iter();
        let mut block = Self { line, language: words.next().unwrap_or_default(), ..Self::default() };
        for word in words {
            match word.split_once('=').unwrap_or((&word, "")) {
                ("file", name) => block.file = Some(name.to_owned()),
                ("keep-last", count) => block.lines_below = count.parse().expect("a number of lines"),
                ("with", names) => block.loaded_first = names.split(',').map(String::from).collect(),
                ("from", path) => block.source = Some(path.to_owned()),
                ("window", "") => block.opens_window = true,
                ("numbers-vary", "") => block.numbers_vary = true,
                ("not-run", reason) if !reason.is_empty() => block.is_excused = true,
                _ => panic!("the block at line {line} has the unknown word {word}"),
            }
        }
        block
    }
}

/// As GitHub and GitLab make it.
fn anchor_of(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || "-_ ".contains(*letter);
    heading.chars().filter(is_kept).collect::<String>().to_lowercase().replace(' ', "-")
}
