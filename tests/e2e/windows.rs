//! The examples that have windows, on a virtual screen, with real clicks and keys.
//!
//! `SCREENSHOTS=folder cargo test --release --test e2e windows` keeps each screen as an `.xwd` file.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{Scratch, finish, wait};
use crate::examples::Example;

/// The colour of the chart's bars, as the screen stores it, and the pixels that each letter adds.
const BAR: [u8; 3] = [0xCC, 0x66, 0x33];
const PIXELS_PER_LETTER: usize = 14 * 18;
const ENTRY: [&str; 2] = ["100", "24"];
const BUTTON: [&str; 2] = ["330", "24"];

/// A process that ends with the test, however the test ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

struct Screen {
    folder: Scratch,
    display: String,
    server: Running,
}

impl Screen {
    fn start() -> Self {
        let folder = Scratch::new();
        let mut command = folder.command("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor"]);
        command.args(["-screen", "0", "440x200x24", "-fbdir", "."]);
        let mut server = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().expect("a pipe")).read_line(&mut number).expect("the display's number");
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { folder, display: format!(":{}", number.trim()), server }
    }

    fn show(&self, command: &mut Command) {
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        // No desktop is running, and none of its services is to be looked for.
        command.envs([("GDK_BACKEND", "x11"), ("GSK_RENDERER", "cairo"), ("GTK_A11Y", "none"), ("NO_AT_BRIDGE", "1")]);
        command.envs([("GSETTINGS_BACKEND", "memory"), ("DBUS_SESSION_BUS_ADDRESS", "disabled:"), ("GDK_SCALE", "1")]);
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        finish(self.folder.command("xdotool").env("DISPLAY", &self.display).args(arguments)).stdout
    }

    fn click(&self, [x, y]: [&str; 2]) {
        self.xdotool(&["mousemove", x, y, "click", "1"]);
    }

    fn picture(&self) -> Vec<u8> {
        fs::read(self.folder.path("Xvfb_screen0")).expect("the screen's file")
    }

    fn count_pixels(&self, colour: [u8; 3]) -> usize {
        self.picture().rchunks(4).take(440 * 200).filter(|pixel| pixel.starts_with(&colour)).count()
    }
}

impl Drop for Screen {
    /// Lets the server remove its socket and its lock.
    fn drop(&mut self) {
        Command::new("sh").args(["-c", "kill \"$0\"", &self.server.0.id().to_string()]).status().ok();
        wait(&mut self.server.0);
    }
}

fn use_window(name: &str, dialect: &'static str) {
    let (example, screen) = (Example::import(name, dialect), Screen::start());
    let log = |name| File::create(example.work.path(name)).expect("a log file");
    let mut command = example.command(&[]);
    screen.show(&mut command);
    let mut program = Running(command.stdout(log("stdout")).stderr(log("stderr")).spawn().expect("the example"));
    let mut await_that = |what: &str, is_so: &dyn Fn() -> bool| {
        let start = Instant::now();
        while !is_so() {
            let is_running = program.0.try_wait().expect("the example's status").is_none();
            assert!(is_running && start.elapsed().as_secs() < 60, "no {what}: {}", example.work.read("stderr"));
            std::thread::sleep(Duration::from_millis(50));
        }
    };

    await_that("window", &|| screen.count_pixels([0xFF; 3]) > 20_000);
    screen.xdotool(&["search", "--onlyvisible", "--name", "Word lengths", "windowfocus", "--sync"]);
    screen.click(ENTRY);
    screen.xdotool(&["type", "forth"]);
    screen.click(BUTTON);
    await_that("bar after a click", &|| screen.count_pixels(BAR) == 5 * PIXELS_PER_LETTER);
    screen.xdotool(&["type", "bindings"]);
    screen.xdotool(&["key", "Return"]);
    await_that("bar after Return", &|| screen.count_pixels(BAR) == 13 * PIXELS_PER_LETTER);
    if let Ok(folder) = std::env::var("SCREENSHOTS") {
        fs::write(format!("{folder}/{name}-{dialect}.xwd"), screen.picture()).expect("the screenshot");
    }
    screen.xdotool(&["key", "Escape"]);

    let status = wait(&mut program.0).expect("Escape to end the program");
    let errors = example.work.read("stderr");
    assert!(status.success() && !errors.contains("CRITICAL") && !errors.contains("callback"), "{status}: {errors}");
    assert_eq!(example.work.read("stdout"), "added forth\nadded bindings\n2 words\n");
}

#[test]
fn gtk3_in_the_bundled_forth() {
    use_window("gtk3", "forth");
}

#[test]
fn gtk3_from_vfx_output() {
    use_window("gtk3", "vfx");
}

#[test]
fn gtk3_in_gforth() {
    use_window("gtk3", "gforth");
}

#[test]
fn gtk4_in_the_bundled_forth() {
    use_window("gtk4", "forth");
}

#[test]
fn opengl_draws_a_triangle_whose_pixels_are_read_back() {
    let screen = Screen::start();
    // VFX calls through pointers by way of the shim.
    for (dialect, options) in [("forth", &[][..]), ("gforth", &[]), ("vfx", &["--shim"])] {
        let example = Example::import_with("triangle", dialect, options);
        let mut command = example.command(&["once"]);
        screen.show(&mut command);
        command.envs([
            ("SDL_VIDEODRIVER", "x11"),
            ("LIBGL_ALWAYS_SOFTWARE", "1"),
            ("MESA_SHADER_CACHE_DISABLE", "true"),
        ]);
        finish(&mut command).succeeds().prints("centre 255 153 51 corner 0 51 102");
    }
}
