//! The Forth programs in `examples/`, each on the bindings that its first comment says to import.

use std::fs;

use crate::common::{FORTHBIND, Outcome, Scratch, finish, project_path};

pub const DIALECTS: [&str; 3] = ["forth", "vfx", "gforth"];

/// An example, with its bindings in a scratch folder.
pub struct Example {
    pub work: Scratch,
    dialect: &'static str,
    pub sources: [String; 2],
}

impl Example {
    pub fn import(name: &str, dialect: &'static str) -> Self {
        Self::import_with(name, dialect, &[])
    }

    pub fn import_with(name: &str, dialect: &'static str, options: &[&str]) -> Self {
        let program = project_path(&format!("examples/{name}.fth"));
        let text = fs::read_to_string(&program).expect("the example");
        let (_, command) = text.split_once("forthbind import").expect("an import command in the first comment");
        let words = command.split_whitespace().take_while(|&word| word != "forthbind").filter(|&word| word != "\\");
        let in_project = |word: &str| match word.starts_with("examples/") {
            true => project_path(word).display().to_string(),
            false => word.trim_matches('\'').to_owned(),
        };
        let words: Vec<String> = words.map(in_project).collect();
        let work = Scratch::new();
        finish(work.command(FORTHBIND).args(["import", "--dialect", dialect]).args(&words).args(options)).succeeds();
        Self { work, dialect, sources: [format!("{name}-bindings.fth"), program.display().to_string()] }
    }

    pub fn command(&self, arguments: &[&str]) -> std::process::Command {
        let mut command =
            if self.dialect == "gforth" { self.work.gforth_command() } else { self.work.command(FORTHBIND) };
        match self.dialect {
            "gforth" => command.args(&self.sources).args(arguments),
            _ => command.arg("run").args(&self.sources).arg("--").args(arguments),
        };
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        finish(&mut self.command(arguments))
    }
}

fn prints_on_every_host(name: &str, dialects: &[&'static str], expected: &str) {
    for dialect in dialects {
        let outcome = Example::import(name, dialect).run(&[]).succeeds().prints(expected);
        assert_eq!(outcome.stderr, "", "{name} in the {dialect} dialect");
    }
}

#[test]
fn zlib_restores_what_it_compressed() {
    let original: String = (0..40_000u64).map(|number| format!("{} ", number * number % 9973)).collect();
    for dialect in DIALECTS {
        let example = Example::import("zlib", dialect);
        example.work.write("original", &original);
        example.run(&["original"]).succeeds().shows(&format!("{} bytes became", original.len()));
        assert_eq!(example.work.read("restored.out"), original);
        let packed = fs::read(example.work.path("packed.z")).expect("the compressed file");
        assert!(packed.starts_with(&[0x78, 0xDA]) && packed.len() < original.len() / 2, "no zlib stream");
    }
}

#[test]
fn sqlite_binds_and_calls_back() {
    let expected = "name=Mars moons=2 name=Earth moons=1 total mass: 1922 thousandths of Earth's";
    prints_on_every_host("sqlite", &DIALECTS, expected);
}

#[test]
fn glib_runs_a_subclass_in_a_main_loop() {
    let expected = "Mars has 2 moons No such file, says GLib a new Counter changed to 11 changed to 12 changed to 13";
    prints_on_every_host("glib", &DIALECTS, expected);
}

#[test]
fn libc_sorts_stats_and_formats() {
    let expected = "apple fig pear quince /: a folder /dev/null: 0 bytes /no/such/file: No such file or directory \
                    Mars has 2 moons and 10.7% of Earth's mass";
    prints_on_every_host("libc", &["forth", "gforth"], expected);
    Example::import_with("libc", "vfx", &["--shim"]).run(&[]).succeeds().prints(expected);
}

#[test]
fn cairo_writes_a_png_whose_chunks_are_read() {
    let cairo = Example::import("cairo", "forth");
    cairo.run(&[]).succeeds().prints("centre 3366CC corner FFFFFF no error has occurred");
    let picture = cairo.work.path("disc.png").display().to_string();
    for dialect in DIALECTS {
        let listing = Example::import("png", dialect).run(&[&picture]).succeeds();
        assert!(listing.stdout.trim_end().ends_with("IEND 0"), "{}", listing.stdout);
        listing.shows("IHDR 13 240 x 160 pixels of depth 8").shows("IDAT");
    }
}

#[test]
fn elf_files_of_each_byte_order_are_read() {
    let machines = [("cc", "le", "little-endian"), ("s390x-linux-gnu-gcc", "be", "big-endian, machine 22")];
    for (compiler, order, title) in machines {
        let example = Example::import_with("elf", "forth", &["--byte-order", &format!("Elf*={order}")]);
        example.work.write("table.c", "__attribute__((section(\".table\"))) char table[1234] = { 1 };");
        example.work.run(compiler, &["-c", "table.c"]).succeeds();
        example.run(&["table.o"]).succeeds().shows(title).shows(".table 1234");
        if order == "be" {
            example.run(&[FORTHBIND]).exits(1).says("the other byte order");
        }
    }
}

/// An Ethernet frame with a TCP segment from 192.168.1.2:40000 to 10.0.0.9:443.
fn tcp_frame(ip_options: usize, flags: u8, sequence: u32, payload: &[u8]) -> Vec<u8> {
    let length = (40 + ip_options + payload.len()) as u16;
    let ip = [
        &[0x45 + ip_options as u8 / 4, 0][..],
        &length.to_be_bytes(),
        &[0, 1, 0x40, 0, 64, 6, 0, 0, 192, 168, 1, 2, 10, 0, 0, 9],
        &vec![1; ip_options],
    ];
    let ports = [40_000u16.to_be_bytes(), 443u16.to_be_bytes()].concat();
    let tcp = [&ports[..], &sequence.to_be_bytes(), &[0; 4], &[0x50, flags], &[0; 6]];
    [&[0; 12][..], &[8, 0], &ip.concat(), &tcp.concat(), payload].concat()
}

#[test]
fn a_capture_is_read_through_linux_headers() {
    let not_ip = [&[0; 12][..], &[8, 6], &[0; 28]].concat();
    let mut capture = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65_535, 1].map(u32::to_le_bytes).concat();
    for frame in [tcp_frame(0, 0x02, 4_000_000_000, b""), not_ip, tcp_frame(8, 0x11, 7, b"hello")] {
        capture.extend([0, 0, frame.len() as u32, frame.len() as u32].map(u32::to_le_bytes).concat());
        capture.extend(frame);
    }
    for dialect in DIALECTS {
        let example = Example::import("pcap", dialect);
        example.work.write("traffic.pcap", &capture);
        example.run(&["traffic.pcap"]).succeeds().prints(
            "192.168.1.2:40000 > 10.0.0.9:443 SYN seq 4000000000 length 0 \
             192.168.1.2:40000 > 10.0.0.9:443 ACK FIN seq 7 length 5",
        );
    }
}
