//! The mod that the user is making: its root, identity, configs, pictures, originals and outputs.

pub mod adding;
pub mod advice;
mod banks;
mod compiling;
mod config_file;
mod configs;
pub mod contents;
mod folders;
mod found;
mod guides;
mod identity;
pub mod options;
mod outcome;
pub mod outputs;
pub mod own_pictures;
mod patching;
mod pictures;
pub mod place;
pub mod plain;
mod removing;
mod renaming;
pub mod revision;
mod root;
mod source_pictures;
mod state;
mod stems;
mod strays;
mod textures;

pub use config_file::{ConfigFile, ConfiguredTexture};
pub use configs::{configs_of, configs_under, names_a_config, read_config};
pub use folders::Project;
pub use guides::Guide;

pub use banks::OwnBanks;
pub use found::{Found, FoundLayer, FoundPlain};
pub use outcome::{ExtractedFile, Outcome};
pub use pictures::{ModMap, ModPicture};
pub use root::{is_one_mod, is_packed, root_of};
pub use state::PictureState;
pub use stems::Stems;
pub use strays::have_equal_pixels;
pub use textures::{ModTexture, export_name_in, name_in, textures_of};
