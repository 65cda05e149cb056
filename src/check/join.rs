//! Which sets Script Extender opens. It reads the mappings in load order, keeps the last for each
//! GTex name, and joins the sets if more than one path is left.

use std::collections::{HashMap, HashSet};

use crate::game::load_order::Standing;
use crate::game::mappings::Mapping;

/// An index into the mappings files.
type FileIndex = usize;

pub struct Join<'a> {
    /// Each path that is left, as it is written, with its file.
    left: HashSet<(FileIndex, &'a str)>,
}

impl<'a> Join<'a> {
    /// A mod whose place is not known may come last, and so takes nothing from any other.
    pub fn of(files: &[(Standing, &'a [Mapping])]) -> Self {
        let mut last_places = HashMap::<&str, Standing>::new();
        for &(standing, mappings) in files {
            for mapping in mappings {
                let last = last_places.entry(&mapping.gtex).or_insert(standing);
                *last = standing.max(*last);
            }
        }
        let mut left = HashSet::new();
        for (index, &(standing, mappings)) in files.iter().enumerate() {
            let last_paths: HashMap<&str, &str> = mappings
                .iter()
                .map(|mapping| (&*mapping.gtex, &*mapping.gts))
                .collect();
            let is_kept = |gtex: &str| match standing {
                Standing::Disabled => false,
                Standing::Unknown => true,
                Standing::Enabled(_) => last_places[gtex] == standing,
            };
            let kept = last_paths.into_iter().filter(|(gtex, _)| is_kept(gtex));
            left.extend(kept.map(|(_, path)| (index, path)));
        }
        Self { left }
    }

    pub fn loads(&self, file: FileIndex, path: &str) -> bool {
        self.left.contains(&(file, path))
    }

    /// Two spellings of one path count as two, and so does one that names no file.
    pub fn runs(&self) -> bool {
        let paths: HashSet<&str> = self.left.iter().map(|&(_, path)| path).collect();
        paths.len() > 1
    }
}
