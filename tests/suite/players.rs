//! The game, the installed mods and the user's own, as one world.

use vtex::internals::NewValue;

use crate::support::game::{EXTENDER, gtex};
use crate::support::mods::{meta, set_of};
use crate::support::resources::*;
use crate::support::sets::texture;
use crate::support::*;

/// An item of the mod `name` that is made of one of the game's visuals.
fn write_item(sandbox: &Sandbox, name: &str, item: &str, visual: &str) {
    let template = template(item, "item").with("VisualTemplate", id(visual));
    sandbox.write(
        &format!("{name}/Public/{name}/RootTemplates/a.lsf"),
        lsf(&[region("Templates", [template])]),
    );
    if !sandbox
        .path(&format!("{name}/Mods/{name}/meta.lsx"))
        .exists()
    {
        sandbox.write(&format!("{name}/Mods/{name}/meta.lsx"), meta(name));
    }
}

#[track_caller]
fn added(sandbox: &Sandbox, line: &str) -> Vec<String> {
    let report = sandbox.vtex(&format!("add {line} --json")).clean().json();
    let textures = report["textures"].as_array().unwrap().iter();
    textures
        .map(|texture| {
            texture["readable_name"]
                .as_str()
                .unwrap_or_default()
                .to_owned()
        })
        .collect()
}

#[test]
fn a_mods_item_leads_through_the_games_visual() {
    let sandbox = Sandbox::with_game();
    write_item(&sandbox, "Blades", "Fleshblade", "Body_Mesh");
    sandbox.install("Blades");
    sandbox.enable(&["Blades"]);
    for source in ["mods", "Blades", "User/Mods/Blades.pak"] {
        sandbox
            .vtex(&format!("find {source} flesh"))
            .clean()
            .says("Skin")
            .says("VirtualTextures.pak");
        sandbox.vtex(&format!("find {source} nothing")).exits(1);
    }
    assert_eq!(added(&sandbox, "MyMod Fleshblade"), ["Skin"]);
    sandbox
        .vtex("add MyMod Fleshblade --from game")
        .fails("No texture matches");
    sandbox
        .vtex("add MyMod Fleshblade --from Blades")
        .fails("leads to no texture");
    assert_eq!(
        added(&sandbox, "Second Fleshblade --from Blades --from game"),
        ["Skin"]
    );

    write_item(&sandbox, "MyMod", "Mine", "Robe_M_Mesh");
    assert_eq!(added(&sandbox, "MyMod Mine"), ["Robe_Male"]);
}

#[test]
fn only_an_enabled_mod_or_an_override_changes_what_the_games_item_leads_to() {
    let sandbox = Sandbox::with_game();
    write_item(&sandbox, "Swap", "WPN_Sword", "Body_Mesh");
    sandbox.install("Swap");
    sandbox.enable(&[]);
    assert_eq!(added(&sandbox, "A WPN_Sword"), ["New_Steel"]);
    sandbox.enable(&["Swap"]);
    assert_eq!(added(&sandbox, "B WPN_Sword"), ["Skin"]);
    sandbox.enable(&[]);
    sandbox.rename("Swap/Public/Swap", "Swap/Public/Shared");
    sandbox.install("Swap");
    assert_eq!(added(&sandbox, "C WPN_Sword"), ["Skin"]);
}

#[test]
fn add_takes_the_games_texture_unless_only_a_mod_has_it_and_never_the_users_own() {
    let sandbox = Sandbox::with_game();
    let textures = [
        texture(&gtex("Grass"), 128, 128).seeded(50),
        texture("moss", 128, 128),
    ];
    sandbox.install_mod("Other", &textures, "");
    sandbox.copy_folder(&sandbox.path("Other/Public"), "BG3/Data/Public");
    assert_eq!(added(&sandbox, "MyMod Grass moss").len(), 2);
    std::fs::remove_dir_all(sandbox.path("BG3/Data/Public")).unwrap();
    sandbox.paint(&painter::picture("moss_BM.png"), 1);
    sandbox.vtex("pack MyMod --install").clean();
    sandbox
        .vtex("diff game MyMod/MyMod.pak Grass")
        .clean()
        .says("Equal");

    sandbox.rename("User/Mods/MyMod.pak", "User/Mods/Zed.pak");
    sandbox.vtex("add MyMod moss --force").ok();
    sandbox.vtex("pack MyMod").clean();
    sandbox
        .vtex(&format!(
            "diff Other/{} MyMod/MyMod.pak moss",
            set_of("Other")
        ))
        .clean();
}

