//! Puts faults into the words of whoever has the files: names for hashes, and remedies that they
//! can carry out.

use std::path::{Path, PathBuf};

use super::is_usual_gtex;
use super::patches::folder_for_patch;
use super::{Fault, FaultCode};
use crate::catalog::{Names, UserKind};
use crate::game::{GameFiles, install, layout};
use crate::project::{self, Project};
use crate::source::Game;
use crate::storage::{TreeFile, paths};
use crate::words::quoted;
use crate::{ModStep, Observer, Remedy};

const PATCH: &str = "Make a patch of your mods, install it, and enable it last.";
const FRESH_COPY: &str = "Download the mod again. If the fault stays, tell its author, and \
                          disable the mod until it is mended.";
const TELL_AUTHOR: &str = "Only the mod's author can mend this, so tell them.";

/// What a player can do about a fault in another's mod.
enum Cure {
    /// The same as its author.
    Usual,
    Patch,
    Words(&'static str),
}

fn cure_for(code: FaultCode) -> Cure {
    use FaultCode::*;
    match code {
        ParameterClash | ParameterTypeClash | SharedTexture | UnequalSetSizes | MappingPath
        | MappingBackslashes | CompressedInArchive | GameTileSize | GamePageSize | GameLevels
        | GameParameterBlock | GameVersion | PageFileVersion | UniformChunkSize | PageFilePath => {
            Cure::Patch
        }
        UnreadableIndex
        | UnreadableArchive
        | BadTileIndex
        | BadFallback
        | BadParameterBlock
        | PageFileMissing
        | PageFileSize
        | PageFileChanged
        | BadChunk
        | TextureOutsideAtlas
        | TexturesOverlap
        | DuplicateTexture
        | EmptyTexture
        | GameLayers
        | UnreadableMappings
        | MappingMissingSet
        | MappingMissingTexture
        | ModPackedTooHigh
        | MappingsMisplaced
        | MetaMissing
        | ResourceMissingSet
        | PlainFileMissing => Cure::Words(FRESH_COPY),
        PageFileGuid => Cure::Words(
            "Delete any loose copy of that file from the game's Data folder. If there is none, \
             download the mod again.",
        ),
        MaterialMissingResource | ResourceMissingTexture | MappingWithoutResource => {
            Cure::Words("See if the mod needs another that you lack. If not, tell its author.")
        }
        UnmappedTexture | UnusedTexture | LayerOrder | ReadableNameAsGtex | StaleBuild
        | PlainFileCase => Cure::Words(TELL_AUTHOR),
        OldExtenderAllowed => Cure::Words("Keep Script Extender up to date."),
        ModNotEnabled | TooManyToolkitSets | NoExtender | FolderInMods | BrokenLink
        | DuplicateUuid | DuplicateFolder | BadUuid | TakenForPart | PatchOutOfDate
        | PatchNotLast | PlainReplacedTwice => Cure::Usual,
    }
}

pub struct Teller<'a, F> {
    pub game: &'a GameFiles,
    /// As they were given.
    pub sources: &'a [PathBuf],
    /// Gives the names around the files, which are read only for a fault that has a hash.
    pub names: F,
    /// It has the names of what mods replace. `None` if it is among the files.
    pub installed_game: Option<Game<'a>>,
    pub observer: &'a dyn Observer,
}

