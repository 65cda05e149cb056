//! `dump`, and page files that have no set.

use serde_json::{Value, json};
use vtex::format::{GridEntry, Gtp};

use crate::support::sets::texture;
use crate::support::*;

fn shield() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&in_project("samples/Shield"), ".");
    sandbox
}

/// A set of several pages, of a size that is no power of two.
fn with_many_pages() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 512, 256)], "PageSize=70000");
    (sandbox, set)
}

#[test]
fn the_sample_is_dumped_as_the_tour_tells() {
    let sandbox = shield();
    let run = sandbox.vtex("dump Shield.gts").clean();
    let compact = run.json().to_string();
    for quoted in include_str!("../../docs/tour.md")
        .split("```json\n")
        .skip(1)
    {
        for piece in quoted.lines().next().unwrap().split(", ") {
            assert!(compact.contains(&piece.replace(": ", ":")), "{piece}");
        }
    }
    snapshot("dump", &run.transcript());
}

#[test]
fn it_is_what_the_public_types_serialize_to() {
    let (sandbox, set) = with_many_pages();
    let dump = sandbox.vtex(&format!("dump {set}")).clean().json();
    let holds = |whole: &Value, part: Value| {
        part.as_object()
            .unwrap()
            .iter()
            .all(|(key, value)| whole[key] == *value)
    };
    assert!(holds(&dump["tile_sets"][0], json!(sandbox.gts(&set))));
    assert!(holds(&dump["page_files"][0], json!(sandbox.gtp(&set))));
    assert_eq!(
        dump["tile_sets"][0]["tiles"].as_array().unwrap().len(),
        3 * (8 + 2)
    );
}

#[test]
fn a_page_file_needs_no_set() {
    let (sandbox, set) = with_many_pages();
    let pages = sandbox.vtex(&format!("dump {set}")).json()["page_files"][0]["pages"].clone();
    assert!(pages.as_array().unwrap().len() > 2);
    sandbox
        .vtex("dump Set/Built/Set.gtp")
        .clean()
        .says("\"tile_sets\": []");
    sandbox.remove(&set);
    sandbox.pack("Set/Built", "Lone.pak");
    for source in ["Set/Built/Set.gtp", "Lone.pak/Set.gtp"] {
        let file = &sandbox.vtex(&format!("dump {source}")).clean().json()["page_files"][0];
        assert_eq!(
            (&file["page_size"], &file["pages"]),
            (&json!(70000), &pages)
        );
        let info = sandbox
            .vtex(&format!("info {source} --json"))
            .clean()
            .json();
        assert_eq!(info["page_files"][0]["page_size"], 70000);
        sandbox
            .vtex(&format!("info {source}"))
            .clean()
            .says("put its .gts beside it");
        sandbox
            .vtex(&format!("extract {source}"))
            .fails("no tile set that lists");
    }
    assert_eq!(
        Gtp::page_size_of(&sandbox.read("Set/Built/Set.gtp")).unwrap(),
        70000
    );
}

#[test]
fn missing_page_files_are_left_out_and_damaged_sets_are_named() {
    let sandbox = shield();
    sandbox.remove("Shield.gtp");
    assert_eq!(
        sandbox.vtex("dump .").clean().json()["page_files"],
        json!([])
    );
    sandbox.write("Bad.gts", &sandbox.read("Shield.gts")[..1900]);
    let dump = sandbox.vtex("dump .").fails("Bad.gts").json();
    assert_eq!(dump["tile_sets"].as_array().unwrap().len(), 1);
}

#[test]
fn damage_is_named_by_its_table_and_its_offset() {
    let (sandbox, set) = with_many_pages();
    let tables = sandbox.vtex(&format!("dump {set}")).json()["tile_sets"][0]["tables"].clone();
    let at = |table: &str| tables[table]["offset"].as_u64().unwrap() as usize;
    let sound = sandbox.read(&set);
    for (place, number, table, offset) in [
        (0x48, 999_999, "the flat tiles", 999_999),
        (0x1C, 17, "the layers", at("layers")),
        (at("levels"), 5000, "the levels", at("levels")),
        (
            at("metadata") + 8,
            1,
            "a metadata element",
            at("metadata") + 12,
        ),
    ] {
        sandbox.write(&set, &sound);
        sandbox.edit(&set, |bytes| {
            bytes[place..][..4].copy_from_slice(&u32::to_le_bytes(number))
        });
        let run = sandbox
            .vtex(&format!("dump {set}"))
            .fails(table)
            .says(&format!("at {offset}"));
        assert_eq!(run.out, "");
    }
    sandbox.write(&set, &sound);
    sandbox.edit_gts(&set, |gts| gts.levels[0].entries[1] = GridEntry(777));
    sandbox
        .vtex(&format!("dump {set}"))
        .fails("the grid of level 0 names flat tile 777 at 220");

    sandbox.remove(&set);
    sandbox.edit("Set/Built/Set.gtp", |bytes| {
        bytes[140_000..][..4].fill(0x7F)
    });
    sandbox
        .vtex("dump Set/Built/Set.gtp")
        .fails("list of chunks")
        .says("at 140000");
    sandbox.edit("Set/Built/Set.gtp", |bytes| bytes.truncate(139_999));
    sandbox
        .vtex("info Set/Built/Set.gtp")
        .fails("page 1, at 70000, is cut off");
}
