//! Lays the user's pictures over what one layer has so far, and never at the cost of a painting.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::config::grouping::GroupedPicture;
use crate::geometry::LayerIndex;
use crate::project::revision::{Edit, Workshop};
use crate::project::{ExtractedFile, ModMap, ModPicture, Outcome};
use crate::storage::{Draft, paths};
use crate::texture::channels::{Channel, Wire};
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::warning::ModWarning;

pub struct Laying<'a> {
    pub shop: &'a Workshop,
    pub gtex: &'a str,
    pub index: LayerIndex,
    pub layer: &'a Layer,
    pub old: Option<&'a ModPicture>,
    pub edit: &'a mut Edit,
    pub files: &'a mut Vec<ExtractedFile>,
}

impl Laying<'_> {
    /// `given` has at least one picture, and any whole one first. Returns what the config is to say.
    pub fn run(
        &mut self,
        given: &[GroupedPicture],
        place_for: impl Fn(&GroupedPicture) -> PathBuf,
    ) -> Result<ModPicture> {
        let mut source = self.old.and_then(ModPicture::source);
        let mut maps = self.old.map_or_else(Vec::new, |old| old.maps.clone());
        let gives_alpha = given
            .iter()
            .flat_map(|picture| &picture.wires)
            .any(|wire| wire.to == Channel::Alpha);
        let mut is_source_given = false;
        for picture in given {
            let file = PictureFile::probe(&picture.path, Reading::default())?;
            let part = self.bring_in(picture, &file, place_for(picture))?;
            let mut wires = picture.wires.clone();
            if wires.is_empty() {
                let lacks_alpha = self.had_alpha_of_its_own()? && file.is_opaque()?;
                maps.retain(|map| lacks_alpha && map.wire.to == Channel::Alpha);
                if lacks_alpha && !gives_alpha && maps.is_empty() {
                    wires = Channel::COLOURS.map(Wire::straight).into();
                } else {
                    source = Some(part.clone());
                    is_source_given = true;
                }
            }
            for wire in wires {
                maps.retain(|map| map.wire.to != wire.to);
                maps.push(ModMap {
                    path: part.path.clone(),
                    wire,
                    copy_of: part.copy_of,
                });
            }
        }
        maps.sort_by_key(|map| map.wire.to as usize);

        let source =
            source.filter(|source| is_source_given || self.still_gives_something(source, &maps));
        let first_map = || ModPicture {
            has_source: false,
            ..ModPicture::new(self.index, maps[0].path.clone(), Reading::default())
        };
        let mut picture = source.unwrap_or_else(first_map);
        picture.maps = maps;
        picture.original = self.old.and_then(|old| old.original.clone());
        self.clear_away_all_but(&picture);
        Ok(picture)
    }

    /// Whether the layer has cut-outs that an opaque picture is not to take away.
    fn had_alpha_of_its_own(&self) -> Result<bool> {
        let Some(old) = self.old.filter(|_| !self.layer.has_x_in_alpha()) else {
            return Ok(false);
        };
        if old.maps.iter().any(|map| map.wire.to == Channel::Alpha) {
            return Ok(true);
        }
        old.open_original()?
            .map_or(Ok(false), |original| original.has_cut_outs())
    }

    /// Whether the old `source` has anything of the user's that shows from under `maps`.
    fn still_gives_something(&self, source: &ModPicture, maps: &[ModMap]) -> bool {
        let is_given = |channel: Channel| maps.iter().any(|map| map.wire.to == channel);
        let is_overwritten = maps
            .iter()
            .any(|map| paths::key(&map.path) == paths::key(&source.path));
        let has_painted_alpha = source.copy_of.is_none()
            && !self.layer.is_called("Physical")
            && !is_given(Channel::Alpha);
        let is_covered = Channel::COLOURS.into_iter().all(is_given) && !has_painted_alpha;
        source.path.exists() && !is_overwritten && !is_covered && !source.is_unpainted(self.layer)
    }

    /// A file that stayed would be painted on in vain. What the user put into the mod is left.
    fn clear_away_all_but(&mut self, picture: &ModPicture) {
        let used: Vec<String> = picture
            .paths()
            .into_iter()
            .map(|path| paths::key(path))
            .collect();
        for old in self.old.iter().flat_map(|old| old.parts()) {
            let is_from_vtex = old.copy_of.is_some() || old.original.is_some();
            if !is_from_vtex
                || used.contains(&paths::key(&old.path))
                || !old.path.exists()
                || !self.shop.may_change(&old.path)
            {
                continue;
            }
            if old.is_unpainted(self.layer) {
                self.edit.removed.push(old.path);
            } else {
                self.edit.move_to_backup(&old.path);
            }
        }
    }

    /// The file of the user's that the layer has for the same use as `given`.
    fn forerunner_of(&self, given: &GroupedPicture) -> Option<ModPicture> {
        let old = self.old?;
        let has_wires = |part: &ModPicture, wires: &[Wire]| {
            let own = old.maps.iter().filter(|map| map.path == part.path);
            own.map(|map| map.wire).eq(wires.iter().copied())
        };
        let is_it = |part: &ModPicture| {
            has_wires(part, &given.wires)
                || given.wires.is_empty() && has_wires(part, &Channel::COLOURS.map(Wire::straight))
        };
        let is_the_games = |part: &ModPicture| part.copy_of.is_none() && part.original.is_some();
        old.parts()
            .into_iter()
            .find(|part| is_it(part) && !is_the_games(part))
    }

    fn bring_in(
        &mut self,
        given: &GroupedPicture,
        file: &PictureFile,
        place: PathBuf,
    ) -> Result<ModPicture> {
        let copy = ModPicture::new(self.index, place, given.reading);
        let (mut part, outcome) = self.copy(given, file, copy)?;
        if given.has_known_normals {
            part.reading.normals = given.reading.normals;
        }
        self.files.push(ExtractedFile {
            texture: self.gtex.to_owned(),
            layer: self.index,
            path: part.path.clone(),
            size: file.size(),
            outcome,
        });
        Ok(part)
    }

    /// Makes `copy` of a picture that is outside the mod, unless the mod has it as it is now.
    fn copy(
        &mut self,
        given: &GroupedPicture,
        file: &PictureFile,
        mut copy: ModPicture,
    ) -> Result<(ModPicture, Outcome)> {
        let old = self.forerunner_of(given);
        if paths::is_under(&given.path, &self.shop.project.root) {
            let same = old.filter(|old| paths::is_same_file(&old.path, &given.path));
            copy.copy_of = same.as_ref().and_then(|old| old.copy_of);
            copy.path = same.map_or_else(|| given.path.clone(), |old| old.path);
            return Ok((copy, Outcome::Unchanged));
        }

        let hash = file.pixel_hash()?;
        copy.copy_of = Some(hash);
        let hash_of = |path: &Path| PictureFile::probe(path, Reading::default())?.pixel_hash();
        let is_alike = |path: &Path| hash_of(path).is_ok_and(|found| found == hash);
        if let Some(old) = old
            && paths::is_there(&old.path)?
        {
            let kept = ModPicture {
                copy_of: Some(hash),
                ..old.clone()
            };
            if is_alike(&old.path) {
                return Ok((kept, Outcome::Unchanged));
            }
            if old.copy_of == Some(hash) {
                return Ok((kept, Outcome::Kept));
            }
            // With no record of what was copied, only the dates tell which of the two has changed.
            if old.copy_of.is_none() && paths::modified(&old.path) > paths::modified(&given.path) {
                self.edit.tell(ModWarning::CopyIsNewer {
                    copy: old.path,
                    given: given.path.clone(),
                });
                return Ok((kept, Outcome::Kept));
            }
        }

        if paths::is_there(&copy.path)? {
            if is_alike(&copy.path) {
                return Ok((copy, Outcome::Unchanged));
            }
            let source = self
                .old
                .and_then(ModPicture::source)
                .filter(|source| source.path == copy.path);
            if !source.is_some_and(|source| source.is_unpainted(self.layer)) {
                self.edit.kept.push(copy.path.clone());
            }
        }
        self.edit
            .drafts
            .push(Draft::copy(&self.shop.output, &given.path, &copy.path)?);
        Ok((copy, Outcome::Written))
    }
}
