//! An observer that keeps what it hears, for the page to ask for.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::parallel::lock;
use crate::{Observer, Warning};

/// A player's install can have a warning for each of hundreds of mods.
const MAX_WARNINGS: usize = 200;

#[derive(Default)]
pub struct Log {
    heard: Mutex<Heard>,
    is_cancelled: AtomicBool,
}

#[derive(Clone, Default)]
pub struct Heard {
    pub task: String,
    pub steps: u64,
    pub steps_done: u64,
    pub warnings: Vec<Warning>,
}

impl Log {
    pub fn heard(&self) -> Heard {
        lock(&self.heard).clone()
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }
}

impl Observer for Log {
    fn start(&self, task: &str, steps: u64) {
        let mut heard = lock(&self.heard);
        heard.task = task.to_owned();
        heard.steps = steps;
        heard.steps_done = 0;
    }

    fn advance(&self, steps: u64) {
        lock(&self.heard).steps_done += steps;
    }

    fn notice(&self, warning: &Warning) {
        let warnings = &mut lock(&self.heard).warnings;
        if warnings.len() < MAX_WARNINGS && !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}
