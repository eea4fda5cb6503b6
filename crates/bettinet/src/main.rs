fn main() -> std::process::ExitCode {
    bettinet::command_line(None)
}
