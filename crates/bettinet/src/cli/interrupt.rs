use tokio_util::sync::CancellationToken;

/// A token that Ctrl-C cancels, so that a command can end cleanly. A second Ctrl-C ends it at once.
pub fn on_ctrl_c() -> CancellationToken {
    let token = CancellationToken::new();
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_all().build() else {
        return token;
    };
    let interrupt = token.clone();
    _ = std::thread::Builder::new().spawn(move || {
        runtime.block_on(async {
            while tokio::signal::ctrl_c().await.is_ok() {
                if interrupt.is_cancelled() {
                    bettinet_live::restore_terminal();
                    std::process::exit(130);
                }
                interrupt.cancel();
            }
        });
    });
    token
}
