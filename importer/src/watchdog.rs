//! Runs an import on a thread with a deep stack, and gives up on one that clang cannot finish.
//!
//! A header whose declarations use a macro that doubles itself forty times would keep any C compiler busy until
//! memory runs out. libclang cannot be interrupted, so its thread is left behind when a limit is passed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::Error;
use crate::limits::{PARSE_MEBIBYTES, PARSE_SECONDS, STACK_BYTES};

const INTERVAL: Duration = Duration::from_millis(50);

/// Imports that are running, each of which may use its share of memory.
static RUNNING: AtomicU64 = AtomicU64::new(0);

/// `work` sets its flag once the headers are parsed, which ends the watch.
pub fn run<T: Send + 'static>(work: impl FnOnce(&AtomicBool) -> Result<T, Error> + Send + 'static) -> Result<T, Error> {
    let (sender, receiver) = mpsc::channel();
    let is_parsed = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_parsed);
    let (started, memory_at_start) = (Instant::now(), resident_mebibytes());
    let thread = std::thread::Builder::new().name("import".into()).stack_size(STACK_BYTES);
    thread.spawn(move || sender.send(work(&flag))).map_err(|error| {
        Error::Libclang(format!("cannot start a thread to read the headers: {error}\nRaise the limit on memory"))
    })?;
    RUNNING.fetch_add(1, Relaxed);
    let result = loop {
        let is_too_large = || resident_mebibytes() > memory_at_start + PARSE_MEBIBYTES * RUNNING.load(Relaxed);
        match receiver.recv_timeout(INTERVAL) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Error::Libclang("the import stopped on a fault in forthbind: please report it".into()));
            }
            Err(_) if is_parsed.load(Relaxed) => {}
            Err(_) if started.elapsed().as_secs() >= PARSE_SECONDS => break Err(passed(PARSE_SECONDS, "seconds")),
            Err(_) if is_too_large() => break Err(passed(PARSE_MEBIBYTES, "MiB")),
            Err(_) => {}
        }
    };
    RUNNING.fetch_sub(1, Relaxed);
    result
}

fn passed(limit: u64, unit: &str) -> Error {
    Error::C(format!(
        "clang passed the limit of {limit} {unit} while it read the headers\nLook for a macro or an #include that \
         multiplies itself, and leave it out"
    ))
}

/// Zero where the system does not tell.
fn resident_mebibytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(0_u64) / 1024
}
