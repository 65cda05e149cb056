//! Readable names, from the game's `VirtualTextureBank` resources.

use std::collections::{BTreeSet, HashMap};

use crate::error::InFile;
use crate::format::FormatError;
use crate::format::lsf::Lsf;
use crate::format::xml::Xml;
use crate::names::{folded, has_extension};
use crate::parallel::map_files;
use crate::storage::Blob;
use crate::{Observer, Result, codec, format, limits};

const BANK: &str = "VirtualTextureBank";
const RESOURCE: &str = "Resource";
const NAME: &str = "Name";
const GTEX: &str = "GTexFileName";

/// A readable name, and the GTex name that it stands for.
type Resource = (String, String);

/// The readable names of each GTex, by its folded name.
#[derive(Debug, Default)]
pub struct ReadableNames(HashMap<String, BTreeSet<String>>);

pub fn may_be_bank(file_name: &str) -> bool {
    has_extension(file_name, "lsf") || has_extension(file_name, "lsx")
}

impl ReadableNames {
    /// A damaged bank is only a warning: the other names are still of use.
    pub fn read(files: &[Blob], observer: &dyn Observer) -> Self {
        observer.start("Reading banks", files.len() as u64);
        let mut names = Self::default();
        for resources in map_files(files.iter(), |file| {
            observer.step(1).and_then(|()| read_bank(file))
        }) {
            match resources {
                Ok(resources) => {
                    for (name, gtex) in resources {
                        names.0.entry(folded(&gtex)).or_default().insert(name);
                    }
                }
                Err(crate::Error::Cancelled) => break,
                Err(error) => observer.warn(&format!("skipped a bank: {error}")),
            }
        }
        names
    }

    /// In alphabetical order.
    pub fn of(&self, gtex: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.0
            .get(&folded(gtex))
            .into_iter()
            .flatten()
            .map(String::as_str)
    }

    /// Every folded GTex name, with each of its readable names.
    pub fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .flat_map(|(gtex, names)| names.iter().map(move |name| (gtex.as_str(), name.as_str())))
    }
}

fn read_bank(file: &Blob) -> Result<Vec<Resource>> {
    let bytes = file.read_all(limits::BANK_BYTES)?;
    let is_xml =
        !bytes.starts_with(b"LSOF") && has_extension(&file.path().to_string_lossy(), "lsx");
    if is_xml {
        from_lsx(&bytes)
    } else {
        from_lsf(&bytes)
    }
    .in_file(file.path())
}

pub fn from_lsf(bytes: &[u8]) -> Result<Vec<Resource>, FormatError> {
    let lsf = Lsf::parse(bytes, codec::unpack)?;
    let gtex: HashMap<_, _> = lsf
        .texts(GTEX)
        .filter(|(node, _)| lsf.is_child(*node, RESOURCE, BANK))
        .collect();
    limits::TEXTURES.check(gtex.len())?;
    let names: HashMap<_, _> = lsf
        .texts(NAME)
        .filter(|(node, _)| gtex.contains_key(node))
        .collect();
    Ok(names
        .into_iter()
        .map(|(node, name)| (name(), gtex[&node]()))
        .collect())
}

pub fn from_lsx(bytes: &[u8]) -> Result<Vec<Resource>, FormatError> {
    let text = format::text::decode(bytes);
    // Most of a mod's XML has nothing to do with textures, and its faults are none of our business.
    if text.trim_start().starts_with('<') && !text.contains(BANK) {
        return Ok(Vec::new());
    }
    let xml = Xml::new(&text)?;
    let document = xml.parse().map_err(FormatError::invalid)?;
    let is = |node: &roxmltree::Node<'_, '_>, tag: &str, id: &str| {
        node.has_tag_name(tag) && node.attribute("id") == Some(id)
    };
    let resource = |node: roxmltree::Node<'_, '_>| {
        node.ancestors()
            .skip(1)
            .find(|above| above.has_tag_name("node"))
            .filter(|parent| is(parent, "node", BANK))?;
        let value = |id| {
            node.children()
                .find(|child| is(child, "attribute", id))?
                .attribute("value")
        };
        let text = |id| {
            Some(
                value(id)?
                    .chars()
                    .take(limits::NAME_CHARS.most as usize)
                    .collect::<String>(),
            )
        };
        text(NAME).zip(text(GTEX))
    };
    Ok(document
        .descendants()
        .filter(|node| is(node, "node", RESOURCE))
        .filter_map(resource)
        .collect())
}
