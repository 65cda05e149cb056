//! Small changes to an [`Lsf`] that someone else wrote.

use super::{Lsf, Node, NodeIndex, StoredNode, Value};

impl Lsf {
    /// Removes the nodes that are `unwanted`, with all under them. Returns whether there were such.
    pub fn remove_nodes(&mut self, unwanted: impl Fn(Node<'_>) -> bool) -> bool {
        let mut parents = Vec::new();
        // For each old node, its index among those that stay.
        let mut new_indices: Vec<Option<NodeIndex>> = Vec::new();
        let mut staying = Vec::new();
        for (node, old_parent) in self.nodes().zip(self.parents()) {
            let parent = new_indices.get(old_parent as usize).copied();
            let stays = parent != Some(None) && !unwanted(node);
            new_indices.push(stays.then_some(staying.len() as NodeIndex));
            if stays {
                parents.push(parent.flatten());
                staying.push(StoredNode {
                    name: node.stored.name,
                    key: node.stored.key,
                    first_child: None,
                    next_sibling: None,
                    attributes: node.stored.attributes.clone(),
                });
            }
        }
        // From the last, so that each child goes before those that follow it.
        for (index, parent) in parents.into_iter().enumerate().rev() {
            if let Some(parent) = parent {
                let first_child = &mut staying[parent as usize].first_child;
                staying[index].next_sibling = first_child.replace(index as NodeIndex);
            }
        }
        let has_changed = staying.len() < self.nodes.len();
        self.nodes = staying;
        has_changed
    }

    /// Replaces each text for which `change` gives another. Returns whether there were such.
    pub fn replace_texts(&mut self, change: impl Fn(&str) -> Option<String>) -> bool {
        let old_bytes = self.values.len();
        for index in 0..self.attributes.len() {
            let Value::Text(bytes) = self.value(&self.attributes[index]) else {
                continue;
            };
            if let Some(new) = str::from_utf8(bytes).ok().and_then(&change) {
                let start = self.values.len() as u32;
                self.values.extend(new.bytes());
                self.attributes[index].value = start..self.values.len() as u32;
            }
        }
        self.values.len() > old_bytes
    }
}
