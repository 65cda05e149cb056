//! The page's files, which are built into the program.

use super::reply::{Answer, Content, Refusal, Reply};

macro_rules! embedded {
    ($($name:literal,)+) => {
        &[$(($name, include_str!(concat!("page/", $name)))),+]
    };
}

const FILES: &[(&str, &str)] = embedded![
    "api.js",
    "base.css",
    "browse/card.js",
    "browse/filter.js",
    "browse/grid.js",
    "browse/screen.js",
    "browse/selection.js",
    "header.js",
    "icon.svg",
    "index.html",
    "installed/screen.js",
    "jobs/tray.js",
    "main.js",
    "mods/add.js",
    "mods/options.js",
    "mods/screen.js",
    "mods/steps.js",
    "overview.js",
    "parts/back.js",
    "parts/choice.js",
    "parts/dialog.js",
    "parts/dom.js",
    "parts/faults.js",
    "parts/keys.js",
    "parts/states.js",
    "parts/stored.js",
    "parts/thumbnail.js",
    "parts/words.js",
    "route.js",
    "screens.css",
    "sets/atlas.js",
    "sets/list.js",
    "sets/screen.js",
    "setup.js",
    "stage/draw.js",
    "stage/layers.js",
    "stage/paint.js",
    "stage/pyramid.js",
    "stage/stage.js",
    "texture/channels.js",
    "texture/compare.js",
    "texture/controls.js",
    "texture/facts.js",
    "texture/item.js",
    "texture/lamp.js",
    "texture/lit.js",
    "texture/look.js",
    "texture/material.js",
    "texture/notes.js",
    "texture/orbit.js",
    "texture/overlays.js",
    "texture/readout.js",
    "texture/scene.js",
    "texture/screen.js",
    "texture/shaders.js",
];

pub fn file(path: &str) -> Answer {
    let wanted = if path.is_empty() { "index.html" } else { path };
    let found = FILES.iter().find(|(name, _)| *name == wanted);
    let (name, text) = found.ok_or(Refusal::NoSuch("file"))?;
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    let content = Content::Fleeting(text.as_bytes().to_vec());
    Ok(Reply::new(media_type, content))
}
