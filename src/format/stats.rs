//! The game's rule books, such as `Armor.txt`, as far as they lead to an item's look.

use super::FormatError;
use crate::limits;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct StatsEntry {
    pub name: String,
    /// The entry that it inherits from.
    pub using: Option<String>,
    pub root_template: Option<String>,
    /// For a character's set of equipment, the entries of its items.
    pub equipment: Option<Vec<String>>,
}

/// Lines that make no sense are passed over.
pub fn parse(text: &str) -> Result<Vec<StatsEntry>, FormatError> {
    let mut entries: Vec<StatsEntry> = Vec::new();
    for line in text.lines() {
        let Some((keyword, rest)) = line.split_once('"') else {
            continue;
        };
        let mut quoted = rest.split('"').step_by(2);
        match (keyword.trim(), entries.last_mut()) {
            (start @ ("new entry" | "new equipment"), _) => {
                limits::NAMED_THINGS.check(entries.len() + 1)?;
                entries.push(StatsEntry {
                    name: name(quoted.next())?.unwrap_or_default(),
                    equipment: (start == "new equipment").then(Vec::new),
                    ..StatsEntry::default()
                });
            }
            (
                "add equipment entry",
                Some(StatsEntry {
                    equipment: Some(items),
                    ..
                }),
            ) => {
                limits::NAMED_THINGS.check(items.len() + 1)?;
                items.extend(name(quoted.next())?);
            }
            ("using", Some(entry)) => entry.using = name(quoted.next())?,
            ("data", Some(entry)) if quoted.next() == Some("RootTemplate") => {
                entry.root_template = name(quoted.next())?;
            }
            _ => {}
        }
    }
    Ok(entries)
}

fn name(text: Option<&str>) -> Result<Option<String>, FormatError> {
    let text = text.unwrap_or_default().trim();
    limits::NAME_CHARS.check(text.len())?;
    Ok((!text.is_empty()).then(|| text.to_owned()))
}
