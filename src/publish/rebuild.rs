//! Building a set again: only what has changed is made anew, and the bytes are the same either way.

use std::collections::HashMap;
use std::path::Path;

use super::Losses;
use super::keys::Keys;
use super::record::Record;
use super::{Publication, SetReport};
use crate::config::ResolvedConfig;
use crate::storage::{Blob, Memo, Output, TreeFile, paths};
use crate::texture::PictureFile;
use crate::tileset::TileSet;
use crate::write::{Plan, Reuse, Tally, TextureContent};
use crate::{Observer, Result, check};

/// Where vtex remembers its builds, and whether this one may draw on the last.
#[derive(Clone, Copy)]
pub struct Cache<'a> {
    pub folder: &'a Path,
    pub may_reuse: bool,
}

/// The set that is there, with the record of its build.
struct Earlier {
    set: TileSet,
    record: Record,
}

impl Earlier {
    fn find(gts: &Path, memo: &Memo) -> Option<Self> {
        Self::of(TileSet::open(gts).ok()?, memo)
    }

    fn of(set: TileSet, memo: &Memo) -> Option<Self> {
        let record = memo.read(set.file.blob.content_hash().ok()?)?;
        Some(Self { set, record })
    }

    fn is_current(&self, keys: &Keys, observer: &dyn Observer) -> Result<bool> {
        Ok(self.record.keys.set == keys.set && check::is_as_written(&self.set, observer)?)
    }

    fn into_reuse(
        self,
        plan: &Plan<'_>,
        keys: &Keys,
        observer: &dyn Observer,
    ) -> Result<Option<Reuse>> {
        let places: HashMap<_, _> = self.record.keys.layers().collect();
        let is_of_use = keys.layers().any(|(key, _)| places.contains_key(&key));
        if !is_of_use || !check::is_as_written(&self.set, observer)? {
            return Ok(None);
        }
        let twin = |place| places.get(&keys.of_layer(place)).copied();
        Ok(Some(Reuse::new(plan, self.set, twin)))
    }

    fn tally(&self) -> Result<Tally> {
        Ok(Tally {
            index_bytes: self.set.file.blob.disk_size()?,
            page_files: self.set.page_files.len(),
            pages: self.set.page_count(),
            tiles: self.record.tiles,
            duplicates: self.record.duplicates,
            ..Tally::default()
        })
    }
}

impl Cache<'_> {
    /// Tells the pictures of `config` what the last build of the set at `gts` found in them.
    pub fn remind(
        self,
        gts: &Path,
        config: &ResolvedConfig,
        observer: &dyn Observer,
    ) -> Result<()> {
        if self.may_reuse
            && let Some(earlier) = Earlier::find(gts, &Record::memo_of(gts, self.folder))
            && let Ok(plan) = Plan::new(&config.layers, &config.textures, config.settings)
            && let Some(keys) = Keys::of(&plan, &paths::file_name(gts), observer)?
        {
            earlier.record.remind(&plan, &keys);
        }
        Ok(())
    }

    /// Whether `set` is known to be just what `plan` gives. It was remembered `under` that path.
    pub fn vouches_for(
        self,
        set: TileSet,
        under: &Path,
        plan: &Plan<'_>,
        observer: &dyn Observer,
    ) -> Result<bool> {
        let index_name = paths::file_name(set.path());
        let Some(earlier) = Earlier::of(set, &Record::memo_of(under, self.folder)) else {
            return Ok(false);
        };
        let keys = Keys::of(plan, &index_name, observer)?;
        keys.map_or(Ok(false), |keys| earlier.is_current(&keys, observer))
    }
}

impl Publication<'_> {
    /// As [`publish`](Self::publish), with whatever the last build of this set can give.
    pub fn rebuild(self, cache: Cache<'_>, observer: &dyn Observer) -> Result<SetReport> {
        let folder = paths::parent(self.path);
        let index_name = paths::file_name(self.path);
        let Some(keys) = Keys::of(self.plan, &index_name, observer)? else {
            return self.publish(Output::open(folder, observer)?, observer);
        };
        let memo = Record::memo_of(self.path, cache.folder);
        let find_earlier = || {
            if !cache.may_reuse {
                return None;
            }
            Earlier::find(self.path, &memo)
        };
        // Taking the folder's lock would itself touch a file.
        if Output::is_at_rest(folder)
            && let Some(earlier) = find_earlier()
            && earlier.is_current(&keys, observer)?
        {
            return self.leave_as_it_is(&earlier, observer);
        }

        let output = Output::open(folder, observer)?;
        let tally = self.write_after(find_earlier(), keys, output, &memo, observer)?;
        self.conclude(tally, observer)
    }

    /// Writes a set that differs a little from the one at `model`, into a folder that has no other.
    /// It is remembered `under` that path, and the caller sees to the mappings.
    pub fn vary(
        self,
        model: &Path,
        under: &Path,
        cache: Option<Cache<'_>>,
        observer: &dyn Observer,
    ) -> Result<SetReport> {
        let output = Output::open(paths::parent(self.path), observer)?;
        let keys = cache.map(|_| Keys::of(self.plan, &paths::file_name(self.path), observer));
        let tally = match cache.zip(keys.transpose()?.flatten()) {
            Some((cache, keys)) => {
                let earlier = Earlier::find(model, &Record::memo_of(model, cache.folder))
                    .filter(|_| cache.may_reuse);
                self.write_after(
                    earlier,
                    keys,
                    output,
                    &Record::memo_of(under, cache.folder),
                    observer,
                )?
            }
            None => {
                let staged = self.stage(None, &output, observer)?;
                self.commit(&staged, output, Losses::Ignored, observer)?;
                staged.tally
            }
        };
        self.warn_of_normal_maps(observer);
        Ok(self.report(tally))
    }

    /// Puts the set in place, with whatever `earlier` can give, and remembers it.
    fn write_after(
        &self,
        earlier: Option<Earlier>,
        keys: Keys,
        output: Output,
        memo: &Memo,
        observer: &dyn Observer,
    ) -> Result<Tally> {
        let reuse = earlier.map_or(Ok(None), |earlier| {
            earlier.into_reuse(self.plan, &keys, observer)
        })?;
        let staged = self.stage(reuse, &output, observer)?;
        let index_hash =
            Blob::loose(&output.staged_path(&paths::file_name(self.path))).content_hash()?;
        self.commit(&staged, output, Losses::BackedUp, observer)?;

        if are_pictures_untouched(self.plan) {
            memo.write(&Record::of(self.plan, keys, &staged.tally), index_hash);
        }
        Ok(staged.tally)
    }

    fn leave_as_it_is(self, earlier: &Earlier, observer: &dyn Observer) -> Result<SetReport> {
        self.warn_of_game_rules(observer);

        if self.plan.settings.validate {
            check::validate(&TreeFile::alone(self.path), self.path, observer)?;
        }
        let mut report = self.conclude(earlier.tally()?, observer)?;
        report.was_up_to_date = true;
        Ok(report)
    }
}

/// A picture that was saved during the build may have given other tiles than its key stands for.
fn are_pictures_untouched(plan: &Plan<'_>) -> bool {
    let pictures = plan.textures.iter().flat_map(TextureContent::pictures);
    pictures
        .flat_map(PictureFile::blobs)
        .all(|blob| blob.disk_size().is_ok())
}
