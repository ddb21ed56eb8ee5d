//! Follows each page of the manual as a reader would, from the top, in a folder that looks like the project's.
//!
//! | Block | Must |
//! |---|---|
//! | `sh` | Succeed, line by line. A line with the comment `# opens a window` runs until it has drawn one. |
//! | `console` | The same after each `$ `, or else print what follows it, where `...` stands for any text. |
//! | `forth` | Run, and print what its `\ prints TEXT` comments say. |
//! | `text` | Nothing. |
//! | Any other | Be a file or an excerpt, or say why it is not run: see [`Block`]. |
//!
//! `tests/manual/PAGE.sh` first makes the files that a page takes for granted. `PAGE=name` follows only that page.

pub mod page;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use page::{Block, Page};

use crate::common::{FORTHBIND, Scratch, finish, project_path};
use crate::windows::draws_a_window;

const OPENS_A_WINDOW: &str = "# opens a window";

struct Reader<'a> {
    page: &'a Page,
    work: Scratch,
}

impl<'a> Reader<'a> {
    fn follow(page: &'a Page) {
        let reader = Self { page, work: Scratch::new() };
        for name in ["examples", "generated", "headers", "src", "templates", "README.md"] {
            symlink(project_path(name), reader.work.path(name)).expect("a link to the project's file");
        }
        let name = Path::new(&page.path).file_stem().expect("the page's name").display();
        let preparation = project_path(&format!("tests/manual/{name}.sh"));
        if preparation.exists() {
            finish(reader.work.command_with_forthbind_on_path("sh").arg("-e").arg(preparation)).succeeds();
        }
        for block in page.blocks.iter().filter(|block| !block.is_excused) {
            println!("{}:{}", page.path, block.line);
            reader.follow_block(block);
        }
    }

    fn follow_block(&self, block: &Block) {
        if let Some(source) = &block.source {
            return self.find_excerpt(block, source);
        }
        if let Some(file) = &block.file {
            return self.add_to_file(block, file);
        }
        match block.language.as_str() {
            "sh" => block.text.lines().for_each(|line| self.type_line(block, line, "")),
            "console" => {
                for exchange in format!("\n{}", block.text).split("\n$ ").skip(1) {
                    let (line, output) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    self.type_line(block, line, output);
                }
            }
            "forth" => {
                self.work.write("block.fth", &block.text);
                self.run_forth(block, "block.fth");
            }
            "text" => {}
            language => panic!("line {}: nothing tests this block of {language:?}", block.line),
        }
    }

    fn find_excerpt(&self, block: &Block, source: &str) {
        let whole = words_of(&self.work.read(source));
        for line in block.text.lines() {
            assert!(whole.contains(&words_of(line)), "line {}: {source} lacks {line:?}", block.line);
        }
    }

    fn add_to_file(&self, block: &Block, file: &str) {
        let so_far = if self.work.path(file).exists() { self.work.read(file) } else { String::new() };
        let lines: Vec<&str> = so_far.split_inclusive('\n').collect();
        let (above, below) = lines.split_at(lines.len() - block.lines_below);
        self.work.write(file, [&above.concat(), block.text.as_str(), &below.concat()].concat());
        if block.opens_window {
            return self.run_forth(block, file);
        }
        let uses_file = |later: &Block| {
            let runs_it = later.opens_window && later.file == block.file;
            runs_it || later.text.contains(file) || later.loaded_first.iter().any(|name| name == file)
        };
        let is_used = self.page.blocks.iter().any(|later| later.line > block.line && uses_file(later));
        assert!(is_used, "line {}: no later block uses {file}", block.line);
    }

    fn run_forth(&self, block: &Block, file: &str) {
        let mut command = self.work.command(FORTHBIND);
        command.arg("run").args(&block.loaded_first).arg(file);
        if block.opens_window {
            return draws_a_window(command);
        }
        let printed = finish(&mut command).succeeds().stdout;
        let promises: Vec<&str> =
            block.text.lines().filter_map(|line| Some(line.split_once("\\ prints ")?.1)).collect();
        let expected = format!("... {} ...", promises.join(" ... "));
        assert!(fits(&printed, &expected), "line {}: expected {promises:?}, got {printed:?}", block.line);
    }

    fn type_line(&self, block: &Block, line: &str, shown: &str) {
        let mut shell = self.work.command_with_forthbind_on_path("sh");
        if line.contains(OPENS_A_WINDOW) {
            shell.arg("-c").arg(format!("exec {line}"));
            return draws_a_window(shell);
        }
        let outcome = finish(shell.arg("-c").arg(format!("exec 2>&1; {line}")));
        let printed = if shown.contains("error") { outcome.exits(1) } else { outcome.succeeds() }.stdout;
        let is_compared = |letter: &char| !(block.numbers_vary && letter.is_ascii_digit());
        let [actual, expected] = [&printed, shown].map(|text| text.chars().filter(is_compared).collect::<String>());
        assert!(shown.is_empty() || fits(&actual, &expected), "line {}: {line} printed\n{printed}", block.line);
    }
}

fn words_of(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// White space aside, and with any text for each `...` of the pattern.
fn fits(text: &str, pattern: &str) -> bool {
    let (text, parts) = (words_of(text), pattern.split("...").map(words_of).collect::<Vec<_>>());
    let [first, middle @ .., last] = parts.as_slice() else { return text == parts[0] };
    let rest = middle.iter().fold(text.strip_prefix(first), |rest, part| Some(rest?.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

#[test]
fn output_is_held_to_its_pattern() {
    assert!(fits("a  b\nc", "a b c") && fits("a b c", "a ... c") && fits("a b c", "... b ..."));
    assert!(!fits("a b c", "a b") && !fits("a b c", "b ... c") && !fits("a b c", "... c ... a ..."));
}

#[test]
fn the_code_blocks_run() {
    let wanted = std::env::var("PAGE").unwrap_or_default();
    let pages: Vec<Page> = Page::all().into_iter().filter(|page| page.path.contains(&wanted)).collect();
    assert!(!pages.is_empty(), "no page is named {wanted}");
    let fails = |page: &&Page| std::panic::catch_unwind(|| Reader::follow(page)).is_err();
    let failed: Vec<&str> = pages.iter().filter(fails).map(|page| page.path.as_str()).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn the_links_lead_somewhere() {
    let pages = Page::all();
    let place_of = |page: &Page| fs::canonicalize(project_path(&page.path)).expect("the page");
    let leads_somewhere = |page: &Page, link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { place_of(page) } else { place_of(page).with_file_name(file) };
        let Ok(target) = fs::canonicalize(target) else { return false };
        let has_anchor = |other: &Page| place_of(other) == target && other.anchors.iter().any(|it| it == anchor);
        anchor.is_empty() || pages.iter().any(has_anchor)
    };
    let mut broken = Vec::new();
    for page in &pages {
        let is_broken = |link: &&String| !link.starts_with("https://") && !leads_somewhere(page, link);
        broken.extend(page.links.iter().filter(is_broken).map(|link| format!("{}: {link}", page.path)));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_leads_to_every_page() {
    let pages = Page::all();
    let (readme, others): (Vec<&Page>, Vec<&Page>) = pages.iter().partition(|page| page.path == "README.md");
    for page in others {
        assert!(readme[0].links.contains(&page.path), "the README has no link to {}", page.path);
    }
}
