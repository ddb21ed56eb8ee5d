//! The dynamic loader. Nothing that it has loaded is ever closed.

use libc::{c_char, c_int, c_void};
use std::ffi::{CStr, CString};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

pub const DT_NEEDED: u64 = 1;
pub const DT_STRTAB: u64 = 5;
const RTLD_DL_LINKMAP: c_int = 2;

/// The public part of the loader's record of an object.
#[repr(C)]
struct LinkMap {
    base: usize,
    name: *const c_char,
    dynamic: *const [u64; 2],
    next: *const LinkMap,
}

unsafe extern "C" {
    /// The linker puts it on this program's own header.
    safe static __ehdr_start: libc::Elf64_Ehdr;
}

/// It tells which machine a file must be for.
pub fn own_header() -> libc::Elf64_Ehdr {
    __ehdr_start
}

/// The objects that come before any library: the executable, and those that were preloaded.
struct Interposers {
    maps: Vec<usize>,
    preloaded: Vec<&'static CStr>,
}

/// The loader lists the executable, the kernel's page, what was preloaded, and then what the executable needs.
/// `LD_PRELOAD` would not tell of `/etc/ld.so.preload`, and a preloaded library may have unset it.
static INTERPOSERS: LazyLock<Interposers> = LazyLock::new(|| {
    // SAFETY: the records and names of the objects that the process started with never change.
    unsafe {
        let mut executable: *const LinkMap = null();
        libc::dlinfo(libc::dlopen(null(), libc::RTLD_LAZY), libc::RTLD_DI_LINKMAP, (&raw mut executable).cast());
        let entries = || (0..).map(|index| *(*executable).dynamic.add(index)).take_while(|&[tag, _]| tag != 0);
        let strings = entries().find(|&[tag, _]| tag == DT_STRTAB).map_or(0, |[_, address]| address as usize);
        // The loader adds the base itself, unless the section is read-only.
        let strings = if strings < (*executable).base { strings + (*executable).base } else { strings };
        let name_at = |offset: u64| CStr::from_ptr((strings + offset as usize) as *const c_char).to_bytes();
        let is_needed = |file| entries().any(|[tag, offset]| tag == DT_NEEDED && name_at(offset) == file);

        let mut found = Interposers { maps: vec![executable as usize], preloaded: Vec::new() };
        for map in std::iter::successors((*executable).next.as_ref(), |map| map.next.as_ref()) {
            let name = CStr::from_ptr(map.name);
            let file = name.to_bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default();
            if file.starts_with(b"libc.so.") {
                break;
            }
            if !file.starts_with(b"linux-vdso") && !is_needed(file) {
                found.maps.push(std::ptr::from_ref(map) as usize);
                found.preloaded.push(name);
            }
        }
        found
    }
});

pub fn preloaded() -> impl Iterator<Item = &'static [u8]> {
    INTERPOSERS.preloaded.iter().map(|name| name.to_bytes())
}

/// The loader's record of the file in which an address lies. A thread-local variable lies in none.
fn map_at(address: usize) -> Option<usize> {
    let mut map: *mut c_void = null_mut();
    // SAFETY: all-zero is a valid `Dl_info`, and the call only looks the address up.
    let is_found = unsafe { libc::dladdr1(address as _, &mut std::mem::zeroed(), &mut map, RTLD_DL_LINKMAP) != 0 };
    is_found.then_some(map as usize)
}

pub fn is_in_a_file(address: usize) -> bool {
    map_at(address).is_some()
}

pub fn is_in_an_interposer(address: usize) -> bool {
    map_at(address).is_some_and(|map| INTERPOSERS.maps.contains(&map))
}

/// A loaded object, which with all that it needs is a scope to look in.
#[derive(Clone, Copy)]
pub struct Handle(usize);

impl Handle {
    /// Loads the shared object that these bytes are. What it needs looks in its scope first, and in the process's then.
    pub fn load(image: &[u8]) -> Result<Self, String> {
        // A sanitizer's run-time library ends the process at `RTLD_DEEPBIND`.
        let is_sanitized = Self(libc::RTLD_DEFAULT as usize).find(b"__sanitizer_set_report_path", None).is_some();
        let flags = libc::RTLD_LAZY | libc::RTLD_GLOBAL | if is_sanitized { 0 } else { libc::RTLD_DEEPBIND };
        let file = PassingFile::new(image).map_err(|cause| format!("cannot write a file for the loader: {cause}"))?;
        let path = CString::new(file.path.clone().into_os_string().into_vec()).map_err(|cause| cause.to_string())?;
        // SAFETY: running the libraries' initialisers is what the program asked for; a failure leaves a message.
        unsafe {
            match libc::dlopen(path.as_ptr(), flags) as usize {
                0 => Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned()),
                handle => Ok(Self(handle)),
            }
        }
    }

    pub fn find(self, symbol: &[u8], version: Option<&[u8]>) -> Option<usize> {
        let (handle, symbol) = (self.0 as *mut c_void, CString::new(symbol).ok()?);
        // SAFETY: only the address is taken. The message of a failure is dropped, or the program's `dlerror` would get it.
        unsafe {
            let address = match version {
                Some(version) => libc::dlvsym(handle, symbol.as_ptr(), CString::new(version).ok()?.as_ptr()),
                None => libc::dlsym(handle, symbol.as_ptr()),
            };
            libc::dlerror();
            (!address.is_null()).then_some(address as usize)
        }
    }

    /// Gives a shim the function to call in place of those that it needs and no library has.
    pub fn guard_shim(self, missing: extern "C" fn(*const c_char)) {
        if let Some(guard) = self.find(b"forthbind_call_when_missing", None) {
            // SAFETY: every shim defines it so.
            unsafe { std::mem::transmute::<usize, extern "C" fn(extern "C" fn(*const c_char))>(guard)(missing) };
        }
    }
}

/// A file that lasts until the loader has read it. The loader knows an object by its path, so no two have the same.
struct PassingFile {
    path: PathBuf,
    is_on_disk: bool,
    _file: File,
}

impl PassingFile {
    fn new(contents: &[u8]) -> io::Result<Self> {
        let mut passing = Self::in_memory().or_else(|_| Self::on_disk())?;
        passing._file.write_all(contents).map(|()| passing)
    }

    fn in_memory() -> io::Result<Self> {
        // SAFETY: the name is a C string, and nothing else owns the new descriptor.
        let file = match unsafe { libc::memfd_create(c"forthbind".as_ptr(), libc::MFD_CLOEXEC) } {
            -1 => return Err(io::Error::last_os_error()),
            // SAFETY: as above.
            descriptor => unsafe { File::from_raw_fd(descriptor) },
        };
        // Not `/proc/self`, which a debugger would take for its own. A descriptor's number comes again, so the
        // path spells the file's number too, in steps that lead nowhere.
        let (mut path, inode) = (fs::canonicalize("/proc/self")?.into_os_string(), file.metadata()?.ino());
        path.extend(
            (0..u64::BITS - inode.leading_zeros()).map(|bit| ["//", "/."][(inode >> bit) as usize & 1].as_ref()),
        );
        path.push(format!("/fd/{}", file.as_raw_fd()));
        Ok(Self { path: path.into(), is_on_disk: false, _file: file })
    }

    fn on_disk() -> io::Result<Self> {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let path = std::env::temp_dir().join(format!("forthbind-{}-{now}", std::process::id()));
        File::create_new(&path).map(|file| Self { path, is_on_disk: true, _file: file })
    }
}

impl Drop for PassingFile {
    fn drop(&mut self) {
        if self.is_on_disk {
            let _ = fs::remove_file(&self.path);
        }
    }
}
