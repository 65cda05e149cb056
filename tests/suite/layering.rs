//! The order of the folders in `docs/architecture.md` holds, and no files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use crate::support::in_project;

/// The names in the first column of the page's first table.
fn folders_in_order() -> Vec<String> {
    let page = fs::read_to_string(in_project("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|part| part.starts_with("| Folder"));
    let cells = table
        .unwrap()
        .lines()
        .filter_map(|row| row.split('|').nth(1));
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    names.map(str::to_owned).collect()
}

/// Each source file's code, without its tests, by its path from `src`.
fn sources() -> BTreeMap<PathBuf, String> {
    let mut sources = BTreeMap::new();
    for entry in walkdir::WalkDir::new(in_project("src")) {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            let name = path.strip_prefix(in_project("src")).unwrap();
            sources.insert(name.with_extension(""), code.collect());
        }
    }
    sources
}

/// The words that follow `start`, such as `a` and `b` for `crate::{a, b}`.
fn named_after<'a>(start: &str, code: &'a str) -> BTreeSet<&'a str> {
    let first_word = |text: &'a str| {
        let mut words = text
            .trim()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        words.next().unwrap()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(start).skip(1) {
        match rest.strip_prefix('{').and_then(|list| list.split_once('}')) {
            Some((list, _)) => names.extend(list.split(',').map(first_word)),
            None => names.extend([first_word(rest)]),
        }
    }
    names
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let order = folders_in_order();
    let rank = |name: &str| order.iter().position(|folder| folder == name);
    for (path, code) in sources() {
        let top = path.iter().next().unwrap().to_str().unwrap();
        if ["lib", "main", "internals"].contains(&top) {
            continue;
        }
        let is_shared = ["error", "warning"].contains(&top) || path.iter().count() == 1;
        assert!(
            is_shared || rank(top).is_some(),
            "{top} is not in the table"
        );
        // What all share may name the errors of `format`, which is first.
        let own = rank(top).unwrap_or(0);
        for used in named_after("crate::", &code) {
            assert!(rank(used) <= Some(own), "{} uses {used}", path.display());
        }
    }
}

#[test]
fn no_two_files_import_each_other() {
    let sources = sources();
    for (path, code) in &sources {
        let own_name = path.file_name().unwrap().to_str().unwrap();
        for used in named_after("use super::", code) {
            let other = sources.get(&path.with_file_name(used));
            let is_mutual =
                other.is_some_and(|other| named_after("use super::", other).contains(own_name));
            assert!(!is_mutual, "{} and {used}", path.display());
        }
    }
}
