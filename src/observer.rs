//! How the library, which never prints, tells its caller what is going on.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::parallel::lock;
use crate::{Error, Result, Warning};

/// Hears of progress and warnings, from any thread. Every method does nothing by default, and `()`
/// ignores all.
pub trait Observer: Sync {
    /// Long work begins. It has `steps` steps.
    fn start(&self, _task: &str, _steps: u64) {}

    /// `steps` more steps are done.
    fn advance(&self, _steps: u64) {}

    /// Something that the user should know, but that does not stop the work.
    fn notice(&self, warning: &Warning) {
        self.warn(&warning.to_string());
    }

    /// The words of a warning, without its remedies. It is called only by the default
    /// [`notice`](Self::notice).
    fn warn(&self, _message: &str) {}

    /// Return `true` to stop soon, with [`Error::Cancelled`] and no temporary files left.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl dyn Observer + '_ {
    pub(crate) fn tell(&self, warning: impl Into<Warning>) {
        self.notice(&warning.into());
    }

    /// Tells the warning that `about` makes of `things`, if there are any.
    pub(crate) fn tell_of<T, W: Into<Warning>>(
        &self,
        things: impl IntoIterator<Item = T>,
        about: impl FnOnce(Vec<T>) -> W,
    ) {
        let things: Vec<T> = things.into_iter().collect();
        if !things.is_empty() {
            self.tell(about(things));
        }
    }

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

/// For work that is done several times over, and whose warnings are worth telling once.
pub struct WithoutRepeats<'a> {
    all: &'a dyn Observer,
    told: Mutex<HashSet<String>>,
}

impl<'a> WithoutRepeats<'a> {
    pub fn new(all: &'a dyn Observer) -> Self {
        Self {
            all,
            told: Mutex::default(),
        }
    }
}

impl Observer for WithoutRepeats<'_> {
    fn start(&self, task: &str, steps: u64) {
        self.all.start(task, steps);
    }

    fn advance(&self, steps: u64) {
        self.all.advance(steps);
    }

    fn notice(&self, warning: &Warning) {
        if lock(&self.told).insert(warning.to_string()) {
            self.all.notice(warning);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.all.is_cancelled()
    }
}

/// Keeps the warnings for a report, and passes the rest on.
pub struct Collector<'a> {
    rest: WithoutWarnings<'a>,
    warnings: Mutex<Vec<Warning>>,
}

impl<'a> Collector<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self {
            rest: WithoutWarnings(observer),
            warnings: Mutex::default(),
        }
    }

    pub fn into_warnings(self) -> Vec<Warning> {
        std::mem::take(&mut lock(&self.warnings))
    }
}

impl Observer for Collector<'_> {
    fn start(&self, task: &str, steps: u64) {
        self.rest.start(task, steps);
    }

    fn advance(&self, steps: u64) {
        self.rest.advance(steps);
    }

    fn notice(&self, warning: &Warning) {
        lock(&self.warnings).push(warning.clone());
    }

    fn is_cancelled(&self) -> bool {
        self.rest.is_cancelled()
    }
}

/// A fixed number of a task's steps, for one part of it that counts in steps of its own.
///
/// The part's count need only be rough. What is left of the share is counted when the part ends.
pub struct Share<'a> {
    whole: &'a dyn Observer,
    steps: u64,
    own_steps: u64,
    own_steps_done: AtomicU64,
}

impl<'a> Share<'a> {
    pub fn of(whole: &'a dyn Observer, steps: u64, own_steps: u64) -> Self {
        Self {
            whole,
            steps,
            own_steps: own_steps.max(1),
            own_steps_done: AtomicU64::new(0),
        }
    }

    /// For a part that learns its length only after it has begun, but before its first step.
    pub fn expect_steps(&mut self, own_steps: u64) {
        self.own_steps = own_steps.max(1);
    }

    fn in_steps_of_whole(&self, own_steps: u64) -> u64 {
        let done = u128::from(own_steps.min(self.own_steps));
        (done * u128::from(self.steps) / u128::from(self.own_steps)) as u64
    }
}

impl Observer for Share<'_> {
    fn advance(&self, steps: u64) {
        let before = self.own_steps_done.fetch_add(steps, Relaxed);
        let after = self.in_steps_of_whole(before.saturating_add(steps));
        self.whole.advance(after - self.in_steps_of_whole(before));
    }

    fn notice(&self, warning: &Warning) {
        self.whole.notice(warning);
    }

    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.advance(self.own_steps);
    }
}
