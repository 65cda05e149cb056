//! Where the game and the player's mods are, and the language of names. vtex remembers all three.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::game::install::{self, GAME_VARIABLE, Settings, USER_VARIABLE, pasted};
use crate::storage::paths;
use crate::view::advice;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::words::shown;
use crate::{Error, Result};

#[derive(Serialize)]
pub struct Setup {
    game: Place,
    mods: Place,
    /// Whether there is nothing to show until the game is found.
    needs_game: bool,
    /// Why the install could not be opened.
    problem: Option<String>,
    languages: Vec<String>,
    language: Option<String>,
}

#[derive(Serialize)]
struct Place {
    folder: Option<String>,
    looked_in: Vec<String>,
    /// The environment variable that decides it, if one is set.
    variable: Option<&'static str>,
}

impl Place {
    fn of(found: Result<PathBuf>, variable: &'static str) -> Self {
        let whole = |folder: &PathBuf| shown(&paths::absolute(folder));
        let looked_in = match &found {
            Err(Error::GameNotFound { looked_in } | Error::UserFolderNotFound { looked_in }) => {
                &looked_in[..]
            }
            _ => &[],
        };
        Self {
            looked_in: looked_in.iter().map(whole).collect(),
            folder: found.as_ref().ok().map(whole),
            variable: install::variable(variable).map(|_| variable),
        }
    }
}

impl Setup {
    pub fn of(session: &Session) -> Self {
        let shelves = &session.shelves;
        let install = shelves.install.collection();
        let has_game = install.as_ref().is_some_and(|install| {
            let game = &install.source.files.game;
            install
                .source
                .sets
                .iter()
                .any(|set| game.is_in_data(&set.file))
        });
        let mut game = Place::of(install::data_folder(), GAME_VARIABLE);
        if install.is_some() && !has_game {
            game.looked_in.extend(game.folder.take());
        }
        Self {
            game,
            mods: Place::of(install::mods_folder(), USER_VARIABLE),
            needs_game: shelves.shows_the_game() && !has_game,
            problem: shelves.install.problem().as_deref().map(advice::of_error),
            languages: languages(session),
            language: shelves.language(),
        }
    }
}

fn languages(session: &Session) -> Vec<String> {
    let collections = session.shelves.collections();
    let all = collections
        .iter()
        .flat_map(|found| found.source.names().files.languages());
    let mut languages: Vec<String> = all.map(str::to_owned).collect();
    languages.sort();
    languages.dedup();
    languages
}

#[derive(Deserialize)]
pub struct Location {
    of: Sought,
    path: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sought {
    Game,
    Mods,
}

/// The answer is the same for a folder that is no install and for one that does not exist.
pub fn locate(session: &Session, Location { of, path }: Location) -> Answer {
    let (found, variable, refusal) = match of {
        Sought::Game => (
            pasted::data_at(&path),
            GAME_VARIABLE,
            "The game is not there. Paste the whole path of the folder that has the game's Data \
            and bin folders.",
        ),
        Sought::Mods => (
            pasted::user_folder_at(&path),
            USER_VARIABLE,
            "Your mods are not there. Paste the whole path of the folder that has Mods and \
            PlayerProfiles.",
        ),
    };
    if install::variable(variable).is_some() {
        return Err(Refusal::Failed(format!(
            "The variable {variable} is set on this computer, and decides this. Correct or delete \
            it, and start vtex again."
        )));
    }
    let found = found.ok_or_else(|| Refusal::Failed(refusal.to_owned()))?;
    Settings::change(|settings| match of {
        Sought::Game => settings.game = Some(found),
        Sought::Mods => settings.user = Some(found),
    })?;
    session.note_change();
    Reply::json(&())
}

#[derive(Deserialize)]
pub struct Speech {
    language: String,
}

pub fn speak(session: &Session, Speech { language }: Speech) -> Answer {
    if !languages(session).contains(&language) {
        return Err(Refusal::NoSuch("language"));
    }
    session.shelves.speak(language.clone());
    session.note_change();
    Settings::change(|settings| settings.language = Some(language))?;
    Reply::json(&())
}
