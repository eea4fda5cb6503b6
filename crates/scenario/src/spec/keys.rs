//! The keys of a section that is made of several options types.
//!
//! serde forgets the known keys and the places in the file when it flattens types into one section, so a
//! file that fails to load is read again, one type at a time.

use serde::de::{DeserializeOwned, Deserializer, Error, Visitor};
use serde::{Deserialize, Serialize, forward_to_deserialize_any};

/// The keys that a section sets.
pub(crate) fn keys_of(section: &impl Serialize) -> toml::Table {
    toml::Table::try_from(section).unwrap_or_default()
}

/// One options type within a section.
pub(crate) struct KeyGroup {
    pub keys: &'static [&'static str],
    /// Reads those keys from a section, and ignores the others.
    pub check: fn(toml::de::ValueDeserializer) -> Result<(), toml::de::Error>,
}

impl KeyGroup {
    pub fn of<T: DeserializeOwned>() -> Self {
        let mut keys: &[&str] = &[];
        _ = T::deserialize(FieldNames(&mut keys));
        Self { keys, check: |section| <T as Deserialize>::deserialize(section).map(drop) }
    }
}

/// Notes the names of the fields that a struct asks for.
struct FieldNames<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = serde::de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(Error::custom("holds no data"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
