fn main() -> std::process::ExitCode {
    forthbind::commands::main()
}
