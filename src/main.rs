//! The `framewise` command.

/// A figure is many small strings, which the system's allocator is slower over.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    framewise::run(std::env::args_os())
}
