//! What uses a texture, in a line or two.

use vtex::ops::{Route, UserKind};

use crate::words::{listed, printable};

pub fn route(route: &Route) -> String {
    let mut steps = Vec::new();
    for user in route
        .steps
        .iter()
        .filter(|user| user.kind != UserKind::Resource)
    {
        let mut step = format!("{} {}", user.kind, user.label());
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
