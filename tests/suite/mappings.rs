//! `verify` and `--mappings` against what Script Extender makes of `VirtualTextures.json`.

use serde_json::{Value, json};

use crate::config_forms::utf16;
use crate::support::mods::{mappings_of, meta, set_of};
use crate::support::sets::texture;
use crate::support::*;

const FILE: &str = "M/Mods/M/ScriptExtender/VirtualTextures.json";
const SOUND: &str = r#"{"Mappings": [{"GTexName": "ab", "GTS": "Public/M/M.gts"}]}"#;

fn one_mod() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("ab", 128, 128)], "");
    sandbox
}

fn changed(from: &str, to: &str) -> Vec<u8> {
    assert!(SOUND.contains(from));
    SOUND.replace(from, to).into_bytes()
}

fn json_in(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&sandbox.text(file)).unwrap()
}

#[test]
fn what_script_extender_accepts_is_no_fault_and_is_left_as_it_is() {
    let sandbox = one_mod();
    let files = [
        format!("// top\n{SOUND} /* end */ // last").into_bytes(),
        changed("\"}]}", "\",},],}"),
        changed(
            "{\"G",
            "{\"Comment\": \"bodies\"}, {\"Mine\": [1.5, null], \"G",
        ),
        changed("\"}]", "\", \"GTexName\": \"wrong\", \"GTS\": \"wrong\"}]"),
        changed("\"}]", "\", \"gts\": \"wrong\"}]"),
        b"{\"Author\": \"Zo\xEB\", "
            .iter()
            .chain(&SOUND.as_bytes()[1..])
            .copied()
            .collect(),
    ];
    for file in files {
        sandbox.write(FILE, &file);
        sandbox.finds("M", 0, &[]);
        sandbox.vtex("build M --mappings").clean();
        assert!(sandbox.read(FILE) == file, "{}", file.escape_ascii());
    }
    sandbox.write(
        FILE,
        changed(
            "]}",
            "], \"Mappings\": [{\"GTexName\": \"x\", \"GTS\": \"y\"}]}",
        ),
    );
    sandbox.finds("M", 0, &[]);
}

#[test]
fn what_it_does_not_load_is_an_error_that_mappings_mends() {
    let sandbox = one_mod();
    let marked = format!("\u{FEFF}{SOUND}");
    let cases = [
        (marked.clone().into_bytes(), "UTF-8 with BOM"),
        (utf16(&marked, u16::to_le_bytes), "UTF-16"),
        (utf16(SOUND, u16::to_be_bytes), "UTF-16"),
        (Vec::new(), "It is empty"),
        (changed("/", "\\"), "forward slashes"),
        (
            changed("Mappings", "mappings"),
            "must be spelt \"Mappings\"",
        ),
        (
            changed("GTexName", "GtexName"),
            "must be spelt \"GTexName\"",
        ),
        (changed("GTS", "gts"), "must be spelt \"GTS\""),
        (changed("\"GTS\"", "\"Set\""), "it has no \"GTS\""),
        (
            changed("{\"G", "{\"GTexName\": \"wrong\", \"G"),
            "\"wrong\" is not in",
        ),
        (
            changed("{\"M", "{\"Mappings\": [], \"M"),
            "second \"Mappings\" list",
        ),
        (changed("\"ab\"", "\"ab \""), "Did you mean \"ab\"?"),
        (changed("\"ab\"", "\"AB\""), "Did you mean \"ab\"?"),
        (
            changed("\"Public", "\" Public"),
            "a space at its start or end",
        ),
        (changed(".gts", ".gts "), "a space at its start or end"),
        (changed("M/M.gts", "M/ M.gts"), "which is not there"),
        (changed(".gts", ".gtp"), "not a tile set"),
        (changed(".gts", ""), "which is not there"),
    ];
    for (file, words) in cases {
        sandbox.write(FILE, &file);
        sandbox.vtex("verify M").exits(1).says(words);
        sandbox.vtex("build M --mappings").ok();
        let expected: Value = serde_json::from_str(SOUND).unwrap();
        assert_eq!(json_in(&sandbox, FILE), expected, "{}", file.escape_ascii());
        sandbox.finds("M", 0, &[]);
    }
}

