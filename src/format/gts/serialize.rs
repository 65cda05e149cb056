//! A `.gts` as `dump` shows it.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Gts, ParameterBlock};
use crate::format::parameters::Parameters;

impl Serialize for Gts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Gts", 14)?;
        fields.serialize_field("version", &self.version)?;
        fields.serialize_field("guid", &self.guid)?;
        fields.serialize_field("tile_width", &self.tile_width)?;
        fields.serialize_field("tile_height", &self.tile_height)?;
        fields.serialize_field("tile_border", &self.tile_border)?;
        fields.serialize_field("largest_tile_size", &self.largest_tile_size)?;
        fields.serialize_field("page_size", &self.page_size)?;
        fields.serialize_field("thumbnails_size", &self.thumbnails.len())?;
        fields.serialize_field("layers", &self.layers)?;
        fields.serialize_field("levels", &self.levels)?;
        fields.serialize_field("parameter_blocks", &self.parameter_blocks)?;
        fields.serialize_field("page_files", &self.page_files)?;
        fields.serialize_field("metadata", &self.metadata)?;
        fields.serialize_field("tiles", &Tiles(self))?;
        fields.end()
    }
}

/// There can be millions, so they are never collected.
struct Tiles<'a>(&'a Gts);

impl Serialize for Tiles<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(gts) = self;
        serializer.collect_seq(gts.tiles())
    }
}

/// The body is given in hex, and beside it what it means, if vtex knows the codec.
impl Serialize for ParameterBlock {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let body: String = self.body.iter().map(|byte| format!("{byte:02x}")).collect();
        let mut fields = serializer.serialize_struct("ParameterBlock", 4)?;
        fields.serialize_field("id", &self.id)?;
        fields.serialize_field("codec", &self.codec)?;
        fields.serialize_field("body", &body)?;
        fields.serialize_field("meaning", &Parameters::parse(self).ok())?;
        fields.end()
    }
}
