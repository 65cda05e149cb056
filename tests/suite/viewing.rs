//! The viewer's server. What the page shows is tested in a browser, from `browser/`.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::game::gtex;
use crate::support::sets::texture;
use crate::support::viewer::{Viewer, query_of};
use crate::support::*;

pub fn view(sandbox: &Sandbox, arguments: &str) -> Viewer {
    let line = format!("{arguments} --no-open --work Work");
    Viewer::start(&mut sandbox.command(&line.split(' ').collect::<Vec<_>>()))
}

pub fn cards(viewer: &Viewer, search: &str) -> Vec<Value> {
    let found = viewer.get(&format!("api/textures?search={search}")).json();
    found["textures"].as_array().unwrap().clone()
}

fn addition(viewer: &Viewer, mod_name: &str) -> Value {
    json!({"mod_name": mod_name, "format": "png", "textures": [cards(viewer, "")[0]]})
}

#[test]
fn nothing_is_served_without_the_token_or_to_another_site() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view");
    let Viewer { host, token, .. } = &viewer;
    let (address, port) = host.split_once(':').unwrap();
    assert_eq!(address, "127.0.0.1");
    assert_eq!(token.len(), 32);
    assert_ne!(*token, view(&sandbox, "view").token);

    let page = viewer.get("");
    assert!(
        page.head
            .contains("content-security-policy: default-src 'none'; script-src 'self';")
    );
    assert!(page.text().contains("main.js"));
    let ours = viewer.head("GET", "api/overview");
    assert_eq!(
        viewer
            .send(&format!("{ours}\r\nOrigin: http://{host}"), "")
            .status,
        200
    );

    let almost = &token[..31];
    let refused = [
        format!("GET / HTTP/1.1\r\nHost: {host}"),
        format!("GET /main.js HTTP/1.1\r\nHost: {host}"),
        format!("GET //api/overview HTTP/1.1\r\nHost: {host}"),
        format!("GET /{almost}/ HTTP/1.1\r\nHost: {host}"),
        format!("GET /{almost}x/ HTTP/1.1\r\nHost: {host}"),
        format!("GET /{token}0/ HTTP/1.1\r\nHost: {host}"),
        format!("GET /{token}/ HTTP/1.1"),
        format!("GET /{token}/ HTTP/1.1\r\nHost: other.invalid:{port}"),
        format!("GET /{token}/ HTTP/1.1\r\nHost: localhost:{port}"),
        format!("{ours}\r\nHost: other.invalid"),
        format!("{ours}\r\nOrigin: http://other.invalid"),
        format!("{ours}\r\nOrigin: http://{host}0"),
        format!("{ours}\r\nOrigin: null"),
    ];
    for head in refused {
        let response = viewer.send(&head, "");
        assert_eq!(response.status, 403, "{head}");
        assert!(!response.text().contains(token));
    }
    let foreign = format!(
        "{}\r\nOrigin: http://other.invalid",
        viewer.head("POST", "api/add")
    );
    assert_eq!(
        viewer
            .send(&foreign, &addition(&viewer, "M").to_string())
            .status,
        403
    );
    assert!(!sandbox.path("Work").exists());
}

#[test]
fn only_post_changes_anything_and_no_request_names_a_path() {
    let sandbox = Sandbox::with_game();
    let before = sandbox.files("");
    let viewer = view(&sandbox, "view");
    let body = addition(&viewer, "M").to_string();
    for method in ["GET", "PUT", "DELETE", "OPTIONS"] {
        for path in [
            "add", "change", "open", "verify", "check", "patch", "locate", "language", "cancel",
            "dismiss",
        ]
        .map(|name| format!("api/{name}"))
        {
            assert_eq!(viewer.send(&viewer.head(method, &path), &body).status, 405);
        }
    }
    for path in [
        "../Base/VTexConfig.xml",
        "%2e%2e/x",
        "page/main.js",
        "types.js",
    ] {
        assert_eq!(viewer.get(path).status, 404, "{path}");
    }
    assert_eq!(viewer.get("api/set?group=Base/Built/Base.gts").status, 400);
    let outside = sandbox.path("Outside");
    for name in [
        "",
        "..",
        "../M",
        "a/b",
        "a\\b",
        "C:M",
        ".hidden",
        "NUL",
        outside.to_str().unwrap(),
    ] {
        assert_eq!(
            viewer.post("api/add", &addition(&viewer, name)).status,
            422,
            "{name}"
        );
        let packing = json!({"mod_name": name, "step": "pack", "install": true});
        assert_eq!(viewer.post("api/change", &packing).status, 422, "{name}");
        assert_eq!(viewer.post("api/open", &packing).status, 404, "{name}");
    }
    assert_eq!(sandbox.files(""), before);
    assert!(!sandbox.path("Work").exists());
}

