//! Checks mappings as Script Extender loads them, against the sets that they name.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::FaultCode::{
    MappingBackslashes, MappingMissingSet, MappingMissingTexture, MappingPath, OldExtenderAllowed,
    UnmappedTexture, UnreadableMappings,
};
use super::join::Join;
use super::packages::{MappingsFile, Packages};
use super::{CheckedSet, Demand, Faults};
use crate::error::InFile;
use crate::format::json::Json;
use crate::game::layout::{self, EXTENDER_CONFIG_FILE, MODS};
use crate::game::load_order::Standing;
use crate::game::mappings::{LoadedMappings, Mapping};
use crate::game::rules::EXTENDER_VERSION;
use crate::names::{has_extension, likely_meant};
use crate::storage::{FileIdentity, TreeFile, read_text};
use crate::tileset::is_tile_set;
use crate::words::{quoted, shown};
use crate::write::parameter_id;
use crate::{Result, limits};

/// How many wrong names in one file get a suggestion. Each takes a pass over its set.
const MAX_SUGGESTIONS: usize = 10;

/// The mappings of one file to one set that is there.
struct Claim<'a> {
    mappings: &'a MappingsFile,
    /// The set's path as the file has it.
    written: String,
    set: TreeFile,
    identity: FileIdentity,
    textures: Vec<String>,
    /// Whether its mod is enabled, and later ones leave it any name.
    is_loaded: bool,
}

/// All that the mappings files name.
#[derive(Default)]
pub struct Claims<'a> {
    claims: Vec<Claim<'a>>,
    /// The mappings that only a repeated list has.
    unread: Vec<Claim<'a>>,
    /// The files that Script Extender cannot read in full.
    spoilt: Vec<&'a MappingsFile>,
    is_joined: bool,
}

impl<'a> Claims<'a> {
    pub fn read(files: &'a [MappingsFile], faults: &mut Faults) -> Self {
        let mut claims = Self::default();
        let contents: Vec<LoadedMappings> =
            files.iter().map(|file| claims.load(file, faults)).collect();
        let standings = files.iter().map(|file| file.standing);
        let in_order: Vec<_> = standings
            .zip(contents.iter().map(|loaded| &loaded.mappings[..]))
            .collect();
        let join = Join::of(&in_order);
        claims.is_joined = join.runs();
        for (index, (mappings, loaded)) in files.iter().zip(&contents).enumerate() {
            for claim in resolve(mappings, &loaded.mappings, faults) {
                claims.claims.push(Claim {
                    is_loaded: join.loads(index, &claim.written),
                    ..claim
                });
            }

            let is_loaded: HashSet<&str> = loaded
                .mappings
                .iter()
                .map(|found| &found.gtex[..])
                .collect();
            let mut unread = loaded.in_later_lists.clone();
            unread.retain(|mapping| !is_loaded.contains(mapping.gtex.as_str()));
            claims
                .unread
                .extend(resolve(mappings, &unread, &mut Faults::default()));
        }
        claims
    }

    fn load(&mut self, mappings: &'a MappingsFile, faults: &mut Faults) -> LoadedMappings {
        let path = mappings.file.path();
        let loaded = load(&mappings.file)
            .inspect_err(|error| faults.add_error(UnreadableMappings, path, error));
        if !loaded
            .as_ref()
            .is_ok_and(|loaded| loaded.skipped.is_empty())
        {
            self.spoilt.push(mappings);
        }
        let loaded = loaded.unwrap_or_default();
        for skipped in &loaded.skipped {
            faults.add(UnreadableMappings, path, skipped);
        }
        loaded
    }

    /// The mappings files of enabled mods that name a set.
    pub fn enabled_files(&self) -> impl Iterator<Item = &MappingsFile> {
        let files = self.claims.iter().map(|claim| claim.mappings);
        files.filter(|file| file.standing != Standing::Disabled)
    }

    pub fn demand_on(&self, set: &TreeFile) -> Demand {
        let identity = set.identity();
        let mut own = self
            .claims
            .iter()
            .filter(|claim| claim.identity == identity);
        if own.clone().any(|claim| claim.is_loaded) {
            Demand::All
        } else if own.any(Claim::is_taken_over) {
            Demand::None
        } else {
            Demand::IfOfTheGame
        }
    }

