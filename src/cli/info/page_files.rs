//! A set's page files as text.

use std::collections::BTreeMap;

use vtex::ops::{InfoOptions, LonePageFile, PageFileInfo, PageStats, SetInfo};

use crate::cli::text;
use crate::words::{printable, shown};

/// More page files than this are summed up, unless pages were asked for.
const MAX_ROWS: usize = 12;

pub fn sections(set: &SetInfo, options: &InfoOptions) -> Vec<String> {
    let are_few = set.page_files.len() <= MAX_ROWS;
    if !are_few && !options.pages && !options.index_only {
        return vec![summed_up(set, options)];
    }
    let mut sections = vec![table(set, set.page_files.iter(), options)];
    if are_few {
        sections.extend(set.page_files.iter().filter_map(range_of_pages));
    }
    sections
}

pub fn alone(file: &LonePageFile) -> String {
    let facts = super::labelled([
        ("Page file", shown(&file.path)),
        ("Version", file.version.to_string()),
        ("GUID", file.guid.to_string()),
        ("Page size", text::bytes(file.page_size.into())),
        ("Pages", file.pages.to_string()),
        ("Chunks", chunks_by_codec(&file.codecs)),
        ("Payloads", text::bytes(file.stored_bytes)),
    ]);
    facts + "\n\nNo tile set here lists it. To get its textures, put its .gts beside it."
}

fn chunks_by_codec(codecs: &BTreeMap<String, u64>) -> String {
    let counts = codecs
        .iter()
        .map(|(codec, count)| format!("{count} {codec}"));
    counts.collect::<Vec<_>>().join(", ")
}

fn size_of_pages(set: &SetInfo, pages: u64) -> String {
    text::bytes(pages * u64::from(set.page_size))
}

fn table<'a>(
    set: &SetInfo,
    files: impl Iterator<Item = &'a PageFileInfo>,
    options: &InfoOptions,
) -> String {
    let mut header = vec!["Page file", "Pages", "Size"];
    header.push(if options.index_only { "GUID" } else { "State" });
    if options.pages {
        header.extend(["Fill", "Tiles", "Duplicates", "Ratio", "Chunks"]);
    }
    text::table(&header, files.map(|file| row(set, file)))
}

fn row(set: &SetInfo, file: &PageFileInfo) -> Vec<String> {
    let state = match file.present {
        Some(true) => "present".to_owned(),
        Some(false) => "MISSING".to_owned(),
        None => file.guid.to_string(),
    };
    let size = size_of_pages(set, file.pages.into());
    let mut row = vec![file.name.clone(), file.pages.to_string(), size, state];
    if let Some(stats) = &file.stats {
        row.extend(stats_cells(stats, set.page_size));
    }
    row
}

fn stats_cells(stats: &PageStats, page_size: u32) -> [String; 5] {
    let used = stats.page_used_bytes.iter().sum();
    let available = stats.page_used_bytes.len() as u64 * u64::from(page_size);
    let ratio = stats.stored_bytes as f64 / stats.raw_bytes.max(1) as f64;
    [
        text::percent(used, available),
        stats.tiles.to_string(),
        stats.duplicates.to_string(),
        format!("{ratio:.3}"),
        chunks_by_codec(&stats.codecs),
    ]
}

/// The totals, and the first few files that are missing.
fn summed_up(set: &SetInfo, options: &InfoOptions) -> String {
    let missing = set
        .page_files
        .iter()
        .filter(|file| file.present == Some(false));
    let missing_count = missing.clone().count();
    let pages = set
        .page_files
        .iter()
        .map(|file| u64::from(file.pages))
        .sum();
    let mut text = format!(
        "{} page files: {pages} pages, {}, {missing_count} missing. --pages lists them all.",
        set.page_files.len(),
        size_of_pages(set, pages)
    );
    if missing_count > 0 {
        text += &format!("\n{}", table(set, missing.take(MAX_ROWS), options));
    }
    text
}

/// `--json` has each page.
fn range_of_pages(file: &PageFileInfo) -> Option<String> {
    let stats = file
        .stats
        .as_ref()
        .filter(|stats| stats.page_chunks.len() > 1)?;
    Some(format!(
        "The pages of {} have {} to {} chunks, and use {} to {}.",
        printable(&file.name),
        stats.page_chunks.iter().min()?,
        stats.page_chunks.iter().max()?,
        text::bytes(*stats.page_used_bytes.iter().min()?),
        text::bytes(*stats.page_used_bytes.iter().max()?)
    ))
}
