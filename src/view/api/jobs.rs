//! How the jobs stand.

use serde::{Deserialize, Serialize};

use crate::view::advice;
use crate::view::jobs::{Job, JobNumber, Outcome};
use crate::view::names::Names;
use crate::view::reply::{Answer, Reply};
use crate::view::session::Session;

#[derive(Deserialize)]
pub struct Which {
    job: JobNumber,
}

#[derive(Serialize)]
pub struct JobInfo {
    number: JobNumber,
    title: String,
    subject: String,
    task: String,
    steps: u64,
    steps_done: u64,
    warnings: Vec<String>,
    /// `None` while it runs.
    outcome: Option<Outcome>,
}

impl JobInfo {
    fn of(job: &Job, names: &Names) -> Self {
        // In this order, so that an outcome comes with all its warnings.
        let mut outcome = job.outcome.get().cloned();
        let heard = job.log.heard();
        if let Some(Outcome {
            summary,
            errors,
            faults,
            ..
        }) = &mut outcome
        {
            let of_faults = faults.iter_mut().map(|fault| &mut fault.message);
            for message in summary.iter_mut().chain(errors).chain(of_faults) {
                *message = names.put_into(message);
            }
        }
        let warnings = heard.warnings.iter().map(advice::of_warning);
        Self {
            number: job.number,
            title: job.title.clone(),
            subject: job.subject.clone(),
            warnings: warnings.map(|warning| names.put_into(&warning)).collect(),
            task: heard.task,
            steps: heard.steps,
            steps_done: heard.steps_done,
            outcome,
        }
    }
}

pub fn all(session: &Session) -> Vec<JobInfo> {
    let names = session.names();
    session
        .jobs
        .all()
        .iter()
        .map(|job| JobInfo::of(job, &names))
        .collect()
}

pub fn one(session: &Session, Which { job }: Which) -> Answer {
    Reply::json(&JobInfo::of(&*session.jobs.get(job)?, &session.names()))
}

pub fn cancel(session: &Session, Which { job }: Which) -> Answer {
    session.jobs.get(job)?.log.cancel();
    Reply::json(&())
}

pub fn dismiss(session: &Session, Which { job }: Which) -> Answer {
    session.jobs.put_away(job);
    Reply::json(&())
}
