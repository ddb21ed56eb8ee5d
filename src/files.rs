//! Writes outputs so that nothing is lost: whole or not at all, never over an input, and only if they changed.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use forthbind_common::os::{self, file_identity};
use tempfile::TempPath;

use crate::Error;

/// As many links as Linux follows in one path.
const MAX_LINKS: usize = 40;

const PIECE: usize = 64 << 10;

/// A file to be written.
pub struct Output {
    pub path: PathBuf,
    pub contents: Vec<u8>,
    /// The files that another program read to make it.
    pub sources: Vec<PathBuf>,
    pub is_executable: bool,
}

impl Output {
    pub fn new(path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), contents: contents.into(), sources: Vec::new(), is_executable: false }
    }

    /// Whether the file already holds these contents.
    pub fn is_current(&self) -> bool {
        let is_alike = |file: fs::Metadata| {
            file.is_file()
                && file.len() == self.contents.len() as u64
                && (!self.is_executable || os::is_executable(&file))
        };
        // A piece at a time, since the bindings of a large library are at the peak of an import's memory.
        let has_contents = |mut file: fs::File| {
            let mut old = vec![0; PIECE];
            self.contents
                .chunks(PIECE)
                .all(|new| file.read_exact(&mut old[..new.len()]).is_ok() && old.starts_with(new))
        };
        fs::metadata(&self.path).is_ok_and(is_alike) && fs::File::open(&self.path).is_ok_and(has_contents)
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::Write { path: self.path.clone(), cause }
    }

    /// Writes the contents beside the file that they are to replace.
    fn stage(&self) -> io::Result<(TempPath, PathBuf)> {
        let destination = follow_links(&self.path);
        let mut file = tempfile::Builder::new()
            .prefix(".forthbind-")
            .make_in(folder_of(&destination), |path| fs::File::create_new(path))?;
        file.as_file_mut().write_all(&self.contents)?;
        if let Ok(old) = fs::metadata(&destination) {
            file.as_file().set_permissions(old.permissions())?;
        }
        if self.is_executable {
            os::make_executable(file.as_file())?;
        }
        // Some file systems report a full disk only now.
        file.as_file().sync_data()?;
        Ok((file.into_temp_path(), destination))
    }
}

/// Writes the outputs that changed. None is replaced until all are on disk.
pub fn write_all(outputs: &[Output]) -> Result<(), Error> {
    let (streams, files): (Vec<_>, Vec<_>) =
        outputs.iter().filter(|output| !output.is_current()).partition(|output| is_stream(&output.path));
    let staged: Result<Vec<_>, _> = files.iter().map(|file| file.stage().map_err(|cause| file.error(cause))).collect();
    let staged = staged?;
    for stream in streams {
        let opened = fs::File::options().append(true).open(&stream.path);
        match opened.and_then(|mut file| file.write_all(&stream.contents)) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => return Err(stream.error(cause)),
            _ => {}
        }
    }
    for (file, (temporary, destination)) in files.iter().zip(staged) {
        temporary.persist(destination).map_err(|failure| file.error(failure.error))?;
    }
    Ok(())
}

/// Whether a path is no file to be replaced: a device, a pipe, or a descriptor that the caller opened.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// Refuses outputs that are inputs, or that are the same file as each other, under whatever name.
pub fn refuse_overwriting(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in outputs.iter().filter(|path| !is_stream(path)) {
        let refuse = |role| Err(Error::WouldOverwrite { path: path.to_owned(), role });
        if file_identity(path).is_some_and(|file| inputs.iter().filter_map(|it| file_identity(it)).any(|it| it == file))
        {
            return refuse("an input");
        }
        let real = real_path(path);
        if seen.contains(&real) {
            return refuse("another output");
        }
        seen.push(real);
    }
    Ok(())
}

/// The absolute path of a file that need not exist yet, without links or `..`.
pub fn real_path(path: &Path) -> PathBuf {
    let mut real = std::env::current_dir().unwrap_or_default();
    for component in follow_links(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(real.pop()),
            other => real.push(other),
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}

/// Where a link leads, so that the link stays and its file is replaced.
pub fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    path
}

/// The folder that holds a file; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a command of this name runs.
#[cfg(feature = "cli")]
pub fn find_program(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut on_path = std::env::split_paths(&folders).map(|folder| folder.join(name));
    if name.contains('/') { Some(name.into()) } else { on_path.find(|path| path.is_file()) }
}
