//! What scripts and people see: `info`, help, exit statuses and pipes.

use std::process::Stdio;

use serde_json::json;

use crate::support::sets::{children, texture, value};
use crate::support::*;

#[test]
fn info_shows_the_sample() {
    let sandbox = sample();
    sandbox.vtex(&format!("build {SAMPLE_CONFIG}")).clean();
    let runs = [
        "info Heraldry",
        "info Heraldry *shield --pages --metadata",
        "find Heraldry ban",
    ]
    .map(|command| sandbox.vtex(command).clean());
    snapshot("info", &transcripts(&runs));
}

#[test]
fn info_json_has_the_promised_fields_without_page_files() {
    let sandbox = Sandbox::new();
    let set = sandbox.set(
        "Set",
        &[
            texture("a", 256, 256).shrunk([1, 2, 0]),
            texture("b", 128, 128).shrunk([1, 0, 1]),
            texture("c", 128, 128),
        ],
        "",
    );
    sandbox.remove("Set/Built/Set.gtp");
    let report = sandbox.vtex(&format!("info {set} --json")).clean().json();
    let found = &report["tile_sets"][0];
    let size = |side: u32| json!({"width": side, "height": side});
    assert_eq!(
        found["textures"][0]["layers"],
        json!([size(256), size(128), null])
    );
    assert_eq!(
        found["textures"][1]["layers"],
        json!([size(128), null, size(128)])
    );
    assert_eq!(found["page_files"][0]["present"], false);
    snapshot(
        "info_json",
        &sandbox.vtex(&format!("info {set} a --json")).transcript(),
    );
    sandbox
        .vtex(&format!("info {set} --pages"))
        .fails("Set.gtp: it does not exist");
}

#[test]
fn layer_names_come_from_the_project_where_the_list_has_none() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    let layers = ["Base", "Bump", "Mask"]
        .map(|name| format!("<LayerDescription Name=\"{name}\" CompressionFormat=\"BC3\"/>"))
        .concat();
    let project = format!(
        "<Project>{}<LayerConfig>{layers}</LayerConfig></Project>",
        " ".repeat(50_000)
    );
    sandbox.edit_gts(&set, |gts| {
        children(gts, "META/LINF").clear();
        *value(children(gts, "META"), "PROJ") = vtex::format::Value::Text(project.clone());
    });
    assert_eq!(
        sandbox.vtex(&format!("info {set} --json")).json()["tile_sets"][0]["layers"][1]["name"],
        "Bump"
    );
    assert_eq!(
        sandbox
            .vtex(&format!("info {set} --project"))
            .clean()
            .out
            .trim_end(),
        project
    );
}

#[test]
fn index_only_does_not_depend_on_where_the_set_is() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.write("elsewhere/copy.gts", sandbox.read(&set));
    let [here, there] = [&set[..], "elsewhere/copy.gts"].map(|path| {
        sandbox
            .vtex(&format!("info {path} --index-only"))
            .clean()
            .out
    });
    assert_eq!(here, there);
}

#[test]
fn every_command_has_help_with_examples_and_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let manual = include_str!("../../docs/commands.md");
    sandbox
        .vtex("--version")
        .clean()
        .says(env!("CARGO_PKG_VERSION"));
    for command in [
        #[cfg(feature = "view")]
        "view",
        "add",
        "status",
        "pack",
        "revert",
        "remove",
        "meta",
        "info",
        "dump",
        "find",
        "extract",
        "init",
        "build",
        "merge",
        "diff",
        "verify",
        "preview",
        "completions",
    ] {
        let help = sandbox
            .vtex(&format!("{command} --help"))
            .clean()
            .says(&format!("Examples:\n  vtex {command}"));
        for flag in help
            .out
            .split([' ', '\n', ']'])
            .filter(|word| word.starts_with("--"))
        {
            assert!(
                manual.contains(flag),
                "docs/commands.md lacks {flag} of {command}"
            );
        }
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        sandbox
            .vtex(&format!("completions {shell}"))
            .clean()
            .says("max-size");
    }
    sandbox.vtex("build").exits(2);
    sandbox.vtex("info x -j 0").exits(2);
}

#[test]
fn quiet_prints_nothing_on_success() {
    assert_eq!(
        sample()
            .vtex(&format!("build -q {SAMPLE_CONFIG}"))
            .clean()
            .out,
        ""
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    for args in [
        &["info", &set][..],
        &["info", &set, "--json"],
        &["dump", &set],
        &["completions", "bash"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::new(
            args.join(" "),
            sandbox
                .command(args)
                .stdout(writer)
                .stderr(Stdio::piped())
                .output()
                .unwrap(),
        )
        .clean();
    }
}

#[test]
fn the_readmes_first_commands_run_as_written() {
    let sandbox = sample();
    sandbox.rename("Heraldry", "samples/Heraldry");
    sandbox.copy_folder(&in_project("samples/Shield"), "samples/Shield");
    let block = include_str!("../../README.md")
        .split("```sh\n")
        .nth(1)
        .unwrap();
    let commands = block.lines().map_while(|line| line.strip_prefix("vtex "));
    let runs: Vec<_> = commands
        .map(|line| sandbox.vtex(line.split('#').next().unwrap().trim()).clean())
        .collect();
    assert_eq!(runs.len(), 5);
    assert!(runs[4].out.starts_with("Equal"));
}

#[test]
fn commands_that_write_give_a_report_with_its_warnings_and_nothing_else() {
    let sandbox = sample();
    let build = sandbox.vtex("build Heraldry --json").clean().json();
    assert_eq!(
        (&build["sets"][0]["textures"], &build["warnings"]),
        (&json!(2), &json!([]))
    );
    let merge = sandbox
        .vtex("merge Heraldry Heraldry -o All.gts --json")
        .ok()
        .json();
    assert_eq!(merge["set"]["path"], "All.gts");
    let extract = sandbox.vtex("extract All.gts -o out --json").clean().json();
    assert_eq!(extract["files"][5]["outcome"], "written");
    sandbox.write(&format!("out/{SHIELD}_0.dds"), "painted");
    let extract = sandbox
        .vtex("extract All.gts -o out --json")
        .exits(2)
        .json();
    assert!(
        extract["errors"][0]["message"]
            .as_str()
            .unwrap()
            .contains("other content")
    );

    let add = sandbox
        .vtex("add MyMod Heraldry_Shield --from Heraldry --json")
        .clean()
        .json();
    assert_eq!(add["textures"][0]["readable_name"], "Heraldry_Shield");
    let picture = add["textures"][0]["files"][0]["path"].as_str().unwrap();
    sandbox.paint_as(picture, &picture.replace(".png", " copy.png"), 1);
    let run = sandbox.vtex("pack MyMod --json -q").ok();
    let warning = &run.json()["warnings"][0]["message"];
    assert!(run.err.contains(warning.as_str().unwrap()) && run.err.contains("--switch"));
    assert!(
        sandbox
            .path(run.json()["archive"].as_str().unwrap())
            .is_file()
    );
    sandbox.write(picture, "no picture");
    let pack = sandbox.vtex("pack MyMod --json").exits(2).json();
    assert!(pack["archive"].is_null() && pack["errors"][0].is_object());
}