#[test]
fn the_game_reads_no_archive_in_a_folder_of_its_data_or_of_mods() {
    let sandbox = Sandbox::with_game();
    sandbox.make_mod("M", &[texture("elsewhere", 128, 128)], "");
    sandbox.pack("M", "BG3/Data/PAK_FILES/M.pak");
    sandbox.pack("M", "User/Mods/Unzipped/M.pak");
    for source in ["game", "BG3"] {
        sandbox
            .vtex(&format!("info {source}"))
            .clean()
            .never_says("elsewhere");
    }
    sandbox
        .vtex("info BG3/Data/PAK_FILES")
        .clean()
        .says("elsewhere");
    sandbox
        .vtex("add MyMod elsewhere")
        .fails("No texture matches");
    sandbox.finds("mods", 0, &["folder-in-mods"]);
}

#[test]
fn a_game_without_script_extender_is_told_of_with_the_reason() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod --install").clean();
    let is_told = |words: &str| {
        sandbox
            .vtex("pack MyMod --install")
            .ok()
            .says("will not show")
            .says(words);
        sandbox.vtex("status MyMod").ok().says(words);
        for sources in ["mods", "game mods"] {
            sandbox
                .finds(sources, 0, &["no-script-extender"])
                .says(words);
        }
        sandbox.vtex("pack MyMod").clean();
    };
    sandbox.write("BG3/bin/bg3", "");
    is_told("the one for Linux");
    sandbox.rename("BG3/bin/bg3", "BG3/bin/bg3.exe");
    sandbox.finds("game mods", 0, &[]);
    sandbox.remove(EXTENDER);
    is_told("DWrite.dll");
    sandbox.rename("BG3/Data", "BG3/Baldur's Gate 3.app/Contents/Data");
    is_told("the one for macOS");
}

#[test]
fn a_mods_links_are_followed_only_where_the_games_banks_are_seen() {
    let sandbox = Sandbox::with_game();
    sandbox.own_art("Cloak");
    let report = sandbox.vtex("add MyMod --new art --json").ok().json();
    let own_id = report["textures"][0]["id"].as_str().unwrap();
    let with_material = |resource_id: &str| {
        let materials = [
            resource("Cloak_Mat").above([parameter(resource_id, true)]),
            material("Lawn_Mat", "Grass"),
        ];
        sandbox.write(
            "MyMod/Public/MyMod/Content/a.lsf",
            lsf(&[region("MaterialBank", materials)]),
        );
        sandbox.vtex("pack MyMod --install").clean();
    };
    with_material(&format!("{own_id}0"));
    sandbox.finds("MyMod/MyMod.pak", 0, &[]);
    for sources in ["game MyMod/MyMod.pak", "mods"] {
        let run = sandbox.finds(sources, 0, &["material-missing-resource", "unused-texture"]);
        run.says("\"Cloak_Mat\"")
            .says(&format!("Did you mean {own_id}"))
            .never_says("Lawn_Mat");
    }
    with_material(own_id);
    sandbox.finds("game mods", 0, &[]);
}

