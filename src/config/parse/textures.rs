//! `<Texture>` and its layers.

use std::collections::HashMap;

use roxmltree::Node;

use super::Parser;
use crate::config::nodes::{
    self, CHANNEL, COPY_OF, LAYER, ORIGINAL, attribute, find_all, texture_name,
};
use crate::config::{ConfigLayer, ConfigMap, ConfigTexture, Located};
use crate::geometry::LayerIndex;
use crate::limits;
use crate::names::{folded, hint};
use crate::texture::channels::{Channel, Wire};
use crate::texture::normals::Normals;
use crate::texture::{PixelHash, Reading};
use crate::words::quoted;

const TRUTHS: [(&str, bool); 2] = [("true", true), ("false", false)];

impl Parser<'_> {
    pub(super) fn textures(&mut self, root: Node<'_, '_>) {
        let mut lines = HashMap::new();
        let mut lines_by_folded_name = HashMap::new();
        for node in nodes::textures(root) {
            self.understood.insert(node.id());
            let layers = self.texture_layers(node);
            let name = self.name_of_texture(node);
            if let Some(name) = &name {
                let line = self.line(node);
                if let Some(earlier) = lines.insert(name.clone(), line) {
                    self.given_twice(node, "texture", name, earlier);
                } else if let Some(earlier) = lines_by_folded_name.insert(folded(name), line) {
                    let message = format!(
                        "The texture {} differs only in letter case from the one on line \
                         {earlier}.",
                        quoted(name)
                    );
                    self.warn(node, &message);
                }
            }
            let name = name.unwrap_or_default();
            self.config.textures.push(ConfigTexture { name, layers });
        }
    }

    fn name_of_texture(&mut self, texture: Node<'_, '_>) -> Option<String> {
        self.required(texture, "Name")?;
        let name = texture_name(texture)?;
        if let Err(error) = limits::NAME_CHARS.check(name.chars().count()) {
            self.mistake(texture, error);
            return None;
        }
        Some(name)
    }

    fn texture_layers(&mut self, texture: Node<'_, '_>) -> Vec<Option<ConfigLayer>> {
        let mut layers: Vec<Option<ConfigLayer>> = vec![None; self.config.layers.len()];
        let items = find_all(texture, LAYER);
        if items.is_empty() {
            let message = "The texture has no <Layer>. Add one, or remove the texture.";
            self.mistake(texture, message);
        }
        for item in items {
            self.understood.insert(item.id());
            let name = self.required(item, "Name");
            let layer = self.layer(item);
            let Some(index) = name.and_then(|name| self.layer_index(item, name)) else {
                continue;
            };
            if layer
                .as_ref()
                .is_some_and(|layer| layer.reading.normals.is_some())
            {
                self.check_can_be_normal_map(item, index);
            }
            match &layers[index] {
                Some(earlier) => {
                    let name = name.unwrap_or_default();
                    self.given_twice(item, "layer", name, earlier.line);
                }
                None => layers[index] = layer,
            }
        }
        layers
    }

    fn check_can_be_normal_map(&mut self, node: Node<'_, '_>, index: LayerIndex) {
        let layer = &self.config.layers[index];
        if layer.is_called("Albedo") || layer.is_called("Physical") {
            let message = format!(
                "Normals is for normal maps, and this is the {} layer. Move it to the Normal \
                 layer.",
                quoted(&layer.name)
            );
            self.mistake(node, message);
        }
    }

    fn layer_index(&mut self, node: Node<'_, '_>, name: &str) -> Option<LayerIndex> {
        let layers = &self.config.layers;
        let index = layers.iter().position(|layer| layer.is_called(name));
        if index.is_none() {
            let known: Vec<_> = layers.iter().map(|layer| layer.name.as_str()).collect();
            let message = format!("There is no layer {}. {}", quoted(name), hint(name, &known));
            self.mistake(node, message);
        }
        index
    }

    pub(super) fn layer(&mut self, node: Node<'_, '_>) -> Option<ConfigLayer> {
        let channels = find_all(node, CHANNEL);
        let maps = self.maps(&channels);
        let has_source = channels.is_empty() || attribute(node, "Source").is_some();
        let source = if has_source {
            Some(self.source(node)?)
        } else {
            None
        };
        let flip = self.choice(node, "Flip", &TRUTHS);
        let kinds = [Normals::DirectX, Normals::OpenGl].map(|kind| (kind.word(), kind));
        let reading = Reading {
            is_upside_down: flip == Some(true),
            normals: self.choice(node, "Normals", &kinds),
        };
        if reading.normals.is_some() && !has_source {
            self.mistake(
                node,
                "Normals converts a Source, and this layer has none. Give it one, or remove \
                 Normals.",
            );
        }
        let original = attribute(node, ORIGINAL).filter(|path| !path.is_empty());
        (has_source || !maps.is_empty()).then(|| ConfigLayer {
            line: self.line(node),
            source,
            maps,
            reading,
            original: original.map(str::to_owned),
            copy_of: attribute(node, COPY_OF).and_then(PixelHash::parse),
        })
    }

    fn source(&mut self, node: Node<'_, '_>) -> Option<Located> {
        Some(Located {
            text: self.required(node, "Source")?.to_owned(),
            line: self.line(node),
        })
    }

    fn maps(&mut self, channels: &[Node<'_, '_>]) -> Vec<ConfigMap> {
        let mut maps: Vec<ConfigMap> = Vec::new();
        for &node in channels {
            self.understood.insert(node.id());
            let Some(map) = self.map(node) else { continue };
            match maps.iter().find(|earlier| earlier.wire.to == map.wire.to) {
                Some(earlier) => {
                    self.given_twice(node, "channel", map.wire.to.letter(), earlier.picture.line)
                }
                None => maps.push(map),
            }
        }
        maps
    }

    fn map(&mut self, node: Node<'_, '_>) -> Option<ConfigMap> {
        let letters = Channel::ALL.map(|channel| (channel.letter(), channel));
        self.required(node, "Name")?;
        let usual = Wire::of_grey(self.choice(node, "Name", &letters)?);
        let wire = Wire {
            from: self.choice(node, "From", &letters).unwrap_or(usual.from),
            is_inverted: self.choice(node, "Invert", &TRUTHS) == Some(true),
            ..usual
        };
        Some(ConfigMap {
            picture: self.source(node)?,
            wire,
            copy_of: attribute(node, COPY_OF).and_then(PixelHash::parse),
        })
    }

    /// What an optional attribute means, given the words that it may be and their meanings.
    fn choice<T: Copy>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
        words: &[(&str, T)],
    ) -> Option<T> {
        let value = attribute(node, name)?;
        let found = words
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(value));
        if found.is_none() {
            let allowed: Vec<_> = words.iter().map(|&(word, _)| word).collect();
            let advice = hint(value, &allowed);
            self.mistake(
                node,
                format!("{name} cannot be {}. {advice}", quoted(value)),
            );
        }
        found.map(|&(_, meaning)| meaning)
    }
}