    /// The sets that are named, which a search need not have found.
    pub fn sets(&self) -> impl Iterator<Item = &TreeFile> {
        self.claims.iter().map(|claim| &claim.set)
    }

    /// For each set that is named, how the last mod that has it loaded stands.
    pub fn standings(&self) -> HashMap<&FileIdentity, Standing> {
        let mut standings = HashMap::new();
        for claim in &self.claims {
            let standing = standings
                .entry(&claim.identity)
                .or_insert(Standing::Disabled);
            if claim.is_loaded {
                *standing = claim.mappings.standing.max(*standing);
            }
        }
        standings
    }

    pub fn check(&self, sets: &[CheckedSet], packages: &Packages, faults: &mut Faults) {
        let by_identity: HashMap<FileIdentity, &CheckedSet> =
            sets.iter().map(|set| (set.file.identity(), set)).collect();
        let mut spellings = HashMap::new();
        for claim in &self.claims {
            if claim.is_loaded {
                let first = spellings.entry(&claim.identity).or_insert(&claim.written);
                claim.check_spelling(first, self.is_joined, faults);
            } else if !claim.is_taken_over() {
                claim.check_spelling(&claim.written, false, faults);
            }
            if let Some(set) = by_identity.get(&claim.identity) {
                claim.check_textures(set, faults);
                claim.check_extender_version(set, faults);
            }
        }
        for claim in &self.unread {
            if let Some(set) = by_identity.get(&claim.identity) {
                claim.tell_unread(set, faults);
            }
        }
        for set in sets
            .iter()
            .filter(|set| !self.is_excused(&set.file, packages))
        {
            self.check_all_mapped(set, packages, faults);
        }
    }

    /// Whether another fault already says why a set's textures may not be mapped.
    fn is_excused(&self, set: &TreeFile, packages: &Packages) -> bool {
        let mut spoilt = self.spoilt.iter().map(|mappings| mappings.file.package());
        packages.explained.contains(set.package()) || spoilt.any(|package| package == set.package())
    }

    fn check_all_mapped(&self, set: &CheckedSet, packages: &Packages, faults: &mut Faults) {
        let identity = set.file.identity();
        let claims: Vec<_> = self
            .claims
            .iter()
            .filter(|claim| claim.identity == identity)
            .collect();
        if claims.is_empty() && !packages.expects_mappings(&set.file) {
            return;
        }
        let mapped: HashSet<&String> = claims.iter().flat_map(|claim| &claim.textures).collect();
        let has_file = packages.with_mappings.contains(set.file.package());
        for name in set.textures.iter().filter(|name| !mapped.contains(name)) {
            let message = if has_file || !claims.is_empty() {
                format!("No mapping names the texture {} in this set.", quoted(name))
            } else {
                format!(
                    "The mod has no VirtualTextures.json to name {}.",
                    quoted(name)
                )
            };
            faults.add(UnmappedTexture, set.file.path(), message);
        }
    }
}

impl Packages {
    /// Whether a set that no mapping names is part of a mod, and of no use without one.
    fn expects_mappings(&self, set: &TreeFile) -> bool {
        if layout::is_generated(set.name()) || self.partial.contains(set.package()) {
            return false;
        }
        let is_under_public = layout::split_at_public(set.name()).is_some();
        set.archive().is_some() || (is_under_public && set.root_has_folder(MODS))
    }
}

fn load(file: &TreeFile) -> Result<LoadedMappings> {
    let bytes = file.blob.read_all(limits::TEXT_BYTES)?;
    LoadedMappings::parse(&bytes).in_file(file.path())
}

/// Finds the set of each path in `entries`.
fn resolve<'a>(
    mappings: &'a MappingsFile,
    entries: &[Mapping],
    faults: &mut Faults,
) -> Vec<Claim<'a>> {
    let mut claims: Vec<Claim<'a>> = Vec::new();
    let mut claim_of_path: HashMap<&str, Option<usize>> = HashMap::new();
    for Mapping { gtex, gts } in entries {
        let index = claim_of_path.entry(gts).or_insert_with(|| {
            let set = find_set(&mappings.file, gtex, gts, faults)?;
            claims.push(Claim {
                mappings,
                written: gts.clone(),
                identity: set.identity(),
                set,
                textures: Vec::new(),
                is_loaded: false,
            });
            Some(claims.len() - 1)
        });
        if let Some(index) = *index {
            claims[index].textures.push(gtex.clone());
        }
    }
    claims
}

