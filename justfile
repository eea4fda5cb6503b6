# List the recipes
default:
    @just --list

# Run the built-in wildfire, or pass any arguments of `bettinet run`
run *arguments:
    cargo run --release -- run {{arguments}}

# Run the tests
test:
    cargo test --workspace

# Run everything that CI runs
ci:
    bash .ci/run

# Measure the figures in docs/, or only the named sections
bench *arguments:
    cargo build --release --bin bettinet --example flood --example lrwpan
    python3 tests/bench/figures.py {{arguments}}
