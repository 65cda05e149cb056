//! The game's other archives, with as many names and files as it is reported to have.

use std::ops::Range;
use std::path::Path;

use vtex::internals::{NewNode, NewValue};

use crate::larian::{LZ4, Pak, STORED};
use crate::resources::*;
use crate::sets::{TEXTURES, gtex};

const BANKS: usize = 2600;
const MATERIALS: usize = 15_000;
const VISUALS: usize = 30_000;
const PLAIN_TEXTURES: usize = 20_000;
const CHARACTERS: usize = 6000;
const ITEMS: usize = 34_000;
const STATS: usize = 8000;
const TEXTS: usize = 238_000;
const RACES: usize = 24;
const MODULES: [&str; 4] = ["Shared", "SharedDev", "Gustav", "GustavDev"];

/// The archives that have the other million files, and how many each.
const OTHER_FILES: [(&str, usize); 6] = [
    ("Gustav", 350_000),
    ("Shared", 150_000),
    ("Localization/Voice", 250_000),
    ("Models", 150_000),
    ("Textures", 100_000),
    ("Game", 50_000),
];

/// Real nodes have many attributes that lead nowhere.
fn padded(mut node: NewNode, count: usize) -> NewNode {
    const NAMES: [&str; 20] = [
        "Bone",
        "Color",
        "Custom",
        "Flag",
        "GroupName",
        "Icon",
        "Index",
        "LOD",
        "LevelName",
        "Localized",
        "Physics",
        "Scale",
        "Slot",
        "Sound",
        "Streaming",
        "Tag",
        "Template",
        "Value",
        "Weight",
        "Width",
    ];
    for (name, number) in NAMES.into_iter().zip(0..count as u32) {
        let value = if number % 4 == 0 {
            id(name)
        } else {
            NewValue::uint32(number)
        };
        node = node.with(name, value);
    }
    node
}

fn material_at(index: usize) -> NewNode {
    let plain = node("Texture2DParameters").with("ID", id(&format!("Plain_{index}")));
    let scalars = (0..20).map(|_| padded(node("ScalarParameters"), 6));
    let texture = format!("HUM_F_Thing_{}", index % TEXTURES);
    material(&format!("Material_{index}"), &texture)
        .above(scalars)
        .above([plain])
}

fn visual_at(index: usize) -> NewNode {
    let materials = [0, 0, 1].map(|part| format!("Material_{}", (index / 2 + part) % MATERIALS));
    padded(
        visual(
            &format!("Mesh_{index}"),
            &materials.each_ref().map(String::as_str),
        ),
        20,
    )
}

fn outfit_at(index: usize) -> NewNode {
    // All characters share a few bodies.
    let body = format!("Mesh_{}", index % RACES);
    let slot =
        |slot| node("Slots").with("VisualResource", id(&format!("Mesh_{}", 4 * index + slot)));
    let swap = node("Object").with("MapKey", text(&format!("{body}.0")));
    let swap = swap.with("MapValue", id(&format!("Material_{index}")));
    let outfit = resource(&format!("Look_{index}")).with("BodySetVisual", id(&body));
    outfit
        .above((0..4).map(slot))
        .above([region("RealMaterialOverrides", [swap])])
}

fn bank(number: usize) -> Vec<u8> {
    let share = |count: usize| (number..count).step_by(BANKS);
    let texture = |index| {
        let name = format!("HUM_F_Thing_{index}");
        virtual_texture(&name, &gtex(index), &uuid(&name))
    };
    let plain = |index| {
        let path = text(&format!(
            "Generated/Public/Shared/Assets/Things/Resources/Plain_{index}.DDS"
        ));
        padded(
            resource(&format!("Plain_{index}")).with("SourceFile", path),
            8,
        )
    };
    lsf(&[
        region("VirtualTextureBank", share(TEXTURES).map(texture)),
        region("MaterialBank", share(MATERIALS).map(material_at)),
        region("VisualBank", share(VISUALS).map(visual_at)),
        region("CharacterVisualBank", share(CHARACTERS).map(outfit_at)),
        region("TextureBank", share(PLAIN_TEXTURES).map(plain)),
    ])
}