#[test]
fn a_mod_is_written_only_to_the_work_folder_and_the_mods_folder() {
    let sandbox = Sandbox::with_game();
    let before = sandbox.files("");
    let cache_before = files_under(sandbox.cache());
    let viewer = view(&sandbox, "view");
    let added = viewer.job("api/add", &addition(&viewer, "M"));
    assert_eq!(added["files"].as_array().unwrap().len(), 3, "{added}");
    let packed = viewer.job(
        "api/change",
        &json!({"mod_name": "M", "step": "pack", "install": true}),
    );
    assert_eq!(packed["errors"], json!([]));
    sandbox.vtex("verify mods").ok();

    let mut after = sandbox.files("");
    after.retain(|name, _| !name.starts_with("Work/"));
    assert!(after.remove("User/Mods/M.pak").is_some());
    assert_eq!(after, before);
    assert_eq!(files_under(sandbox.cache()), cache_before);
}

#[test]
fn a_mod_that_reaches_out_of_the_work_folder_is_not_changed() {
    let sandbox = Sandbox::with_game();
    sandbox.vtex("add Work/M Blue*Gown").ok();
    let viewer = view(&sandbox, "view");
    let assert_refused = || {
        let before = sandbox.files("");
        let packing = json!({"mod_name": "M", "step": "pack", "install": false});
        let removal = json!({"mod_name": "M", "step": "remove_unpainted"});
        for (path, body) in [
            ("api/change", packing),
            ("api/change", removal),
            ("api/add", addition(&viewer, "M")),
        ] {
            assert!(
                viewer.post(path, &body).text().contains("leads out of"),
                "{path}"
            );
        }
        assert_eq!(sandbox.files(""), before);
    };
    let config = "Work/M/Mods/M/VTexConfig.xml";
    let sound = sandbox.text(config);
    for tag in ["<VirtualTextures>", "<SourceTextures>"] {
        sandbox.write(config, sound.replace(tag, &format!("{tag}../../Outside/")));
        assert_refused();
    }
    sandbox.write(config, sound);
    #[cfg(unix)]
    for target in ["Base", "Missing"] {
        let link = "Work/M/Public/M/Linked";
        std::os::unix::fs::symlink(sandbox.path(target), sandbox.path(link)).unwrap();
        assert_refused();
        sandbox.remove(link);
    }
}

#[test]
fn requests_have_limits() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view");
    let long = |length| "a".repeat(length);
    assert_eq!(
        viewer
            .get(&format!("api/textures?search={}", long(1025)))
            .status,
        413
    );
    assert_ne!(
        viewer.get(&format!("api/overview?{}", long(40_000))).status,
        200
    );
    let mut padded = addition(&viewer, "M");
    padded["padding"] = long(66_000).into();
    assert_ne!(viewer.post("api/add", &padded).status, 200);
    let mut many = addition(&viewer, "M");
    many["textures"] = vec![many["textures"][0].clone(); 201].into();
    assert_eq!(viewer.post("api/add", &many).status, 413);

    let query = query_of(&cards(&viewer, "")[0]);
    let square = |rest: &str| viewer.get(&format!("api/pixels?{query}&{rest}"));
    assert_eq!(
        square("layer=0&mip=0&column=0&row=0").body.len(),
        4 * 128 * 128
    );
    assert_eq!(square("layer=0&mip=7&column=0&row=0").body.len(), 4);
    assert_eq!(square("layer=3&mip=0&column=0&row=0").status, 404);
    assert_eq!(square("layer=0&mip=4000000000&column=0&row=0").status, 404);
    assert_eq!(square("layer=0&mip=0&column=65535&row=65535").status, 404);
    assert_eq!(square("layer=0&mip=0&column=-1&row=0").status, 400);
    assert!(!sandbox.path("Work").exists());
}

#[test]
fn a_connection_past_the_limit_waits_its_turn() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view");
    let connect = || TcpStream::connect(&viewer.host).unwrap();
    let mut idle: Vec<TcpStream> = std::iter::repeat_with(connect).take(64).collect();
    let mut late = connect();
    write!(late, "{}\r\n\r\n", viewer.head("GET", "api/pulse")).unwrap();
    let mut start = [0; 12];
    late.set_read_timeout(Some(Duration::from_millis(300)))
        .unwrap();
    assert!(late.read_exact(&mut start).is_err());

    idle.pop();
    late.set_read_timeout(None).unwrap();
    late.read_exact(&mut start).unwrap();
    assert_eq!(start, *b"HTTP/1.1 200");
}

#[test]
fn a_search_finds_what_find_does() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view game mods");
    viewer.wait_for_names();
    let names = |all: &[Value], field: &str| {
        let mut names: Vec<String> = all.iter().map(|found| found[field].to_string()).collect();
        names.sort();
        names
    };
    for text in [
        "robe",
        "epee",
        "captain",
        "Robe_Stats_Plus",
        "steel",
        &gtex("Skin")[..8],
    ] {
        let found = sandbox
            .vtex(&format!("find game {text} --json"))
            .ok()
            .json();
        let found = found["textures"].as_array().unwrap();
        assert_eq!(
            names(&cards(&viewer, text), "gtex"),
            names(found, "name"),
            "{text}"
        );
    }
    let club = viewer.get("api/textures?search=old+club").json();
    assert!(
        club["dead_ends"][0]
            .as_str()
            .unwrap()
            .contains("only plain textures")
    );
}

