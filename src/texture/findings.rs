//! What looking at all of a picture's pixels has shown. It is remembered with the picture's build.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::parallel::lock;
use crate::warning::NormalFlaw;

/// Each is `None` until it has been looked for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Findings {
    pub is_painted: Option<bool>,
    pub has_lost_alpha: Option<bool>,
    pub has_stale_mips: Option<bool>,
    pub normal_flaw: Option<Option<NormalFlaw>>,
}

/// Those of a picture, and of all its clones.
#[derive(Debug, Clone, Default)]
pub struct SharedFindings(Arc<Mutex<Findings>>);

impl SharedFindings {
    pub fn get(&self) -> Findings {
        *lock(&self.0)
    }

    pub fn recall(&self, earlier: Findings) {
        *lock(&self.0) = earlier;
    }

    /// One of them. If it is not known yet, `look` finds it out.
    pub fn one<T: Copy>(
        &self,
        which: fn(&mut Findings) -> &mut Option<T>,
        look: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if let Some(known) = *which(&mut self.get()) {
            return Ok(known);
        }
        let found = look()?;
        *which(&mut lock(&self.0)) = Some(found);
        Ok(found)
    }
}
