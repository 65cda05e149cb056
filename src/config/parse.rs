//! From XML to a [`Config`], going on past every mistake.

use std::collections::HashMap;
use std::path::Path;

use roxmltree::Node;

use super::nodes::{attribute, content, elements, is_called, texture_name};
use super::{Config, Located, TextureEntry};
use crate::error::InFile;
use crate::format::DataType;
use crate::format::text::Lines;
use crate::format::xml::{SyntaxError, Xml};
use crate::limits;
use crate::names::{closest, folded, hint, is_safe_stem, quoted, shown};
use crate::tileset::Layer;
use crate::write::Settings;
use crate::{Error, Mistake, Observer, Result};

impl Config {
    /// Fails only if `text` is not a tile set's XML at all.
    pub fn parse(path: &Path, text: &str, observer: &dyn Observer) -> Result<Self> {
        let xml = Xml::new(text).in_file(path)?;
        let document = xml.parse().map_err(
            |SyntaxError {
                 line,
                 column,
                 problem,
             }| Error::Config {
                path: path.to_owned(),
                mistakes: vec![Mistake {
                    line,
                    column: Some(column),
                    message: problem,
                }],
            },
        )?;
        let config = Self {
            path: path.to_owned(),
            name: String::new(),
            source_textures: None,
            virtual_textures: None,
            layers: Layer::of_the_game(),
            textures: Vec::new(),
            settings: Settings::default(),
            mistakes: Vec::new(),
        };
        let (root, mut parser) = (
            document.root_element(),
            Parser {
                config,
                lines: Lines::new(text),
                observer,
            },
        );
        if !is_called(root, "TileSet") {
            parser.mistake(
                root,
                format!(
                    "the outer element is <{}>, not <TileSet>; this is not a tile set's config",
                    root.tag_name().name()
                ),
            );
            return Err(parser.config.into_error());
        }
        parser.tile_set(root);
        Ok(parser.config)
    }
}

struct Parser<'a> {
    config: Config,
    lines: Lines,
    observer: &'a dyn Observer,
}

