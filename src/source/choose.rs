//! Which textures of a source are meant, and what that hides.

use std::collections::{BTreeMap, HashMap};

use super::{HiddenSet, Selector, Source};
use crate::game::layout;
use crate::tileset::Texture;
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// An index into [`Source::sets`].
type SetIndex = usize;

/// A texture that was asked for.
#[derive(Debug, Clone)]
pub struct Chosen<'a> {
    pub set: SetIndex,
    pub texture: &'a Texture,
    /// The readable name that it was asked for by.
    pub asked_as: Option<&'a str>,
}

impl Source {
    /// The name to show for a texture, if it has a readable one and the banks have been read.
    pub fn readable_name<'a>(&'a self, chosen: &Chosen<'a>) -> Option<&'a str> {
        let first_known = || self.known_names_of(&chosen.texture.name).next();
        chosen.asked_as.or_else(first_known)
    }

    /// Every texture that one of `names` matches, in every set. With no names, all of them.
    pub fn matching(&self, names: &[String], observer: &dyn Observer) -> Result<Vec<Chosen<'_>>> {
        let mut visible = Vec::new();
        for (set, listed) in self.sets.iter().enumerate() {
            visible.extend(listed.textures.iter().map(|texture| Chosen {
                set,
                texture,
                asked_as: None,
            }));
        }
        if names.is_empty() {
            self.warn_of_hidden_sets(observer);
            return Ok(visible);
        }
        // With names, a set that cannot be listed matters only if one of them goes unmatched.
        self.warn_of_failures(observer);
        self.select(&visible, names, observer)
    }

    fn select<'a>(
        &'a self,
        visible: &[Chosen<'a>],
        names: &[String],
        observer: &dyn Observer,
    ) -> Result<Vec<Chosen<'a>>> {
        let mut textures: Vec<&Texture> = visible.iter().map(|chosen| chosen.texture).collect();
        let mut hidden_set_of = Vec::new();
        for (index, hidden) in self.hidden.iter().enumerate() {
            textures.extend(hidden.set.textures.iter());
            hidden_set_of.extend(hidden.set.textures.iter().map(|_| index));
        }
        let gtex_names = textures.iter().map(|texture| texture.name.as_str());
        let selector = Selector::new(gtex_names, vec![self], observer);

        let mut chosen = BTreeMap::new();
        let mut is_wanted_though_hidden = vec![false; self.hidden.len()];
        for name in names {
            let mut first_hidden = None;
            let mut is_visible = false;
            for selected in selector.select(name)? {
                if let Some(found) = visible.get(selected.index) {
                    is_visible = true;
                    chosen.entry(selected.index).or_insert(Chosen {
                        asked_as: selected.readable_name,
                        ..found.clone()
                    });
                } else {
                    let hidden = hidden_set_of[selected.index - visible.len()];
                    is_wanted_though_hidden[hidden] = true;
                    first_hidden.get_or_insert(&self.hidden[hidden]);
                }
            }
            if let Some(hidden) = first_hidden.filter(|_| !is_visible) {
                return Err(hidden.error_for(name));
            }
        }
        for (hidden, is_wanted) in self.hidden.iter().zip(is_wanted_though_hidden) {
            if is_wanted {
                hidden.warn(observer);
            }
        }
        Ok(chosen.into_values().collect())
    }

    pub fn warn_of_hidden_sets(&self, observer: &dyn Observer) {
        for hidden in &self.hidden {
            hidden.warn(observer);
        }
    }

    /// As [`matching`](Self::matching), but only the last of each GTex name, with a warning.
    pub fn choose(&self, names: &[String], observer: &dyn Observer) -> Result<Vec<Chosen<'_>>> {
        let matching = self.matching(names, observer)?;
        let gtex_names = matching.iter().map(|chosen| chosen.texture.name.as_str());
        let last_of_name: HashMap<&str, usize> = gtex_names.zip(0..).collect();

        let mut winners = Vec::new();
        let mut passed_over = BTreeMap::<(SetIndex, SetIndex), Vec<String>>::new();
        for (index, chosen) in matching.iter().enumerate() {
            let winner = last_of_name[chosen.texture.name.as_str()];
            if winner == index {
                winners.push(chosen.clone());
            } else {
                let names = passed_over.entry((matching[winner].set, chosen.set));
                let name = chosen.asked_as.unwrap_or(&chosen.texture.name);
                names.or_default().push(name.to_owned());
            }
        }
        for ((used, other), names) in passed_over {
            let is_as_wanted = self.prefers_the_games
                && used != other
                && self.files.game.is_in_data(&self.sets[used].file);
            if !is_as_wanted {
                observer.tell(self.passed_over(used, other, names));
            }
        }
        Ok(winners)
    }

    fn passed_over(
        &self,
        winner: SetIndex,
        loser: SetIndex,
        textures: Vec<String>,
    ) -> SourceWarning {
        let used = self.sets[winner].file.path().to_owned();
        let hidden = self.sets[loser].file.path().to_owned();
        let is_the_games = |set: SetIndex| layout::is_base_game_set(self.sets[set].file.name());
        if winner == loser {
            SourceWarning::ListedTwice {
                set: used,
                textures,
            }
        } else if is_the_games(loser) && !is_the_games(winner) {
            SourceWarning::HidesTheGames {
                textures,
                used,
                hidden,
            }
        } else {
            SourceWarning::InTwoSets {
                textures,
                used,
                hidden,
            }
        }
    }
}

impl HiddenSet {
    pub fn warn(&self, observer: &dyn Observer) {
        observer.tell(SourceWarning::LooseSetHides {
            loose: self.hidden_by.clone(),
            hidden: self.set.file.path().to_owned(),
            is_the_games: layout::is_base_game_set(self.set.file.name()),
        });
    }

    fn error_for(&self, name: &str) -> Error {
        Error::TextureHidden {
            name: name.to_owned(),
            set: self.set.file.path().to_owned(),
            hidden_by: self.hidden_by.clone(),
        }
    }
}
