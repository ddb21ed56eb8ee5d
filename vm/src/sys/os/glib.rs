//! GLib, once the program has loaded it: its warnings, which get a backtrace, and its main context.
//!
//! Only a log *writer* sees every message, and GLib aborts if a process sets one twice. So the VM sets its own only if
//! no loaded library might do the same, and gives Forth a stand-in for `g_log_set_writer_func`.

use super::console;
use crate::sys::gate;
use crate::sys::thread::Thread;
use libc::{c_int, c_void};
use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

const SET_WRITER: &CStr = c"g_log_set_writer_func";
/// `G_LOG_LEVEL_CRITICAL` and `G_LOG_LEVEL_WARNING`.
const MISTAKES: c_int = 1 << 3 | 1 << 4;
/// `G_LOG_LEVEL_MESSAGE`, the one milder level that is shown.
const MESSAGE: c_int = 1 << 5;

type Writer = unsafe extern "C" fn(level: c_int, fields: *const c_void, count: usize, data: usize) -> c_int;
/// Prints where Forth is, in a thread that waits in a C call.
pub type Reporter = fn(&'static Thread);

/// The functions on contexts take 0 for the default one.
pub struct Glib {
    set_writer: unsafe extern "C" fn(Writer, usize, usize),
    default_writer: Writer,
    acquire: unsafe extern "C" fn(usize) -> c_int,
    release: unsafe extern "C" fn(usize),
    wakeup: unsafe extern "C" fn(usize),
    iteration: usize,
    has_our_writer: bool,
}

static GLIB: OnceLock<Glib> = OnceLock::new();
static REPORTER: OnceLock<Reporter> = OnceLock::new();
/// The writer that Forth has set, with its data.
static PROGRAMS_WRITER: Mutex<Option<(Writer, usize)>> = Mutex::new(None);

/// Has GLib's warnings reported, if it is ever loaded. Only for a VM that owns the process.
pub fn report_warnings(reporter: Reporter) {
    if std::env::var_os("FORTHBIND_GLIB_BACKTRACE").is_none_or(|value| value != "0") {
        let _ = REPORTER.set(reporter);
    }
}

/// Takes the address that a symbol was found at, and gives the one to use. Finding it may have loaded GLib.
pub fn vet(address: usize) -> usize {
    match REPORTER.get().and_then(|_| loaded()) {
        Some(glib) if glib.has_our_writer && address == glib.set_writer as usize => {
            set_programs_writer as *const () as usize
        }
        _ => address,
    }
}

pub fn loaded() -> Option<&'static Glib> {
    static LOADS_SEEN: AtomicU64 = AtomicU64::new(0);
    if let Some(glib) = GLIB.get() {
        return Some(glib);
    }
    let mut path = None;
    let mut is_news = None;
    find_loaded(|object| {
        let is_news = *is_news.get_or_insert_with(|| LOADS_SEEN.swap(object.dlpi_adds, Relaxed) != object.dlpi_adds);
        path = is_glib(object).then(|| name_of(object).to_owned());
        path.is_some() || !is_news
    });
    let glib = Glib::open(path?)?;
    Some(GLIB.get_or_init(|| glib.with_our_writer()))
}

