//! The language server: a thin layer on the checker, which keeps a [`Document`] for each open text.

mod headers;
mod protocol;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use forthbind_vm::check::{Description, Document, Finding, Severity};
use forthbind_vm::program::Surroundings;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::protocol::{Extent, Parameters, Position, path_of, uri_of};
use crate::c_include::Importer;
use crate::{files, messages};

/// An editor asks again as the user types on.
const MOST_COMPLETIONS: usize = 200;

type Failure = Box<dyn std::error::Error>;

struct Open {
    path: PathBuf,
    text: String,
    document: Document,
    importer: Arc<Importer>,
}

pub struct Server {
    connection: Connection,
    /// Files that are loaded before each text, and the folders of `-I`.
    preludes: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    /// By their URIs.
    open: BTreeMap<String, Open>,
    edited: BTreeSet<String>,
}

impl Server {
    /// Serves on standard input and output, and tells whether the editor ended it in the proper way.
    pub fn run(preludes: Vec<PathBuf>, folders: Vec<PathBuf>) -> Result<bool, Failure> {
        let (connection, threads) = Connection::stdio();
        let (id, _) = connection.initialize_start()?;
        let capabilities = json!({
            "textDocumentSync": { "openClose": true, "change": 1, "save": true },
            "completionProvider": {},
            "hoverProvider": true,
            "definitionProvider": true,
        });
        let about = json!({ "name": "forthbind", "version": env!("CARGO_PKG_VERSION") });
        connection.initialize_finish(id, json!({ "capabilities": capabilities, "serverInfo": about }))?;
        let server = Self { connection, preludes, folders, open: BTreeMap::new(), edited: BTreeSet::new() };
        let was_shut_down = server.serve()?;
        threads.join()?;
        Ok(was_shut_down)
    }

