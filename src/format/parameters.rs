//! The bodies of parameter blocks.

use binrw::binrw;
use serde::{Serialize, Serializer};

use super::read::{ReadAt, Record, padded, record_sizes, until_nul};
use super::{BlockFormat, Codec, DataType, FormatError, ParameterBlock};

const BC_VERSION: u16 = 0x238E;

/// How a chunk's blocks are packed. The numbers go into the ids that vtex gives parameter blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Method {
    /// Not at all.
    Raw = 0,
    /// As one LZ4 block, with no frame and no size.
    Lz4 = 1,
    /// As a FastLZ stream of either level.
    FastLz = 2,
}

impl Method {
    const ALL: [Self; 3] = [Self::Raw, Self::Lz4, Self::FastLz];

    /// What a parameter block calls it.
    fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Lz4 => "lz4",
            Self::FastLz => "lz77",
        }
    }

    fn version(self) -> &'static str {
        match self {
            Self::Raw => "",
            Self::Lz4 => "lz40.1.0",
            Self::FastLz => "fastlz0.1.0",
        }
    }
}

/// How a chunk stands for its tile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Encoding {
    Uniform,
    Blocks(Method),
}

impl Encoding {
    pub fn codec(self) -> Codec {
        if self == Self::Uniform {
            Codec::UNIFORM
        } else {
            Codec::BC
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Blocks(Method::Raw) => "raw",
            Self::Blocks(Method::Lz4) => "LZ4",
            Self::Blocks(Method::FastLz) => "FastLZ",
        }
    }
}

impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// What a parameter block says. Short bodies, as version 6 may have, say less.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Parameters {
    pub encoding: Encoding,
    pub format: Option<BlockFormat>,
    pub data_type: Option<DataType>,
    /// Only a claim: LSLib sets it even when it embeds no mips.
    pub embedded_mip: bool,
}

#[binrw]
struct BcBody {
    version: u16,
    method: [u8; 16],
    #[brw(pad_after = 7)]
    method_version: [u8; 16],
    #[brw(pad_after = 2)]
    data_type: u8,
    #[brw(pad_after = 1)]
    format: [u8; 4],
    #[brw(pad_after = 6)]
    embedded_mip: u8,
}

#[binrw]
struct UniformBody {
    #[brw(pad_after = 2)]
    version: u16,
    width: u32,
    height: u32,
    data_type: DataType,
}

record_sizes!(BcBody = 56, UniformBody = 16);

impl Parameters {
    fn bare(encoding: Encoding) -> Self {
        Self {
            encoding,
            format: None,
            data_type: None,
            embedded_mip: false,
        }
    }

    pub fn parse(block: &ParameterBlock) -> Result<Self, FormatError> {
        match block.codec {
            Codec::UNIFORM => {
                let body = block.body.record::<UniformBody>("the body", 0).ok();
                Ok(Self {
                    data_type: body.map(|body| body.data_type),
                    ..Self::bare(Encoding::Uniform)
                })
            }
            Codec::BINARY => Ok(Self::bare(Encoding::Blocks(Method::Lz4))),
            Codec::BC => match block.body.record("the body", 0) {
                Ok(body) => Self::from_bc_body(&body),
                Err(_) => Ok(Self::bare(Encoding::Blocks(Method::FastLz))),
            },
            other => Err(FormatError::invalid(format!(
                "codec {other} has no public description, so vtex cannot decode it"
            ))),
        }
    }

    fn from_bc_body(body: &BcBody) -> Result<Self, FormatError> {
        let name = until_nul(&body.method);
        let Some(method) = Method::ALL.into_iter().find(|method| method.name() == name) else {
            return Err(FormatError::invalid(format!(
                "the compression \"{name}\" is unknown"
            )));
        };
        Ok(Self {
            encoding: Encoding::Blocks(method),
            format: BlockFormat::from_name(&until_nul(&body.format)),
            data_type: Some(DataType(body.data_type.into())),
            embedded_mip: body.embedded_mip != 0,
        })
    }

    /// The block in full, with the constants that the game expects.
    pub fn to_block(self, id: u32) -> Result<ParameterBlock, FormatError> {
        let data_type = self.data_type.unwrap_or(DataType::X8Y8Z8W8);
        let mut body = Vec::new();
        match self.encoding {
            Encoding::Uniform => UniformBody::new(data_type).append_to(&mut body)?,
            Encoding::Blocks(method) => self.bc_body(method, data_type).append_to(&mut body)?,
        }
        Ok(ParameterBlock {
            id,
            codec: self.encoding.codec(),
            body,
        })
    }

    /// Whether `block`, which says this, has what Script Extender looks at. Of a BC block, that is
    /// only its size, its version and its format.
    pub fn has_checked_constants(self, block: &ParameterBlock) -> bool {
        if self.encoding == Encoding::Uniform {
            return self.to_block(block.id).is_ok_and(|usual| usual == *block);
        }
        let is_usual = |body: BcBody| body.version == BC_VERSION && body.format == *b"BC3 ";
        block.codec == Codec::BC
            && block.body.size() == BcBody::SIZE
            && block.body.record("the body", 0).is_ok_and(is_usual)
    }

    fn bc_body(self, method: Method, DataType(data_type): DataType) -> BcBody {
        let format = self.format.unwrap_or(BlockFormat::Bc3);
        BcBody {
            version: BC_VERSION,
            method: padded(method.name()),
            method_version: padded(method.version()),
            data_type: data_type as u8,
            format: padded(&format!("{:4}", format.name())),
            embedded_mip: self.embedded_mip.into(),
        }
    }
}

impl UniformBody {
    fn new(data_type: DataType) -> Self {
        Self {
            version: 0x42,
            width: 4,
            height: 1,
            data_type,
        }
    }
}
