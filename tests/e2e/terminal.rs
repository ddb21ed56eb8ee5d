//! The REPL, on a pipe and on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::common::{FORTHBIND, Scratch, wait};

/// Only stops a hang.
const PATIENCE: Duration = Duration::from_secs(60);
/// The editor turns bracketed paste on when it starts to read a line.
const READY: &str = "\x1B[?2004h";

pub struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn start(scratch: &Scratch) -> Self {
        let mut command = scratch.command(FORTHBIND);
        command.arg("repl");
        Self::run(command)
    }

    pub fn run(mut command: Command) -> Self {
        let (mut master, mut slave) = (0, 0);
        let size = libc::winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: `openpty` gets valid pointers, and its two descriptors have no other owner.
        let (keyboard, slave) = unsafe {
            assert_eq!(libc::openpty(&mut master, &mut slave, std::ptr::null_mut(), std::ptr::null(), &size), 0);
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        command.env("TERM", "xterm").env_remove("XDG_STATE_HOME");
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        // SAFETY: both calls are safe between `fork` and `exec`. They make Ctrl-C reach the child.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY, 0);
                Ok(())
            });
        }
        let (sender, screen) = channel();
        let mut reader = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while reader.read(&mut buffer).is_ok_and(|count| count > 0 && sender.send(buffer[..count].to_vec()).is_ok())
            {
            }
        });
        Self { child: command.spawn().unwrap(), keyboard, screen, unread: String::new() }
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        while !self.unread.contains(text) {
            let more =
                self.screen.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.unread));
            self.unread += &String::from_utf8_lossy(&more);
        }
        self.unread = self.unread.split_once(text).unwrap().1.into();
        self
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn await_prompt(&mut self) -> &mut Self {
        self.expect(READY)
    }

    #[track_caller]
    pub fn enter(&mut self, keys: &str) -> &mut Self {
        self.await_prompt().press(keys).press("\r")
    }

    pub fn ends(&mut self) {
        self.expect(READY).press("\x04");
        assert!(wait(&mut self.child).is_some_and(|status| status.success()));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn the_terminal_edits_completes_and_remembers() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(&scratch);
    terminal.enter(": cubic-number").enter("dup dup * * ;").expect(" ok");
    terminal.enter("3 cubic-n\t .").expect("27  ok");
    terminal.enter("\x1B[A\x01\x1B[3~4").expect("64  ok");
    terminal.enter("1 2").expect("ok <2>").enter("locate cubic-number").expect("terminal:1").ends();
    Terminal::start(&scratch).enter(": cubic-number 1 ;").enter("\x1B[A\x1B[A\x1B[A").expect("ok <2>").ends();
}

#[test]
fn the_terminal_survives_mistakes_and_ctrl_c() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(&scratch);
    terminal.enter(": half-done if oops").expect("undefined word oops");
    terminal.enter("0 @").expect("invalid memory address");
    terminal.enter(": endless 6 7 * . cr begin again ; endless").expect("42 ").press("\x03").expect("interrupted");
    terminal.expect(READY).press("unfinished line\x03");
    terminal.enter("8 9 * . cr key .").expect("72 ").press("A\r").expect("65 ").ends();
}

#[test]
fn the_stepper_takes_single_keys_and_words_fit_the_screen() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(&scratch);
    terminal.enter(": square dup * ;  : outer square 1+ ;").enter("6 dbg outer .").expect(":1: square ");
    terminal.press("i").expect(":1: dup ").press(" ").expect("<2> 6 6").press("o").expect(":1: 1+ ");
    terminal.press("c").expect("37  ok").enter("words e").expect("more: add a term to see fewer").ends();
}

#[test]
fn the_repl_works_on_a_pipe() {
    let scratch = Scratch::new();
    scratch
        .write("first.fth", ": seven 7 ;")
        .write("input", "seven .\n1 2 drop drop drop\n: twice\n2* ;\nENUM<< Bad\n1 2 X\n4 twice . depth .");
    let outcome = scratch.run("sh", &["-c", "cat input | \"$0\" repl first.fth", FORTHBIND]).succeeds();
    outcome.prints("7 8 0").says("terminal:2: error: stack underflow");
}
