//! The viewer's server, asked as the page asks it.

use std::fs;
use std::path::Path;

use std::time::Instant;

use serde_json::Value;

use crate::client::{Viewer, query_of};
use crate::support::*;

/// As many as a large window shows.
const FIRST_SCREEN: usize = 60;
/// As many as a browser makes.
const CONNECTIONS: usize = 6;

fn start(folder: &Path) -> Viewer {
    let arguments = ["view", "Data", "--no-open", "--work", "out"];
    Viewer::start(command_in(folder, VTEX).args(arguments))
}

fn cards(viewer: &Viewer) -> Vec<Value> {
    let found = viewer.get("api/textures").json();
    found["textures"].as_array().unwrap().clone()
}

fn fetch_thumbnails(viewer: &Viewer, cards: &[Value]) {
    std::thread::scope(|scope| {
        for first in 0..CONNECTIONS {
            scope.spawn(move || {
                for card in cards.iter().skip(first).step_by(CONNECTIONS) {
                    let thumbnail = viewer.get(&format!("api/thumbnail?{}", query_of(card)));
                    assert_eq!(thumbnail.status, 200, "{}", thumbnail.text());
                }
            });
        }
    });
}

fn sample_since(started: Instant, viewer: &Viewer) -> Sample {
    let seconds = started.elapsed().as_secs_f64();
    let status = fs::read_to_string(format!("/proc/{}/status", viewer.child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let peak_kib: f64 = peak.unwrap().trim_end_matches("kB").trim().parse().unwrap();
    Sample {
        seconds,
        peak_mib: peak_kib / 1024.0,
    }
}

pub fn first_screen(folder: &Path) -> Sample {
    let started = Instant::now();
    let viewer = start(folder);
    fetch_thumbnails(&viewer, &cards(&viewer)[..FIRST_SCREEN]);
    sample_since(started, &viewer)
}

/// With no names in the cache, which takes the most memory.
pub fn every_thumbnail(folder: &Path) -> Sample {
    fs::remove_dir_all(folder.join("cache")).unwrap();

    let started = Instant::now();
    let viewer = start(folder);
    fetch_thumbnails(&viewer, &cards(&viewer)[..FIRST_SCREEN]);
    viewer.wait_for_names();
    let cards = cards(&viewer);
    fetch_thumbnails(&viewer, &cards);
    viewer.get("api/textures?search=finery").json();
    viewer
        .get(&format!("api/texture?{}", query_of(&cards[0])))
        .json();
    sample_since(started, &viewer)
}
