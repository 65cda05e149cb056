//! A panic ends only the work that it is in, and is told to the page and to the observer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use super::reply::Refusal;
use crate::Observer;
use crate::parallel::lock;
use crate::warning::FileWarning;

#[derive(Default)]
pub struct Panics {
    untold: Mutex<Vec<FileWarning>>,
}

impl Panics {
    pub fn catch<T>(&self, work: impl FnOnce() -> T) -> Result<T, Refusal> {
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
            let made = payload.downcast_ref::<String>().map(String::as_str);
            let words = made.or_else(|| payload.downcast_ref().copied());
            let warning = FileWarning::Panicked(words.unwrap_or_default().to_owned());
            let refusal = Refusal::Fault(warning.to_string());
            lock(&self.untold).push(warning);
            refusal
        })
    }

    pub fn tell(&self, observer: &dyn Observer) {
        let untold = std::mem::take(&mut *lock(&self.untold));
        untold
            .into_iter()
            .for_each(|warning| observer.tell(warning));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::log::Log;

    #[test]
    fn a_panic_is_told_with_its_words() {
        let panics = Panics::default();
        let refusal = panics.catch(|| panic!("tile {} is odd", 7)).unwrap_err();
        assert!(refusal.to_string().contains("tile 7 is odd"));
        let log = Log::default();
        panics.tell(&log);
        assert_eq!(log.heard().warnings[0].to_string(), refusal.to_string());
    }
}
