use std::collections::HashSet;
use std::fs;
use std::mem::discriminant;
use std::path::{Path, PathBuf};

use super::*;
use crate::limits;
use crate::warning::{NewerPicture, NoExtender};

/// Each list has every variant of the enum in `source`.
fn all<T: Into<Warning>>(source: &str, name: &str, samples: Vec<T>) -> Vec<Warning> {
    let (_, rest) = source.split_once(&format!("pub enum {name} {{")).unwrap();
    let (variants, _) = rest.split_once("\n}").unwrap();
    let kinds: HashSet<_> = samples.iter().map(discriminant).collect();
    assert_eq!(
        kinds.len(),
        variants.matches("#[error(").count(),
        "{name} has a kind with no sample"
    );
    samples.into_iter().map(Into::into).collect()
}

fn every_warning(file: &Path) -> Vec<Warning> {
    let path = || file.to_owned();
    let paths = || vec![path()];
    let name = || "Name".to_owned();
    let names = || vec![name()];
    let cause =
        || Error::format(file, crate::format::FormatError::invalid("it is cut off")).to_string();

    let of_sources = {
        use SourceWarning::*;
        vec![
            Skipped { cause: cause() },
            NamesUnread { cause: cause() },
            LoadOrderUnread { cause: cause() },
            NoLoadOrder(path()),
            Unfilled {
                mod_name: name(),
                textures: names(),
            },
            TooManyLinks(limits::NAME_CHARS.check(u32::MAX).unwrap_err()),
            SurprisingGrowth {
                set: path(),
                stored_bytes: 1,
                claimed_bytes: 2,
            },
            ListedTwice {
                set: path(),
                textures: names(),
            },
            HidesTheGames {
                textures: names(),
                used: path(),
                hidden: path(),
            },
            InTwoSets {
                textures: names(),
                used: path(),
                hidden: path(),
            },
            InTwoConfigs {
                texture: name(),
                used: path(),
                hidden: path(),
            },
            LooseSetHides {
                loose: path(),
                hidden: path(),
                is_the_games: true,
            },
            TexturesElsewhere(names()),
            ManyTextures(names()),
            SharedGtex(vec![("0".repeat(32), names())]),
            NoSuchLayers,
            NoNormalMap(path()),
            SharedLeftOut {
                name: "Mask".to_owned(),
                materials: 9,
                is_a_default: true,
            },
            SharedTaken {
                name: "Mask".to_owned(),
                materials: 9,
                is_a_default: false,
            },
            NoGuide {
                cause: "It is damaged.".to_owned(),
                guide: path(),
            },
            PartLeftOut {
                cause: "It is damaged.".to_owned(),
            },
        ]
    };
    let of_pictures = {
        use PictureWarning::*;
        let flaws = [
            NormalFlaw::Ordinary,
            NormalFlaw::ConvertedTwice,
            NormalFlaw::AlphaLost,
            NormalFlaw::NoZ,
        ];
        let mut samples = Vec::from(flaws.map(|flaw| NormalMaps {
            flaw,
            pictures: paths(),
        }));
        samples.extend([
            Premultiplied(paths()),
            AlphaLost(paths()),
            AssumedDirectX(paths()),
            StaleMips(paths()),
            LooksPacked(paths()),
            Unbuildable(paths()),
            SavedMeanwhile(paths()),
            SelectsNoSlot {
                picture: path(),
                place: crate::geometry::Point::new(1, 2),
            },
            HolesAreBlack(path()),
            ChannelsLost {
                picture: path(),
                format: crate::format::BlockFormat::Bc4,
            },
            NewerUnused(vec![NewerPicture {
                unused: path(),
                used: path(),
                is_newer: true,
            }]),
        ]);
        samples
    };
    let of_files = {
        use FileWarning::*;
        vec![
            Waiting(path()),
            BackedUp {
                reason: "It was painted.".into(),
                names: names(),
                folder: path(),
            },
            InConfig {
                config: path(),
                line: 7,
                remark: "vtex ignores that.".into(),
            },
            Panicked(name()),
            Kept(path()),
            StillBuildsFrom {
                config: path(),
                pictures: paths(),
            },
            NoLongerBuildsFrom {
                config: path(),
                pictures: paths(),
            },
            OtherLayers {
                config: path(),
                set: path(),
            },
            SurplusLayer {
                config: path(),
                set: path(),
                texture: name(),
                layer: name(),
                picture: path(),
            },
            NotForTheGame { breach: name() },
            LayerOrder { problem: name() },
            Fault {
                code: "bad-chunk",
                message: name(),
            },
            SharedPageFile {
                other_set: path(),
                page_file: path(),
            },
            LayersReplaced { layers: names() },
            LayersMisshapen { layers: names() },
            RivalMappings {
                mappings: path(),
                entries: vec![(name(), name())],
            },
            Unmapped(names()),
        ]
    };
    let of_mods = {
        use ModWarning::*;
        vec![
            InsideAnother {
                given: path(),
                root: path(),
            },
            ModWarning::NoExtender(self::NoExtender::Missing(path())),
            PatchOutOfDate(name()),
            Unsettled,
            Settled,
            DoneSoFar(names()),
            OriginalDiffers(names()),
            TwoPaintings {
                used: path(),
                other: path(),
            },
            CopyIsNewer {
                copy: path(),
                given: path(),
            },
            LayersLacking(vec![(name(), names())]),
            NotKnownUnpainted(names()),
            NoOriginals(paths()),
            NothingBuilds {
                pictures: paths(),
                misnamed_config: None,
            },
            BuildsElsewhere {
                config: path(),
                set: path(),
            },
            InSeveralConfigs {
                textures: names(),
                configs: paths(),
            },
            OldSetOverlaps(path()),
            BadUuid(None),
            BadVersion(name()),
            FolderDisagrees {
                stated: name(),
                actual: name(),
            },
            NamedLikeTheGame(name()),
            ExtenderConfig {
                path: path(),
                is_there: false,
                text: "{}".into(),
            },
            LinksLeftOut(paths()),
            Uncompiled {
                text: path(),
                line: 7,
                problem: name(),
            },
            TwinDiffers {
                text: path(),
                twin: path(),
            },
            NowNeedsExtender,
            ReplacesNothing(paths()),
            ReplacesSeveral(paths()),
            EmptyOption(path()),
            AlsoInstalled(paths()),
            NameTaken(path()),
            SharedUuid {
                archive: path(),
                other_folder: name(),
                uuid: name(),
                backup: path(),
            },
        ]
    };
    [
        all(
            include_str!("../../warning/of_sources.rs"),
            "SourceWarning",
            of_sources,
        ),
        all(
            include_str!("../../warning/of_pictures.rs"),
            "PictureWarning",
            of_pictures,
        ),
        all(
            include_str!("../../warning/of_files.rs"),
            "FileWarning",
            of_files,
        ),
        all(
            include_str!("../../warning/of_mods.rs"),
            "ModWarning",
            of_mods,
        ),
    ]
    .concat()
}

