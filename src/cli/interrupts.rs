//! Makes Ctrl-C cancel the work, so that temporary files are removed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use super::Status;

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// A second interrupt ends the program at once.
///
/// If this fails, an interrupt is a kill, which the next run clears up after.
pub fn catch() {
    let on_interrupt = || {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(Status::Failed as i32);
        }
    };
    // This refuses to take over a signal that is being ignored, as `nohup` ignores the hang-up.
    if ctrlc::try_set_handler(on_interrupt).is_err() {
        catch_all_but_hang_up();
    }
}

#[cfg(unix)]
fn catch_all_but_hang_up() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::flag;
    for signal in [SIGINT, SIGTERM] {
        let is_interrupted = || Arc::clone(&IS_INTERRUPTED);
        let _ =
            flag::register_conditional_shutdown(signal, Status::Failed as i32, is_interrupted());
        let _ = flag::register(signal, is_interrupted());
    }
}

#[cfg(not(unix))]
fn catch_all_but_hang_up() {}