/// One in ten is worn, and four more inherit that.
fn item_at(index: usize) -> NewNode {
    let item =
        template(&format!("Item_{index}"), "item").with("DisplayName", handle(&index.to_string()));
    let item = padded(item, 20).above([node("Bounds"), node("GameMaster"), node("Tags")]);
    let mesh = |offset: usize| format!("Mesh_{}", (index + offset) % VISUALS);
    match index % 10 {
        0 => {
            let worn: Vec<_> = (0..RACES)
                .map(|race| (race.to_string(), mesh(race)))
                .collect();
            let worn: Vec<_> = worn
                .iter()
                .map(|(race, mesh)| (&race[..], &mesh[..]))
                .collect();
            item.above([equipment(&worn)])
        }
        step @ 1..5 => item.with("ParentTemplateId", id(&format!("Item_{}", index - step))),
        _ => item.with("VisualTemplate", id(&mesh(0))),
    }
}

fn character_at(index: usize) -> NewNode {
    let character = template(&format!("Character_{index}"), "character");
    let character = character.with("DisplayName", handle(&(ITEMS + index).to_string()));
    padded(
        character.with("CharacterVisualResourceID", id(&format!("Look_{index}"))),
        20,
    )
}

fn add_module(pak: &mut Pak, number: usize) {
    let module = MODULES[number];
    let share = |count: usize| -> Range<usize> { count * number / 4..count * (number + 1) / 4 };
    for index in share(BANKS) {
        pak.add(
            &format!("Public/{module}/Content/[PAK]_{index}/_merged.lsf"),
            &bank(index),
            LZ4,
            0,
        );
    }
    let templates = share(ITEMS)
        .map(item_at)
        .chain(share(CHARACTERS).map(character_at));
    let templates = lsf(&[region("Templates", templates)]);
    pak.add(
        &format!("Public/{module}/RootTemplates/_merged.lsf"),
        &templates,
        LZ4,
        0,
    );

    let entry = |index| {
        let root = uuid(&format!("Item_{index}"));
        let data = "data \"Weight\" \"1.5\"\n".repeat(8);
        format!(
            "new entry \"Stats_{index}\"\nusing \"_Base\"\ndata \"RootTemplate\" \"{root}\"\n{data}"
        )
    };
    let stats: String = share(STATS).map(entry).collect();
    pak.add(
        &format!("Public/{module}/Stats/Generated/Data/Armor.txt"),
        stats.as_bytes(),
        LZ4,
        0,
    );
}

pub fn write(data: &Path) {
    for (archive, count) in OTHER_FILES {
        let mut pak = Pak::new(&data.join(format!("{archive}.pak")), 18, 1);
        for number in (0..MODULES.len()).filter(|&number| MODULES[number].starts_with(archive)) {
            add_module(&mut pak, number);
        }
        for index in 0..count {
            let extension = ["lsf", "GR2", "DDS", "wem"][index % 4];
            let name = format!(
                "Mods/{archive}/Levels/L{}/Scenery/{}.{extension}",
                index / 500,
                uuid(&index.to_string())
            );
            pak.add_entry(&name, 40, [0, 0], STORED, 0);
        }
        pak.finish();
    }

    let text = |index: usize| {
        if index < ITEMS + CHARACTERS {
            format!("Finery of the {index}th Kind")
        } else {
            format!(
                "A line that somebody speaks, of about the length that such lines have: {}.",
                uuid(&index.to_string())
            )
        }
    };
    let texts = loca((0..TEXTS).map(|index| (index.to_string(), text(index))));
    let mut pak = Pak::new(&data.join("Localization/English.pak"), 18, 1);
    pak.add("Localization/English/english.loca", &texts, LZ4, 0)
        .finish();
}
