//! Records, whose types the file itself describes.

use std::collections::HashMap;
use std::rc::Rc;

use half::f16;

use super::sections::{Place, Sections};
use crate::format::FormatError;
use crate::limits;

const MEMBER_BYTES: u64 = 44;
const POINTER_BYTES: u64 = 8;

// The kinds of member that hold or lead to records.
const INLINE: u32 = 1;
const POINTER: u32 = 2;
const ARRAY: u32 = 3;
const POINTERS: u32 = 4;
const VARIANT: u32 = 5;
const VARIANT_ARRAY: u32 = 7;

pub struct Type {
    pub members: Vec<Member>,
    pub size: u64,
}

pub struct Member {
    name: String,
    kind: u32,
    other_type: Option<Place>,
    offset: u64,
    repeat: u64,
}

/// Some records of one type, end to end.
#[derive(Clone)]
pub struct Records {
    pub kind: Rc<Type>,
    start: Place,
    pub count: u32,
}

impl Type {
    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name == name)
    }
}

fn size_of_kind(kind: u32) -> Result<u64, FormatError> {
    Ok(match kind {
        11..=14 => 1,
        15..=18 | 21 => 2,
        10 | 19 | 20 => 4,
        POINTER | 8 | 22 => 8,
        ARRAY | POINTERS => 12,
        VARIANT => 16,
        VARIANT_ARRAY => 20,
        9 => 68,
        _ => {
            return Err(FormatError::invalid(format!(
                "it has a member of the unknown kind {kind}"
            )));
        }
    })
}

impl Member {
    /// Its first numbers in `record`, as far as it has such. Whole numbers are read as unsigned.
    pub fn numbers<const N: usize>(&self, record: &[u8]) -> [f64; N] {
        let size = size_of_kind(self.kind).unwrap_or(0);
        std::array::from_fn(|at| {
            let bytes = record
                .get((self.offset + at as u64 * size) as usize..)
                .filter(|_| (at as u64) < self.repeat);
            match (self.kind, bytes.unwrap_or_default()) {
                (10, &[a, b, c, d, ..]) => f32::from_le_bytes([a, b, c, d]).into(),
                (21, &[a, b, ..]) => f16::from_le_bytes([a, b]).to_f64(),
                (11 | 12, &[a, ..]) => a.into(),
                (13, &[a, ..]) => f64::from(a as i8) / 127.0,
                (14, &[a, ..]) => f64::from(a) / 255.0,
                (15 | 16, &[a, b, ..]) => u16::from_le_bytes([a, b]).into(),
                (17, &[a, b, ..]) => f64::from(i16::from_le_bytes([a, b])) / 32767.0,
                (18, &[a, b, ..]) => f64::from(u16::from_le_bytes([a, b])) / 65535.0,
                (19 | 20, &[a, b, c, d, ..]) => u32::from_le_bytes([a, b, c, d]).into(),
                _ => 0.0,
            }
        })
    }
}

pub struct Reader<'a> {
    sections: &'a Sections,
    types: HashMap<Place, Rc<Type>>,
    member_count: usize,
}

impl<'a> Reader<'a> {
    pub fn new(sections: &'a Sections) -> Self {
        Self {
            sections,
            types: HashMap::new(),
            member_count: 0,
        }
    }

    pub fn root(&mut self) -> Result<Records, FormatError> {
        Ok(Records {
            kind: self.type_at(self.sections.root_type, 0)?,
            start: self.sections.root,
            count: 1,
        })
    }

    /// A damaged type can contain itself, which `depth` ends.
    fn type_at(&mut self, start: Place, depth: usize) -> Result<Rc<Type>, FormatError> {
        if let Some(known) = self.types.get(&start) {
            return Ok(Rc::clone(known));
        }
        limits::MESH_TYPE_DEPTH.check(depth)?;
        let mut found = Type {
            members: Vec::new(),
            size: 0,
        };
        let mut place = start;
        while let kind @ 1.. = self.sections.u32(place)? {
            self.member_count += 1;
            limits::MESH_MEMBERS.check(self.member_count)?;
            let other_type = self.sections.follow(place.plus(12));
            let size = match (kind, other_type) {
                (INLINE, Some(inner)) => self.type_at(inner, depth + 1)?.size,
                _ => size_of_kind(kind)?,
            };
            let repeat = u64::from(self.sections.u32(place.plus(20))?.max(1));
            found.members.push(Member {
                name: self.sections.text(place.plus(4)),
                kind,
                other_type,
                offset: found.size,
                repeat,
            });
            found.size += size * repeat;
            limits::MESH_BYTES.check(found.size)?;
            place = place.plus(MEMBER_BYTES);
        }
        Ok(Rc::clone(self.types.entry(start).or_insert(found.into())))
    }

    /// What the members of `path` lead to, one after another, from the first of `records`.
    pub fn along(
        &mut self,
        records: &Records,
        path: &[&str],
    ) -> Result<Option<Records>, FormatError> {
        let Some((name, rest)) = path.split_first() else {
            return Ok(Some(records.clone()));
        };
        let Some(member) = records.kind.member(name) else {
            return Ok(None);
        };
        let Self { sections, .. } = *self;
        let place = records.start.plus(member.offset);
        let (kind, count, start) = match member.kind {
            INLINE => (member.other_type, 1, Some(place)),
            POINTER => (member.other_type, 1, sections.follow(place)),
            ARRAY => (
                member.other_type,
                sections.u32(place)?,
                sections.follow(place.plus(4)),
            ),
            VARIANT => (sections.follow(place), 1, sections.follow(place.plus(8))),
            VARIANT_ARRAY => (
                sections.follow(place),
                sections.u32(place.plus(8))?,
                sections.follow(place.plus(12)),
            ),
            _ => return Ok(None),
        };
        let (Some(kind), 1.., Some(start)) = (kind, count, start) else {
            return Ok(None);
        };
        let next = Records {
            kind: self.type_at(kind, 0)?,
            start,
            count,
        };
        self.along(&next, rest)
    }

    /// The records that the pointers in the member `name` lead to.
    pub fn listed(
        &mut self,
        record: &Records,
        name: &str,
    ) -> Result<Vec<Option<Records>>, FormatError> {
        let Some(member) = record
            .kind
            .member(name)
            .filter(|member| member.kind == POINTERS)
        else {
            return Ok(Vec::new());
        };
        let place = record.start.plus(member.offset);
        let Some((kind, first)) = member.other_type.zip(self.sections.follow(place.plus(4))) else {
            return Ok(Vec::new());
        };
        let count = self.sections.u32(place)?;
        limits::MESHES.check(count)?;
        let kind = self.type_at(kind, 0)?;
        let starts =
            (0..u64::from(count)).map(|at| self.sections.follow(first.plus(at * POINTER_BYTES)));
        Ok(starts
            .map(|start| {
                Some(Records {
                    kind: Rc::clone(&kind),
                    start: start?,
                    count: 1,
                })
            })
            .collect())
    }

    pub fn text(&self, record: &Records, name: &str) -> String {
        let member = record.kind.member(name);
        member
            .map(|member| self.sections.text(record.start.plus(member.offset)))
            .unwrap_or_default()
    }

    /// The bytes of each.
    pub fn each(&self, records: &Records) -> Result<std::slice::Chunks<'a, u8>, FormatError> {
        let size = records.kind.size;
        Ok(self
            .sections
            .at(records.start, size * u64::from(records.count))?
            .chunks(size.max(1) as usize))
    }
}
