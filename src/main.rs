#[global_allocator]
static HEAP: forthbind::commands::Heap = forthbind::commands::Heap;

fn main() -> std::process::ExitCode {
    forthbind::commands::main()
}
