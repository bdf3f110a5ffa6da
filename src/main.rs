fn main() -> std::process::ExitCode {
    arclabel::cli::main()
}
