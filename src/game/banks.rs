//! Readable names, from the game's `VirtualTextureBank` resources.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::error::InFile;
use crate::format::lsf::{self, Lsf};
use crate::format::{FormatError, lsx, text};
use crate::names::{folded, has_extension};
use crate::parallel::map_files;
use crate::storage::{Blob, paths};
use crate::{Error, Observer, Result, codec, limits};

const BANK: &str = "VirtualTextureBank";
const RESOURCE: &str = "Resource";
const MAX_NAME: usize = limits::NAME_CHARS.most as usize;

/// What ties the game's materials to a GTex.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Resource {
    /// The readable name.
    pub name: String,
    pub id: Option<String>,
    pub gtex: String,
}

impl Resource {
    fn from_attributes(attribute: impl Fn(&str) -> Option<String>) -> Option<Self> {
        Some(Self {
            gtex: attribute("GTexFileName")?,
            name: attribute("Name")?,
            id: attribute("ID"),
        })
    }
}

/// The resources of some banks.
#[derive(Debug, Default)]
pub struct Banks {
    by_folded_gtex: HashMap<String, BTreeSet<Resource>>,
}

pub fn may_be_bank(name: &str) -> bool {
    has_extension(name, "lsf") || has_extension(name, "lsx")
}

/// The game has over 100,000 other `.lsf` files, so in archives only these are read.
pub fn is_in_content_folder(name: &str) -> bool {
    may_be_bank(name)
        && name
            .split('/')
            .any(|part| part.eq_ignore_ascii_case("Content"))
}

impl Banks {
    /// A damaged bank is only a warning: the other names are still of use.
    pub fn read(files: &[Blob], observer: &dyn Observer) -> Self {
        observer.start("Reading names", files.len() as u64);
        let read = |file| observer.step(1).and_then(|()| read_bank(file));
        let mut banks = Self::default();
        for resources in map_files(files.iter(), read) {
            match resources {
                Ok(resources) => resources
                    .into_iter()
                    .for_each(|resource| banks.add(resource)),
                Err(Error::Cancelled) => break,
                Err(error) => observer.warn(&format!("{error} Its readable names are left out.")),
            }
        }
        banks
    }

    fn add(&mut self, resource: Resource) {
        let of_gtex = self.by_folded_gtex.entry(folded(&resource.gtex));
        of_gtex.or_default().insert(resource);
    }

    fn resources_of(&self, gtex: &str) -> impl Iterator<Item = &Resource> + use<'_> {
        self.by_folded_gtex.get(&folded(gtex)).into_iter().flatten()
    }

    /// The readable names of a GTex, each once, in alphabetical order.
    pub fn names_of(&self, gtex: &str) -> impl Iterator<Item = &str> + use<'_> {
        let mut previous = None;
        let names = self
            .resources_of(gtex)
            .map(|resource| resource.name.as_str());
        names.filter(move |&name| previous.replace(name) != Some(name))
    }

    /// The resources of a GTex. One that stands in several banks, under one ID, counts once.
    pub fn distinct_resources(&self, gtex: &str) -> Vec<&Resource> {
        let mut seen = HashSet::new();
        let mut resources: Vec<_> = self.resources_of(gtex).collect();
        resources
            .retain(|resource| seen.insert(folded(resource.id.as_ref().unwrap_or(&resource.name))));
        resources
    }

    /// In no particular order.
    pub fn resources(&self) -> impl Iterator<Item = &Resource> {
        self.by_folded_gtex.values().flatten()
    }
}

fn read_bank(file: &Blob) -> Result<Vec<Resource>> {
    let bytes = file.read_all(limits::BANK_BYTES)?;
    let is_xml = !bytes.starts_with(b"LSOF") && paths::extension(file.path()) == "lsx";
    let parse = if is_xml { from_lsx } else { from_lsf };
    parse(&bytes).in_file(file.path())
}

pub fn from_lsf(bytes: &[u8]) -> Result<Vec<Resource>, FormatError> {
    let lsf = Lsf::parse(bytes, codec::unpack)?;
    let banks = lsf.nodes().filter(|node| node.name() == BANK);
    let mut resources = Vec::new();
    for node in banks.flat_map(lsf::Node::children) {
        if node.name() == RESOURCE {
            let attribute = |name: &str| Some(node.attribute(name)?.to_short_text(MAX_NAME));
            resources.extend(Resource::from_attributes(attribute));
            limits::TEXTURES.check(resources.len())?;
        }
    }
    Ok(resources)
}

pub fn from_lsx(bytes: &[u8]) -> Result<Vec<Resource>, FormatError> {
    let text = text::decode(bytes);
    // Most of a mod's XML has nothing to do with textures, and its faults are not our business.
    if text.trim_start().starts_with('<') && !text.contains(BANK) {
        return Ok(Vec::new());
    }
    lsx::read(&text, |root| {
        let nodes = lsx::nodes(root, BANK).flat_map(|bank| lsx::children(bank, RESOURCE));
        let resources = nodes.filter_map(|node| {
            let attribute =
                |name: &str| Some(lsx::value(node, name)?.chars().take(MAX_NAME).collect());
            Resource::from_attributes(attribute)
        });
        resources.collect()
    })
}
