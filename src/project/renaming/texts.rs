//! Changes the paths in a mod's files, and nothing else in them.

use std::path::Path;

use super::moves::Moves;
use crate::error::InFile;
use crate::format::lsf::Lsf;
use crate::format::xml::escaped;
use crate::format::{FormatError, text, text_edit};
use crate::game::layout::SCRIPT_EXTENDER;
use crate::project::configs::{is_config, own_files};
use crate::project::root::is_packed;
use crate::storage::{Backup, Blob, Change, paths};
use crate::{Result, codec, config, limits};

/// Files in which a path stands between double quotes.
const QUOTING_EXTENSIONS: [&str; 4] = ["json", "lsj", "lua", "txt"];
const XML_EXTENSIONS: [&str; 3] = ["xml", "lsx", "xaml"];

pub fn rewrite_all(moves: &Moves<'_>, change: &mut Change<'_>, backup: &mut Backup) -> Result<()> {
    let root = &moves.project.root;
    let meta = moves.project.meta_path();
    for path in own_files(root)? {
        let is_config = is_config(&path)?;
        let is_the_mods = is_config || is_packed(&path, root) && paths::is_under(&path, root);
        if !is_the_mods || path == meta {
            continue;
        }
        if paths::extension(&path) == "lsf" {
            let bytes = Blob::loose(&path).read_all(limits::BANK_BYTES)?;
            if let Some(bytes) = in_lsf(&bytes, moves).in_file(&path)? {
                backup.keep(&path)?;
                change.write(&path, &bytes)?;
            }
        } else if let Some(bytes) = in_text_file(&path, is_config, moves)? {
            change.write(&path, &bytes)?;
        }
    }
    Ok(())
}

fn in_lsf(bytes: &[u8], moves: &Moves<'_>) -> Result<Option<Vec<u8>>, FormatError> {
    let mut lsf = Lsf::parse(bytes, codec::unpack)?;
    let has_changed = lsf.replace_texts(|text| moves.applied_to(text));
    has_changed.then(|| lsf.to_bytes()).transpose()
}

fn in_text_file(path: &Path, is_config: bool, moves: &Moves<'_>) -> Result<Option<Vec<u8>>> {
    let extension = paths::extension(path);
    let is_xml = XML_EXTENSIONS.contains(&&*extension);
    if !is_xml && !QUOTING_EXTENSIONS.contains(&&*extension) {
        return Ok(None);
    }
    let bytes = Blob::loose(path).read_all(limits::TEXT_BYTES)?;
    let old = text::decode(&bytes);
    let as_xml = is_xml.then(|| in_xml(&old, is_config, moves).ok());
    let new = as_xml
        .flatten()
        .unwrap_or_else(|| in_quotes(&old, path, moves));
    Ok((new.trim() != old.trim()).then(|| text::encode_like(&bytes, &new)))
}

fn in_xml(text: &str, is_config: bool, moves: &Moves<'_>) -> Result<String, FormatError> {
    text_edit::edited(text, |editor, root| {
        for node in root.descendants() {
            for attribute in node.attributes() {
                if let Some(new) = moves.applied_to(attribute.value()) {
                    editor.set_attribute(node, attribute.name(), Some(&new));
                }
            }
            if node.is_text()
                && let Some(new) = moves.applied_to(node.text().unwrap_or_default())
            {
                editor.replace(node.range(), escaped(new.trim()));
            }
        }
        if is_config {
            config::rename_set(editor, root, |name| moves.is_old(name).then_some(moves.new));
        }
    })
}

fn in_quotes(text: &str, path: &Path, moves: &Moves<'_>) -> String {
    // Scripts reach each other through the mod's table, so its name is theirs to change.
    let scripts = moves.project.module_path(&format!("{SCRIPT_EXTENDER}/Lua"));
    let names_table = path == moves.project.extender_config_path() && !scripts.exists();
    let rewritten = |piece: &str| match moves.applied_to(piece) {
        Some(moved) => moved,
        None if names_table && moves.is_old(piece) => moves.new.to_owned(),
        None => piece.to_owned(),
    };
    let pieces: Vec<String> = text.split('"').map(rewritten).collect();
    pieces.join("\"")
}
