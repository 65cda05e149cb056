//! A mod's module file, `meta.lsx`, by which the game knows it.

use std::fmt;

use roxmltree::Node;
use uuid::Uuid;

use crate::error::InFile;
use crate::format::xml::escaped;
use crate::format::{FormatError, lsx, text_edit};
use crate::names::folded;
use crate::storage::{Blob, paths, read_text};
use crate::{Error, Result};

#[derive(Debug)]
pub struct Module {
    /// Its folder under `Mods`, where Script Extender looks for its files.
    pub folder: String,
    name: Option<String>,
    pub uuid: Option<String>,
    /// Why the file could not be read. The folder is then the one that the file is in.
    pub problem: Option<Error>,
}

impl Module {
    /// `meta` is in `Mods/<own_folder>`.
    pub fn read(meta: &Blob, own_folder: &str) -> Self {
        Self::try_read(meta).unwrap_or_else(|problem| Self {
            folder: own_folder.to_owned(),
            name: None,
            uuid: None,
            problem: Some(problem),
        })
    }

    pub fn try_read(meta: &Blob) -> Result<Self> {
        let details = Details::parse(&read_text(meta)?).in_file(meta.path())?;
        let folder = details.folder.filter(|name| paths::is_plain_name(name));
        let lacks_folder = || FormatError::invalid("it has no ModuleInfo that names a Folder");
        Ok(Self {
            folder: folder.ok_or_else(lacks_folder).in_file(meta.path())?,
            name: details.name.filter(|name| !name.trim().is_empty()),
            uuid: details.uuid,
            problem: None,
        })
    }

    /// What mod managers call it.
    pub fn name(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.folder)
    }

    pub fn has_folder(&self, folder: &str) -> bool {
        folded(&self.folder) == folded(folder)
    }
}

/// What a module file says of its mod, each as it is written there.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Details {
    pub name: Option<String>,
    pub author: Option<String>,
    pub description: Option<String>,
    pub folder: Option<String>,
    pub uuid: Option<String>,
    pub version: Option<String>,
}

impl Details {
    pub fn parse(text: &str) -> Result<Self, FormatError> {
        lsx::read(text, |root| {
            let info = module_info(root)?;
            let value = |id| lsx::value(info, id).map(str::to_owned);
            Ok(Self {
                name: value("Name"),
                author: value("Author"),
                description: value("Description"),
                folder: value("Folder"),
                uuid: value("UUID"),
                version: value("Version64"),
            })
        })?
    }

    /// The module file `text` with those that are given, and with all else as it is.
    pub fn written_into(&self, text: &str) -> Result<String, FormatError> {
        Self::parse(text)?;
        let attributes = [
            ("Author", "LSString", &self.author),
            ("Description", "LSString", &self.description),
            ("Folder", "LSString", &self.folder),
            ("Name", "LSString", &self.name),
            ("UUID", "FixedString", &self.uuid),
            ("Version64", "int64", &self.version),
        ];
        text_edit::edited(text, |editor, root| {
            let Ok(info) = module_info(root) else { return };
            let mut new_lines = Vec::new();
            for (id, kind, value) in attributes {
                let Some(value) = value else { continue };
                match lsx::attribute(info, id) {
                    Some(old) => editor.set_attribute(old, "value", Some(value)),
                    None => new_lines.push(format!(
                        r#"<attribute id="{id}" type="{kind}" value="{}"/>"#,
                        escaped(value)
                    )),
                }
            }
            editor.prepend(info, &new_lines);
        })
    }
}

fn module_info<'a, 'input>(root: Node<'a, 'input>) -> Result<Node<'a, 'input>, FormatError> {
    lsx::nodes(root, "ModuleInfo")
        .next()
        .ok_or_else(|| FormatError::invalid("it has no ModuleInfo"))
}

/// Whether it has the one form that the game takes.
pub fn is_uuid(text: &str) -> bool {
    text.parse::<uuid::fmt::Hyphenated>().is_ok()
}

/// A mod's version, as `Version64` packs it.
#[derive(Debug, Clone, Copy)]
pub struct Version(u64);

impl Version {
    pub const FIRST: Self = Self(1 << 55);
    /// The lowest bit and the number of bits of major, minor, revision and build.
    const PARTS: [(u32, u32); 4] = [(55, 7), (47, 8), (31, 16), (0, 31)];

    /// From one to four numbers, with dots between them.
    pub fn parse(text: &str) -> Option<Self> {
        let mut places = Self::PARTS.into_iter();
        let mut packed = 0;
        for part in text.trim().split('.') {
            let (shift, bits) = places.next()?;
            packed |= part
                .parse::<u64>()
                .ok()
                .filter(|number| number >> bits == 0)?
                << shift;
        }
        Some(Self(packed))
    }

    pub fn from_stored(text: &str) -> Option<Self> {
        text.trim()
            .parse::<i64>()
            .ok()
            .map(|number| Self(number as u64))
    }

    pub fn stored(self) -> String {
        let Self(packed) = self;
        packed.to_string()
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(packed) = self;
        let parts =
            Self::PARTS.map(|(shift, bits)| (packed >> shift & ((1 << bits) - 1)).to_string());
        f.write_str(&parts.join("."))
    }
}

/// A module file as Patch 8 has them, for version 1.0.0.0 of a mod.
pub fn new_text(folder: &str, uuid: Uuid) -> String {
    let version = Version::FIRST.stored();
    let folder = escaped(folder);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<save>
  <version major="4" minor="8" revision="0" build="500"/>
  <region id="Config">
    <node id="root">
      <children>
        <node id="Conflicts"/>
        <node id="Dependencies"/>
        <node id="ModuleInfo">
          <attribute id="Author" type="LSString" value=""/>
          <attribute id="CharacterCreationLevelName" type="FixedString" value=""/>
          <attribute id="Description" type="LSString" value=""/>
          <attribute id="FileSize" type="uint64" value="0"/>
          <attribute id="Folder" type="LSString" value="{folder}"/>
          <attribute id="LobbyLevelName" type="FixedString" value=""/>
          <attribute id="MD5" type="LSString" value=""/>
          <attribute id="MenuLevelName" type="FixedString" value=""/>
          <attribute id="Name" type="LSString" value="{folder}"/>
          <attribute id="NumPlayers" type="uint8" value="4"/>
          <attribute id="PhotoBooth" type="FixedString" value=""/>
          <attribute id="PublishHandle" type="uint64" value="0"/>
          <attribute id="StartupLevelName" type="FixedString" value=""/>
          <attribute id="UUID" type="FixedString" value="{uuid}"/>
          <attribute id="Version64" type="int64" value="{version}"/>
          <children>
            <node id="PublishVersion">
              <attribute id="Version64" type="int64" value="{version}"/>
            </node>
            <node id="Scripts"/>
          </children>
        </node>
      </children>
    </node>
  </region>
</save>
"#
    )
}

/// The module that mappings in `Mods/<folder>` were meant for, if they are in no module's folder.
///
/// `modules` are those of the same package. In the game's `Data`, a folder without a module is
/// usually that of a packed mod, so only one that is named after it is taken for the right one.
pub fn rightful_module<'a>(
    folder: &str,
    modules: &[&'a Module],
    is_data_folder: bool,
) -> Option<&'a Module> {
    if modules.iter().any(|module| module.has_folder(folder)) {
        return None;
    }
    let prefix = folded(folder) + "_";
    let is_namesake = |module: &&&Module| folded(&module.folder).starts_with(&prefix);
    let any = modules.first().filter(|_| !is_data_folder);
    modules.iter().find(is_namesake).or(any).copied()
}
