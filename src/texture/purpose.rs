//! What a plain texture is for. The name of the material's parameter decides, and not the file's.

use super::tint::Rule;
use crate::geometry::LayerIndex;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Albedo,
    Normal,
    Physical,
    Mask(Rule),
    /// One of the maps from which the game works out the colour of skin.
    Skin,
    Other,
}

impl Purpose {
    pub fn of(parameter: &str) -> Self {
        match &*parameter.to_ascii_lowercase() {
            "basecolor" => Self::Albedo,
            "normalmap" => Self::Normal,
            "physicalmap" => Self::Physical,
            "mskcolor" => Self::Mask(Rule::Twelve),
            "mskcloth" => Self::Mask(Rule::Three),
            "hmvy" | "clea" => Self::Skin,
            _ => Self::Other,
        }
    }

    /// The layer of a virtual texture that it stands for.
    pub fn game_layer(self) -> Option<LayerIndex> {
        let layers = [Self::Albedo, Self::Normal, Self::Physical];
        layers.iter().position(|&layer| layer == self)
    }

    /// Whether `name` is that of a layer which no virtual texture has.
    pub fn names_only_plain_layers(name: &str) -> bool {
        [Self::Mask(Rule::Twelve), Self::Other]
            .iter()
            .any(|purpose| purpose.layer_name().eq_ignore_ascii_case(name.trim()))
    }

    /// The name of the texture's only layer.
    pub fn layer_name(self) -> &'static str {
        match self {
            Self::Albedo => "Albedo",
            Self::Normal => "Normal",
            Self::Physical => "Physical",
            Self::Mask(_) => "Mask",
            Self::Skin | Self::Other => "Plain",
        }
    }
}
