//! The mod that the user is making: its root, identity, configs, pictures, originals and outputs.

pub mod contents;
mod same_mod;
mod search;
mod source_pictures;
mod stems;
mod working;
pub mod working_mod;

pub use same_mod::{configs_of, names_a_config, root_of};
pub use search::{all_configs_in, configs_in, is_config};
pub use stems::Stems;
pub use working::WorkingConfig;
