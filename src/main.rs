fn main() -> std::process::ExitCode {
    framewise::run(std::env::args_os())
}
