//! Reads what bincode writes.
//!
//! Bincode's own reader returns each number beside a 32-byte error, through a call that is not inlined. That was a
//! sixth of a run. Here an error is nothing, since a frame that cannot be read is only ever dropped.

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};
use std::fmt;

/// A number below this is written as one byte. This byte and the next three announce 2, 4, 8 and 16 bytes.
pub const LEAST_LONG_NUMBER: u8 = 251;

#[derive(Debug, thiserror::Error)]
#[error("the bytes are not a value of this type")]
pub struct Malformed;

impl de::Error for Malformed {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

type Result<T> = std::result::Result<T, Malformed>;

pub struct Decoder<'de> {
    pub rest: &'de [u8],
}

impl<'de> Decoder<'de> {
    #[inline(always)]
    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk().ok_or(Malformed)?;
        self.rest = rest;
        Ok(*first)
    }

    #[inline(always)]
    fn byte(&mut self) -> Result<u8> {
        Ok(self.array::<1>()?[0])
    }

    #[inline(always)]
    fn flag(&mut self) -> Result<bool> {
        let byte = self.byte()?;
        if byte < 2 { Ok(byte == 1) } else { Err(Malformed) }
    }

    #[inline(always)]
    fn unsigned<T: TryFrom<u128>>(&mut self) -> Result<T> {
        let number = match self.byte()? {
            short @ ..LEAST_LONG_NUMBER => short.into(),
            251 => u16::from_le_bytes(self.array()?).into(),
            252 if size_of::<T>() >= 4 => u32::from_le_bytes(self.array()?).into(),
            253 if size_of::<T>() >= 8 => u64::from_le_bytes(self.array()?).into(),
            254 if size_of::<T>() >= 16 => u128::from_le_bytes(self.array()?),
            _ => return Err(Malformed),
        };
        T::try_from(number).map_err(|_| Malformed)
    }

    fn slice(&mut self, length: usize) -> Result<&'de [u8]> {
        self.rest.split_off(..length).ok_or(Malformed)
    }

    fn bytes(&mut self) -> Result<&'de [u8]> {
        let length = self.unsigned()?;
        self.slice(length)
    }
}

fn text(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| Malformed)
}

/// Each line is a method of the trait, the visitor's method, and how the value is read.
macro_rules! scalars {
    ($decoder:ident: $($method:ident, $visit:ident, $value:expr;)*) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let $decoder = self;
            visitor.$visit($value)
        }
    )*};
}

/// Signed numbers are numbered 0, -1, 1, -2 and so on.
macro_rules! zigzag {
    ($number:expr) => {{
        let number = $number;
        (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
    }};
}

impl<'de> de::Deserializer<'de> for &mut Decoder<'de> {
    type Error = Malformed;

    scalars! { decoder:
        deserialize_bool, visit_bool, decoder.flag()?;
        deserialize_u8, visit_u8, decoder.byte()?;
        deserialize_u16, visit_u16, decoder.unsigned()?;
        deserialize_u32, visit_u32, decoder.unsigned()?;
        deserialize_u64, visit_u64, decoder.unsigned()?;
        deserialize_u128, visit_u128, decoder.unsigned()?;
        deserialize_i8, visit_i8, decoder.byte()?.cast_signed();
        deserialize_i16, visit_i16, zigzag!(decoder.unsigned::<u16>()?);
        deserialize_i32, visit_i32, zigzag!(decoder.unsigned::<u32>()?);
        deserialize_i64, visit_i64, zigzag!(decoder.unsigned::<u64>()?);
        deserialize_i128, visit_i128, zigzag!(decoder.unsigned::<u128>()?);
        deserialize_f32, visit_f32, f32::from_le_bytes(decoder.array()?);
        deserialize_f64, visit_f64, f64::from_le_bytes(decoder.array()?);
        deserialize_str, visit_borrowed_str, text(decoder.bytes()?)?;
        deserialize_string, visit_string, text(decoder.bytes()?)?.to_owned();
        deserialize_bytes, visit_borrowed_bytes, decoder.bytes()?;
        deserialize_byte_buf, visit_byte_buf, decoder.bytes()?.to_vec();
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let length = self.rest.first().ok_or(Malformed)?.leading_ones().max(1);
        visitor.visit_char(text(self.slice(length as usize)?)?.chars().next().ok_or(Malformed)?)
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.flag()? { visitor.visit_some(self) } else { visitor.visit_none() }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[inline(always)]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    #[inline(always)]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let length = self.unsigned()?;
        self.deserialize_tuple(length, visitor)
    }

    #[inline(always)]
    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(Elements { decoder: self, left: length })
    }

    #[inline(always)]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let length = self.unsigned()?;
        visitor.visit_map(Elements { decoder: self, left: length })
    }

    #[inline(always)]
    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    #[inline(always)]
    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    /// The bytes do not say what they hold.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Malformed)
    }

    serde::forward_to_deserialize_any! { identifier ignored_any }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Of a sequence, a tuple or a struct; or the entries of a map.
struct Elements<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    left: usize,
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de> {
    type Error = Malformed;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        seed.deserialize(&mut *self.decoder).map(Some)
    }

    /// As the trait's own, which is not inlined.
    #[inline(always)]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(std::marker::PhantomData)
    }

    /// At most the bytes that are left, so that a damaged length cannot ask for much memory.
    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left.min(self.decoder.rest.len()))
    }
}

impl<'de> de::MapAccess<'de> for Elements<'_, 'de> {
    type Error = Malformed;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(&mut *self.decoder)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Decoder<'de> {
    type Error = Malformed;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let index = self.unsigned::<u32>()?;
        Ok((seed.deserialize(index.into_deserializer())?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Decoder<'de> {
    type Error = Malformed;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    /// As the trait's own, which is not inlined.
    #[inline(always)]
    fn newtype_variant<T: de::Deserialize<'de>>(self) -> Result<T> {
        T::deserialize(self)
    }

    #[inline(always)]
    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_tuple(self, length, visitor)
    }

    #[inline(always)]
    fn struct_variant<V: Visitor<'de>>(self, fields: &[&str], visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_tuple(self, fields.len(), visitor)
    }
}
