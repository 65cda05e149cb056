//! What Baldur's Gate 3 and Script Extender want: rules, mod folders, mappings and banks.

pub mod banks;
pub mod mappings;
pub mod mod_folder;
pub mod rules;
