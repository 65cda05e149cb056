//! A mod's module file, `meta.lsx`, by which the game knows it.

use uuid::Uuid;

use crate::error::InFile;
use crate::format::xml::escaped;
use crate::format::{FormatError, lsx};
use crate::names::folded;
use crate::storage::{Blob, paths, read_text};
use crate::{Error, Result};

#[derive(Debug)]
pub struct Module {
    /// Its folder under `Mods`, where Script Extender looks for its files.
    pub folder: String,
    pub uuid: Option<String>,
    /// Why the file could not be read. The folder is then the one that the file is in.
    pub problem: Option<Error>,
}

impl Module {
    /// `meta` is in `Mods/<own_folder>`.
    pub fn read(meta: &Blob, own_folder: &str) -> Self {
        Self::try_read(meta).unwrap_or_else(|problem| Self {
            folder: own_folder.to_owned(),
            uuid: None,
            problem: Some(problem),
        })
    }

    pub fn try_read(meta: &Blob) -> Result<Self> {
        let found = lsx::read(&read_text(meta)?, |root| {
            let info = lsx::nodes(root, "ModuleInfo").next()?;
            let folder = lsx::value(info, "Folder").filter(|name| paths::is_plain_name(name))?;
            Some(Self {
                folder: folder.to_owned(),
                uuid: lsx::value(info, "UUID").map(str::to_owned),
                problem: None,
            })
        });
        let lacks_folder = || FormatError::invalid("it has no ModuleInfo that names a Folder");
        let module = found.and_then(|module| module.ok_or_else(lacks_folder));
        module.in_file(meta.path())
    }

    pub fn has_folder(&self, folder: &str) -> bool {
        folded(&self.folder) == folded(folder)
    }
}

/// A module file as Patch 8 has them, for version 1.0.0.0 of a mod.
pub fn new_text(folder: &str, uuid: Uuid) -> String {
    const FIRST_VERSION: u64 = 1 << 55;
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
          <attribute id="Version64" type="int64" value="{FIRST_VERSION}"/>
          <children>
            <node id="PublishVersion">
              <attribute id="Version64" type="int64" value="{FIRST_VERSION}"/>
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
