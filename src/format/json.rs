//! JSON as Script Extender's parser has it: with comments, trailing commas and repeated keys.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, MapAccess, SeqAccess};
use serde_json::{Map, Value};

use super::{FormatError, require};
use crate::limits;

#[derive(Debug, Clone, PartialEq)]
pub enum Json {
    /// In the file's order, with any repeats.
    Object(Vec<(String, Json)>),
    List(Vec<Json>),
    Plain(Value),
}

impl Json {
    /// Parses a file's bytes, and fails wherever Script Extender does.
    pub fn parse_as_stored(bytes: &[u8]) -> Result<Self, FormatError> {
        require!(
            !bytes.starts_with(b"\xEF\xBB\xBF"),
            "it is saved as \"UTF-8 with BOM\", and Script Extender reads only plain UTF-8"
        );
        require!(
            !matches!(
                bytes,
                [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..]
            ),
            "it is saved as UTF-16, and Script Extender reads only plain UTF-8"
        );
        let text = super::read::until_nul(bytes);
        require!(!text.trim().is_empty(), "it is empty");
        Self::parse(&text)
    }

    pub fn parse(text: &str) -> Result<Self, FormatError> {
        limits::JSON_VALUES.check(text.bytes().filter(|byte| b",[{".contains(byte)).count())?;
        serde_json_lenient::from_str(text).map_err(|error| {
            let advice = if error.to_string().contains("escape") {
                ". Write paths with forward slashes"
            } else {
                ""
            };
            FormatError::invalid(format!("it is not valid JSON ({error}){advice}"))
        })
    }

    /// Whether `text`, which is valid, has comments.
    pub fn has_comments(text: &str) -> bool {
        let mut parser = serde_json_lenient::Deserializer::from_str(text);
        parser.set_allow_comments(false);
        Self::deserialize(&mut parser).is_err() || parser.end().is_err()
    }

    /// An object's keys and values. Anything else has none.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &Self)> {
        let fields = match self {
            Self::Object(fields) => &fields[..],
            _ => &[],
        };
        fields.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// The first value under exactly `key`.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let (_, value) = self.fields().find(|&(found, _)| found == key)?;
        Some(value)
    }

    /// The values under `key` in any letter case, with each one's own spelling.
    pub fn in_any_case(&self, key: &str) -> impl Iterator<Item = (&str, &Self)> {
        let fields = self.fields();
        fields.filter(move |(found, _)| found.trim().eq_ignore_ascii_case(key))
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Plain(value) => value.as_str(),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::List(items) => Some(items),
            _ => None,
        }
    }

    /// As standard JSON, in which only the first of a repeated key is left.
    pub fn to_value(&self) -> Value {
        match self {
            Self::Plain(value) => value.clone(),
            Self::List(items) => items.iter().map(Self::to_value).collect(),
            Self::Object(fields) => {
                let mut map = Map::new();
                for (key, value) in fields {
                    map.entry(key).or_insert_with(|| value.to_value());
                }
                map.into()
            }
        }
    }

    pub fn has_repeated_keys(&self) -> bool {
        match self {
            Self::Plain(_) => false,
            Self::List(items) => items.iter().any(Self::has_repeated_keys),
            Self::Object(_) => {
                let mut seen = std::collections::HashSet::new();
                let mut fields = self.fields();
                fields.any(|(key, value)| !seen.insert(key) || value.has_repeated_keys())
            }
        }
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

impl<'de> de::Visitor<'de> for JsonVisitor {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Json, A::Error> {
        let fields = std::iter::from_fn(|| map.next_entry().transpose());
        fields.collect::<Result<_, _>>().map(Json::Object)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<Result<_, _>>().map(Json::List)
    }

    fn visit_str<E>(self, value: &str) -> Result<Json, E> {
        Ok(Json::Plain(value.into()))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Plain(value.into()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Plain(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Plain(value.into()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Json, E> {
        Ok(Json::Plain(value.into()))
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Plain(Value::Null))
    }
}
