//! The sources that have been read, kept for messages and for `LOCATE`.

use forthbind_common::generated;
use std::borrow::Cow;
use std::path::PathBuf;

/// A source that words have been defined in.
pub struct Known {
    pub name: PathBuf,
    /// Absolute, so that a program may change its working folder.
    pub folder: PathBuf,
    /// The text, if no file holds it.
    pub text: Option<Cow<'static, [u8]>>,
}

#[derive(Default)]
pub struct Sources {
    known: Vec<Known>,
    /// What `REQUIRED` need not load again.
    pub included: Vec<PathBuf>,
}

impl Sources {
    pub fn register(&mut self, name: PathBuf, text: Option<Cow<'static, [u8]>>) -> u32 {
        let mut folder = std::path::absolute(&name).unwrap_or_default();
        folder.pop();
        let same =
            self.known.iter().rposition(|known| known.name == name && known.folder == folder && known.text == text);
        let index = same.unwrap_or_else(|| {
            self.known.push(Known { name, folder, text });
            self.known.len() - 1
        });
        index as u32 + 1
    }

    /// Adds a line to the text of the terminal.
    pub fn append_line(&mut self, id: u32, line: &[u8]) {
        if let Some(text) = &mut self.known[id as usize - 1].text {
            text.to_mut().extend(line.iter().chain(b"\n"));
        }
    }

    pub fn get(&self, id: u32) -> Option<&Known> {
        self.known.get(id.checked_sub(1)? as usize)
    }

    pub fn text(&self, id: u32) -> Option<Cow<'_, [u8]>> {
        let known = self.get(id)?;
        // A pipe cannot be read twice.
        let path = known.folder.join(known.name.file_name().unwrap_or_default());
        let read = || path.is_file().then(|| std::fs::read(&path).ok()).flatten().map(Cow::Owned);
        known.text.as_deref().map(Cow::Borrowed).or_else(read)
    }

    /// The introspection files that any bindings name, each with those bindings' folder.
    pub fn help_files(&self) -> Vec<(PathBuf, PathBuf)> {
        let mut files = Vec::new();
        for (id, known) in (1..).zip(&self.known) {
            let text = self.text(id).unwrap_or_default();
            files.extend(generated::help_files(&text).map(|file| (file.into(), known.folder.clone())));
        }
        files
    }

    /// The first line of any source that begins with `start`.
    pub fn find_line(&self, start: &[u8]) -> Option<Vec<u8>> {
        let wanted = [b"\n", start].concat();
        (1..=self.known.len() as u32).filter_map(|id| self.text(id)).find_map(|text| {
            let line = &text[memchr::memmem::find(&text, &wanted)? + 1..];
            line.split(|&byte| byte == b'\n').next().map(Vec::from)
        })
    }
}
