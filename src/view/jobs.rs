//! Long work that the page has asked for. It runs in the background, and every page shows it
//! until the user puts it away.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};

use serde::Serialize;

use super::advice::{self, ToldFault};
use super::log::Log;
use super::panics::Panics;
use super::reply::Refusal;
use crate::parallel::lock;
use crate::{Error, Observer, Result};

const MAX_RUNNING: usize = 4;
/// The outcomes of older ones are forgotten.
const MAX_KEPT: JobNumber = 32;

/// Counted from 1.
pub type JobNumber = u64;

/// What a job has to tell when it has ended.
#[derive(Clone, Default, Serialize)]
pub struct Outcome {
    /// Messages on what was done.
    pub summary: Vec<String>,
    /// The pictures to paint.
    pub files: Vec<String>,
    pub errors: Vec<String>,
    pub faults: Vec<ToldFault>,
    pub was_cancelled: bool,
}

impl Outcome {
    pub fn say(&mut self, sentences: &str) {
        self.summary.push(advice::message(sentences));
    }
}

pub struct Job {
    pub number: JobNumber,
    pub title: String,
    /// The name of the mod, or of whatever else it is done to.
    pub subject: String,
    pub log: Log,
    pub outcome: OnceLock<Outcome>,
}

impl Job {
    fn is_running(&self) -> bool {
        self.outcome.get().is_none()
    }

    fn run(&self, work: impl FnOnce(&dyn Observer) -> Result<Outcome>, panics: &Panics) {
        let mut outcome = Outcome::default();
        match panics.catch(|| work(&self.log)) {
            Ok(Ok(done)) => outcome = done,
            Ok(Err(Error::Cancelled)) => outcome.was_cancelled = true,
            Ok(Err(error)) => outcome.errors.push(advice::of_error(&error)),
            Err(fault) => outcome.errors.push(fault.to_string()),
        }
        self.outcome.get_or_init(|| outcome);
    }
}

#[derive(Default)]
struct Register {
    last: JobNumber,
    kept: BTreeMap<JobNumber, (Arc<Job>, JoinHandle<()>)>,
}

pub struct Jobs {
    register: Mutex<Register>,
    panics: Arc<Panics>,
}

impl Jobs {
    pub fn new(panics: Arc<Panics>) -> Self {
        Self {
            register: Mutex::default(),
            panics,
        }
    }

    /// It takes the place of any job on the same subject that has ended.
    pub fn start(
        &self,
        title: String,
        subject: &str,
        work: impl FnOnce(&dyn Observer) -> Result<Outcome> + Send + 'static,
    ) -> Result<JobNumber, Refusal> {
        let Register { last, kept } = &mut *lock(&self.register);
        if kept.values().filter(|(job, _)| job.is_running()).count() >= MAX_RUNNING {
            return Err(Refusal::Busy);
        }
        *last += 1;
        let number = *last;
        kept.retain(|&older, (job, _)| {
            job.is_running() || job.subject != subject && number - older < MAX_KEPT
        });

        let job = Arc::new(Job {
            number,
            title,
            subject: subject.to_owned(),
            log: Log::default(),
            outcome: OnceLock::new(),
        });
        let (running, panics) = (Arc::clone(&job), Arc::clone(&self.panics));
        let thread = thread::Builder::new().spawn(move || running.run(work, &panics));
        kept.insert(number, (job, thread.map_err(|_| Refusal::Busy)?));
        Ok(number)
    }

    pub fn all(&self) -> Vec<Arc<Job>> {
        let register = lock(&self.register);
        register
            .kept
            .values()
            .map(|(job, _)| Arc::clone(job))
            .collect()
    }

    pub fn get(&self, number: JobNumber) -> Result<Arc<Job>, Refusal> {
        let found = self.all().into_iter().find(|job| job.number == number);
        found.ok_or(Refusal::NoSuch("job"))
    }

    pub fn is_at_work_on(&self, subject: &str) -> bool {
        self.all()
            .iter()
            .any(|job| job.is_running() && job.subject == subject)
    }

    /// One that is still running stays.
    pub fn put_away(&self, number: JobNumber) {
        let kept = &mut lock(&self.register).kept;
        kept.retain(|_, (job, _)| job.number != number || job.is_running());
    }

    /// Waits for them, so that they leave no temporary files.
    pub fn cancel_all(&self) {
        let kept = std::mem::take(&mut lock(&self.register).kept);
        kept.values().for_each(|(job, _)| job.log.cancel());
        for (_, thread) in kept.into_values() {
            let _ = thread.join();
        }
    }
}
