//! Keeps quiet about a panic that the library turns into an error, as it does a decoder's.

use std::io::Write;
use std::panic::{self, UnwindSafe};
use std::sync::{Mutex, PoisonError};

static REPORTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Runs `work`, and reports the panics in it only if one ends it.
pub fn reported_if_fatal<T>(work: impl FnOnce() -> T + UnwindSafe) -> T {
    let reports = || REPORTS.lock().unwrap_or_else(PoisonError::into_inner);
    panic::set_hook(Box::new(move |panic| reports().push(panic.to_string())));
    panic::catch_unwind(work).unwrap_or_else(|payload| {
        let text = reports().join("\n");
        let _ = writeln!(
            std::io::stderr(),
            "This is a fault in vtex itself, which {text}"
        );
        panic::resume_unwind(payload)
    })
}