#[test]
fn a_character_leads_to_what_they_wear_and_a_place_or_a_decal_to_its_look() {
    let sandbox = Sandbox::with_game();
    let wearer = |name, race| {
        template(name, "character")
            .with("Equipment", text("EQ_Mage"))
            .with("EquipmentRace", guid(race))
    };
    let templates = [
        wearer("Wizard", "Human Male"),
        wearer("Witch", "Drow Female"),
        wearer("Ghost", "Human Male").with("CharacterVisualResourceID", id("Ghost_Look")),
        template("Stain", "decal").with("Material", id("Skin_Scarred_Mat")),
    ];
    let ghost = resource("Ghost_Look").with("ShowEquipmentVisuals", NewValue::bool(false));
    let placed = template("S_Heirloom", "item").with("TemplateName", id("WPN_Sword"));
    let kit = "new equipment \"EQ_Mage\"\nadd initialweaponset \"Melee\"\nadd equipmentgroup\nadd equipment entry \"Robe_Stats_Plus\"\nadd equipment entry \"Blade\"";
    let blade = format!(
        "new entry \"Blade\"\ndata \"RootTemplate\" \"{}\"",
        uuid("WPN_Sword")
    );
    let race = |name: &str, parent: &str| {
        format!(
            r#"<node id="EquipmentRace"><attribute id="Name" value="{name}"/><attribute id="Guid" value="{}"/><attribute id="DefaultParent" value="{}"/></node>"#,
            uuid(name),
            uuid(parent)
        )
    };
    let races = format!(
        "<save>{}{}</save>",
        race("Drow Female", "Half-Elf Female"),
        race("Half-Elf Female", "Human Female")
    );
    for (name, bytes) in [
        (
            "Public/Gustav/RootTemplates/a.lsf",
            lsf(&[region("Templates", templates)]),
        ),
        (
            "Public/Gustav/Content/a.lsf",
            lsf(&[region("CharacterVisualBank", [ghost])]),
        ),
        ("Public/Gustav/Stats/Generated/Equipment.txt", kit.into()),
        (
            "Public/Gustav/Stats/Generated/Data/Weapon.txt",
            blade.into(),
        ),
        (
            "Mods/Gustav/Globals/Coast/Items/_merged.lsf",
            lsf(&[region("Templates", [placed])]),
        ),
        (
            "Mods/SharedDev/EquipmentSettings/EquipmentRaces.lsx",
            races.into(),
        ),
    ] {
        sandbox.write(&format!("BG3/Data/{name}"), bytes);
    }
    assert_eq!(added(&sandbox, "A Wizard"), ["Robe_Male", "New_Steel"]);
    assert_eq!(added(&sandbox, "B Witch"), ["Robe_Female", "New_Steel"]);
    assert_eq!(added(&sandbox, "C S_Heirloom"), ["New_Steel"]);
    assert_eq!(added(&sandbox, "D Stain"), ["Skin_Scarred"]);
    sandbox.vtex("add E Ghost").fails("leads to no texture");
    sandbox
        .vtex("find game gown")
        .clean()
        .says("worn by Drow Female, Elf Female, Half-Elf Female and Human Female");
}

#[test]
fn a_search_takes_its_words_as_people_type_them() {
    let sandbox = sample();
    sandbox.vtex("build Heraldry").clean();
    let find = |text| sandbox.vtex_with(&["find", "Heraldry", text]);
    for text in [
        "heralds shield",
        "shield herald",
        "Heraldry_Shield_BM",
        "heraldryshield",
        "Shield_NM.png",
    ] {
        find(text).clean().says(SHIELD).never_says(BANNER);
    }
    find("heralds sheeld")
        .exits(1)
        .says("The closest names are \"Herald's Shield\"");
    for name in [
        "heralds shield",
        "Shield Heraldry",
        "Heraldry_Shield_BM.png",
    ] {
        sandbox
            .vtex_with(&["info", "Heraldry", name])
            .clean()
            .says("2 (1 shown)");
    }
    sandbox
        .vtex_with(&["info", "Heraldry", "shield"])
        .fails("Did you mean");

    let sandbox = Sandbox::new();
    let names = [
        "HUM_M_ARM_Leather_A",
        "HUM_F_ARM_Leather_Mask",
        "Robe_Female",
        "Robe_Male",
        "Robe_1",
    ];
    let set = sandbox.set("Set", &names.map(|name| texture(name, 128, 128)), "");
    for (text, only) in [
        ("HUM M Leather", names[0]),
        ("male robe", names[3]),
        ("Robe_1", names[4]),
    ] {
        let report = sandbox
            .vtex_with(&["find", &set, text, "--json"])
            .clean()
            .json();
        assert_eq!(
            (
                report["textures"].as_array().unwrap().len(),
                &report["textures"][0]["name"]
            ),
            (1, &only.into())
        );
    }
}
