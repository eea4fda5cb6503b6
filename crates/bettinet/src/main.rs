// One thread frees what another allocated, and huge pages spare a large network many address lookups.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bettinet::command_line(None)
}
