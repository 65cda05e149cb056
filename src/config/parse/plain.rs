//! `<PlainTextures>`.

use roxmltree::Node;

use super::Parser;
use crate::config::Plain;
use crate::config::nodes::{PLAIN_LIST, PLAIN_TEXTURE, PLAIN_VERSION, attribute, find_all};
use crate::format::BlockFormat;
use crate::format::plain::PlainResource;
use crate::words::quoted;

impl Parser<'_> {
    pub(super) fn plain_textures(&mut self, root: Node<'_, '_>) {
        for list in find_all(root, PLAIN_LIST) {
            self.understood.insert(list.id());
            if attribute(list, "Version").is_some_and(|version| version != PLAIN_VERSION) {
                return self.mistake(
                    list,
                    "These plain textures are of a newer vtex. Get that one.",
                );
            }
        }
        for node in find_all(root, PLAIN_TEXTURE) {
            self.understood.insert(node.id());
            let Some((plain, picture)) = self.plain(node).zip(self.layer(node)) else {
                continue;
            };
            let mut known = self.config.plain_textures.iter();
            match known.find(|(other, _)| other.resource.id == plain.resource.id) {
                Some((_, earlier)) => {
                    self.given_twice(node, "plain texture", &plain.resource.name, earlier.line)
                }
                None => self.config.plain_textures.push((plain, picture)),
            }
        }
    }

    fn plain(&mut self, node: Node<'_, '_>) -> Option<Plain> {
        self.required(node, "Name")?;
        self.required(node, "ID")?;
        let written = self.required(node, "Format")?;
        let uncompressed = Some(BlockFormat::Uncompressed)
            .filter(|format| format.name().eq_ignore_ascii_case(written));
        let Some(format) = BlockFormat::from_name(written).or(uncompressed) else {
            self.mistake(
                node,
                format!(
                    "There is no Format {}. Use that of the original, such as BC1.",
                    quoted(written)
                ),
            );
            return None;
        };
        Some(Plain {
            resource: PlainResource::of(|name| attribute(node, name).map(str::to_owned))?,
            parameter: attribute(node, "Parameter").unwrap_or_default().to_owned(),
            format,
        })
    }
}
