//! The game's files of names. A thing's ID, and a text's handle, are made from its name.

use vtex::internals::{NewNode, NewValue, lsf_file};

pub fn uuid(name: &str) -> String {
    let hash = twox_hash::XxHash3_128::oneshot(name.as_bytes());
    uuid::Uuid::from_u128(hash).to_string()
}

pub fn id(name: &str) -> NewValue {
    text(&uuid(name))
}

pub fn text(text: &str) -> NewValue {
    NewValue::fixed_string(text)
}

/// The same ID as a guid: a u32 and six u16, each little-endian.
pub fn guid(name: &str) -> NewValue {
    let mut bytes = uuid::Uuid::parse_str(&uuid(name)).unwrap().into_bytes();
    bytes[..4].reverse();
    bytes[4..].chunks_mut(2).for_each(<[u8]>::reverse);
    let bytes = bytes.into();
    NewValue { type_id: 31, bytes }
}

pub fn handle_of(name: &str) -> String {
    format!("h{}", uuid(name).replace('-', "g"))
}

pub fn handle(name: &str) -> NewValue {
    let handle = handle_of(name) + "\0";
    let length = (handle.len() as u32).to_le_bytes();
    let bytes = [&[1, 0][..], &length, handle.as_bytes()].concat();
    NewValue { type_id: 28, bytes }
}

pub fn node(name: &'static str) -> NewNode {
    NewNode::new(name)
}

pub fn region(name: &'static str, children: impl IntoIterator<Item = NewNode>) -> NewNode {
    node(name).above(children)
}

pub fn lsf(regions: &[NewNode]) -> Vec<u8> {
    lsf_file(regions).unwrap()
}

pub fn resource(name: &str) -> NewNode {
    let resource = node("Resource").with("ID", id(name));
    resource.with("Name", NewValue::ls_string(name))
}

pub fn virtual_texture(name: &str, gtex: &str, id: &str) -> NewNode {
    node("Resource")
        .with("GTexFileName", text(gtex))
        .with("ID", text(id))
        .with("Name", NewValue::ls_string(name))
}

pub fn parameter(resource_id: &str, is_enabled: bool) -> NewNode {
    node("VirtualTextureParameters")
        .with("Enabled", NewValue::bool(is_enabled))
        .with("ID", text(resource_id))
        .with("ParameterName", text("virtualtexture"))
}

pub fn material(name: &str, texture: &str) -> NewNode {
    resource(name).above([parameter(&uuid(texture), true)])
}

/// Its parts are called `<name>.0`, `<name>.1` and so on.
pub fn visual(name: &str, materials: &[&str]) -> NewNode {
    let parts = materials.iter().enumerate().map(|(index, material)| {
        let part = node("Objects").with("ObjectID", text(&format!("{name}.{index}")));
        part.with("MaterialID", id(material))
    });
    resource(name).above(parts)
}

pub fn template(name: &str, kind: &str) -> NewNode {
    node("GameObjects")
        .with("MapKey", id(name))
        .with("Name", NewValue::ls_string(name))
        .with("Type", text(kind))
}

/// Each race with the visual that it wears.
pub fn equipment(visuals: &[(&str, &str)]) -> NewNode {
    let of_races = visuals.iter().map(|(race, visual)| {
        let worn = node("MapValue").with("Object", id(visual));
        node("Object").with("MapKey", guid(race)).above([worn])
    });
    node("Equipment").above([region("Visuals", of_races)])
}

/// Each text after the name that its handle is made from.
pub fn loca(texts: impl Iterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Vec<u8> {
    let mut entries = Vec::new();
    let mut all_texts = Vec::new();
    for (name, text) in texts {
        let start = entries.len();
        entries.extend(handle_of(name.as_ref()).bytes());
        entries.resize(start + 64, 0);
        entries.extend(1u16.to_le_bytes());
        entries.extend((text.as_ref().len() as u32 + 1).to_le_bytes());
        all_texts.extend(text.as_ref().bytes().chain([0]));
    }
    let count = (entries.len() as u32 / 70).to_le_bytes();
    let offset = (12 + entries.len() as u32).to_le_bytes();
    [b"LOCA", &count[..], &offset, &entries, &all_texts].concat()
}

/// The resource of a plain texture.
pub fn plain_texture(name: &str, path: &str, is_srgb: bool) -> NewNode {
    resource(name)
        .with("SourceFile", NewValue::ls_string(path))
        .with("SRGB", NewValue::bool(is_srgb))
        .with("Streaming", NewValue::bool(true))
        .with("Type", NewValue::int32(1))
}

pub fn plain_parameter(parameter: &str, texture: &str, is_enabled: bool) -> NewNode {
    node("Texture2DParameters")
        .with("Enabled", NewValue::bool(is_enabled))
        .with("ID", id(texture))
        .with("ParameterName", text(parameter))
}

/// `key` is the attribute that names the slot.
pub fn colour(key: &str, slot: &str, value: [f32; 3], is_enabled: bool) -> NewNode {
    let bytes = value.iter().flat_map(|part| part.to_le_bytes()).collect();
    node("Vector3Parameters")
        .with("Enabled", NewValue::bool(is_enabled))
        .with(key, text(slot))
        .with("Value", NewValue { type_id: 12, bytes })
}
