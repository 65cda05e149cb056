//! What the ending of a picture's name says that it holds.

use crate::geometry::LayerIndex;
use crate::texture::channels::Channel::{Alpha, Blue, Green, Red};
use crate::texture::channels::Wire;
use crate::texture::normals::Normals;

pub const ALBEDO: LayerIndex = 0;
pub const NORMAL: LayerIndex = 1;
pub const PHYSICAL: LayerIndex = 2;

const SEPARATORS: [char; 4] = [' ', '_', '-', '.'];

/// The first of the tiles into which UDIM cuts a texture.
pub const FIRST_TILE: u32 = 1001;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// All of a layer, under a name that tools for the game use.
    Layer(LayerIndex),
    /// The Albedo, as other programs call it.
    Colour,
    OrdinaryNormal(Normals),
    /// Some channels of a layer.
    Map(LayerIndex, &'static [Wire]),
    /// What the game has no place for, as in "a height map".
    Placeless(&'static str),
}

const METAL: Role = Role::Map(PHYSICAL, &[Wire::of_grey(Red)]);
const ROUGHNESS: Role = Role::Map(PHYSICAL, &[Wire::of_grey(Green)]);
const GLOSS: Role = Role::Map(PHYSICAL, &[Wire::of_grey(Green).inverted()]);
const OCCLUSION: Role = Role::Map(PHYSICAL, &[Wire::of_grey(Blue)]);
const PACKED: Role = Role::Map(
    PHYSICAL,
    &[
        Wire::new(Blue, Red),
        Wire::straight(Green),
        Wire::new(Red, Blue),
    ],
);
const HEIGHT: Role = Role::Placeless("a height map");

/// Where two pictures give the same, the earlier row wins. A blank stands for any separator, or for
/// none. A word with a star is too common to count, but before a size such as `_2k`.
const ENDINGS: [(Role, &[&str]); 16] = [
    (
        Role::Layer(ALBEDO),
        &[
            "0",
            "BM",
            "BMA",
            "CLEA",
            "CTLO",
            "Albedo",
            "Base Color",
            "Base Colour",
            "Base Map",
        ],
    ),
    (
        Role::Colour,
        &[
            "Diffuse",
            "Diffuse Color",
            "Color",
            "Colour",
            "*Diff",
            "*Col",
        ],
    ),
    (
        Role::Map(ALBEDO, &[Wire::of_grey(Alpha)]),
        &["Opacity", "Alpha"],
    ),
    (Role::Layer(NORMAL), &["1", "NM"]),
    (
        Role::OrdinaryNormal(Normals::DirectX),
        &["Normal Direct X", "Normal DX", "Nor DX"],
    ),
    (Role::Layer(NORMAL), &["Normal", "Normal Map"]),
    (
        Role::OrdinaryNormal(Normals::OpenGl),
        &["Normal Open GL", "Normal GL", "Nor GL"],
    ),
    (
        Role::Layer(PHYSICAL),
        &["2", "PM", "HMVY", "Physical", "Physical Map"],
    ),
    (METAL, &["Metallic", "Metalness", "*Metal"]),
    (ROUGHNESS, &["Roughness", "*Rough"]),
    (GLOSS, &["Glossiness", "Gloss"]),
    (OCCLUSION, &["Mixed AO"]),
    (OCCLUSION, &["AO", "Ambient Occlusion", "Occlusion"]),
    (
        PACKED,
        &[
            "ORM",
            "Occlusion Roughness Metallic",
            "Occlusion Roughness Metalness",
            "*ARM",
        ],
    ),
    (HEIGHT, &["Height", "Displacement", "*Disp"]),
    (
        Role::Placeless("an emissive map"),
        &["Emissive", "Emission", "Emissive Color", "Emission Color"],
    ),
];

impl Role {
    pub fn layer(self) -> Option<LayerIndex> {
        match self {
            Self::Layer(layer) | Self::Map(layer, _) => Some(layer),
            Self::Colour => Some(ALBEDO),
            Self::OrdinaryNormal(_) => Some(NORMAL),
            Self::Placeless(_) => None,
        }
    }

    /// None for a whole layer.
    pub fn wires(self) -> &'static [Wire] {
        match self {
            Self::Map(_, wires) => wires,
            _ => &[],
        }
    }
}

/// What a picture's name is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NameParts<'a> {
    /// It may be empty.
    pub texture: &'a str,
    pub role: Role,
    /// The lowest wins.
    pub rank: usize,
    pub udim_tile: Option<u32>,
    /// Whether it has a size or a tile after its ending.
    has_suffix: bool,
}

impl<'a> NameParts<'a> {
    /// `stem` is a file's name, less its extension.
    pub fn of(stem: &'a str) -> Option<Self> {
        let Some((before, last)) = stem.rsplit_once(SEPARATORS) else {
            return Self::ending_of(stem, false);
        };
        let udim_tile = last
            .parse()
            .ok()
            .filter(|tile| (FIRST_TILE..2000).contains(tile));
        let is_size = last
            .strip_suffix(['k', 'K'])
            .is_some_and(|number| number.parse::<u8>().is_ok());
        if udim_tile.is_none() && !is_size {
            return Self::ending_of(stem, false);
        }
        Some(Self {
            udim_tile,
            has_suffix: true,
            ..Self::ending_of(before, is_size)?
        })
    }

