//! The examples that have windows, on a virtual screen, with real clicks and keys.
//!
//! `SCREENSHOTS=folder cargo test --release --test e2e windows` keeps each screen as an `.xwd` file.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{FORTHBIND, Scratch, finish, project_path, wait};
use crate::examples::Example;
use crate::terminal::Terminal;

/// The colour of the chart's bars, as the screen stores it, and the pixels that each letter adds.
const BAR: [u8; 3] = [0xCC, 0x66, 0x33];
const PIXELS_PER_LETTER: usize = 14 * 18;
const WIDTH: usize = 440;
const HEIGHT: usize = 260;

/// A widget, which the user's style sheet paints in a colour of its own. That finds it wherever the theme puts it.
#[derive(Clone, Copy)]
struct Widget {
    selector: &'static str,
    colour: [u8; 3],
}

const ENTRY: Widget = Widget { selector: "entry", colour: [0xE0, 0xFF, 0xFE] };
const BUTTON: Widget = Widget { selector: "button.text-button", colour: [0xFE, 0xE0, 0xFF] };
const MENU: Widget = Widget { selector: "menubutton > button.toggle", colour: [0xFF, 0xFE, 0xE0] };
const FIRST_CHOICE: Widget = Widget { selector: "modelbutton:first-child", colour: [0xC0, 0xFF, 0xFE] };
const SECOND_ROW: Widget = Widget { selector: "listview > row:nth-child(2)", colour: [0xFE, 0xC0, 0xFF] };
const FOURTH_ROW: Widget = Widget { selector: "listview > row:nth-child(4)", colour: [0xFF, 0xFE, 0xC0] };

fn style_sheet() -> String {
    let rule = |Widget { selector, colour: [blue, green, red] }| {
        format!("{selector} {{ background: rgb({red}, {green}, {blue}); transition: none; }}\n")
    };
    [ENTRY, BUTTON, MENU, FIRST_CHOICE, SECOND_ROW, FOURTH_ROW].map(rule).concat()
}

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
        for gtk in ["gtk-3.0", "gtk-4.0"] {
            folder.write(&format!("{gtk}/gtk.css"), style_sheet());
        }
        let mut command = folder.command("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-br"]);
        command.args(["-screen", "0", &format!("{WIDTH}x{HEIGHT}x24"), "-fbdir", "."]);
        let mut server = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().expect("a pipe")).read_line(&mut number).expect("the display's number");
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { folder, display: format!(":{}", number.trim()), server }
    }

    fn show(&self, command: &mut Command) {
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").env("XDG_CONFIG_HOME", self.folder.root());
        // No desktop is running, and none of its services is to be looked for.
        command.envs([("GDK_BACKEND", "x11"), ("GSK_RENDERER", "cairo"), ("GTK_A11Y", "none"), ("NO_AT_BRIDGE", "1")]);
        command.envs([("GSETTINGS_BACKEND", "memory"), ("DBUS_SESSION_BUS_ADDRESS", "disabled:"), ("GDK_SCALE", "1")]);
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        finish(self.folder.command("xdotool").env("DISPLAY", &self.display).args(arguments)).stdout
    }

    fn focus(&self, title: &str) {
        self.xdotool(&["search", "--onlyvisible", "--name", title, "windowfocus", "--sync"]);
    }

    fn shows(&self, widget: Widget) -> bool {
        self.pixels_of(widget.colour).len() > 200
    }

    fn click(&self, widget: Widget) {
        let pixels = self.pixels_of(widget.colour);
        let mean = |part: fn(usize) -> usize| pixels.iter().map(|&pixel| part(pixel)).sum::<usize>() / pixels.len();
        let [x, y] = [mean(|pixel| pixel % WIDTH), mean(|pixel| pixel / WIDTH)].map(|it| it.to_string());
        self.xdotool(&["mousemove", &x, &y, "click", "1"]);
    }

    fn picture(&self) -> Vec<u8> {
        fs::read(self.folder.path("Xvfb_screen0")).expect("the screen's file")
    }

    /// Each by its number, counting along the rows.
    fn pixels_of(&self, colour: [u8; 3]) -> Vec<usize> {
        let picture = self.picture();
        let pixels = picture[picture.len() - 4 * WIDTH * HEIGHT..].chunks(4);
        pixels.enumerate().filter(|(_, pixel)| pixel.starts_with(&colour)).map(|(number, _)| number).collect()
    }
}

