//! The files that hold names, in the order in which the game applies them.

use crate::error::InFile;
use crate::format::FormatError;
use crate::format::resource::FromResource;
use crate::game::file_kinds::{
    holds_names, is_in_content_folder, is_shader, is_stats, is_template_file, is_texts, may_be_bank,
};
use crate::game::load_order::Standing;
use crate::game::{GameFiles, layout};
use crate::names::has_extension;
use crate::parallel::map_files;
use crate::storage::TreeFile;
use crate::warning::SourceWarning;
use crate::{Error, Observer, codec, limits};

/// Where two files define one thing, the later counts.
#[derive(Debug, Default)]
pub struct NameFiles {
    pub banks: Vec<TreeFile>,
    pub(super) templates: Vec<TreeFile>,
    pub(super) stats: Vec<TreeFile>,
    pub(super) texts: Vec<TreeFile>,
    pub(super) shaders: Vec<TreeFile>,
}

impl NameFiles {
    pub fn of(game: &GameFiles) -> Self {
        let mut files = Self::default();
        files.add_games(&[game]);
        files
    }

    /// Lays the files of `games`, taken as one tree, over those that are here.
    pub fn add_games(&mut self, games: &[&GameFiles]) {
        let mut files = Vec::new();
        for game in games {
            let visible = game
                .tree
                .visible(|name| may_be_bank(name) || holds_names(name));
            files.extend(visible.into_iter().map(|file| (rank(&file, game), file)));
        }
        files.sort_by(|(a, _), (b, _)| a.cmp(b));
        for (_, file) in files {
            self.add(file);
        }
    }

    pub(super) fn lists(&self) -> [&Vec<TreeFile>; 5] {
        [
            &self.banks,
            &self.templates,
            &self.stats,
            &self.texts,
            &self.shaders,
        ]
    }

    pub fn all(&self) -> impl Iterator<Item = &TreeFile> {
        self.lists().into_iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.banks.is_empty() && self.templates.is_empty() && self.stats.is_empty()
    }

    pub fn add(&mut self, file: TreeFile) {
        let name = file.name();
        if is_shader(name) && !is_in_content_folder(name) {
            self.shaders.push(file.clone());
        }
        let list = if is_template_file(name) {
            &mut self.templates
        } else if is_stats(name) {
            &mut self.stats
        } else if is_texts(name) {
            &mut self.texts
        } else if is_in_content_folder(name) || may_be_bank(name) && file.archive().is_none() {
            &mut self.banks
        } else {
            return;
        };
        list.push(file);
    }
}

fn rank(file: &TreeFile, game: &GameFiles) -> impl Ord + use<> {
    let name = file.name();
    let module = name.split('/').nth(1).unwrap_or_default();
    let of_game = layout::game_module_rank(module);
    // The game's own texts are in no module, but are named after their language.
    let of_game = of_game.or(file.stem().eq_ignore_ascii_case(module).then_some(0));
    let standing = game.standing(file.package());
    // What is in the game's own modules needs no place in the load order.
    let is_on = standing != Standing::Disabled || of_game.is_some();
    let is_among_mods = game.is_among_mods(file);
    // The game reads the compiled file, where both are there.
    let is_compiled = !has_extension(name, "lsx") && !has_extension(name, "xml");
    let place = of_game.unwrap_or(usize::MAX);
    (
        is_on,
        place,
        file.archive().is_none(),
        is_among_mods,
        standing,
        is_compiled,
    )
}

/// What `parse` makes of each file. A damaged one is only a warning: the others are still of use.
pub fn read_each<T: Send>(
    files: &[TreeFile],
    observer: &dyn Observer,
    parse: impl Fn(&[u8], &TreeFile) -> Result<T, FormatError> + Sync,
) -> Vec<T> {
    let read = |file: &TreeFile| {
        observer.step(1)?;
        // Decoding can make a text three times as long.
        let is_binary = has_extension(file.name(), "lsf") || has_extension(file.name(), "loca");
        let limit = if is_binary {
            limits::BANK_BYTES
        } else {
            limits::TEXT_BYTES
        };
        let bytes = file.blob.read_all(limit)?;
        parse(&bytes, file).in_file(file.path())
    };
    let mut parsed = Vec::new();
    for outcome in map_files(files.iter(), read) {
        match outcome {
            Ok(found) => parsed.push(found),
            Err(Error::Cancelled) => break,
            Err(error) => observer.tell(SourceWarning::NamesUnread {
                cause: error.to_string(),
            }),
        }
    }
    parsed
}

/// The same for resource trees.
pub fn read_resources<T: FromResource + Send>(
    files: &[TreeFile],
    observer: &dyn Observer,
) -> Vec<T> {
    read_each(files, observer, |bytes, file| {
        T::parse(bytes, has_extension(file.name(), "lsx"), codec::unpack)
    })
}
