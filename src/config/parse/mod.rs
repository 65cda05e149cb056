//! From XML to a [`Config`], going on past every mistake.
//!
//! As in LSLib, elements count at any depth, and the first of each section is the one that is used.

mod plain;
mod sections;
mod textures;

use std::collections::HashSet;
use std::path::Path;

use roxmltree::{Node, NodeId};

use super::Config;
use super::nodes::{self, CHANNEL, LAYER, TEXTURE, attribute, find_all, is_called, tag};
use crate::error::InFile;
use crate::format::text::Lines;
use crate::format::xml::Xml;
use crate::names::{folded, is_safe_stem, likely_meant, misspelling_of};
use crate::storage::paths;
use crate::tileset::Layer;
use crate::warning::FileWarning;
use crate::words::quoted;
use crate::write::Settings;
use crate::{Error, Mistake, Observer, Result, limits};

const SECTIONS: [&str; 3] = ["Paths", "Layers", "TileSetConfig"];

impl Config {
    /// Fails only if `text` is not a tile set's XML at all.
    pub fn parse(path: &Path, text: &str, observer: &dyn Observer) -> Result<Self> {
        let xml = Xml::new(text).in_file(path)?;
        let document = xml.parse().map_err(|error| Error::Config {
            path: path.to_owned(),
            mistakes: vec![Mistake {
                line: error.line,
                column: Some(error.column),
                message: error.problem,
                remedies: Vec::new(),
                picture: None,
            }],
        })?;
        let mut parser = Parser {
            config: Self::empty(path),
            lines: Lines::new(text),
            understood: HashSet::new(),
            observer,
        };
        let root = document.root_element();
        if !is_called(root, "TileSet") && nodes::textures(root).next().is_none() {
            let message = format!(
                "This is not a tile set's config, since it starts with <{}> and not <TileSet>.",
                tag(root)
            );
            parser.mistake(root, message);
            return Err(parser.config.to_error());
        }
        parser.tile_set(root);
        Ok(parser.config)
    }

    fn empty(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            root: paths::parent(path).to_owned(),
            is_root_given: false,
            name: String::new(),
            source_textures: None,
            virtual_textures: None,
            layers: Layer::of_the_game(),
            textures: Vec::new(),
            settings: Settings::default(),
            plain: None,
            plain_textures: Vec::new(),
            mistakes: Vec::new(),
        }
    }
}

struct Parser<'a> {
    config: Config,
    lines: Lines,
    /// The elements that have been read, or whose mistake has been told.
    understood: HashSet<NodeId>,
    observer: &'a dyn Observer,
}

impl Parser<'_> {
    fn line(&self, node: Node<'_, '_>) -> u32 {
        self.lines.line_of(node.range().start)
    }

    fn mistake(&mut self, node: Node<'_, '_>, message: impl ToString) {
        self.config.mistake(self.line(node), message);
    }

    fn warn(&self, node: Node<'_, '_>, remark: &str) {
        self.observer.tell(FileWarning::InConfig {
            config: self.config.path.clone(),
            line: self.line(node),
            remark: remark.to_owned(),
        });
    }

    fn pass_over(&mut self, node: Node<'_, '_>) {
        self.understood
            .extend(node.descendants().map(|node| node.id()));
    }

    fn required<'a>(&mut self, node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        let Some(value) = attribute(node, name).filter(|value| !value.is_empty()) else {
            self.missing_attribute(node, name);
            return None;
        };
        if let Err(error) = limits::NAME_CHARS.check(value.chars().count()) {
            self.mistake(node, error);
            return None;
        }
        Some(value)
    }

    fn missing_attribute(&mut self, node: Node<'_, '_>, name: &str) {
        let present = node.attributes().map(|other| other.name());
        let others = present.filter(|other| !other.eq_ignore_ascii_case(name));
        let advice = match likely_meant(name, others) {
            Some(slip) => format!("It has {}. Did you mean \"{name}\"?", quoted(slip)),
            None => format!("Add {name}=\"...\"."),
        };
        self.mistake(node, format!("<{}> has no {name}. {advice}", tag(node)));
    }

    fn tile_set(&mut self, root: Node<'_, '_>) {
        self.understood.insert(root.id());
        self.version_and_name(root);
        let [paths, layers, settings] = SECTIONS.map(|name| self.section(root, name));
        match paths {
            Some(paths) => self.paths(paths),
            None => self.mistake(
                root,
                "There is no <Paths>. Add one, with <SourceTextures> and <VirtualTextures>.",
            ),
        }
        if let Some(layers) = layers {
            self.layers(layers);
        }
        self.textures(root);
        self.plain_textures(root);
        if let Some(settings) = settings {
            self.settings(settings);
        }
        self.unknown_elements(root);
    }

    fn version_and_name(&mut self, root: Node<'_, '_>) {
        if let Some(version) = attribute(root, "Version")
            && version.parse() != Ok(2)
        {
            let version = quoted(version);
            self.mistake(
                root,
                format!("Version is {version}, and vtex reads version 2."),
            );
        }
        self.config.name = self.required(root, "Name").unwrap_or("Set").to_owned();
        if !is_safe_stem(&self.config.name) {
            let message = format!(
                "The Name {} cannot name a file. Use a short one without / \\ : * ? \" < > |, \
                and no device name such as CON.",
                quoted(&self.config.name)
            );
            self.mistake(root, message);
        }
    }

    /// The first section called `name`.
    fn section<'a, 'input>(
        &mut self,
        root: Node<'a, 'input>,
        name: &str,
    ) -> Option<Node<'a, 'input>> {
        let all = find_all(root, name);
        let Some((&first, repeats)) = all.split_first() else {
            self.misspelt_section(root, name);
            return None;
        };
        self.understood.insert(first.id());
        for &repeat in repeats {
            let line = self.line(first);
            let message = format!("This <{name}> is ignored, since there is one on line {line}.");
            self.warn(repeat, &message);
            self.pass_over(repeat);
        }
        Some(first)
    }

    /// Building with the defaults in place of a misspelt section would be a surprise.
    fn misspelt_section(&mut self, root: Node<'_, '_>, name: &str) {
        for child in nodes::elements(root) {
            if misspelling_of(tag(child), [name]).is_some() {
                let message = format!("There is no <{}>. Did you mean \"{name}\"?", tag(child));
                self.mistake(child, message);
                self.pass_over(child);
            }
        }
    }

    /// Warns once of each kind of element that nothing has read.
    fn unknown_elements(&self, root: Node<'_, '_>) {
        const MAX_WARNINGS: usize = 20;
        let is_unknown = |node: &Node<'_, '_>| {
            node.is_element()
                && !self.understood.contains(&node.id())
                && !is_called(*node, "Textures")
        };
        let mut kinds = HashSet::new();
        let unknown = root.descendants().filter(is_unknown);
        let firsts = unknown.filter(|&node| kinds.insert(folded(tag(node))));
        for node in firsts.take(MAX_WARNINGS) {
            let mut inside = node.descendants();
            let is_group = inside.any(|inner| self.understood.contains(&inner.id()));
            let advice = match misspelling_of(tag(node), [TEXTURE, LAYER, CHANNEL]) {
                _ if is_group => "What is inside it is still used.".to_owned(),
                Some(likely) if !is_called(node, likely) => {
                    format!("It is ignored. Did you mean \"{likely}\"?")
                }
                _ => "It is ignored.".to_owned(),
            };
            self.warn(
                node,
                &format!("<{}> means nothing here. {advice}", tag(node)),
            );
        }
    }
}
