//! Warnings and errors in the page's words, which name no flag.

use crate::words::quoted;
use crate::{Error, ModStep, Remedy, Warning};

pub fn of_warning(warning: &Warning) -> String {
    followed_by(warning.to_string(), warning.remedies())
}

pub fn of_error(error: &Error) -> String {
    followed_by(error.to_string(), error.remedies())
}

fn followed_by<'a>(message: String, remedies: impl IntoIterator<Item = &'a Remedy>) -> String {
    let mut sentences = vec![message];
    for sentence in remedies.into_iter().filter_map(sentence_for) {
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences.join(" ")
}

/// `None` for what cannot be done on the page.
fn sentence_for(remedy: &Remedy) -> Option<String> {
    let Remedy::InMod { step, .. } = remedy else {
        return None;
    };
    match step {
        ModStep::Revert(name, _) => Some(format!(
            "Adding {} to the mod again brings back the pictures that it lacks.",
            quoted(name)
        )),
        ModStep::Pack | ModStep::Install => Some("Pack the mod again.".to_owned()),
        _ => None,
    }
}
