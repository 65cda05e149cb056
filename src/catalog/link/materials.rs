//! Links materials to their plain textures, and gives them their shaders' defaults.

use super::{Linker, always};
use crate::catalog::Key;
use crate::catalog::graph::{Detail, Finish, NodeIndex, PlainTexture, Role, Wearing};
use crate::catalog::looks::{Input, Looks, Material, Parameter};

impl Linker<'_> {
    /// The first node stands for all that no file defines.
    pub(super) fn add_plain_textures(&mut self, looks: &Looks) {
        self.unknown_plain = self.add(Role::Plain(Box::default()), Vec::new());
        for resource in &looks.plain_textures {
            let id = Key::of(&resource.id);
            let known = self.catalog.plain_textures.get(&id).copied();
            let node = known.unwrap_or_else(|| self.add(Role::Plain(Box::default()), Vec::new()));
            self.catalog.plain_textures.insert(id, node);
            self.change_plain(node, |texture| {
                // Most have one, and it is large.
                texture.resources.reserve_exact(1);
                texture.resources.push(resource.clone());
            });
        }
    }

    fn change_plain(&mut self, node: NodeIndex, change: impl FnOnce(&mut PlainTexture)) {
        if let Role::Plain(texture) = &mut self.catalog.nodes[node].role {
            change(texture);
        }
    }

    /// `swaps` replace the virtual textures of their names.
    pub(super) fn add_material(
        &mut self,
        role: Role,
        material: &Material,
        swaps: &[Parameter],
    ) -> NodeIndex {
        let shader = material
            .shader
            .as_ref()
            .and_then(|name| self.shaders.get(name));
        let defaults = shader.map_or(&[][..], |shader| &shader.inputs);
        let mut links = self.resource_links(material, shader, swaps);
        let mut inputs = Vec::new();
        let can_afford = self.can_afford((material.inputs.len() + 1) * defaults.len());
        for (input, is_own) in inputs_of(material, if can_afford { defaults } else { &[] }) {
            let known = self.catalog.plain_textures.get(&input.texture);
            let to = known.copied().unwrap_or(self.unknown_plain);
            let mut link = always(to);
            if !is_own || !material.parameters.is_empty() {
                link.wearing = Wearing::Aside;
            }
            links.push(link);
            inputs.push((input.parameter.clone(), to));
            self.change_plain(to, |texture| {
                texture.material_count += usize::from(swaps.is_empty());
                texture.is_a_default |= !is_own;
                if texture.parameter.is_empty() || is_own {
                    texture.parameter.clone_from(&input.parameter);
                }
            });
        }
        let of_shader = shader.map_or(&material.base_colours, |shader| &shader.colours);
        let shader_path = material.shader.as_deref().unwrap_or_default();
        let shader_name = shader_path.rsplit('/').next().unwrap_or_default();
        let finish = Finish {
            inputs: inputs.into(),
            colours: of_shader.under(&material.colours),
            is_two_sided: shader_name.contains("2s"),
            has_cut_outs: shader_name.contains("alphatest"),
            is_invisible: shader_name.contains("invisible"),
        };
        self.add_with(role, links, Detail::Finish(finish))
    }
}

/// Each with whether it is the material's own. One that is disabled repeats the shader's.
fn inputs_of<'a>(material: &'a Material, defaults: &'a [Input]) -> Vec<(&'a Input, bool)> {
    let has_namesake = |inputs: &[Input], input: &Input, must_be_enabled: bool| {
        inputs.iter().any(|other| {
            other.parameter.eq_ignore_ascii_case(&input.parameter)
                && (other.is_enabled || !must_be_enabled)
        })
    };
    let own = material
        .inputs
        .iter()
        .filter(|input| input.is_enabled || !has_namesake(defaults, input, false));
    let inherited = defaults
        .iter()
        .filter(|input| !has_namesake(&material.inputs, input, true));
    own.map(|input| (input, input.is_enabled))
        .chain(inherited.map(|input| (input, false)))
        .collect()
}