impl<'a, F: Fn() -> &'a Names> Teller<'a, F> {
    pub fn name_things(&self, faults: &mut [Fault]) {
        let files = self.game.tree.all(|name| {
            layout::is_called(name, layout::META_FILE)
                || layout::is_called(name, layout::MAPPINGS_FILE)
        });
        let sets = self.game.all_sets();
        for fault in faults {
            let is_it = |file: &&TreeFile| file.path() == fault.path;
            let holds_it = |file: &&TreeFile| self.is_in_package_of(&fault.path, file);
            let file = files
                .iter()
                .chain(&sets)
                .find(is_it)
                .or_else(|| files.iter().rfind(holds_it));
            fault.mod_name = file
                .and_then(|file| self.game.mod_name_of(file))
                .map(str::to_owned);
            self.name_textures(fault);
        }
    }

    fn is_in_package_of(&self, path: &Path, file: &TreeFile) -> bool {
        let package = file.package_path();
        let is_shared = self.game.places.data.as_deref() == Some(package);
        match file.archive() {
            Some(_) => path.starts_with(package),
            None => !is_shared && (path == package || project::is_packed(path, package)),
        }
    }

    fn name_textures(&self, fault: &mut Fault) {
        // These are about the GTex name itself.
        let keeps_gtex = matches!(
            fault.code,
            FaultCode::ReadableNameAsGtex | FaultCode::MappingMissingTexture
        );
        let quoted_parts = fault.message.split('"').skip(1).step_by(2);
        let hashes: Vec<String> = quoted_parts
            .filter(|part| is_usual_gtex(part))
            .map(str::to_owned)
            .collect();
        for gtex in hashes {
            let Some(label) = self.label(&gtex) else {
                continue;
            };
            if fault.code != FaultCode::ReadableNameAsGtex {
                let words = if keeps_gtex {
                    format!("{label} ({gtex})")
                } else {
                    label
                };
                fault.message = fault.message.replace(&quoted(&gtex), &words);
            }
            fault.gtex_names.push(gtex);
        }
    }

    /// Its readable name, with the best known thing that shows it.
    fn label(&self, gtex: &str) -> Option<String> {
        let knows = |names: &&Names| names.banks(self.observer).names_of(gtex).next().is_some();
        let of_the_game = || Some(self.installed_game.as_ref()?.source()?.names()).filter(knows);
        let names = Some((self.names)()).filter(knows).or_else(of_the_game)?;
        let readable = quoted(names.banks(self.observer).names_of(gtex).next()?);
        let users = names.catalog(self.observer).usage(gtex).users();
        Some(
            match users.first().filter(|user| user.kind != UserKind::Resource) {
                Some(user) => format!(
                    "{readable} of the {} {}",
                    user.kind,
                    quoted(user.best_name())
                ),
                None => readable,
            },
        )
    }

    pub fn advise(&self, faults: &mut [Fault]) {
        let mut patch = None;
        for fault in faults {
            let is_installed = self.game.is_installed(&fault.path);
            let is_packed = fault
                .path
                .ancestors()
                .any(|above| above.is_file() && paths::extension(above) == "pak");
            let is_of_several = matches!(
                fault.code,
                FaultCode::ParameterClash | FaultCode::ParameterTypeClash
            ) && fault.action.is_none();
            let mut patch = || Some(patch.get_or_insert_with(|| self.patch_remedy()).clone());
            match cure_for(fault.code) {
                Cure::Usual => {}
                _ if !(is_installed || is_packed || is_of_several) => {
                    fault.action = fault.action.take().or_else(|| own_step(fault))
                }
                Cure::Patch
                    if fault.is_beyond_a_patch && fault.code == FaultCode::SharedTexture => {}
                Cure::Patch
                    if !fault.is_beyond_a_patch && (is_installed || self.has_several_mods()) =>
                {
                    PATCH.clone_into(&mut fault.remedy);
                    fault.action = patch();
                }
                Cure::Words(words) if is_installed => {
                    words.clone_into(&mut fault.remedy);
                    fault.action = None;
                }
                _ => {
                    fault.remedy = format!(
                        "If the mod is another's, tell its author. If it is yours: {}",
                        fault.remedy
                    )
                }
            }
        }
    }

    fn has_several_mods(&self) -> bool {
        self.game
            .tree
            .all(|name| layout::folder_of_mappings(name).is_some())
            .len()
            > 1
    }

    fn patch_remedy(&self) -> Remedy {
        let is = |word| move |source: &PathBuf| install::is_word(source, word);
        let mut sources = self.sources.to_vec();
        if sources.iter().any(is(install::MODS_WORD)) {
            sources.retain(|source| !is(install::GAME_WORD)(source));
        }
        Remedy::MakePatch {
            sources,
            folder: folder_for_patch(self.game, Path::new("")),
        }
    }
}

/// What an author can have vtex do about a fault in a loose file.
fn own_step(fault: &Fault) -> Option<Remedy> {
    use FaultCode::*;
    match fault.code {
        BadFallback | GameLevels | GameVersion | UniformChunkSize => {
            Some(Remedy::Rewrite(vec![fault.path.clone()]))
        }
        UnreadableMappings
        | MappingPath
        | MappingBackslashes
        | MappingMissingSet
        | MappingMissingTexture
        | UnmappedTexture => packing(&fault.path),
        _ => None,
    }
}

/// Packing mends the mappings only of sets that have a config.
fn packing(file: &Path) -> Option<Remedy> {
    let project = Project::at(paths::parent(file)).ok()?;
    let has_configs = !project::configs_of(&project.root).ok()?.is_empty();
    has_configs.then(|| project.remedy(ModStep::Pack))
}
