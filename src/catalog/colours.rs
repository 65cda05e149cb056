//! Where the colours of dye slots are written down.

use super::Key;
use crate::format::resource::ResourceNode;
use crate::texture::tint::Palette;

pub const PARAMETERS: &str = "Vector3Parameters";

/// Gives `palette` the colour that `parameter` has in its attribute `value`.
pub fn take<'a>(palette: &mut Palette, parameter: impl ResourceNode<'a>, value: &str) {
    let name = parameter
        .spelt("ParameterName")
        .or_else(|| parameter.spelt("Parameter"));
    if let Some((name, value)) = name.zip(parameter.spelt(value)) {
        palette.set(&name, &value);
    }
}

/// The colours among the children of `parents` that are enabled.
pub fn enabled<'a, Node: ResourceNode<'a>>(parents: impl IntoIterator<Item = Node>) -> Palette {
    let mut palette = Palette::default();
    let parameters = parents
        .into_iter()
        .flat_map(|parent| parent.children_called(PARAMETERS));
    for parameter in parameters.filter(|parameter| !parameter.is_disabled()) {
        take(&mut palette, parameter, "Value");
    }
    palette
}

/// The colours that an item or a character gives to all its materials.
#[derive(Debug, Default)]
pub struct Colouring {
    pub presets: Vec<Key>,
    /// They beat the presets.
    pub own: Palette,
}

impl Colouring {
    /// `None` if `visual_set` changes no colour.
    pub fn of<'a>(visual_set: impl ResourceNode<'a>) -> Option<Box<Self>> {
        let overrides = visual_set.child("MaterialOverrides")?;
        let listed = overrides
            .children_called("MaterialPresets")
            .flat_map(|list| list.children_called("Object"));
        let presets = overrides.children_called("ColorPreset").chain(listed);
        let colouring = Self {
            presets: presets
                .filter_map(|preset| Key::in_attribute(preset, "MaterialPresetResource"))
                .collect(),
            own: enabled([overrides]),
        };
        (!colouring.presets.is_empty() || !colouring.own.is_empty()).then(|| colouring.into())
    }
}
