fn main() -> std::process::ExitCode {
    gridkeep::cli::main()
}
