//! What of a run's input bears on its result, as one number.
//!
//! Two inputs have the same fingerprint if they differ only in the order of their fields, in
//! remarks such as warnings, or in fields that hold nothing. So a later release can reword a
//! warning, or add a field that is empty for old data, and no plan goes out of date.

use std::fmt;

use serde::Serialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use xxhash_rust::xxh3::{Xxh3, xxh3_128_with_seed};

use crate::error::Result;

/// `remarks` are the top-level fields to pass over.
pub fn fingerprint(input: &impl Serialize, remarks: &[&str]) -> Result<Option<u128>> {
    let json = serde_json::to_vec(input)?;
    Ok(Content { remarks }.deserialize(&mut serde_json::Deserializer::from_slice(&json))?)
}

/// Hashes a JSON value as it is read, since one of a million assets is too large to build.
/// The hash is `None` for a value that holds nothing.
#[derive(Clone, Copy, Default)]
struct Content<'a> {
    remarks: &'a [&'a str],
}

impl<'de> DeserializeSeed<'de> for Content<'_> {
    type Value = Option<u128>;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Self::Value, D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Content<'_> {
    type Value = Option<u128>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Self::Value, E> {
        Ok(Some(value.into()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
        Ok(Some(xxh3_128_with_seed(&value.to_le_bytes(), 1)))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
        Ok(Some(xxh3_128_with_seed(&value.to_le_bytes(), 2)))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
        Ok(Some(xxh3_128_with_seed(&value.to_le_bytes(), 3)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok((!text.is_empty()).then(|| xxh3_128_with_seed(text.as_bytes(), 4)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let (mut hasher, mut holds_something) = (Xxh3::new(), false);
        while let Some(item) = items.next_element_seed(Content::default())? {
            holds_something |= item.is_some();
            hasher.update(&item.unwrap_or(u128::MAX).to_le_bytes());
        }
        Ok(holds_something.then(|| hasher.digest128()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let mut sum = None;
        while let Some(name) = fields.next_key::<String>()? {
            if self.remarks.contains(&name.as_str()) {
                fields.next_value::<IgnoredAny>()?;
            } else if let Some(value) = fields.next_value_seed(Content::default())? {
                let field =
                    xxh3_128_with_seed(&[name.as_bytes(), &value.to_le_bytes()].concat(), 5);
                sum = Some(field.wrapping_add(sum.unwrap_or(0)));
            }
        }
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn only_what_bears_on_the_result_counts() {
        let of = |input| super::fingerprint(&input, &["warnings"]).unwrap();
        let old = of(json!({"rates": [0.5, null], "name": "F1", "warnings": ["Old words"]}));
        let grown = json!({"name": "F1", "rates": [0.5, null], "ties": [], "x": [null, null]});
        assert_eq!(of(grown), old);
        assert_ne!(of(json!({"rates": [null, 0.5], "name": "F1"})), old);
        assert_ne!(of(json!({"rates": [0.5, null], "name": "F1", "x": [0.0]})), old);
    }
}
