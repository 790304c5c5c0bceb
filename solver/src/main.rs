fn main() -> std::process::ExitCode {
    solver::main()
}
