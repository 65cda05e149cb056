//! A mod's plain textures as the game gets them: DDS files, and a bank that gives those the game's
//! IDs. Both are only in the archive, so neither can go stale.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::contents::Contents;
use super::options::Replacements;
use super::{Project, advice};
use crate::config::{Config, Plain};
use crate::error::InFile;
use crate::format::BlockFormat;
use crate::format::lsf::{Lsf, NewNode};
use crate::format::plain::{BANK, PlainResource};
use crate::format::read::ReadAt;
use crate::game::layout;
use crate::names::{folded, free_stem};
use crate::storage::{Blob, Member, Reader};
use crate::texture::PictureFile;
use crate::texture::purpose::Purpose;
use crate::texture::tint::Rule;
use crate::warning::PictureWarning;
use crate::{Error, Observer, Result};

#[derive(Clone, Default)]
pub struct PlainFiles {
    /// By their IDs.
    files: BTreeMap<String, PlainFile>,
}

#[derive(Clone)]
struct PlainFile {
    resource: PlainResource,
    picture: PathBuf,
    dds: Reader,
}

impl PlainFiles {
    /// Encodes the pictures of the plain parts `configs`. Returns why some could not be.
    pub fn take(&mut self, configs: &[Arc<Config>], observer: &dyn Observer) -> Vec<Error> {
        configs
            .iter()
            .filter_map(|config| self.take_one(config, observer).err())
            .collect()
    }

    /// These, but for the ones that an option has other pictures for.
    pub fn varied(
        &self,
        configs: &[Arc<Config>],
        replacements: &Replacements,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut varied = self.clone();
        for config in configs
            .iter()
            .filter_map(|config| replacements.applied_to(config))
        {
            varied.take_one(&Arc::new(config), observer)?;
        }
        Ok(varied)
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    fn take_one(&mut self, config: &Arc<Config>, observer: &dyn Observer) -> Result<()> {
        observer.step(0)?;
        let resolved = advice::resolve(config, observer)?;
        advice::warn_of_saving(&resolved, observer);
        advice::warn_of_normal_maps(&resolved, observer);
        let pictures = resolved
            .textures
            .iter()
            .flat_map(|texture| texture.pictures());
        for (plain, picture) in config.plain.iter().zip(pictures) {
            warn_of_losses(plain, picture, observer)?;
            let mut resource = plain.resource.clone();
            resource.sides = Some([picture.size().width, picture.size().height]);
            let dds = picture.to_plain_dds(plain.layer().data_type.into())?;
            self.files.insert(
                resource.id.clone(),
                PlainFile {
                    resource,
                    picture: picture.path().to_owned(),
                    dds,
                },
            );
        }
        Ok(())
    }

    /// They take no name that a file of the mod has.
    pub fn add_to(&self, mut contents: Contents, project: &Project) -> Result<Contents> {
        if self.files.is_empty() {
            return Ok(contents);
        }
        let mut taken: HashSet<String> = contents
            .members
            .iter()
            .map(|member| folded(&member.name))
            .collect();
        let mut free_name = |folder: &str, stem: &str, extension: &str| {
            let name_for = |stem: &str| format!("{folder}/{stem}.{extension}");
            name_for(&free_stem(stem, stem, |stem| {
                taken.insert(folded(&name_for(stem)))
            }))
        };
        let mut resources = Vec::new();
        let textures_folder = layout::textures_folder(&project.folder);
        for file in self.files.values() {
            let mut resource = file.resource.clone();
            resource.path = free_name(&textures_folder, &resource.name, "DDS");
            resources.push(resource.to_node());
            contents.members.push(Member {
                size: file.dds.size(),
                content: Blob::made(&resource.path, file.dds.clone()),
                name: resource.path,
                path: file.picture.clone(),
            });
        }
        let banks_folder = layout::plain_banks_folder(&project.folder);
        let name = free_name(&banks_folder, "_merged", "lsf");
        let path = project.root.join(&name);
        let bank = Lsf::of(&[NewNode::new(BANK).above(resources)])
            .to_bytes()
            .in_file(&path)?;
        contents.members.push(Member::made(name, &path, bank));
        contents.members.sort_by(|a, b| a.name.cmp(&b.name));
        contents.check_members()?;
        Ok(contents)
    }
}

fn warn_of_losses(plain: &Plain, file: &PictureFile, observer: &dyn Observer) -> Result<()> {
    let picture = || file.path().to_owned();
    if file.has_more_channels_than(plain.format)? {
        observer.tell(PictureWarning::ChannelsLost {
            picture: picture(),
            format: plain.format,
        });
    }
    if plain.format == BlockFormat::Bc1 && file.has_new_holes()? {
        observer.tell(PictureWarning::HolesAreBlack(picture()));
    }
    if plain.purpose() == Purpose::Mask(Rule::Twelve)
        && let Some(place) = file.slotless_painting()?
    {
        observer.tell(PictureWarning::SelectsNoSlot {
            picture: picture(),
            place,
        });
    }
    Ok(())
}