impl Parser<'_> {
    fn line(&self, node: Node<'_, '_>) -> u32 {
        self.lines.line_of(node.range().start)
    }

    fn mistake(&mut self, node: Node<'_, '_>, message: String) {
        self.config.mistake(self.line(node), message);
    }

    fn warn(&self, node: Node<'_, '_>, message: &str) {
        self.observer.warn(&format!(
            "{}, line {}: {message}",
            shown(&self.config.path),
            self.line(node)
        ));
    }

    fn required<'a>(&mut self, node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        let value = attribute(node, name).filter(|value| !value.is_empty());
        if value.is_none() {
            self.missing_attribute(node, name);
        }
        let too_long =
            value.and_then(|value| limits::NAME_CHARS.check(value.chars().count()).err());
        too_long.map_or(value, |error| {
            self.mistake(node, error.to_string());
            None
        })
    }

    fn missing_attribute(&mut self, node: Node<'_, '_>, name: &str) {
        let others = node
            .attributes()
            .map(|other| other.name())
            .filter(|other| !other.eq_ignore_ascii_case(name));
        let advice = match closest(name, others, 1).first() {
            Some(slip) => format!("it has {}: did you mean \"{name}\"?", quoted(slip)),
            None => format!("add {name}=\"...\""),
        };
        self.mistake(
            node,
            format!("<{}> has no {name}; {advice}", node.tag_name().name()),
        );
    }

    /// The one child of each of `names`. Others are ignored, as LSLib does, unless they look like a slip.
    fn sections<'a, 'input, const N: usize>(
        &mut self,
        parent: Node<'a, 'input>,
        names: [&str; N],
    ) -> [Option<Node<'a, 'input>>; N] {
        let mut found = [None; N];
        let (known, unknown): (Vec<_>, Vec<_>) =
            elements(parent).partition(|&child| names.iter().any(|name| is_called(child, name)));
        for (slot, name) in found.iter_mut().zip(names) {
            let mut all = known
                .iter()
                .copied()
                .filter(|&child| is_called(child, name));
            *slot = all.next();
            for (again, first) in all.zip(slot.iter().cycle()) {
                self.mistake(
                    again,
                    format!(
                        "<{name}> is given twice, here and on line {}; keep one",
                        self.line(*first)
                    ),
                );
            }
        }
        for child in unknown {
            let tag = child.tag_name().name();
            let absent = names
                .iter()
                .zip(found)
                .filter(|(_, node)| node.is_none())
                .map(|(name, _)| *name);
            match closest(tag, absent, 1).first() {
                Some(likely) => self.mistake(
                    child,
                    format!("there is no <{tag}>; did you mean \"{likely}\"?"),
                ),
                None => self.warn(
                    child,
                    &format!("<{tag}> means nothing here, and is ignored"),
                ),
            }
        }
        found
    }

    /// The children of a list, which must all be called `name`.
    fn items<'a, 'input>(&mut self, list: Node<'a, 'input>, name: &str) -> Vec<Node<'a, 'input>> {
        let (items, others): (Vec<_>, Vec<_>) =
            elements(list).partition(|&child| is_called(child, name));
        for other in others {
            self.mistake(
                other,
                format!(
                    "<{}> cannot be in <{}>; did you mean \"{name}\"?",
                    other.tag_name().name(),
                    list.tag_name().name()
                ),
            );
        }
        items
    }

    fn tile_set(&mut self, root: Node<'_, '_>) {
        if let Some(version) = attribute(root, "Version").filter(|&version| version != "2") {
            self.mistake(
                root,
                format!("Version is {}, and vtex reads version 2", quoted(version)),
            );
        }
        self.config.name = self.required(root, "Name").unwrap_or("Set").to_owned();
        if !is_safe_stem(&self.config.name) {
            let name = quoted(&self.config.name);
            self.mistake(root, format!("the Name {name} cannot name a file; use a short one without / \\ : * ? \" < > |, and no device name such as CON"));
        }

        let [paths, layers, textures, settings] =
            self.sections(root, ["Paths", "Layers", "Textures", "TileSetConfig"]);
        match paths {
            Some(paths) => self.paths(paths),
            None => self.mistake(
                root,
                "there is no <Paths>; add one, with <SourceTextures> and <VirtualTextures>".into(),
            ),
        }
        layers.into_iter().for_each(|layers| self.layers(layers));
        match textures {
            Some(textures) => self.textures(textures),
            None => self.mistake(
                root,
                "there is no <Textures>; add one, with a <Texture> for each".into(),
            ),
        }
        settings
            .into_iter()
            .for_each(|settings| self.settings(settings));
    }

    fn paths(&mut self, paths: Node<'_, '_>) {
        let names = ["SourceTextures", "VirtualTextures"];
        let nodes = self.sections(paths, names);
        for (name, _) in names.iter().zip(nodes).filter(|(_, node)| node.is_none()) {
            self.mistake(paths, format!("<Paths> has no <{name}>; add one"));
        }
        let located = nodes.map(|node| {
            node.map(|node| Located {
                text: content(node),
                line: self.line(node),
            })
        });
        [self.config.source_textures, self.config.virtual_textures] = located;
    }

    fn layers(&mut self, list: Node<'_, '_>) {
        let (items, mut layers) = (self.items(list, "Layer"), Vec::<(Layer, u32)>::new());
        if let Err(error) = limits::LAYERS.check(items.len()) {
            return self.mistake(list, error.to_string());
        }
        for item in items {
            let data_type = self.required(item, "Type").and_then(|name| {
                DataType::from_name(name).or_else(|| {
                    self.mistake(
                        item,
                        format!(
                            "there is no Type {}; {}",
                            quoted(name),
                            hint(name, &DataType::NAMES)
                        ),
                    );
                    None
                })
            });
            let Some(name) = self.required(item, "Name") else {
                continue;
            };
            if let Some((_, line)) = layers.iter().find(|(layer, _)| layer.is_called(name)) {
                self.mistake(
                    item,
                    format!(
                        "the layer {} is given twice, here and on line {line}; keep one",
                        quoted(name)
                    ),
                );
                continue;
            }
            // The name goes into the set, whose bytes are not to depend on letter case.
            let name = Layer::GAME_NAMES
                .into_iter()
                .find(|usual| usual.eq_ignore_ascii_case(name))
                .unwrap_or(name);
            layers.push((
                Layer::bc3(name, data_type.unwrap_or(DataType::X8Y8Z8W8)),
                self.line(item),
            ));
        }
        if !layers.is_empty() {
            self.config.layers = layers.into_iter().map(|(layer, _)| layer).collect();
        }
    }

    fn textures(&mut self, list: Node<'_, '_>) {
        let (mut exact, mut similar) = (HashMap::new(), HashMap::new());
        for item in self.items(list, "Texture") {
            let (sources, line) = (self.texture_sources(item), self.line(item));
            let name = self
                .required(item, "Name")
                .and_then(|_| texture_name(item))
                .unwrap_or_default();
            if let Err(error) = limits::NAME_CHARS.check(name.chars().count()) {
                self.mistake(item, error.to_string());
            } else if let Some(first) = exact
                .insert(name.clone(), line)
                .filter(|_| !name.is_empty())
            {
                self.mistake(
                    item,
                    format!(
                        "the texture {} is given twice, here and on line {first}; keep one",
                        quoted(&name)
                    ),
                );
            } else if let Some(first) = similar
                .insert(folded(&name), line)
                .filter(|_| !name.is_empty())
            {
                self.warn(
                    item,
                    &format!(
                        "the texture {} differs only in letter case from the one on line {first}",
                        quoted(&name)
                    ),
                );
            }
            self.config.textures.push(TextureEntry {
                name: Located { text: name, line },
                sources,
            });
        }
    }

    fn texture_sources(&mut self, texture: Node<'_, '_>) -> Vec<Option<Located>> {
        let mut sources: Vec<Option<Located>> = vec![None; self.config.layers.len()];
        if elements(texture).next().is_none() {
            self.mistake(
                texture,
                "the texture has no <Layer>; add one, or remove the texture".into(),
            );
        }
        for item in self.items(texture, "Layer") {
            let (Some(name), source) = (self.required(item, "Name"), self.required(item, "Source"))
            else {
                continue;
            };
            let Some(layer) = self
                .config
                .layers
                .iter()
                .position(|layer| layer.is_called(name))
            else {
                let known: Vec<_> = self
                    .config
                    .layers
                    .iter()
                    .map(|layer| layer.name.as_str())
                    .collect();
                self.mistake(
                    item,
                    format!("there is no layer {}; {}", quoted(name), hint(name, &known)),
                );
                continue;
            };
            match &sources[layer] {
                Some(first) => self.mistake(
                    item,
                    format!(
                        "the layer {} is given twice, here and on line {}; keep one",
                        quoted(name),
                        first.line
                    ),
                ),
                None => {
                    sources[layer] = source.map(|source| Located {
                        text: source.to_owned(),
                        line: self.line(item),
                    })
                }
            }
        }
        sources
    }

    fn settings(&mut self, list: Node<'_, '_>) {
        let mut given = HashMap::new();
        for item in elements(list) {
            match self
                .config
                .settings
                .set(item.tag_name().name(), &content(item))
            {
                Err(problem) => self.mistake(item, problem),
                Ok(key) => {
                    // LSLib builds such a config, so vtex must.
                    if let Some(first) = given.insert(key, item) {
                        self.warn(
                            item,
                            &format!(
                                "{key} is also given on line {}; this one counts",
                                self.line(first)
                            ),
                        );
                    }
                }
            }
        }
        let problems = self.config.settings.problems();
        if !problems.is_empty() {
            // So that the sources are not judged by a tile size that is itself wrong.
            self.config.settings = Settings::default();
        }
        for (key, problem) in problems {
            self.mistake(given.get(key).copied().unwrap_or(list), problem);
        }
    }
}