impl Glib {
    fn open(path: CString) -> Option<Self> {
        // SAFETY: the library is loaded already, and is never closed. Each function gets the type that GLib gives it.
        unsafe {
            let library = libloading::os::unix::Library::open(path.to_str().ok(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
            let library = std::mem::ManuallyDrop::new(library.ok()?);
            Some(Self {
                set_writer: *library.get(SET_WRITER.to_bytes()).ok()?,
                default_writer: *library.get(b"g_log_writer_default").ok()?,
                acquire: *library.get(b"g_main_context_acquire").ok()?,
                release: *library.get(b"g_main_context_release").ok()?,
                wakeup: *library.get(b"g_main_context_wakeup").ok()?,
                iteration: *library.get(b"g_main_context_iteration").ok()?,
                has_our_writer: false,
            })
        }
    }

    fn with_our_writer(self) -> Self {
        let may_set_one = |object: &libc::dl_phdr_info| {
            !is_glib(object) && memchr::memmem::find(symbol_names(object), SET_WRITER.to_bytes_with_nul()).is_some()
        };
        let has_our_writer = REPORTER.get().is_some() && !find_loaded(may_set_one);
        if has_our_writer {
            // SAFETY: the function is a writer, and needs no data.
            unsafe { (self.set_writer)(write_message, 0, 0) };
        }
        Self { has_our_writer, ..self }
    }

    /// Runs `work` as the owner of the default main context, unless another thread is that.
    pub fn with_context<T>(&self, work: impl FnOnce(bool) -> T) -> T {
        // SAFETY: a context that was acquired is released by the same thread.
        let is_owner = unsafe { (self.acquire)(0) } != 0;
        let result = work(is_owner);
        if is_owner {
            // SAFETY: as above.
            unsafe { (self.release)(0) };
        }
        result
    }

    /// The function and the arguments that wait for the default context's events, and dispatch them once.
    pub fn iteration(&self) -> (usize, [usize; 2]) {
        (self.iteration, [0, 1])
    }

    /// Ends that wait, or the next one.
    pub fn wake(&self) {
        // SAFETY: any thread may call it.
        unsafe { (self.wakeup)(0) }
    }
}

/// The writer lasts as long as the process, so its data is never destroyed.
extern "C" fn set_programs_writer(writer: Option<Writer>, data: usize, _destroy: usize) {
    *PROGRAMS_WRITER.lock().unwrap_or_else(PoisonError::into_inner) = writer.map(|writer| (writer, data));
}

/// A fatal message traps in GLib's writer, so nothing here may need dropping while that runs.
unsafe extern "C" fn write_message(level: c_int, fields: *const c_void, count: usize, _: usize) -> c_int {
    let programs = *PROGRAMS_WRITER.lock().unwrap_or_else(PoisonError::into_inner);
    let (writer, data) = programs.unwrap_or((GLIB.wait().default_writer, 0));
    if programs.is_none() && level & (MISTAKES | MESSAGE) != 0 {
        console::make_way();
    }
    // SAFETY: the arguments are those that GLib gave a writer.
    let result = unsafe { writer(level, fields, count, data) };
    // SAFETY: a thread that is current here waits in a C call further up this stack, or is idle until the OS thread ends.
    let thread = unsafe { gate::current().as_ref() }.filter(|thread| thread.is_busy() && !thread.is_in_rust());
    if let Some((thread, report)) = thread.zip(REPORTER.get()).filter(|_| programs.is_none() && level & MISTAKES != 0) {
        report(thread);
    }
    result
}

/// Whether the test holds for the program or any library in it. It is not made again once it has held.
fn find_loaded<F: FnMut(&libc::dl_phdr_info) -> bool>(mut test: F) -> bool {
    unsafe extern "C" fn visit<F: FnMut(&libc::dl_phdr_info) -> bool>(
        object: *mut libc::dl_phdr_info,
        _: usize,
        test: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a valid description, and the pointer that it was given.
        unsafe { (*test.cast::<F>())(&*object).into() }
    }
    // SAFETY: `visit` gets the type of closure that it expects.
    unsafe { libc::dl_iterate_phdr(Some(visit::<F>), (&raw mut test).cast()) != 0 }
}

fn name_of(object: &libc::dl_phdr_info) -> &CStr {
    // SAFETY: the loader gives every object a name, if only an empty one.
    unsafe { CStr::from_ptr(object.dlpi_name) }
}

fn is_glib(object: &libc::dl_phdr_info) -> bool {
    name_of(object)
        .to_bytes()
        .rsplit(|&byte| byte == b'/')
        .next()
        .is_some_and(|name| name.starts_with(b"libglib-2.0.so"))
}

/// The names of the symbols that an object defines or needs, each with its zero.
fn symbol_names(object: &libc::dl_phdr_info) -> &[u8] {
    const DT_STRTAB: usize = 5;
    const DT_STRSZ: usize = 10;
    let base = object.dlpi_addr as usize;
    // SAFETY: the headers, the dynamic section and its strings are mapped while the loader shows the object.
    unsafe {
        let headers = std::slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into());
        let Some(dynamic) = headers.iter().find(|header| header.p_type == libc::PT_DYNAMIC) else { return &[] };
        let entries = (base + dynamic.p_vaddr as usize) as *const [usize; 2];
        let entries = std::slice::from_raw_parts(entries, dynamic.p_memsz as usize / size_of::<[usize; 2]>());
        let value = |wanted| entries.iter().find(|[tag, _]| *tag == wanted).map(|&[_, value]| value);
        let Some((strings, size)) = value(DT_STRTAB).zip(value(DT_STRSZ)) else { return &[] };
        // The loader has added the base, unless the section is read-only.
        std::slice::from_raw_parts(if strings < base { base + strings } else { strings } as *const u8, size)
    }
}