    /// The longest that fits, so that `Base Color` is not taken for `Color`.
    fn ending_of(stem: &'a str, has_size: bool) -> Option<Self> {
        let mut found = Vec::new();
        for (rank, &(role, endings)) in ENDINGS.iter().enumerate() {
            let words = endings.iter().map(|ending| {
                if has_size {
                    ending.trim_start_matches('*')
                } else {
                    ending
                }
            });
            let textures = words.filter_map(|ending| texture_before(stem, ending));
            found.extend(textures.map(|texture| Self {
                texture,
                role,
                rank,
                udim_tile: None,
                has_suffix: false,
            }));
        }
        found.into_iter().min_by_key(|parts| parts.texture.len())
    }

    /// The layer that it is all of, if it is named as tools for the game name such.
    pub fn plain_layer(self) -> Option<LayerIndex> {
        match self.role {
            Role::Layer(layer) if !self.has_suffix => Some(layer),
            _ => None,
        }
    }
}

/// What comes before the ending of a whole layer, which may be nothing, and that layer.
pub fn split_ending(stem: &str) -> Option<(&str, LayerIndex)> {
    let parts = NameParts::of(stem)?;
    Some((parts.texture, parts.plain_layer()?))
}

fn texture_before<'a>(stem: &'a str, ending: &str) -> Option<&'a str> {
    let before = without_ending(stem, ending)?;
    // Numbers are LSLib's endings. In any other form they count versions or frames.
    let is_number = ending.parse::<u8>().is_ok();
    if is_number && (!before.ends_with('_') || before.len() == 1) {
        return None;
    }
    let texture = before
        .strip_suffix(SEPARATORS)
        .or(before.is_empty().then_some(""))?;
    Some(texture.trim_end_matches([' ', '-']).trim())
}

fn without_ending<'a>(stem: &'a str, ending: &str) -> Option<&'a str> {
    let mut rest = stem;
    for (index, word) in ending.rsplit(' ').enumerate() {
        if index > 0 {
            rest = rest.strip_suffix(SEPARATORS).unwrap_or(rest);
        }
        let (before, last) = rest.split_at_checked(rest.len().checked_sub(word.len())?)?;
        if !last.eq_ignore_ascii_case(word) {
            return None;
        }
        rest = before;
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endings_are_known_in_all_their_usual_forms() {
        for (stem, expected) in [
            ("Cape_BMA", Some(("Cape", 0))),
            ("Drake_ctlo", Some(("Drake", 0))),
            ("Hilt NM", Some(("Hilt", 1))),
            ("Hilt - PM", Some(("Hilt", 2))),
            ("Hilt.v2-BaseColor", Some(("Hilt.v2", 0))),
            ("Hilt_Base_Color", Some(("Hilt", 0))),
            ("Hilt.NormalMap", Some(("Hilt", 1))),
            ("Hilt Physical Map", Some(("Hilt", 2))),
            ("a__2", Some(("a_", 2))),
            ("BaseMap", Some(("", 0))),
            ("_BM", Some(("", 0))),
            ("Abnormal", None),
            ("sketch 2", None),
            ("1", None),
            ("é", None),
        ] {
            assert_eq!(split_ending(stem), expected, "{stem}");
        }
    }

    #[test]
    fn so_are_those_of_exports() {
        let direct_x = Role::OrdinaryNormal(Normals::DirectX);
        let open_gl = Role::OrdinaryNormal(Normals::OpenGl);
        for (stem, expected) in [
            ("Hilt_Mat_Mixed_AO", Some(("Hilt_Mat", OCCLUSION))),
            ("Hilt_ambientocclusion", Some(("Hilt", OCCLUSION))),
            ("Hilt_Occlusion_Roughness_Metallic", Some(("Hilt", PACKED))),
            (
                "Hilt_OcclusionRoughnessMetallic.1001",
                Some(("Hilt", PACKED)),
            ),
            ("Hilt Normal DirectX", Some(("Hilt", direct_x))),
            ("Bricks_2K-PNG_NormalGL", Some(("Bricks_2K-PNG", open_gl))),
            ("rock_nor_gl_4k", Some(("rock", open_gl))),
            ("rock_arm_4k", Some(("rock", PACKED))),
            ("Hilt_GLOSSINESS", Some(("Hilt", GLOSS))),
            ("Hilt_Height", Some(("Hilt", HEIGHT))),
            ("Left_Arm", None),
            ("Watercolor", None),
            ("Hilt_1001", None),
        ] {
            let found = NameParts::of(stem).map(|parts| (parts.texture, parts.role));
            assert_eq!(found, expected, "{stem}");
        }
    }
}