fn find_set(mappings: &TreeFile, gtex: &str, gts: &str, faults: &mut Faults) -> Option<TreeFile> {
    let has_blank_ends = gts.trim() != gts;
    let problem = match mappings.lookup(gts) {
        _ if has_blank_ends => "which has a space at its start or end",
        None => "which is not there",
        Some(file) if !has_extension(gts, "gts") && !is_tile_set(&file.blob) => {
            "which is not a tile set (.gts)"
        }
        Some(set) => return Some(set),
    };
    let message = format!(
        "The texture {} is mapped to {}, {problem}.",
        quoted(gtex),
        quoted(gts)
    );
    faults.add(MappingMissingSet, mappings.path(), message);
    None
}

impl Claim<'_> {
    fn is_taken_over(&self) -> bool {
        !self.is_loaded && self.mappings.standing != Standing::Disabled
    }

    /// `first` is how the first mapping of its set has the path.
    fn check_spelling(&self, first: &str, is_joined: bool, faults: &mut Faults) {
        let path = quoted(&self.written);
        let mut add = |code, message| {
            faults.add_with(code, self.mappings.file.path(), message, |fault| {
                fault.is_beyond_a_patch = !self.is_loaded
            });
        };
        let has_usual_start = ["Public/", "Generated/Public/"]
            .iter()
            .any(|start| self.written.starts_with(start));
        let has_backslashes = self.written.contains('\\');
        if !has_usual_start || has_backslashes {
            add(
                MappingPath,
                format!("The path {path} should start with Public/, and have forward slashes."),
            );
        } else if first != self.written && !first.contains('\\') {
            add(
                MappingPath,
                format!(
                    "The path {path} is also written {}, so the set is joined with itself.",
                    quoted(first)
                ),
            );
        }
        if is_joined && has_backslashes {
            add(
                MappingBackslashes,
                format!("The path {path} has backslashes."),
            );
        }
    }

    fn check_textures(&self, set: &CheckedSet, faults: &mut Faults) {
        // That is the fault of the mod which the patch has the name from.
        let unfilled = self.mappings.unfilled();
        let missing = self
            .textures
            .iter()
            .filter(|name| !set.textures.contains(*name) && !unfilled.contains(*name));
        for (count, name) in missing.enumerate() {
            let mut message = format!(
                "The texture {} is not in {}.",
                quoted(name),
                shown(set.file.path())
            );
            if count < MAX_SUGGESTIONS
                && let Some(likely) = likely_meant(name, set.textures.iter().map(String::as_str))
            {
                message += &format!(" Did you mean {}?", quoted(likely));
            }
            faults.add(MappingMissingTexture, self.mappings.file.path(), message);
        }
    }

    fn tell_unread(&self, set: &CheckedSet, faults: &mut Faults) {
        for name in BTreeSet::from_iter(&self.textures) {
            if set.textures.contains(name) {
                let message = format!(
                    "The texture {} is only in a second \"Mappings\" list, which Script Extender \
                    ignores.",
                    quoted(name)
                );
                faults.add(UnreadableMappings, self.mappings.file.path(), message);
            }
        }
    }

    fn check_extender_version(&self, set: &CheckedSet, faults: &mut Faults) {
        let mut blocks = set.parameters.iter();
        let has_vtex_ids = blocks.any(|(&id, &parameters)| id == parameter_id(parameters));
        let name = layout::extender_file(&self.mappings.folder, EXTENDER_CONFIG_FILE);
        if has_vtex_ids
            && !self.is_taken_over()
            && let Some(config) = self.mappings.file.lookup(&name)
            && let Some(version) = required_version(&config)
            && version < EXTENDER_VERSION
        {
            let message = format!(
                "It asks for version {version}, but a set that vtex built needs {EXTENDER_VERSION}."
            );
            faults.add(OldExtenderAllowed, config.path(), message);
        }
    }
}

/// 0 if the file names none, and `None` if it cannot be read.
fn required_version(config: &TreeFile) -> Option<u64> {
    let json = Json::parse(&read_text(&config.blob).ok()?).ok()?;
    let version = json.get("RequiredVersion").map(Json::to_value);
    Some(version.and_then(|version| version.as_u64()).unwrap_or(0))
}
