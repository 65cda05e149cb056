//! `<Paths>`, `<Layers>` and `<TileSetConfig>`.

use std::collections::HashMap;

use roxmltree::Node;

use super::Parser;
use crate::config::Located;
use crate::config::nodes::{LAYER, content, elements, find_all, is_called, tag};
use crate::format::DataType;
use crate::limits;
use crate::names::{hint, misspelling_of};
use crate::tileset::Layer;
use crate::words::quoted;
use crate::write::Settings;

impl Parser<'_> {
    pub(super) fn paths(&mut self, paths: Node<'_, '_>) {
        self.config.source_textures = self.path(paths, "SourceTextures");
        self.config.virtual_textures = self.path(paths, "VirtualTextures");
    }

    fn path(&mut self, paths: Node<'_, '_>, name: &str) -> Option<Located> {
        let mut found: Option<Located> = None;
        for node in elements(paths).filter(|&node| is_called(node, name)) {
            self.pass_over(node);
            if let Some(earlier) = &found {
                self.warn_of_repeat(node, name, earlier.line);
            }
            found = Some(Located {
                text: content(node),
                line: self.line(node),
            });
        }
        if found.is_none() {
            self.mistake(paths, format!("<Paths> has no <{name}>. Add one."));
        }
        found
    }

    /// LSLib builds such a config, so vtex must.
    fn warn_of_repeat(&self, node: Node<'_, '_>, key: &str, earlier_line: u32) {
        let message = format!("{key} is also given on line {earlier_line}. This one counts.");
        self.warn(node, &message);
    }

    pub(super) fn layers(&mut self, list: Node<'_, '_>) {
        let items = find_all(list, LAYER);
        self.understood.extend(items.iter().map(Node::id));
        if let Err(error) = limits::LAYERS.check(items.len()) {
            return self.mistake(list, error);
        }
        let mut layers: Vec<Layer> = Vec::new();
        let mut lines = Vec::new();
        for item in items {
            let data_type = self.data_type(item).unwrap_or(DataType::X8Y8Z8W8);
            let Some(name) = self.required(item, "Name") else {
                continue;
            };
            if let Some(earlier) = layers.iter().position(|layer| layer.is_called(name)) {
                self.given_twice(item, "layer", name, lines[earlier]);
                continue;
            }
            // The name goes into the set, whose bytes are not to depend on letter case.
            let mut usual_names = Layer::GAME_NAMES.into_iter();
            let usual = usual_names.find(|usual| usual.eq_ignore_ascii_case(name));
            layers.push(Layer::bc3(usual.unwrap_or(name), data_type));
            lines.push(self.line(item));
        }
        if !layers.is_empty() {
            self.config.layers = layers;
        }
    }

    fn data_type(&mut self, layer: Node<'_, '_>) -> Option<DataType> {
        let name = self.required(layer, "Type")?;
        let data_type = DataType::from_name(name);
        if data_type.is_none() {
            let advice = hint(name, &DataType::NAMES);
            self.mistake(
                layer,
                format!("There is no Type {}. {advice}", quoted(name)),
            );
        }
        data_type
    }

    pub(super) fn given_twice(&mut self, node: Node<'_, '_>, kind: &str, name: &str, line: u32) {
        let name = quoted(name);
        let message =
            format!("The {kind} {name} is given twice, here and on line {line}. Keep one.");
        self.mistake(node, message);
    }

    pub(super) fn settings(&mut self, list: Node<'_, '_>) {
        let mut lines = HashMap::new();
        for item in elements(list) {
            // What is not even close to a setting is left to the warning of unknown elements.
            if misspelling_of(tag(item), Settings::keys()).is_none() {
                continue;
            }
            self.pass_over(item);
            match self.config.settings.set(tag(item), &content(item)) {
                Err(problem) => self.mistake(item, problem),
                Ok(key) => {
                    if let Some(earlier_line) = lines.insert(key, self.line(item)) {
                        self.warn_of_repeat(item, key, earlier_line);
                    }
                }
            }
        }
        for problem in self.config.settings.problems() {
            let line = lines.get(problem.key).copied().unwrap_or(self.line(list));
            self.config.mistake(line, problem.message);
            // So that the pictures are not judged by a tile size that is itself wrong.
            self.config.settings = Settings::default();
        }
    }
}
