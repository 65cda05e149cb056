//! The viewer and the player's install: finding it, and telling what is in it.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::game::gtex;
use crate::support::mods::{mappings_of, set_of};
use crate::support::sets::texture;
use crate::support::viewer::{Viewer, query_of};
use crate::support::*;
use crate::viewing::{cards, view};

fn unplaced(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command(arguments);
    for variable in [
        "VTEX_GAME",
        "VTEX_USER",
        "XDG_DATA_HOME",
        "XDG_CONFIG_HOME",
        "LOCALAPPDATA",
    ] {
        command.env_remove(variable);
    }
    command.env("HOME", sandbox.path("Home"));
    command
}

#[test]
fn only_an_install_is_taken_and_the_commands_remember_it() {
    let sandbox = Sandbox::with_game();
    sandbox.make_mod("M", &[texture("a", 128, 128)], "");
    sandbox.write("Settings/settings.json", r#"{"version": 2, "later": true}"#);
    let viewer = Viewer::start(&mut unplaced(
        &sandbox,
        &["view", "--no-open", "--work", "Work"],
    ));
    let locate = |of: &str, path: &str| {
        viewer
            .post("api/locate", &json!({"of": of, "path": path}))
            .status
    };
    let whole = |name: &str| sandbox.path(name).to_str().unwrap().to_owned();
    for of in ["game", "mods"] {
        for path in [
            "",
            "BG3",
            "User",
            &whole("M"),
            &whole("M/Mods"),
            &whole("Missing"),
            &whole(""),
        ] {
            assert_eq!(locate(of, path), 422, "{of} {path}");
        }
    }
    assert_eq!(locate("mods", &whole("BG3/Data")), 422);
    assert_eq!(locate("game", &format!("\"{}\"", whole("BG3/Data"))), 200);
    assert_eq!(locate("mods", &whole("User/Mods")), 200);
    viewer.wait_for("api/overview", |all| all["setup"]["needs_game"] == false);
    assert!(sandbox.text("Settings/settings.json").contains("later"));

    let run = |command: &mut Command| Run::new(String::new(), command.output().unwrap());
    run(&mut unplaced(&sandbox, &["add", "Mine", "epee"])).ok();
    run(&mut unplaced(&sandbox, &["pack", "Mine", "--install"])).ok();
    assert!(sandbox.path("User/Mods/Mine.pak").exists());
    run(unplaced(&sandbox, &["find", "game", "epee"]).env("VTEX_GAME", "Missing")).fails("Missing");
}

#[test]
fn a_variable_that_is_wrong_is_named_and_not_overruled() {
    let sandbox = Sandbox::with_game();
    let viewer = Viewer::start(
        sandbox
            .command(&["view", "--no-open"])
            .env("VTEX_GAME", "Missing"),
    );
    assert_eq!(
        viewer.wait_for_names()["setup"]["game"]["variable"],
        "VTEX_GAME"
    );
    let answer = viewer.post(
        "api/locate",
        &json!({"of": "game", "path": sandbox.path("BG3")}),
    );
    assert!(answer.text().contains("VTEX_GAME"));
    assert!(!sandbox.path("Settings").exists());
}

fn codes(faults: &Value) -> impl Iterator<Item = String> {
    faults
        .as_array()
        .unwrap()
        .iter()
        .map(|fault| fault["code"].to_string())
}

#[test]
fn each_fault_of_verify_is_told_under_its_mod() {
    let sandbox = Sandbox::with_game();
    for (name, replaced) in [
        ("High", "Skin"),
        ("Bare", "Grass"),
        ("Loose", "Old_Steel"),
        ("Rival", "Robe_Male"),
    ] {
        sandbox.make_mod(name, &[texture(&gtex(replaced), 128, 128)], "");
    }
    sandbox.pack_as("High", "User/Mods/High.pak", |name| {
        Some(format!("High/{name}"))
    });
    sandbox.pack_as("Bare", "User/Mods/Bare.pak", |name| {
        (!name.ends_with(".gtp")).then(|| name.to_owned())
    });
    sandbox.pack_as("Rival", "User/Mods/Rival.pak", |name| {
        Some(name.replace("Public/Rival/Assets/", "Generated/Public/"))
    });
    sandbox.replace(
        &format!("Loose/{}", mappings_of("Loose")),
        ".gts",
        "_Old.gts",
    );
    sandbox.copy_folder(&sandbox.path("Loose"), "BG3/Data");
    sandbox.enable(&["Loose", "Bare"]);

    let viewer = view(&sandbox, "view");
    let install = viewer.wait_for("api/installed", Value::is_object);
    let mods = install["mods"].as_array().unwrap();
    let names: Vec<_> = mods
        .iter()
        .map(|found| found["name"].as_str().unwrap())
        .collect();
    assert_eq!(names, ["Loose", "Bare", "High.pak", "Rival"]);
    assert!(
        mods.iter().all(|found| found["faults"] != json!([])),
        "{install}"
    );
    let mut told: Vec<_> = mods
        .iter()
        .chain([&install])
        .flat_map(|part| codes(&part["faults"]))
        .collect();
    let mut verified: Vec<_> =
        codes(&sandbox.vtex("verify game mods --json").json()["faults"]).collect();
    told.sort();
    verified.sort();
    assert_eq!(told, verified);

    let overview = viewer.get("api/overview").json();
    let of_the_game = overview["groups"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|group| group["package_name"] == "The game");
    assert!(
        of_the_game
            .into_iter()
            .all(|group| group["path"].as_str().unwrap().contains("BG3"))
    );
}

#[test]
fn every_mip_of_a_live_picture_is_that_of_its_build() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 512, 256), texture("b", 128, 128)], "");
    let [live, built] =
        ["view M", &format!("view M/{}", set_of("M"))].map(|line| view(&sandbox, line));
    for (ours, theirs) in cards(&live, "").iter().zip(cards(&built, "")) {
        for mip in 0..8 {
            let pixels = |viewer: &Viewer, card| {
                viewer
                    .get(&format!(
                        "api/pixels?{}&layer=0&mip={mip}&column=0&row=0",
                        query_of(card)
                    ))
                    .body
            };
            assert!(
                pixels(&live, ours) == pixels(&built, &theirs),
                "mip {mip} of {ours}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_folder_that_is_opened_is_that_of_the_pictures() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::with_game();
    sandbox.vtex("add Work/M epee").ok();
    sandbox.write("bin/xdg-open", "#!/bin/sh\necho \"$1\" > opened\n");
    std::fs::set_permissions(
        sandbox.path("bin/xdg-open"),
        PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    let viewer = Viewer::start(
        sandbox
            .command(&["view", "--no-open", "--work", "Work"])
            .env("PATH", sandbox.path("bin")),
    );
    viewer.post("api/open", &json!({"mod_name": "M"})).json();
    let opened = || std::fs::read_to_string(sandbox.path("opened")).unwrap_or_default();
    viewer.wait_for("api/pulse", |_| {
        opened().ends_with("Work/M/Public/M/Assets/Textures\n")
    });
}
