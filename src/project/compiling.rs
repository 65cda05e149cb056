//! Gives an archive the binary forms of a mod's text resources. Nothing is written beside them.

use std::collections::HashMap;

use crate::format::lsf::{self, Lsf};
use crate::format::xml::Flaw;
use crate::format::{FormatError, loca, text};
use crate::game::file_kinds::compiled_name;
use crate::names::{folded, has_extension};
use crate::parallel::map_files;
use crate::storage::Member;
use crate::warning::ModWarning;
use crate::{Observer, Result, codec, limits};

/// A text stays as it is if it has a flaw, or if its binary form is there already.
pub fn compile(members: &mut [Member], observer: &dyn Observer) -> Result<()> {
    let names = members.iter().map(|member| folded(&member.name));
    let mut places: HashMap<String, usize> = names.zip(0..).collect();
    let texts = members.iter().enumerate();
    let texts: Vec<_> = texts
        .filter_map(|(place, member)| Some((place, compiled_name(&member.name)?)))
        .collect();
    let binaries = map_files(texts.iter(), |(place, _)| binary_of(&members[*place]));

    for ((place, name), binary) in texts.into_iter().zip(binaries) {
        let text = members[place].path.clone();
        match (binary?, places.get(&folded(&name))) {
            (Err(Flaw { line, problem }), _) => observer.tell(ModWarning::Uncompiled {
                text,
                line,
                problem,
            }),
            (Ok(binary), Some(&twin)) => {
                if !is_alike(&members[twin], &binary)? {
                    let twin = members[twin].path.clone();
                    observer.tell(ModWarning::TwinDiffers { text, twin });
                }
            }
            (Ok(binary), None) => {
                places.insert(folded(&name), place);
                members[place] = Member::made(name, &text, binary);
            }
        }
    }
    Ok(())
}

/// Fails only if the file cannot be read.
fn binary_of(member: &Member) -> Result<Result<Vec<u8>, Flaw>> {
    if let Err(limit) = limits::TEXT_BYTES.check(member.size) {
        return Ok(Err(FormatError::from(limit).into()));
    }
    let text = text::decode(&member.content.read_all(limits::TEXT_BYTES)?);
    Ok(if has_extension(&member.name, "xml") {
        loca::compile(&text)
    } else {
        lsf::compile(&text)
    })
}

fn is_alike(twin: &Member, binary: &[u8]) -> Result<bool> {
    let fingerprint = |file: &[u8]| {
        if has_extension(&twin.name, "loca") {
            loca::fingerprint(file)
        } else {
            Lsf::parse(file, codec::unpack)?.fingerprint()
        }
    };
    let theirs = fingerprint(&twin.content.read_all(limits::BANK_BYTES)?);
    Ok(theirs.is_ok_and(|theirs| fingerprint(binary).is_ok_and(|ours| ours == theirs)))
}