#[test]
fn what_cannot_be_mended_is_an_error_and_stops_the_build() {
    let sandbox = one_mod();
    let cases = [
        (
            format!("{SOUND} and more").into_bytes(),
            "trailing characters",
        ),
        (changed("\"ab\"", "'ab'"), "not valid JSON"),
        (format!("# note\n{SOUND}").into_bytes(), "not valid JSON"),
        (format!("{SOUND} /* open").into_bytes(), "not valid JSON"),
    ];
    for (file, words) in cases {
        sandbox.write(FILE, &file);
        sandbox.finds("M", 1, &["unreadable-mappings"]).says(words);
        sandbox.vtex("build M --mappings").fails(words);
        assert!(sandbox.read(FILE) == file);
    }
}

#[test]
fn backslashes_do_harm_only_once_sets_are_joined() {
    let sandbox = one_mod();
    sandbox.make_mod("N", &[texture("n", 128, 128)], "");
    sandbox.write(FILE, changed("/", "\\\\"));
    sandbox.finds("M", 0, &["mapping-path"]);
    sandbox.finds("M N", 1, &["mapping-path", "mapping-backslashes"]);
}

#[test]
fn mappings_go_into_the_folder_that_the_module_names() {
    let sandbox = one_mod();
    sandbox.remove("M/Mods/M/meta.lsx");
    sandbox.finds("M", 0, &[]);
    sandbox.write("M/Mods/M_1234/meta.lsx", meta("M_1234"));
    let right = mappings_of("M_1234");
    sandbox.finds("M", 1, &["mappings-misplaced"]).says(&right);
    sandbox.pack("M", "M.pak");
    sandbox.finds("M.pak", 1, &["mappings-misplaced"]);

    sandbox.vtex("build M --mappings").clean().says(&right);
    sandbox.remove(FILE);
    sandbox.finds("M", 0, &[]);
    sandbox.rename(&format!("M/{right}"), "M/Mods/M_1234/VirtualTextures.json");
    sandbox.finds("M", 1, &["mappings-misplaced"]);
}

#[test]
fn loose_mappings_in_data_may_belong_to_a_packed_mod() {
    let sandbox = one_mod();
    sandbox.remove("M/Mods/M/meta.lsx");
    sandbox.write("M/Mods/Other/meta.lsx", meta("Other"));
    sandbox.write(
        FILE,
        changed(
            "}]",
            "}, {\"GTexName\": \"x\", \"GTS\": \"Public/M/Packed.gts\"}]",
        ),
    );
    sandbox.rename("M", "Data");
    sandbox.vtex("build Data/Mods/M --mappings").clean();
    sandbox
        .finds("Data", 1, &["mapping-missing-set"])
        .says("Packed.gts");
}

#[test]
fn a_merge_takes_over_the_entries_of_its_inputs() {
    let sandbox = one_mod();
    sandbox.config("K", &[texture("k", 128, 128)], "");
    sandbox.vtex("build K -o M/Public/K --mappings").clean();
    sandbox
        .vtex("merge M -o M/Public/M/All/All.gts --mappings")
        .clean();
    let entry = |name| json!({"GTexName": name, "GTS": "Public/M/All/All.gts"});
    assert_eq!(
        json_in(&sandbox, FILE),
        json!({"Mappings": [entry("k"), entry("ab")]})
    );
    sandbox.finds("M", 0, &["unmapped-texture"]);

    for set in ["K", "M"] {
        sandbox.remove(&format!("M/{}", set_of(set)));
    }
    sandbox.finds("M", 0, &[]);
    assert!(!sandbox.has_backups());
}

#[test]
fn entries_whose_set_is_gone_are_dropped_and_the_old_file_is_kept() {
    let sandbox = one_mod();
    sandbox.write(
        FILE,
        changed(
            "}]",
            "}, {\"GTexName\": \"x\", \"GTS\": \"Public/M/Gone.gts\"}] // mine\n",
        ),
    );
    let before = sandbox.files("M/Mods/M/ScriptExtender");
    let run = sandbox.vtex("build M --mappings").ok();
    run.says("its comments").says("\"Public/M/Gone.gts\"");
    assert_eq!(sandbox.backup_in("M/Mods/M/ScriptExtender"), before);
    sandbox.finds("M", 0, &[]);
}
