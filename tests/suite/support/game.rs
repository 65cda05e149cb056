//! A small install in `BG3/Data`, with one of each kind of link from a name to a texture.

use vtex::internals::{NewNode, NewValue};

use super::Sandbox;
use super::larian::{LZ4, Pak, STORED};
use super::resources::*;
use super::sets::texture;

pub const EXTENDER: &str = "BG3/bin/DWrite.dll";

/// The readable names. Each one's GTex name is [`gtex`] of it.
pub const TEXTURES: [&str; 9] = [
    "Robe_Female",
    "Robe_Male",
    "Robe_Folded",
    "Skin",
    "Skin_Scarred",
    "Skin_Tattooed",
    "Old_Steel",
    "New_Steel",
    "Grass",
];

pub fn gtex(name: &str) -> String {
    uuid(&format!("GTex of {name}")).replace('-', "")
}

fn shared_bank() -> Vec<u8> {
    let textures = TEXTURES.map(|name| virtual_texture(name, &gtex(name), &uuid(name)));
    let mut materials: Vec<NewNode> = TEXTURES[..7]
        .iter()
        .map(|name| material(&format!("{name}_Mat"), name))
        .collect();
    let shader = NewValue::ls_string("Public/Shared/Assets/Materials/Skin.lsf");
    materials.extend([
        resource("Default_Mat")
            .with("SourceFile", shader)
            .above([parameter(&uuid("Grass"), false)]),
        resource("Wood_Mat").above([node("Texture2DParameters").with("ID", id("Wood_BM"))]),
    ]);
    let wood = resource("Wood_BM").with(
        "SourceFile",
        NewValue::ls_string("Public/Shared/Wood_BM.DDS"),
    );
    let visuals = [
        visual("Robe_F_Mesh", &["Robe_Female_Mat", "Missing_Mat"]),
        visual("Robe_M_Mesh", &["Robe_Male_Mat"]),
        visual("Robe_Loot_Mesh", &["Robe_Folded_Mat"]),
        visual("Body_Mesh", &["Skin_Mat"]),
        visual("Sword_Mesh", &["Old_Steel_Mat"]),
        visual("Club_Mesh", &["Wood_Mat"]),
    ];
    let material_swap = node("Object")
        .with("MapKey", text("Body_Mesh.0"))
        .with("MapValue", id("Skin_Scarred_Mat"));
    let texture_swap = node("VirtualTextureParameters")
        .with("Parameter", text("virtualtexture"))
        .with("Value", id("Skin_Tattooed"))
        .with("Enabled", NewValue::bool(true));
    let overrides = region("MaterialOverrides", [texture_swap]);
    let outfits = [
        resource("Veteran_Look")
            .with("BodySetVisual", id("Body_Mesh"))
            .above([region("RealMaterialOverrides", [material_swap])]),
        resource("Sailor_Look").above([
            node("Slots").with("VisualResource", id("Body_Mesh")),
            node("Materials")
                .with("MapKey", id("Skin_Mat"))
                .above([overrides]),
        ]),
    ];
    lsf(&[
        region("VirtualTextureBank", textures),
        region("MaterialBank", materials),
        region("TextureBank", [wood]),
        region("VisualBank", visuals),
        region("CharacterVisualBank", outfits),
        region(
            "TerrainBrushBank",
            [resource("Meadow").with("VirtualTextureGUID", id("Grass"))],
        ),
    ])
}

fn templates() -> Vec<u8> {
    let named = |name: &str, kind| template(name, kind).with("DisplayName", handle(name));
    let worn = equipment(&[
        ("Human Female", "Robe_F_Mesh"),
        ("Elf Female", "Robe_F_Mesh"),
        ("Human Male", "Robe_M_Mesh"),
    ]);
    let templates = [
        named("ARM_Robe", "item")
            .with("VisualTemplate", id("Robe_Loot_Mesh"))
            .above([worn]),
        named("ARM_Robe_Blue", "item").with("ParentTemplateId", id("ARM_Robe")),
        named("WPN_Sword", "item").with("VisualTemplate", id("Sword_Mesh")),
        named("WPN_Club", "item").with("VisualTemplate", id("Club_Mesh")),
        named("Veteran", "character").with("CharacterVisualResourceID", id("Veteran_Look")),
        template("Sailor", "character").with("CharacterVisualResourceID", id("Sailor_Look")),
        template("Hen", "item").with("ParentTemplateId", id("Egg")),
        template("Egg", "item").with("ParentTemplateId", id("Hen")),
    ];
    lsf(&[region("Templates", templates)])
}

