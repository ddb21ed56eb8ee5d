//! The standard streams, through C's own buffers, so that Forth's and C's input and output keep their order.

use super::prompt;
use crate::sys::gate::{self, routine};
use std::io::{self, Write};
use std::time::Duration;

unsafe extern "C" {
    static stdin: *mut libc::FILE;
    static stdout: *mut libc::FILE;
}

pub fn write(bytes: &[u8]) -> io::Result<()> {
    /// `fputc` takes no lock until there are threads, which makes it the faster way for a few bytes.
    const FEW: usize = 6;
    prompt::give_way_to(bytes);
    // SAFETY: the slice is readable, and `stdout` is the C library's.
    let is_written = unsafe {
        match bytes.len() {
            ..=FEW => bytes.iter().all(|&byte| libc::fputc(byte.into(), stdout) != libc::EOF),
            length => libc::fwrite(bytes.as_ptr().cast(), 1, length, stdout) == length,
        }
    };
    if is_written { Ok(()) } else { Err(io::Error::last_os_error()) }
}

pub fn flush() -> io::Result<()> {
    // SAFETY: `stdout` is the C library's.
    if unsafe { libc::fflush(stdout) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Readies the screen for a line on standard error, which then follows the output that came before it.
pub fn make_way() {
    prompt::begin_line();
    let _ = flush();
}

/// Writes such a line.
pub fn complain(message: &str) {
    make_way();
    let _ = writeln!(io::stderr(), "{message}");
}

/// Waits for the next byte of standard input; none at its end or after an interrupt.
pub fn read_byte() -> Option<u8> {
    // SAFETY: `stdin` is the C library's, and is all that `fgetc` takes.
    let byte = unsafe {
        libc::clearerr(stdin);
        gate::call_cancellable(libc::fgetc as *const () as usize, [stdin as usize, 0])
    };
    u8::try_from(byte? as libc::c_int).ok()
}

/// Ends the thread if C has cancelled it.
pub fn cancellation_point() {
    // SAFETY: the function takes nothing.
    unsafe { gate::call_cancellable(routine!(pthread_testcancel), [0, 0]) };
}

pub fn unread_byte(byte: u8) {
    // SAFETY: `stdin` is the C library's.
    unsafe { libc::ungetc(byte.into(), stdin) };
}

/// The next line of standard input, without its ending.
pub fn read_line() -> Option<Vec<u8>> {
    let _ = flush();
    let mut line = Vec::new();
    loop {
        match read_byte() {
            None if line.is_empty() => return None,
            None | Some(b'\n') => break,
            Some(byte) => line.push(byte),
        }
    }
    line.pop_if(|last| *last == b'\r');
    Some(line)
}

/// Whether a byte can be read without waiting.
pub fn has_input() -> bool {
    // SAFETY: the calls only change the flags of standard input, and put them back.
    let byte = unsafe {
        let flags = libc::fcntl(0, libc::F_GETFL);
        libc::fcntl(0, libc::F_SETFL, flags | libc::O_NONBLOCK);
        libc::clearerr(stdin);
        let byte = u8::try_from(libc::fgetc(stdin)).ok();
        libc::fcntl(0, libc::F_SETFL, flags);
        byte
    };
    byte.inspect(|&byte| unread_byte(byte)).is_some()
}

/// Runs `work` with the terminal, if there is one, giving keys at once and unechoed.
pub fn with_raw_keys<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: all-zero is a valid `termios`, and it is used only after `tcgetattr` has filled it.
    unsafe {
        let mut cooked: libc::termios = std::mem::zeroed();
        let is_terminal = libc::tcgetattr(0, &mut cooked) == 0;
        if is_terminal {
            let mut raw = cooked;
            raw.c_lflag &= !(libc::ICANON | libc::ECHO);
            (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
            libc::tcsetattr(0, libc::TCSANOW, &raw);
        }
        let _ = flush();
        let result = work();
        if is_terminal {
            libc::tcsetattr(0, libc::TCSANOW, &cooked);
        }
        result
    }
}

/// Sleeps until `time` has passed or a signal comes, and gives what is left.
pub fn sleep(time: Duration) -> Duration {
    let wanted = libc::timespec { tv_sec: time.as_secs() as i64, tv_nsec: time.subsec_nanos().into() };
    let mut left = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    let arguments = [&raw const wanted as usize, &raw mut left as usize];
    // SAFETY: both pointers are valid.
    unsafe { gate::call_cancellable(libc::nanosleep as *const () as usize, arguments) };
    Duration::new(left.tv_sec as u64, left.tv_nsec as u32)
}

/// Second, minute, hour, day, month and year, in the local zone.
pub fn local_time() -> [i32; 6] {
    // SAFETY: all-zero is a valid `tm`, and the pointers are valid.
    let now = unsafe {
        let mut now: libc::tm = std::mem::zeroed();
        libc::localtime_r(&libc::time(std::ptr::null_mut()), &mut now);
        now
    };
    [now.tm_sec, now.tm_min, now.tm_hour, now.tm_mday, now.tm_mon + 1, now.tm_year + 1900]
}