#[test]
fn names_come_in_the_language_that_was_asked_for() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view --language german");
    viewer.wait_for_names();
    assert_eq!(cards(&viewer, "degen")[0]["label"], "New_Steel");
    sandbox
        .vtex("view --no-open --language Klingon")
        .fails("German");
}

#[test]
fn a_mod_that_is_made_beside_the_viewer_appears() {
    let sandbox = Sandbox::with_game();
    let viewer = view(&sandbox, "view");
    sandbox.vtex("add Work/M epee").ok();
    let mods = viewer.wait_for("api/mods", |all| {
        all[0]["textures"][0]["label"] == "New_Steel"
    });
    assert_eq!(mods[0]["name"], "M");
}

#[test]
fn a_working_folder_has_the_games_names_and_is_compared_with_the_game() {
    let sandbox = Sandbox::with_game();
    sandbox.vtex("add M epee").ok();
    sandbox.vtex("pack M").ok();
    let viewer = view(&sandbox, "M");
    let overview = viewer.wait_for_names();
    let groups = overview["groups"].as_array().unwrap();
    let role_of = |id: &Value| &groups.iter().find(|group| group["id"] == *id).unwrap()["role"];

    let [card] = &cards(&viewer, "epee")[..] else {
        panic!("the pictures are to be shown, and not what was built of them");
    };
    let texture = viewer
        .get(&format!("api/texture?{}", query_of(card)))
        .json();
    assert_eq!(texture["group"]["is_set"], false);
    assert_eq!(texture["used_by"][0]["display_name"], "Épée");
    assert_eq!(role_of(&texture["counterpart"]), "reference");
}

#[test]
fn one_bad_picture_or_a_bad_config_spoils_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.config("Set", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    let picture = sandbox.read("Set/Source/a_1.dds");
    sandbox.remove("Set/Source/a_1.dds");
    let viewer = view(&sandbox, "view Set");
    let thumbnail = |card: usize| {
        let query = query_of(&cards(&viewer, "")[card]);
        viewer.get(&format!("api/thumbnail?{query}"))
    };
    assert!(thumbnail(0).text().contains("a_1.dds does not exist"));
    assert_eq!(thumbnail(1).status, 200);

    sandbox.write("Set/Source/a_1.dds", picture);
    viewer.wait_for("api/textures", |found| {
        !found["textures"][0]["size"].is_null()
    });
    sandbox.write("Set/VTexConfig.xml", "<TileSet");
    viewer.wait_for("api/overview", |all| {
        all["groups"][0]["problem"].is_string()
    });
    assert_eq!(thumbnail(0).status, 200);
}

#[test]
fn a_set_that_is_built_again_is_opened_again() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    let viewer = view(&sandbox, &set);
    sandbox.set("Set", &[texture("a", 256, 256)], "");
    let found = viewer.wait_for("api/textures", |found| {
        found["textures"][0]["size"]["width"] == 256
    });
    let query = query_of(&found["textures"][0]);
    assert_eq!(viewer.get(&format!("api/thumbnail?{query}")).status, 200);
}

#[test]
fn what_cannot_be_shown_is_told_at_the_start() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.write("Empty/notes.txt", "");
    let fails = |arguments: &str, words: &str| {
        let run = sandbox.vtex(&format!("{arguments} --no-open")).fails(words);
        assert_eq!(run.out, "");
    };
    fails("view Missing.xml", "Missing.xml");
    fails("view Empty", "There is no tile set");
    fails("Set/Source/a_0.dds", "is a picture");
    fails(&format!("view {set} --against Missing"), "Missing");
    fails("Missing.pak", "unrecognized subcommand");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    fails(&format!("view {set} --port {port}"), "Leave out --port");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_it_cleanly_even_during_work() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 4096, 4096)], "");
    std::fs::create_dir(sandbox.path("Work")).unwrap();
    sandbox.rename("M", "Work/M");
    let mut viewer = view(&sandbox, "view Work/M");
    let _idle = TcpStream::connect(&viewer.host).unwrap();
    viewer.post(
        "api/change",
        &json!({"mod_name": "M", "step": "pack", "install": false}),
    );
    viewer.wait_for("api/job?job=1", |job| job["task"] != "");

    let kill = format!("kill -INT {}", viewer.child.id());
    let mut shell = std::process::Command::new("sh");
    assert!(shell.args(["-c", &kill]).status().unwrap().success());
    assert_eq!(viewer.child.wait().unwrap().code(), Some(0));
    let is_temporary =
        |name: &String| name.contains(".vtex-staging") || name.contains(".vtex-lock");
    assert!(!sandbox.names("Work").iter().any(is_temporary));
}
