// Tiles are decoded into many small vectors, on which the system's allocator spends an eighth of a run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    arclabel::cli::main()
}
