//! `<Texture>` and its layers.

use std::collections::HashMap;

use roxmltree::Node;

use super::Parser;
use crate::config::nodes::{self, COPY_OF, LAYER, ORIGINAL, attribute, find_all, texture_name};
use crate::config::{ConfigLayer, ConfigTexture, Located};
use crate::geometry::LayerIndex;
use crate::limits;
use crate::names::{folded, hint};
use crate::texture::normals::Normals;
use crate::texture::{PixelHash, Reading};
use crate::words::quoted;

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
                        "The texture {} differs only in letter case from the one \
                        on line {earlier}.",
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
                    self.given_twice(item, "layer", name, earlier.picture.line);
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
                "Normals is for normal maps, and this is the {} layer. \
                Move it to the Normal layer.",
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

    fn layer(&mut self, node: Node<'_, '_>) -> Option<ConfigLayer> {
        let picture = Located {
            text: self.required(node, "Source")?.to_owned(),
            line: self.line(node),
        };
        let flip = self.choice(node, "Flip", &[("true", true), ("false", false)]);
        let kinds = [Normals::DirectX, Normals::OpenGl].map(|kind| (kind.word(), kind));
        let reading = Reading {
            is_upside_down: flip == Some(true),
            normals: self.choice(node, "Normals", &kinds),
        };
        let original = attribute(node, ORIGINAL).filter(|path| !path.is_empty());
        Some(ConfigLayer {
            picture,
            reading,
            original: original.map(str::to_owned),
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
