//! How the library, which never prints, tells its caller what is going on.

use crate::{Error, Result};

/// Hears of progress and warnings, from any thread. Every method does nothing by default, and `()`
/// ignores all.
pub trait Observer: Sync {
    /// Long work begins. It has `steps` steps.
    fn start(&self, _task: &str, _steps: u64) {}

    /// `steps` more steps are done.
    fn advance(&self, _steps: u64) {}

    /// Something that the user should know, but that does not stop the work.
    fn warn(&self, _message: &str) {}

    /// Return `true` to stop soon, with [`Error::Cancelled`] and no temporary files left.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl dyn Observer + '_ {
    /// Counts progress, and is where work stops when it is cancelled.
    pub(crate) fn step(&self, steps: u64) -> Result<()> {
        self.advance(steps);
        if self.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}

/// For work on the side, whose warnings are not the user's concern.
pub struct WithoutWarnings<'a>(pub &'a dyn Observer);

impl Observer for WithoutWarnings<'_> {
    fn start(&self, task: &str, steps: u64) {
        self.0.start(task, steps);
    }

    fn advance(&self, steps: u64) {
        self.0.advance(steps);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