impl Drop for Screen {
    /// Lets the server remove its socket and its lock.
    fn drop(&mut self) {
        Command::new("sh").args(["-c", "kill \"$0\"", &self.server.0.id().to_string()]).status().ok();
        wait(&mut self.server.0);
    }
}

/// An example that runs on a screen.
struct Session {
    program: Running,
    work: Scratch,
    screen: Screen,
}

impl Session {
    fn start(name: &str, dialect: &'static str) -> Self {
        let example = Example::import(name, dialect);
        Self::run(example.command(&[]), example.work)
    }

    fn run(mut command: Command, work: Scratch) -> Self {
        let screen = Screen::start();
        let log = |name| File::create(work.path(name)).expect("a log file");
        screen.show(&mut command);
        let program = Running(command.stdout(log("stdout")).stderr(log("stderr")).spawn().expect("the example"));
        Self { program, work, screen }
    }

    fn await_that(&mut self, what: &str, is_so: impl Fn(&Screen) -> bool) {
        let start = Instant::now();
        while !is_so(&self.screen) {
            let is_running = self.program.0.try_wait().expect("the example's status").is_none();
            assert!(is_running && start.elapsed().as_secs() < 60, "no {what}: {}", self.work.read("stderr"));
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn keep_screenshot(&self, name: &str) {
        if let Ok(folder) = std::env::var("SCREENSHOTS") {
            fs::write(format!("{folder}/{name}.xwd"), self.screen.picture()).expect("the screenshot");
        }
    }

    /// Gives what the program printed.
    fn quit_with(mut self, key: &str) -> String {
        self.screen.xdotool(&["key", key]);
        let status = wait(&mut self.program.0).expect("the key to end the program");
        let errors = self.work.read("stderr");
        assert!(status.success() && !errors.contains("CRITICAL") && !errors.contains("callback"), "{status}: {errors}");
        self.work.read("stdout")
    }
}

/// Runs a program until it has drawn a window, with no complaint.
pub fn draws_a_window(command: Command) {
    let mut session = Session::run(command, Scratch::new());
    session.await_that("window", |screen| screen.pixels_of([0; 3]).len() < WIDTH * HEIGHT - 500);
    let errors = session.work.read("stderr");
    assert!(!errors.contains("error") && !errors.contains("CRITICAL"), "{errors}");
}

fn use_window(name: &str, dialect: &'static str) {
    let mut session = Session::start(name, dialect);
    session.await_that("window", |screen| screen.shows(ENTRY) && screen.shows(BUTTON));
    session.screen.focus("Word lengths");
    session.screen.click(ENTRY);
    session.screen.xdotool(&["type", "forth"]);
    session.screen.click(BUTTON);
    session.await_that("bar after a click", |screen| screen.pixels_of(BAR).len() == 5 * PIXELS_PER_LETTER);
    session.screen.xdotool(&["type", "bindings"]);
    session.screen.xdotool(&["key", "Return"]);
    session.await_that("bar after Return", |screen| screen.pixels_of(BAR).len() == 13 * PIXELS_PER_LETTER);
    session.keep_screenshot(&format!("{name}-{dialect}"));
    assert_eq!(session.quit_with("Escape"), "added forth\nadded bindings\n2 words\n");
}

#[test]
fn the_notes_are_read_added_shown_and_reloaded() {
    let work = Scratch::new();
    let mut command = work.command(FORTHBIND);
    command.arg(project_path("examples/notes/notes.fth"));
    let mut session = Session::run(command, work);
    session.await_that("notes from the file", |screen| screen.shows(SECOND_ROW) && screen.shows(BUTTON));
    assert!(!session.screen.shows(FOURTH_ROW));
    session.screen.focus("Notes");
    session.screen.click(ENTRY);
    session.screen.xdotool(&["type", "Call Chuck"]);
    session.screen.click(BUTTON);
    session.await_that("new note after a click", |screen| screen.shows(FOURTH_ROW));
    session.keep_screenshot("notes");
    for row in [SECOND_ROW, FOURTH_ROW] {
        session.screen.click(row);
        session.screen.xdotool(&["key", "Return"]);
    }
    session.screen.xdotool(&["key", "ctrl+r"]);
    session.await_that("reload after its key", |screen| screen.shows(SECOND_ROW) && !screen.shows(FOURTH_ROW));

    session.screen.click(ENTRY);
    session.screen.xdotool(&["type", "Another"]);
    session.screen.xdotool(&["key", "Return"]);
    session.await_that("new note after Return", |screen| screen.shows(FOURTH_ROW));
    session.screen.click(MENU);
    session.await_that("menu", |screen| screen.shows(FIRST_CHOICE));
    session.screen.click(FIRST_CHOICE);
    session.await_that("reload from the menu", |screen| !screen.shows(FIRST_CHOICE) && !screen.shows(FOURTH_ROW));
    assert_eq!(session.quit_with("ctrl+q"), "Water the plants weighs 8.0\nCall Chuck weighs 5.0\n");
}

#[test]
fn the_bundled_notes_run_from_an_empty_folder_without_libclang() {
    let (work, away) = (Scratch::copy_of("examples/notes"), Scratch::new());
    let program = work.path("notes").display().to_string();
    let data = ["--data", "notes.ui", "--data", "notes.css", "--data", "notes.txt"];
    work.forthbind(&[&["bundle", "notes.fth", "-o", &program], &data[..]].concat()).succeeds();
    work.run("sh", &["-c", "rm notes.*"]).succeeds();
    let mut command = away.command(program);
    command.env("PATH", "").env("LIBCLANG_PATH", "/nowhere");
    let mut session = Session::run(command, away);
    session.await_that("notes from the file", |screen| screen.shows(SECOND_ROW) && screen.shows(BUTTON));
    let loaded = fs::read_to_string(format!("/proc/{}/maps", session.program.0.id())).unwrap();
    assert!(loaded.contains("libgtk-4") && !loaded.contains("libclang"));
    session.screen.focus("Notes");
    session.screen.click(SECOND_ROW);
    session.screen.xdotool(&["key", "Return"]);
    assert_eq!(session.quit_with("ctrl+q"), "Water the plants weighs 8.0\n");
}

#[test]
fn the_manual_arrives_at_the_notes() {
    let [program, page] =
        ["examples/notes/notes.fth", "docs/gtk.md"].map(|it| fs::read_to_string(project_path(it)).unwrap());
    assert!(program.lines().count() <= 60);
    for line in program.lines().filter(|line| !line.starts_with('\\')) {
        assert!(page.lines().any(|shown| shown == line), "docs/gtk.md lacks {line}");
    }
}

#[test]
fn a_window_answers_while_the_prompt_waits() {
    let (work, screen) = (Scratch::new(), Screen::start());
    let allowed = "gtk_init|gtk_window_present|GTK_TYPE_(WINDOW|BUTTON)";
    work.forthbind(&["import", "gtk/gtk.h", "--pkg", "gtk4", "--objects", "--allow", allowed, "-o", "gtk.fth"])
        .succeeds();
    let mut command = work.command(FORTHBIND);
    screen.show(command.args(["repl", "gtk.fth"]));
    let mut terminal = Terminal::run(command);
    terminal
        .enter("gtk_init  Z\" Press\" Z\" label\" 1 GTK_TYPE_BUTTON object-new-with CONSTANT button  DEFER on-click");
    terminal.enter("button Z\" clicked\" ' on-click signal-connect DROP");
    terminal.enter(":NONAME DROP 6 7 * . ; IS on-click");
    terminal
        .enter("Z\" Live\" Z\" title\" button Z\" child\" 200 Z\" default-width\" 3 GTK_TYPE_WINDOW object-new-with");
    terminal.enter("gtk_window_present 1 2").expect("ok <2>");
    let start = Instant::now();
    while !screen.shows(BUTTON) {
        assert!(start.elapsed().as_secs() < 60, "the window was not drawn");
        std::thread::sleep(Duration::from_millis(50));
    }

    let click = || screen.click(BUTTON);
    click();
    terminal.expect("42 ").press(":NONAME DROP 8 9 * . ; IS on-click\r").expect("ok <2>");
    click();
    terminal.expect("72 ").press(": divide DROP 1 0 / . ; ' divide IS on-click\r").expect("ok <2>");
    // Half a line is typed when the error comes, and is finished after it.
    terminal.await_prompt().press("+ 100").expect("100");
    click();
    terminal.expect("division by zero").expect("in divide").expect("> + 100").press(" * .\r").expect("300  ok");

    terminal.enter(": spin DROP 3 4 * . CR BEGIN AGAIN ; ' spin IS on-click").expect("ok").await_prompt();
    click();
    terminal.expect("12 ").press("\x03").expect("interrupted").enter("7 8 * .").expect("56  ok").ends();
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