    fn serve(mut self) -> Result<bool, Failure> {
        loop {
            // Edits that have piled up during one check cost only one more.
            let waiting = self.connection.receiver.try_recv().ok();
            if waiting.is_none() {
                self.check_edited()?;
            }
            match waiting.or_else(|| self.connection.receiver.recv().ok()) {
                Some(Message::Request(request)) if self.connection.handle_shutdown(&request)? => return Ok(true),
                Some(Message::Request(request)) => {
                    self.check_edited()?;
                    self.connection.sender.send(self.answer(request).into())?;
                }
                Some(Message::Notification(notification)) => self.take_note(notification)?,
                Some(Message::Response(_)) => {}
                None => return Ok(false),
            }
        }
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Result<(), Failure> {
        let Ok(Parameters { text_document, mut content_changes, .. }) = serde_json::from_value(params) else {
            return Ok(());
        };
        let uri = text_document.uri;
        match (method.as_str(), self.open.get_mut(&uri)) {
            ("textDocument/didOpen", _) => {
                let open = self.opened(path_of(&uri), text_document.text.unwrap_or_default());
                self.open.insert(uri.clone(), open);
                self.edited.insert(uri);
            }
            ("textDocument/didChange", Some(open)) => {
                open.text = content_changes.pop().map_or_else(|| open.text.clone(), |change| change.text);
                self.edited.insert(uri);
            }
            // A header may have changed by now, and the other texts may include this one.
            ("textDocument/didSave", Some(open)) => {
                open.document.forget_loaded();
                self.edited.extend(self.open.keys().cloned());
            }
            ("textDocument/didClose", Some(_)) => {
                self.open.remove(&uri);
                self.publish(&uri, Vec::new())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn opened(&self, path: PathBuf, text: String) -> Open {
        let importer = Arc::new(Importer::default());
        let surroundings = Surroundings { folders: self.folders.clone(), provider: importer.clone() };
        let is_other = |prelude: &&PathBuf| files::real_path(prelude) != files::real_path(&path);
        let preludes = self.preludes.iter().take_while(is_other).cloned().collect();
        Open { document: Document::new(path.clone(), preludes, surroundings), path, text, importer }
    }

    fn check_edited(&mut self) -> Result<(), Failure> {
        while let Some(uri) = self.edited.pop_first() {
            let Some(open) = self.open.get_mut(&uri) else { continue };
            let findings = open.document.check(open.text.as_bytes()).inspect_err(|error| messages::status(error));
            let diagnostics = findings.unwrap_or_default().iter().filter_map(|it| diagnostic(it, &open.path)).collect();
            self.publish(&uri, diagnostics)?;
        }
        Ok(())
    }

    fn publish(&self, uri: &str, diagnostics: Vec<Value>) -> Result<(), Failure> {
        let params = json!({ "uri": uri, "diagnostics": diagnostics });
        Ok(self.connection.sender.send(Notification::new("textDocument/publishDiagnostics".into(), params).into())?)
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let answer_from: fn(&Open, Position) -> Option<Value> = match method.as_str() {
            "textDocument/completion" => Open::completions,
            "textDocument/hover" => Open::hover,
            "textDocument/definition" => Open::definition,
            _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("{method} is not served")),
        };
        match serde_json::from_value::<Parameters>(params) {
            Ok(Parameters { text_document, position, .. }) => {
                Response::new_ok(id, self.open.get(&text_document.uri).and_then(|open| answer_from(open, position)))
            }
            Err(cause) => Response::new_err(id, ErrorCode::InvalidParams as i32, cause.to_string()),
        }
    }
}

/// An error in another file is shown at the line that leads there, and a warning only in its own file.
fn diagnostic(finding: &Finding, path: &Path) -> Option<Value> {
    let Finding { file, line, message, .. } = finding;
    let (range, message) = if file == path {
        (Extent::of(line - 1, &finding.text, finding.word.clone()), message.clone())
    } else {
        let start = Position { line: finding.outer_line.saturating_sub(1), character: 0 };
        let range = Extent { start, end: Position { line: start.line + 1, character: 0 } };
        (finding.severity == Severity::Error).then(|| (range, format!("{}:{line}: {message}", file.display())))?
    };
    let message = [&[message], &finding.notes[..]].concat().join("\n");
    let severity = if finding.severity == Severity::Error { 1 } else { 2 };
    Some(json!({ "range": range, "severity": severity, "source": "forthbind", "message": message }))
}

impl Open {
    /// The line at `position`, the bytes of the name there, and the byte of the position itself.
    fn name_at(&self, position: Position) -> (&str, Range<usize>, usize) {
        let line = self.text.lines().nth(position.line as usize).unwrap_or_default();
        let (byte, is_blank) = (position.byte_in(line), |character: char| character <= ' ');
        let start = line[..byte].rfind(is_blank).map_or(0, |blank| blank + 1);
        (line, start..line[byte..].find(is_blank).map_or(line.len(), |length| byte + length), byte)
    }

    fn word_at(&self, position: Position) -> Option<(Description, Extent)> {
        let (line, name, byte) = self.name_at(position);
        let description = self.document.describe(&line[name.clone()], position.line + 1, byte)?;
        Some((description, Extent::of(position.line, line.as_bytes(), name)))
    }

    fn completions(&self, position: Position) -> Option<Value> {
        let (line, name, byte) = self.name_at(position);
        let (names, has_more) = self.document.names_from(&line[name.start..byte], MOST_COMPLETIONS);
        // An editor's own idea of a word ends at characters that Forth's names have.
        let range = Extent::of(position.line, line.as_bytes(), name.start..byte);
        let item = |(rank, name): (usize, String)| json!({ "label": name, "sortText": format!("{rank:03}"), "textEdit": { "range": range, "newText": name } });
        Some(json!({ "isIncomplete": has_more, "items": Vec::from_iter(names.into_iter().enumerate().map(item)) }))
    }

    fn hover(&self, position: Position) -> Option<Value> {
        let (Description { help, .. }, range) = self.word_at(position)?;
        Some(json!({ "contents": { "kind": "markdown", "value": format!("````forth\n{help}````") }, "range": range }))
    }

    fn definition(&self, position: Position) -> Option<Value> {
        let (Description { name, place, header, .. }, _) = self.word_at(position)?;
        let (file, line) = place?;
        let near = [files::folder_of(&file), files::folder_of(&self.path), Path::new(".")];
        let header = header.and_then(|(own, all)| headers::locate(&own, &all, &self.importer.headers_read(), &near));
        let (file, range) = match header.and_then(|header| headers::declaration(header, &name)) {
            Some(found) => (found.file, Extent::of(found.line, found.text.as_bytes(), found.name)),
            None => {
                let line = line.saturating_sub(1);
                let text = self.text.lines().nth(line as usize).filter(|_| file == self.path).unwrap_or_default();
                let bytes = text.find(&format!(" {name}")).map_or(0..0, |at| at + 1..at + 1 + name.len());
                (file, Extent::of(line, text.as_bytes(), bytes))
            }
        };
        Some(json!({ "uri": uri_of(&file), "range": range }))
    }
}
