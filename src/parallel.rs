//! Parallel work whose results come in order, so that output does not depend on the number of threads.

use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, Scope};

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
    const MEMORY: u64 = 192 << 20;
    const OPEN_FILES: u64 = 8;
    threads().min((MEMORY / bytes.max(1)).clamp(1, OPEN_FILES) as usize)
}

/// Maps `jobs` on `workers` threads, which run at most `ahead` results before the reader of the iterator.
///
/// Each thread has its own `State`. These are plain threads, not rayon's, because they block, and a job may
/// itself use rayon. Dropping the iterator stops them.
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
    let shared = Arc::new((Mutex::new(jobs.fuse()), work));
    let (queue, results) = sync_channel(ahead);
    let spawn = |_: &usize| {
        let (shared, queue) = (Arc::clone(&shared), queue.clone());
        let worker = move || {
            let mut state = State::default();
            loop {
                // Taking a job and queueing its result's slot under one lock is what keeps the order.
                let mut jobs = lock(&shared.0);
                let (slot, result) = sync_channel(1);
                let Some(job) = jobs.next().filter(|_| queue.send(result).is_ok()) else {
                    return;
                };
                drop(jobs);
                if slot.send((shared.1)(&mut state, job)).is_err() {
                    return;
                }
            }
        };
        Builder::new().spawn_scoped(scope, worker).is_ok()
    };
    if workers > 1 && (0..workers).take_while(spawn).count() > 0 {
        return Box::new(results.into_iter().map_while(|result| result.recv().ok()));
    }
    let mut state = State::default();
    Box::new(std::iter::from_fn(move || {
        lock(&shared.0)
            .next()
            .map(|job| (shared.1)(&mut state, job))
    }))
}

/// Maps `jobs`, each of which opens a file, with few enough at once for any limit on open files.
pub fn map_files<Job: Send, Done: Send>(
    jobs: impl Iterator<Item = Job> + Send,
    work: impl Fn(Job) -> Done + Send + Sync,
) -> Vec<Done> {
    std::thread::scope(|scope| {
        ordered_map(scope, jobs, heavy_workers(0), 256, |(), job| work(job)).collect()
    })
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