#[track_caller]
fn assert_plain(message: &str, folder: &Path) {
    let sentences = message.lines().next().unwrap();
    let zeros = "0".repeat(32);
    for mark in [
        "--",
        "`",
        "SOURCE",
        "VTEX_",
        "<",
        "=\"",
        "line 7",
        "[",
        &zeros,
        &shown(folder),
    ] {
        assert!(!sentences.contains(mark), "{mark} is in: {sentences}");
    }
}

fn folder_with_spaces() -> (tempfile::TempDir, PathBuf) {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("My mods (old)");
    fs::create_dir(&folder).unwrap();
    (root, folder)
}

#[test]
fn no_warning_names_a_flag_a_line_of_xml_or_a_whole_path() {
    let (_root, folder) = folder_with_spaces();
    for warning in every_warning(&folder.join("Robe_NM.png")) {
        assert_plain(&of_warning(&warning), &folder);
    }
}

#[test]
fn nor_does_the_remedy_of_a_fault() {
    let (_root, folder) = folder_with_spaces();
    for &code in FaultCode::ALL {
        let mut faults = crate::check::Faults::default();
        faults.add(code, &folder, "It is so.");
        let told = of_fault(&faults.finish()[0]);
        assert_plain(told.meaning, &folder);
        assert_plain(&told.remedy, &folder);
    }
}

#[test]
fn the_reason_comes_before_the_path() {
    let (_root, folder) = folder_with_spaces();
    let archive = folder.join("A b.pak");
    fs::write(&archive, "").unwrap();
    let text = format!(
        "{} is damaged, and so is {}. Run `vtex build`. Look in {}.",
        shown(&folder.join("a b.png")),
        shown(&archive.join("Public").join("A.gts")),
        shown(&folder)
    );
    let sentences = "a b.png is damaged, and so is A.gts. Look in My mods (old).";
    assert_eq!(
        message(&text),
        [sentences, &shown(&folder), &shown(&archive)].join("\n")
    );
}
