//! The GTK 4 example as a program: started from its one file, bundled, and edited.

use std::cell::{Cell, RefCell};
use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::FileExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::measure::{Bench, FORTHBIND, Run, median, source};
use crate::table::Figure;
use crate::table::Metric::Time;
use crate::table::Target::AtMost;

const GTK: [&str; 4] = ["gtk/gtk.h", "--pkg", "gtk4", "--objects"];
const PATIENCE: Duration = Duration::from_secs(60);
const SCREEN: (u64, u64) = (440, 260);

fn include_line() -> String {
    format!("C-INCLUDE {}\n", GTK.join(" "))
}

pub fn include(bench: &Bench) -> Vec<Figure> {
    bench.forthbind(&[&["import", "-o", "gtk.fth"], &GTK[..]].concat());
    for (name, start) in [("included.fth", include_line()), ("stored.fth", "REQUIRE gtk.fth\n".into())] {
        fs::write(bench.path(name), start + "GTK_MAJOR_VERSION .").expect("a script");
    }
    bench.forthbind(&["included.fth"]);
    let contest = bench.contest(|| bench.forthbind(&["included.fth"]), || bench.forthbind(&["stored.fth"]));
    vec![contest.agreeing().figure("A warm `C-INCLUDE` of GTK 4", "the same bindings in a file", Time, AtMost(1.5))]
}

/// A process that ends with the row.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // SAFETY: the id is that of a child which has not been waited for. Xvfb tidies up on this signal.
        unsafe { libc::kill(self.0.id() as libc::pid_t, libc::SIGTERM) };
        self.0.wait().ok();
    }
}

/// A virtual screen, which is black while no window is on it.
struct Screen<'b> {
    bench: &'b Bench,
    display: String,
    pixels: fs::File,
    _server: Running,
}

impl<'b> Screen<'b> {
    fn start(bench: &'b Bench) -> Self {
        let mut command = bench.command("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-br", "-fbdir", "."]);
        command.args(["-screen", "0", &format!("{}x{}x24", SCREEN.0, SCREEN.1)]);
        let mut server = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().expect("a pipe")).read_line(&mut number).expect("a display");
        let pixels = fs::File::open(bench.path("Xvfb_screen0")).expect("the screen's file");
        Self { bench, display: format!(":{}", number.trim()), pixels, _server: server }
    }

    /// Waits for a row through the list and the chart to be drawn, or to be black again, and gives its colours.
    fn await_row(&self, is_drawn: bool) -> Vec<u8> {
        const ROWS_BELOW: u64 = 100;
        let (start, mut row) = (Instant::now(), vec![0; 4 * SCREEN.0 as usize]);
        let place = self.pixels.metadata().expect("the screen's size").len() - ROWS_BELOW * row.len() as u64;
        loop {
            self.pixels.read_exact_at(&mut row, place).expect("a row of pixels");
            if row.chunks(4).all(|pixel| (pixel[..3] != [0; 3]) == is_drawn) {
                return row;
            }
            assert!(start.elapsed() < PATIENCE, "the window neither comes nor goes");
            std::thread::sleep(Duration::from_micros(500));
        }
    }

    fn first_frame(&self, program: &str) -> Run {
        self.await_row(false);
        let mut command = self.bench.command(self.bench.path(program));
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").stderr(Stdio::null());
        // Drawing through a software OpenGL, or looking for a desktop, would hide our share in GTK's.
        command.envs([("GSK_RENDERER", "cairo"), ("GTK_A11Y", "none"), ("DBUS_SESSION_BUS_ADDRESS", "disabled:")]);
        let start = Instant::now();
        let _window = Running(command.spawn().expect("the program"));
        let row = self.await_row(true);
        Run { seconds: start.elapsed().as_secs_f64(), output: format!("{row:?}"), ..Run::default() }
    }
}

pub fn bundle(bench: &Bench) -> Vec<Figure> {
    fs::write(bench.path("gtk.fth"), include_line()).expect("a script");
    bench.forthbind(&["bundle", "gtk.fth", &source("../examples/gtk4.fth"), "-o", "in-forth"]);
    let (twin, flags) = (source("window.c"), bench.run("pkg-config", &["--cflags", "--libs", "gtk4"]).output);
    bench.run("cc", &Vec::from_iter(["-O2", &twin, "-o", "in-c"].into_iter().chain(flags.split_whitespace())));
    let screen = Screen::start(bench);
    // The first window fills the cache of fonts.
    screen.first_frame("in-c");
    let contest = bench.contest(|| screen.first_frame("in-forth"), || screen.first_frame("in-c"));
    vec![contest.agreeing().figure("The GTK 4 example's bundle, to its first frame", "C", Time, AtMost(1.15))]
}

pub fn lsp(bench: &Bench) -> Vec<Figure> {
    let mut command = bench.command(FORTHBIND);
    command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = Running(command.spawn().expect("the server"));
    let input = RefCell::new(server.0.stdin.take().expect("a pipe"));
    let output = RefCell::new(BufReader::new(server.0.stdout.take().expect("a pipe")));
    let send = |message: Message| message.write(&mut *input.borrow_mut()).expect("the server to listen");
    let tell = |method: &str, params: Value| send(Notification::new(method.into(), params).into());
    let ask = |method: &str, params: Value| send(Request::new(1.into(), method.into(), params).into());
    let receive = || json!(Message::read(&mut *output.borrow_mut()).expect("a message").expect("an answer"));

    ask("initialize", json!({ "capabilities": {} }));
    receive();
    tell("initialized", json!({}));
    let path = source("../examples/notes/notes.fth");
    let (uri, text) = (format!("file://{path}"), fs::read_to_string(path).expect("the example"));
    tell("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "text": text } }));
    assert_eq!(receive()["params"]["diagnostics"], json!([]));

    // The last line ends the program, and nothing after that is checked.
    let text = &text[..=text.trim_end().rfind('\n').expect("several lines")];
    let typed = Cell::new("gtk_wi".len());
    let milliseconds_after_a_key = |_| {
        typed.set(typed.get() % "gtk_widget_s".len() + 1);
        let (name, start) = (&"gtk_widget_s"[..typed.get()], Instant::now());
        let change = json!({ "text": format!("{text}{name}zz") });
        tell("textDocument/didChange", json!({ "textDocument": { "uri": uri }, "contentChanges": [change] }));
        let position = json!({ "line": text.lines().count(), "character": name.len() });
        ask("textDocument/completion", json!({ "textDocument": { "uri": uri }, "position": position }));
        let (diagnostics, completions) = (receive().to_string(), receive().to_string());
        assert!(diagnostics.contains(&format!("undefined word {name}zz")), "{diagnostics}");
        assert!(completions.contains(&format!("\"label\":\"{name}")), "{completions}");
        start.elapsed().as_secs_f64() * 1e3
    };
    let time = median((0..bench.rounds).map(milliseconds_after_a_key));
    vec![Figure::alone("With GTK 4 loaded, diagnostics and completions after an edit", time, " ms", AtMost(50.0))]
}
