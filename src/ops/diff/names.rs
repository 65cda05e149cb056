//! The readable names of what differs. No bank is read until one is asked for.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Observer;
use crate::Result;
use crate::observer::Share;
use crate::project::textures_of;
use crate::source::input::Input;
use crate::source::{Game, Selector, Source};

pub struct Names<'a> {
    /// Those of the later side come first.
    sources: Vec<&'a Source>,
    game: Game<'a>,
    sides: [&'a Input; 2],
    /// What the files of configs are named after, by GTex name.
    of_pictures: OnceLock<HashMap<String, String>>,
    /// It leaves the comparison's progress as it is.
    observer: Share<'a>,
}

impl<'a> Names<'a> {
    /// `mods` are the folders around any configs.
    pub fn new(
        sides: [&'a Input; 2],
        mods: [Option<&'a Source>; 2],
        observer: &'a dyn Observer,
    ) -> Self {
        let source_of = |(side, around): (&'a Input, _)| side.source.as_ref().or(around);
        Self {
            sources: sides
                .into_iter()
                .zip(mods)
                .rev()
                .filter_map(source_of)
                .collect(),
            game: Game::new(&()),
            sides,
            of_pictures: OnceLock::new(),
            observer: Share::of(observer, 0, 1),
        }
    }

    pub fn readable(&self, gtex: &str) -> Option<&str> {
        let in_banks = |source: &'a Source| source.banks(&self.observer).names_of(gtex).next();
        let of_the_game = || self.game.source()?.banks(&()).names_of(gtex).next();
        let own = self.sources.iter().copied().find_map(in_banks);
        let name = own.or_else(|| self.of_pictures(gtex)).or_else(of_the_game);
        name.filter(|name| *name != gtex)
    }

    pub fn label(&self, gtex: &str) -> String {
        match self.readable(gtex) {
            Some(name) => format!("{name} ({gtex})"),
            None => gtex.to_owned(),
        }
    }

    fn of_pictures(&self, gtex: &str) -> Option<&str> {
        let read = || {
            let parts = self.sides.iter().flat_map(|side| &side.parts);
            let resources = parts
                .clone()
                .filter_map(|part| Some(part.plain.as_ref()?.resource.clone()));
            let textures = textures_of(parts.filter_map(|part| part.config())).into_iter();
            textures
                .filter_map(|texture| Some((texture.gtex, texture.readable_name?)))
                .chain(resources.map(|resource| (resource.id, resource.name)))
                .collect()
        };
        self.of_pictures
            .get_or_init(read)
            .get(gtex)
            .map(String::as_str)
    }

    /// Those of `gtex_names` that a NAME stands for. The game is asked only if the sides cannot tell.
    pub fn select<'g>(&self, name: &str, gtex_names: &[&'g str]) -> Result<Vec<&'g str>> {
        let is_called = |gtex: &&str| {
            self.of_pictures(gtex)
                .is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        let among = |sources| {
            let selected =
                Selector::new(gtex_names.iter().copied(), sources, &self.observer).select(name)?;
            Ok(selected
                .iter()
                .map(|selected| gtex_names[selected.index])
                .collect())
        };
        let by_pictures: Vec<_> = gtex_names.iter().copied().filter(is_called).collect();
        if !by_pictures.is_empty() {
            return Ok(by_pictures);
        }
        among(self.sources.clone()).or_else(|miss| match self.game.source() {
            Some(game) => among([&self.sources[..], &[game]].concat()),
            None => Err(miss),
        })
    }
}
