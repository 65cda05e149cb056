//! The configs of the user's mods once more, for each of their options.

use std::sync::{Arc, Mutex};

use super::group::Group;
use super::work::OwnMod;
use crate::parallel::lock;
use crate::project::Project;

#[derive(Default)]
pub struct OptionGroups {
    groups: Mutex<Vec<Arc<Group>>>,
}

impl OptionGroups {
    pub fn all(&self) -> Vec<Arc<Group>> {
        lock(&self.groups).clone()
    }

    /// Takes in options that have come or gone. Returns whether there were such.
    pub fn refresh(&self, mods: &[OwnMod]) -> bool {
        let old = self.all();
        let mut new = Vec::new();
        for own in mods {
            let options = Project::with_root(&own.root)
                .map_or_else(|_| Vec::new(), |project| project.options());
            for option in &options {
                for config in own.groups.iter().map(|group| &group.path) {
                    let known = old
                        .iter()
                        .find(|group| group.path == *config && group.option() == Some(option));
                    new.push(
                        known
                            .cloned()
                            .unwrap_or_else(|| Arc::new(Group::of_option(config, option))),
                    );
                }
            }
        }
        let has_changed = !old
            .iter()
            .map(|group| group.id)
            .eq(new.iter().map(|group| group.id));
        *lock(&self.groups) = new;
        has_changed
    }
}
