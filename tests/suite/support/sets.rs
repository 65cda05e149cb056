//! Configs, their sources, and changes to built sets.

use vtex::format::{Element, Gtp, Gts, Guid, Value};

use super::{Sandbox, dds};

pub const LAYERS: [&str; 3] = ["Albedo", "Normal", "Physical"];

#[derive(Debug, Clone)]
pub struct Spec {
    pub name: String,
    pub width: u32,
    pub height: u32,
    /// How many times smaller each layer is, or 0 for none.
    pub shrink: [u32; 3],
    pub seed: u64,
}

pub fn texture(name: &str, width: u32, height: u32) -> Spec {
    Spec {
        name: name.to_owned(),
        width,
        height,
        shrink: [1; 3],
        seed: name.bytes().map(u64::from).sum(),
    }
}

impl Spec {
    pub fn shrunk(self, shrink: [u32; 3]) -> Self {
        Self { shrink, ..self }
    }

    pub fn seeded(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub fn source(&self, layer: usize) -> Option<Vec<u8>> {
        let width = self.width.checked_div(self.shrink[layer])?;
        let height = self.height / self.shrink[layer];
        Some(dds::bc3(width, height, self.seed * 4 + layer as u64))
    }
}

/// The XML of a set whose `<Textures>` holds `textures`. `settings` is as in `Key=Value Key=Value`.
pub fn config_text(name: &str, textures: &str, settings: &str) -> String {
    let setting = |setting: &str| {
        setting
            .split_once('=')
            .map(|(key, value)| format!("<{key}>{value}</{key}>"))
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<TileSet Version=\"2\" Name=\"{name}\">\n\
         <Paths><SourceTextures>Source</SourceTextures><VirtualTextures>Built</VirtualTextures></Paths>\n\
         <Textures>\n{textures}</Textures>\n<TileSetConfig>{}</TileSetConfig>\n</TileSet>\n",
        settings.split(' ').filter_map(setting).collect::<String>()
    )
}

impl Sandbox {
    /// Writes `NAME/VTexConfig.xml` and its sources.
    pub fn config(&self, name: &str, textures: &[Spec], settings: &str) {
        let mut xml = String::new();
        for texture in textures {
            xml += &format!("<Texture Name=\"{}\">\n", texture.name);
            for (layer, source) in (0..3).filter_map(|layer| Some((layer, texture.source(layer)?)))
            {
                self.write(
                    &format!("{name}/Source/{}_{layer}.dds", texture.name),
                    source,
                );
                xml += &format!(
                    "<Layer Name=\"{}\" Source=\"{}_{layer}.dds\"/>\n",
                    LAYERS[layer], texture.name
                );
            }
            xml += "</Texture>\n";
        }
        self.write(
            &format!("{name}/VTexConfig.xml"),
            config_text(name, &xml, settings),
        );
    }

    /// The same, and builds `NAME/Built/NAME.gts`, whose path it returns.
    pub fn set(&self, name: &str, textures: &[Spec], settings: &str) -> String {
        self.config(name, textures, settings);
        self.vtex(&format!("build {name}/VTexConfig.xml")).ok();
        format!("{name}/Built/{name}.gts")
    }

    pub fn gts(&self, path: &str) -> Gts {
        Gts::parse(&self.read(path)).unwrap()
    }

    pub fn edit_gts(&self, path: &str, change: impl FnOnce(&mut Gts)) {
        let mut gts = self.gts(path);
        change(&mut gts);
        self.write(path, gts.to_bytes().unwrap());
    }

    /// The one page file of the set at `gts`.
    pub fn gtp(&self, gts: &str) -> Gtp {
        Gtp::parse(
            &self.read(&gts.replace(".gts", ".gtp")),
            self.gts(gts).page_size,
        )
        .unwrap()
    }

    /// The result has a GUID as other builders give them, which says nothing of its content.
    pub fn edit_gtp(&self, gts: &str, change: impl FnOnce(&mut Gtp)) {
        let mut gtp = self.gtp(gts);
        change(&mut gtp);
        gtp.guid = Guid([7; 16]);
        self.edit_gts(gts, |gts| gts.page_files[0].guid = gtp.guid);
        let bytes = gtp.to_bytes(self.gts(gts).page_size).unwrap();
        self.write(&gts.replace(".gts", ".gtp"), bytes);
    }

    /// Asserts that `folder` has just the layers of `textures`, whose first `exact` levels are
    /// their sources'.
    #[track_caller]
    pub fn assert_extracted(&self, folder: &str, textures: &[Spec], exact: u32) {
        let mut expected = Vec::new();
        for (texture, layer) in textures
            .iter()
            .flat_map(|texture| (0..3).map(move |layer| (texture, layer)))
        {
            let Some(source) = texture.source(layer).map(|file| dds::parse(&file)) else {
                continue;
            };
            let name = format!("{}_{layer}.dds", texture.name);
            let found = dds::parse(&self.read(&format!("{folder}/{name}")));
            assert_eq!(
                (found.width, found.height, found.mips.len()),
                (source.width, source.height, source.mips.len()),
                "{name}"
            );
            let whole_blocks = source.width.min(source.height).ilog2() - 1;
            let mips = exact
                .saturating_sub(texture.shrink[layer].ilog2())
                .clamp(1, whole_blocks) as usize;
            assert!(
                found.mips[..mips] == source.mips[..mips],
                "{name} differs from its source"
            );
            expected.push(name);
        }
        expected.sort();
        assert_eq!(
            self.names(folder)
                .into_iter()
                .filter(|name| name.ends_with(".dds"))
                .collect::<Vec<_>>(),
            expected
        );
    }
}

/// The children of the element at `path`, such as `META/ATLS/TXTS`.
pub fn children<'a>(gts: &'a mut Gts, path: &str) -> &'a mut Vec<Element> {
    path.split('/').fold(&mut gts.metadata, |elements, tag| {
        match value(elements, tag) {
            Value::Children(children) => children,
            other => panic!("{tag} is {other:?}"),
        }
    })
}

pub fn value<'a>(elements: &'a mut [Element], tag: &str) -> &'a mut Value {
    &mut elements
        .iter_mut()
        .find(|element| element.tag.0 == tag.as_bytes())
        .unwrap()
        .value
}

/// A field of one of the elements in the list at `path`.
pub fn field<'a>(gts: &'a mut Gts, path: &str, index: usize, tag: &str) -> &'a mut Value {
    let Value::Children(fields) = &mut children(gts, path)[index].value else {
        panic!("{path} is not a list")
    };
    value(fields, tag)
}

pub const TEXTURES: &str = "META/ATLS/TXTS";

pub fn name_page_file(gts: &mut Gts, index: usize, name: &str) {
    let bytes: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
    gts.page_files[index].name_bytes =
        std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
}
