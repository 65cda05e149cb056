//! Long work that the page has asked for. It runs in the background, and the page looks in on it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};

use serde::Serialize;

use super::advice;
use super::log::{Heard, Log};
use super::reply::Refusal;
use crate::ops::Fault;
use crate::parallel::lock;
use crate::{Error, Observer, Result};

const MAX_RUNNING: usize = 4;
/// The outcomes of older ones are forgotten.
const MAX_KEPT: usize = 32;

/// Counted from 1.
pub type JobNumber = u64;

/// What a job has to tell when it has ended.
#[derive(Clone, Default, Serialize)]
pub struct Outcome {
    /// Sentences on what was done.
    pub summary: Vec<String>,
    /// The pictures to paint.
    pub files: Vec<String>,
    pub errors: Vec<String>,
    pub faults: Vec<ExplainedFault>,
    pub was_cancelled: bool,
}

#[derive(Clone, Serialize)]
pub struct ExplainedFault {
    #[serde(flatten)]
    fault: Fault,
    meaning: &'static str,
}

impl From<Fault> for ExplainedFault {
    fn from(fault: Fault) -> Self {
        let meaning = fault.code.meaning();
        Self { fault, meaning }
    }
}

#[derive(Serialize)]
pub struct Status {
    #[serde(flatten)]
    heard: Heard,
    /// `None` while it runs.
    outcome: Option<Outcome>,
}

#[derive(Default)]
pub struct Job {
    pub log: Log,
    outcome: OnceLock<Outcome>,
}

impl Job {
    pub fn status(&self) -> Status {
        // In this order, so that an outcome comes with all its warnings.
        let outcome = self.outcome.get().cloned();
        let heard = self.log.heard();
        Status { heard, outcome }
    }

    fn run(&self, work: impl FnOnce(&dyn Observer) -> Result<Outcome>) {
        let mut outcome = Outcome::default();
        match catch_unwind(AssertUnwindSafe(|| work(&self.log))) {
            Ok(Ok(done)) => outcome = done,
            Ok(Err(Error::Cancelled)) => outcome.was_cancelled = true,
            Ok(Err(error)) => outcome.errors.push(advice::of_error(&error)),
            Err(_) => outcome.errors.push(Refusal::Fault.to_string()),
        }
        self.outcome.get_or_init(|| outcome);
    }
}

struct Started {
    job: Arc<Job>,
    thread: JoinHandle<()>,
}

impl Started {
    fn is_running(&self) -> bool {
        self.job.outcome.get().is_none()
    }
}

#[derive(Default)]
pub struct Jobs {
    all: Mutex<BTreeMap<JobNumber, Started>>,
}

impl Jobs {
    pub fn start(
        &self,
        work: impl FnOnce(&dyn Observer) -> Result<Outcome> + Send + 'static,
    ) -> Result<JobNumber, Refusal> {
        let mut all = lock(&self.all);
        if all.values().filter(|job| job.is_running()).count() >= MAX_RUNNING {
            return Err(Refusal::Busy);
        }
        let number = all.last_key_value().map_or(1, |(last, _)| last + 1);
        all.retain(|&older, job| job.is_running() || number - older < MAX_KEPT as JobNumber);

        let job = Arc::new(Job::default());
        let running = Arc::clone(&job);
        let thread = thread::Builder::new().spawn(move || running.run(work));
        let thread = thread.map_err(|_| Refusal::Busy)?;
        all.insert(number, Started { job, thread });
        Ok(number)
    }

    pub fn get(&self, number: JobNumber) -> Result<Arc<Job>, Refusal> {
        let all = lock(&self.all);
        let started = all.get(&number).ok_or(Refusal::NoSuch("job"))?;
        Ok(Arc::clone(&started.job))
    }

    /// Waits for them, so that they leave no temporary files.
    pub fn cancel_all(&self) {
        let all = std::mem::take(&mut *lock(&self.all));
        for started in all.values() {
            started.job.log.cancel();
        }
        for started in all.into_values() {
            let _ = started.thread.join();
        }
    }
}
