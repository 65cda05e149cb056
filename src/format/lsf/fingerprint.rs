//! Comparing trees, whichever program wrote them.

use twox_hash::XxHash3_128;

use super::{Lsf, StoredAttribute, Value, slice};
use crate::format::FormatError;
use crate::limits;

impl Lsf {
    /// The order of attributes does not count, nor does that of children with different names.
    pub fn fingerprint(&self) -> Result<u128, FormatError> {
        // Values can overlap, so that a small file has many huge ones.
        let lengths = self
            .attributes
            .iter()
            .map(|attribute| attribute.value.len() as u64);
        limits::BANK_BYTES.check(lengths.sum::<u64>())?;

        // From the last, since a parent needs those of its children.
        let mut prints = vec![0u128; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let next = |&child: &u32| self.nodes[child as usize].next_sibling;
            let mut children: Vec<u32> = std::iter::successors(node.first_child, next).collect();
            children.sort_by_key(|&child| self.strings.get(self.nodes[child as usize].name));

            let attributes = slice(&self.attributes, &node.attributes).iter();
            let own = attributes
                .map(|attribute| self.print_of(attribute))
                .fold(0, u128::wrapping_add);
            let mut hasher = XxHash3_128::new();
            hasher.write(self.strings.get(node.name).as_bytes());
            hasher.write(&own.to_le_bytes());
            for child in children {
                hasher.write(&prints[child as usize].to_le_bytes());
            }
            prints[index] = hasher.finish_128();
        }

        let roots = prints
            .into_iter()
            .zip(self.parents())
            .filter(|&(_, parent)| parent == super::records::NONE);
        Ok(roots.map(|(print, _)| print).fold(0, u128::wrapping_add))
    }

    fn print_of(&self, attribute: &StoredAttribute) -> u128 {
        let bytes = match self.value(attribute) {
            Value::Text(text) => text.split(|&byte| byte == 0).next().unwrap_or_default(),
            _ => slice(&self.values, &attribute.value),
        };
        let name = XxHash3_128::oneshot_with_seed(
            attribute.type_id.into(),
            self.strings.get(attribute.name).as_bytes(),
        );
        XxHash3_128::oneshot_with_seed(name as u64, bytes)
    }
}
