//! vtex as its users meet it. One program, since each would take seconds to link.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod support;

mod adding;
mod archives;
mod artists_files;
mod backups;
mod building;
mod codecs;
mod command_line;
mod config_forms;
mod corpus;
mod diffing;
mod dumping;
mod extracting;
mod finding_the_game;
mod going_wrong_halfway;
mod histories;
mod hostile_names;
mod installs;
mod item_names;
mod large_pictures;
mod layering;
mod library;
mod limits;
mod links;
mod losing_nothing;
mod making_a_mod;
mod mappings;
mod merging;
mod mod_commands;
mod models;
mod mutation;
mod normal_maps;
mod options;
mod other_games;
mod packing;
mod painting;
mod patching;
mod plain_textures;
mod players;
mod previewing;
mod readable_names;
mod real_looks;
mod rebuilding;
mod released;
mod remembering;
mod round_trip;
mod separate_maps;
mod slips;
mod source_pictures;
mod text_resources;
mod tiff_files;
mod verifying;
mod verifying_mods;
#[cfg(feature = "view")]
mod viewing;
#[cfg(feature = "view")]
mod viewing_installs;
mod what_goes_where;
mod which_mod;