fn stats(entries: &[(&str, &str, Option<&str>)]) -> Vec<u8> {
    let mut text = String::new();
    for (name, using, root) in entries {
        text += &format!("new entry \"{name}\"\r\ntype \"Armor\"\r\nusing \"{using}\"\r\n");
        if let Some(root) = root {
            text += &format!("data \"RootTemplate\" \"{}\"\r\n", uuid(root));
        }
    }
    text.into()
}

impl Sandbox {
    pub fn game_archive(&self, name: &str, method: u8, files: &[(&str, Vec<u8>)]) {
        let mut pak = Pak::new(&self.path(&format!("BG3/Data/{name}.pak")), 18, 1);
        for (name, bytes) in files {
            pak.add(name, bytes, method, 0);
        }
        pak.finish();
    }

    pub fn with_game() -> Self {
        let sandbox = Self::new();
        let specs = TEXTURES
            .iter()
            .zip(1..)
            .map(|(name, seed)| texture(&gtex(name), 128, 128).seeded(seed));
        let set = sandbox.set("Base", &specs.collect::<Vec<_>>(), "OneFilePerGTex=true");
        let built = set.rsplit_once('/').unwrap().0;
        let names: Vec<_> = sandbox
            .names(built)
            .into_iter()
            .map(|name| (format!("Generated/Public/VirtualTextures/{name}"), name))
            .collect();
        let files: Vec<_> = names
            .iter()
            .map(|(packed, name)| (packed.as_str(), sandbox.read(&format!("{built}/{name}"))))
            .collect();
        sandbox.game_archive("VirtualTextures", STORED, &files);

        let races = ["Human Female", "Elf Female", "Human Male"].map(|race| {
            let name = format!("<attribute id=\"Name\" value=\"{race}\"/>");
            format!(
                "<node id=\"EquipmentRace\">{name}<attribute id=\"Guid\" value=\"{}\"/></node>",
                uuid(race)
            )
        });
        let shader = lsf(&[region("Material", [parameter(&uuid("Skin"), false)])]);
        let armor = stats(&[
            ("Robe_Stats", "_Body", Some("ARM_Robe")),
            ("Loop", "Loop", None),
        ]);
        sandbox.game_archive(
            "Shared",
            LZ4,
            &[
                (
                    "Public/Shared/Content/Assets/[PAK]_All/_merged.lsf",
                    shared_bank(),
                ),
                ("Public/Shared/RootTemplates/_merged.lsf", templates()),
                ("Public/Shared/Assets/Materials/Skin.lsf", shader),
                ("Public/Shared/Stats/Generated/Data/Armor.txt", armor),
                (
                    "Mods/Shared/EquipmentSettings/EquipmentRaces.lsx",
                    format!("<save>{}</save>", races.concat()).into(),
                ),
            ],
        );

        // Its archive's name comes before Shared's, and its module after.
        let steel = lsf(&[region(
            "MaterialBank",
            [material("Old_Steel_Mat", "New_Steel")],
        )]);
        let placed = template("S_Sailor", "character")
            .with("TemplateName", id("Sailor"))
            .with("DisplayName", handle("S_Sailor"));
        let armor = stats(&[
            ("Robe_Stats", "Robe_Stats", None),
            ("Robe_Stats_Plus", "Robe_Stats", None),
        ]);
        sandbox.game_archive(
            "Gustav",
            LZ4,
            &[
                ("Public/GustavDev/Content/[PAK]_Steel/_merged.lsf", steel),
                ("Public/Gustav/Stats/Generated/Data/Armor.txt", armor),
                (
                    "Mods/Gustav/Globals/Coast/Characters/_merged.lsf",
                    lsf(&[region("Templates", [placed])]),
                ),
            ],
        );

        let english = [
            ("ARM_Robe", "Sea’s <i>Robe</i>"),
            ("ARM_Robe_Blue", "Blue Gown"),
            ("WPN_Sword", "Épée"),
            ("WPN_Club", "Old Club"),
            ("Veteran", "Grizzled Guard"),
            ("S_Sailor", "Captain Gull"),
        ];
        sandbox.game_archive(
            "Localization/English",
            LZ4,
            &[(
                "Localization/English/english.loca",
                loca(english.into_iter()),
            )],
        );
        let german = loca([("WPN_Sword", "Degen")].into_iter());
        sandbox.game_archive(
            "Localization/German/German",
            LZ4,
            &[("Localization/German/german.loca", german)],
        );
        std::fs::create_dir_all(sandbox.path("User/Mods")).unwrap();
        sandbox.write(EXTENDER, "");
        sandbox
    }
}
