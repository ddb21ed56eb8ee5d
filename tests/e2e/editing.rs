//! `forthbind lsp`, through Neovim's client.

use crate::common::{FORTHBIND, Scratch, finish, project_path};
use crate::manual::page::Page;

#[test]
fn neovim_gets_diagnostics_completions_hover_and_definitions() {
    let work = Scratch::new();
    work.write("my app/include/shapes.h", "/* area() */\n\n/** Gives the area. */\nint area(int width, int height);\n");
    work.write("my app/part.fth", "\n: helper ( -- ) ;\n");
    let program = "C-INCLUDE shapes.h zlib.h -I include\nrequire part.fth\n: größe ( n -- n ) area ;\nhelper\n";
    work.write("my app/main.fth", program);
    let script = format!("luafile {}", project_path("tests/e2e/editing.lua").display());
    let mut command = work.command("nvim");
    command.args(["--headless", "-n", "-u", "NONE", "-i", "NONE", "my app/main.fth", "-c", &script, "-c", "cquit"]);
    let outcome = finish(command.env("FORTHBIND", FORTHBIND)).succeeds();
    let expected = [
        "opened: 2:21 area takes 2 cells, and the stack holds 1 cell",
        "mended:",
        "hover: true true",
        "header: shapes.h:3:4",
        "system: zlib.h true",
        "source: part.fth:1:0",
        "completion: zlibVersion zlibCompileFlags",
        "renamed: 4:0 undefined word größe",
        "included: 1:0 part.fth:1: undefined word slip",
        "exit: 0",
    ];
    assert_eq!(outcome.stdout.lines().map(str::trim_end).collect::<Vec<_>>(), expected);
}

#[test]
fn the_manuals_lines_for_neovim_start_the_server() {
    let blocks = Page::read("docs/mistakes.md".into()).blocks;
    let set_up = blocks.iter().find(|block| block.language == "lua").expect("the lines for Neovim");
    let work = Scratch::new();
    work.write("init.lua", &set_up.text).write("main.fth", "1 dpu\n");
    let wait = "lua vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end, 5)";
    let print = "lua io.stdout:write(vim.diagnostic.get(0)[1].message)";
    let mut command = work.command_with_forthbind_on_path("nvim");
    command.args(["--headless", "-n", "-u", "init.lua", "-i", "NONE", "main.fth", "-c", wait, "-c", print, "-c", "q"]);
    finish(&mut command).succeeds().shows("undefined word dpu");
}
