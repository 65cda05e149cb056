//! What uses a texture, in a line or two.

use std::sync::Arc;

use vtex::ops::{Route, User, UserKind};

use crate::words::{listed, printable, quoted};

/// Players know display names, and modders the others.
fn label(user: &User) -> String {
    match &user.display_name {
        Some(name) => quoted(name),
        None => printable(user.best_name()).into_owned(),
    }
}

pub fn route(route: &Route) -> String {
    let mut steps = Vec::new();
    for user in route
        .steps
        .iter()
        .filter(|user| user.kind != UserKind::Resource)
    {
        let mut step = format!("{} {}", user.kind, label(user));
        if user.display_name.is_some() {
            step += &format!(" ({})", printable(&user.name));
        }
        if user.kind == UserKind::Item && route.is_dropped {
            step += " when dropped";
        } else if user.kind == UserKind::Item && !route.races.is_empty() {
            let races = route.races.iter().map(|race| printable(race).into_owned());
            step += &format!(" worn by {}", listed(races));
        }
        steps.push(step);
    }
    steps.join(" > ")
}

/// The items and characters among `users`, or if there are none, the next best known kind.
pub fn best_known<'a>(users: &'a [Arc<User>], except: &[Arc<User>]) -> Option<String> {
    let is_seen = |user: &User| user.kind <= UserKind::Character;
    let first = users
        .first()
        .filter(|first| first.kind != UserKind::Resource)?;
    let is_as_well_known = |user: &&'a Arc<User>| user.kind == first.kind || is_seen(user);
    let others = users
        .iter()
        .filter(is_as_well_known)
        .filter(|user| !except.contains(user));
    let mut labels: Vec<String> = others.map(|user| label(user)).collect();
    labels.dedup();
    (!labels.is_empty()).then(|| listed(labels))
}
