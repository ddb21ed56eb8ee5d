//! Where `build` keeps the record of each entry's last import.

use std::fs;
use std::path::{Path, PathBuf};

use super::manifest::Entry;
use crate::freshness::{ImportRecord, hash};

/// Beside the manifest.
const FOLDER: &str = ".forthbind-cache";

pub fn load(entry: &Entry) -> Option<ImportRecord> {
    ImportRecord::load(&place(entry))
}

pub fn save(entry: &Entry, record: &ImportRecord) {
    if fs::create_dir(FOLDER).is_ok() {
        let _ = fs::write(Path::new(FOLDER).join(".gitignore"), "*\n");
    }
    record.save(&place(entry));
}

fn place(entry: &Entry) -> PathBuf {
    Path::new(FOLDER).join(format!("{:016x}.json", hash(&entry.output)))
}
