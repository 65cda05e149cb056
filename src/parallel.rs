//! Parallel work whose results come in order, so that output does not depend on the threads.

use std::iter::Fuse;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, Scope};

/// The memory that all heavy jobs together may take.
const HEAVY_MEMORY_BYTES: u64 = 192 << 20;
/// Few enough for any limit on open files.
const MAX_HEAVY_WORKERS: u64 = 8;

/// Locks `mutex`. A thread that panicked under it takes the whole scope down anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many threads the caller allows: the size of rayon's pool.
pub fn threads() -> usize {
    rayon::current_num_threads()
}

/// How many jobs may run at once if each holds an open file and `bytes` of memory.
pub fn heavy_workers(bytes: u64) -> usize {
    let affordable = (HEAVY_MEMORY_BYTES / bytes.max(1)).clamp(1, MAX_HEAVY_WORKERS);
    threads().min(affordable as usize)
}

/// What the workers of one [`ordered_map`] share.
struct Shared<Jobs, Work> {
    jobs: Mutex<Fuse<Jobs>>,
    work: Work,
}

impl<Jobs: Iterator, Work> Shared<Jobs, Work> {
    /// Does jobs until there are none, or nobody wants their results.
    fn run<State: Default, Done>(&self, queue: &SyncSender<Receiver<Done>>)
    where
        Work: Fn(&mut State, Jobs::Item) -> Done,
    {
        let mut state = State::default();
        loop {
            // Taking a job and queueing its result's slot under one lock is what keeps the order.
            let mut jobs = lock(&self.jobs);
            let Some(job) = jobs.next() else { return };
            let (slot, result) = sync_channel(1);
            if queue.send(result).is_err() {
                return;
            }
            drop(jobs);
            if slot.send((self.work)(&mut state, job)).is_err() {
                return;
            }
        }
    }
}

/// Maps `jobs` on `workers` threads, which run at most `ahead` results before the iterator's
/// reader.
///
/// Each thread has its own `State`. These are plain threads, not rayon's, because they block, and a
/// job may itself use rayon. Dropping the iterator stops them.
pub fn ordered_map<'scope, Job, State, Done>(
    scope: &'scope Scope<'scope, '_>,
    jobs: impl Iterator<Item = Job> + Send + 'scope,
    workers: usize,
    ahead: usize,
    work: impl Fn(&mut State, Job) -> Done + Send + Sync + 'scope,
) -> Box<dyn Iterator<Item = Done> + Send + 'scope>
where
    State: Default + Send + 'scope,
    Done: Send + 'scope,
{
    let jobs = Mutex::new(jobs.fuse());
    let shared = Arc::new(Shared { jobs, work });
    let (queue, results) = sync_channel(ahead);
    let spawn_worker = |_: &usize| {
        let shared = Arc::clone(&shared);
        let queue = queue.clone();
        let spawned = Builder::new().spawn_scoped(scope, move || shared.run(&queue));
        spawned.is_ok()
    };
    if workers > 1 && (0..workers).take_while(spawn_worker).count() > 0 {
        return Box::new(results.into_iter().map_while(|result| result.recv().ok()));
    }
    // With one worker, or no threads to be had, the reader does the work.
    let mut state = State::default();
    Box::new(std::iter::from_fn(move || {
        let job = lock(&shared.jobs).next()?;
        Some((shared.work)(&mut state, job))
    }))
}

/// Maps `jobs`, each of which opens a file.
pub fn map_files<Job: Send, Done: Send>(
    jobs: impl Iterator<Item = Job> + Send,
    work: impl Fn(Job) -> Done + Send + Sync,
) -> Vec<Done> {
    let work = |(): &mut (), job| work(job);
    std::thread::scope(|scope| ordered_map(scope, jobs, heavy_workers(0), 256, work).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_the_jobs() {
        for workers in [1, 5] {
            let squares: Vec<u64> = std::thread::scope(|scope| {
                ordered_map(scope, 0..500, workers, 3, |(), n| n * n).collect()
            });
            assert_eq!(squares, (0..500).map(|n| n * n).collect::<Vec<_>>());
        }
    }

    #[test]
    fn dropping_the_results_stops_endless_work() {
        let tenth = std::thread::scope(|scope| ordered_map(scope, 0u64.., 4, 2, |(), n| n).nth(10));
        assert_eq!(tenth, Some(10));
    }
}
